"""Inputs that follow from other readings, and readings that cannot go together."""

from collections.abc import Callable

import numpy as np

from sprayice.files.units import humidity_pct
from sprayice.weather import quantities as q
from sprayice.weather.sheet import Channel

Channels = dict[str, Channel]
Label = Callable[[int], str]  # a time, as the user knows it

_BREAKING_STEEPNESS = 1 / 7  # Michell (1893); real seas stay under half of it
_GRAVITY_M_S2 = 9.81
_DEW_POINT_SLACK_K = 3.0  # two sensors, or a dew point rounded to whole degrees
_STRONG_WIND_MS = 10.0


def fill(best: Channel | None, other: Channel) -> Channel:
    """`best`, and `other` before it, after it and in its long gaps."""
    if best is None or not len(known_s := best.known().times_s):
        return other
    steps_s = np.diff(best.times_s)
    long_gap_s = 1.5 * np.median(steps_s) if len(steps_s) else 0
    after = np.searchsorted(known_s, other.times_s)
    gaps_s = np.r_[np.inf, np.diff(known_s), np.inf][after]
    wanted = (gaps_s > long_gap_s) & ~np.isin(other.times_s, known_s)
    times_s = np.union1d(best.times_s, other.times_s[wanted])
    values = np.full(len(times_s), np.nan)
    values[np.searchsorted(times_s, best.times_s)] = best.values
    values[np.searchsorted(times_s, other.times_s[wanted])] = other.values[wanted]
    return Channel(times_s, values, best.is_typed and other.is_typed)


def derive_air(found: Channels, notes: list[str], label: Label) -> None:
    """Wind from its components, and humidity from the dew point. What is used up is removed."""
    for keys in ((q.WIND_EAST, q.WIND_NORTH), (q.WIND_X, q.WIND_Y)):
        if pair := _together(found, *keys):
            east, north = pair
            speed_ms = np.round(np.hypot(east.values, north.values), 9)
            speed_ms[speed_ms > q.LIMITS[q.WIND].high] = np.nan
            found[q.WIND] = fill(found.get(q.WIND), east._replace(values=speed_ms))
            if keys[0] == q.WIND_EAST:
                from_deg = np.round(np.degrees(np.arctan2(-east.values, -north.values)), 9) % 360
                from_deg[speed_ms == 0] = np.nan
                found[q.WIND_FROM] = fill(found.get(q.WIND_FROM), east._replace(values=from_deg))
            elif q.WIND_FROM not in found:
                notes.append(f"{q.WIND_FROM}: not known, as the wind is given along a grid's axes")
            del found[keys[0]], found[keys[1]]
    if pair := _together(found, q.AIR, q.DEW_POINT):
        air, dew = pair
        wrong = dew.values > air.values + _DEW_POINT_SLACK_K
        if wrong.any():
            row = int(wrong.argmax())
            fault = f"air of {air.values[row]:g} C cannot have a dew point of {dew.values[row]:g} C"
            _refuse_or_note(dew, wrong, fault, notes, label)
        pairs = zip(air.values.tolist(), dew.values.tolist(), strict=True)
        values = np.array([humidity_pct(*both) for both in pairs])
        values[wrong | np.isnan(air.values + dew.values)] = np.nan
        found[q.HUMIDITY] = fill(found.get(q.HUMIDITY), dew._replace(values=values))
        del found[q.DEW_POINT]


def derive_rain(found: Channels, notes: list[str]) -> None:
    """Precipitation counts only at the times when the file calls it freezing rain."""
    if q.IS_FREEZING not in found or not (reports := np.nansum(found[q.IS_FREEZING].values)):
        return
    flags = found.pop(q.IS_FREEZING)
    amounts = np.full(len(flags.times_s), np.nan)
    if rain := found.pop(q.PRECIPITATION, None):
        _, here, there = np.intersect1d(flags.times_s, rain.times_s, return_indices=True)
        amounts[here] = np.minimum(rain.values[there], q.LIMITS[q.FREEZING_RAIN].high)
    is_freezing = flags.values == 1
    if unmeasured := np.count_nonzero(is_freezing & np.isnan(amounts)):
        notes.append(
            f"{q.FREEZING_RAIN}: {unmeasured} of {reports:.0f} reports of freezing rain give no "
            "amount, and are left out"
        )
    if unmeasured < reports:
        rates = flags._replace(values=np.where(is_freezing, np.nan_to_num(amounts), 0.0))
        found[q.FREEZING_RAIN] = fill(found.get(q.FREEZING_RAIN), rates)


def derive_waves(found: Channels, notes: list[str], label: Label) -> None:
    """A peak period where only a mean is given, and a check that the sea can exist."""
    for key, ratio in q.PEAK_RATIOS.items():
        if key not in found:
            continue
        peak, mean = found.get(q.PEAK_PERIOD), found[key]
        wanted = np.ones(len(mean.values), bool)
        if peak and len(peak.known().values):  # a short gap is better bridged
            wanted = np.isnan(beside(peak.known(), mean.times_s))
        estimates_s = np.round(ratio * mean.values[wanted], 9)
        filled = fill(peak, Channel(mean.times_s[wanted], estimates_s, mean.is_typed))
        if added := len(filled.known().values) - (len(peak.known().values) if peak else 0):
            found[q.PEAK_PERIOD] = filled
            del found[key]
            notes.append(
                f"{q.PEAK_PERIOD}: {added} peak periods are estimated, as {ratio:.2f} times the "
                f"{q.LIMITS[key].meaning.lower()}"
            )
    if q.WAVE_HEIGHT not in found:
        return
    height = found[q.WAVE_HEIGHT].known()
    if q.PEAK_PERIOD in found and len(height.values):
        period = found[q.PEAK_PERIOD]
        height_m = beside(height, period.times_s)
        wrong = height_m > _BREAKING_STEEPNESS * _GRAVITY_M_S2 * period.values**2 / (2 * np.pi)
        if wrong.any():
            row = int(wrong.argmax())
            fault = (
                f"a sea of {height_m[row]:.3g} m cannot have a period of {period.values[row]:.3g} s"
            )
            _refuse_or_note(period, wrong, fault, notes, label)
            found[q.PEAK_PERIOD] = period._replace(values=np.where(wrong, np.nan, period.values))
    if q.WIND in found and len((wind := found[q.WIND].known()).values):
        flat = (height.values == 0) & (beside(wind, height.times_s) > _STRONG_WIND_MS)
        if flat.any():
            notes.append(
                f"{q.WAVE_HEIGHT}: {flat.sum()} of zero in a strong wind, first at "
                f"{label(height.times_s[flat.argmax()])}; a flat sea makes no spray, so leave "
                "the cell empty if the height is not known"
            )


def _together(found: Channels, first: str, second: str) -> tuple[Channel, Channel] | None:
    """Two channels at the times that they share."""
    if first not in found or second not in found:
        return None
    one, other = found[first], found[second]
    times_s, here, there = np.intersect1d(one.times_s, other.times_s, return_indices=True)
    if not len(times_s):
        return None
    return (
        Channel(times_s, one.values[here], one.is_typed),
        Channel(times_s, other.values[there], other.is_typed),
    )


def beside(known: Channel, times_s: np.ndarray) -> np.ndarray:
    """Its values at other times, where it has a reading within three hours."""
    after = np.searchsorted(known.times_s, times_s)
    edges_s = np.r_[-np.inf, known.times_s, np.inf]
    is_near = np.minimum(times_s - edges_s[after], edges_s[after + 1] - times_s) <= 3 * 3600
    return np.where(is_near, np.interp(times_s, known.times_s, known.values), np.nan)


def _refuse_or_note(
    channel: Channel, wrong: np.ndarray, fault: str, notes: list[str], label: Label
) -> None:
    """A few such rows in an instrument's record are faults of the instrument."""
    when = label(channel.times_s[wrong.argmax()])
    if channel.is_typed or 10 * wrong.sum() > len(channel.known().values):
        raise ValueError(f"at {when}, {fault}; check the columns and their units")
    notes.append(f"{wrong.sum()} impossible readings taken as missing, first at {when}: {fault}")
