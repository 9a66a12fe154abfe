"""The recording file: a header, then records that are only ever appended.

header  b"sprayice recording\\n", then the format as uint32
record  payload length (uint32), CRC-32 of kind and payload (uint32), kind (1 byte), payload

Integers are little-endian and payloads are MessagePack. A reader skips kinds that it does not know.
"""

import contextlib
import errno
import mmap
import os
import re
import shutil
import struct
import zlib
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple, Self

from sprayice.files.locks import try_lock

FORMAT = 1
_MAGIC = b"sprayice recording\n"
_HEADER = _MAGIC + struct.pack("<I", FORMAT)
HEADER_BYTES = len(_HEADER)
_FRAME = struct.Struct("<IIc")

BLOB = b"B"  # [id, bytes]: a ship, a scenario or a saved point, which checkpoints refer to
START = b"S"  # a checkpoint that does not follow from the records before it
CHECKPOINT = b"C"  # one that does, so a replay can be checked against it
CHANGE = b"R"  # [sender, request as it came]; the sender is nil for the server's own ticks
PIECE = b"P"  # of a long blob or checkpoint; only release 0.2 wrote these
_PIECE_HEAD = struct.Struct("<cI?")  # the kind of the whole, the piece's number, and if it is last
# The kind and the first bytes of a blob or a checkpoint, by which one is found after damage.
_LANDMARK = re.compile(
    rb"B\x92\xd9\x20|[SC](?:[\x80-\x8f]|\xde..)\xa6script|P[BSC]\0{5}", re.DOTALL
)

# A `client` name, or the routing id of a socket that gave none.
Sender = str | bytes


class Record(NamedTuple):
    kind: bytes
    payload: bytes
    start: int
    end: int


def is_recording(path: str | os.PathLike[str]) -> bool:
    try:
        with Path(path).open("rb") as file:
            return file.read(len(_MAGIC)) == _MAGIC
    except OSError:
        return False


def read_records(path: Path, start: int = len(_HEADER)) -> Iterator[Record]:
    """The whole records from an offset on. A torn or damaged one ends them.

    A long record stands in the place of its last piece.
    """
    parts: list[bytes] = []
    for record in _read_as_written(path, start):
        if record.kind == PIECE:
            kind, number, is_last = _PIECE_HEAD.unpack_from(record.payload)
            if number != len(parts):  # the one before was never finished
                parts = []
            if number == len(parts):
                parts.append(record.payload[_PIECE_HEAD.size :])
            if is_last and parts:
                record, parts = Record(kind, b"".join(parts), record.start, record.end), []
        yield record


def _read_as_written(path: Path, start: int) -> Iterator[Record]:
    size = path.stat().st_size
    with path.open("rb") as file:
        header = file.read(min(len(_HEADER), size))
        if not _HEADER.startswith(header):
            if header.startswith(_MAGIC):
                raise ValueError(f"{path}: this recording needs a later release of sprayice")
            raise ValueError(f"{path}: not a sprayice recording")
        file.seek(start)
        while start + _FRAME.size <= size:
            length, checksum, kind = _FRAME.unpack(file.read(_FRAME.size))
            end = start + _FRAME.size + length
            if end > size:
                return
            payload = file.read(length)
            if zlib.crc32(payload, zlib.crc32(kind)) != checksum:
                return
            yield Record(kind, payload, start, end)
            start = end


def read_past_damage(path: Path) -> Iterator[Record]:
    """Every whole record, but for the changes between any damage and the next checkpoint."""
    start = len(_HEADER)
    while start:
        for record in read_records(path, start):
            yield record
            start = record.end
        start = _next_landmark(path, start + _FRAME.size)


def _next_landmark(path: Path, after: int) -> int:
    """Where a record may begin, or 0 if there is no such place."""
    if after >= path.stat().st_size:
        return 0
    with path.open("rb") as file, mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ) as data:
        found = _LANDMARK.search(data, after)
        return found.start() - (_FRAME.size - 1) if found else 0


class Writer:
    """Appends records. Each is with the system, and so outlives this process, on return."""

    def __init__(self, path: Path) -> None:
        self.path = path
        flags = os.O_WRONLY | os.O_CREAT | os.O_APPEND | getattr(os, "O_BINARY", 0)
        try:
            self._descriptor = os.open(path, flags, 0o666)
        except OSError as error:
            raise ValueError(f"{path}: cannot record there: {error.strerror}") from None
        if not try_lock(self._descriptor):
            os.close(self._descriptor)
            raise ValueError(f"{path}: another server is recording to it")
        self.size = os.fstat(self._descriptor).st_size
        self._torn = False

    def cut(self, size: int) -> Path | None:
        """Move what follows the last whole record to another file, and return that.

        If it cannot be kept there it stays where it is, and readers pass over it.
        """
        kept = self.path.with_name(f"{self.path.name}.cut-{size}")
        try:
            with self.path.open("rb") as source, kept.open("ab") as target:
                source.seek(size)
                shutil.copyfileobj(source, target)
                target.flush()
                os.fsync(target.fileno())
        except OSError:
            if self.size < HEADER_BYTES:  # a torn header holds nothing, and cannot be passed over
                self.size, self._torn = 0, True
            return None
        self.size, self._torn = size, True
        return kept

    def append(self, kind: bytes, payload: bytes) -> None:
        """Write a whole record, or raise OSError and leave none of it."""
        data = _FRAME.pack(len(payload), zlib.crc32(payload, zlib.crc32(kind)), kind) + payload
        if not self.size:
            data = _HEADER + data
        try:
            if self._torn and os.fstat(self._descriptor).st_size > self.size:
                os.ftruncate(self._descriptor, self.size)
            self._torn = False
            written = os.write(self._descriptor, data)
            while written < len(data):
                written += os.write(self._descriptor, memoryview(data)[written:])
        except OSError:
            self._torn = True
            with contextlib.suppress(OSError):
                os.ftruncate(self._descriptor, self.size)
            raise
        self.size += written

    def sync(self) -> None:
        """Reach the disk itself, against a power cut. Slow, so call it from another thread."""
        try:
            os.fsync(self._descriptor)
        except OSError as error:
            if error.errno != errno.EINVAL:  # a device or a pipe has nothing to sync
                raise

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        os.close(self._descriptor)
