"""A log of sentences, cut into batches by the times that it holds."""

import re
from collections.abc import Callable, Iterator
from itertools import accumulate, dropwhile, pairwise
from pathlib import Path

from sprayice.files.dates import DAY_S
from sprayice.files.text import decode, read_bytes, wide_encoding
from sprayice.gateways.nmea.sentences import BadSentence, parse, split
from sprayice.gateways.nmea.talker_clock import TalkerClock

_TimeBy = Callable[[TalkerClock, bytes], float]

_BYTES_PER_S = 480  # the standard's 4,800 baud
_SURVEYED_SENTENCES = 5000
_SENTENCE = re.compile(rb"[$!][A-Z][A-Z0-9]{3,9},[^*]*(\*..)?")
_CLOCK_STAMP = re.compile(rb"(?<![\d:])([01]?\d|2[0-3]):([0-5]\d):([0-5]\d(?:\.\d+)?)")
_UNIX_STAMP = re.compile(rb"(?<![\d.])([12]\d{9})(?:\.(\d+)|(\d{3}))?(?!\d)")


class _Stamped(bytes):
    """A sentence, with the time of day that a recorder wrote beside it."""

    time_s: float


def read_log(path: Path) -> list[bytes]:
    data = read_bytes(path)
    if wide_encoding(data) or not _SENTENCE.search(data):
        data = decode(data, str(path)).content.encode()  # it also names a zip file and the like
    lines = dropwhile(lambda line: not _SENTENCE.search(line), data.splitlines())  # headings
    pieces = [piece for line in lines if not line.startswith(b"#") for piece in _pieces(line)]
    if not any(piece.startswith(b"$") for piece in pieces):
        raise ValueError(f"{path}: the file holds no NMEA 0183 sentences")
    return pieces


def _pieces(line: bytes) -> list[bytes]:
    pieces, wrapping = split(line), _SENTENCE.sub(b" ", line)
    if found := _CLOCK_STAMP.search(wrapping):
        time_s = int(found[1]) * 3600 + int(found[2]) * 60 + float(found[3])
    elif found := _UNIX_STAMP.search(wrapping):
        time_s = int(found[1]) % DAY_S + float(b"0." + (found[2] or found[3] or b"0"))
    else:
        return pieces
    stamped = [_Stamped(piece) for piece in pieces]
    for piece in stamped:
        piece.time_s = time_s
    return [*stamped]


def batches(pieces: list[bytes]) -> Iterator[tuple[list[bytes], float]]:
    """Sentences that belong together, and the seconds until the next batch."""
    time_by = _timing(pieces[:_SURVEYED_SENTENCES])
    steps_s = _steps_s(pieces, time_by) if time_by else []
    batch: list[bytes] = []
    batch_bytes = 0
    for index, piece in enumerate(pieces):
        if steps_s:
            step_s = steps_s[index]
        else:
            step_s = batch_bytes / _BYTES_PER_S if batch_bytes >= _BYTES_PER_S else 0.0
        if step_s:
            yield batch, step_s
            batch, batch_bytes = [], 0
        batch.append(piece)
        batch_bytes += len(piece) + 2
    yield batch, 1.0


def _by_talker(clock: TalkerClock, piece: bytes) -> float:
    try:
        return clock.hear(parse(piece, need_checksum=False))
    except BadSentence:
        return 0.0


def _by_recorder(clock: TalkerClock, piece: bytes) -> float:
    return clock.mark(piece.time_s) if isinstance(piece, _Stamped) else 0.0


def _steps_s(pieces: list[bytes], time_by: _TimeBy) -> list[float]:
    """The time before each sentence. A jump counts where it stands, unless it is taken back."""
    clock, times_s = TalkerClock(), [0.0]
    for piece in pieces:
        time_by(clock, piece)
        times_s.append(clock.elapsed_s + clock.held_s)
    times_s = list(accumulate(reversed(times_s), min))[::-1]
    return [later_s - time_s for time_s, later_s in pairwise(times_s)]


def _timing(pieces: list[bytes]) -> _TimeBy | None:
    """The talker's time if it moves, since a simulator's is not the recorder's."""
    return next((by for by in (_by_talker, _by_recorder) if any(_steps_s(pieces, by))), None)
