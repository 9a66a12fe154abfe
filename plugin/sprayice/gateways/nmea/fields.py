"""The fields of one sentence, as checked numbers in our units. An empty field reads as None."""

import re
from collections.abc import Mapping

from sprayice.files.units import KNOT_MS
from sprayice.gateways.nmea.sentences import BadSentence, Sentence
from sprayice_protocol.variables import INPUTS

Found = dict[str, float | None]

SPEED_MS = {"N": KNOT_MS, "K": 1 / 3.6, "M": 1.0, "S": 0.44704}
_PRESSURE_HPA = {"B": 1000.0, "P": 0.01, "H": 1.0, "I": 33.8639, "M": 1.33322}
_NUMBER = re.compile(r"[-+]?(\d{1,9}\.?\d*|\.\d+)", re.ASCII)
_NO_READING = re.compile(r"[-+]?9{3,}(\.(9*|0*))?")  # what some sensors send when they fail
_LIMITS = {name: (row.low, row.high) for name, row in INPUTS.items()} | {
    "half_circle": (0, 180),
    "variation": (-180, 180),
    "apparent_wind": (0, 100),
    "dew_point": (-80, 45),
}


def _within(value: float, limits: str) -> float:
    low, high = _LIMITS[limits]
    if not low <= value <= high:
        raise BadSentence("out of range")
    return value


class Fields:
    def __init__(self, sentence: Sentence) -> None:
        self.all, self.talker = sentence.fields, sentence.talker

    def text(self, index: int) -> str:
        return self.all[index].upper() if index < len(self.all) else ""

    def _plain(self, index: int) -> float | None:
        if not (text := self.text(index)):
            return None
        if not _NUMBER.fullmatch(text):
            raise BadSentence("not a number")
        return float(text)

    def _unit(self, index: int, units: Mapping[str, float], usual: str = "") -> float:
        """What the letter after a field stands for. If it is left out, the usual one holds."""
        letter = self.text(index + 1) or usual
        if letter not in units:
            raise BadSentence("unknown unit")
        return units[letter]

    def number(
        self, index: int, limits: str, units: Mapping[str, float] | float = 1.0, usual: str = ""
    ) -> float | None:
        """A number, times a factor or the factor of the unit letter that follows it."""
        if (value := self._plain(index)) is None:
            return None
        factor = self._unit(index, units, usual) if isinstance(units, Mapping) else units
        return _within(value * factor, limits)

    def bearing(self, index: int, reference: str = "") -> float | None:
        """Wrapped into 0 to 360. `reference` is the letter that follows it, if one does."""
        if (value := self._plain(index)) is None:
            return None
        if reference:
            self._unit(index, {reference: 1.0}, reference)
        if _NO_READING.fullmatch(self.text(index)):
            raise BadSentence("out of range")
        return value % 360

    def position(self, index: int) -> Found:
        """From four fields. One that cannot be read is passed over: the rest may still be good."""
        found: Found = {}
        for at, name, letters in (
            (index, "latitude_deg", "NS"),
            (index + 2, "longitude_deg", "EW"),
        ):
            text, letter = self.text(at), self.text(at + 1)
            if not _NUMBER.fullmatch(text) or text[0] in "+-" or letter not in tuple(letters):
                return {}
            whole_deg, minutes = divmod(float(text), 100)
            angle_deg = whole_deg + minutes / 60
            if minutes > 60 or angle_deg > (90 if at == index else 180):  # 59.9999 may round up
                return {}
            found[name] = angle_deg if letter == letters[0] else -angle_deg
        return found

    def speed_ms(self, index: int, limits: str, usual_units: str) -> float | None:
        """The first of several fields that give one speed in different units."""
        speeds = [
            self.number(index + 2 * place, limits, SPEED_MS, usual)
            for place, usual in enumerate(usual_units)
        ]
        return next((speed for speed in speeds if speed is not None), None)

    def celsius(self, index: int, limits: str) -> float | None:
        if (value := self._plain(index)) is None:
            return None
        by_unit = {"C": value, "F": (value - 32) / 1.8, "K": value - 273.15}
        return _within(self._unit(index, by_unit, "C"), limits)

    def pressure_hpa(self, index: int, usual: str = "B") -> float | None:
        """Some barometers send hPa and call it bar or Pa. The sizes cannot be confused."""
        if (value := self._plain(index)) is None:
            return None
        factor = self._unit(index, _PRESSURE_HPA, usual)
        low, high = _LIMITS["pressure_hpa"]
        is_hpa = (self.text(index + 1) or usual) in "BP" and low <= value <= high
        return value if is_hpa else _within(value * factor, "pressure_hpa")

    def is_valid(self, index: int, valid: str, void: str) -> bool:
        """Read a status letter. Old talkers leave it out."""
        letter = self.text(index)
        if len(letter) > 1 or letter not in valid + void:
            raise BadSentence("unknown status")
        return letter in valid
