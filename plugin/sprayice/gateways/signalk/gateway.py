"""Sends one ship's readings and alerts to Signal K servers over UDP."""

import os
import re
import socket
import time
from collections.abc import Sequence
from contextlib import ExitStack, suppress
from math import inf
from pathlib import Path
from tempfile import gettempdir
from typing import Any, Self

from sprayice.files.locks import try_lock
from sprayice.gateways.addresses import Endpoint
from sprayice.gateways.link import Report, ServerLink
from sprayice.gateways.signalk import deltas

_SEND_EVERY_S = 0.2  # a host may step far faster than a dashboard can draw
_REPEAT_S = 10.0  # UDP loses datagrams, and the Signal K server may start after us


class Gateway:
    """A Signal K server has one vessel of its own. Any further ship is sent as another vessel."""

    def __init__(
        self, link: ServerLink, targets: Sequence[Endpoint], report: Report, other_vessel: bool
    ) -> None:
        self._link, self._opened = link, ExitStack()
        self._senders: list[tuple[socket.socket, Endpoint, str | None]] = []
        for target in dict.fromkeys(targets):
            sender = self._opened.enter_context(target.open())
            sender.setsockopt(socket.SOL_SOCKET, socket.SO_BROADCAST, 1)
            context = None
            if other_vessel or not self._claim_own_vessel(target):
                context = deltas.vessel(link.state["ship"])
                cause = "" if other_vessel else "has its own vessel from another link, so it "
                report(f"{target} {cause}gets {link.state['ship']} as {context}")
            self._senders.append((sender, target, context))
        # Signal K never forgets an alarm, and an earlier link may have left any of them there.
        hello = link.request("hello", geometry=False) or {}
        self._notified = deltas.all_cleared(hello.get("alert_texts", ()))
        self._repeat_s = -inf

    def _claim_own_vessel(self, target: Endpoint) -> bool:
        """Only links on this computer can know of each other."""
        name = re.sub(r"\W+", "-", f"sprayice {target}")
        with suppress(OSError):
            # Not opened to write, so that it serves other users too.
            descriptor = os.open(Path(gettempdir(), f"{name}.lock"), os.O_CREAT, 0o644)
            self._opened.callback(os.close, descriptor)
            return try_lock(descriptor)
        return True

    def serve(self) -> None:
        link, is_new = self._link, True
        while True:
            alerts = deltas.notifications(link.state["alerts"])
            if link.has_fault:  # an old GM must not stay, but nobody knows that an alarm has ended
                self._show(deltas.NO_VALUES, alerts | deltas.SERVER_LOST)
            elif is_new:
                self._show(deltas.values(link.state["outputs"]), alerts)
            time.sleep(_SEND_EVERY_S)
            is_new = sum(1 for _ in link.states()) > 0

    def _show(self, values: dict[str, Any], active: dict[str, Any]) -> None:
        repeat = time.monotonic() >= self._repeat_s
        if repeat:
            self._repeat_s = time.monotonic() + _REPEAT_S
            self._send("meta", deltas.names_and_units())
            self._send("values", {"": {"name": self._link.state["ship"]}}, to_own_vessel=False)
        self._send("values", values)
        for path, value in (dict.fromkeys(self._notified, deltas.CLEARED) | active).items():
            if repeat or value != self._notified.get(path):
                self._notified[path] = value
                self._send("values", {path: value})

    def _send(self, kind: str, by_path: dict[str, Any], to_own_vessel: bool = True) -> None:
        for sender, target, context in self._senders:
            if context or to_own_vessel:
                with suppress(OSError):  # nobody is listening yet
                    sender.sendto(deltas.delta(kind, by_path, context), target.address)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._show(deltas.NO_VALUES, {})
        self._opened.close()
