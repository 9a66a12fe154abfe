"""`sprayice bridge-command`: the link to the Bridge Command simulator."""

import signal
import socket
from contextlib import ExitStack, suppress
from pathlib import Path
from typing import Annotated

from typer import Argument, Option, echo

from sprayice.cli.demo import STORM
from sprayice.cli.station import Browser

_USUAL_PORT = 18304
_INSTRUCTIONS = """\
In Bridge Command, type {hostname} in the hostname box of the start screen, then start a scenario.
The icing then follows its clock, heading and speed. {wind}
Bridge Command cannot show the list or the slower roll. The trainee page shows them."""


def bridge_command(
    scenario: Annotated[
        str | None,
        Argument(help="Gives the ship and the weather. Not with --connect.", show_default=STORM),
    ] = None,
    listen: Annotated[
        str,
        Option(metavar="IP:PORT", help="Where Bridge Command connects. Port 0 picks a free one."),
    ] = f"127.0.0.1:{_USUAL_PORT}",
    connect: Annotated[
        str | None,
        Option(
            metavar="ADDR",
            help="A server that runs with --clock host. If none is named, a server and a "
            "station are started.",
        ),
    ] = None,
    ship: Annotated[
        str | None,
        Option(help="The ship to sail. With --connect, the own ship, if not the first."),
    ] = None,
    scenario_wind: Annotated[
        bool,
        Option(
            "--scenario-wind", help="Send our scenario's wind, and never take Bridge Command's."
        ),
    ] = False,
    record: Annotated[
        Path | None, Option(help="Record the exercise to this file. Not with --connect.")
    ] = None,
    resume: Annotated[
        bool, Option("--resume", help="Go on from the end of the file that --record names.")
    ] = False,
    port: Annotated[
        int, Option(min=0, max=65534, help="The station's port. 0 picks a free one.")
    ] = 5760,
    browser: Browser = True,
    key: Annotated[
        Path | None, Option(metavar="FILE", help="A host's key, if the server needs one.")
    ] = None,
    insecure: Annotated[
        bool, Option("--insecure", help="Allow a --listen address that other computers can reach.")
    ] = False,
) -> None:
    """Put ice on Bridge Command's own ship, using its time and its wind."""
    from sprayice.gateways.addresses import endpoint
    from sprayice.gateways.bridge_command.gateway import Gateway
    from sprayice.gateways.bridge_command.listener import Listener
    from sprayice.gateways.link import ServerLink

    if connect and (scenario or record):
        raise ValueError("with --connect, give the scenario and --record to `sprayice serve`")
    if resume and not record:
        raise ValueError("--resume needs the recording: add --record FILE")
    if key and not connect:
        raise ValueError("--key is for a server that you name with --connect")
    place = endpoint(listen, ("udp",), insecure, _USUAL_PORT)
    signal.signal(signal.SIGTERM, signal.default_int_handler)  # so that our server stops too
    with suppress(KeyboardInterrupt), ExitStack() as stack:
        listener = stack.enter_context(Listener(place))
        if connect is None:
            connect = _start_server(stack, scenario or STORM, ship, record, resume)
            _start_station(stack, connect, port, browser)
            ship = None
        link = stack.enter_context(ServerLink(connect, ship, key, echo))
        gateway = Gateway(link, listener, echo, scenario_wind)
        host, number = listener.address
        echo(f"ready listen={host}:{number} server={connect}")
        hostname = f"{socket.gethostname() if host == '0.0.0.0' else host}:{number}"
        wind = "The wind comes from our scenario." if scenario_wind else "Set a strong wind."
        echo(_INSTRUCTIONS.format(hostname=hostname, wind=wind))
        gateway.serve()


def _start_server(
    stack: ExitStack, scenario: str, ship: str | None, record: Path | None, resume: bool
) -> str:
    from sprayice.server.launch import ServerProcess

    echo("Starting the server.")
    options = {"--clock": "host", "--ship": ship, "--record": record}
    words = [word for flag, value in options.items() if value for word in (flag, str(value))]
    return stack.enter_context(ServerProcess(scenario, *words, *["--resume"] * resume)).address


def _start_station(stack: ExitStack, address: str, port: int, browser: bool) -> None:
    from sprayice.station.feed import Link
    from sprayice.station.web import Station, open_browser

    pages = stack.enter_context(Station(Link(address), port=port))
    echo(f"Instructor: {pages.url}\nTrainee:    {pages.trainee_url}")
    if browser:
        open_browser(pages.url)
