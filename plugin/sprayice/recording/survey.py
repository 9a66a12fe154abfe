"""All the exercises that a recording holds, those after any damage included."""

from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import msgpack

from sprayice.exercise.script import Blobs
from sprayice.files.export import clock_time
from sprayice.recording import first_format
from sprayice.recording.file import (
    BLOB,
    CHECKPOINT,
    HEADER_BYTES,
    START,
    Record,
    read_past_damage,
    read_records,
)

_Checkpoint = dict[str, Any]


@dataclass
class Stretch:
    """Where a whole checkpoint lies, and the unbroken changes that follow from it. In bytes."""

    read_from: int = 0  # some record before it
    checkpoint_end: int = 0
    start: int = 0
    end: int = 0


@dataclass
class Contents:
    """An exercise at its last whole checkpoint."""

    path: Path
    blobs: Blobs = field(default_factory=dict)
    checkpoint: _Checkpoint | None = None
    changes: Stretch = field(default_factory=Stretch)

    def require_checkpoint(self) -> _Checkpoint:
        if self.checkpoint is None:
            raise ValueError(f"{self.path}: the recording holds no exercise")
        return self.checkpoint


@dataclass
class Survey(Contents):
    """The last exercise, and what else one pass through a recording finds."""

    exercises: list[Contents] = field(default_factory=list)
    stretches: list[Stretch] = field(default_factory=list)
    first_fleet: dict[str, str] = field(default_factory=dict)
    end: int = 0  # of the last whole record
    unread_bytes: int = 0  # after that
    warnings: list[str] = field(default_factory=list)  # of damage before that

    def damage(self, size: int, outcome: str) -> str:
        place = "at its start"
        if self.checkpoint is not None:
            after = clock_time(first_format.time_s(self.checkpoint))
            place = f"in exercise {len(self.exercises)}, some time after {after}"
        return f"{self.path}: {size} bytes are damaged {place}; {outcome}"


def _begins_another(before: _Checkpoint, checkpoint: _Checkpoint, has_changed: bool) -> bool:
    if "serial" in before and "serial" in checkpoint:
        return before["serial"] != checkpoint["serial"]
    # The first release did not count them. A load drops the weather file and the points.
    script = checkpoint["script"]
    moments = [each.get("moment", each.get("world")) for each in (before, checkpoint)]
    is_fresh = not (first_format.time_s(checkpoint) or checkpoint["points"] or "weather" in script)
    is_other = script["blob"] != before["script"]["blob"]
    return is_other or (is_fresh and (has_changed or moments[0] != moments[1]))


def _is_whole(checkpoint: _Checkpoint, blobs: Blobs) -> bool:
    script = checkpoint["script"]
    needed = [*checkpoint["fleet"].values(), script["blob"], script.get("weather", script)["blob"]]
    return all(blob in blobs for blob in [*needed, *script.get("chart", {}).values()])


def _following(path: Path, record: Record, checkpoint: _Checkpoint, whole_from: int) -> int | None:
    """Where the changes after a checkpoint begin: release 0.2 made some while it wrote one.

    None if damage has broken those.
    """
    back_bytes = checkpoint.get("back_bytes", 0)
    start = record.start - back_bytes if back_bytes else record.end
    is_unbroken = start >= whole_from or any(r.end >= whole_from for r in read_records(path, start))
    return start if is_unbroken else None


def scan(path: Path) -> Survey:
    if not path.is_file():
        raise ValueError(f"{path}: no such recording")
    found, unusable = Survey(path), 0
    latest: Stretch | None = None  # to which the records that are being read belong
    whole_from = read_from = HEADER_BYTES
    for record in read_past_damage(path):
        if (lost_bytes := record.start - max(found.end, HEADER_BYTES)) > 0:
            outcome = "reading goes on from the next whole checkpoint"
            found.warnings.append(found.damage(lost_bytes, outcome))
            latest, whole_from, read_from = None, record.start, record.start
        has_changed = latest is None or latest.end > latest.start
        found.end = record.end
        if latest:
            latest.end = record.end
        if record.kind == BLOB:
            found.blobs.update([msgpack.unpackb(record.payload)])
        elif record.kind in (START, CHECKPOINT):
            checkpoint, latest = msgpack.unpackb(record.payload), None
            found.first_fleet = found.first_fleet or checkpoint["fleet"]
            if not _is_whole(checkpoint, found.blobs):
                unusable += 1
            elif start := _following(path, record, checkpoint, whole_from):
                if found.checkpoint and not _begins_another(
                    found.checkpoint, checkpoint, has_changed
                ):
                    found.exercises.pop()
                latest = Stretch(read_from, record.end, start, record.end)
                found.checkpoint, found.changes = checkpoint, latest
                found.stretches.append(latest)
                found.exercises.append(Contents(path, found.blobs, checkpoint, latest))
            read_from = record.end
    found.unread_bytes = path.stat().st_size - found.end
    if unusable:
        lost = "whose ship, scenario or weather is lost"
        found.warnings.append(f"{path}: {unusable} checkpoints, {lost}, were left out")
    return found


def survey(path: Path) -> Survey:
    """A scan that must find an exercise. Its warnings also tell of a damaged end."""
    found = scan(path)
    if found.unread_bytes:
        outcome = "nothing after them can be read, so the exercise may be cut short"
        found.warnings.append(found.damage(found.unread_bytes, outcome))
    if not found.exercises:
        raise ValueError("; ".join([f"{path}: the recording holds no exercise", *found.warnings]))
    return found
