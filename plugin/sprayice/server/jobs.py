"""Requests with slow work. It runs in a thread, while the loop goes on serving."""

import gc
from collections import deque
from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from sprayice.recording.file import Sender
from sprayice_protocol.messages import LIMITS, Message, RequestError

_NEVER = 2**30
_MOST_HELD = 1000
_MOST_HELD_BYTES = 16 * LIMITS["message_bytes"]


class Lane(NamedTuple):
    what: str
    threads: int
    most_jobs: int


# By the kind of operation, so that a look-ahead never delays a `hello`. Changes go one at a time,
# so each is prepared from what the one before it left.
_LANES = {
    "change": Lane("changes", 1, 64),
    "look": Lane("look-aheads", 1, 8),
    "read": Lane("requests", 2, 256),
}


class Incoming(NamedTuple):
    envelope: list[bytes]
    frame: bytes
    role: str | None  # of its key, if the server has keys
    senders: frozenset[Sender] = frozenset()  # its socket and its `client`, once they are needed


class Slow(NamedTuple):
    """An answer that needs a thread. Both of its functions run on the loop."""

    seq: int | None
    kind: str
    prepare: Callable[[], Callable[[], Message]]
    finish: Callable[[Message], bytes]


@dataclass(eq=False)
class Job:
    request: Incoming
    answer: Slow
    work: Future[Any] | None = None
    # Later requests of the same sender. They wait, so that each sender's keep their order.
    held: list[Incoming] = field(default_factory=list)


class Jobs:
    """For the loop's thread only."""

    def __init__(self, reply: Callable[[Incoming, int | None, bytes | Exception], None]) -> None:
        self._reply = reply
        self._threads = ThreadPoolExecutor(sum(lane.threads for lane in _LANES.values()))
        self._thresholds = gc.get_threshold()
        self.running: list[Job] = []
        self.released: deque[Incoming] = deque()  # no longer held: serve these before any other

    def waiting_senders(self) -> set[Sender]:
        return {sender for job in self.running for sender in job.request.senders}

    def hold(self, request: Incoming) -> bool:
        """Keep a request back if its sender has a job that must end first."""
        for job in self.running:
            if job.request.senders & request.senders and job.answer.kind != "look":
                held = [each for other in self.running for each in other.held]
                if len(held) >= _MOST_HELD or sum(len(e.frame) for e in held) > _MOST_HELD_BYTES:
                    raise RequestError("busy", "too many requests are waiting; try again soon")
                job.held.append(request)
                return True
        return False

    def start(self, request: Incoming, answer: Slow) -> None:
        lane = _LANES[answer.kind]
        if sum(job.answer.kind == answer.kind for job in self.running) >= lane.most_jobs:
            cause = f"{lane.most_jobs} {lane.what} are already waiting; try again soon"
            self._reply(request, answer.seq, RequestError("busy", cause))
        else:
            self.running.append(Job(request, answer))
            # A long file makes millions of objects, and a full collection stops every thread.
            gc.set_threshold(*self._thresholds[:2], _NEVER)
            self.advance()

    def advance(self) -> None:
        """Begin or finish one job, if any can be, so that requests are served between them."""
        free = {kind: lane.threads for kind, lane in _LANES.items()}
        for job in self.running:
            free[job.answer.kind] -= 1
            if job.work.done() if job.work else free[job.answer.kind] >= 0:
                try:
                    if job.work:
                        self._end(job, job.answer.finish(job.work.result()))
                    else:
                        job.work = self._threads.submit(job.answer.prepare())
                except Exception as error:
                    self._end(job, error)
                return

    def _end(self, job: Job, outcome: bytes | Exception) -> None:
        self.running.remove(job)
        if not self.running:
            gc.set_threshold(*self._thresholds)
        self.released.extendleft(reversed(job.held))
        self._reply(job.request, job.answer.seq, outcome)

    def close(self) -> None:
        """Wait for the work that has begun, and drop the rest."""
        self._threads.shutdown(cancel_futures=True)
        gc.set_threshold(*self._thresholds)
