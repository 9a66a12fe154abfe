"""What lies ahead. Each function copies what it needs, and returns work for another thread."""

from collections.abc import Callable
from dataclasses import replace
from time import monotonic

from sprayice.exercise.alerts import CONDITIONS
from sprayice.exercise.exercise import Exercise
from sprayice.exercise.leaps import Leaps
from sprayice.exercise.operations import courses
from sprayice.exercise.own_ship import OwnShip
from sprayice.exercise.script import Script
from sprayice.exercise.world import ROUND_S, World
from sprayice.files.units import KNOT_MS
from sprayice.physics.memory.layout import hull_record
from sprayice_protocol.checks import check_value
from sprayice_protocol.messages import LIMITS, Message, RequestError
from sprayice_protocol.variables import INPUTS, Variable

_HORIZON = Variable("horizon_s", "s", "", 1, LIMITS["horizon_s"])
_BUDGET_S = 20.0
_SAMPLES = 120
_TRENDS = ("time_s", "ice_mass_kg", "gm_m", "list_deg", "dimension_a_m", "trapped_water_kg")
_SEAS = Variable("seas", "", "", 1, 32, kind="integer")
_HEADINGS_DEG = [15.0 * n for n in range(24)]
_SPEED_SHARES = (0, 0.3, 0.6, 0.9)  # of her top speed, which she makes only in a calm


def _hold_inputs(world: World) -> None:
    """From now on no event comes, and no ramp moves."""
    scenario, environment = world.script.scenario, world.environment
    environment.freeze(scenario, world.time_s)
    world.first.controls.ramps = {}
    world.script = Script(replace(scenario, events=(), tracks={}))


def look_ahead(exercise: Exercise, ship: OwnShip, request: Message) -> Callable[[], Message]:
    horizon_s = round(check_value(_HORIZON, request.get("horizon_s", 6 * 3600)))
    seas = int(check_value(_SEAS, request.get("seas", 1)))
    saved, stopping = exercise.world.dump(only=ship), exercise.stopping
    from_s, sample_s = saved.time_s, max(1, horizon_s // _SAMPLES)

    def sail(sea: int, give_up_s: float) -> Message:
        """Sea 0 is the one that she will meet."""
        world = World.load(saved)
        if not request.get("follow_scenario", False):
            _hold_inputs(world)
        sim, active = world.first.sim, world.first.alerts.active
        if sea:
            courses.into_other_sea(sim, sea)
        raised_s = world.first.first_raised_s = dict.fromkeys(active, float(from_s))
        samples, end_s = [sim.outputs], from_s + horizon_s
        leaps = Leaps(sim, from_s, world.script.scenario)
        while (now_s := world.time_s) < end_s and "capsized" not in raised_s:
            if stopping.is_set() or monotonic() > give_up_s:
                break
            sample_at_s = min(from_s + len(samples) * sample_s, end_s)
            if request.get("exact", False):
                world.advance(min(sample_at_s - now_s, ROUND_S - now_s % ROUND_S))
            else:
                world.advance(*leaps.next(now_s, sample_at_s))
            if world.time_s == sample_at_s and "capsized" not in raised_s:
                samples.append(sim.last_outputs)
        # Her ice and water stay as they were at a capsize, so they hold for that second.
        reached_s = raised_s.get("capsized", float(world.time_s))
        if samples[-1]["time_s"] != reached_s:
            samples.append(sim.last_outputs | {"time_s": reached_s})
        until_s = {n: at_s - from_s for n, at_s in raised_s.items() if at_s <= reached_s}
        return {
            "from_s": float(from_s),
            "reached_s": reached_s - from_s,
            "until_s": {name: until_s.get(name) for name in CONDITIONS},
            "trends": {name: [sample[name] for sample in samples] for name in _TRENDS},
        }

    def work() -> Message:
        give_up_s = monotonic() + _BUDGET_S
        runs = [sail(sea, give_up_s) for sea in range(seas)]
        ends = [(run["until_s"]["capsized"], run["reached_s"]) for run in runs]
        lost_s = [at_s for at_s, reached_s in ends if at_s is not None or reached_s == horizon_s]
        return runs[0] | {"capsize_by_sea_s": lost_s}

    return work


def icing_polar(exercise: Exercise, ship: OwnShip, request: Message) -> Callable[[], Message]:
    top_kn = hull_record(ship.design.packed).top_speed_ms / KNOT_MS
    headings_deg, speeds_ms = (
        [check_value(INPUTS[name], value) for value in request.get(field, default)]
        for field, name, default in (
            ("headings_deg", "heading_deg", _HEADINGS_DEG),
            ("speeds_ms", "speed_ms", [round(top_kn * each) * KNOT_MS for each in _SPEED_SHARES]),
        )
    )
    most = LIMITS["step_work"] // (courses.SETTLING_S * max(len(ship.design.elements), 3000))
    if len(headings_deg) * len(speeds_ms) > most:
        raise RequestError("too_large", f"for this ship, headings times speeds may be up to {most}")
    from_s, sim, stopping = float(exercise.world.time_s), ship.sim.copy(), exercise.stopping
    asked = {"from_s": from_s, "headings_deg": headings_deg, "speeds_ms": speeds_ms}
    return lambda: asked | courses.survey(sim, headings_deg, speeds_ms, stopping)
