"""`sprayice lesson`: a server and its station, for a class."""

import signal
from contextlib import suppress
from datetime import datetime
from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from sprayice.cli.list_ import LibraryFolder
from sprayice.cli.serve import Loading
from sprayice.cli.station import Browser, Host, Port, Token

FIRST_LESSON = "lesson-first-ice"


def lesson(
    scenario: Annotated[
        str, Argument(help="A scenario's name or file, or a recording to continue.")
    ] = FIRST_LESSON,
    trainees: Annotated[int, Option(min=1, help="The number of trainees. Each gets a ship.")] = 1,
    ship: Annotated[str | None, Option(help="A ship in place of the scenario's.")] = None,
    loading: Loading = None,
    library: LibraryFolder = None,
    record: Annotated[
        Path | None, Option(help="Record to this file.", show_default="lesson-DATE-TIME.rec")
    ] = None,
    bind: Annotated[
        str | None, Option(metavar="ADDR", help="Where a bridge simulator may connect.")
    ] = None,
    host: Host = "127.0.0.1",
    port: Port = 5760,
    token: Token = None,
    browser: Browser = True,
    alone: Annotated[
        bool, Option("--alone", help="Study alone, with one page that also runs the time.")
    ] = False,
) -> None:
    """Start a recorded lesson, paused, with pages for the instructor and the trainees."""
    from sprayice.recording.file import is_recording
    from sprayice.server.launch import ServerProcess
    from sprayice.station.feed import Link
    from sprayice.station.web import Station, open_browser

    if alone and trainees > 1:
        raise ValueError("--alone is for one trainee; leave out --trainees")
    is_resumed = is_recording(scenario)
    if is_resumed and record:
        raise ValueError(
            f"{scenario} is a recording, and the lesson continues in it; leave out --record"
        )
    record = record or Path(f"lesson-{datetime.now():%Y-%m-%d-%H%M%S}.rec")
    options = {
        "copies": trainees,
        "ship": ship,
        "loading": loading,
        "library": library,
        "bind": bind,
        "lesson": "alone" if alone else "class",
    }
    arguments = [f"--{name}={value}" for name, value in options.items() if value is not None]
    arguments.append("--resume" if is_resumed else f"--record={record}")
    kept_in = scenario if is_resumed else record

    print("Starting the server.", flush=True)
    signal.signal(signal.SIGTERM, signal.default_int_handler)  # so that the server stops too
    with (
        ServerProcess("--paused", *arguments, "--", scenario) as server,
        Station(Link(server.address, is_alone=alone), host, port, token) as pages,
        suppress(KeyboardInterrupt),
    ):
        both = f"Instructor: {pages.url}\nTrainee:    {pages.trainee_url}"
        print(f"Your page: {pages.trainee_url}" if alone else both)
        print(f"Recording to {kept_in}. Ctrl-C ends the lesson.", flush=True)
        if browser:
            open_browser(pages.trainee_url if alone else pages.url)
        while server.process.poll() is None:
            pages.wait(0.5)
        print("The server has stopped.")
    print(f"For the debrief: sprayice report {kept_in}")
    print(f"To continue:     sprayice lesson {kept_in}{' --alone' * alone}")
