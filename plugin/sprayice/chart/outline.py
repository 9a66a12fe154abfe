"""Closed lines on the Earth, such as a coast or an ice edge, and how far off they lie.

The points are unit vectors, so 180° and the poles are like any other place. They are kept in
short runs, each with a circle round it, and a question looks only at the runs that can matter.
"""

from functools import lru_cache
from math import cos, radians, sin
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from sprayice.chart.sailings import EARTH_RADIUS_M
from sprayice.files.positions import Position

HORIZON_M = 500_000.0  # nothing further off is seen
_RUN = 16  # segments
_CELL_DEG, _CELL_M = 0.25, 20_000.0  # positions in one cell share their nearby runs
_CELLS_KEPT = 256

Floats = NDArray[np.float64]


def _unit_vectors(latitude_deg: Floats, longitude_deg: Floats) -> Floats:
    north, east = np.radians(latitude_deg), np.radians(longitude_deg)
    across = np.cos(north)
    return np.stack([across * np.cos(east), across * np.sin(east), np.sin(north)], -1)


class Outlook(NamedTuple):
    """An outline as seen from one position, in the plane that touches the Earth there."""

    points: Floats  # of all runs
    plane: Floats  # from a unit vector to north and east, in metres
    runs: NDArray[np.intp]  # those that are near
    centres_m: NDArray[np.complex128]
    radii_m: Floats

    def _in_plane(self, chosen: NDArray[np.intp]) -> NDArray[np.complex128]:
        return (self.points[self.runs[chosen]] @ self.plane).view(complex)[..., 0]

    def nearest_m(self) -> float:
        if not len(self.runs):
            return HORIZON_M
        away_m = np.abs(self.centres_m)
        points = self._in_plane((away_m - self.radii_m <= away_m.min()).nonzero()[0])
        starts, steps = points[:, :-1], points[:, 1:] - points[:, :-1]
        share = (-starts / (steps + 1e-9)).real.clip(0, 1)
        return float(_over_the_curve(np.abs(starts + share * steps).min()))

    def ranges_m(self, bearings_deg: Floats) -> Floats:
        """To the first crossing along each great circle, or the horizon."""
        turns = np.exp(-1j * np.radians(bearings_deg))[:, None]  # each lays its ray along north
        centres = self.centres_m * turns
        rays, chosen = (np.abs(centres.imag) <= self.radii_m).nonzero()
        is_ahead = centres.real[rays, chosen] > -self.radii_m[chosen]
        rays, chosen = rays[is_ahead], chosen[is_ahead]
        ranges_m = np.full(len(turns), HORIZON_M)
        if len(rays):
            points = self._in_plane(chosen) * turns[rays]
            is_right = points.imag > 0
            rows, steps = (is_right[:, :-1] != is_right[:, 1:]).nonzero()
            first, last = points[rows, steps], points[rows, steps + 1]
            ahead_m = first.real + (last.real - first.real) * first.imag / (first.imag - last.imag)
            np.minimum.at(ranges_m, rays[rows], np.where(ahead_m >= 0, ahead_m, HORIZON_M))
        return _over_the_curve(ranges_m)


def _over_the_curve(in_plane_m: Floats) -> Floats:
    """Rounded, so that the last bits, which differ between processors, do not reach a replay."""
    curved_m = in_plane_m + in_plane_m**3 / (6 * EARTH_RADIUS_M**2)
    return np.minimum(np.rint(curved_m), HORIZON_M)


class Outline:
    def __init__(self, points_deg: Floats, ends: NDArray[np.integer]) -> None:
        """Longitude and latitude of closed rings, one after another, and where each ring ends."""
        starts = np.concatenate([[0], ends[:-1]]).astype(int)
        counts = -((starts - ends + 1) // _RUN)
        ring = np.repeat(np.arange(len(ends)), counts)
        firsts = starts[ring] + _RUN * (np.arange(len(ring)) - (counts.cumsum() - counts)[ring])
        index = np.minimum(firsts[:, None] + np.arange(_RUN + 1), ends[ring, None] - 1)
        self._points = _unit_vectors(points_deg[:, 1], points_deg[:, 0])[index]
        # A centre is a point of the line, so the line is no further off than the nearest centre.
        self._centres = self._points[:, _RUN // 2].copy()
        spokes = self._points - self._centres[:, None]
        self._radii_m = (
            np.sqrt(np.einsum("rpx,rpx->rp", spokes, spokes).max(1)) * EARTH_RADIUS_M + 1
        )
        self._least_cosines = np.cos((self._radii_m + HORIZON_M + _CELL_M) / EARTH_RADIUS_M)
        self._near = lru_cache(_CELLS_KEPT)(self._find_near)

    def _find_near(self, row: int, column: int) -> tuple[NDArray[np.intp], Floats, Floats]:
        middle = _unit_vectors(*np.array([row, column]) * _CELL_DEG)
        runs = (self._centres @ middle > self._least_cosines).nonzero()[0]
        return runs, self._centres[runs], self._radii_m[runs]

    def seen_from(self, position: Position) -> Outlook:
        runs, centres, radii_m = self._near(*(round(angle / _CELL_DEG) for angle in position))
        north, east = map(radians, position)
        plane = EARTH_RADIUS_M * np.array(
            [
                [-sin(north) * cos(east), -sin(east)],
                [-sin(north) * sin(east), cos(east)],
                [cos(north), 0.0],
            ]
        )
        return Outlook(self._points, plane, runs, (centres @ plane).view(complex)[:, 0], radii_m)
