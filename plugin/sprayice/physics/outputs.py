"""The outputs, as they follow from the state."""

import math

from sprayice.physics.constants import choice
from sprayice.physics.ice.outputs import report_ice
from sprayice.physics.ice.overland import advise
from sprayice.physics.memory.hull import Hull
from sprayice.physics.memory.jit import compiled
from sprayice.physics.memory.settings import Settings
from sprayice.physics.memory.state import State, Statics
from sprayice.physics.memory.table_records import Inputs, Outputs
from sprayice.physics.motion.dangers import report_dangers
from sprayice.physics.motion.seakeeping import trim_pitch_rad
from sprayice.physics.motion.track import report_track
from sprayice.physics.sea.encounter import encounter, panov_sprays_per_min, whole_sea
from sprayice.physics.sea.sea_ice import ice_resistance
from sprayice.physics.stability.criteria import judge
from sprayice.physics.stability.load import report_load
from sprayice.physics.stability.statics import (
    X,
    Y,
    Z,
    roll_period_s,
    solve_hydrostatics,
    solve_with_water,
    table_flags,
)
from sprayice.physics.stability.tanks import report_tanks
from sprayice.physics.stability.weather_criterion import judge_in_weather
from sprayice_protocol.variables import GZ_POINTS, MOTION_SAMPLES

TRAJECTORY = choice("spray", "trajectory")


@compiled
def _report_floating(statics: Statics, out: Outputs) -> None:
    out.displacement_kg, out.km_m, out.gm_instant_m = statics.mass_kg, statics.km_m, statics.gm_m
    out.lcg_m, out.tcg_m, out.kg_m = statics.centre_m[X], statics.centre_m[Y], statics.centre_m[Z]
    out.roll_inertia_kgm2 = statics.inertia_kgm2[X]
    out.pitch_inertia_kgm2, out.yaw_inertia_kgm2 = statics.inertia_kgm2[Y], statics.inertia_kgm2[Z]
    out.draught_m, out.trim_m = statics.draught_m, statics.trim_m


@compiled
def _report_stability(hull: Hull, state: State, statics: Statics, out: Outputs) -> None:
    """Judge her with only the water that stays aboard, and leave `statics` as it was."""
    is_passing = state.lasting_water_kg != state.trapped_water_kg
    if is_passing:
        solve_with_water(hull, state, state.lasting_water_kg, statics)
    out.gm_m, out.list_deg = statics.gm_m, statics.list_deg
    out.free_surface_m = statics.km_m - statics.centre_m[Z] - statics.gm_m
    gyration_m = math.sqrt(statics.inertia_kgm2[X] / statics.mass_kg)
    out.roll_period_s = roll_period_s(gyration_m, statics.gm_m)
    for point in range(GZ_POINTS):
        out.gz_curve_m[point] = statics.gz_m[point]
    judge(hull, statics, out)
    judge_in_weather(hull, statics, out)
    if is_passing:
        solve_hydrostatics(hull, state, statics)


@compiled
def _report_motion(hull: Hull, state: State, statics: Statics, out: Outputs) -> None:
    trim_rad = trim_pitch_rad(hull, statics)
    out.roll_deg, out.heave_m = math.degrees(state.roll_rad), state.heave_m
    out.pitch_deg = math.degrees(state.pitch_rad + trim_rad)
    for sample in range(MOTION_SAMPLES):
        out.roll_samples_deg[sample] = math.degrees(state.roll_samples_rad[sample])
        out.pitch_samples_deg[sample] = math.degrees(state.pitch_samples_rad[sample] + trim_rad)
        out.heave_samples_m[sample] = state.heave_samples_m[sample]
    out.capsized, out.downflooded = state.capsized, state.downflooded
    out.capsize_time_s = state.capsize_time_s if state.capsized else -1.0
    out.downflood_time_s = state.downflood_time_s if state.downflooded else -1.0


@compiled
def report(
    hull: Hull, settings: Settings, inputs: Inputs, state: State, statics: Statics, out: Outputs
) -> None:
    out.time_s = state.time_s
    report_ice(hull, state, statics, out)
    out.ice_allowance_kg = hull.ice_allowance_kg
    out.ice_allowance_x_m, out.ice_allowance_z_m = hull.ice_allowance_x_m, hull.ice_allowance_z_m
    out.trapped_water_kg, out.lasting_water_kg = state.trapped_water_kg, state.lasting_water_kg
    report_tanks(hull, state, out)
    _report_floating(statics, out)
    _report_stability(hull, state, statics, out)
    _report_motion(hull, state, statics, out)
    report_load(hull, state, statics, out)
    report_track(state, out)
    met = encounter(inputs, state)
    report_dangers(hull, inputs, state, met, out)
    if settings.spray != TRAJECTORY:  # which counts its own
        out.sprays_per_min = panov_sprays_per_min(met.sea, state.speed_ms)
    out.relative_wind_ms, out.relative_wind_from_deg = (
        met.wind_ms,
        math.degrees(met.wind_off_bow_rad),
    )
    out.sea_height_m, out.sea_period_s, out.sea_from_deg = whole_sea(inputs, state)
    out.ice_resistance_n, flags = ice_resistance(hull, settings, inputs, state.speed_ms)
    flags |= advise(inputs, out) | table_flags(hull, statics)
    out.out_of_range = flags | int(state.out_of_range)
