"""`sprayice run`: play a scenario as fast as the machine allows."""

import json
from contextlib import ExitStack
from math import gcd
from pathlib import Path
from typing import Annotated

import typer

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

ScenarioName = Annotated[str, typer.Argument(help="A bundled scenario or a scenario file.")]
OtherShip = Annotated[
    str | None, typer.Option(metavar="NAME|FILE", help="A ship in place of the scenario's.")
]
Fast = Annotated[
    bool,
    typer.Option(
        "--fast", help="Grow the ice in steps of 10 s, for long records. It is close, not exact."
    ),
]


def run(
    scenario: ScenarioName,
    ship: OtherShip = None,
    weather: WeatherFiles = None,
    start: WeatherFrom = None,
    end: WeatherTo = None,
    at: WeatherAt = None,
    column: WeatherColumns = None,
    encoding: WeatherEncoding = None,
    route: RouteFile = None,
    loading: Loading = None,
    as_json: Annotated[
        bool, typer.Option("--json", help="Print only the final outputs, as one object.")
    ] = False,
    csv: Annotated[
        Path | None,
        typer.Option(metavar="FILE", help="Write outputs, inputs and ice by part through time."),
    ] = None,
    every_s: Annotated[
        int, typer.Option(min=1, metavar="SECONDS", help="Time between the rows of --csv.")
    ] = 60,
    fast: Fast = False,
) -> None:
    """Run a scenario as fast as possible, and sum up what happened to the ship."""
    from sprayice.cli.output.terminal import console, progress_bar, warn
    from sprayice.exercise.script import Script, file_name
    from sprayice.scenarios import load_scenario
    from sprayice.scenarios.passage import on_route

    base = on_route(load_scenario(scenario), route)
    read_weather = chosen_weather(weather, start, end, at, column, encoding)
    script = Script(base, read_weather(base) if read_weather else None)
    loaded = script.scenario
    if script.weather:
        for note in script.weather.notes:
            warn(f"{file_name(script.weather.source)}: {note}")
    for warning in loaded.warnings:
        warn(warning)
    if csv is not None and csv.exists():
        named = (scenario, ship, route, *(weather or ()))
        given = [Path(path) for path in named if path and Path(path).exists()]
        if any(csv.samefile(path) for path in given):
            raise ValueError(f"--csv would overwrite {csv}, which this run reads")

    with ExitStack() as stack:
        show_progress = stack.enter_context(progress_bar(loaded.duration_s))
        from sprayice.cli.output.run_csv import CsvLog
        from sprayice.cli.output.run_summary import Summary
        from sprayice.exercise import playback
        from sprayice.exercise.marking import has_ended

        world = playback.unattended(script, ship, loading)
        summary, log = Summary(world), None
        if csv is not None:
            file = stack.enter_context(csv.open("w", encoding="utf-8", newline=""))
            log = CsvLog(file, world.first.sim, loaded)
        for outputs in playback.play(world, gcd(every_s, 60), fast):
            time_s = outputs["time_s"]
            summary.watch(outputs)
            show_progress(time_s, f"{time_s / 3600:.1f} h, {outputs['ice_mass_kg'] / 1000:.1f} t")
            if log and (time_s % every_s == 0 or has_ended(loaded, world.first, time_s)):
                log.write(outputs)
    if as_json:
        print(json.dumps(outputs))
    else:
        summary.show(console())
