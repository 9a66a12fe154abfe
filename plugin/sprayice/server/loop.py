"""The real-time loop: one thread that takes requests, keeps the clock and publishes."""

from functools import partial
from time import perf_counter, sleep
from typing import Any

import msgpack
import zmq

from sprayice.exercise.world import ROUND_S
from sprayice.server.answers import Service
from sprayice.server.jobs import Incoming, Jobs
from sprayice.server.keys import ROLE_PROPERTY
from sprayice.server.roles import permit
from sprayice.server.sockets import Sockets
from sprayice_protocol.messages import Message, RequestError, decode_request

_CHORES_EVERY_S = 0.1  # also the longest wait, so that Ctrl-C is seen on every system
_JOB_POLL_MS, _LOOK_POLL_MS = 1, 10
_HEARTBEAT_S = 1.0
_CATCH_UP_SHARE_S = 0.05  # given to waiting requests between overdue ticks, and within a long one
_PART_S = 0.03  # of a long tick, between the requests that are served meanwhile
_PART_WORK, _SHIP_WORK = 4_500_000, 1500  # about as long: seconds times elements; a ship's own
_SNDMORE, _NOBLOCK = int(zmq.SNDMORE), int(zmq.NOBLOCK)  # plain ints are quicker to pass


def _fields(frame: bytes) -> Message:
    try:
        return decode_request(frame)
    except RequestError:
        return {}


def _with_senders(request: Incoming) -> Incoming:
    if request.senders:
        return request
    client = _fields(request.frame).get("client")
    named = [client] if client and type(client) is str else []
    return request._replace(senders=frozenset([b"".join(request.envelope), *named]))


class Server:
    def __init__(self, service: Service, sockets: Sockets) -> None:
        self.stopping = service.exercise.stopping
        self._service = service
        self._router, self._publisher = sockets.router, sockets.publisher
        self._has_keys = sockets.has_keys
        self._pack = msgpack.Packer().pack
        self._subscriptions: set[bytes] = set()
        self._published_s, self._published_time_s = perf_counter(), service.exercise.world.time_s
        self._wait_ms = -1
        self._jobs = Jobs(self._reply)

    def run(self) -> None:
        """Serve until `stopping` is set."""
        service, chores_s = self._service, 0.0
        follows_host = service.clock == "host"
        if not follows_host:
            service.wall.start()
        try:
            while not self.stopping.is_set():
                now_s = perf_counter()
                if now_s >= service.wall.due_s:
                    self._tick()
                elif follows_host and service.exercise.world.time_s != self._published_time_s:
                    self._publish()
                if now_s >= chores_s:
                    chores_s = now_s + _CHORES_EVERY_S
                    self._do_chores(follows_host)
                if self._jobs.running:
                    self._jobs.advance()
                self._wait_for_request()
        finally:
            self.stopping.set()
            self._jobs.close()

    def _wait_for_request(self) -> None:
        left_s = self._service.wall.due_s - perf_counter()
        if left_s <= 0 and self._service.wall.late_s > 0.5:
            self._serve_waiting()  # far behind, and a client may want to lower the compression
        elif left_s < 0.001:  # ZeroMQ waits only for whole milliseconds
            if not self._serve_one(0):
                sleep(max(self._service.wall.due_s - perf_counter(), 0))
        else:
            wait_ms = int(1000 * min(left_s, _CHORES_EVERY_S))
            for job in self._jobs.running:
                wait_ms = min(wait_ms, _LOOK_POLL_MS if job.answer.kind == "look" else _JOB_POLL_MS)
            self._serve_one(wait_ms)

    def _serve_waiting(self) -> None:
        until_s = perf_counter() + _CATCH_UP_SHARE_S
        while self._serve_one(0) and perf_counter() < until_s:
            pass
        self._jobs.advance()

    def _serve_one(self, wait_ms: int) -> bool:
        if self._jobs.released:
            self._serve(self._jobs.released.popleft())
            return True
        router: Any = self._router
        if wait_ms != self._wait_ms:
            router.set(zmq.RCVTIMEO, wait_ms)
            self._wait_ms = wait_ms
        try:
            envelope = [router.recv()]
        except zmq.Again:
            return False
        frame = router.recv(copy=False)
        while frame.more:  # REQ puts an empty frame before the request, and proxies put others
            envelope.append(frame.bytes)
            frame = router.recv(copy=False)
        role = frame.get(ROLE_PROPERTY) if self._has_keys else None
        self._serve(Incoming(envelope, frame.bytes, role))
        return True

    def _serve(self, request: Incoming) -> None:
        service = self._service
        if self._jobs.running:
            request = _with_senders(request)
            try:
                if self._jobs.hold(request):
                    return
            except RequestError as error:
                self._reply(request, _fields(request.frame).get("seq"), error)
                return
        rule = None if request.role is None else partial(permit, request.role)
        answer = service.answer(request.envelope[0], request.frame, rule)
        if isinstance(answer, bytes):
            self._send(request.envelope, answer)
        else:
            self._jobs.start(_with_senders(request), answer)

    def _reply(self, request: Incoming, seq: int | None, outcome: bytes | Exception) -> None:
        if isinstance(outcome, Exception):
            outcome = self._service.refusal(seq, outcome)
        self._send(request.envelope, outcome)

    def _send(self, envelope: list[bytes], reply: bytes) -> None:
        send = self._router.send  # a ROUTER never blocks: it drops what a peer cannot take
        for part in envelope:
            send(part, _SNDMORE)
        send(reply, 0, len(reply) < 65_536)  # a long one is not copied

    def _tick(self) -> None:
        service = self._service
        service.wall.begin_tick()
        kernel_s = service.exercise.kernel_s
        self._advance()
        self._publish()
        service.wall.end_tick(service.exercise.kernel_s - kernel_s)

    def _advance(self) -> None:
        """With much compression a tick is long, so it comes in parts, with requests between."""
        exercise = self._service.exercise
        world, settings, left_s = exercise.world, exercise.settings, exercise.settings.rate
        part_s = max(1, _PART_WORK // (world.element_count + _SHIP_WORK * len(world.ships)))
        while left_s > 0 and exercise.world is world and not settings.paused:
            if left_s > settings.rate:  # Time has been slowed since this tick began.
                break
            # A part that ends with a round of the world costs no extra call of the kernel.
            dt_s = min(left_s, part_s - (world.time_s + part_s) % ROUND_S * (part_s >= ROUND_S))
            length = {} if dt_s == settings.rate else {"dt_s": dt_s}
            self._service.own_change({"op": "tick", **length})
            if left_s := left_s - dt_s:
                self._serve_waiting()

    def _do_chores(self, follows_host: bool) -> None:
        recorder = self._service.recorder
        self._service.watch(self._jobs.waiting_senders())
        if recorder and recorder.needs_checkpoint():
            recorder.checkpoint()
        if follows_host and perf_counter() - self._published_s >= _HEARTBEAT_S:
            self._publish()

    def _publish(self) -> None:
        service, publisher = self._service, self._publisher
        self._published_s, self._published_time_s = perf_counter(), service.exercise.world.time_s
        while int(publisher.get(zmq.EVENTS)) & 1:
            notice = publisher.recv()
            if notice[:1] == b"\x01":
                self._subscriptions.add(notice[1:])
            elif notice[:1] == b"\x00":
                self._subscriptions.discard(notice[1:])
        ships, serve_s = service.exercise.world.ships, 0.0
        # Under a host's clock, a step that was served meanwhile would mix two times.
        may_serve = service.clock == "wall" and len(ships) > 1
        for ship in ships.values() if self._subscriptions else ():
            if may_serve and perf_counter() > serve_s:
                self._serve_waiting()
                serve_s = perf_counter() + _PART_S
                if service.exercise.world.ships is not ships:
                    return
            publisher.send(self._pack(service.state(ship)), _NOBLOCK)
