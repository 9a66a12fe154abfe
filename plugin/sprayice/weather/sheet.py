"""What a reader makes of one table or grid point, and the checks on each of its columns."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

import numpy as np

from sprayice.weather import quantities as q
from sprayice.weather.lattice import Lattice
from sprayice.weather.quantities import LIMITS, Meaning
from sprayice.weather.selection import Site, date_text
from sprayice_protocol.variables import WEATHER_INPUTS

# What the times count from. "unsaid" is taken as UTC, and "local" has an unknown offset.
Clock = Literal["utc", "unsaid", "local", "elapsed"]

# Instruments and packed numbers overshoot these ends a little.
_SLACK = {q.HUMIDITY: 5.0, q.ICE_COVER: 0.01, q.PRECIPITATION: 0.1, q.FREEZING_RAIN: 0.1}
_USUAL_SLACK = 0.01
_THINNEST_ICE_M = 0.002  # a packed zero may also come out just above 0


class NoWeatherError(ValueError):
    """The file holds no weather at all, as opposed to weather with a fault in it."""


class Column(NamedTuple):
    heading: str
    meaning: Meaning
    values: np.ndarray  # in our units, one a row, and NaN where there is no reading


class Channel(NamedTuple):
    """One quantity through time. NaN marks a row that should have had a reading."""

    times_s: np.ndarray  # rising
    values: np.ndarray
    is_typed: bool = False  # by a person, so that an impossible value is a slip to be corrected

    def known(self) -> "Channel":
        found = ~np.isnan(self.values)
        return Channel(self.times_s[found], self.values[found], self.is_typed)


@dataclass
class Sheet:
    source: str
    kind: str  # who made the file
    clock: Clock
    times_s: np.ndarray  # of each row, in any order
    span_s: tuple[int, int]  # of the whole file, of which only rows near the window are here
    columns: list[Column] = field(default_factory=list)
    headings: list[str] = field(default_factory=list)  # all that a user may give a meaning
    unused: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    site: Site | None = None
    lines: list[int] | None = None  # of each row, in a text file
    is_typed: bool = False
    is_buoy: bool = False
    lattice: Lattice | None = None  # of the grid that it is one point of, if that is wanted
    # Of a whole grid, whose columns have a row for each node: the nodes that it reaches.
    cover: np.ndarray | None = None

    def where(self, row: int) -> str:
        return date_text(self.times_s[row]) if self.lines is None else f"line {self.lines[row]}"

    def error(self, row: int, column: Column, cause: str) -> ValueError:
        return ValueError(f"{self.source}: {self.where(row)}, column {column.heading!r}: {cause}")


def channels(sheet: Sheet) -> dict[str, Channel]:
    """The best readings of each quantity. Columns that give none move to `sheet.unused`."""
    _drop_false_calms(sheet)
    times_s, slots = np.unique(sheet.times_s, return_inverse=True)
    found: dict[str, np.ndarray] = {}
    used = []
    for column in sorted(sheet.columns, key=lambda column: column.meaning.full_rank):
        meaning, best = column.meaning, found.get(column.meaning.key)
        if np.isnan(column.values).all():
            sheet.unused.append(f"{column.heading} (empty)")
            continue
        if best is None or meaning.is_spare:
            column = _as_fraction_or_percent(sheet, column)
            values = _by_time(sheet, column, _within_limits(sheet, column), slots, len(times_s))
            if best is None or (np.isnan(best) & ~np.isnan(values)).any():
                found[meaning.key] = (
                    values if best is None else np.where(np.isnan(best), values, best)
                )
                used.append(column)
                continue
        is_twin = any(column.heading == other.heading for other in used)
        sheet.unused.append(f"the second {column.heading}" if is_twin else column.heading)
    order = [column.heading for column in sheet.columns]
    sheet.columns = sorted(used, key=lambda column: order.index(column.heading))
    _note_wind_height(sheet, found)
    return {key: Channel(times_s, values, sheet.is_typed) for key, values in found.items()}


def _values_of(sheet: Sheet, keys: Iterable[str]) -> list[np.ndarray]:
    return [column.values for column in sheet.columns if column.meaning.key in keys]


def _drop_false_calms(sheet: Sheet) -> None:
    """A dead wave sensor gives zeros, and a calm is given a direction of zero."""
    periods = _values_of(sheet, (q.PEAK_PERIOD, q.MEAN_PERIOD, q.ENERGY_PERIOD, q.CROSSING_PERIOD))
    no_period = np.any([period == 0 for period in periods], axis=0)
    dead = np.zeros(len(sheet.times_s), bool)
    for height in _values_of(sheet, (q.WAVE_HEIGHT,)):
        zeros = (height == 0) & (no_period | sheet.is_buoy)
        height[zeros] = np.nan
        dead |= zeros
    if dead.any():
        for values in (*periods, *_values_of(sheet, (q.WAVE_FROM,))):
            values[dead & (values == 0)] = np.nan
        sheet.notes.append(
            f"{q.WAVE_HEIGHT}: {dead.sum()} of zero taken as a dead sensor and not a calm, "
            f"first at {sheet.where(int(dead.argmax()))}"
        )
    for height_key, period, from_key in (q.WIND_SEA_OF.values(), q.SWELL):
        # Where a sea has no such part, its period is given as zero.
        is_absent = np.any([values == 0 for values in _values_of(sheet, (height_key,))], axis=0)
        for values in _values_of(sheet, (period,)):
            values[is_absent | ((values < LIMITS[period].low) & (not sheet.is_typed))] = np.nan
        for values in _values_of(sheet, (from_key,)):
            values[is_absent & (values == 0)] = np.nan
    if not sheet.is_typed:
        for speed in _values_of(sheet, (q.WIND,))[:1]:
            for direction in _values_of(sheet, (q.WIND_FROM,)):
                direction[(speed == 0) & (direction == 0)] = np.nan


def _as_fraction_or_percent(sheet: Sheet, column: Column) -> Column:
    """Air at sea is never drier than 1 %, so such a humidity is a fraction."""
    if column.meaning.key != q.HUMIDITY or not 0 < np.nanmax(column.values) <= 1.05:
        return column
    if column.meaning.unit and sheet.is_typed:
        row = int(np.nanargmax(column.values))
        cause = f"air is never as dry as {column.values[row]:g} %; write 80 for 80 %"
        raise sheet.error(row, column, cause)
    sheet.notes.append(f"{q.HUMIDITY}: {column.heading!r} is taken as a fraction, so 0.8 is 80 %")
    values = np.minimum(np.round(100 * column.values, 9), 100)
    return Column(column.heading, Meaning(q.HUMIDITY, "fraction"), values)


def _within_limits(sheet: Sheet, column: Column) -> np.ndarray:
    """An instrument's impossible reading is a gap. A person's, or most of a column, is an error."""
    key, values = column.meaning.key, column.values
    limits, slack = LIMITS[key], 0 if sheet.is_typed else _SLACK.get(key, _USUAL_SLACK)
    wrong = (values < limits.low - slack) | (values > limits.high + slack)
    if wrong.any():
        row = int(wrong.argmax())
        is_most = 2 * wrong.sum() > np.count_nonzero(~np.isnan(values))
        if sheet.is_typed or (is_most and not sheet.is_buoy):
            fault = (
                f"{key} must be from {limits.low:g} to {limits.high:g} "
                f"{limits.unit.removeprefix('1')}".rstrip()
                + f", not {values[row]:g}"
            )
            if column.meaning.unit_label == "Beaufort":
                fault = "a Beaufort force must be from 0 to 12"
            cure = "check its unit, or leave the cell empty if the reading is missing"
            if column.meaning.rank == q.TOLD:
                cure += ", or end what the column means with ', missing -999'"
            raise sheet.error(row, column, f"{fault}; {cure}")
        name = key if key in WEATHER_INPUTS else column.heading
        sheet.notes.append(
            f"{name}: {wrong.sum()} out of range and taken as missing, first at {sheet.where(row)}"
        )
    if key == q.ICE_THICKNESS and not sheet.is_typed:
        values = np.where(values < _THINNEST_ICE_M, 0, values)
    return np.where(wrong, np.nan, np.clip(values, limits.low, limits.high))


def _by_time(
    sheet: Sheet, column: Column, values: np.ndarray, slots: np.ndarray, count: int
) -> np.ndarray:
    """One value for each time: that of its first row with a reading."""
    rows = np.flatnonzero(~np.isnan(values))
    filled, firsts = np.unique(slots[rows], return_index=True)
    result = np.full(count, np.nan)
    result[filled] = values[rows[firsts]]
    differing = rows[result[slots[rows]] != values[rows]]
    if len(differing):
        if sheet.is_typed:
            raise sheet.error(differing[0], column, "an earlier row has another value at this time")
        remark = "some times come twice with different values; the first is used"
        if not any(note.startswith(remark) for note in sheet.notes):
            sheet.notes.append(f"{remark}, as at {sheet.where(differing[0])}")
    return result


def _note_wind_height(sheet: Sheet, found: dict[str, np.ndarray]) -> None:
    for pair in ((q.WIND_EAST, q.WIND_NORTH), (q.WIND_X, q.WIND_Y)):
        both = [column for column in sheet.columns if column.meaning.key in pair]
        if len({column.meaning.height_m or q.WIND_HEIGHT_M for column in both}) > 1:
            names = " and ".join(column.heading for column in both)
            raise ValueError(f"{sheet.source}: {names} are at different heights, so give no wind")
    speeds = (q.WIND,) if q.WIND in found else (q.WIND_EAST, q.WIND_X)
    for _, meaning, _ in sheet.columns:
        if meaning.key in speeds and meaning.is_scaled_to_10_m:
            sheet.notes.append(
                f"{q.WIND}: brought from {meaning.height_m:g} m to 10 m by a power law"
            )
