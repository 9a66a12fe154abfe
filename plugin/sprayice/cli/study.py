"""`sprayice study`: many runs of one scenario."""

import sys
from contextlib import closing
from pathlib import Path
from typing import Annotated

from typer import Argument, Exit, Option

from sprayice.cli.options.weather import (
    WeatherAt,
    WeatherFiles,
    WeatherFrom,
    WeatherTo,
    naming_options,
)
from sprayice.cli.run import Fast, OtherShip, ScenarioName
from sprayice.cli.serve import Loading


def study(
    scenario: ScenarioName,
    more_weather: Annotated[
        list[Path] | None, Argument(metavar="[FILE]...", help="More files for --weather.")
    ] = None,
    vary: Annotated[
        list[str] | None,
        Option(
            metavar="NAME=VALUES",
            help="An input, a parameter, ship or loading, with a list (0,40,180) or a range "
            "(0:180:30). Give it again to vary more.",
        ),
    ] = None,
    seeds: Annotated[
        int | None, Option(min=1, metavar="COUNT", help="Play each case in this many random seas.")
    ] = None,
    csv: Annotated[
        Path | None,
        Option(metavar="FILE", help="Write a row for each run. A stopped study goes on from it."),
    ] = None,
    plot: Annotated[
        Path | None,
        Option(metavar="FILE", help="A .png, .svg or .pdf. If left out, SCENARIO-study.png."),
    ] = None,
    ship: OtherShip = None,
    loading: Loading = None,
    weather: WeatherFiles = None,
    start: WeatherFrom = None,
    end: WeatherTo = None,
    at: WeatherAt = None,
    each_spell: Annotated[
        bool, Option("--each-spell", help="Make a run of each spell of icing in the weather.")
    ] = False,
    fast: Fast = False,
    cores: Annotated[
        int | None, Option(min=1, metavar="COUNT", help="Use only this many cores.")
    ] = None,
    scheduler: Annotated[
        str | None, Option(metavar="ADDRESS", help="Run on the Dask cluster at this address.")
    ] = None,
) -> None:
    """Run a scenario many times, with other inputs, ships or seas, and sum up the results."""
    from sprayice.cli.output.check_picture import check_picture_name, save_picture
    from sprayice.cli.output.terminal import console, progress_bar, warn

    check_picture_name(plot)
    if more_weather and not weather:
        raise ValueError(f"{more_weather[0]} follows no option; a list has commas and no spaces")
    from sprayice.cli.output.study_plot import draw_study
    from sprayice.cli.output.study_summary import show_study
    from sprayice.exercise.script import bare_name
    from sprayice.studies.plan import make_plan
    from sprayice.studies.running import rows_of
    from sprayice.studies.tally import Tally
    from sprayice.studies.varying import split_options

    files, varied = [*(weather or ()), *(more_weather or ())], split_options(vary or ())
    with naming_options():
        window = start, end, at
        plan = make_plan(scenario, varied, seeds, ship, loading, files, window, each_spell, fast)
    for note in plan.notes():
        warn(note)
    tally, done = Tally(plan), 0
    try:
        with (
            progress_bar(len(plan)) as show_progress,
            closing(rows_of(plan, csv, cores, scheduler)) as rows,
        ):
            show_progress(0, f"0 of {len(plan)} runs")
            for done, row in enumerate(rows, 1):
                tally.add(row)
                if tally.errors[row["error"]] == 1:
                    warn(f"run {row['run']} failed: {row['error']}")
                show_progress(done, f"{done} of {len(plan)} runs")
    except KeyboardInterrupt:
        hint = "The same command goes on." if csv else "With --csv, a study can go on later."
        print(f"Stopped after {done} of {len(plan)} runs. {hint}", file=sys.stderr)
        raise Exit(130) from None
    show_study(out := console(), tally)
    if tally.cases() and (plot or len(tally.cases()) > 1 or tally.winters):
        save_picture(out, lambda: draw_study(tally), plot, Path(f"{bare_name(scenario)}-study.png"))
    if tally.errors:
        raise Exit(1)
