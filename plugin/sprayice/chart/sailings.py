"""Courses and distances on the WGS 84 ellipsoid.

An offset in metres is a complex number, north + i·east, so that its angle is a bearing.
"""

import cmath
from functools import cache
from math import asinh, atan, ceil, cos, degrees, radians, sin, sinh, sqrt, tan
from typing import Any

from sprayice.files.positions import Position, wrapped_deg

EARTH_RADIUS_M = 6_371_000.0
_EQUATOR_M, _ECCENTRICITY2 = 6_378_137.0, 0.00669437999014
_HIGHEST_DEG = 89.99  # At the pole itself no heading has a meaning.


@cache
def geodesics() -> Any:
    from pyproj import Geod

    return Geod(ellps="WGS84")


def _metres_per_degree(latitude_deg: float) -> tuple[float, float]:
    """Of latitude, and of longitude."""
    latitude_rad = radians(min(abs(latitude_deg), _HIGHEST_DEG))
    squeeze = 1 - _ECCENTRICITY2 * sin(latitude_rad) ** 2
    across_m = radians(_EQUATOR_M / sqrt(squeeze))
    return across_m * (1 - _ECCENTRICITY2) / squeeze, across_m * cos(latitude_rad)


def moved(origin: Position, by_m: complex) -> Position:
    """Mid-latitude sailing, for some miles at a time."""
    if not by_m:
        return origin
    north, east = origin
    north_m, east_m = _metres_per_degree(north + by_m.real / 222_600)
    north = min(max(north + by_m.real / north_m, -_HIGHEST_DEG), _HIGHEST_DEG)
    return Position(north, wrapped_deg(east + by_m.imag / east_m))


def offset_m(origin: Position, to: Position) -> complex:
    """The reverse of `moved`."""
    north_m, east_m = _metres_per_degree((origin[0] + to[0]) / 2)
    return complex((to[0] - origin[0]) * north_m, wrapped_deg(to[1] - origin[1]) * east_m)


def bearing_deg(offset: complex) -> float:
    return degrees(cmath.phase(offset)) % 360


def toward(bearing_deg: float, distance_m: float = 1.0) -> complex:
    return cmath.rect(distance_m, radians(bearing_deg))


def great_circle_m(origin: Position, to: Position) -> complex:
    """The first course and the distance, however far it is."""
    course_deg, _, distance_m = geodesics().inv(*origin[::-1], *to[::-1])
    return toward(course_deg, distance_m)


def along(origin: Position, to: Position, is_great_circle: bool, step_m: float) -> list[Position]:
    """Points on a rhumb line or a great circle, about a step apart. The last is `to`."""
    count = ceil(abs(offset_m(origin, to)) / step_m)
    if count < 2:
        return [to]
    if is_great_circle:
        points = geodesics().npts(*origin[::-1], *to[::-1], count - 1)
        return [*(Position(north, east) for east, north in points), to]
    first, last = (asinh(tan(radians(end.latitude_deg))) for end in (origin, to))  # Mercator's
    east_deg = wrapped_deg(to[1] - origin[1])
    return [
        Position(
            degrees(atan(sinh(first + (last - first) * step / count))),
            wrapped_deg(origin[1] + east_deg * step / count),
        )
        for step in range(1, count)
    ] + [to]
