"""NetCDF that follows the CF conventions: grids, stations and buoys."""

import io
import math
import re
from dataclasses import replace
from functools import partial
from typing import Any

import netCDF4
import numpy as np

from sprayice.weather import quantities as q
from sprayice.weather.grids import HDF5, fields
from sprayice.weather.grids import netcdf_axes as axes
from sprayice.weather.grids import netcdf_variables as variables
from sprayice.weather.grids.fields import Field
from sprayice.weather.grids.netcdf_axes import Layout
from sprayice.weather.grids.netcdf_variables import along, said
from sprayice.weather.grids.points import Point
from sprayice.weather.quantities import Meaning
from sprayice.weather.selection import Selection
from sprayice.weather.sheet import Column, NoWeatherError, Sheet
from sprayice.weather.sources import era5

_MAX_VARIABLES = 1000
_MAX_VALUES = 10_000_000  # of all variables at one point, over all times and levels
_MAX_UNPACKED_BYTES = 4 * 2**30
_MEMBERS = re.compile(r"number|member|realization|ens|ordered_sequence|reftime", re.IGNORECASE)
_SPECTRUM = re.compile(r"freq|dir", re.IGNORECASE)


def read(data: bytes, name: str, selection: Selection) -> Sheet:
    if data.startswith(HDF5):
        _refuse_links(data)
        return _read(data, name, selection)
    # The library reads a little past the end of a classic file. What it finds must not matter.
    sheet, twin = (_read(data + filler * 8192, name, selection) for filler in (b"\x00", b"\x01"))
    arrays = [[s.times_s, *(column.values for column in s.columns)] for s in (sheet, twin)]
    if not all(np.array_equal(a, b, equal_nan=True) for a, b in zip(*arrays, strict=True)):
        raise ValueError("the file is cut short")
    return sheet


def _refuse_links(data: bytes) -> None:
    """HDF5 can keep a variable in another file, which the library would then open."""
    import h5py

    def check(path: str, link: Any) -> bool | None:
        if not isinstance(link, h5py.HardLink):
            return True
        item = file[path]
        return (isinstance(item, h5py.Dataset) and bool(item.external or item.is_virtual)) or None

    with h5py.File(io.BytesIO(data)) as file:
        if len(file) > _MAX_VARIABLES:
            raise ValueError(f"it has more than {_MAX_VARIABLES} variables")
        if file.visititems_links(check):
            raise ValueError("it points to other files, which are never opened")


def _read(data: bytes, name: str, selection: Selection) -> Sheet:
    with netCDF4.Dataset("weather", memory=data) as file:
        if len(file.variables) > _MAX_VARIABLES:
            raise ValueError(f"it has more than {_MAX_VARIABLES} variables")
        notes: list[str] = []
        times, positions = axes.times_in(file), axes.positions_in(file)
        layouts: dict[tuple[str, ...], Layout] = {}
        found: list[tuple[Any, Meaning, Layout]] = []
        for variable in file.variables.values():
            meaning = variables.meaning(file, variable, selection, notes)
            time = axes.time_of(variable, times)
            if meaning is None or time is None or not _is_usable(file, variable, meaning, time):
                continue
            position = axes.position_of(variable, positions)
            key = tuple(axis.name for axis in (time, *position))
            if key not in layouts:
                layouts[key] = axes.layout_of(file, variable, time, position, selection, notes)
            found.append((variable, _along_axes(file, variable, meaning, position), layouts[key]))
        if all(meaning.key == q.LAND for _, meaning, _ in found):
            names = "; ".join([", ".join(file.variables)[:500], *notes])
            raise NoWeatherError(f"it holds no weather, only {names}")
        _check_work(found)
        own = [
            Field(v.name, m.key, at.times_s, at.points, partial(_column, file, v, m, at, notes))
            for v, m, at in found
        ]
        sheet = fields.sheet_of(name, "NetCDF", own, selection, notes)
        flags = {f.name for variable, _, _ in found for f in variables.flags_of(file, variable)}
        sheet.site, sheet.headings = found[0][2].site, list(file.variables)
        sheet.is_buoy = bool(flags) or any(key.endswith("_QC") for key in file.variables)
        _spread_rain(sheet, file, name)
        read = {column.heading for column in sheet.columns}.union(flags, file.dimensions, *layouts)
        sheet.unused = [key for key in file.variables if key not in read]
        return sheet


def _has_own_level(variable: Any, meaning: Meaning) -> bool:
    """Merging files gives every variable the single levels of the others. Its own name rules."""
    if meaning.key in q.IN_THE_AIR:
        return meaning.height_m is not None
    if meaning.key in (q.SEA, q.SALINITY):
        return variable.name == "sst" or said(variable, "standard_name").startswith("sea_surface")
    return said(variable, "standard_name") != "air_pressure"


def _is_usable(file: Any, variable: Any, meaning: Meaning, time: Any) -> bool:
    around = [*variable.dimensions, *said(variable, "coordinates").split()]
    is_sum = meaning.key == q.PRECIPITATION and "s" not in meaning.unit
    if is_sum and ("step" in around or time.ndim > 1):
        return False  # summed from the start of a forecast
    if any(map(_SPECTRUM.search, variable.dimensions)):
        return False
    is_in_sea = meaning.key in (q.SEA, q.SALINITY)
    return is_in_sea or not axes.is_aloft(file, variable, _has_own_level(variable, meaning))


def _along_axes(file: Any, variable: Any, meaning: Meaning, position: list[Any]) -> Meaning:
    """A model on a map projection gives its winds along its own axes, unless it says otherwise."""
    if meaning.key not in (q.WIND_EAST, q.WIND_NORTH):
        return meaning
    if relative := said(variable, "GRIB_uvRelativeToGrid"):
        is_plain = said(variable, "GRIB_gridType").startswith(("regular", "reduced", "mercator"))
        is_along = relative == "1" and not is_plain
    else:
        words = " ".join(
            [variable.name, *(said(variable, f"{k}_name") for k in ("standard", "long"))]
        )
        is_true = re.search(r"(east|north)ward|earth|zonal|meridional", words, re.IGNORECASE)
        place_dims = {dim for degrees in position for dim in degrees.dimensions}
        is_map = any(d.ndim > 1 for d in position) and any(axes.is_x(file, d) for d in place_dims)
        is_along = is_map and not is_true
    key = q.WIND_X if meaning.key == q.WIND_EAST else q.WIND_Y
    return replace(meaning, key=key) if is_along else meaning


def _check_work(found: list[tuple[Any, Meaning, Layout]]) -> None:
    total_values = total_bytes = 0
    for variable, _, layout in found:
        sizes = [
            (1 if dim in layout.place_dims else size, chunk)
            for dim, size, chunk in zip(
                variable.dimensions, variable.shape, variables.chunks_of(variable), strict=True
            )
        ]
        total_values += math.prod(size for size, _ in sizes)
        total_bytes += variable.dtype.itemsize * math.prod(-(-s // c) * c for s, c in sizes)
    if total_values > _MAX_VALUES or total_bytes > _MAX_UNPACKED_BYTES:
        raise ValueError(
            f"one point of it has more than {_MAX_VALUES:,} values, or lies in more than "
            f"{_MAX_UNPACKED_BYTES // 2**30} GB of chunks; cut out a smaller part"
        )


def _column(
    file: Any, variable: Any, meaning: Meaning, layout: Layout, notes: list[str], point: Point
) -> Column | None:
    at = layout.at(point)
    others = tuple(d for d in variable.dimensions if d not in at and d not in layout.time_dims)
    dims = (*layout.time_dims, *others)
    shape = [len(file.dimensions[dim]) for dim in dims]

    def table_of(source: Any) -> np.ndarray:
        """A row a time, and a column a level or a member."""
        numbers = np.broadcast_to(along(source, dims, at), shape)
        return numbers.reshape(len(layout.rows), -1)[layout.rows]

    def readings_of(source: Any) -> np.ndarray:
        if point.cover is None:
            return table_of(source)
        return layout.at_each(source, point, dict(zip(dims, shape, strict=True)))

    table = readings_of(variable)
    bad = np.zeros(table.shape, bool)
    for flags in variables.flags_of(file, variable):
        bad |= variables.are_bad(flags, readings_of(flags)) & ~np.isnan(table)
    if bad.any():
        notes.append(f"{variable.name}: {bad.sum()} flagged as bad, taken as missing")
    table[bad] = np.nan
    if np.isnan(table).all():
        return None
    several = [dim for dim in others if len(file.dimensions[dim]) > 1 and dim != "expver"]
    if any(axes.is_x(file, dim) for dim in several):
        raise ValueError("it is a grid with no latitudes and longitudes")
    levels = axes.levels_of(file, variable, others)
    if levels and set(levels[0].dimensions) & set(others):
        several = [dim for dim in several if dim not in levels[0].dimensions]
        levels = levels[:1]
    elif _has_own_level(variable, meaning):
        levels = []
    misses = np.zeros(table.shape[1])  # how far each column is from the level that is wanted
    if meaning.key in (q.SEA, q.SALINITY):
        if depths := [level for level in levels if not level.name.lower().startswith("height")]:
            misses = axes.below_surface(depths[0], _usual(table_of(depths[0])))
        elif several in (["s_rho"], ["s_w"]):  # ROMS counts from the bottom
            misses, several = -np.arange(table.shape[1], dtype=float), []
        if not all(map(_MEMBERS.search, several)):
            notes.append(f"{variable.name}: left out, as it does not say which level is the top")
            return None
    elif meaning.key in (*q.IN_THE_AIR, q.PRESSURE):
        heights_m = [
            axes.above_surface_m(level, _usual(table_of(level)))
            for level in levels
            if level.ndim or not _is_stray(file, level, meaning)
        ]
        if heights_m:
            nearest_m = min(heights_m, key=lambda m: np.abs(m - meaning.best_height_m).min())
            misses = np.abs(nearest_m - meaning.best_height_m)
            height_m = float(nearest_m[_best(table, misses)])
            meaning = replace(meaning, height_m=height_m) if height_m >= 1 else meaning
    best = _best(table, misses)
    if np.isinf(misses[best]):
        return None
    numbers = table[:, best]
    if "expver" in others:  # ERA5's final and early data, each with gaps where the other is
        numbers = table[np.arange(len(table)), (~np.isnan(table)).argmax(axis=1)]
    if several:
        notes.append(f"of several values along {' and '.join(several)}, took the first")
    return fields.column_of(variable.name, meaning, numbers)


def _usual(table: np.ndarray) -> np.ndarray:
    """The level of each column, which may be given again at every time."""
    return np.ma.median(np.ma.masked_invalid(table), axis=0).filled(np.nan)


def _best(table: np.ndarray, misses: np.ndarray) -> int:
    filled = np.flatnonzero(~np.isnan(table).all(axis=0))
    return int(filled[misses[filled].argmin()])


def _is_stray(file: Any, level: Any, meaning: Meaning) -> bool:
    """Whether a single level belongs to another variable: a depth, or a thermometer's 2 m."""
    value = float(variables.floats(level))
    if not axes.metres_per_unit(level) or math.isnan(value) or (axes.is_down(level) and value > 0):
        return True
    has_thermometer = any(
        level.name in said(other, "coordinates").split()
        and (said(other, "standard_name") == "air_temperature" or other.name in ("t2m", "d2m"))
        for other in file.variables.values()
    )
    return meaning.key.startswith("wind") and value in (1.5, 2) and has_thermometer


def _spread_rain(sheet: Sheet, file: Any, name: str) -> None:
    """ERA5's precipitation is a sum over one hour, but over three in its ensemble."""
    for column in sheet.columns:
        if column.meaning.key == q.PRECIPITATION and column.heading == "tp":
            rain = file["tp"]
            has_members = said(rain, "GRIB_totalNumber") not in ("", "0")
            is_mean = said(rain, "GRIB_dataType") == "em" or "stream-enda" in name
            if "number" in rain.dimensions or has_members or is_mean:
                era5.spread_ensemble_rain(column, sheet.notes)
