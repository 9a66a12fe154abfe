"""From a recording back to an exercise: to its end for a resume, or all the way through."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import msgpack

from sprayice import __version__
from sprayice.exercise.exercise import Exercise
from sprayice.exercise.operations import apply
from sprayice.recording import checkpoints
from sprayice.recording.file import CHANGE, START, Sender, read_records
from sprayice.recording.survey import Contents, Stretch, Survey

Remember = Callable[[Sender, int, bytes], None]


def _load(contents: Contents, checkpoint: dict[str, Any]) -> Exercise:
    try:
        return checkpoints.load(checkpoint, contents.blobs)
    except ValueError as error:
        raise ValueError(f"{contents.path}: {error}") from None


def _is_ours(checkpoint: dict[str, Any]) -> bool:
    return checkpoint.get("release") == __version__


def _make_changes(
    exercise: Exercise, path: Path, span: range, is_ours: bool, remember: Remember | None = None
) -> int:
    """Those in a span of the file. Another release's physics may lead to one being refused."""
    count = 0
    for record in read_records(path, span.start) if span else ():
        if record.kind == CHANGE:
            sender, frame, *sent = msgpack.unpackb(record.payload)
            request = msgpack.unpackb(frame)
            with suppress(*(() if is_ours else (ValueError,))):
                apply(exercise, request)
            count += 1
            if remember and request.get("seq") is not None:
                remember(sender, request["seq"], sent[0] if sent else frame)
        if record.end >= span.stop:
            break
    return count


def restore(contents: Contents, remember: Remember | None = None) -> Exercise:
    """The last checkpoint, with every change recorded after it.

    `remember` is told the sender, `seq` and frame of each such change that had a `seq`.
    """
    checkpoint, changes = contents.require_checkpoint(), contents.changes
    exercise, span = _load(contents, checkpoint), range(changes.start, changes.end)
    _make_changes(exercise, contents.path, span, _is_ours(checkpoint), remember)
    return exercise


@dataclass
class Replay:
    exercise: Exercise
    changes: int = 0
    checkpoints: int = 0  # that it was checked against
    taken_on_trust: int = 0  # those of them from an earlier release, whose physics differed
    differs_at_s: int | None = None  # the first of them that it did not meet


def _read_checkpoint(contents: Contents, stretch: Stretch) -> tuple[bytes, dict[str, Any]]:
    records = read_records(contents.path, stretch.read_from)
    record = next(each for each in records if each.end == stretch.checkpoint_end)
    return record.kind, msgpack.unpackb(record.payload)


def _check(done: Replay, contents: Contents, checkpoint: dict[str, Any]) -> None:
    done.checkpoints += 1
    if not _is_ours(checkpoint):
        done.exercise = _load(contents, checkpoint)
        done.taken_on_trust += 1
    elif done.differs_at_s is None and done.exercise.world.dump().data != checkpoint["world"]:
        done.differs_at_s = done.exercise.world.time_s


def replay(contents: Survey) -> Replay:
    """Make every change again, from the start. After damage it goes on from a checkpoint."""
    contents.require_checkpoint()
    before, *rest = contents.stretches
    path, checkpoint = contents.path, _read_checkpoint(contents, before)[1]
    done = Replay(_load(contents, checkpoint))
    for stretch in rest:
        span = range(before.start, min(before.end, stretch.start))
        done.changes += _make_changes(done.exercise, path, span, _is_ours(checkpoint))
        kind, checkpoint = _read_checkpoint(contents, stretch)
        if kind == START or before.end < stretch.checkpoint_end:
            done.exercise = _load(contents, checkpoint)
        else:
            _check(done, contents, checkpoint)
        before = stretch
    span = range(before.start, before.end)
    done.changes += _make_changes(done.exercise, path, span, _is_ours(checkpoint))
    return done
