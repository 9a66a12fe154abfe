"""`sprayice serve`: the real-time loop."""

import gc
import logging
from enum import StrEnum
from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from sprayice.cli.list_ import LibraryFolder
from sprayice.cli.options.weather import (
    WeatherAt,
    WeatherColumns,
    WeatherEncoding,
    WeatherFiles,
    WeatherFrom,
    WeatherTo,
    chosen_weather,
)
from sprayice_protocol.messages import DEFAULT_ADDRESS, DEFAULT_PUB_ADDRESS

Loading = Annotated[
    str | None, Option(metavar="NAME", help="A loading condition in place of the scenario's.")
]
RouteFile = Annotated[
    Path | None, Option(metavar="FILE", help="An RTZ or GPX route, for the autopilot to follow.")
]


class Clock(StrEnum):
    WALL = "wall"
    HOST = "host"


def serve(
    scenario: Annotated[
        str | None, Argument(help="A scenario's name or file. With --resume, a recording.")
    ] = None,
    bind: Annotated[
        str, Option(metavar="ADDR", help="Where requests come in. Port * picks a free one.")
    ] = DEFAULT_ADDRESS,
    pub: Annotated[
        str, Option(metavar="ADDR", help="Where the state is published.")
    ] = DEFAULT_PUB_ADDRESS,
    clock: Annotated[
        Clock | None, Option(help="Tick once a second, or on a host's step.", show_default="wall")
    ] = None,
    ship: Annotated[
        list[str] | None,
        Option(metavar="SHIP", help="Sail SHIP or NAME=SHIP, not the scenario's. Repeat for more."),
    ] = None,
    copies: Annotated[int, Option(min=1, help="Sail this many of each ship.")] = 1,
    weather: WeatherFiles = None,
    start: WeatherFrom = None,
    end: WeatherTo = None,
    at: WeatherAt = None,
    column: WeatherColumns = None,
    encoding: WeatherEncoding = None,
    route: RouteFile = None,
    loading: Loading = None,
    library: LibraryFolder = None,
    rate: Annotated[
        float | None, Option(help="Simulated seconds in a wall tick.", show_default="1")
    ] = None,
    paused: Annotated[bool, Option("--paused", help="Wait for the instructor.")] = False,
    stale_after_s: Annotated[
        float, Option(min=0.1, help="Raise an alert if a host sends nothing for so long.")
    ] = 5.0,
    record: Annotated[Path | None, Option(help="Record the exercise to this file.")] = None,
    resume: Annotated[bool, Option("--resume", help="Go on from the recording's end.")] = False,
    keys: Annotated[
        Path | None, Option(help="Encrypt, and admit only the keys in this folder.")
    ] = None,
    insecure: Annotated[
        bool, Option("--insecure", help="Let other machines connect with no keys.")
    ] = False,
    lesson: Annotated[str, Option(hidden=True)] = "",  # how `sprayice lesson` starts us
) -> None:
    """Serve live ice and stability to hosts, instructors and displays."""
    gc.disable()  # until the server is ready: starting makes many objects and little garbage
    from sprayice.server.startup import Options, serve

    logging.basicConfig(format="%(message)s")
    logging.getLogger("sprayice").setLevel(logging.INFO)
    serve(
        Options(
            scenario=scenario,
            bind=bind,
            pub=pub,
            clock=clock.value if clock else None,
            ships=ship or (),
            copies=copies,
            weather=chosen_weather(weather, start, end, at, column, encoding),
            route=route,
            loading=loading,
            library=library,
            rate=rate,
            paused=paused,
            stale_after_s=stale_after_s,
            record=record,
            resume=resume,
            keys=keys,
            insecure=insecure,
            lesson=lesson,
        )
    )
