"""Bridge Command's clock, motion and wind to the server, and the instructor's wind back."""

import time
from math import inf

from sprayice.files.export import clock_time
from sprayice.files.units import KNOT_MS
from sprayice.gateways.bridge_command.listener import Line, Listener
from sprayice.gateways.bridge_command.messages import (
    CLOSING,
    BadMessage,
    Situation,
    read_situation,
    wind_order,
)
from sprayice.gateways.link import Report, ServerLink
from sprayice_protocol.messages import LIMITS
from sprayice_protocol.variables import INPUTS

_WIND = ("wind_speed_ms", "wind_from_deg")
_SAME_WIND = 0.01  # in knots and in degrees
_POLL_S = 0.05
_ORDER_EVERY_S = 0.5
_ALIVE_EVERY_S = 1.0
_SILENT_S = 10.0
_REMIND_S = 60.0


class Gateway:
    """With `scenario_wind`, Bridge Command's own wind is never taken: it is always sent ours."""

    def __init__(
        self, link: ServerLink, listener: Listener, report: Report, scenario_wind: bool = False
    ) -> None:
        link.need_host_clock("Bridge Command's time")
        self._link, self._listener, self._report = link, listener, report
        self._scenario_wind = scenario_wind
        self._last: Situation | None = None
        self._pace: float | None = None  # the acceleration last reported
        self._played_s = 0.0  # Bridge Command's time since it called
        self._heard_s = inf
        self._alive_due_s = inf
        self._ordered_s = -inf
        self._warned_s: dict[str, float] = {}
        if scenario_wind:  # an earlier link may still hold it
            link.request("release", owner="host", inputs=list(_WIND))

    def serve(self) -> None:
        while True:
            heard = self._listener.receive(_POLL_S)
            for each in heard:
                self._hear(each)
            # What came while we waited for a lost server must not be played when it is back.
            for each in self._listener.receive(0) if self._link.is_lost else ():
                self._hear(each)
            for _ in self._link.states():
                pass
            if heard and self._last:
                self._send_wind(self._last)
            elif time.monotonic() - self._heard_s > _SILENT_S:
                self._heard_s, self._pace = inf, None
                self._report("Bridge Command sends no data. The exercise waits for it.")

    def _hear(self, heard: bytes | Line) -> None:
        if heard is Line.OPENED:
            self._start_again()
            self._report("Bridge Command has connected.")
        elif isinstance(heard, Line) or heard.rstrip(b"\0") == CLOSING:
            if self._last:
                self._report("Bridge Command has closed. The ice stays until you load a scenario.")
            self._start_again()
        else:
            self._heard_s = time.monotonic()
            try:
                if situation := read_situation(heard):
                    self._follow(situation)
                elif self._heard_s > self._alive_due_s:
                    # Only every tenth frame has the time. A slow screen is not a silent host.
                    self._step(0.0, {})
            except BadMessage as error:
                self._alive_due_s = inf
                self._warn(f"A message from Bridge Command was not used: {error}.")

    def _start_again(self) -> None:
        self._last = self._pace = None
        self._played_s = 0.0
        self._heard_s = self._alive_due_s = inf

    def _follow(self, now: Situation) -> None:
        """Its clock says how far to step, so a pause and an acceleration need no rule."""
        dt_s = now.time_s - self._last.time_s if self._last else 0.0
        if not 0 <= dt_s <= LIMITS["dt_s"]:
            self._warn("Bridge Command's clock has jumped. The exercise continues from here.")
            dt_s = 0.0
        self._last = now
        self._played_s += dt_s
        self._step(dt_s, self._inputs(now))
        if now.acceleration != self._pace:
            self._pace = now.acceleration
            pace = f"runs at x{now.acceleration:g}" if now.acceleration else "is paused"
            self._report(f"{clock_time(self._played_s)} Bridge Command {pace}.")

    def _step(self, dt_s: float, inputs: dict[str, float]) -> None:
        reply = self._link.step(dt_s, inputs)
        self._alive_due_s = time.monotonic() + _ALIVE_EVERY_S
        if reply and reply["paused"] and dt_s:
            self._warn("The exercise is paused at the station, but Bridge Command is running.")

    def _inputs(self, now: Situation) -> dict[str, float]:
        inputs = {"heading_deg": now.heading_deg % 360, "speed_ms": now.speed_ms}
        if not self._scenario_wind:
            inputs["wind_speed_ms"] = now.wind_kn * KNOT_MS
            inputs["wind_from_deg"] = now.wind_from_deg % 360
        for name, value in inputs.items():
            inputs[name] = min(max(value, INPUTS[name].low), INPUTS[name].high)
            if inputs[name] != value:
                self._warn(f"{name} is past its limit, so {inputs[name]:g} is used.")
        return inputs

    def _send_wind(self, now: Situation) -> None:
        """Until Bridge Command says that it has our wind, it is told again."""
        state = self._link.state
        if self._link.is_lost or time.monotonic() - self._ordered_s < _ORDER_EVERY_S:
            return
        ours = {
            name: state["inputs"][name]
            for name in _WIND
            if self._scenario_wind or state["owners"][name] == "instructor"
        }
        wind_kn = ours["wind_speed_ms"] / KNOT_MS if "wind_speed_ms" in ours else now.wind_kn
        from_deg = ours.get("wind_from_deg", now.wind_from_deg)
        veer_deg = (from_deg - now.wind_from_deg + 180) % 360 - 180
        if max(abs(veer_deg), abs(wind_kn - now.wind_kn)) > _SAME_WIND:
            self._ordered_s = time.monotonic()
            self._listener.send(wind_order(now, from_deg, wind_kn))

    def _warn(self, text: str) -> None:
        """A fault that comes with every message is told once a minute."""
        if time.monotonic() - self._warned_s.get(text, -inf) > _REMIND_S:
            self._warned_s[text] = time.monotonic()
            self._report(text)
