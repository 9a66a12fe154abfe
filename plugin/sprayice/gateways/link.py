"""The server's side of every gateway. It outlives a lost server and a change of scenario."""

import time
from collections.abc import Callable, Iterator, Mapping
from contextlib import ExitStack, suppress
from typing import Any, Self

from sprayice_protocol import Client, RequestError
from sprayice_protocol.keys import KeyPath
from sprayice_protocol.messages import Message

Report = Callable[[str], None]  # takes one line for the operator

_REPLY_S = 2.0
_SILENT_S = 3.0  # a server publishes at least once a second
_READING_S = 0.2  # a fast host must not keep a gateway from its other work
_LONGEST_STEP_S = 60.0  # between steps, the server answers its other clients
_NEW_FIELDS = ("own_clock", "lost")  # a server whose state has no `clock_owner` refuses these


class ServerLink:
    """One own ship on one server, which it waits for. With no `ship` named, she is the first."""

    def __init__(self, address: str, ship: str | None, key: KeyPath | None, report: Report) -> None:
        self.is_lost = self.has_waited = False
        self.follows = False  # another host owns the clock
        self._owns_clock = False
        self._owed_s, self._owed_from_s = 0.0, -1.0  # our time since the owner last moved the clock
        self._asked_ship, self._report = ship, report
        self._refusals: dict[str, str] = {}
        with ExitStack() as opened:
            self._client = opened.enter_context(Client(address, key=key, timeout_s=_REPLY_S))
            self.state = self._first_state()  # always the latest
            self._subscriber = self._client.subscribe()
            opened.pop_all()
        self._epoch, self._heard_s = self.state["epoch"], time.monotonic()

    def _first_state(self) -> Message:
        while True:
            try:
                return self._client.request("state", ship=self._asked_ship)
            except TimeoutError as error:
                if not self.has_waited:
                    self._report(f"{error} Waiting for it.")
                self.has_waited = True

    @property
    def has_fault(self) -> bool:
        """Whether the server is lost, has our ship no more, or refused the last step."""
        return self.is_lost or not self._refusals.keys().isdisjoint(("state", "step"))

    def need_host_clock(self, whose: str) -> None:
        if self.state["clock"] != "host":
            raise ValueError(
                f"the server at {self._client.address} keeps its own time; "
                f"start it with --clock host, so that it can follow {whose}"
            )

    def request(self, op: str, **fields: Any) -> Message | None:
        """The reply, or None. Each fault is reported once."""
        if "clock_owner" not in self.state:
            fields = {name: value for name, value in fields.items() if name not in _NEW_FIELDS}
        try:
            reply = self._ask(op, fields)
        except TimeoutError as error:
            self._lose(error)
            return None
        except RequestError as error:
            if error.code == "clock_owned":
                return self._follow(error, fields)
            self._refused(op, error)
            return None
        if fields.get("own_clock"):
            if self.follows:
                self._report("this gateway now owns the clock")
            self._owns_clock, self.follows = True, False
        self._refusals.pop(op, None)
        if self.is_lost:
            self._reconnect()
        return reply

    def step(self, duration_s: float, inputs: Mapping[str, float], **fields: Any) -> Message | None:
        """Set inputs, and move the clock unless another host owns it.

        Time that a lost server misses is not made up. Time that a silent owner misses is.
        """
        fields |= {"inputs": dict(inputs), "outputs": []}
        if duration_s:
            fields["own_clock"] = True
        while not self.is_lost:  # `states` finds it again
            dt_s = min(duration_s, _LONGEST_STEP_S)
            reply = self.request("step", timeout_s=_REPLY_S + dt_s / 2, dt_s=dt_s, **fields)
            duration_s -= dt_s
            if not self.follows:
                duration_s, self._owed_s = duration_s + self._owed_s, 0.0
            if reply is None or duration_s <= 0:
                return reply
        return None

    def take_clock(self) -> bool:
        """Wait until a silent owner has lost the clock. False if it is still moving the time."""
        times_s = set()
        while (reply := self.step(0.0, {}, own_clock=True)) and self.follows:
            times_s.add(reply["outputs"]["time_s"])
            if len(times_s) > 1:
                return False
            time.sleep(_READING_S)
        return True

    def _follow(self, refusal: RequestError, step: Message) -> Message | None:
        """Give the inputs of a step, and no time."""
        if not self.follows:
            self._report(f"{refusal}; this gateway follows it, and does not move the time")
        self._owns_clock, self.follows = False, True
        fields = {name: step[name] for name in ("inputs", "lost") if name in step}
        if reply := self.request("set", outputs=["time_s"], **fields):
            time_s = reply["outputs"]["time_s"]
            self._owed_s = self._owed_s + step["dt_s"] if time_s == self._owed_from_s else 0.0
            self._owed_from_s = time_s
        return reply

    def states(self, wait_s: float = 0.0) -> Iterator[Message]:
        """Our ship's state messages that have arrived, waiting a little for the first."""
        until_s = time.monotonic() + wait_s + _READING_S
        while (state := self._subscriber.receive(wait_s)) is not None:
            wait_s, self._heard_s = 0.0, time.monotonic()
            if self.is_lost or state["epoch"] != self._epoch:
                self._epoch = state["epoch"]
                self._reconnect()
            if state["ship"] == self.state["ship"]:
                self.state = state
                yield state
            if time.monotonic() > until_s:
                return
        if time.monotonic() - self._heard_s > _SILENT_S:
            self._reconnect(subscribe=True)  # it may be back, and publishing on another port
            self._heard_s = time.monotonic()

    def _ask(self, op: str, fields: Message) -> Message:
        def send() -> Message:
            return self._client.request(op, ship=self._asked_ship and self.state["ship"], **fields)

        try:
            return send()
        except RequestError as error:
            if error.code != "unknown_ship":
                raise
        self._find_ship()
        return send()

    def _find_ship(self) -> None:
        """A new scenario may bring another ship. If she is the only one, she is ours."""
        try:
            state = self._client.request("state", ship=self._asked_ship)
        except RequestError as error:
            if error.code != "unknown_ship" or self._client.request("status")["ship_count"] > 1:
                raise
            state = self._client.request("state")
        if state["ship"] != self.state["ship"]:
            self._report(f"the exercise has another ship; now following {state['ship']}")
        self.state = state

    def _reconnect(self, subscribe: bool = False) -> None:
        try:
            if subscribe:
                subscriber = self._client.subscribe()
                self._subscriber.close()
                self._subscriber = subscriber
            self._find_ship()
        except TimeoutError as error:
            self._lose(error)
            return
        except RequestError as error:
            self._refused("state", error)
            return
        self._refusals.pop("state", None)
        if self.is_lost:
            self.is_lost = False
            self._report("the server is answering again")

    def _lose(self, error: TimeoutError) -> None:
        if not self.is_lost:
            self.is_lost = True
            self._report(str(error))

    def _refused(self, op: str, error: RequestError) -> None:
        if self._refusals.get(op) != error.code:
            self._refusals[op] = error.code
            self._report(f"the server refused: {error}")

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        if self._owns_clock and not self.is_lost:  # so that the next need not wait for it
            with suppress(TimeoutError, RequestError):
                self._ask("step", {"timeout_s": 0.3, "dt_s": 0, "own_clock": False, "outputs": []})
        self._subscriber.close()
        self._client.close()
