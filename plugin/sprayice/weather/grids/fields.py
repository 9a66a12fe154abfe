"""From the fields of a grid, whatever its format, to a sheet for one place."""

import re
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from sprayice.weather import quantities as q
from sprayice.weather.grids.points import Point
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
        codes = np.round(numbers).tolist()
        numbers = np.array([bool(re.search(meaning.freezing, str(code))) for code in codes], float)
    return Column(heading, meaning, meaning.in_our_units(numbers))


def sheet_of(
    name: str, kind: str, fields: Sequence[Field], selection: Selection, notes: list[str]
) -> Sheet:
    """Fields with the same times share their rows. `notes` may grow while they are read."""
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
    known_c = surface.values[~np.isnan(surface.values)]
    if land is None:
        is_rough = (np.abs(np.diff(known_c)) > _LARGEST_SEA_STEP_K).any()
        is_sea = known_c.min() >= _COLDEST_SEA_C and not is_rough
    else:
        is_sea = np.nanmax(land.values) < 0.5 and known_c.max() >= _COLDEST_SEA_C
    values = np.where(surface.values < _COLDEST_SEA_C, np.nan, surface.values)
    return Column(surface.heading, replace(surface.meaning, key=q.SEA), values) if is_sea else None


def _turn_winds(
    columns: list[Column], turns_rad: dict[str, float | None], notes: list[str]
) -> None:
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
        if abs(turn_rad) > 1e-4:
            notes.append(f"{q.WIND_FROM}: turned from the grid's axes to true north")
