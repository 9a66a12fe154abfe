"""Who owns each of a ship's own inputs: the instructor, a trainee, the host or the scenario."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from math import degrees
from typing import Any

from sprayice.engine import Engine
from sprayice.physics.memory.layout import hull_record
from sprayice.physics.motion.propulsion import telegraph_for
from sprayice.scenarios.tracks import Track
from sprayice_protocol.variables import INPUTS, ORDERS_OF, WEATHER_INPUTS, order_in_use

SCENARIO, HOST, TRAINEE, INSTRUCTOR = OWNERS = ("scenario", "host", "trainee", "instructor")
OWN_INPUTS = [name for name in INPUTS if name not in WEATHER_INPUTS]

Ramp = dict[str, float]

# An order displaces the input that it rules, so they are owned as one.
_PARTNERS = {n: (ruled, *orders) for ruled, orders in ORDERS_OF.items() for n in (ruled, *orders)}
# Where a ramp starts when the input itself does not say where she or the sea has got to.
_IN_STATE = {n: n for n in (*ORDERS_OF, "wave_height_m", "wave_period_s", "wave_from_deg")}
_IN_STATE |= {"swell_from_deg": "wave_from_deg", "autopilot_deg": "heading_deg"}
# How she goes back to a heading and speed that a scenario gives. These are our estimates.
_TURNING_RADIUS_LENGTHS = 4
_SLOWEST_TURN_DEG_S = 0.2
_SPEED_CHANGE_MS2 = 0.03
_ON_COURSE_DEG = 10


def with_partners(names: Iterable[str]) -> set[str]:
    return {each for name in names for each in _PARTNERS.get(name, (name,))}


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
    if name in _IN_STATE and (value is None or order_in_use(name, inputs)):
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
        if not order_in_use(name, values)
    }


def through_rudder_and_engine(sim: Engine, order: Mapping[str, Any]) -> dict[str, Any]:
    """A trainee's order, so that it never sets her heading or her speed outright."""
    given = dict(order)
    heading_deg, speed_ms = given.pop("heading_deg", None), given.pop("speed_ms", None)
    for name in with_partners(ORDERS_OF) & given.keys():
        if given[name] is None:
            del given[name]
    if "heading_deg" in with_partners(order) and not order_in_use("heading_deg", given):
        given["autopilot_deg"] = (
            in_force(sim, "heading_deg") if heading_deg is None else heading_deg
        )
    if "speed_ms" in with_partners(order) and "telegraph" not in given:
        speed_ms = in_force(sim, "speed_ms") if speed_ms is None else speed_ms
        given["telegraph"] = min(max(telegraph_for(hull_record(sim.ship.packed), speed_ms), -1), 1)
    return given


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
        for ruled, orders in ORDERS_OF.items():
            if ruled in values or order_in_use(ruled, values):
                for name in orders:
                    held.pop(name, None)
        held.update(values)
        for ruled, orders in ORDERS_OF.items():
            is_steady = ruled not in values and not values.keys().isdisjoint(orders)
            if is_steady or order_in_use(ruled, values):
                held.pop(ruled, None)
        self._drop_displaced_easing()

    def _drop_displaced_easing(self) -> None:
        for name, owner in list(self.easing.items()):
            held = self.held[owner]
            if self.owner(name) != owner or name not in held or order_in_use(name, held):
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

    def steering_to(self, sim: Engine) -> dict[str, float]:
        """The heading and the speed that she is on her way to."""
        targets = {name: self.held[owner][name] for name, owner in self.easing.items()}
        if order_in_use("heading_deg", inputs := sim.inputs) == "autopilot_deg":
            off_deg = (inputs["autopilot_deg"] - in_force(sim, "heading_deg") + 180) % 360 - 180
            targets |= (
                {"heading_deg": inputs["autopilot_deg"]} if abs(off_deg) > _ON_COURSE_DEG else {}
            )
        return targets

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
        for ruled, orders in ORDERS_OF.items():
            if ruled in heirs:
                values = dict.fromkeys(orders) | values
            if gradually and ruled in values and self.owner(ruled) != HOST:
                del values[ruled]
                if not order_in_use(ruled, values):
                    self._start_easing(sim, ruled, self.owner(ruled))
        sim.set(**values)
        return released
