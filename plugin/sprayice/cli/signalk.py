"""`sprayice signalk`: our readings and alerts on a Signal K dashboard."""

import signal
from contextlib import suppress
from pathlib import Path
from typing import Annotated

from typer import Option, echo

from sprayice_protocol.messages import DEFAULT_ADDRESS

_USUAL_PORT = 4123


def signalk(
    send: Annotated[
        list[str] | None,
        Option(
            metavar="URL",
            help="A Signal K server's UDP connection, as udp://IP:PORT. Repeat for more.",
            show_default=f"udp://127.0.0.1:{_USUAL_PORT}",
        ),
    ] = None,
    connect: Annotated[
        str, Option(metavar="ADDR", help="The address of the sprayice server.")
    ] = DEFAULT_ADDRESS,
    ship: Annotated[
        str | None, Option(metavar="NAME", help="The own ship, if not the first.")
    ] = None,
    other_vessel: Annotated[
        bool,
        Option("--other-vessel", help="Send the ship as another vessel, not the server's own."),
    ] = False,
    key: Annotated[
        Path | None, Option(metavar="FILE", help="A key, if the server needs one; any role.")
    ] = None,
    insecure: Annotated[
        bool, Option("--insecure", help="Allow a Signal K address on the network.")
    ] = False,
) -> None:
    """Send attitude, GM, roll period, ice and alerts to a Signal K server."""
    from sprayice.gateways.addresses import endpoint
    from sprayice.gateways.link import ServerLink
    from sprayice.gateways.signalk.gateway import Gateway

    urls = send or [f"udp://127.0.0.1:{_USUAL_PORT}"]
    targets = [endpoint(url, ("udp",), insecure, _USUAL_PORT) for url in urls]
    signal.signal(signal.SIGTERM, signal.default_int_handler)  # so that the dashboard is cleared
    with (
        suppress(KeyboardInterrupt),
        ServerLink(connect, ship, key, echo) as link,
        Gateway(link, targets, echo, other_vessel) as gateway,
    ):
        echo(" ".join(["ready", *(f"send={target}" for target in targets)]))
        gateway.serve()
