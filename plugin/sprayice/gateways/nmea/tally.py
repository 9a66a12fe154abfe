"""Reads sentences, and counts what became of them for the operator."""

from collections import Counter
from collections.abc import Collection

from sprayice.gateways.nmea.fields import Fields
from sprayice.gateways.nmea.readings import READERS, Readings, invalid_in_psxn23, read
from sprayice.gateways.nmea.sentences import BadSentence, Sentence, field_text, parse
from sprayice.gateways.nmea.transducers import unread_transducers

_MAX_KINDS = 60


class Tally:
    def __init__(self, ignore: Collection[str] = (), need_checksum: bool = True) -> None:
        self.ignore, self._need_checksum = ignore, need_checksum
        self.used = self.unused = 0
        self.bad: Counter[str] = Counter()
        self._skipped: Counter[str] = Counter()
        self._invalid: set[str] = set()

    def read(self, piece: bytes) -> tuple[Sentence, Readings] | None:
        """None if it is bad. Otherwise call `count`, once it is known what it was used for."""
        try:
            sentence = parse(piece, self._need_checksum)
            readings = {} if sentence.kind in self.ignore else read(sentence)
        except BadSentence as error:
            self.bad[str(error)] += 1
            return None
        if sentence.kind == "PSXN20":
            self._invalid = invalid_in_psxn23(sentence)
        elif sentence.kind == "PSXN23":
            readings = {name: readings[name] for name in readings.keys() - self._invalid}
        return sentence, readings

    def count(self, sentence: Sentence, is_used: bool, kept_time: bool = False) -> None:
        self.used += is_used
        self.unused += not is_used
        kind = sentence.kind
        if kind in self.ignore:
            self._skip(f"{kind} (ignored)")
        elif kind == "XDR" and (names := unread_transducers(Fields(sentence))):
            for name in names:
                self._skip(f"XDR {field_text(name, 24)}")
        elif not (is_used or kept_time or kind == "PSXN20"):
            self._skip(f"{kind} (empty or void)" if kind in READERS else kind)

    def _skip(self, kind: str) -> None:
        has_room = kind in self._skipped or len(self._skipped) < _MAX_KINDS
        self._skipped[kind if has_room else "others"] += 1

    def __str__(self) -> str:
        text = f"{self.used} used, {self.unused} not needed, {self.bad.total()} bad"
        if self.bad:
            text += f" ({_listed(self.bad)})"
        return f"{text}; skipped: {_listed(self._skipped)}" if self._skipped else text


def _listed(counts: Counter[str]) -> str:
    return ", ".join(f"{count} {name}" for name, count in counts.most_common())
