"""A file gives the whole sea and some of its parts. The inputs are the wind sea and the swell."""

from functools import reduce

import numpy as np

from sprayice.weather import quantities as q
from sprayice.weather.derived import Channels, Label, beside, fill
from sprayice.weather.sheet import Channel

WIND_SEA_PERIOD = 4.0  # the peak period (s) over the root of the height (m), as the kernel has it
_ROUNDING = 0.05  # parts that add up to the whole within this share are taken as they are


def split_sea(found: Channels, notes: list[str], label: Label) -> set[str]:
    """Make the waves the wind sea, if there is a swell. Returns the keys that gave nothing."""
    if not _has(found, q.SWELL_HEIGHT):
        if not _has(found, q.WAVE_HEIGHT):
            _take_wind_sea(found)
        return {key for key in q.SWELL if found.pop(key, None)}
    if _has(found, q.WAVE_HEIGHT):
        _share_heights(found, label)
        notes.append(
            f"{q.WAVE_HEIGHT}: the file's wave height is taken as the whole sea, and this input "
            "is what is left of it without the swell"
        )
        _share_peak(found, notes)
    _take_wind_sea(found)
    return set()


def _has(found: Channels, key: str) -> bool:
    return key in found and bool(len(found[key].known().values))


def _take_wind_sea(found: Channels) -> None:
    for whole, part in q.WIND_SEA_OF.items():
        if part in found:
            found[whole] = found.pop(part)


def _share_heights(found: Channels, label: Label) -> None:
    """Heights add as their squares. The whole is kept, so lesser swells join the first."""
    keys = (q.WAVE_HEIGHT, q.WIND_SEA_HEIGHT, q.SWELL_HEIGHT)
    times_s = reduce(np.union1d, [found[key].times_s for key in keys if key in found])
    whole_m, wind_m, swell_m = (_at(found, key, times_s) for key in keys)
    too_high = swell_m > (1 + _ROUNDING) * whole_m
    if too_high.any() and found[q.WAVE_HEIGHT].is_typed and found[q.SWELL_HEIGHT].is_typed:
        row = int(too_high.argmax())
        raise ValueError(
            f"at {label(times_s[row])}, a swell of {swell_m[row]:.3g} m is higher than the whole "
            f"sea of {whole_m[row]:.3g} m; if the waves are without the swell, head their columns "
            "'wind sea height', 'wind sea period' and 'wind sea from'"
        )

    def rest_m(part_m: np.ndarray) -> np.ndarray:
        return np.sqrt(np.maximum(whole_m**2 - part_m**2, 0))

    # A reading of one part beats a line drawn across a gap in the other.
    has_wind, has_swell = (_is_read(found, key, times_s) for key in keys[1:])
    by_swell = (np.isnan(wind_m) | (has_swell & ~has_wind)) & ~np.isnan(whole_m)
    wind_m = np.where(by_swell, rest_m(np.nan_to_num(swell_m)), wind_m)
    wind_m = np.where(wind_m > whole_m, whole_m, wind_m)
    adds_up = has_swell & ~(np.abs(np.hypot(wind_m, swell_m) - whole_m) > _ROUNDING * whole_m)
    swell_m = np.where(adds_up, np.fmin(swell_m, whole_m), rest_m(wind_m))
    whole = found[q.WAVE_HEIGHT]  # a gap stays a gap, so that it is reported
    wind_m[np.isin(times_s, whole.times_s[np.isnan(whole.values)]) & ~has_wind] = np.nan
    found[q.WIND_SEA_HEIGHT] = Channel(times_s, np.round(wind_m, 9))
    found[q.SWELL_HEIGHT] = Channel(times_s, np.round(swell_m, 9))


def _share_peak(found: Channels, notes: list[str]) -> None:
    """The period and direction of the whole sea are those of its higher part."""
    for key, swell_key in ((q.PEAK_PERIOD, q.SWELL_PERIOD), (q.WAVE_FROM, q.SWELL_FROM)):
        if key not in found:
            continue
        whole, wind_key = found[key], q.WIND_SEA_OF[key]
        wind_m, swell_m = (
            _at(found, k, whole.times_s) for k in (q.WIND_SEA_HEIGHT, q.SWELL_HEIGHT)
        )
        is_swell = swell_m > wind_m
        if is_swell.any() and not _has(found, swell_key):
            found[swell_key] = Channel(whole.times_s[is_swell], whole.values[is_swell])
        if key == q.PEAK_PERIOD:
            usual = np.round(np.maximum(WIND_SEA_PERIOD * np.sqrt(wind_m), 1), 9)
        else:
            usual = _at(found, q.WIND_FROM, whole.times_s)
            usual = np.where(np.isnan(usual), whole.values, usual)
        if is_swell.any() and not _has(found, wind_key):
            notes.append(f"{key}: where the swell is higher, that of the wind sea is estimated")
        estimate = whole._replace(values=np.where(is_swell, usual, whole.values))
        found[wind_key] = fill(found.get(wind_key), estimate)


def _is_read(found: Channels, key: str, times_s: np.ndarray) -> np.ndarray:
    return np.isin(times_s, found[key].known().times_s if key in found else [])


def _at(found: Channels, key: str, times_s: np.ndarray) -> np.ndarray:
    if not _has(found, key):
        return np.full(len(times_s), np.nan)
    known = found[key].known()
    if not q.LIMITS[key].compass:
        return beside(known, times_s)
    return beside(known._replace(values=np.unwrap(known.values, period=360)), times_s) % 360
