"""A scenario's chart, with the files that it names. They are read when it is first sailed."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

from sprayice.chart.areas import Area, circle
from sprayice.chart.coast import WORLD_PACKAGE, Coast, read_geojson, stored_coast, world_coast
from sprayice.chart.route_files import read_route
from sprayice.chart.routes import Route, Waypoint
from sprayice.chart.sailings import offset_m, toward
from sprayice.files.extras import is_installed
from sprayice.files.positions import Position, read_position
from sprayice.files.text import read_bytes
from sprayice.files.units import KNOT_MS, MILE_M
from sprayice.scenarios.spec import AreaSpec, ChartSpec

WORLD = "world"
_LIBRARIES = ("shapely", "pyproj", "defusedxml", WORLD_PACKAGE)
NEEDS_EXTRA = "install sprayice with the extra [chart]"


def has_chart_extra() -> bool:
    return all(map(is_installed, _LIBRARIES))


def waypoint_tables(waypoints: list[Waypoint]) -> list[dict[str, object]]:
    """As a scenario file holds them."""
    return [
        {"at": "{:.7f},{:.7f}".format(*position)}
        | ({"name": name} if name else {})
        | ({"speed_kn": round(speed_ms / KNOT_MS, 3)} if speed_ms else {})
        | ({"great_circle": True} if is_great_circle else {})
        for position, name, speed_ms, is_great_circle in waypoints
    ]


def _area(spec: AreaSpec) -> Area:
    corners = [read_position(corner) for corner in spec.corners]
    if spec.at and spec.radius_nmi:
        corners = circle(read_position(spec.at), spec.radius_nmi * MILE_M)
    drift_ms = toward(spec.drift_toward_deg, spec.drift_kn * KNOT_MS)
    from_s = round(spec.from_min * 60)
    return Area(spec.name, corners, spec.edge_nmi * MILE_M, spec.set, from_s, drift_ms)


@dataclass(frozen=True, eq=False)
class Chart:
    spec: ChartSpec
    folder: Path | None  # None: it may open no file
    stored: Mapping[str, bytes]  # what a recording or an earlier plan holds of `files`

    def _read(self, name: str) -> bytes:
        if self.folder is None:
            raise ValueError(
                f"the server opens no file for a scenario that is sent to it, so not {name!r}; "
                "put both in its library, or start a server with the scenario"
            )
        return read_bytes(self.folder / name.replace("\\", "/"))

    @cached_property
    def files(self) -> Mapping[str, bytes]:
        """The coast in its stored form, and the route's file."""
        files, coast, route = dict(self.stored), self.spec.coast, self.spec.route
        if coast and "coast" not in files:
            if self.is_world:
                files["coast"] = world_coast()
            elif coast.lstrip().startswith("{"):
                files["coast"] = read_geojson(coast.encode(), "coast")
            else:
                files["coast"] = read_geojson(self._read(coast), coast)
        if isinstance(route, str) and "route" not in files:
            files["route"] = self._read(route)
        return files

    @property
    def is_world(self) -> bool:
        return (self.spec.coast or "").strip().lower() == WORLD

    @cached_property
    def coast(self) -> Coast | None:
        return stored_coast(self.files["coast"]) if self.spec.coast else None

    @cached_property
    def waypoints(self) -> list[Waypoint]:
        if isinstance(self.spec.route, str):
            return read_route(self.files["route"], self.spec.route)[0]
        return [
            Waypoint(
                read_position(w.at), w.name, w.speed_kn and w.speed_kn * KNOT_MS, w.great_circle
            )
            for w in self.spec.route or ()
        ]

    @cached_property
    def start(self) -> Position:
        return read_position(self.spec.start) if self.spec.start else self.waypoints[0].position

    @cached_property
    def route(self) -> Route | None:
        """From the start, wherever its first waypoint is."""
        if not self.waypoints:
            return None
        is_there = abs(offset_m(self.start, self.waypoints[0].position)) < 1
        return Route(self.waypoints if is_there else [Waypoint(self.start), *self.waypoints])

    @cached_property
    def places(self) -> dict[str, Position]:
        return {place.name: read_position(place.at) for place in self.spec.places}

    @cached_property
    def areas(self) -> list[Area]:
        return [_area(spec) for spec in self.spec.areas]

    def in_place_of_files(self) -> dict[str, object]:
        """The keys that make a scenario file stand alone."""
        keys: dict[str, object] = {}
        if self.coast and not self.is_world:
            keys["coast"] = self.coast.geojson()
        if isinstance(self.spec.route, str):
            keys["route"] = waypoint_tables(self.waypoints)
        return keys

    def check(self) -> None:
        """Read all that it needs, and refuse what cannot be sailed."""
        if not has_chart_extra():
            raise ValueError(NEEDS_EXTRA)
        coast, route, _ = self.coast, self.route, self.areas
        try:
            if coast and coast.is_land(self.start):
                inland_km = coast.seen_from(self.start).nearest_m() / 1000
                raise ValueError(f"the start, {self.start}, is on land, {inland_km:.1f} km inland")
            if coast and route:
                route.check_clear_of(coast)
        except ValueError as error:
            hint = ". The world's coast is true to about 1 km, and lacks harbours and narrow sounds"
            raise ValueError(f"{error}{hint if self.is_world else ''}") from None
