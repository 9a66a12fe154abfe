"""Which headings and speeds she can keep, how fast each ices her, and which to advise.

Every answer comes from runs of a copy of the ship, in the weather that she has now.
"""

from dataclasses import dataclass
from threading import Event

import numpy as np

from sprayice.engine import OUTPUT_SLOT, Engine
from sprayice.exercise.alerts import RULES
from sprayice.physics.constants import choice
from sprayice.physics.memory.layout import hull_record
from sprayice.physics.motion.propulsion import telegraph_for
from sprayice_protocol.messages import Message

SETTLING_S = 150  # the icing rate is smoothed over the spray bursts
_STRIDE_S = 30  # The ice hardly matters to a trial in waves, so it grows in strides.
# Seas and seconds: for each course, and again for one that is to be advised.
_SHORT, _LONG = (2, 300), (8, 1200)
_MOST_LONG_TRIALS = 6
_DETUNING = 0.04  # of each wave's frequency: the groups come differently within a minute
_NEAR_DEG = 20  # She yaws and the wind shifts, so the courses beside the advice must be safe too.
_OFF_COURSE_DEG = 30
_SAME_ICE = (
    0.03  # of the worst rate. Between rates so alike, take the course that she rolls least on.
)


@dataclass
class Course:
    heading_deg: float
    speed_ms: float
    icing_rate_kg_h: float
    broaching_risk: bool
    telegraph: float | None  # None: she cannot make this speed
    danger: str | None = None
    roll_deg: float = 0.0


def into_other_sea(sim: Engine, number: int) -> None:
    """Change the waves and gusts to come, and nothing that she feels at this instant."""
    state, draws = sim.buffers.state_record, np.random.default_rng(number)
    state.wave_frequency_ratio *= 1 + _DETUNING * draws.uniform(-1, 1, state.wave_phase_rad.shape)
    state.wind_run_m += draws.uniform(1e4, 1e6)


def _twin(sim: Engine, motion: str) -> Engine:
    twin = sim.copy()
    twin.buffers.settings_record.motion = choice("motion", motion)
    twin.set(pump_from=None, pump_to=None, jettison_rate_kg_h=0)
    return twin


def _without_brine(sim: Engine) -> Engine:
    """The brine now aboard would go on freezing for minutes, and be charged to a dry course."""
    for name in ("film_kg", "film_salt_kg", "film_heat_kgc"):
        sim.buffers.ice_blocks[name] = 0
    state = sim.buffers.state_record
    state.icing_kg_s = state.icing_first_pass_kg_s = 0
    return sim


def _telegraph(sim: Engine, speed_ms: float) -> float | None:
    """The order that keeps the speed she has, from how fast she loses it without thrust."""
    hull, failed = hull_record(sim.ship.packed), sim.inputs["engine_failed"]
    sim.set(telegraph=0)
    lost_ms = speed_ms - sim.step(1)["ship_speed_ms"]
    wanted_n = lost_ms * (hull.mass_kg + hull.added_surge_kg)
    if wanted_n * speed_ms <= 0:
        return 0.0
    order = telegraph_for(hull, speed_ms, abs(wanted_n))
    return None if failed or abs(order) > 1 else order


def _on_rails(still: Engine, heading_deg: float, speed_ms: float) -> Course:
    twin = still.copy()
    twin.set(heading_deg=heading_deg, speed_ms=speed_ms)
    outputs = twin.step(SETTLING_S)
    rate_kg_h, risk = outputs["icing_rate_kg_h"], outputs["broaching_risk"]
    return Course(heading_deg, speed_ms, rate_kg_h, risk, _telegraph(twin, speed_ms))


def _sail(start: Engine, course: Course, seas: int, duration_s: int) -> float:
    """Mark the course with the first danger that a sea brings. Returns the speed that she made."""
    rows, speeds_ms = start.input_values[None].repeat(duration_s // _STRIDE_S, 0), []
    was_flooded = start.outputs["downflooded"]
    for sea in range(seas):
        twin = start.copy()
        into_other_sea(twin, sea + seas)
        trace = twin.run(rows, _STRIDE_S, _STRIDE_S)
        seen = {name: trace[:, slot] for name, slot in OUTPUT_SLOT.items()}
        late = slice(len(rows) // 2, None)
        off_deg = (seen["ship_heading_deg"][late] - course.heading_deg + 180) % 360 - 180
        dangers = {
            "capsize": seen["capsized"].any() or seen["downflooded"][-1] > was_flooded,
            "broach": seen["broached"].any(),
            "steerage": np.median(abs(off_deg)) > _OFF_COURSE_DEG,
        }
        course.roll_deg = max(course.roll_deg, seen["roll_amplitude_deg"][late].mean())
        speeds_ms.append(seen["ship_speed_ms"][late].mean())
        if found := [name for name, has_come in dangers.items() if has_come]:
            course.danger = found[0]
            break
    return float(np.mean(speeds_ms))


def _try_briefly(afloat: Engine, course: Course) -> None:
    """She is put on the course in still water, and the sea comes up round her."""
    start = afloat.copy()
    start.set(heading_deg=course.heading_deg, autopilot_deg=course.heading_deg)
    start.set(speed_ms=course.speed_ms, telegraph=course.telegraph)
    state = start.buffers.state_record
    state.felt_height_m[:] = state.roll_rate_rad_s = state.roll_amplitude_rad = 0
    state.broach_left_s = state.sway_ms = state.turn_rate_rad_s = 0
    _sail(start, course, *_SHORT)
    if not course.danger and course.roll_deg > RULES["heavy_rolling"].raised:
        course.danger = "rolling"


def _advise(afloat: Engine, courses: list[Course], stopping: Event) -> Message | None:
    """The least ice on a course that she can turn to from where she is, and keep for a while."""
    step_kg_h = max(_SAME_ICE * max(each.icing_rate_kg_h for each in courses), 1.0)

    def is_clear(course: Course) -> bool:
        return not any(
            other.danger in ("capsize", "broach") or other.broaching_risk
            for other in courses
            if other.speed_ms == course.speed_ms
            if abs((other.heading_deg - course.heading_deg + 180) % 360 - 180) < _NEAR_DEG
        )

    for left in range(_MOST_LONG_TRIALS, 0, -1):
        safe = [c for c in courses if c.speed_ms > 0 and not c.danger and is_clear(c)]
        if not safe or stopping.is_set():
            break
        if left > 2:
            best = min(safe, key=lambda c: (c.icing_rate_kg_h // step_kg_h, c.roll_deg))
        else:  # The dry courses have failed her, so staying upright comes first.
            best = min(safe, key=lambda course: course.roll_deg)
        start = afloat.copy()
        start.set(autopilot_deg=best.heading_deg, telegraph=best.telegraph)
        start.buffers.state_record.broach_left_s = 0
        speed_ms = _sail(start, best, *_LONG)
        if not best.danger:
            advice = {"heading_deg": best.heading_deg, "speed_ms": speed_ms}
            return advice | {"telegraph": best.telegraph, "icing_rate_kg_h": best.icing_rate_kg_h}
    return None


def survey(
    sim: Engine, headings_deg: list[float], speeds_ms: list[float], stopping: Event
) -> Message:
    """A list for each speed, of what each heading gives; and the advice. Empty if `stopping`."""
    # Under `static` a trial cannot capsize her, for then the ice would hold.
    still, afloat = _without_brine(_twin(sim, "static")), _twin(sim, "waves")
    courses = []
    for speed_ms in speeds_ms:
        for heading_deg in headings_deg:
            if stopping.is_set():
                return {}
            courses.append(course := _on_rails(still, heading_deg, speed_ms))
            if course.telegraph is None:
                course.danger = "speed"
            else:
                _try_briefly(afloat, course)
    advice, count = _advise(afloat, courses, stopping) if courses else None, len(headings_deg)
    rings = [courses[n * count : (n + 1) * count] for n in range(len(speeds_ms))]
    fields = ("icing_rate_kg_h", "broaching_risk", "danger", "telegraph")
    grids = {name: [[getattr(each, name) for each in ring] for ring in rings] for name in fields}
    return grids | {"advice": advice}
