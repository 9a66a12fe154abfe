"""The load, for a host that moves the ship itself: every change from the loading of her file."""

import math

from sprayice.physics.constants import GRAVITY_MS2
from sprayice.physics.maths import mean_of
from sprayice.physics.memory.hull import Hull
from sprayice.physics.memory.jit import compiled
from sprayice.physics.memory.state import State, Statics
from sprayice.physics.memory.table_records import Outputs
from sprayice.physics.stability.deck_water import lie, mean_depth_m, surface_slope
from sprayice.physics.stability.statics import X, Y, Z, solid_load, solid_load_kg, water_moments
from sprayice.physics.stability.tanks import contents, shift_m

_NO_AREA_M2 = 0.01  # less is rounding, and has no centre


@compiled
def _shifted_liquids(hull: Hull, state: State) -> tuple[float, float]:
    """The moments (kg m) toward the low side and upward of all that has run in slack spaces."""
    across_kgm = up_kgm = 0.0
    for space in range(hull.tank_count + 1):
        fill, mass_kg = contents(hull, state, space)
        if 0 < fill < 1:
            across_m, up_m = shift_m(hull, space, fill, surface_slope(state.roll_rad))
            across_kgm, up_kgm = across_kgm + mass_kg * across_m, up_kgm + mass_kg * up_m
    return across_kgm, up_kgm


@compiled
def _along(
    hull: Hull,
    state: State,
    statics: Statics,
    axis: int,
    water_m: float,
    shifted_kgm: float,
    mass_kg: float,
) -> tuple[float, float, float]:
    """The load's moment along one axis, its centre, and its spread about that centre."""
    moment, spread = solid_load(state, statics, axis)
    water_moment, water_spread = water_moments(hull, state.trapped_water_kg, axis, water_m)
    moment += water_moment + shifted_kgm
    # A shift is taken to happen about the clean ship's G, so it adds no inertia there.
    spread += water_spread + 2 * shifted_kgm * hull.centre_m[axis]
    centre_m = mean_of(moment, mass_kg)
    return moment, centre_m, spread - moment * centre_m


@compiled
def _report_ice(statics: Statics, out: Outputs) -> None:
    moment, spread, mass_kg = statics.ice_moment_kgm, statics.ice_spread_kgm2, statics.ice_kg
    xx = spread[X] - moment[X] * mean_of(moment[X], mass_kg)
    yy = spread[Y] - moment[Y] * mean_of(moment[Y], mass_kg)
    zz = spread[Z] - moment[Z] * mean_of(moment[Z], mass_kg)
    out.ice_roll_inertia_kgm2, out.ice_pitch_inertia_kgm2 = yy + zz, xx + zz
    out.ice_yaw_inertia_kgm2 = xx + yy
    side, front = statics.ice_side, statics.ice_front
    out.ice_side_area_m2, out.ice_front_area_m2 = side[0], front[0]
    per_side, per_front = 1 / max(side[0], _NO_AREA_M2), 1 / max(front[0], _NO_AREA_M2)
    out.ice_side_x_m, out.ice_side_z_m = side[1] * per_side, side[2] * per_side
    out.ice_front_y_m, out.ice_front_z_m = front[1] * per_front, front[2] * per_front


@compiled
def report_load(hull: Hull, state: State, statics: Statics, out: Outputs) -> None:
    _report_ice(statics, out)
    across_m = up_m = 0.0
    depth_m = mean_depth_m(hull, state.trapped_water_kg)
    if depth_m > 0:
        _, across_m, up_m = lie(hull.well_breadth_m, depth_m, surface_slope(state.roll_rad))
    across_kgm, up_kgm = _shifted_liquids(hull, state)
    to_port = -1.0 if state.roll_rad > 0 else 1.0
    mass_kg = out.load_mass_kg = solid_load_kg(state, statics) + state.trapped_water_kg
    x_kgm, out.load_x_m, xx = _along(hull, state, statics, X, hull.well_x_m, 0.0, mass_kg)
    y_kgm, out.load_y_m, yy = _along(
        hull, state, statics, Y, to_port * across_m, to_port * across_kgm, mass_kg
    )
    z_kgm, out.load_z_m, zz = _along(hull, state, statics, Z, hull.well_z_m + up_m, up_kgm, mass_kg)
    out.load_moment_x_kgm, out.load_moment_y_kgm, out.load_moment_z_kgm = x_kgm, y_kgm, z_kgm
    out.load_roll_inertia_kgm2, out.load_pitch_inertia_kgm2 = yy + zz, xx + zz
    out.load_yaw_inertia_kgm2 = xx + yy
    port_kgm, above_kgm = y_kgm - mass_kg * hull.centre_m[Y], z_kgm - mass_kg * hull.centre_m[Z]
    lever_kgm = above_kgm * math.sin(state.roll_rad) - port_kgm * math.cos(state.roll_rad)
    out.heeling_moment_nm = GRAVITY_MS2 * lever_kgm
