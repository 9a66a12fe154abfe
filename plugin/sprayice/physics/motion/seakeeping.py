"""One tick of motion: roll, heave and pitch, and the latches of downflooding and capsize."""

import math
from typing import NamedTuple

from sprayice.physics.constants import GRAVITY_MS2, TICK_S, choice
from sprayice.physics.maths import blend, clamp, signed_deg
from sprayice.physics.memory.fields import Row
from sprayice.physics.memory.hull import HEELS, Hull
from sprayice.physics.memory.jit import compiled
from sprayice.physics.memory.scratch import Seaway
from sprayice.physics.memory.settings import Settings
from sprayice.physics.memory.state import State, Statics
from sprayice.physics.memory.table_records import Inputs
from sprayice.physics.motion.dangers import watch_handling
from sprayice.physics.motion.manoeuvring import Passage, manoeuvre, plan_passage
from sprayice.physics.motion.seaway import (
    DAMPING_RATIO,
    bobbing,
    fade_sea,
    move_phases,
    run_sea,
    still_flow,
)
from sprayice.physics.motion.track import reckon
from sprayice.physics.motion.well_flow import flood_and_drain
from sprayice.physics.motion.wind import wind_load
from sprayice.physics.sea.encounter import Encounter
from sprayice.physics.sea.sea_state import BREAKING_STEEPNESS
from sprayice.physics.stability.heels import UPRIGHT
from sprayice.physics.stability.lasting_water import follow_lasting_water, take_all_as_lasting
from sprayice.physics.stability.openings import flood
from sprayice.physics.stability.statics import solve_hydrostatics
from sprayice_protocol.variables import MOTION_SAMPLES

WAVES = choice("motion", "waves")
STATIC = choice("motion", "static")
HOST = choice("motion", "host")
CAPSIZED_DEG = 80.0
LEAN_SMOOTHING_S = 15.0
_LARGEST_PITCH_RAD = math.radians(45)
BREAKING_AMPLITUDE = BREAKING_STEEPNESS / 2  # of a wave as long as the ship


class Rolling(NamedTuple):
    """The roll equation's terms, each over the roll inertia."""

    weight: float
    damping: float
    drag: float
    wind: float
    turning: float


@compiled
def trim_pitch_rad(hull: Hull, statics: Statics) -> float:
    return -math.atan(statics.trim_m / hull.length_m)


@compiled
def _rolling(hull: Hull, statics: Statics, wind_nm: float, turning_nm: float) -> Rolling:
    per_inertia = 1 / statics.inertia_kgm2[0]
    return Rolling(
        statics.mass_kg * GRAVITY_MS2 * per_inertia,
        hull.roll_damping_nms * per_inertia,
        hull.roll_drag_per_rad * hull.inertia_kgm2[0] * per_inertia,
        wind_nm * per_inertia,
        turning_nm * per_inertia,
    )


@compiled
def _righting_arm_m(hull: Hull, statics: Statics, heel_rad: float, crest_m: float) -> float:
    """GZ against the sea's surface, with a crest (+) or a trough (-) amidships."""
    heel_deg = min(abs(math.degrees(heel_rad)), 90.0)
    whole = min(int(heel_deg), HEELS - 2)
    part, side = heel_deg - whole, 1 if heel_rad > 0 else -1
    place = UPRIGHT + side * whole
    gain = hull.crest_gain if crest_m > 0 else hull.trough_gain
    amplitude_m = min(abs(crest_m), hull.length_m * BREAKING_AMPLITUDE)
    wave_m = amplitude_m * blend(gain[whole], gain[whole + 1], part)
    return blend(statics.gz_m[place], statics.gz_m[place + side], part) + side * wave_m


@compiled
def _roll_acceleration(
    hull: Hull,
    statics: Statics,
    sea: Seaway,
    moment: int,
    terms: Rolling,
    roll_rad: float,
    rate_rad_s: float,
) -> float:
    arm_m = _righting_arm_m(hull, statics, roll_rad - sea.slope_rad[moment], sea.crest_m[moment])
    upright = math.cos(roll_rad)
    heeling = (terms.wind * upright + terms.turning) * upright
    return (
        heeling - terms.weight * arm_m - (terms.damping + terms.drag * abs(rate_rad_s)) * rate_rad_s
    )


@compiled
def _roll(
    hull: Hull,
    statics: Statics,
    sea: Seaway,
    moment: int,
    terms: Rolling,
    state: State,
    dt: float,
) -> None:
    """One classical Runge-Kutta step."""
    x, v1 = state.roll_rad, state.roll_rate_rad_s
    a1 = _roll_acceleration(hull, statics, sea, moment, terms, x, v1)
    v2 = v1 + a1 * dt / 2
    a2 = _roll_acceleration(hull, statics, sea, moment + 1, terms, x + v1 * dt / 2, v2)
    v3 = v1 + a2 * dt / 2
    a3 = _roll_acceleration(hull, statics, sea, moment + 1, terms, x + v2 * dt / 2, v3)
    v4 = v1 + a3 * dt
    a4 = _roll_acceleration(hull, statics, sea, moment + 2, terms, x + v3 * dt, v4)
    state.roll_rad = clamp(x + (v1 + 2 * v2 + 2 * v3 + v4) * dt / 6, -math.pi / 2, math.pi / 2)
    state.roll_rate_rad_s = clamp(v1 + (a1 + 2 * a2 + 2 * a3 + a4) * dt / 6, -10.0, 10.0)


@compiled
def _oscillate(
    x: float, v: float, push: Row, moment: int, rad_s: float, dt: float
) -> tuple[float, float]:
    """One step of x'' + 2ζω x' + ω² x = push, by the trapezium rule, which is always stable."""
    mean_push = (push[moment] + 4 * push[moment + 1] + push[moment + 2]) / 6
    hold = DAMPING_RATIO * rad_s * dt + (rad_s * dt / 2) ** 2
    after = (v * (1 - hold) + dt * (mean_push - rad_s**2 * x)) / (1 + hold)
    return x + (v + after) * dt / 2, after


@compiled
def _latch(hull: Hull, state: State, statics: Statics, is_flooding: bool, time_s: float) -> None:
    heel_deg = abs(signed_deg(math.degrees(state.roll_rad)))
    lost = heel_deg >= CAPSIZED_DEG or statics.draught_m >= hull.depth_m
    if not state.downflooded and (lost or is_flooding):
        state.downflooded, state.downflood_time_s = 1, time_s
    if not state.capsized and lost:
        state.capsized, state.capsize_time_s = 1, time_s
        state.trapped_water_kg = state.upright_water_kg  # The outputs hold what overcame her.


@compiled
def hold_samples(state: State, first: int) -> None:
    for sample in range(first, MOTION_SAMPLES):
        state.roll_samples_rad[sample] = state.roll_rad
        state.pitch_samples_rad[sample] = state.pitch_rad
        state.heave_samples_m[sample] = state.heave_m


@compiled
def _ride_waves(
    hull: Hull,
    settings: Settings,
    inputs: Inputs,
    state: State,
    statics: Statics,
    sea: Seaway,
    met: Encounter,
    passage: Passage,
    afresh: bool,
) -> None:
    substeps, is_free = int(settings.substeps), passage.is_steered or passage.is_driven
    step_s, ship = TICK_S / substeps, bobbing(hull, statics)
    turn_rad = math.radians(passage.heading_deg - state.heading_deg)
    fade_sea(state, met)
    run_sea(hull, inputs, state, sea, ship, met, substeps, afresh or is_free, is_free, turn_rad)
    if statics.gm_m <= 0 and abs(state.roll_rad) < 1e-6:
        state.roll_rad = statics.side * 1e-4  # No ship balances on a negative GM.
    for substep in range(substeps):
        moment = 2 * substep
        turning_nm = manoeuvre(hull, inputs, state, statics, sea, passage, substep, step_s)
        terms = _rolling(hull, statics, passage.wind.heel_nm, turning_nm)
        _roll(hull, statics, sea, moment, terms, state, step_s)
        state.heave_m, state.heave_rate_ms = _oscillate(
            state.heave_m, state.heave_rate_ms, sea.heave_push, moment, ship.heave_rad_s, step_s
        )
        pitch_rad, state.pitch_rate_rad_s = _oscillate(
            state.pitch_rad,
            state.pitch_rate_rad_s,
            sea.pitch_push,
            moment,
            ship.pitch_rad_s,
            step_s,
        )
        state.pitch_rad = clamp(pitch_rad, -_LARGEST_PITCH_RAD, _LARGEST_PITCH_RAD)
        rise_m = sea.well_level_m[moment + 2] - state.heave_m - state.pitch_rad * hull.well_x_m
        heel_rad = state.roll_rad - sea.slope_rad[moment + 2]
        flood_and_drain(hull, state, statics, heel_rad, rise_m, step_s)
        is_flooding = flood(hull, state, statics, heel_rad, step_s)
        _latch(hull, state, statics, is_flooding, state.time_s + (substep + 1) * step_s)
        hold_samples(state, substep * MOTION_SAMPLES // substeps)
        if state.capsized:
            break
    move_phases(state, sea)


@compiled
def take_attitude(
    hull: Hull, settings: Settings, inputs: Inputs, state: State, statics: Statics
) -> None:
    """Lie as the host says, or else at rest. The state's pitch leaves out the trim."""
    state.roll_rad, state.pitch_rad, state.heave_m = math.radians(statics.list_deg), 0.0, 0.0
    if settings.motion == HOST:
        state.roll_rad, state.heave_m = math.radians(inputs.host_roll_deg), inputs.host_heave_m
        state.pitch_rad = math.radians(inputs.host_pitch_deg) - trim_pitch_rad(hull, statics)
    hold_samples(state, 0)


@compiled
def move(
    hull: Hull,
    settings: Settings,
    inputs: Inputs,
    state: State,
    statics: Statics,
    sea: Seaway,
    met: Encounter,
    afresh: bool,
) -> None:
    """One tick of motion, and of the water on deck that goes with it. `afresh` is for `run_sea`."""
    state.flooding_kg_s = sea.run_ahead_m = sea.run_side_m = 0
    was_deg, was_ms, in_waves = state.heading_deg, state.speed_ms, settings.motion == WAVES
    wind = wind_load(hull, settings, inputs, state, statics, in_waves)
    passage = plan_passage(hull, settings, inputs, state, met, wind)
    apart_rad = state.roll_rad - state.lean_rad
    state.lean_rad += apart_rad * (TICK_S / LEAN_SMOOTHING_S if abs(apart_rad) > 1e-9 else 1.0)
    if in_waves:
        _ride_waves(hull, settings, inputs, state, statics, sea, met, passage, afresh)
    else:
        take_attitude(hull, settings, inputs, state, statics)
        step_s = TICK_S / MOTION_SAMPLES
        still_flow(sea, MOTION_SAMPLES)
        for substep in range(MOTION_SAMPLES):
            manoeuvre(hull, inputs, state, statics, sea, passage, substep, step_s)
            # We cannot see a host's waves, so only her heel puts the deck under.
            flood_and_drain(hull, state, statics, state.roll_rad, 0.0, step_s)
    reckon(state, passage.heading_deg, sea.run_ahead_m, sea.run_side_m)
    watch_handling(hull, inputs, state, met, was_deg, was_ms)


@compiled
def come_to_rest(
    hull: Hull, settings: Settings, inputs: Inputs, state: State, statics: Statics
) -> None:
    """End the tick: unless she rides our waves, she answers her new load at once."""
    if settings.motion != WAVES:
        take_attitude(hull, settings, inputs, state, statics)
        # A ship that has no stable heel is lost by her load, before any water comes in.
        is_up = abs(state.roll_rad) < math.radians(CAPSIZED_DEG)
        is_flooding = is_up and flood(hull, state, statics, state.roll_rad, TICK_S)
        _latch(hull, state, statics, is_flooding, state.time_s + TICK_S)
        if is_flooding or state.capsized:
            solve_hydrostatics(hull, state, statics)
    if settings.motion == STATIC:  # No sea passes over a ship that does not move.
        take_all_as_lasting(state)
    else:
        follow_lasting_water(hull, state)
