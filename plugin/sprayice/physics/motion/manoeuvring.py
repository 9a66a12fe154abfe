"""Surge, sway and yaw: the forces are summed in `_forces`, and integrated in `manoeuvre`.

Axes here are those of manoeuvring: x forward, y to starboard, and yaw to starboard.
"""

import math
from typing import NamedTuple

from sprayice.physics.constants import TICK_S
from sprayice.physics.maths import clamp, compass_deg, cos_sin, signed_deg
from sprayice.physics.memory.hull import Hull
from sprayice.physics.memory.jit import compiled
from sprayice.physics.memory.scratch import Seaway
from sprayice.physics.memory.settings import Settings
from sprayice.physics.memory.state import State, Statics
from sprayice.physics.memory.table_records import Inputs
from sprayice.physics.motion.hull_forces import hull_force, ice_force
from sprayice.physics.motion.propulsion import (
    open_water_resistance_n,
    rudder_force,
    thrust_n,
    wave_resistance_n,
)
from sprayice.physics.motion.steering import is_steered, work_rudder
from sprayice.physics.motion.wind import WindLoad
from sprayice.physics.sea.encounter import Encounter
from sprayice.physics.sea.sea_ice import ice_resistance
from sprayice.physics.stability.statics import Z
from sprayice_protocol.variables import INPUTS, UNSET

# Estimates
SURGE_PUSH = 0.8  # of the undisturbed wave's push along her
TURNING_DRAG = 0.7  # of the ideal fluid's
RUDDER_ARM = 0.9  # ship lengths: in a turn the rudder feels the flow of a point this far aft
_SLOWEST_MS, _FASTEST_MS = INPUTS["speed_ms"].low, INPUTS["speed_ms"].high


class Passage(NamedTuple):
    """What holds through one tick."""

    heading_deg: float  # expected half way through it: the waves are laid out for this
    is_steered: bool  # her heading is ours to find, and not given
    is_driven: bool  # likewise her speed
    wind: WindLoad
    waves_n: float  # resistances
    ice_n: float


@compiled
def plan_passage(
    hull: Hull, settings: Settings, inputs: Inputs, state: State, met: Encounter, wind: WindLoad
) -> Passage:
    steered, driven = is_steered(inputs), inputs.telegraph != UNSET
    if state.held or not (steered or driven):
        return Passage(state.heading_deg, False, False, wind, 0.0, 0.0)
    mean_ms = state.speed_ms - state.surge_ms
    waves_n = wave_resistance_n(hull, met.wind_sea, mean_ms)
    waves_n += wave_resistance_n(hull, met.swell, mean_ms)
    ice_n = ice_resistance(hull, settings, inputs, state.speed_ms)[0]
    middle_deg = state.heading_deg + steered * math.degrees(state.turn_rate_rad_s) * TICK_S / 2
    return Passage(middle_deg, steered, driven, wind, waves_n, ice_n)


@compiled
def _forces(
    hull: Hull,
    inputs: Inputs,
    state: State,
    statics: Statics,
    sea: Seaway,
    passage: Passage,
    substep: int,
    dt: float,
) -> tuple[float, float, float, float]:
    """X, Y and N, without the pressure of the waves; and the moment with which Y heels her."""
    mass_kg, added_kg = statics.mass_kg, hull.added_sway_kg
    lever_m = statics.centre_m[Z] - statics.draught_m / 2
    # Her motion through the water, which itself moves in the waves. Rolling swings her keel.
    u_ms = state.speed_ms - sea.water_ahead_ms[substep]
    v_ms = state.sway_ms - sea.water_side_ms[substep] - lever_m * state.roll_rate_rad_s
    r_rad_s = state.turn_rate_rad_s - sea.water_turn_rad_s[substep]
    stern_ms = state.speed_ms - sea.water_at_stern_ms[substep]

    drag_n = math.copysign(open_water_resistance_n(hull, u_ms), u_ms)
    if passage.is_driven:
        thrust = 0.0 if inputs.engine_failed else thrust_n(hull, inputs.telegraph, stern_ms)
    else:  # Enough to keep the speed that she is given.
        thrust = drag_n + (passage.waves_n - passage.wind.ahead_n) * (state.speed_ms > 0)
    across_ms = v_ms - RUDDER_ARM * hull.length_m * r_rad_s
    rudder = rudder_force(hull, math.radians(state.rudder_deg), thrust, stern_ms, across_ms)
    water = hull_force(hull, u_ms, v_ms, r_rad_s)
    ice = ice_force(
        hull, passage.ice_n, state.speed_ms, state.sway_ms, state.turn_rate_rad_s, 2 * dt / mass_kg
    )
    ahead_n = thrust - drag_n + rudder[0] + passage.wind.ahead_n
    ahead_n += TURNING_DRAG * added_kg * v_ms * state.turn_rate_rad_s
    side_n = water[0] + ice[0] + rudder[1] + passage.wind.side_n
    yaw_nm = water[1] + ice[1] + rudder[2] + passage.wind.yaw_nm
    # The water pushes at half her draught. What it spends on its own added mass does not heel her.
    felt_n = mass_kg * (side_n + added_kg * u_ms * state.turn_rate_rad_s) / (mass_kg + added_kg)
    return ahead_n, side_n, yaw_nm, -lever_m * felt_n


@compiled
def manoeuvre(
    hull: Hull,
    inputs: Inputs,
    state: State,
    statics: Statics,
    sea: Seaway,
    passage: Passage,
    substep: int,
    dt: float,
) -> float:
    """One substep, by the semi-implicit Euler rule. Returns the moment (N·m) that heels her.

    The waves push by their undisturbed pressure, and drag her added mass along with the water.
    """
    mass_kg, u_ms, r_rad_s = statics.mass_kg, state.speed_ms, state.turn_rate_rad_s
    if not (passage.is_steered or passage.is_driven):
        sea.run_ahead_m += u_ms * dt
        return -mass_kg * u_ms * r_rad_s * (statics.centre_m[Z] - statics.draught_m / 2)
    work_rudder(hull, inputs, state, dt)
    ahead_n, side_n, yaw_nm, heel_nm = _forces(
        hull, inputs, state, statics, sea, passage, substep, dt
    )
    if passage.is_driven:
        ahead_n += mass_kg * (SURGE_PUSH * sea.push_ahead_ms2[substep] + state.sway_ms * r_rad_s)
        per_kg = dt / (mass_kg + hull.added_surge_kg)
        driven_ms, stop_ms = u_ms + ahead_n * per_kg, (passage.waves_n + passage.ice_n) * per_kg
        # These can stop her, beset or hove to, but never drive her the other way.
        driven_ms -= clamp(driven_ms, -stop_ms, stop_ms)
        state.speed_ms = clamp(driven_ms, _SLOWEST_MS, _FASTEST_MS)
        grip_n = passage.ice_n * hull.length_m / hull.waterline_beam_m
        if state.speed_ms == 0 and abs(side_n) + 4 * abs(yaw_nm) / hull.length_m < grip_n:
            state.sway_ms = state.turn_rate_rad_s = 0.0  # beset
            return heel_nm
    side_ns = dt * (side_n + mass_kg * (sea.push_side_ms2[substep] - u_ms * r_rad_s))
    side_ns += hull.added_sway_kg * (sea.water_side_ms[substep + 1] - sea.water_side_ms[substep])
    sway_ms = state.sway_ms + side_ns / (mass_kg + hull.added_sway_kg)
    state.sway_ms = clamp(sway_ms, -_FASTEST_MS, _FASTEST_MS)
    if passage.is_steered:
        dry_kgm2, added_kgm2 = statics.inertia_kgm2[Z], hull.added_yaw_kgm2
        yaw_nms = dt * (yaw_nm + dry_kgm2 * sea.push_turn_rad_s2[substep])
        yaw_nms += added_kgm2 * (sea.water_turn_rad_s[substep + 1] - sea.water_turn_rad_s[substep])
        state.turn_rate_rad_s = clamp(r_rad_s + yaw_nms / (dry_kgm2 + added_kgm2), -1.0, 1.0)
        state.heading_deg = compass_deg(
            state.heading_deg + math.degrees(state.turn_rate_rad_s) * dt
        )
    cos, sin = cos_sin(math.radians(signed_deg(state.heading_deg - passage.heading_deg)))
    sea.run_ahead_m += (state.speed_ms * cos - state.sway_ms * sin) * dt
    sea.run_side_m += (state.speed_ms * sin + state.sway_ms * cos) * dt
    return heel_nm
