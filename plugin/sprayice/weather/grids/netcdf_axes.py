"""When, where and how high the values of a NetCDF variable are, by its own coordinates."""

import math
import re
from dataclasses import dataclass
from datetime import datetime
from typing import Any

import netCDF4
import numpy as np

from sprayice.files import units
from sprayice.files.limits import MAX_LINES
from sprayice.weather import quantities as q
from sprayice.weather.grids import points
from sprayice.weather.grids.netcdf_variables import along, floats, is_numeric, named_by, said
from sprayice.weather.grids.points import Point
from sprayice.weather.selection import Place, Selection, Site

_MAX_STATIONS = 1000  # more points than these in one list are a mesh
_BLOCK_VALUES = 2_000_000  # read at once
_DEEPEST_M, _HIGHEST_M = 20.0, 200.0
_DEEPEST_SHARE = 0.25  # of the depth of the water, in a model whose levels follow the sea bed
_ALOFT = re.compile(r"isobaric|pressure_?level|^(p?lev|level|hybrid|pressure)\d*$", re.IGNORECASE)
_LEVEL = re.compile(r"height|alt|dep|z$|s_(rho|w)$|sig(ma|lay|lev)", re.IGNORECASE)


@dataclass
class Layout:
    """Where times and places lie among the dimensions of some variables."""

    time_dims: tuple[str, ...]
    times_s: np.ndarray  # of the rows that are kept
    rows: np.ndarray  # which of all its times those are
    site: Site | None
    points: list[Point]
    place_dims: tuple[str, ...] = ()
    place_shape: tuple[int, ...] = ()

    def at(self, point: Point) -> dict[str, int]:
        """Of many points, the first."""
        number = np.ravel(point.number)[0]
        indices = np.unravel_index(number, self.place_shape) if self.place_dims else ()
        return dict(zip(self.place_dims, map(int, indices), strict=True))

    def at_each(self, variable: Any, point: Point, sizes: dict[str, int]) -> np.ndarray:
        """A row for each point and time, and a column a level. `sizes` are of those dimensions."""
        indices = np.unravel_index(point.number, self.place_shape)
        box = {
            dim: slice(i.min(), i.max() + 1)
            for dim, i in zip(self.place_dims, indices, strict=True)
        }
        box_shape, shape = [each.stop - each.start for each in box.values()], list(sizes.values())
        rows = self.rows.reshape(shape[0] if self.time_dims else 1, -1)
        block = max(_BLOCK_VALUES // math.prod([*box_shape, *shape[1:]]), 1)
        parts = []
        for first in range(0, len(rows), block):
            if (kept := rows[first : first + block]).any():
                times = dict.fromkeys(self.time_dims[:1], slice(first, first + block))
                numbers = along(variable, (*box, *sizes), box | times)
                part_shape = [len(kept), *shape[1:]] if self.time_dims else shape
                numbers = np.broadcast_to(numbers, [*box_shape, *part_shape])
                numbers = numbers[tuple(i - i.min() for i in indices)]
                parts.append(numbers.reshape(len(numbers), kept.size, -1)[:, kept.ravel()])
        return np.concatenate(parts, axis=1).reshape(-1, parts[0].shape[2])


def times_in(file: Any) -> list[Any]:
    """A single date beside an axis of time is when the model began, or the like."""
    found = [v for v in file.variables.values() if " since " in said(v, "units") and is_numeric(v)]
    if not found:
        raise ValueError("it has no variable of time, with a unit such as 'hours since 2025-01-01'")
    return [time for time in found if time.ndim] or found


def time_of(variable: Any, times: list[Any]) -> Any:
    return min(
        (time for time in times if set(time.dimensions) <= set(variable.dimensions)),
        key=lambda time: (
            time.name != "valid_time",
            said(time, "standard_name") == "forecast_reference_time",
            -math.prod(time.shape),
            time.name not in (*variable.dimensions, *said(variable, "coordinates").split()),
            time.name.lower() != "time",
        ),
        default=None,
    )


def positions_in(file: Any) -> list[list[Any]]:
    """The file's latitudes, and its longitudes."""

    def is_it(variable: Any, word: str, toward: str) -> bool:
        standard_name = said(variable, "standard_name")
        by_unit = re.fullmatch(f"degrees?_?({toward}|{toward[0]})", said(variable, "units").lower())
        by_name = variable.name.lower().removeprefix("nav_") in (word, word[:3])
        is_named = by_unit or by_name or standard_name == word
        return bool(is_named) and is_numeric(variable) and not standard_name.startswith("grid_")

    return [
        [variable for variable in file.variables.values() if is_it(variable, *words)]
        for words in (("latitude", "north"), ("longitude", "east"))
    ]


def position_of(variable: Any, positions: list[list[Any]]) -> list[Any]:
    """Its own latitude and longitude, or none. A staggered grid has several of each."""

    def misfit(degrees: Any) -> tuple[bool, bool, int]:
        is_named = degrees.name in (*variable.dimensions, *said(variable, "coordinates").split())
        return not set(degrees.dimensions) <= set(variable.dimensions), not is_named, -degrees.ndim

    return [min(found, key=misfit) for found in positions] if all(positions) else []


def layout_of(
    file: Any, variable: Any, time: Any, position: list[Any], selection: Selection, notes: list[str]
) -> Layout:
    times_s = _times_s(file, variable, time)
    rows = ~np.isnan(times_s)
    if selection.lattice and (is_near := selection.near_window(times_s)).any():
        rows &= is_near

    def layout(site: Site | None, near: list[Point], *place: Any) -> Layout:
        if not rows.any():
            raise ValueError(f"it holds no times for {site}")
        kept_s = times_s[rows].round().astype(np.int64)
        return Layout(time.dimensions, kept_s, rows, site, near, *place)

    if not position:
        selection.choose([Site("", None)], notes)
        return layout(None, [Point(0, Place(0, 0))])
    own = dict.fromkeys(dim for degrees in position for dim in degrees.dimensions)
    dims = tuple(dim for dim in variable.dimensions if dim in own and dim not in time.dimensions)
    shape = tuple(len(file.dimensions[dim]) for dim in dims)
    points.check_size(math.prod(shape))
    if not dims:
        sites, numbers = _stations_of_rows(file, time, position, times_s)
        chosen = selection.choose(sites, notes)
        rows &= numbers == chosen
        return layout(sites[chosen], [Point(0, sites[chosen].place or Place(0, 0))])
    norths, easts = (_fixed(degrees, dims) for degrees in position)
    if len(dims) == 1 and 1 < shape[0] <= _MAX_STATIONS and norths.shape == easts.shape:
        sites = _sites(file, dims[0], norths, easts)
        chosen = selection.choose(sites, notes)
        point = Point(chosen, Place(float(norths[chosen]), float(easts[chosen])))
        return layout(sites[chosen], [point], dims, shape)
    near = points.nearest_points(norths, easts, selection, notes)
    if len(dims) == 2:
        near = _with_turns(file, variable, dims, near, norths, easts)
    return layout(Site("", near[0].place), near, dims, shape)


def _times_s(file: Any, variable: Any, time: Any) -> np.ndarray:
    """Seconds since 1970, and NaN for a missing time."""
    if math.prod(time.shape) > MAX_LINES:
        raise ValueError(f"it has more than {MAX_LINES:,} times; cut out a shorter part")
    for dim in set(variable.dimensions) - set(time.dimensions):
        kind = said(file[dim], "standard_name") if dim in file.variables else ""
        if dim == "step" or kind == "forecast_period":
            raise ValueError("it has forecast steps but no valid_time")
    numbers = floats(time).ravel()
    numbers[~np.isfinite(numbers)] = np.nan
    if np.isnan(numbers).all():
        raise ValueError("it holds no times")
    first, last = math.floor(np.nanmin(numbers)), math.ceil(np.nanmax(numbers)) + 1
    unit, calendar = said(time, "units"), said(time, "calendar") or "standard"
    try:
        ends: Any = netCDF4.num2date([first, last], unit, calendar.lower())
        if ends[0].calendar not in ("standard", "proleptic_gregorian"):
            raise ValueError(f"the calendar {calendar} is not the real one")
        from_s, to_s = (
            (datetime.fromisoformat(end.isoformat()) - datetime(1970, 1, 1)).total_seconds()
            for end in ends
        )
    except (ValueError, OverflowError) as error:
        raise ValueError(f"cannot read its times, in {unit!r}: {error}") from None
    return from_s + (numbers - first) * (to_s - from_s) / (last - first)


def _fixed(degrees: Any, dims: tuple[str, ...]) -> np.ndarray:
    """Along `dims`. A position that is given again at every time is taken at the middle one."""
    sizes = dict(zip(degrees.dimensions, degrees.shape, strict=True))
    return along(degrees, dims, {dim: size // 2 for dim, size in sizes.items() if dim not in dims})


def _names(file: Any, dim: str) -> list[str] | None:
    """Of the stations along a dimension."""
    for ids in file.variables.values():
        is_id = said(ids, "cf_role").endswith("_id") or ids.name == "station_name"
        is_profile = said(ids, "cf_role") == "profile_id"
        fits = ids.dimensions[:1] == (dim,) and math.prod(ids.shape) <= 100 * MAX_LINES
        if is_id and fits and not is_profile:
            texts = np.asarray(ids[...])
            texts = netCDF4.chartostring(texts, "latin-1") if texts.ndim == 2 else texts
            return [str(text).strip() for text in texts.tolist()]
    return None


def _sites(file: Any, dim: str, norths: np.ndarray, easts: np.ndarray) -> list[Site]:
    names = _names(file, dim) or [""] * len(norths)
    return [
        Site(name, None if math.isnan(north + east) else Place(north, east))
        for name, north, east in zip(names, norths.tolist(), easts.tolist(), strict=True)
    ]


def _stations_of_rows(
    file: Any, time: Any, position: list[Any], times_s: np.ndarray
) -> tuple[list[Site], np.ndarray]:
    """The stations whose readings share one list of times, and the station of each time."""
    points.check_size(max(math.prod(degrees.shape) for degrees in position))
    norths, easts = (floats(degrees).ravel() for degrees in position)
    dims = position[0].dimensions
    if len(dims) == 1 and 1 < len(norths) == len(easts):
        numbers = _ragged(file, dims[0], time)
        if dims[0] in time.dimensions and time.ndim > 1:
            numbers = np.indices(time.shape)[time.dimensions.index(dims[0])].ravel()
        if numbers is not None:
            return _sites(file, dims[0], norths, easts), numbers
    if not len(norths) == len(easts) == len(times_s):
        norths, easts = (np.full(len(times_s), np.nanmedian(d)) for d in (norths, easts))
    names = _names(file, time.dimensions[0]) if time.ndim == 1 else None
    labels = np.zeros((len(times_s), 1)) if names is None else np.array(names)[:, None]
    # A buoy may drift, but if the time goes back or repeats, the rows are of several stations.
    if names is None and (np.diff(times_s) <= 0).any() and not np.isnan(norths + easts).any():
        labels = np.column_stack([norths, easts]).round(1)
    _, firsts, numbers = np.unique(labels, axis=0, return_index=True, return_inverse=True)
    if len(firsts) == 1:
        norths, easts = (np.full(1, np.nanmedian(degrees)) for degrees in (norths, easts))
    sites = [Site(names[i] if names else "", Place(norths[i], easts[i])) for i in firsts]
    return sites, numbers.ravel()


def _ragged(file: Any, station_dim: str, time: Any) -> np.ndarray | None:
    """CF lists each row's station, or how many rows each station has."""
    for link in file.variables.values():
        if said(link, "instance_dimension") == station_dim and link.dimensions == time.dimensions:
            return floats(link)
        is_count = link.dimensions == (station_dim,)
        if is_count and (said(link, "sample_dimension"),) == time.dimensions:
            return np.searchsorted(np.nancumsum(floats(link)), np.arange(time.size), "right")
    return None


def _with_turns(
    file: Any,
    variable: Any,
    dims: tuple[str, ...],
    near: list[Point],
    norths: np.ndarray,
    easts: np.ndarray,
) -> list[Point]:
    if 1 in norths.shape and 1 in easts.shape and norths.shape != easts.shape:
        return [point._replace(turn_rad=0.0) for point in near]
    axis = 0 if is_x(file, dims[0]) and not is_x(file, dims[1]) else 1
    is_reversed = said(variable, "GRIB_iScansNegatively") == "1"
    x = file.variables.get(dims[axis])
    if x is not None and x.ndim == 1 and is_numeric(x):
        is_reversed = bool(x[-1] < x[0])
    norths, easts = np.broadcast_arrays(norths, easts)
    return points.with_turns(near, norths, easts, axis, is_reversed)


def is_x(file: Any, dim: str) -> bool:
    x = file.variables.get(dim)
    kind = "" if x is None else said(x, "standard_name")
    by_name = re.match(r"x|r?lon|n?i$|nx|west_east", dim, re.IGNORECASE)
    return bool(by_name) or kind in ("projection_x_coordinate", "grid_longitude")


def is_aloft(file: Any, variable: Any, has_own_level: bool) -> bool:
    """Whether it is on levels of pressure or of an air model, which have no height in metres."""
    names = [
        *variable.dimensions,
        *([] if has_own_level else said(variable, "coordinates").split()),
    ]
    for name in names:
        level = file.variables.get(name)
        unit = "" if level is None else units.squash(said(level, "units"))
        kind = "" if level is None else said(level, "standard_name")
        is_pressure = bool(unit) and unit in q.PRESSURE_UNITS.converters
        is_of_air = _ALOFT.search(name) or is_pressure or kind.startswith("atmosphere_")
        if is_of_air and unit not in units.LENGTH.converters:
            return True
    return False


def levels_of(file: Any, variable: Any, others: tuple[str, ...]) -> list[Any]:
    """Its vertical coordinates. Those along one of its `others` dimensions come first."""
    around = [file[name] for name in (*others, "DEPH") if name in file.variables]
    found = [
        level
        for level in (*around, *named_by(file, variable, "coordinates"))
        if is_numeric(level)
        and set(level.dimensions) <= set(variable.dimensions)
        and (said(level, "positive") or _LEVEL.match(level.name))
    ]
    return sorted(found, key=lambda level: not set(level.dimensions) & set(others))


def is_down(level: Any) -> bool:
    positive = said(level, "positive").lower()
    return positive == "down" or (not positive and level.name.lower().startswith("dep"))


def metres_per_unit(level: Any) -> float | None:
    """None if its levels are shares of the depth, or are only counted."""
    unit = units.squash(said(level, "units"))
    if not unit and re.match(r"height|alt|dep|z$", level.name, re.IGNORECASE):
        return 1.0
    convert = units.LENGTH.converters.get(unit)
    return convert(1) if convert else {"km": 1000.0, "dbar": 1.0, "decibar": 1.0}.get(unit)


def below_surface(level: Any, values: np.ndarray) -> np.ndarray:
    """How far each level is under the sea's surface, and infinity if that is too far to use."""
    if scale := metres_per_unit(level):
        return np.where(np.abs(values) * scale <= _DEEPEST_M, np.abs(values), np.inf)
    if np.nanmax(np.abs(values)) <= 1:
        shares = np.abs(values) if np.nanmax(values) <= 0 or is_down(level) else 1 - values
        return np.where(shares <= _DEEPEST_SHARE, shares, np.inf)
    is_top = values == (np.nanmin(values) if is_down(level) else np.nanmax(values))
    return np.where(is_top & bool(said(level, "positive")), 0.0, np.inf)


def above_surface_m(level: Any, values: np.ndarray) -> np.ndarray:
    """The height of each level, and infinity if that is too high to use, or is not known."""
    heights_m = values * (metres_per_unit(level) or np.nan) * (-1 if is_down(level) else 1)
    return np.where((heights_m >= -_DEEPEST_M) & (heights_m <= _HIGHEST_M), heights_m, np.inf)
