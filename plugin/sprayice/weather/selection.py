"""What the user says of weather files: a window in time, a place, and how to read them."""

import re
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from sprayice.files.dates import DAY_S, DateError, read_dates
from sprayice.files.text import check_code_page
from sprayice.files.units import DURATION, squash
from sprayice.weather.lattice import Lattice

_EARTH_RADIUS_KM = 6371.0
# The station and the commands each name these choices in their own way, so errors name neither.
ASK_FOR_PLACE, ASK_FOR_WINDOW = "choose a place", "choose a start and an end"
ASK_FOR_COLUMN, ASK_FOR_ENCODING = "say what a column means", "name its encoding"
HOW_TO_TELL = f"{ASK_FOR_COLUMN}, as in 'FF=wind speed (m/s)' or 'Zeit=time'"
_FURTHEST_KM = 300.0  # beyond this, the place was mistyped or the file is the wrong one
_NUMBER = r"\d+(?:\.\d*)?"
_ANGLE = rf"([-+]?{_NUMBER})\s*°?\s*(?:(?<=[°\s])({_NUMBER})\s*['′]?\s*(?=[nsew]))?"
_PLACE = re.compile(rf"{_ANGLE}(?:([ns])[\s,;/]*|[\s,;/]+){_ANGLE}([ew]?)")


class Place(NamedTuple):
    latitude_deg: float
    longitude_deg: float

    def __str__(self) -> str:
        north, east = self.latitude_deg, (self.longitude_deg + 180) % 360 - 180
        return f"{abs(north):.2f} {'NS'[int(north < 0)]} {abs(east):.2f} {'EW'[int(east < 0)]}"

    def distance_km(self, latitude_deg: Any, longitude_deg: Any) -> Any:
        """Along a great circle, to one point or to arrays of them."""
        here, there = np.radians(self.latitude_deg), np.radians(latitude_deg)
        across = np.sin(np.radians(longitude_deg - self.longitude_deg) / 2) ** 2
        half = np.sin((there - here) / 2) ** 2 + np.cos(here) * np.cos(there) * across
        return 2 * _EARTH_RADIUS_KM * np.arcsin(np.sqrt(np.minimum(half, 1)))


class Moment(NamedTuple):
    time_s: int  # since 1970 if `is_date`, and else from the start of the record
    is_date: bool


class Site(NamedTuple):
    """One of the places that a file holds."""

    name: str
    place: Place | None

    def __str__(self) -> str:
        return ", ".join(str(part) for part in self if part)


@dataclass(frozen=True)
class Selection:
    start: Moment | None = None
    end: Moment | None = None
    place: Place | None = None
    station: str = ""
    columns: tuple[tuple[str, str], ...] = ()  # a heading, and the user's word for what it means
    encoding: str = ""  # of text that is not Unicode
    is_start: bool = False  # `place` is only where the ships start: grids are wanted whole
    lattice: Lattice | None = None  # on which to read them

    def told(self, heading: str) -> str | None:
        """What the user says that a column means. An empty text leaves it out."""
        return next((told for name, told in self.columns if is_named(heading, name)), None)

    @classmethod
    def parse(
        cls,
        start: str | None,
        end: str | None,
        at: str | None,
        columns: Sequence[str] | None = None,
        encoding: str | None = None,
        chart_start: tuple[float, float] | None = None,
    ) -> "Selection":
        """From the user's own words. A date alone at the end takes in that whole day."""
        first, last = _moment(start, "the start", 0), _moment(end, "the end", DAY_S)
        if first and last and first.is_date == last.is_date and first.time_s >= last.time_s:
            raise ValueError(f"the end ({end}) must come after the start ({start})")
        place = _place(at) if at else None
        if code_page := (encoding or "").strip():
            check_code_page(code_page)
        station = "" if place else (at or "").strip()
        told = tuple(map(_column, columns or ()))
        if chart_start and not (place or station):
            return cls(first, last, Place(*chart_start), "", told, code_page, is_start=True)
        return cls(first, last, place, station, told, code_page)

    def near_window(self, times_s: np.ndarray) -> np.ndarray:
        """Which dated rows are worth reading. A day to spare gives the values at both ends."""
        keep = np.ones(len(times_s), bool)
        if self.start and self.start.is_date:
            keep &= times_s >= self.start.time_s - DAY_S
        if self.end and self.end.is_date:
            keep &= times_s <= self.end.time_s + DAY_S
        # Hours count from the start of the whole record, so then no row can be spared.
        return keep | any(moment and not moment.is_date for moment in (self.start, self.end))

    def choose(self, sites: Sequence[Site], notes: list[str]) -> int:
        """The index of the site that was asked for, or of the first."""
        listed = "; ".join(map(str, sites[:8])) + "; ..." * (len(sites) > 8)
        if self.is_start and (len(sites) == 1 or not any(site.place for site in sites)):
            return Selection().choose(sites, notes)  # A buoy's weather may be played anywhere.
        index, how = 0, "the first, as no place was chosen"
        if self.station and any(site.name for site in sites):
            wanted, names = self.station.casefold(), [site.name.casefold() for site in sites]
            found = [i for i, name in enumerate(names) if name == wanted]
            found = found or [i for i, name in enumerate(names) if wanted in name]
            if len(found) != 1:
                raise ValueError(f"{self.station!r} must name one of its places: {listed}")
            index, how = found[0], "as asked"
        elif self.place and any(site.place for site in sites):
            away_km = [self.place.distance_km(*s.place) if s.place else np.inf for s in sites]
            index = int(np.argmin(away_km))
            how = f"{away_km[index]:.0f} km from {self.place}"
            if away_km[index] > _FURTHEST_KM:
                raise ValueError(f"its nearest place, {sites[index]}, is {how}")
            if len(sites) == 1 and away_km[index] > 1:
                notes.append(f"it is for {sites[index]}, {how}")
        elif (self.place or self.station) and len(sites) > 1:
            way = "name, as the file has no positions" if self.place else "latitude and longitude"
            raise ValueError(f"{ASK_FOR_PLACE} by {way}; its places are: {listed}")
        elif self.place or self.station:
            notes.append("it has only one place, so the chosen place is not used")
        if len(sites) > 1:
            notes.append(f"of {len(sites)} places ({listed}), took {sites[index]}: {how}")
        return index


def is_named(heading: str, name: str) -> bool:
    """Letter case and spaces do not matter, and the name may leave out the unit."""
    heading, name = (
        "".join(unicodedata.normalize("NFKC", text).casefold().split()) for text in (heading, name)
    )
    return heading == name or heading.startswith((f"{name}(", f"{name}["))


def _column(text: str) -> tuple[str, str]:
    heading, _, meaning = text.rpartition("=")
    if not heading.strip() or len(text) > 200:
        raise ValueError(f"cannot read {text[:40]!r}; {HOW_TO_TELL}")
    return heading.strip(), meaning.strip()


def date_text(time_s: int) -> str:
    return str(np.datetime64(int(time_s) // 60, "m")).replace("T", " ")


def _moment(text: str | None, which: str, whole_day_s: int) -> Moment | None:
    if not text or not (text := text.strip()):
        return None
    elapsed = re.fullmatch(r"(\d{1,9}(?:\.\d*)?)\s*([a-z]+)", text.lower())
    if elapsed and (to_seconds := DURATION.converters.get(squash(elapsed[2]))):
        return Moment(round(to_seconds(float(elapsed[1]))), False)
    if re.fullmatch(r"\d{4}-\d\d-\d\d[ T]\d\d?", text):
        text += ":00"
    try:
        dates = read_dates([text], DAY_S)
    except DateError:
        dates = None
    if dates is None or not dates.are_dated:
        raise ValueError(
            f"cannot read {which} {text[:40]!r}; write a time as '2025-01-14 06:00', "
            "or hours from the start as 36h"
        )
    time_s = round(dates.moments_s[0])
    has_clock = time_s % DAY_S or re.search(r":|\d{9}|\dT\d|\d ?am", text, re.IGNORECASE)
    return Moment(time_s + (0 if has_clock else whole_day_s), True)


def _place(text: str) -> Place | None:
    """None if the text is no position, and so may be the name of a station."""
    found = _PLACE.fullmatch(text[:100].strip().lower())
    if not found:
        if re.fullmatch(r"[-+\d\s.,;°'′\"nsewNSEW]+", text) and re.search(r"\d[.,;°]", text):
            raise ValueError(f"cannot read the place {text[:40]!r}; write 73.5,25.0 or 73.5N,25E")
        return None
    north, east = (
        float(degrees) + float(minutes or 0) / 60
        for degrees, minutes in (found.group(1, 2), found.group(4, 5))
    )
    if abs(north) > 90 or abs(east) > 360 or (found[3] and north < 0) or (found[6] and east < 0):
        raise ValueError(f"{text} is not on the Earth; give the latitude, then the longitude")
    return Place(-north if found[3] == "s" else north, -east if found[6] == "w" else east)
