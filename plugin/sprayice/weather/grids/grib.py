"""GRIB, editions 1 and 2: forecasts such as GFS, ECMWF's and MEPS, and ERA5."""

import tempfile
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from datetime import UTC, datetime
from pathlib import Path
from typing import Any

import eccodes
import numpy as np

from sprayice.weather import quantities as q
from sprayice.weather.grids import fields, parameters, points
from sprayice.weather.grids.fields import Field
from sprayice.weather.grids.points import Point
from sprayice.weather.quantities import Meaning
from sprayice.weather.selection import Selection, Site
from sprayice.weather.sheet import Column, NoWeatherError, Sheet

_SURFACES = ("surface", "meanSea", "heightAboveGround", "heightAboveSea", "depthBelowSea")
_IDENTITY = (
    *("centre", "table2Version", "indicatorOfParameter"),  # in edition 1
    *("discipline", "parameterCategory", "parameterNumber", "productDefinitionTemplateNumber"),
    *("dataType", "scaledValueOfLowerWavePeriodLimit"),
)
_HIGHEST_M, _DEEPEST_M = 100, 20
_ALONG_AXES = {q.WIND_EAST: q.WIND_X, q.WIND_NORTH: q.WIND_Y}
_RAINS = (q.PRECIPITATION, q.FREEZING_RAIN)
_MISSING = 1e30


@dataclass
class _Series:
    meaning: Meaning
    points: list[Point]
    is_sum: bool
    values: dict[int, np.ndarray] = field(default_factory=dict)  # by time, one for each point
    since_s: dict[int, int] = field(default_factory=dict)  # where each sum began


def read(data: bytes, name: str, selection: Selection) -> Sheet:
    series: dict[str, _Series] = {}
    grids: dict[str, list[Point]] = {}
    named: dict[tuple, tuple[str, Meaning | None]] = {}
    unused, notes = dict[str, None](), list[str]()
    for message in _messages(data):
        surface, level, step = (_get(message, key) for key in ("typeOfLevel", "level", "stepType"))
        grid = _get(message, "md5GridSection")
        identity = (surface, level, step, grid, *(_get(message, key) for key in _IDENTITY))
        if identity not in named:  # ecCodes is slow to look a name up
            short = _get(message, "shortName")
            named[identity] = short, _meaning(message, short, surface, level, step)
        short, meaning = named[identity]
        if meaning is None:
            unused[short if surface in _SURFACES else f"{short} (at other levels)"] = None
            continue
        heading = f"{short} at {level} m" if meaning.height_m and short.isalpha() else short
        heading += " (mean)" * (step == "avg")
        if grid not in grids:
            grids[grid] = _points(message, selection, notes)
        found = series.setdefault(heading, _Series(meaning, grids[grid], step == "accum"))
        time_s = _valid_s(message)
        is_wanted = meaning.key == q.LAND or selection.near_window(np.array([time_s])).all()
        if selection.lattice and not is_wanted:
            continue
        if time_s in found.values or found.points is not grids[grid]:
            notes.append("of several members, runs or grids for one time, took the first")
            continue
        eccodes.codes_set(message, "missingValue", _MISSING)
        values = eccodes.codes_get_values(message)[np.array([p.number for p in found.points])]
        found.values[time_s] = np.where(values == _MISSING, np.nan, values)
        if found.is_sum:
            eccodes.codes_set(message, "stepUnits", "s")
            start_s, end_s = (eccodes.codes_get(message, k, int) for k in ("startStep", "endStep"))
            found.since_s[time_s] = time_s - (end_s - start_s)
    weather = [found for found in series.values() if found.meaning.key != q.LAND]
    if not weather:
        names = ", ".join([*unused, *series])[:500]
        raise NoWeatherError(f"it holds no weather near the surface, only {names}")
    times_s = np.array(sorted({time_s for found in weather for time_s in found.values}))
    own = [_field(heading, found, times_s) for heading, found in series.items()]
    sheet = fields.sheet_of(name, "GRIB", own, selection, notes)
    sheet.unused += unused
    sheet.site = Site("", weather[0].points[0].place)
    return sheet


def _messages(data: bytes) -> Iterator[Any]:
    # Only from a file does ecCodes split the messages in which NCEP packs two fields.
    eccodes.codes_grib_multi_support_on()
    with tempfile.TemporaryDirectory() as folder:
        (path := Path(folder) / "weather.grib").write_bytes(data)
        with path.open("rb") as file:
            while (message := eccodes.codes_grib_new_from_file(file)) is not None:
                yield message
                eccodes.codes_release(message)


def _get(message: Any, key: str) -> Any:
    return eccodes.codes_get(message, key) if eccodes.codes_is_defined(message, key) else None


def _meaning(message: Any, short: str, surface: str, level: float, step: str) -> Meaning | None:
    is_in_air = surface.startswith("height") and level > 0
    meaning = parameters.meaning(short, is_in_air, _get(message, "centre") == "kwbc")
    is_first_swell = surface == "orderedSequenceData" and level == 1
    highest_m = _DEEPEST_M if surface == "depthBelowSea" else _HIGHEST_M
    if meaning is None or not (surface in _SURFACES or is_first_swell) or level > highest_m:
        return None
    if _get(message, "dataType") == "es":  # the spread of an ensemble
        return None
    if step not in ("instant", "avg", "accum") or (step == "accum" and meaning.key not in _RAINS):
        return None
    if is_in_air:
        meaning = replace(meaning, height_m=level)
    is_plain = _get(message, "gridType").startswith(("regular", "reduced", "mercator"))
    if meaning.key in _ALONG_AXES and _get(message, "uvRelativeToGrid") and not is_plain:
        meaning = replace(meaning, key=_ALONG_AXES[meaning.key])
    unit = "" if meaning.key in (q.IS_FREEZING, q.LAND) else _get(message, "units")
    meaning = replace(meaning, unit=unit, rank=meaning.rank + 0.5 * (step == "avg"))
    is_rate = "s**-1" in unit
    if meaning.key in _RAINS and is_rate == (step == "accum"):
        return None  # an amount over a time that is not known
    return meaning if meaning.converter else None


def _points(message: Any, selection: Selection, notes: list[str]) -> list[Point]:
    points.check_size(_get(message, "numberOfDataPoints"))
    norths, easts = (eccodes.codes_get_array(message, key) for key in ("latitudes", "longitudes"))
    width = _get(message, "Ni") or _get(message, "Nx") or 1
    if _get(message, "alternativeRowScanning") and _get(message, "gridType") == "regular_ll":
        easts = easts.reshape(-1, width)
        if np.array_equal(easts[0], easts[1]):  # its values run back along every other row
            easts[1::2] = easts[1::2, ::-1].copy()
        easts = easts.ravel()
    near = points.nearest_points(norths, easts, selection, notes)
    is_unusual = _get(message, "jPointsAreConsecutive") or _get(message, "alternativeRowScanning")
    if is_unusual or len(norths) % width:
        return near
    rows = (degrees.reshape(-1, width) for degrees in (norths, easts))
    return points.with_turns(near, next(rows), next(rows), 1, _get(message, "iScansNegatively"))


def _valid_s(message: Any) -> int:
    text = f"{_get(message, 'validityDate'):08}{_get(message, 'validityTime'):04}"
    return int(datetime.strptime(text, "%Y%m%d%H%M").replace(tzinfo=UTC).timestamp())


def _hourly(found: _Series) -> dict[int, np.ndarray]:
    """Sums, which may all run from the start of the forecast, as amounts in an hour."""
    rates, last_s = {}, None
    for time_s in sorted(found.values):
        amount, since_s = found.values[time_s], found.since_s[time_s]
        if last_s is not None and found.since_s[last_s] == since_s:
            amount, since_s = amount - found.values[last_s], last_s
        if time_s > since_s:
            rates[time_s] = np.maximum(amount, 0) * 3600 / (time_s - since_s)
        last_s = time_s
    return rates


def _field(heading: str, found: _Series, times_s: np.ndarray) -> Field:
    by_time = _hourly(found) if found.is_sum else found.values
    # A mask of the land may come once, with a date of its own.
    is_mask = found.meaning.key == q.LAND
    shape = np.shape([point.number for point in found.points])
    absent = next(iter(by_time.values())) if is_mask else np.full(shape, np.nan)
    table = np.array([by_time.get(time_s, absent) for time_s in times_s.tolist()])

    def column(point: Point) -> Column | None:
        numbers = table[:, found.points.index(point)].T.ravel()
        return fields.column_of(heading, found.meaning, numbers)

    return Field(heading, found.meaning.key, times_s, found.points, column)
