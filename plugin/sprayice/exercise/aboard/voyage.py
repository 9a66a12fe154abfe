"""One ship on a chart: where she is, what land and ice do to her sea, and her route.

She takes a fix at each round, when she may be about to touch, and when something is changed.
Between two fixes the kernel's reckoning moves her, and all that she found at the last one holds.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field
from math import ceil, exp, sqrt
from typing import Any, NamedTuple

import numpy as np

from sprayice.chart.outline import HORIZON_M, Floats, Outlook
from sprayice.chart.sailings import bearing_deg, great_circle_m, moved, offset_m
from sprayice.chart.shelter import FAN_DEG, share_left, wind_sea_m
from sprayice.engine import INPUT_SLOT, OUTPUT_SLOT, Engine
from sprayice.files.positions import Position, wrapped_deg
from sprayice.files.units import MILE_M
from sprayice.physics.memory import layout
from sprayice.physics.motion.propulsion import telegraph_for
from sprayice.scenarios.chart import Chart
from sprayice.scenarios.objectives import Reach
from sprayice.weather.by_place import IceOutlook, WeatherByPlace
from sprayice_protocol.variables import UNSET

_NORTH, _EAST = OUTPUT_SLOT["position_north_m"], OUTPUT_SLOT["position_east_m"]
_GIVEN = [INPUT_SLOT["latitude_deg"], INPUT_SLOT["longitude_deg"]]
# These are our estimates.
_SETTLING_S = 120.0  # smooths the steps as each ray passes a headland
_JUMP_M = 2000.0  # A host that moves her so far at once has put her somewhere else.
_SHORT_M = 5.0  # she stops so far from the line, which leaves her in the water
_LEEWARD_DEG = np.arange(135.0, 226.0, 7.5)  # from the wind
_LEE_SHORE_M, _LEE_SHORE_WIND_MS = 2 * MILE_M, 8.0  # force 5
_LAND_AHEAD_S = 360
_TO_CLEAR = 1.25  # an alert clears at this many times its limit


class Surroundings(NamedTuple):
    """The land and the ice round one position."""

    land: Outlook | None
    ice: list[Outlook | IceOutlook]
    is_shut_in: bool  # by ice

    @classmethod
    def of(cls, chart: Chart, position: Position, time_s: int) -> "Surroundings":
        packs = [(a, a.ice_edge) for a in chart.areas if a.ice_edge and a.from_s <= time_s]
        return cls(
            chart.coast.seen_from(position) if chart.coast else None,
            [edge.seen_from(area.before_drift(position, time_s)) for area, edge in packs],
            any(area.share(position, time_s) == 1 for area, _ in packs),
        )

    def open_water_m(self, from_deg: float) -> Floats:
        """Along each ray of the fan."""
        ranges_m = np.full(len(FAN_DEG), 0.0 if self.is_shut_in else HORIZON_M)
        for outlook in [self.land, *self.ice] if self.land else self.ice:
            np.minimum(ranges_m, outlook.ranges_m(from_deg + FAN_DEG), out=ranges_m)
        return ranges_m


@dataclass
class Voyage:
    """Without a chart it stays empty. All is as at the last fix."""

    position: list[float] = field(default_factory=list)
    time_s: int = 0
    due_s: int = 0  # of the next fix, if it cannot wait for the round
    reckoned_m: list[float] = field(default_factory=list)  # the kernel's north and east
    given: list[float] = field(default_factory=list)  # the inputs latitude_deg and longitude_deg
    is_given: bool = False  # by a host, so that she has no motion of her own
    ground_ms: list[float] = field(default_factory=lambda: [0.0, 0.0])  # north and east
    shore_m: float = 0.0  # to the coastline, from either side
    aground: bool = False
    # `fetch_km`, and the share that is left of each given height
    shelter: dict[str, float] = field(default_factory=dict)
    weather: dict[str, Any] = field(default_factory=dict)  # where hers is not the general weather
    grid_weather: dict[str, float] = field(default_factory=dict)  # the last that a grid gave
    route_step: int = -1
    arrived_s: int | None = None
    # For each objective `reach`: when it was first met, how near she came, and how near she is.
    reached: dict[str, list[Any]] = field(default_factory=dict)

    @property
    def is_held(self) -> bool:
        """A host that gives her position must stop her itself."""
        return self.aground and not self.is_given

    def position_at(self, inputs: Floats, outputs: Floats) -> Position:
        """For the kernel's inputs and outputs of any tick until the next fix."""
        fixed = Position(*self.position)
        if self.is_given:
            return _given_position(inputs[_GIVEN].tolist(), fixed)
        if self.aground:
            return fixed
        north_m, east_m = self.reckoned_m
        return moved(fixed, complex(outputs.item(_NORTH) - north_m, outputs.item(_EAST) - east_m))

    def outputs(self, inputs: Floats, outputs: Floats) -> dict[str, Any]:
        if not self.position:
            return {}
        north, east = self.position_at(inputs, outputs)
        return {
            "ship_latitude_deg": north,
            "ship_longitude_deg": east,
            "sea_fetch_km": inputs.item(INPUT_SLOT["fetch_km"]),
            "land_distance_km": 0.0 if self.aground else self.shore_m / 1000,
            "aground": self.aground,
        }

    def may_have_jumped(self, sim: Engine) -> bool:
        """Whether a position that a host has just given cannot wait for the next fix."""
        now = self.position_at(sim.input_values, sim.output_values)
        moved_m = abs(offset_m(Position(*self.position), now))
        return not self.is_given or moved_m > min(self.shore_m, _JUMP_M)

    def fix(self, chart: Chart, sim: Engine, time_s: int, is_hosted: bool) -> Position:
        """Move her on to now, and stop her where she touches."""
        given = sim.input_values[_GIVEN].tolist()
        is_first, coast = not self.position, chart.coast
        before = chart.start if is_first else Position(*self.position)
        now = before if is_first else self.position_at(sim.input_values, sim.output_values)
        self.is_given = is_hosted and given != [UNSET, UNSET]
        if is_placed := self.is_given or (given != self.given and given != [UNSET, UNSET]):
            now = _given_position(given, now)
        run_m, elapsed_s = offset_m(before, now), time_s - self.time_s
        if is_placed and not (self.is_given and abs(run_m) < _JUMP_M):
            self.shelter, self.ground_ms = {}, [0.0, 0.0]
        elif elapsed_s:
            self.ground_ms = [run_m.real / elapsed_s, run_m.imag / elapsed_s]
        if coast and is_placed and abs(run_m) >= self.shore_m - _SHORT_M:
            self.aground = coast.is_land(now)
        elif coast and run_m and abs(run_m) >= self.shore_m - _SHORT_M:
            (land_m,) = coast.seen_from(before).ranges_m(np.array([bearing_deg(run_m)])).tolist()
            if land_m <= abs(run_m) + _SHORT_M:
                now = moved(before, run_m / abs(run_m) * max(land_m - _SHORT_M, 0))
                self.aground = True
        self.position, self.given = list(now), given
        self.reckoned_m = [sim.output_values.item(_NORTH), sim.output_values.item(_EAST)]
        return now

    def read_grid(self, grid: WeatherByPlace | None, around: Surroundings, time_s: int) -> bool:
        """Take its weather, and add its ice to her surroundings. Says if she is past its edge."""
        position = Position(*self.position)
        found, is_covered = grid.at(position, time_s) if grid else ({}, True)
        kept = {n: value for n, value in self.grid_weather.items() if grid and n in grid.layers}
        self.grid_weather = kept | found
        if ice := grid and grid.ice_from(position, time_s):
            around.ice.append(ice)
        return not is_covered

    def watch_land(self, land: Outlook | None, time_s: int) -> None:
        """The next fix is due when she could first touch, at her present speed."""
        self.shore_m = land.nearest_m() if land else HORIZON_M
        speed_ms = 0.0 if self.aground else abs(complex(*self.ground_ms))
        self.due_s = time_s + ceil(max(self.shore_m, 1) / max(speed_ms, 1e-3))

    def take_shelter(
        self, around: Surroundings, weather: Mapping[str, Any], most_km: float, time_s: int
    ) -> dict[str, float]:
        """What becomes of the weather at her position. `most_km` is the limit of the fetch."""
        pace, self.time_s = 1 - exp((self.time_s - time_s) / _SETTLING_S), time_s
        before, self.shelter = self.shelter if time_s else {}, {}
        if not (around.land or around.ice):
            return {}

        if self.aground and self.is_given:  # in a harbour that the coast does not show
            around = around._replace(is_shut_in=True)

        def settled(name: str, value: float) -> float:
            value = max(value, 1e-3)
            last = before.get(name, value)
            self.shelter[name] = (
                value if abs(last / value - 1) < 1e-3 else last * (value / last) ** pace
            )
            return self.shelter[name]

        wind_ms, from_deg = weather["wind_speed_ms"], weather["wind_from_deg"]
        ranges_m = around.open_water_m(from_deg)
        fetch_km = settled("fetch_km", sum(ranges_m.tolist()) / len(ranges_m) / 1000)
        left = {"fetch_km": min(fetch_km, most_km)}
        for kind, own_wind_ms in (("wave", wind_ms), ("swell", 0.0)):
            name, own_deg = f"{kind}_height_m", weather.get(f"{kind}_from_deg")
            height_m = weather.get(name)
            if own_deg not in (None, from_deg) and (height_m or weather.get("swell_height_m")):
                from_deg, ranges_m = own_deg, around.open_water_m(own_deg)
            if height_m:
                # Wherever they come from, the wind still raises its own sea.
                least = min(wind_sea_m(own_wind_ms, 1000 * left["fetch_km"]) / height_m, 1.0)
                share = settled(name, max(share_left(height_m, own_wind_ms, ranges_m), least))
                left |= {name: height_m * share} if share < 1 else {}
        if "wave_height_m" in left and (period_s := weather["wave_period_s"]):  # as steep as before
            left["wave_period_s"] = max(period_s * sqrt(self.shelter["wave_height_m"]), 1.0)
        return left

    def dangers(
        self, land: Outlook | None, weather: Mapping[str, Any], active: Mapping[str, Any]
    ) -> dict[str, bool]:
        """Whether each of these alerts holds."""
        found = {"aground": self.aground, "lee_shore": False, "land_ahead": False}
        if land is None or self.aground:
            return found
        ground_ms = complex(*self.ground_ms)
        lee, ahead = (_TO_CLEAR if name in active else 1 for name in ("lee_shore", "land_ahead"))
        if self.shore_m < (near_m := lee * _LEE_SHORE_M):
            is_windy = lee * weather["wind_speed_ms"] >= _LEE_SHORE_WIND_MS
            leeward_m = land.ranges_m(weather["wind_from_deg"] + _LEEWARD_DEG).min()
            found["lee_shore"] = bool(is_windy and leeward_m < near_m)
        if self.shore_m < (near_m := ahead * _LAND_AHEAD_S * abs(ground_ms)):
            found["land_ahead"] = bool(land.ranges_m(np.array([bearing_deg(ground_ms)])) < near_m)
        return found

    def follow(self, chart: Chart, sim: Engine, time_s: int) -> dict[str, Any]:
        """The orders that keep her on the route."""
        if chart.route is None or self.arrived_s is not None:
            return {}
        route, before = chart.route, self.route_step
        turn_m = 2 * sim.ship.spec.hull.length_m + 15 * abs(complex(*self.ground_ms))
        self.route_step, course_deg = route.steer(max(before, 0), Position(*self.position), turn_m)
        if course_deg is None:
            self.arrived_s = time_s
            return {"telegraph": 0.0}
        orders: dict[str, Any] = {"autopilot_deg": round(course_deg, 1)}
        if time_s == 0:
            orders["heading_deg"] = orders["autopilot_deg"]
        leg = route.steps[self.route_step].to
        speed_ms, hull = route.waypoints[leg].speed_ms, layout.hull_record(sim.ship.packed)
        if speed_ms and (before < 0 or leg != route.steps[before].to):
            orders["telegraph"] = telegraph_for(hull, speed_ms)  # wind, sea and ice then slow her
            if time_s == 0:
                orders["speed_ms"] = min(speed_ms, float(hull.top_speed_ms))
        return orders

    def note_reach(self, chart: Chart, objective: Reach, time_s: int, is_lost: bool) -> None:
        if objective.place:
            away_m = great_circle_m(Position(*self.position), chart.places[objective.place])
            away = abs(away_m) / MILE_M
        else:
            away = self.shelter.get("fetch_km", HORIZON_M / 1000) * 1000 / MILE_M
        met_s, least, _ = self.reached.get(objective.key, (None, away, away))
        if met_s is None and away <= objective.limit_nmi and not (self.aground or is_lost):
            met_s = time_s
        self.reached[objective.key] = [met_s, min(least, away), away]


def _given_position(given: list[float], otherwise: Position) -> Position:
    north, east = (old if new == UNSET else new for new, old in zip(given, otherwise, strict=True))
    return Position(north, wrapped_deg(east))
