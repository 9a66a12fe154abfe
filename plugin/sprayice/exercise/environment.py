"""The weather of an exercise. It is held here once, and worked out afresh for every tick."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any

from sprayice.chart.areas import Area
from sprayice.exercise.controls import HOST, INSTRUCTOR, Ramp, ramp_track, start_ramp
from sprayice.files.positions import Position, wrapped_deg
from sprayice.scenarios import Scenario
from sprayice.scenarios.timeline import unset_value
from sprayice.scenarios.tracks import Track
from sprayice.ships import Ship
from sprayice_protocol.checks import default_value
from sprayice_protocol.variables import WEATHER_INPUTS

_DEFAULTS = {name: default_value(name) for name in WEATHER_INPUTS}


def split_weather(inputs: Mapping[str, Any]) -> tuple[dict[str, Any], dict[str, Any]]:
    """The weather among these inputs, and the rest."""
    weather = {name: value for name, value in inputs.items() if name in WEATHER_INPUTS}
    return weather, {name: value for name, value in inputs.items() if name not in weather}


def _between(name: str, outside: Any, inside: float, share: float) -> float:
    if WEATHER_INPUTS[name].compass:
        return float((outside + share * wrapped_deg(inside - outside)) % 360)
    return float(outside + share * (inside - outside))


@dataclass
class Environment:
    """Each input takes the first value in this list: the instructor's, the host's, the weather
    file's, the scenario's, its default. On a chart, an area's comes before them all."""

    defaults: dict[str, Any] = field(default_factory=dict)  # in place of the variable table's
    held: dict[str, dict[str, Any]] = field(default_factory=lambda: {HOST: {}, INSTRUCTOR: {}})
    ramps: dict[str, Ramp] = field(default_factory=dict)  # the instructor's
    logged: dict[str, Any] = field(default_factory=dict)  # each input as the log last gave it
    frozen_s: int | None = None  # for a look-ahead: the weather stays as it was then

    @classmethod
    def for_ship(cls, ship: Ship) -> "Environment":
        """The first ship says whether the water is fresh, for all of them."""
        return cls({"salinity_ppt": 0.0} if ship.spec.water == "fresh" else {})

    def default(self, name: str) -> Any:
        return self.defaults.get(name, _DEFAULTS[name])

    def scripted(self, scenario: Scenario, name: str, time_s: int) -> Any:
        """The value if nobody holds the input."""
        track = scenario.tracks.get(name)
        return track.value(time_s) if track and track.has_begun(time_s) else self.default(name)

    def _tracks(self, scenario: Scenario) -> dict[str, Track]:
        """Of the inputs in force that follow a course through time."""
        free = WEATHER_INPUTS.keys() - self.held[HOST].keys() - self.held[INSTRUCTOR].keys()
        tracks = {name: track for name, track in scenario.tracks.items() if name in free}
        return tracks | {name: ramp_track(name, ramp) for name, ramp in self.ramps.items()}

    def at(self, scenario: Scenario, time_s: int) -> dict[str, Any]:
        """Every weather input, for the tick that starts at this time."""
        tracks = self._tracks(scenario).items()
        followed = {name: track.value(time_s) for name, track in tracks if track.has_begun(time_s)}
        return _DEFAULTS | self.defaults | self.held[HOST] | self.held[INSTRUCTOR] | followed

    def is_set(self, scenario: Scenario, name: str, time_s: int) -> bool:
        track = scenario.tracks.get(name)
        is_held = any(name in values for values in (self.defaults, *self.held.values()))
        return is_held or bool(track and track.has_begun(time_s))

    def unheld(self, values: Mapping[str, Any]) -> dict[str, Any]:
        held = self.held[HOST].keys() | self.held[INSTRUCTOR].keys()
        return {name: value for name, value in values.items() if name not in held}

    def clock_s(self, time_s: int) -> int:
        """The time by which grids and areas go."""
        return time_s if self.frozen_s is None else self.frozen_s

    def in_areas(
        self, areas: Iterable[Area], weather: Mapping[str, Any], position: Position, time_s: int
    ) -> dict[str, Any]:
        """What the areas make of the weather at this position. A later one lies on top."""
        local: dict[str, Any] = {}
        for area in areas:
            share = area.share(position, self.clock_s(time_s))
            for name, inside in area.weather.items() if share else ():
                here = {**weather, **local}
                outside = unset_value(name, here) if here[name] is None else here[name]
                local[name] = inside if share == 1 else _between(name, outside, inside, share)
        return local

    def freeze(self, scenario: Scenario, time_s: int) -> None:
        """Keep the weather as it is now, for a scenario that is about to lose its tracks."""
        now = self.at(scenario, time_s)
        self.defaults |= {name: now[name] for name in now if self.is_set(scenario, name, time_s)}
        self.held[INSTRUCTOR] |= {name: now[name] for name in self.ramps}
        self.ramps, self.frozen_s = {}, time_s

    def moving(self, scenario: Scenario, start_s: int, ticks: int) -> dict[str, list[Any]]:
        """A value for each tick, of the inputs that change after the first of them."""
        tracks = self._tracks(scenario).items() if ticks > 1 else ()
        end_s = start_s + ticks
        return {n: t.values(start_s, ticks) for n, t in tracks if t.next_change_s(start_s) < end_s}

    def override(
        self, values: Mapping[str, Any], origins: Mapping[str, float], time_s: int, ramp_s: int
    ) -> None:
        """Those with an origin move from it to their value."""
        self.release(INSTRUCTOR, values)
        self.held[INSTRUCTOR].update(values)
        for name, origin in origins.items():
            self.ramps[name] = start_ramp(origin, values[name], time_s, ramp_s)

    def end_ramps(self, time_s: int) -> None:
        self.ramps = {name: ramp for name, ramp in self.ramps.items() if ramp["ends_s"] > time_s}

    def release(self, owner: str, names: Iterable[str]) -> list[str]:
        """Returns those that this owner held."""
        held = self.held.get(owner, {})
        released = [name for name in held if name in names]
        for name in released:
            del held[name]
            if owner == INSTRUCTOR:
                self.ramps.pop(name, None)
        return released
