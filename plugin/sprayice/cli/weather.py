"""`sprayice weather`: show what was understood of weather files, and find the storms in them."""

from pathlib import Path
from typing import Annotated

import typer

from sprayice.cli.options.weather import (
    WeatherAt,
    WeatherColumns,
    WeatherEncoding,
    WeatherFrom,
    WeatherTo,
    naming_options,
)


def weather(
    files: Annotated[
        list[Path], typer.Argument(metavar="FILE...", help="Weather files, to be merged by time.")
    ],
    start: WeatherFrom = None,
    end: WeatherTo = None,
    at: WeatherAt = None,
    column: WeatherColumns = None,
    encoding: WeatherEncoding = None,
    output: Annotated[
        Path | None,
        typer.Option(
            "--output",
            "-o",
            metavar="FILE",
            help="The plot: .png, .svg or .pdf. If left out, NAME-weather.png in this folder.",
        ),
    ] = None,
    spells: Annotated[
        int, typer.Option(min=0, metavar="COUNT", help="How many icing spells to list.")
    ] = 5,
) -> None:
    """Check weather files, plot them with their icing class, and list the worst icing spells."""
    from sprayice.cli.output.check_picture import check_picture_name, save_picture

    check_picture_name(output)
    from sprayice.cli.output.terminal import console
    from sprayice.cli.output.weather_plot import draw_record
    from sprayice.cli.output.weather_summary import show_icing, show_record
    from sprayice.studies.icing_forecast import forecast_icing
    from sprayice.weather import load_record

    with naming_options():
        record = load_record(files, start, end, at, columns=column, encoding=encoding)
    out = console()
    show_record(out, record)
    icing = forecast_icing(record)
    show_icing(out, record, icing, spells)
    usual = Path(
        f"{files[0].name.removesuffix('.gz').removesuffix('.bz2').rsplit('.', 1)[0]}-weather.png"
    )
    save_picture(out, lambda: draw_record(record, icing, spells), output, usual)
