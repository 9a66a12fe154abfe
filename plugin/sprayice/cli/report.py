"""`sprayice report`: the debrief of a recording or a run."""

import sys
from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from sprayice.cli.options.weather import (
    WeatherAt,
    WeatherColumns,
    WeatherEncoding,
    WeatherFiles,
    WeatherFrom,
    WeatherTo,
    chosen_weather,
)
from sprayice.cli.serve import Loading, RouteFile


def report(
    source: Annotated[str, Argument(help="A recording, or a scenario to play to its end.")],
    output: Annotated[
        Path | None,
        Option("--output", "-o", help="The file to write.", show_default="NAME-debrief.html"),
    ] = None,
    ship: Annotated[
        str | None, Option(help="One of a recording's ships, or a ship to sail the scenario.")
    ] = None,
    exercise: Annotated[
        int | None,
        Option(
            metavar="N",
            help="One of a recording's exercises, counted from 1.",
            show_default="the last",
        ),
    ] = None,
    attempt: Annotated[
        int | None,
        Option(
            metavar="N",
            help="An attempt that a rewind ended, counted from 1.",
            show_default="the last",
        ),
    ] = None,
    loading: Loading = None,
    weather: WeatherFiles = None,
    start: WeatherFrom = None,
    end: WeatherTo = None,
    at: WeatherAt = None,
    column: WeatherColumns = None,
    encoding: WeatherEncoding = None,
    marks: Annotated[
        Path | None, Option(metavar="CSV", help="Also write the marks, for a gradebook.")
    ] = None,
    private: Annotated[
        bool, Option("--private", help="Leave the other trainees out, also from the marks.")
    ] = False,
    route: RouteFile = None,
) -> None:
    """Write a debrief as one HTML file that works offline."""
    from sprayice.cli.output.terminal import warn
    from sprayice.recording.debrief import debrief_of_recording, debrief_of_scenario
    from sprayice.recording.file import is_recording
    from sprayice.station.exports import marks_csv
    from sprayice.station.report import render

    output = output or Path(f"{Path(source).stem}-debrief.html")
    for path, kind, ends in ((output, "an HTML", (".html", ".htm")), (marks, "a CSV", (".csv",))):
        if path and not path.parent.is_dir():
            raise ValueError(f"{path}: there is no folder {path.parent}")
        if path and path.exists() and path.suffix.lower() not in ends:
            raise ValueError(f"{path} exists and is not {kind} file; write to another name")
    if Path(source).suffix and not Path(source).exists():
        raise ValueError(f"{source}: no such recording or scenario file")
    others: list[str] = []
    if not is_recording(source):
        if exercise is not None or attempt is not None:
            raise ValueError(f"--exercise and --attempt need a recording, and {source} is not one")
        read_weather = chosen_weather(weather, start, end, at, column, encoding, warn)
        debrief = debrief_of_scenario(source, ship, read_weather, loading, route)
    elif weather or start or end or at or loading or route:
        raise ValueError(f"{source} is a recording, and has its own weather, route and loading")
    else:
        debrief, others = debrief_of_recording(source, ship, exercise, attempt, private)
    output.write_text(render(debrief), encoding="utf-8")
    if marks:
        marks.write_text(marks_csv(debrief), encoding="utf-8", newline="")
        others.insert(0, f"Wrote {marks}")
    for warning in debrief.get("warnings", ()):
        print(f"warning: {warning}", file=sys.stderr)
    print(f"Wrote {output}", *others, sep="\n")
