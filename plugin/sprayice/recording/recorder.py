"""What is recorded and when. A disk that fails never stops the exercise."""

import logging
import threading
from collections.abc import Callable
from pathlib import Path
from time import monotonic
from typing import Any

import msgpack

from sprayice import __version__
from sprayice.exercise.exercise import Exercise
from sprayice.recording import checkpoints
from sprayice.recording.file import BLOB, CHANGE, CHECKPOINT, START, Sender, Writer

_log = logging.getLogger(__name__)

# A resume replays from the last checkpoint, so these bound how long it takes.
_CHECKPOINT_TICKS = 1800
_CHECKPOINT_CHANGES = 100_000
_CHECKPOINT_KERNEL_S = 20.0
_RETRY_S = 2.0
_SYNC_S = 1.0
_MOST_OF_TIME = 0.05  # that checkpoints may take


class Recorder:
    def __init__(
        self,
        writer: Writer,
        exercise: Exercise,
        dump_repeats: Callable[[], list[Any]],
        clock: str,
        blob_ids: set[str],
    ) -> None:
        """`dump_repeats` gives the requests that a resumed server must not carry out again."""
        self._writer, self._exercise, self._clock = writer, exercise, clock
        self._dump_repeats = dump_repeats
        self._blob_ids = blob_ids
        self._pack = msgpack.Packer().pack
        self.failed = False
        self._sync_error: OSError | None = None
        self._changes = 0  # since the last checkpoint
        self.checkpoint(is_start=True)
        self._closing = threading.Event()
        self._syncer = threading.Thread(target=self._keep_syncing, daemon=True)
        self._syncer.start()

    @property
    def path(self) -> Path:
        return self._writer.path

    def change(self, sender: Sender | None, frame: bytes, sent: bytes | None = None) -> None:
        """Record a change that has been made, before it is acknowledged.

        If the frame is not the one that came, `sent` is that by which a repeat is known.
        """
        payload = self._pack((sender, frame) if sent is None else (sender, frame, sent))
        if not self.failed:
            self._changes += 1
            try:
                self._writer.append(CHANGE, payload)
            except OSError as error:
                self._fail(error)

    def checkpoint(self, is_start: bool = False) -> None:
        """`is_start` says that it does not follow from the records before it."""
        exercise, started_s = self._exercise, monotonic()
        self._time_s, self._kernel_s = exercise.world.time_s, exercise.kernel_s
        checkpoint, blobs = checkpoints.dump(exercise)
        checkpoint |= {
            "release": __version__,
            "clock": self._clock,
            "repeats": self._dump_repeats(),
        }
        try:
            for blob_id in [blob_id for blob_id in blobs if blob_id not in self._blob_ids]:
                self._writer.append(BLOB, msgpack.packb([blob_id, blobs[blob_id]]))
                self._blob_ids.add(blob_id)
            # Changes were missed while the disk failed, so a replay must take this one on trust.
            kind = START if is_start or self.failed else CHECKPOINT
            self._writer.append(kind, msgpack.packb(checkpoint))
        except OSError as error:
            self._fail(error)
        else:
            if self.failed:
                _log.warning("%s: recording again", self.path)
            self._changes, self.failed = 0, False
        rest_s = (monotonic() - started_s) / _MOST_OF_TIME
        self._not_before_s = monotonic() + max(rest_s, self.failed * _RETRY_S)

    def needs_checkpoint(self) -> bool:
        """Ask often: this also learns of a disk that has failed."""
        if self._sync_error:
            error, self._sync_error = self._sync_error, None
            self._fail(error)
        is_due = (
            self.failed
            or abs(self._exercise.world.time_s - self._time_s) >= _CHECKPOINT_TICKS
            or self._changes >= _CHECKPOINT_CHANGES
            or self._exercise.kernel_s - self._kernel_s >= _CHECKPOINT_KERNEL_S
        )
        return is_due and monotonic() >= self._not_before_s

    def _fail(self, error: OSError) -> None:
        if not self.failed:
            cause = error.strerror or error
            _log.error("%s: recording failed: %s. The exercise goes on.", self.path, cause)
            self._not_before_s = monotonic() + _RETRY_S
        self.failed = True

    def _keep_syncing(self) -> None:
        synced, closing = 0, False
        while not closing:
            closing, size = self._closing.wait(_SYNC_S), self._writer.size
            try:
                if size != synced:
                    synced = size
                    self._writer.sync()
            except OSError as error:
                self._sync_error = error

    def conclude(self) -> None:
        """End on a checkpoint, so that any release resumes from exactly this state.

        Raises OSError if the disk has not taken it.
        """
        if self._changes or self.failed:
            self.checkpoint()
        self.close()
        if self.failed or self._sync_error:
            raise OSError(f"{self.path}: the end of the exercise could not be recorded")

    def close(self) -> None:
        self._closing.set()
        self._syncer.join()
