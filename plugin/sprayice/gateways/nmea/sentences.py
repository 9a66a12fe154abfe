"""The frame of an NMEA 0183 sentence: finding one in a stream, checking it, and writing one."""

import re
from collections.abc import Hashable
from functools import reduce
from operator import xor
from typing import NamedTuple

_MAX_LINE_BYTES = 1024  # real talkers overrun the standard's 82
_SCRAP = b"?"  # stands for noise, and for sentences that the next one cut off
# A sentence ends at its checksum. One that has none ends where a recorder's wrapping begins.
_WHOLE = re.compile(rb"[$!][^$!\\*]*\*[0-9A-Fa-f]{2}")
_PIECE = re.compile(_WHOLE.pattern + rb"""|[$!][^$!\\"'<;\t]*""")
_BEGINNING = re.compile(rb"[$!\\]")  # of a sentence or of its tag block
_JOIN_WITHIN_S = 1.0
_MAX_SENDERS = 64
_FRAME = re.compile(rb"[$!]([A-Z][A-Z0-9]{3,9}(?:,[^*]*)?)(?:\*([0-9A-Fa-f]{2}))?[ \t\x00]*")


class BadSentence(ValueError):
    """Its text is one of a few fixed causes, so that they can be counted."""


class Sentence(NamedTuple):
    kind: str  # such as MWV; of a maker's own sentence, its whole address, such as PSXN23
    fields: list[str]
    talker: str = ""  # such as WI


def split(data: bytes) -> list[bytes]:
    """The would-be sentences in whole lines, less whatever a recorder put round them."""
    pieces = []
    for line in re.split(rb"[\r\n]+", data):
        found = _PIECE.findall(line)
        whole = [piece for piece in found[:-1] if b"*" in piece] + found[-1:]
        if len(whole) < len(found) or (line.strip() and not found):
            pieces.append(_SCRAP)
        pieces += whole
    return pieces


class StreamSplitter:
    """Joins the parts of lines that arrive separately."""

    def __init__(self) -> None:
        self._rest = b""

    def feed(self, data: bytes) -> list[bytes]:
        """The sentences that these bytes complete. No bytes mean that the stream has ended."""
        text = self._rest + data
        cut = max(text.rfind(b"\n"), text.rfind(b"\r")) + 1
        if not data or len(text) - cut > _MAX_LINE_BYTES:
            cut = len(text)
        for whole in _WHOLE.finditer(text, cut):  # some talkers never end a line
            cut = whole.end()
        self._rest = text[cut:]
        if not text[:cut].endswith((b"\r", b"\n")) and cut and not _BEGINNING.search(self._rest):
            self._rest = b""  # padding after a checksum
        return split(text[:cut])

    @property
    def is_waiting(self) -> bool:
        return bool(self._rest)


class DatagramJoiner:
    """Joins sentences that are split over datagrams, as serial-to-network converters send them."""

    def __init__(self) -> None:
        self._waiting: dict[Hashable, tuple[StreamSplitter, float]] = {}

    def feed(self, sender: Hashable, data: bytes, now_s: float) -> list[bytes]:
        splitter, _ = self._waiting.pop(sender, (StreamSplitter(), now_s))
        # What is held has ended, with neither checksum nor line end, if a new sentence begins.
        pieces = splitter.feed(b"") if data[:1] in b"$!" else []
        pieces += splitter.feed(data)
        if len(self._waiting) >= _MAX_SENDERS:
            pieces += splitter.feed(b"")
        if splitter.is_waiting:
            self._waiting[sender] = splitter, now_s + _JOIN_WITHIN_S
        return pieces

    def overdue(self, now_s: float) -> list[bytes]:
        """The beginnings whose ends have not come."""
        late = [sender for sender, (_, due_s) in self._waiting.items() if now_s >= due_s]
        return [piece for sender in late for piece in self._waiting.pop(sender)[0].feed(b"")]


def parse(piece: bytes, need_checksum: bool = True) -> Sentence:
    found = _FRAME.fullmatch(piece) if len(piece) <= _MAX_LINE_BYTES else None
    if found is None:
        raise BadSentence("not a sentence")
    body, stated = found.groups()
    if stated is None and need_checksum:
        raise BadSentence("no checksum")
    if stated is not None and int(stated, 16) != reduce(xor, body):
        raise BadSentence("wrong checksum")
    address, *fields = (field.strip() for field in body.decode("latin-1").split(","))
    if len(address) == 5 and address[0] != "P":
        return Sentence(address[2:], fields, address[:2])
    if fields and (address == "PSXN" or (address == "PASHR" and fields[0].isalpha())):
        address += field_text(fields.pop(0), 4)  # these give their kind in the first field
    return Sentence(address, fields)


def compose(kind: str, *fields: object) -> bytes:
    """One sentence from the talker II, with its checksum and line end."""
    body = ",".join([f"II{kind}", *map(str, fields)]).encode("ascii")
    return b"$%s*%02X\r\n" % (body, reduce(xor, body))


def field_text(text: str, length: int) -> str:
    """Text cut to a length, without the characters that the frame reserves."""
    return " ".join(re.sub(r"[^ -}]|[$!*,\\^]", " ", text).split())[:length].rstrip()
