"""The options that choose weather files, a window in them, and a place."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

if TYPE_CHECKING:
    from sprayice.scenarios import Scenario
    from sprayice.weather import Weather

WeatherFiles = Annotated[
    list[Path] | None,
    typer.Option(
        "--weather",
        metavar="FILE",
        help="Play a weather file. Give it again to merge more files by time.",
    ),
]
WeatherFrom = Annotated[
    str | None,
    typer.Option(
        "--from",
        metavar="TIME",
        help="Start the weather at this time: 2025-01-14T06:00 (UTC), or 36h into the file.",
    ),
]
WeatherTo = Annotated[
    str | None,
    typer.Option(
        "--to", metavar="TIME", help="End the weather at this time. A date alone ends at 24:00."
    ),
]
WeatherAt = Annotated[
    str | None,
    typer.Option(
        "--at",
        metavar="LAT,LON",
        help="The point of a weather grid, or one of several stations by position or name.",
    ),
]
WeatherColumns = Annotated[
    list[str] | None,
    typer.Option(
        "--column",
        metavar="HEADING=MEANING",
        help="What a column of a weather file means: 'FF=wind speed (m/s)'. Repeat for more. "
        "'FF=' leaves it out.",
    ),
]
WeatherEncoding = Annotated[
    str | None,
    typer.Option(
        "--encoding", metavar="NAME", help="Of weather files that are not Unicode, such as cp1251."
    ),
]


@contextmanager
def naming_options() -> Iterator[None]:
    """Where a weather error asks for a choice, say which options make it."""
    from sprayice.weather import selection

    options = {
        selection.ASK_FOR_PLACE: "--at",
        selection.ASK_FOR_WINDOW: "--from and --to",
        selection.ASK_FOR_COLUMN: "--column",
        selection.ASK_FOR_ENCODING: "--encoding",
    }
    try:
        yield
    except ValueError as error:
        if asked := [option for request, option in options.items() if request in str(error)]:
            raise ValueError(f"{error} (use {' and '.join(asked)})") from None
        raise


def chosen_weather(
    files: Sequence[Path] | None,
    start: str | None,
    end: str | None,
    at: str | None,
    columns: Sequence[str] | None = None,
    encoding: str | None = None,
    warn: Callable[[str], None] | None = None,
) -> "Callable[[Scenario], Weather] | None":
    """They are read when the scenario is known, since its chart says where."""
    if not files:
        if start or end or at:
            raise ValueError("--from, --to and --at choose within a weather file; add --weather")
        if columns or encoding:
            raise ValueError("--column and --encoding are for a weather file; add --weather")
        return None
    from sprayice.weather import load_weather

    def read(scenario: "Scenario") -> "Weather":
        how = {"columns": columns, "encoding": encoding, "chart_start": scenario.chart_start}
        with naming_options():
            weather = load_weather(files, start, end, at, **how)
        if warn:
            for note in weather.notes:
                warn(note)
        return weather

    return read
