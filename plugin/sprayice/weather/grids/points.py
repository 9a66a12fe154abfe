"""The points of a grid that are nearest to a place."""

from typing import Any, NamedTuple

import numpy as np

from sprayice.weather.lattice import DEGREE_M, Lattice, lattice_of
from sprayice.weather.selection import ASK_FOR_PLACE, Place, Selection, Site

MAX_POINTS = 7_000_000  # the whole Earth at a tenth of a degree
_NEIGHBOURS = 9


class Point(NamedTuple):
    """With a selection's lattice, it stands for all the nodes, and has arrays."""

    number: Any  # its index in the flattened grid
    place: Place
    turn_rad: Any = None  # from east to the grid's x axis, anticlockwise, if it is known
    lattice: Lattice | None = None  # of its grid
    cover: np.ndarray | None = None  # the nodes that its grid reaches


def check_size(points: int) -> None:
    if points > MAX_POINTS:
        raise ValueError(f"its grid has more than {MAX_POINTS:,} points; cut out a smaller area")


def nearest_points(
    latitude_deg: np.ndarray, longitude_deg: np.ndarray, selection: Selection, notes: list[str]
) -> list[Point]:
    """The nearest point, then its neighbours, which serve if it is land. The arrays broadcast."""
    norths, easts = np.broadcast_arrays(latitude_deg, longitude_deg)

    def point(index: int) -> Point:
        return Point(int(index), Place(float(norths.flat[index]), float(easts.flat[index])))

    if norths.size == 1:
        selection.choose([Site("", point(0).place)], notes)
        return [point(0)]
    corners = [
        Place(*(float(end(a)) for a in (latitude_deg, longitude_deg)))
        for end in (np.nanmin, np.nanmax)
    ]
    extent = f"from {corners[0]} to {corners[1]}"
    if selection.place is None:
        raise ValueError(f"it is a grid {extent}; {ASK_FOR_PLACE} by latitude and longitude")
    away_km = np.nan_to_num(selection.place.distance_km(latitude_deg, longitude_deg), nan=np.inf)
    away_km = away_km.ravel()
    count = min(100, len(away_km))
    close = np.argpartition(away_km, count - 1)[:count]
    points = [point(index) for index in close[np.argsort(away_km[close], kind="stable")]]
    # Far north, the points of a row lie much closer together than the rows do.
    first = points[0].place
    steps_km = [first.distance_km(*other.place) for other in points[1:]]
    rows_km = [
        km for km, other in zip(steps_km, points[1:], strict=True) if other.place[0] != first[0]
    ]
    cell_km = max(min(steps_km), min(rows_km, default=0))
    nearest_km = away_km[points[0].number]
    if nearest_km > 1.5 * cell_km + 1:
        what = f"the start, {selection.place}," if selection.is_start else selection.place
        raise ValueError(f"{what} is outside its grid, which runs {extent}")
    if lattice := selection.lattice:
        numbers = lattice.nearest_points(norths.ravel(), easts.ravel())
        steps = round(1000 * cell_km / DEGREE_M / lattice.north_step_deg)
        cover = lattice.spread(numbers, steps) >= 0
        return [Point(lattice.spread(numbers).clip(0), first, cover=cover)]
    if selection.is_start:
        points[0] = points[0]._replace(lattice=lattice_of(norths, easts, first[1], 1000 * cell_km))
    notes.append(f"took the grid point {first}, {nearest_km:.0f} km from {selection.place}")
    reach_km = nearest_km + 1.5 * cell_km
    return [point for point in points[:_NEIGHBOURS] if away_km[point.number] <= reach_km]


def with_turns(
    near: list[Point], norths: np.ndarray, easts: np.ndarray, axis: int, is_reversed: bool
) -> list[Point]:
    """The points of a conformal grid, each with the way that its x axis runs past it."""
    if norths.shape[axis] < 2:
        return near
    turned = []
    for point in near:
        index = np.unravel_index(point.number, norths.shape)
        ends = []
        for side in (1, -1) if is_reversed else (-1, 1):
            beside = list(index)
            beside[axis] = np.clip(index[axis] + side, 0, norths.shape[axis] - 1)
            here, there = np.radians(norths[index]), np.radians(norths[tuple(beside)])
            across = np.radians(easts[tuple(beside)] - easts[index])
            # Its neighbour, on the plane that touches the Earth at the point.
            north = np.cos(here) * np.sin(there) - np.sin(here) * np.cos(there) * np.cos(across)
            ends.append(np.cos(there) * np.sin(across) + 1j * north)
        turned.append(point._replace(turn_rad=np.angle(ends[1] - ends[0])))
    return turned
