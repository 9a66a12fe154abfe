"""A latitude and a longitude, as seafarers type them."""

import re
import reprlib
from typing import NamedTuple

_NUMBER = r"\d+(?:\.\d*)?"
_MARKS = str.maketrans("°º˚*:'′’‘´`\"″”“_", " " * 16, "()[]") | str.maketrans("−–", "--")
_WORDS = re.compile(r"(?:lat(?:itude)?|lon(?:gitude|g)?|deg|min)\b\.?=?")
_ANGLE = rf"({_NUMBER}(?:(?:\s+|\s*-\s*){_NUMBER}){{0,2}})"
_BETWEEN = r"[\s,;/-]*"
_LETTERS_AFTER = re.compile(rf"{_ANGLE}\s*([nsew]){_BETWEEN}{_ANGLE}\s*([nsew])")
_LETTERS_BEFORE = re.compile(rf"([nsew])\s*{_ANGLE}{_BETWEEN}([nsew])\s*{_ANGLE}")
_SIGNED = re.compile(rf"([-+]?{_NUMBER})\s*([ns]?)[\s,;/]+([-+]?{_NUMBER})\s*([ew]?)")


class Position(NamedTuple):
    latitude_deg: float
    longitude_deg: float  # east is positive

    def __str__(self) -> str:
        def part(degrees: float, width: int, letters: str) -> str:
            whole, tenths = divmod(round(abs(degrees) * 600), 600)
            return f"{whole:0{width}}°{tenths / 10:04.1f}'{letters[int(degrees < 0)]}"

        east_deg = wrapped_deg(self.longitude_deg)
        return f"{part(self.latitude_deg, 2, 'NS')} {part(east_deg, 3, 'EW')}"


def wrapped_deg(angle_deg: float) -> float:
    """From -180 to 180."""
    return angle_deg if -180 <= angle_deg <= 180 else (angle_deg + 180) % 360 - 180


def _degrees(text: str) -> float:
    parts = re.findall(_NUMBER, text)
    whole, point, fraction = parts[0].partition(".")
    if len(parts) == 1 and 4 <= len(whole) <= 7:  # 5629.4 or 562924, as in NAVTEX and NMEA
        cut = 2 + len(whole) % 2
        parts = [whole[:cut], *re.findall("..", whole[cut:])]
        parts[-1] += point + fraction
    numbers = [float(part) for part in parts]
    if any(number >= 60 for number in numbers[1:]):
        raise ValueError("minutes and seconds must be under 60")
    if not all(number.is_integer() for number in numbers[:-1]):
        raise ValueError("only the last of degrees, minutes and seconds may have decimals")
    return sum(number / 60**place for place, number in enumerate(numbers))


def _tidy(text: str) -> str:
    text = _WORDS.sub(" ", text[:100].lower())
    text = re.sub(r"(north|south|east|west)", lambda word: word[0][0], text)
    # One comma between two numbers parts them. In any other place it is a decimal comma.
    if "." not in text and not re.fullmatch(r"[^,nsew]*,[^,]*", text):
        text = re.sub(r"(?<=\d)(['′’]?),(?=\d)", r"\1.", text)
    text = re.sub(r"['′’]\.(?=\d)", ".", text)  # the Admiralty's 29'.4
    return text.translate(_MARKS).strip(" .")


def _read(text: str) -> Position:
    if found := _LETTERS_AFTER.fullmatch(text):
        angles = {found[2]: found[1], found[4]: found[3]}
    elif found := _LETTERS_BEFORE.fullmatch(text):
        angles = {found[1]: found[2], found[3]: found[4]}
    elif found := _SIGNED.fullmatch(text):
        north, east = float(found[1]), float(found[3])
        if (found[2] and north < 0) or (found[4] and east < 0):
            raise ValueError("give a minus sign or a letter, not both")
        return Position(-north if found[2] == "s" else north, -east if found[4] == "w" else east)
    else:
        raise ValueError("write it as 56°29.4'N 157°00.6'W, or as 56.49,-157.01")
    signed = {
        letter in "ns": _degrees(angle) * (-1 if letter in "sw" else 1)
        for letter, angle in angles.items()
    }
    if len(signed) < 2:
        raise ValueError("it needs one of N and S, and one of E and W")
    return Position(signed[True], signed[False])


def read_position(text: str) -> Position:
    """Raises ValueError with the cause."""
    try:
        north, east = _read(_tidy(text))
        if abs(north) > 90 or abs(east) > 360:
            raise ValueError("it is not on the Earth; give the latitude, then the longitude")
    except ValueError as error:
        raise ValueError(f"cannot read the position {reprlib.repr(text)}: {error}") from None
    return Position(north, wrapped_deg(east))
