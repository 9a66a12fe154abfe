"""A planned passage, and the course that keeps a ship on it."""

from collections.abc import Sequence
from math import atan2, degrees
from typing import NamedTuple

import numpy as np

from sprayice.chart.coast import Coast
from sprayice.chart.sailings import along, bearing_deg, moved, offset_m, toward
from sprayice.files.positions import Position

MAX_WAYPOINTS = 2000
_STEP_M = 10_000.0  # Over this, a great circle and a rhumb line part by some metres.
_MOST_STEPS = 20_000
_ARRIVED_M = 400.0


class Waypoint(NamedTuple):
    """With the leg that ends at it."""

    position: Position
    name: str = ""
    speed_ms: float | None = None
    is_great_circle: bool = False


class Step(NamedTuple):
    start: Position
    end: Position
    to: int  # the waypoint at the end of its leg


class Route:
    def __init__(self, waypoints: Sequence[Waypoint]) -> None:
        self.waypoints, self.steps = waypoints, list[Step]()
        here = waypoints[0].position
        for number, waypoint in enumerate(waypoints):
            for point in along(here, waypoint.position, waypoint.is_great_circle, _STEP_M):
                if abs(offset_m(here, point)) > 1:
                    self.steps.append(Step(here, point, number))
                    here = point
            if len(self.steps) > _MOST_STEPS:
                raise ValueError(f"the route is longer than {_MOST_STEPS * _STEP_M / 1000:,.0f} km")
        if not self.steps:
            raise ValueError("a route needs two different positions or more")
        self.lengths_m = [abs(offset_m(step.start, step.end)) for step in self.steps]

    def name_of(self, index: int) -> str:
        name = self.waypoints[index].name
        return f"“{name}”" if name else str(self.waypoints[index].position)

    def left_m(self, index: int, position: Position) -> float:
        return abs(offset_m(position, self.steps[index].end)) + sum(self.lengths_m[index + 1 :])

    def check_clear_of(self, coast: Coast) -> None:
        """The start must be in the water."""
        for (start, end, to), length_m in zip(self.steps, self.lengths_m, strict=True):
            course_deg = bearing_deg(offset_m(start, end))
            (land_m,) = coast.seen_from(start).ranges_m(np.array([course_deg])).tolist()
            if land_m <= length_m or (land_m < 1.1 * length_m and coast.is_land(end)):
                raise ValueError(
                    f"leg {to} of the route, from {self.name_of(to - 1)} to {self.name_of(to)}, "
                    f"crosses land at {moved(start, toward(course_deg, land_m))}"
                )

    def steer(self, index: int, position: Position, turn_m: float) -> tuple[int, float | None]:
        """The step that she is now on, and her course to steer; or None when she has arrived.

        She begins to turn `turn_m` before a waypoint. She heads for a point on the line some way
        ahead, which brings her back when wind and sea set her off.
        """
        while True:
            start, end, _ = self.steps[index]
            line_m, left_m = offset_m(start, end), offset_m(position, end)
            ahead_m = left_m / line_m * abs(line_m)  # along the line, and to starboard
            if ahead_m.real > turn_m:
                back_deg = degrees(atan2(ahead_m.imag, min(4 * turn_m, ahead_m.real + turn_m)))
                return index, (bearing_deg(line_m) + back_deg) % 360
            if index == len(self.steps) - 1:
                return index, None if abs(left_m) < turn_m + _ARRIVED_M else bearing_deg(left_m)
            index += 1
