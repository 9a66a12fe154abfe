"""Sentences in, inputs to the server; its state back, sentences out."""

import time
from collections.abc import Iterable
from math import inf

from sprayice.gateways.link import Report, ServerLink
from sprayice.gateways.nmea.alert_panel import AlertPanel
from sprayice.gateways.nmea.echoes import Echoes
from sprayice.gateways.nmea.inclinometer import Inclinometer, stability_sentence
from sprayice.gateways.nmea.instruments import FRESH_S, Instruments
from sprayice.gateways.nmea.log import batches
from sprayice.gateways.nmea.ports import Ports
from sprayice.gateways.nmea.sentences import Sentence
from sprayice.gateways.nmea.talker_clock import LONGEST_STEP_S, TalkerClock, time_of_day_s
from sprayice.gateways.nmea.tally import Tally

_POLL_S = 0.05
_SET_EVERY_S = 0.2  # a gyro may talk fifty times a second
_STATUS_EVERY_S = 10.0
_JUMP_HELD_S = 2.0  # in which a second clock would show itself
_FRESH_BATCHES = 5  # in a log that is thin or compressed, a source is not silent before this


def check_log(pieces: list[bytes], tally: Tally, name: str) -> None:
    """Raises ValueError if the log would set no input at all."""
    instruments = Instruments()
    for piece in pieces:
        if heard := tally.read(piece):
            sentence, readings = heard
            instruments.hear(readings, 0.0)
            if instruments.take_inputs(0.0):
                return
            tally.count(sentence, is_used=False)
    hint = "; try --no-checksum" if tally.bad["no checksum"] else ""
    raise ValueError(f"{name} gives no heading, speed or weather. Sentences: {tally}{hint}")


class Gateway:
    """Serves one own ship. With `follow_time`, the talker's time moves the server's clock."""

    def __init__(
        self, link: ServerLink, ports: Ports, tally: Tally, report: Report, follow_time: bool
    ) -> None:
        if follow_time:
            link.need_host_clock("the talker's time")
        self.inputs: dict[str, float] = {}  # the latest that the server has taken
        self._link, self._ports, self._tally, self._report = link, ports, tally, report
        self._clock = TalkerClock() if follow_time else None
        self._instruments, self._inclinometer = Instruments(), Inclinometer()
        self._panel = AlertPanel()
        self._unsent: dict[str, float] = {}
        self._echoes = Echoes()
        self._jumped_s = inf
        self._set_s = -inf
        self._status_s = time.monotonic() + _STATUS_EVERY_S

    def serve(self, until_s: float = inf) -> None:
        """Pass sentences both ways until a time on the monotonic clock."""
        while True:
            pieces = self._ports.receive(min(_POLL_S, max(until_s - time.monotonic(), 0)))
            now_s = time.monotonic()
            self._hear(pieces, now_s)
            is_due = not self._holds_a_jump(now_s) and now_s - self._set_s >= _SET_EVERY_S
            if is_due and self._send_inputs(now_s):
                self._set_s = now_s
            self._pass_on_states()
            if now_s >= until_s:
                return

    def replay(self, pieces: list[bytes]) -> None:
        """Play a log: at its own pace under the wall clock; under the host's, step by its times."""
        self._clock = None  # the batches keep the time
        if self._link.state["clock"] == "host" and not self._link.take_clock():
            raise OSError("the log was not played, because another host is moving the clock")
        due_s = heard_s = time.monotonic()
        for batch, step_s in batches(pieces):
            self._hear(batch, heard_s, keeps_time=True)
            if self._link.state["clock"] == "host":
                self._send_inputs(heard_s, step_s)
                if self._link.has_fault or self._link.follows:
                    raise OSError("the log was not played to its end")
                self._hear(self._ports.receive(0), heard_s)
                self._pass_on_states()
            else:
                self._send_inputs(heard_s)
                due_s += step_s
                self.serve(due_s)
            heard_s += min(step_s, FRESH_S / _FRESH_BATCHES)

    def status(self) -> str:
        parts = [f"sentences: {self._tally}"]
        if self._clock:
            parts.append(f"the talker's time has run {self._clock.elapsed_s:.0f} s")
        if self.inputs:
            parts.append(" ".join(f"{n}={value:.1f}" for n, value in sorted(self.inputs.items())))
        return "; ".join(parts)

    def _hear(self, pieces: Iterable[bytes], now_s: float, keeps_time: bool = False) -> None:
        for piece in pieces:
            # A multiplexer may send our own roll back, which would pass for a live host.
            if self._echoes.is_echo(piece):
                self._tally.unused += 1
            elif heard := self._tally.read(piece):
                sentence, readings = heard
                if self._clock and sentence.kind not in self._tally.ignore:
                    self._follow_time(self._clock, sentence, now_s)
                if "host_roll_deg" in readings:
                    self._echoes.hear_host_roll()
                self._instruments.hear(readings, now_s)
                answer = self._panel.obey(sentence, self._acknowledge, time.monotonic())
                self._ports.send(answer or [])
                is_timed = bool(keeps_time or self._clock) and time_of_day_s(sentence) is not None
                self._tally.count(sentence, bool(readings) or answer is not None, is_timed)

    def _follow_time(self, clock: TalkerClock, sentence: Sentence, now_s: float) -> None:
        breaks = clock.breaks
        if step_s := clock.hear(sentence):
            self._send_inputs(now_s, step_s)
        if clock.breaks > breaks:
            self._report(
                f"the talker's time went back, or forward by more than {LONGEST_STEP_S} s at once; "
                "that is counted as one second"
            )

    def _holds_a_jump(self, now_s: float) -> bool:
        """The inputs that follow a jump in the talker's time wait with it."""
        if not (self._clock and self._clock.held_s):
            self._jumped_s = inf
            return False
        self._jumped_s = min(self._jumped_s, now_s)
        if now_s - self._jumped_s >= _JUMP_HELD_S:
            self._send_inputs(now_s, self._clock.take_held())
        return True

    def _acknowledge(self, alert: str) -> bool:
        return self._link.request("acknowledge", alerts=[alert]) is not None

    def _send_inputs(self, now_s: float, step_s: float = 0.0) -> bool:
        """Send only what is new, so that the server sees when the talkers fall silent."""
        outputs = self._link.state["outputs"]
        self._instruments.ship_heading_deg = outputs["ship_heading_deg"]
        self._instruments.ship_speed_ms = outputs["ship_speed_ms"]
        self._unsent |= self._instruments.take_inputs(now_s)
        lost = self._instruments.lost.names()
        fields = {"lost": lost} if lost else {}
        if step_s:
            reply = self._link.step(step_s, self._unsent, **fields)
        elif self._unsent:
            reply = self._link.request("set", inputs=self._unsent, outputs=[], **fields)
        else:
            return False
        if reply:
            self.inputs = self.inputs | self._unsent
            self._unsent = {}
        return True

    def _pass_on_states(self) -> None:
        now_s = time.monotonic()
        for state in self._link.states():
            readings = [stability_sentence(state["outputs"]), *self._inclinometer.sentences(state)]
            self._echoes.sent(*readings[:2])
            self._ports.send(readings + self._panel.sentences(state["alerts"], now_s))
        if now_s >= self._status_s:
            self._status_s = now_s + _STATUS_EVERY_S
            self._report(self.status())
