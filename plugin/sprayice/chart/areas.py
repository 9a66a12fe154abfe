"""A part of the sea with weather of its own."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from sprayice.chart.outline import Outline
from sprayice.chart.sailings import along, geodesics, great_circle_m, moved
from sprayice.files.positions import Position, wrapped_deg
from sprayice_protocol.variables import CLOSE_PACK

_SIDE_M = 20_000.0


def circle(centre: Position, radius_m: float) -> list[Position]:
    points = [geodesics().fwd(*centre[::-1], bearing, radius_m) for bearing in range(0, 360, 5)]
    return [Position(north, east) for east, north, _ in points]


@dataclass(frozen=True, eq=False)
class Area:
    name: str
    corners: Sequence[Position]  # where they lie when it appears
    edge_m: float  # its weather fades over this distance outside the corners
    weather: Mapping[str, Any]
    from_s: int
    drift_ms: complex

    @cached_property
    def ring(self) -> list[Position]:
        sides = zip(self.corners, [*self.corners[1:], self.corners[0]], strict=True)
        return [self.corners[0], *(p for side in sides for p in along(*side, False, _SIDE_M))]

    @cached_property
    def _shape(self) -> Any:
        """In the plane round its first corner."""
        import shapely

        points = [great_circle_m(self.corners[0], point) for point in self.ring]
        return shapely.make_valid(shapely.Polygon([(each.imag, each.real) for each in points]))

    @cached_property
    def ice_edge(self) -> Outline | None:
        has_ice = self.weather.get("sea_ice_thickness_m", 0) > 0
        if self.weather.get("sea_ice_concentration", has_ice) < CLOSE_PACK:
            return None
        return Outline(np.array(self.ring)[:, ::-1], np.array([len(self.ring)]))

    def drift_deg(self, time_s: int) -> tuple[float, float]:
        """How far north and east it has gone."""
        first = self.corners[0]
        now = moved(first, self.drift_ms * max(time_s - self.from_s, 0))
        return now[0] - first[0], wrapped_deg(now[1] - first[1])

    def before_drift(self, position: Position, time_s: int) -> Position:
        """The place that lay as this one now does, when the area appeared."""
        north_deg, east_deg = self.drift_deg(time_s)
        return Position(min(max(position[0] - north_deg, -90), 90), position[1] - east_deg)

    def share(self, position: Position, time_s: int) -> float:
        """Of its weather here: 1 inside, and 0 beyond its edge."""
        import shapely

        if time_s < self.from_s:
            return 0.0
        at = great_circle_m(self.corners[0], self.before_drift(position, time_s))
        outside_m = float(shapely.distance(self._shape, shapely.points(at.imag, at.real)))
        near = max(1 - outside_m / max(self.edge_m, 1e-3), 0.0)
        return near * near * (3 - 2 * near)
