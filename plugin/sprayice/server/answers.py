"""Answers requests about one exercise. It knows frames and senders, but no sockets."""

import logging
import uuid
from collections.abc import Callable, Container
from functools import partial
from time import perf_counter
from typing import Any

import msgpack

from sprayice.exercise import describe, operations
from sprayice.exercise.exercise import Exercise
from sprayice.exercise.operations import reads
from sprayice.exercise.own_ship import OwnShip
from sprayice.recording.file import Sender
from sprayice.recording.recorder import Recorder
from sprayice.server.clock import WallClock
from sprayice.server.clock_owner import ClockOwner
from sprayice.server.jobs import Slow
from sprayice.server.repeats import Repeats, trace_of
from sprayice.server.silence import Silence
from sprayice_protocol.messages import (
    VERSION,
    Message,
    RequestError,
    check_request,
    decode_request,
)

_log = logging.getLogger(__name__)

_FROM_HOST = ("set", "step")
_MAX_ERROR_LENGTH = 2000


class Service:
    def __init__(
        self,
        exercise: Exercise,
        clock: str = "host",
        pub_address: str = "",
        stale_after_s: float = 5.0,
        repeats: Repeats | None = None,
        recorder: Recorder | None = None,
    ) -> None:
        self.exercise = exercise
        self.clock = clock
        self.wall = WallClock()
        self.recorder = recorder
        self._pub_address = pub_address
        self._silence = Silence(stale_after_s)
        self._clock_owner = ClockOwner(stale_after_s)
        self._repeats = repeats or Repeats()
        self._pack = msgpack.Packer().pack
        self._started_s = perf_counter()
        self._instance = uuid.uuid4().hex[:8]
        self._counts = {"requests": 0, "refused": 0, "repeats": 0}

    def answer(
        self, socket_id: bytes, frame: bytes, permit: Callable[[Message], None] | None = None
    ) -> bytes | Slow:
        """The reply to a frame, or the way to make it with a thread's help.

        `permit` raises RequestError if this sender may not make the request.
        """
        self._counts["requests"] += 1
        seq = None
        try:
            request = decode_request(frame)
            seq = request.get("seq")
            op = check_request(request)
            if permit:
                permit(request)
            ship = self.exercise.world.ship(request.get("ship"))
            if "outputs" in request or "arrays" in request:
                describe.check_wanted(request)
            self._check_clock(request)
            sender, operation = request.get("client") or socket_id, operations.OPERATIONS[op]
            if op == "hello":
                self._repeats.greet(sender)
            is_counted = operation.kind == "change" and seq is not None
            first_reply = self._repeats.find(sender, request, frame) if is_counted else None
            if first_reply is not None:
                self._counts["repeats"] += 1
                body = reads.get(self.exercise, ship, request) if op in _FROM_HOST else {}
                reply = first_reply or self.reply(seq, body)
            elif operation.prepare:
                prepare = partial(operations.prepare, self.exercise, request)
                # A read must not bear an epoch that is newer than what it read.
                finish = partial(self._commit, sender, request, frame, self._own_part(op))
                return Slow(seq, operation.kind, prepare, finish)
            else:
                if request.get("own_clock"):
                    self._clock_owner.claim(sender, ship.name)
                elif "own_clock" in request:
                    self._clock_owner.give_up(sender)
                reply = self._commit(sender, request, frame, self._own_part(op), {})
            if op in _FROM_HOST:
                self._silence.hear(ship.name, sender)
            return reply
        except Exception as error:
            return self.refusal(seq, error)

    def _check_clock(self, request: Message) -> None:
        if self.clock == "wall" and request["op"] == "step":
            cause = "this server has its own clock; use set and get, or --clock host"
            raise RequestError("wrong_clock", cause)
        if self.clock == "host" and request.get("rate", 1) != 1:
            raise RequestError("wrong_clock", "a host moves time on this server, so rate must be 1")

    def _commit(
        self, sender: Sender, request: Message, frame: bytes, own_part: Message, prepared: Message
    ) -> bytes:
        exercise, op, seq = self.exercise, request["op"], request.get("seq")
        kernel_s = exercise.kernel_s
        body = own_part | operations.commit(exercise, request, prepared)
        if op == "load":
            self._clock_owner.free()
        if request.get("timing"):
            body["kernel_s"] = exercise.kernel_s - kernel_s
        reply = self.reply(seq, body)
        if operations.OPERATIONS[op].kind == "change":
            if seq is not None:
                self._repeats.remember(sender, seq, frame, reply)
            if self.recorder:
                self._record(self.recorder, sender, request, frame)
        return reply

    def _record(self, recorder: Recorder, sender: Sender, request: Message, frame: bytes) -> None:
        """A later release may find other files by a name, or read them in another way. So for a
        load, keep what it led to."""
        if request["op"] == "load":
            recorder.checkpoint(is_start=True)
        elif request["op"] == "load_weather" and (weather := self.exercise.world.script.weather):
            kept = {"op": "load_weather", "data": weather.data, "name": weather.source}
            recorder.change(sender, self._pack(kept | {"seq": request.get("seq")}), trace_of(frame))
        else:
            recorder.change(sender, frame)

    def reply(self, seq: int | None, body: Message) -> bytes:
        return self._pack(
            {"v": VERSION, "ok": True, **({} if seq is None else {"seq": seq}), **body}
        )

    def refusal(self, seq: Any, error: BaseException) -> bytes:
        self._counts["refused"] += 1
        if isinstance(error, ValueError):
            code, message = getattr(error, "code", "bad_input"), str(error)[:_MAX_ERROR_LENGTH]
        else:
            _log.error("a request failed inside the server", exc_info=error)
            code, message = "internal", f"a fault in the server: {type(error).__name__}"
        message = message.encode(errors="replace").decode()
        body = {"ok": False, "error": {"code": code, "message": message}}
        return self.reply(seq if type(seq) is int else None, body)

    def _own_part(self, op: str) -> Message:
        """What only the server knows of a reply."""
        if op == "hello":
            return {"clock": self.clock, "pub": self._pub_address, "epoch": self._epoch}
        if op == "status":
            return {
                "clock": self.clock,
                "pub": self._pub_address,
                "uptime_s": perf_counter() - self._started_s,
                "tick": self.wall.tick,
                "overruns": self.wall.overruns,
                **self._counts,
                **self.wall.timings(),
            }
        return self._heading() if op == "state" else {}

    @property
    def _epoch(self) -> str:
        return f"{self._instance}-{self.exercise.jumps}"

    def state(self, ship: OwnShip) -> Message:
        return self._heading() | describe.state(self.exercise, ship)

    def _heading(self) -> Message:
        """The server's part of the state message."""
        recording = "off" if not self.recorder else "failed" if self.recorder.failed else "on"
        return {
            "v": VERSION,
            "epoch": self._epoch,
            "clock": self.clock,
            "clock_owner": self._clock_owner.ship,
            "tick": self.wall.tick,
            "late_s": self.wall.late_s,
            "overruns": self.wall.overruns,
            "recording": recording,
        }

    def own_change(self, request: Message) -> None:
        """A change that no client asked for. It is recorded like any other."""
        operations.apply(self.exercise, request)
        if self.recorder:
            self.recorder.change(None, self._pack(request))

    def watch(self, waiting: Container[Sender] = ()) -> None:
        """Raise and clear the alerts that come from the world outside the exercise.

        `waiting` are the senders to whom a reply is owed.
        """
        self._silence.listen()
        failed = bool(self.recorder and self.recorder.failed)
        for name, ship in self.exercise.world.ships.items():
            stale = ship.has_host and self._silence.is_long(name, waiting)
            for alert, on in (("host_stale", stale), ("recording_failed", failed)):
                if on != (alert in ship.alerts.active):
                    self.own_change({"op": "alert", "ship": name, "name": alert, "on": on})
