"""Evenly spaced latitudes and longitudes, onto which every grid of a forecast is brought."""

from math import ceil, cos, floor, radians, sqrt
from typing import Any, NamedTuple

import numpy as np

DEGREE_M = 111_195.0
_MOST_NODES, _MOST_VALUES = 60_000, 2_500_000  # the second is of one input, over all its times


class Lattice(NamedTuple):
    """Its nodes count along each row, from the south-west. Its longitudes may run past 180°."""

    south_deg: float
    west_deg: float
    north_step_deg: float
    east_step_deg: float
    rows: int
    columns: int

    @property
    def size(self) -> int:
        return self.rows * self.columns

    def indices(self, latitude_deg: Any, longitude_deg: Any) -> tuple[Any, Any]:
        """The row and the column, with fractions, of one position or of arrays of them."""
        half_deg = (self.columns - 1) * self.east_step_deg / 2
        east_deg = (longitude_deg - self.west_deg - half_deg + 180) % 360 - 180 + half_deg
        return (latitude_deg - self.south_deg) / self.north_step_deg, east_deg / self.east_step_deg

    def nodes(self, latitude_deg: np.ndarray, longitude_deg: np.ndarray) -> np.ndarray:
        """The nearest to each position, or -1 outside."""
        row, column = map(np.rint, self.indices(latitude_deg, longitude_deg))
        is_inside = (row >= 0) & (row < self.rows) & (column >= 0) & (column < self.columns)
        return np.where(is_inside, row * self.columns + column, -1).astype(int)

    def nearest_points(self, latitude_deg: np.ndarray, longitude_deg: np.ndarray) -> np.ndarray:
        """For each node, which of these points in its cell is nearest to it, or -1."""
        nodes = self.nodes(latitude_deg, longitude_deg)
        inside = np.flatnonzero(nodes >= 0)
        off = [(i - np.rint(i)) for i in self.indices(latitude_deg[inside], longitude_deg[inside])]
        inside = inside[np.argsort(np.hypot(*off), kind="stable")]
        chosen, (found, firsts) = np.full(self.size, -1), np.unique(nodes[inside], True)
        chosen[found] = inside[firsts]
        return chosen

    def spread(self, numbers: np.ndarray, steps: int | None = None) -> np.ndarray:
        """Each node with -1 takes a neighbour's number, so many times or until none is left."""
        table = numbers.reshape(self.rows, self.columns).copy()
        for _ in range(self.rows + self.columns if steps is None else steps):
            if table.min() >= 0:
                break
            edged = np.pad(table, 1, constant_values=-1)
            for beside in edged[:-2, 1:-1], edged[2:, 1:-1], edged[1:-1, :-2], edged[1:-1, 2:]:
                np.copyto(table, beside, where=table < 0)
        return table.ravel()

    def about(self, place: tuple[float, float], reach_m: float, times: int) -> "Lattice":
        """Itself if it is small enough; else the part within reach, and thinned if it must be."""
        most = min(_MOST_NODES, _MOST_VALUES // times)
        if self.size <= most:
            return self
        north_deg = reach_m / DEGREE_M
        east_deg = north_deg / cos(radians(min(abs(place[0]) + north_deg / 2, 85)))
        spans = north_deg / self.north_step_deg, east_deg / self.east_step_deg
        (low, high), (left, right) = (
            (max(floor(at - span), 0), min(ceil(at + span), count - 1))
            for at, span, count in zip(self.indices(*place), spans, self[4:], strict=True)
        )
        every = ceil(sqrt((high - low + 1) * (right - left + 1) / most))
        return Lattice(
            self.south_deg + low * self.north_step_deg,
            self.west_deg + left * self.east_step_deg,
            every * self.north_step_deg,
            every * self.east_step_deg,
            (high - low) // every + 1,
            (right - left) // every + 1,
        )


def lattice_of(
    latitude_deg: np.ndarray, longitude_deg: np.ndarray, inside_deg: float, cell_m: float
) -> Lattice:
    """A regular grid's own points, or a lattice as fine as a projected one.

    `inside_deg` is a longitude in the grid.
    """
    is_known = ~np.isnan(latitude_deg + longitude_deg)
    easts_deg = (longitude_deg[is_known] - inside_deg + 180) % 360 - 180 + inside_deg
    norths, easts = np.unique(latitude_deg[is_known].round(5)), np.unique(easts_deg.round(5))
    if len(norths) * len(easts) <= latitude_deg.size and min(len(norths), len(easts)) > 1:
        steps_deg = [float(np.median(np.diff(each))) for each in (norths, easts)]
    else:
        steps_deg = [cell_m / DEGREE_M, cell_m / DEGREE_M / cos(radians(np.median(norths)))]
    spans_deg = [float(np.ptp(each)) for each in (norths, easts)]
    rows, columns = (max(round(a / b), 1) for a, b in zip(spans_deg, steps_deg, strict=True))
    steps_deg = [spans_deg[0] / rows or steps_deg[0], spans_deg[1] / columns or steps_deg[1]]
    return Lattice(
        float(norths[0]), float(easts[0]), steps_deg[0], steps_deg[1], rows + 1, columns + 1
    )
