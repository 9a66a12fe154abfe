"""The weather of an exercise. It is held here once, and worked out afresh for every tick."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any

from sprayice.exercise.controls import HOST, INSTRUCTOR, Ramp, ramp_track, start_ramp
from sprayice.scenarios import Scenario
from sprayice.scenarios.tracks import Track
from sprayice.ships import Ship
from sprayice_protocol.checks import default_value
from sprayice_protocol.variables import WEATHER_INPUTS

_DEFAULTS = {name: default_value(name) for name in WEATHER_INPUTS}


def split_weather(inputs: Mapping[str, Any]) -> tuple[dict[str, Any], dict[str, Any]]:
    """The weather among these inputs, and the rest."""
    weather = {name: value for name, value in inputs.items() if name in WEATHER_INPUTS}
    return weather, {name: value for name, value in inputs.items() if name not in weather}


@dataclass
class Environment:
    """Each input takes the first value in this list: the instructor's, the host's, the weather
    file's, the scenario's, its default."""

    defaults: dict[str, Any] = field(default_factory=dict)  # in place of the variable table's
    held: dict[str, dict[str, Any]] = field(default_factory=lambda: {HOST: {}, INSTRUCTOR: {}})
    ramps: dict[str, Ramp] = field(default_factory=dict)  # the instructor's
    logged: dict[str, Any] = field(default_factory=dict)  # each input as the log last gave it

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
