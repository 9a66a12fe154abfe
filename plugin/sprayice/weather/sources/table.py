"""From a table to a sheet, given a description of the source that made it."""

import math
import re
import unicodedata
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import lru_cache

import numpy as np

from sprayice.files.dates import ORDERS
from sprayice.files.tables import Row, Table, is_empty, read_tables
from sprayice.files.units import squash
from sprayice.weather import quantities as q
from sprayice.weather.quantities import Meaning
from sprayice.weather.selection import HOW_TO_TELL, Place, Selection, Site
from sprayice.weather.sheet import Column, NoWeatherError, Sheet
from sprayice.weather.sources import general
from sprayice.weather.sources.clock import Times, bare_name, is_time, row_times

_POINTS = "n nne ne ene e ese se sse s ssw sw wsw w wnw nw nnw"
_COMPASS_DEG = {point: 22.5 * index for index, point in enumerate(_POINTS.split())}
_COMPASS_DEG |= {
    f"{point} by {side}": (_COMPASS_DEG[point] + math.copysign(11.25, turn_deg)) % 360
    for point in _POINTS.split()[::2]
    for side in "nesw"
    if 0 < abs(turn_deg := (_COMPASS_DEG[side] - _COMPASS_DEG[point] + 180) % 360 - 180) <= 90
}
_COMPASS_DEG |= {"north": 0, "east": 90, "south": 180, "west": 270}
_COMPASS_DEG |= dict.fromkeys(("var", "vrb", "variable", "calm"), math.nan)
_FROM_TO = re.compile(r"(\d+(?:\.\d+)?) ?(?:[-–/]|to) ?(\d+(?:\.\d+)?)")
_LATITUDES, _LONGITUDES = ("latitude", "lat"), ("longitude", "lon", "long")
_STATIONS = ("station", "stationid", "stationname", "location", "locationid", "site", "place")

Lookup = Callable[[str], Meaning | None]


def _as_it_is(table: Table, times: Times) -> Times:
    return times


@dataclass(frozen=True)
class Source:
    """How one source writes its tables. Headings that it does not know may be the user's own."""

    kind: str
    meaning: Lookup
    english: Mapping[str, str] = field(default_factory=dict)  # for its times and places
    not_weather: tuple[str, ...] = ()  # bare names that look like weather, and are not
    missing: tuple[str, ...] = ()  # words that stand for no reading
    date_orders: Sequence[str] = ORDERS
    to_utc: Callable[[Table, Times], Times] = _as_it_is
    # The column of flags for a column of readings, and the flags of a bad reading.
    flags: Callable[[Table, int], tuple[int, str] | None] = lambda table, column: None
    # Where a row is, if no columns of latitude and longitude say so in the usual way.
    site: Callable[[Table, Row], Place | None] = lambda table, row: None
    is_buoy: bool = False
    is_typed: bool = False

    def name(self, heading: str) -> str:
        return self.english.get(bare_name(heading), bare_name(heading))


def in_utc(table: Table, times: Times) -> Times:
    """For a source whose times are UTC without saying so."""
    return times._replace(clock="utc") if times.clock == "unsaid" else times


def spelt(names: Mapping[str, str]) -> dict[str, str]:
    """From English to a source's words for it, separated by bars, into the reverse."""
    return {bare_name(word): english for english in names for word in names[english].split("|")}


def by_name(names: Mapping[str, Meaning], brackets_are_units: bool = True) -> Lookup:
    """Look headings up among names separated by bars. A heading's own unit rules."""
    meanings = {bare_name(word): names[words] for words in names for word in words.split("|")}

    def lookup(heading: str) -> Meaning | None:
        meaning = meanings.get(bare_name(heading))
        units = re.findall(r"[(\[]([^(\[\])]*)[)\]]", heading)
        if meaning is None or meaning.key == q.IS_FREEZING or not units or not squash(units[-1]):
            return meaning
        said = replace(meaning, unit=units[-1])
        return said if said.converter or brackets_are_units else meaning

    return lookup


def find_tables(text: str, name: str, selection: Selection, source: Source) -> list[Table]:
    @lru_cache(maxsize=1000)
    def known(heading: str) -> bool:
        is_named = bare_name(heading) in source.english or selection.told(heading) is not None
        return is_named or is_time(heading) or bool(source.meaning(heading)) or _is_general(heading)

    tables = read_tables(text, name, known)
    if not tables:
        raise NoWeatherError(
            f"{name}: found no row of headings; it needs a time and some weather, "
            f"such as 'time (h), wind speed (kn), air temp (C)'; or {HOW_TO_TELL}"
        )
    return tables


def _is_general(heading: str) -> bool:
    """Near misses count, so that they get a suggestion."""
    return bool(general.meaning(heading) or general.meant(heading))


def read_sheets(text: str, name: str, selection: Selection, source: Source) -> list[Sheet]:
    tables = find_tables(text, name, selection, source)
    return [read_sheet(table, selection, source) for table in tables]


def read_sheet(table: Table, selection: Selection, source: Source) -> Sheet:
    headings = table.headings
    told = {i: said for i, h in enumerate(headings) if (said := selection.told(h)) is not None}
    # Times and places are found by their headings, so there the user's words stand in.
    table.headings = [told.get(index, heading) for index, heading in enumerate(headings)]
    names = [source.name(heading) for heading in table.headings]
    notes = list(table.notes)
    site, place_columns = _keep_one_site(table, names, selection, source, notes)
    times = source.to_utc(table, row_times(table, names, source.date_orders))
    span_s = int(times.times_s.min()), int(times.times_s.max())
    keep = selection.near_window(times.times_s) | (times.clock == "elapsed")
    rows = [row for row, is_kept in zip(table.rows, keep.tolist(), strict=True) if is_kept]
    sheet = Sheet(table.source, source.kind, times.clock, times.times_s[keep], span_s, notes=notes)
    sheet.site, sheet.lines = site, [row.line for row in rows]
    sheet.is_typed, sheet.is_buoy = source.is_typed, source.is_buoy
    sheet.headings = table.headings = headings
    meanings = _meanings(table, source, told, times.columns | place_columns, notes)
    read = {*meanings, *times.columns, *place_columns}
    for index, meaning in meanings.items():
        values = meaning.in_our_units(_numbers(table, rows, index, meaning, source))
        if flags := source.flags(table, index):
            read.add(flags[0])
            bad = np.array([row.cells[flags[0]].split(".")[0] in [*flags[1]] for row in rows], bool)
            if count := np.count_nonzero(bad & ~np.isnan(values)):
                notes.append(f"{table.headings[index]}: {count} flagged as bad, taken as missing")
            values[bad] = np.nan
        sheet.columns.append(Column(table.headings[index], meaning, values))
    for index, heading in enumerate(table.headings):
        if index not in read and (heading or any(row.cells[index] for row in rows)):
            sheet.unused.append(heading or f"column {index + 1}")
    return sheet


def _meanings(
    table: Table, source: Source, told: Mapping[int, str], taken: set[int], notes: list[str]
) -> dict[int, Meaning]:
    headings = {i: heading for i, heading in enumerate(table.headings) if i not in taken}
    found = {}
    try:
        for index in told.keys() - taken:
            heading = headings.pop(index)
            own_unit = "".join(re.findall(r"[(\[]([^(\[\])]*)[)\]]", heading)[-1:])
            if meaning := general.told_meaning(heading, told[index], own_unit):
                found[index] = meaning
        if source.is_typed:
            return general.meanings(headings, found, notes)
        for index, heading in headings.items():
            if bare_name(heading) in source.not_weather:
                continue
            meaning = source.meaning(heading)
            if meaning is None or meaning.converter is None:
                meaning = general.sure_meaning(heading) or meaning
            if meaning:
                meaning.check_unit(heading)
                found[index] = meaning
            elif doubt := general.doubt(heading):
                notes.append(doubt)
        general.note_plain_period(headings, found, notes)
    except ValueError as error:
        raise ValueError(f"{table.source}: {error}") from None
    return dict(sorted(found.items()))


def _numbers(
    table: Table, rows: Sequence[Row], index: int, meaning: Meaning, source: Source
) -> np.ndarray:
    numbers: dict[str, float] = {}
    for row in rows:
        if (cell := row.cells[index]) not in numbers:
            number = _worded(cell, meaning, source)
            if number is None:
                number = table.number(row, index)
            numbers[cell] = math.nan if number is None else number
    return np.array([numbers[row.cells[index]] for row in rows], float)


def _worded(cell: str, meaning: Meaning, source: Source) -> float | None:
    """The number for a cell that is a word, a code or a range."""
    word = cell.lower()
    if meaning.key == q.IS_FREEZING:
        return float(bool(re.search(meaning.freezing, word)))
    if word in source.missing:
        return math.nan
    if q.LIMITS[meaning.key].compass:
        return _COMPASS_DEG.get(word)
    if meaning.key == q.PRECIPITATION and word == "t":  # a trace
        return 0.0
    if (
        meaning.key in (q.WIND, q.WAVE_HEIGHT, q.WIND_SEA_HEIGHT, q.SWELL_HEIGHT)
        and source.is_typed
    ):
        if (ends := _FROM_TO.fullmatch(word)) and float(ends[1]) < float(ends[2]):
            return (float(ends[1]) + float(ends[2])) / 2
        return 0.0 if word == "calm" else None
    return None


def _keep_one_site(
    table: Table, names: Sequence[str], selection: Selection, source: Source, notes: list[str]
) -> tuple[Site, set[int]]:
    """Drop the rows of other places. A ship or a drifting buoy is one place, on the move."""
    north, east, station = (
        next((i for i, name in enumerate(names) if name in spellings), None)
        for spellings in (_LATITUDES, _LONGITUDES, _STATIONS)
    )
    position = [] if north is None or east is None else [north, east]
    by = position if station is None else [station]
    groups: dict[str, list[Row]] = {}
    key = ""
    for row in table.rows:
        key = _plain_name(" ".join(row.cells[index] for index in by)) or key
        groups.setdefault(key, []).append(row)
    if len(groups) > 1:
        if station is None:
            are_apart = _times_repeat(table, names)
        else:  # a log book may name the waters that she passes through
            are_apart = not source.is_typed or _times_overlap(table, names, groups)
        groups = groups if are_apart else {"": table.rows}
    sites = []
    for rows in groups.values():
        name = "" if station is None else rows[0].cells[station]
        place = place_in(*(rows[0].cells[index] for index in position)) if position else None
        sites.append(Site(name, source.site(table, rows[0]) or place))
    try:
        chosen = selection.choose(sites, notes)
    except ValueError as error:
        raise ValueError(f"{table.source}: {error}") from None
    table.rows = list(groups.values())[chosen]
    return sites[chosen], {*by, *(position if sites[chosen].place else ())}


@lru_cache(maxsize=1000)
def _plain_name(name: str) -> str:
    return "" if is_empty(name) else unicodedata.normalize("NFKC", name).casefold().strip(". ")


def _times_repeat(table: Table, names: Sequence[str]) -> bool:
    when = [i for i, name in enumerate(names) if is_time(name) or is_time(table.headings[i])]
    moments = {tuple(row.cells[index] for index in when) for row in table.rows}
    return 1 < len(moments) <= 0.7 * len(table.rows)


def _times_overlap(table: Table, names: Sequence[str], groups: Mapping[str, list[Row]]) -> bool:
    """Whether the two places with the most rows are read side by side."""
    times_s = row_times(table, names).times_s.tolist()
    by_line = {row.line: time_s for row, time_s in zip(table.rows, times_s, strict=True)}
    one, other = (
        sorted(by_line[row.line] for row in rows) for rows in sorted(groups.values(), key=len)[-2:]
    )
    return any(other[0] <= t <= other[-1] for t in one) and any(
        one[0] <= t <= one[-1] for t in other
    )


def place_in(north: str, east: str) -> Place | None:
    """A position in decimal degrees, if that is what the two texts are."""
    try:
        place = Place(*(float(text.replace(",", ".")) for text in (north, east)))
    except ValueError:
        return None
    return place if abs(place.latitude_deg) <= 90 and abs(place.longitude_deg) <= 360 else None
