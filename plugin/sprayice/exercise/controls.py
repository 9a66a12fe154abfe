"""Who owns each of a ship's own inputs: the instructor, a trainee, the host or the scenario."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from math import degrees
from typing import Any

from sprayice.engine import Engine
from sprayice.scenarios.tracks import Track
from sprayice_protocol.variables import INPUTS, ORDERS, WEATHER_INPUTS

SCENARIO, HOST, TRAINEE, INSTRUCTOR = OWNERS = ("scenario", "host", "trainee", "instructor")
OWN_INPUTS = [name for name in INPUTS if name not in WEATHER_INPUTS]

Ramp = dict[str, float]

# An order displaces the input that it rules, so the two are owned as one.
_PARTNERS = ORDERS | {order: ruled for ruled, order in ORDERS.items()}
# Where a ramp starts when the input itself does not say where she or the sea has got to.
_IN_STATE = {name: name for name in (*ORDERS, "wave_height_m", "wave_period_s", "wave_from_deg")}
_IN_STATE["swell_from_deg"] = "wave_from_deg"
# How a helmsman brings her to a course and speed. These are our estimates.
_TURNING_RADIUS_LENGTHS = 4
_SLOWEST_TURN_DEG_S = 0.2
_SPEED_CHANGE_MS2 = 0.03


def with_partners(names: Iterable[str]) -> set[str]:
    return {each for name in names for each in (name, _PARTNERS.get(name, name))}


def start_ramp(origin: float, target: float, time_s: int, ramp_s: int) -> Ramp:
    return {"from": origin, "to": float(target), "starts_s": time_s, "ends_s": time_s + ramp_s}


def ramp_track(name: str, ramp: Ramp) -> Track:
    track = Track(INPUTS[name].compass)
    track.ramp(int(ramp["starts_s"]), int(ramp["ends_s"]), ramp["from"], ramp["to"])
    return track


def in_force(sim: Engine, name: str) -> float:
    """An input's value, or what stands in its place while it is unset or displaced."""
    inputs, variable = sim.inputs, INPUTS[name]
    value = inputs[name]
    if name in _IN_STATE and (value is None or inputs.get(ORDERS.get(name, "")) is not None):
        sim.refresh()
        value = getattr(sim.buffers.state_record, _IN_STATE[name])
    elif value is None and name == "sea_ice_concentration":
        value = inputs["sea_ice_thickness_m"] > 0
    return min(max(float(value or 0), variable.low), variable.high)


def ramp_origins(sim: Engine, values: Mapping[str, Any]) -> dict[str, float]:
    """Where each of these inputs would start a ramp to its value. The rest can only jump."""
    return {
        name: in_force(sim, name)
        for name, target in values.items()
        if INPUTS[name].kind == "real" and target is not None
        if values.get(ORDERS.get(name, "")) is None
    }


@dataclass
class Controls:
    """Keeps each owner's latest values, and gives the engine those of the highest."""

    held: dict[str, dict[str, Any]] = field(default_factory=lambda: {each: {} for each in OWNERS})
    ramps: dict[str, Ramp] = field(default_factory=dict)  # the instructor's
    # Heading or speed that is still on its way to the value of this owner.
    easing: dict[str, str] = field(default_factory=dict)

    def owner(self, name: str) -> str:
        names = with_partners([name])
        return next((o for o in OWNERS[:0:-1] if not names.isdisjoint(self.held[o])), SCENARIO)

    def barred(self, owner: str) -> set[str]:
        """The inputs that this owner's values do not reach for now."""
        higher = (name for each in OWNERS[OWNERS.index(owner) + 1 :] for name in self.held[each])
        return with_partners(higher) | {name for name, by in self.easing.items() if by == owner}

    def hold(self, owner: str, values: Mapping[str, Any]) -> None:
        held = self.held[owner]
        held.update(values)
        for ruled, order in ORDERS.items():
            if ruled in values and values.get(order) is None:
                held.pop(order, None)
            elif order in values:
                held.pop(ruled, None)
        self._drop_displaced_easing()

    def _drop_displaced_easing(self) -> None:
        for name, owner in list(self.easing.items()):
            held = self.held[owner]
            if self.owner(name) != owner or name not in held or held.get(ORDERS[name]) is not None:
                del self.easing[name]

    def write(self, sim: Engine, owner: str, values: Mapping[str, Any]) -> None:
        """Take an owner's values, which have been checked."""
        barred = self.barred(owner)
        if passed := {name: value for name, value in values.items() if name not in barred}:
            sim.set(**passed)
        self.hold(owner, values)

    def override(
        self,
        sim: Engine,
        values: Mapping[str, Any],
        origins: Mapping[str, float],
        time_s: int,
        ramp_s: int,
    ) -> None:
        """Those with an origin move from it to their value."""
        for name in with_partners(values):
            self.ramps.pop(name, None)
        for name, origin in origins.items():
            self.ramps[name] = start_ramp(origin, values[name], time_s, ramp_s)
        self.write(sim, INSTRUCTOR, {**values, **origins})

    def order(self, sim: Engine, values: Mapping[str, Any]) -> None:
        """Take a trainee's order. A heading is a course to steer, and she turns to it."""
        if "heading_deg" in values and values.get("helm_deg") is None:
            self.hold(TRAINEE, {"heading_deg": values["heading_deg"]})
            self._start_easing(sim, "heading_deg", TRAINEE)
        else:
            values = {name: value for name, value in values.items() if name != "heading_deg"}
        self.write(sim, TRAINEE, values)

    def _start_easing(self, sim: Engine, name: str, owner: str) -> None:
        sim.set(**{name: in_force(sim, name)})
        self.easing[name] = owner

    def _way_left(self, sim: Engine, name: str) -> tuple[float, float]:
        """How far heading or speed has still to go, and how far it goes in a second."""
        gap = self.held[self.easing[name]][name] - in_force(sim, name)
        if name == "speed_ms":
            return gap, _SPEED_CHANGE_MS2
        radius_m = _TURNING_RADIUS_LENGTHS * sim.ship.spec.hull.length_m
        turn_deg_s = degrees(abs(in_force(sim, "speed_ms")) / radius_m)
        return 180 - (180 - gap) % 360, max(turn_deg_s, _SLOWEST_TURN_DEG_S)

    def easing_s(self, sim: Engine) -> int:
        """About how long heading and speed will take to get there."""
        ways = [self._way_left(sim, name) for name in self.easing]
        return round(max((abs(gap) / pace for gap, pace in ways), default=0))

    def follow(self, sim: Engine, time_s: int) -> None:
        """Move the ramps on to this time, and the easing on by one second."""
        if self.ramps:
            moved = {name: ramp_track(name, r).value(time_s) for name, r in self.ramps.items()}
            self.write(sim, INSTRUCTOR, moved)
            self.ramps = {n: ramp for n, ramp in self.ramps.items() if ramp["ends_s"] > time_s}
        for name, owner in list(self.easing.items()):
            gap, pace = self._way_left(sim, name)
            if abs(gap) <= pace:
                sim.set(**{name: self.held[owner][name]})
                del self.easing[name]
            else:
                value = in_force(sim, name) + (pace if gap > 0 else -pace)
                sim.set(**{name: value % 360 if INPUTS[name].compass else value})

    def release(self, sim: Engine, owner: str, names: Iterable[str], gradually: bool) -> list[str]:
        """Hand inputs to the next owner down. Returns those that this owner held.

        A host says where she is. For any other owner she has to turn and gather way first.
        """
        freed = with_partners(names)
        released = [name for name in self.held[owner] if name in freed]
        ruled_by_owner = [name for name in with_partners(released) if self.owner(name) == owner]
        for name in released:
            del self.held[owner][name]
            if owner == INSTRUCTOR:
                self.ramps.pop(name, None)
        self._drop_displaced_easing()
        heirs = {name: self.held[self.owner(name)] for name in ruled_by_owner}
        values = {name: held[name] for name, held in heirs.items() if name in held}
        for ruled, order in ORDERS.items():
            if gradually and ruled in values and self.owner(ruled) != HOST:
                del values[ruled]
                if values.get(order) is None:
                    self._start_easing(sim, ruled, self.owner(ruled))
        sim.set(**values)
        return released
