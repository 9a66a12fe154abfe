"""What lies ahead. Each function copies what it needs, and returns work for another thread."""

from collections.abc import Callable
from dataclasses import replace
from time import monotonic

from sprayice.exercise.alerts import CONDITIONS
from sprayice.exercise.controls import INSTRUCTOR
from sprayice.exercise.exercise import Exercise
from sprayice.exercise.leaps import Leaps
from sprayice.exercise.own_ship import OwnShip
from sprayice.exercise.script import Script
from sprayice.exercise.world import ROUND_S, World
from sprayice.files.units import KNOT_MS
from sprayice_protocol.checks import check_value
from sprayice_protocol.messages import LIMITS, Message, RequestError
from sprayice_protocol.variables import INPUTS, PARAMETERS, Variable

_HORIZON = Variable("horizon_s", "s", "", 1, LIMITS["horizon_s"])
_BUDGET_S = 20.0
_SAMPLES = 120
_TRENDS = ("time_s", "ice_mass_kg", "gm_m", "list_deg", "dimension_a_m", "trapped_water_kg")
_SETTLING_TICKS = 150  # the icing rate is smoothed over the spray bursts
_OF_EACH_COURSE = ("icing_rate_kg_h", "broaching_risk")
_HEADINGS_DEG = [15.0 * n for n in range(24)]
_SPEEDS_MS = [knots * KNOT_MS for knots in (0, 4, 8, 12)]


def _hold_inputs(world: World) -> None:
    """From now on no event comes, and no ramp moves."""
    scenario, environment = world.script.scenario, world.environment
    environment.held[INSTRUCTOR] = environment.at(scenario, world.time_s)
    environment.ramps, world.first.controls.ramps = {}, {}
    world.script = Script(replace(scenario, events=(), tracks={}))


def look_ahead(exercise: Exercise, ship: OwnShip, request: Message) -> Callable[[], Message]:
    horizon_s = round(check_value(_HORIZON, request.get("horizon_s", 6 * 3600)))
    saved, stopping = exercise.world.dump(only=ship), exercise.stopping
    from_s, sample_s = saved.time_s, max(1, horizon_s // _SAMPLES)

    def work() -> Message:
        world = World.load(saved)
        if not request.get("follow_scenario", False):
            _hold_inputs(world)
        sim, active = world.first.sim, world.first.alerts.active
        raised_s = world.first.first_raised_s = dict.fromkeys(active, float(from_s))
        samples, give_up_s, end_s = [sim.outputs], monotonic() + _BUDGET_S, from_s + horizon_s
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

    return work


def icing_polar(exercise: Exercise, ship: OwnShip, request: Message) -> Callable[[], Message]:
    headings_deg, speeds_ms = (
        [check_value(INPUTS[name], value) for value in request.get(field, default)]
        for field, name, default in (
            ("headings_deg", "heading_deg", _HEADINGS_DEG),
            ("speeds_ms", "speed_ms", _SPEEDS_MS),
        )
    )
    most = LIMITS["step_work"] // (_SETTLING_TICKS * max(len(ship.design.elements), 3000))
    if len(headings_deg) * len(speeds_ms) > most:
        raise RequestError("too_large", f"for this ship, headings times speeds may be up to {most}")
    from_s, still, stopping = exercise.world.time_s, ship.sim.copy(), exercise.stopping
    # A trial course must not capsize her, for then the ice would hold.
    static = check_value(PARAMETERS["motion"], "static")
    still.buffers.settings_record.motion = static
    # The brine now aboard would go on freezing for minutes, and be charged to a dry course.
    for name in ("film_kg", "film_salt_kg", "film_heat_kgc"):
        still.buffers.ice_blocks[name] = 0
    still.set(pump_from=None, pump_to=None, jettison_rate_kg_h=0)
    state = still.buffers.state_record
    state.icing_kg_s = state.icing_first_pass_kg_s = 0

    def work() -> Message:
        def trial(heading_deg: float, speed_ms: float) -> Message:
            twin = still.copy()
            twin.set(heading_deg=heading_deg, speed_ms=speed_ms)
            return twin.step(0 if stopping.is_set() else _SETTLING_TICKS)

        grid = [[trial(heading, speed) for heading in headings_deg] for speed in speeds_ms]
        return {
            "from_s": float(from_s),
            "headings_deg": headings_deg,
            "speeds_ms": speeds_ms,
            **{name: [[cell[name] for cell in ring] for ring in grid] for name in _OF_EACH_COURSE},
        }

    return work
