"""`sprayice nmea`: the NMEA 0183 gateway."""

import signal
from contextlib import suppress
from pathlib import Path
from typing import Annotated

import typer

from sprayice_protocol.checks import unknown_name
from sprayice_protocol.messages import DEFAULT_ADDRESS

_DEFAULT_LISTEN = "udp://127.0.0.1:10110"


def nmea(
    connect: Annotated[
        str, typer.Option(metavar="ADDR", help="The address of the server.")
    ] = DEFAULT_ADDRESS,
    listen: Annotated[
        list[str] | None,
        typer.Option(
            metavar="URL",
            help="Take sentences at udp://IP:PORT or tcp://IP:PORT; TCP clients also receive "
            f"our sentences. If you name no input, {_DEFAULT_LISTEN} is used.",
        ),
    ] = None,
    source: Annotated[
        list[str] | None, typer.Option(metavar="URL", help="Connect to a talker at tcp://IP:PORT.")
    ] = None,
    log: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Play a log of sentences, then end.")
    ] = None,
    send: Annotated[
        list[str] | None,
        typer.Option(metavar="URL", help="Send motion, stability and alerts to udp://IP:PORT."),
    ] = None,
    ship: Annotated[
        str | None, typer.Option(metavar="NAME", help="The own ship, if not the first.")
    ] = None,
    ignore: Annotated[
        str, typer.Option(metavar="LIST", help="Sentences not to read, such as MTW,MDA.")
    ] = "",
    no_checksum: Annotated[
        bool, typer.Option("--no-checksum", help="Accept sentences that have no checksum.")
    ] = False,
    key: Annotated[
        Path | None, typer.Option(metavar="FILE", help="A client key, if the server needs one.")
    ] = None,
    insecure: Annotated[
        bool, typer.Option("--insecure", help="Allow NMEA addresses on the network.")
    ] = False,
    follow_time: Annotated[
        bool,
        typer.Option(
            "--follow-time",
            help="Take the time from the sentences, also when the simulator is paused or "
            "accelerated. The server needs --clock host.",
        ),
    ] = False,
) -> None:
    """Link a running server to NMEA 0183: course and weather in; motion, GM and alerts out."""
    from sprayice.gateways.addresses import endpoint
    from sprayice.gateways.link import ServerLink
    from sprayice.gateways.nmea.gateway import Gateway, check_log
    from sprayice.gateways.nmea.log import read_log
    from sprayice.gateways.nmea.ports import Ports
    from sprayice.gateways.nmea.readings import READERS
    from sprayice.gateways.nmea.talker_clock import TIME_FIELD
    from sprayice.gateways.nmea.tally import Tally

    ignored, kinds = ignore.upper().replace(",", " ").split(), READERS | TIME_FIELD
    for kind in ignored:
        if kind not in kinds:
            raise unknown_name("sentence", kind, kinds)
    if not (listen or source or log):
        listen = [_DEFAULT_LISTEN]
    listeners = [endpoint(url, ("udp", "tcp"), insecure) for url in listen or ()]
    sources = [endpoint(url, ("tcp",), insecure) for url in source or ()]
    targets = [endpoint(url, ("udp",), insecure) for url in send or ()]
    pieces = read_log(log) if log else []
    if log:
        check_log(pieces, Tally(ignored, not no_checksum), str(log))
    signal.signal(signal.SIGTERM, signal.default_int_handler)  # so that it gives up the clock
    with (
        Ports(listeners, sources, targets, typer.echo) as ports,
        ServerLink(connect, ship, key, typer.echo) as link,
    ):
        gateway = Gateway(link, ports, Tally(ignored, not no_checksum), typer.echo, follow_time)
        while link.has_waited and ports.receive(0):  # what came meanwhile is old
            pass
        with suppress(KeyboardInterrupt):
            typer.echo(" ".join(["ready", *(f"listen={place}" for place in ports.listening)]))
            if log:
                gateway.replay(pieces)
            else:
                gateway.serve()
        typer.echo(gateway.status())
