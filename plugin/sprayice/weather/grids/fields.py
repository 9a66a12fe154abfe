"""From the fields of a grid, whatever its format, to a sheet for one place."""

import re
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from sprayice.weather import quantities as q
from sprayice.weather.grids.points import Point
from sprayice.weather.lattice import Lattice
from sprayice.weather.quantities import Meaning
from sprayice.weather.selection import Selection
from sprayice.weather.sheet import Column, Sheet

_COLDEST_SEA_C = -2.5
_LARGEST_SEA_STEP_K = 2.5  # from one time to the next; land warms and cools by more


class Field(NamedTuple):
    """One variable through time."""

    heading: str
    key: str
    times_s: np.ndarray
    points: Sequence[Point]  # the nearest, then its neighbours
    read: Callable[[Point], Column | None]  # None where it has no readings


def column_of(heading: str, meaning: Meaning, numbers: np.ndarray) -> Column | None:
    if np.isnan(numbers).all():
        return None
    if meaning.key == q.IS_FREEZING:
        codes, which = np.unique(np.round(numbers), return_inverse=True)
        is_freezing = [bool(re.search(meaning.freezing, str(code))) for code in codes.tolist()]
        numbers = np.array(is_freezing, float)[which]
    return Column(heading, meaning, meaning.in_our_units(numbers))


def sheet_of(
    name: str, kind: str, fields: Sequence[Field], selection: Selection, notes: list[str]
) -> Sheet:
    """Fields with the same times share their rows. `notes` may grow while they are read."""
    if selection.lattice:
        return _whole_sheet(name, kind, fields, selection.lattice)
    axes = {field.times_s.tobytes(): field.times_s for field in fields}
    starts = dict(zip(axes, np.cumsum([0, *map(len, axes.values())]).tolist(), strict=False))
    times_s = np.concatenate(list(axes.values()))
    keep = selection.near_window(times_s)
    sheet = Sheet(name, kind, "utc", times_s[keep], (int(times_s.min()), int(times_s.max())))
    land = next((field for field in fields if field.key == q.LAND), None)
    turns_rad = {}
    for field in sorted(fields, key=lambda field: field.key == q.SURFACE):
        has_sea = any(column.meaning.key == q.SEA for column in sheet.columns)
        is_wanted = field.key != q.LAND and not (field.key == q.SURFACE and has_sea)
        found = _nearest(field, land, notes) if is_wanted else None
        if found is None:
            sheet.unused.append(field.heading)
            continue
        column, point = found
        values, start = np.full(len(times_s), np.nan), starts[field.times_s.tobytes()]
        values[start : start + len(field.times_s)] = column.values
        sheet.columns.append(column._replace(values=values[keep]))
        turns_rad[column.heading] = point.turn_rad
    _turn_winds(sheet.columns, turns_rad, notes)
    sheet.notes = list(dict.fromkeys(notes))
    lattices = [field.points[0].lattice for field in fields if field.key.startswith("wind")]
    sheet.lattice = next(filter(None, lattices), fields[0].points[0].lattice)
    return sheet


def _whole_sheet(name: str, kind: str, fields: Sequence[Field], lattice: Lattice) -> Sheet:
    """A node with no readings, as on land, takes those of the nearest that has some."""

    def table_of(field: Field) -> Column | None:
        column = field.read(field.points[0])
        return column and column._replace(values=column.values.reshape(lattice.size, -1))

    fields = [field for field in fields if field.points[0].cover is not None]
    land = next((table_of(field) for field in fields if field.key == q.LAND), None)
    has_sea = any(field.key == q.SEA for field in fields)
    fields = [field for field in fields if field.key not in (q.LAND, has_sea and q.SURFACE)]
    times_s = np.unique(np.concatenate([np.zeros(0, int), *(field.times_s for field in fields)]))
    sheet, turns_rad = Sheet(name, kind, "utc", times_s, (0, 0)), {}
    for field in fields:
        column, point = table_of(field), field.points[0]
        if column and field.key == q.SURFACE:
            column = _as_sea(column, land)
        if column:
            known = np.where(np.isnan(column.values).all(axis=1), -1, np.arange(lattice.size))
            values = np.full((lattice.size, len(times_s)), np.nan, np.float32)
            values[:, times_s.searchsorted(field.times_s)] = column.values[lattice.spread(known)]
            sheet.columns.append(column._replace(values=values))
            is_known = point.turn_rad is not None
            turns_rad[column.heading] = np.reshape(point.turn_rad, (-1, 1)) if is_known else None
            sheet.cover = point.cover
    _turn_winds(sheet.columns, turns_rad, [])
    return sheet


def _nearest(field: Field, land: Field | None, notes: list[str]) -> tuple[Column, Point] | None:
    for point in field.points:
        column = field.read(point)
        if column and field.key == q.SURFACE:
            is_same_grid = land is not None and point in land.points
            column = _as_sea(column, land.read(point) if land and is_same_grid else None)
        if column is None:
            continue
        if point is not field.points[0]:
            notes.append(
                f"{field.heading}: none at the nearest point, which may be land; took {point.place}"
            )
        if field.key == q.SURFACE:
            notes.append(f"{q.SEA}: taken from the temperature of the surface, {field.heading}")
        return column, point
    return None


def _as_sea(surface: Column, land: Column | None) -> Column | None:
    """A model's surface temperature is the sea's, except over land and ice."""
    # The last axis is time. A whole grid has another before it.
    least_c, most_c = (end.reduce(surface.values, -1, keepdims=True) for end in (np.fmin, np.fmax))
    if land is None:
        is_read = np.isfinite(np.atleast_2d(surface.values)).any(axis=0)
        steps_k = np.abs(np.diff(surface.values[..., is_read]))
        is_rough = (steps_k > _LARGEST_SEA_STEP_K).any(-1, keepdims=True)
        is_sea = (least_c >= _COLDEST_SEA_C) & ~is_rough
    else:
        is_sea = (np.fmax.reduce(land.values, -1, keepdims=True) < 0.5) & (most_c >= _COLDEST_SEA_C)
    values = np.where(is_sea & (surface.values >= _COLDEST_SEA_C), surface.values, np.nan)
    sea = Column(surface.heading, replace(surface.meaning, key=q.SEA), values)
    return sea if is_sea.any() else None


def _turn_winds(columns: list[Column], turns_rad: dict[str, Any], notes: list[str]) -> None:
    """Winds along a grid's axes become east and north, if the grid shows where its axes point."""
    xs, ys = (
        sorted(
            (i for i, column in enumerate(columns) if column.meaning.key == key),
            key=lambda i: columns[i].meaning.full_rank,
        )
        for key in (q.WIND_X, q.WIND_Y)
    )
    for i, j in zip(xs, ys, strict=False):
        x, y, turn_rad = columns[i], columns[j], turns_rad[columns[i].heading]
        if turn_rad is None:
            continue
        wind = (x.values + 1j * y.values) * np.exp(1j * turn_rad)
        columns[i] = Column(x.heading, replace(x.meaning, key=q.WIND_EAST), wind.real)
        columns[j] = Column(y.heading, replace(y.meaning, key=q.WIND_NORTH), wind.imag)
        if np.abs(turn_rad).max() > 1e-4:
            notes.append(f"{q.WIND_FROM}: turned from the grid's axes to true north")
