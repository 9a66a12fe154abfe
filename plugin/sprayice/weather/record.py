"""Sheets merged by time and cut to a window: a record to look through, or to play."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import combinations

import numpy as np

from sprayice.files.dates import DAY_S
from sprayice.files.limits import MAX_LINES
from sprayice.weather import quantities as q
from sprayice.weather.by_place import WeatherByPlace
from sprayice.weather.derived import Channels, Label, derive_air, derive_rain, derive_waves, fill
from sprayice.weather.selection import ASK_FOR_WINDOW, HOW_TO_TELL, Moment, Selection, date_text
from sprayice.weather.sheet import Channel, Sheet, channels
from sprayice.weather.swell import split_sea
from sprayice.weather.weather import Weather, pack, unpack
from sprayice_protocol.variables import MAX_DURATION_S, WEATHER_INPUTS

_EXPECTED = (
    *(q.AIR, q.SEA, q.WIND, q.WIND_FROM, q.WAVE_HEIGHT, q.PEAK_PERIOD, q.WAVE_FROM),
    *(q.HUMIDITY, q.PRESSURE),
)
LONGEST = f"{MAX_DURATION_S // DAY_S} days"
ZONES = {"utc": "UTC", "unsaid": "UTC", "local": "local time", "elapsed": None}
_SAME_WEATHER_KM = 100.0
_LONGEST_NOTE = 2000


@dataclass(frozen=True)
class Timeline:
    """The window, in the seconds that the sheets count."""

    start_s: int
    end_s: int
    zone: str | None  # "UTC" or "local time"; None if the rows have no dates

    def label(self, time_s: int) -> str:
        return date_text(time_s) if self.zone else f"{time_s / 3600:.6g} h"

    def __str__(self) -> str:
        return f"{self.label(self.start_s)} to {self.label(self.end_s)} {self.zone or ''}".strip()


@dataclass(frozen=True, eq=False)
class Record:
    source: str
    sheets: Sequence[Sheet]
    timeline: Timeline
    inputs: Channels  # with no missing readings
    with_gaps: Channels
    remarks: Sequence[str]  # on what was converted, chosen or doubted
    by_place: WeatherByPlace | None = None

    def notes(self, label: Label) -> list[str]:
        """All but those on the columns that were not used. `label` gives the time of each gap."""
        notes = [*self.remarks, *_gap_notes(self.with_gaps, self.timeline, label)]
        expected = (*_EXPECTED, q.SWELL_PERIOD) if q.SWELL_HEIGHT in self.inputs else _EXPECTED
        if lacking := [name for name in expected if name not in self.inputs]:
            notes.append(f"no readings of {', '.join(lacking)}: the scenario's values are used")
        return list(dict.fromkeys(notes))

    def part(self, start_s: int, end_s: int) -> "Record":
        """As if this window had been chosen when the files were read."""
        window = replace(self.timeline, start_s=start_s, end_s=end_s)
        cut = {k: _cut(c, window, WEATHER_INPUTS[k].compass) for k, c in self.with_gaps.items()}
        inputs = {key: known for key, each in cut.items() if len((known := each.known()).values)}
        return replace(self, timeline=window, inputs=inputs, with_gaps={k: cut[k] for k in inputs})

    def weather(self) -> Weather:
        start_s, duration_s = self.timeline.start_s, self.timeline.end_s - self.timeline.start_s
        too_many = max(len(channel.times_s) for channel in self.inputs.values()) > MAX_LINES
        if duration_s > MAX_DURATION_S or too_many:
            limit = f"{MAX_LINES:,} readings" if too_many else LONGEST
            fault, sheet = (
                f"it runs from {self.timeline}, which is more than {limit}",
                self.sheets[0],
            )
            if len(self.sheets) == 1 and sheet.is_typed and sheet.lines and not too_many:
                first, last = (sheet.lines[row] for row in sheet.times_s.argsort()[[0, -1]])
                fault = f"lines {first} and {last} are more than {limit} apart"
            raise too_long(self.source, fault)
        notes = self.notes(lambda time_s: f"{(time_s - start_s) / 3600:.4g} h")
        for sheet in self.sheets:
            if sheet.unused:
                names = ", ".join(dict.fromkeys(sheet.unused))
                notes.append(f"{_prefix(sheet, self.sheets)}columns not used: {names}")
        series = {name: (c.times_s - start_s, c.values) for name, c in self.inputs.items()}
        kept = [note[:_LONGEST_NOTE] for note in dict.fromkeys(notes)][:1000]
        return unpack(pack(duration_s, series, kept, self.by_place), self.source)


def too_long(source: str, fault: str) -> ValueError:
    return ValueError(f"{source}: {fault}; {ASK_FOR_WINDOW}")


def inputs_of(
    sheets: Sequence[Sheet], source: str, notes: list[str], label: Label
) -> tuple[Channels, set[str]]:
    """What the sheets give, and the readings that went unused. An earlier sheet rules."""
    found: Channels = {}
    for sheet in sheets:
        own = channels(sheet)
        try:
            derive_air(own, sheet.notes, label)
        except ValueError as error:
            raise ValueError(f"{sheet.source}: {error}") from None
        derive_rain(own, sheet.notes)
        if overlapped := [key for key in own if key in found and _overlap(found[key], own[key])]:
            sheet.notes.append(f"an earlier table is used where both give {', '.join(overlapped)}")
        found |= {key: fill(found.get(key), channel) for key, channel in own.items()}
        notes += [_prefix(sheet, sheets) + note for note in sheet.notes]
    try:
        derive_air(found, notes, label)
        derive_rain(found, notes)
        derive_waves(found, notes, label)
        idle = split_sea(found, notes, label)
    except ValueError as error:
        raise ValueError(f"{source}: {error}") from None
    return found, idle


def merge(sheets: Sequence[Sheet], source: str, selection: Selection) -> Record:
    notes: list[str] = []
    timeline = _window(_whole(sheets, source, notes), selection, source, notes)
    found, idle = inputs_of(sheets, source, notes, timeline.label)
    _pass_over(sheets, idle | (set(found) - set(WEATHER_INPUTS)))
    cut = {k: _cut(found[k], timeline, v.compass) for k, v in WEATHER_INPUTS.items() if k in found}
    inputs = {key: known for key, channel in cut.items() if len((known := channel.known()).values)}
    if not inputs:
        if selection.start or selection.end:
            raise ValueError(f"{source}: it has no weather readings from {timeline}")
        unused = ", ".join(name for sheet in sheets for name in sheet.unused)[:_LONGEST_NOTE]
        raise ValueError(
            f"{source}: no column holds weather, such as 'wind speed (kn)'; it has {unused}; "
            + HOW_TO_TELL
        )
    _check_times_are_shared(inputs, timeline, source, sheets)
    return Record(source, sheets, timeline, inputs, {key: cut[key] for key in inputs}, notes)


def _prefix(sheet: Sheet, sheets: Sequence[Sheet]) -> str:
    return f"{sheet.source}: " if any(other.source != sheet.source for other in sheets) else ""


def _whole(sheets: Sequence[Sheet], source: str, notes: list[str]) -> Timeline:
    """The span of all the sheets, which must count their time in the same way."""
    by_clock = {sheet.clock: sheet.source for sheet in sheets}
    if "elapsed" in by_clock and len(by_clock) > 1:
        raise ValueError(
            f"{by_clock['elapsed']}: its dates are not complete, so it cannot be merged with "
            "a dated file; write its times as 2025-01-14 06:00"
        )
    if "local" in by_clock and "utc" in by_clock:
        raise ValueError(
            f"{by_clock['local']}: it is in local time and {by_clock['utc']} is in UTC; get it in "
            "UTC, or give its offset in the heading of its time, as in 'Date/Time (UTC-3:30)'"
        )
    zone = ZONES["local" if "local" in by_clock else sheets[0].clock]
    if "unsaid" in by_clock and len(by_clock) > 1:
        notes.append(f"{by_clock['unsaid']} does not say its time zone; it is taken as {zone}")
    places = {s.site.place: s.source for s in sheets if s.site and s.site.place}
    for one, other in combinations(places, 2):
        if (apart_km := one.distance_km(*other)) > _SAME_WEATHER_KM:
            notes.append(
                f"{places[one]} and {places[other]} are for places {apart_km:.0f} km apart"
            )
            break
    start_s, end_s = min(s.span_s[0] for s in sheets), max(s.span_s[1] for s in sheets)
    if start_s == end_s:
        why = "".join(f"; {note}" for note in sheets[0].notes[:2])
        raise ValueError(f"{source}: a weather record needs rows for two times or more{why}")
    return Timeline(start_s, end_s, zone)


def _window(whole: Timeline, selection: Selection, source: str, notes: list[str]) -> Timeline:
    def time_s(moment: Moment | None, otherwise_s: int) -> int:
        if moment is None:
            return otherwise_s
        if moment.is_date and not whole.zone:
            raise ValueError(
                f"{source}: its dates are not complete; give the times in hours, as 36h"
            )
        # Hours mean what they do in the file, if it counts in hours.
        return moment.time_s + (0 if moment.is_date or not whole.zone else whole.start_s)

    start_s, end_s = time_s(selection.start, whole.start_s), time_s(selection.end, whole.end_s)
    window = Timeline(max(start_s, whole.start_s), min(end_s, whole.end_s), whole.zone)
    if window.start_s >= window.end_s:
        raise ValueError(
            f"{source}: the chosen time is outside the record, which runs from {whole}"
        )
    if selection.start or selection.end:
        is_shorter = (window.start_s, window.end_s) != (start_s, end_s)
        notes.append(f"the time used is {window}" + ", as the record has no more" * is_shorter)
    return window


def _overlap(one: Channel, other: Channel) -> bool:
    """Whether they differ over some stretch of time that both cover."""
    one, other = one.known(), other.known()
    if not len(one.values):
        return False
    there = np.interp(other.times_s, one.times_s, one.values, left=np.nan, right=np.nan)
    return bool((np.abs(there - other.values) > 1e-6).any())


def _pass_over(sheets: Sequence[Sheet], keys: set[str]) -> None:
    """Name the columns from which no input followed."""
    for sheet in sheets:
        sheet.unused[:0] = [c.heading for c in sheet.columns if c.meaning.key in keys]
        sheet.columns = [column for column in sheet.columns if column.meaning.key not in keys]


def _cut(channel: Channel, window: Timeline, is_compass: bool) -> Channel:
    """The part in the window. At each end, readings within a day on both sides give a value."""
    inside = (channel.times_s >= window.start_s) & (channel.times_s <= window.end_s)
    rows = dict(zip(channel.times_s[inside].tolist(), channel.values[inside].tolist(), strict=True))
    known = channel.known()
    for end_s in (window.start_s, window.end_s):
        after = int(np.searchsorted(known.times_s, end_s))
        if 0 < after < len(known.times_s) and known.times_s[after] != end_s:
            from_s, to_s = known.times_s[after - 1 : after + 1]
            if max(end_s - from_s, to_s - end_s) <= DAY_S:
                first, last = known.values[after - 1 : after + 1]
                change = (last - first + 180) % 360 - 180 if is_compass else last - first
                value = round(first + change * (end_s - from_s) / (to_s - from_s), 9)
                rows[end_s] = value % 360 if is_compass else value
    times_s = sorted(rows)
    values = np.array([rows[time_s] for time_s in times_s], float)
    return channel._replace(times_s=np.array(times_s, np.int64), values=values)


def _check_times_are_shared(
    inputs: Channels, timeline: Timeline, source: str, sheets: Sequence[Sheet]
) -> None:
    """The wind of one month with the waves of another is no weather."""
    if len({sheet.span_s for sheet in sheets}) == 1:
        return
    latest = max(inputs, key=lambda key: inputs[key].times_s[0])
    earliest = min(inputs, key=lambda key: inputs[key].times_s[-1])
    begins_s, ends_s = inputs[latest].times_s[0], inputs[earliest].times_s[-1]
    givers = [{c.meaning.key for c in sheet.columns} for sheet in sheets if sheet.columns]
    if begins_s > ends_s and not set.intersection(*givers):
        raise ValueError(
            f"{source}: they have no time in common: {earliest} ends at {timeline.label(ends_s)}, "
            f"and {latest} begins at {timeline.label(begins_s)}"
        )


def _gap_notes(cut: Channels, window: Timeline, label: Label) -> list[str]:
    def longest(times_s: np.ndarray) -> str:
        gap = int(np.diff(times_s).argmax())
        length_h = (times_s[gap + 1] - times_s[gap]) / 3600
        return f"the longest gap is {length_h:.4g} h, from {label(times_s[gap])}"

    notes = []
    for key, channel in cut.items():
        times_s, known_s = channel.times_s, channel.known().times_s
        steps_s = np.diff(times_s)
        usual_s = np.median(steps_s) if len(steps_s) else 0
        is_regular = 2 * np.count_nonzero(steps_s == usual_s) > len(steps_s)
        if holes := int(np.count_nonzero(steps_s > (1.5 if is_regular else 12) * usual_s)):
            notes.append(f"rows missing in {holes} place{'s' * (holes > 1)}; {longest(times_s)}")
        if missing := len(times_s) - len(known_s):
            bridged = longest(np.r_[window.start_s, known_s, window.end_s])
            notes.append(f"{key}: {missing} of {len(times_s)} missing; {bridged}")
        elif max(times_s[0] - window.start_s, window.end_s - times_s[-1]) > usual_s:
            notes.append(
                f"{key}: read only from {label(times_s[0])} to "
                f"{label(times_s[-1])}; the nearest reading is used outside that time"
            )
    return notes
