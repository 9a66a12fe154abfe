"""Mass, centre of gravity, draught, trim, the GZ curve and list (Chung 1995, chapter 5)."""

import math

from sprayice.physics.constants import GRAVITY_MS2, range_flag
from sprayice.physics.maths import blend, clamp, lesser
from sprayice.physics.memory.fields import Row
from sprayice.physics.memory.hull import HEELS, Hull
from sprayice.physics.memory.jit import compiled
from sprayice.physics.memory.state import State, Statics
from sprayice.physics.memory.table_records import Inputs
from sprayice.physics.stability.deck_water import capacity_m, lie, mean_depth_m
from sprayice.physics.stability.heels import COS, SIN, TAN, UPRIGHT
from sprayice.physics.stability.openings import first_opening_deg
from sprayice.physics.stability.tanks import contents, shift_m, weigh_liquids
from sprayice_protocol.variables import ROLL_PERIOD_CAP_S

OUT_OF_RANGE = range_flag("hydrostatics")
X, Y, Z = 0, 1, 2
# The shift of trapped water enters GM as its chord to this heel. Its tangent, the textbook
# correction, would charge in full for the first millimetre, which runs to the side at once.
FREE_SURFACE_HEEL_DEG = 5
# A tank's runs to this heel: the textbook correction, which fades as it is pressed or drained.
TANK_HEEL_DEG = 1
LIGHTEST, HEAVIEST = 0.5, 4.0  # times her displacement, that added weights may make her


@compiled
def take_standing_orders(hull: Hull, inputs: Inputs, state: State) -> bool:
    """Note the inputs that act on her statics at once. True if one has changed."""
    least_kg, most_kg = (LIGHTEST - 1) * hull.mass_kg, (HEAVIEST - 1) * hull.mass_kg
    extra_kg = clamp(inputs.extra_weight_kg, least_kg, most_kg)
    changed = extra_kg != state.extra_kg or inputs.close_openings != state.openings_closed
    state.extra_kg, state.openings_closed = extra_kg, inputs.close_openings
    place_m = (inputs.extra_weight_x_m, inputs.extra_weight_y_m, inputs.extra_weight_z_m)
    for axis in range(3):
        changed |= place_m[axis] != state.extra_m[axis]
        state.extra_m[axis] = place_m[axis]
    return changed


@compiled
def solid_load_kg(state: State, statics: Statics) -> float:
    """Ice, added weights, and what tanks and flooding have added."""
    return statics.ice_kg + state.weight_kg + state.extra_kg + statics.liquid_kg


@compiled
def solid_load(state: State, statics: Statics, axis: int) -> tuple[float, float]:
    """First and second moment of that load along one axis, with its liquids frozen level."""
    extra_kgm = state.extra_kg * state.extra_m[axis]
    moment = statics.ice_moment_kgm[axis] + state.weight_moment_kgm[axis] + extra_kgm
    spread = statics.ice_spread_kgm2[axis] + state.weight_spread_kgm2[axis]
    spread += extra_kgm * state.extra_m[axis]
    return moment + statics.liquid_moment_kgm[axis], spread + statics.liquid_spread_kgm2[axis]


@compiled
def water_moments(hull: Hull, water_kg: float, axis: int, centre_m: float) -> tuple[float, float]:
    """First and second moment of the trapped water along one axis, with its centre there."""
    extent_m = (hull.well_length_m, hull.well_breadth_m, mean_depth_m(hull, water_kg))[axis]
    return water_kg * centre_m, water_kg * (centre_m**2 + extent_m**2 / 12)


@compiled
def _weigh_ship(hull: Hull, state: State, water_kg: float, statics: Statics) -> None:
    """Centre of gravity and inertia by the parallel-axis theorem (eqs. 5.1.1 to 5.1.16)."""
    weigh_liquids(hull, state, statics)
    mass_kg = max(hull.mass_kg + solid_load_kg(state, statics) + water_kg, 0.05 * hull.mass_kg)
    statics.mass_kg = mass_kg
    level_m = (hull.well_x_m, 0.0, hull.well_z_m + mean_depth_m(hull, water_kg) / 2)
    for axis in range(3):
        statics.inertia_kgm2[axis] = hull.inertia_kgm2[axis]
    for axis in range(3):
        moment, spread = solid_load(state, statics, axis)
        water_moment, water_spread = water_moments(hull, water_kg, axis, level_m[axis])
        centre_m = (hull.mass_kg * hull.centre_m[axis] + moment + water_moment) / mass_kg
        spread += hull.mass_kg * hull.centre_m[axis] ** 2 + water_spread - mass_kg * centre_m**2
        statics.centre_m[axis] = centre_m
        statics.inertia_kgm2[(axis + 1) % 3] += spread
        statics.inertia_kgm2[(axis + 2) % 3] += spread
    for axis in range(3):  # Landing a weight that she never carried must not turn it negative.
        statics.inertia_kgm2[axis] = max(statics.inertia_kgm2[axis], 0.1 * hull.inertia_kgm2[axis])


@compiled
def _table_place(hull: Hull, mass_kg: float) -> tuple[int, float]:
    row = 0
    while row < hull.row_count - 2 and hull.displacement_kg[row + 1] < mass_kg:
        row += 1
    below_kg, above_kg = hull.displacement_kg[row], hull.displacement_kg[row + 1]
    return row, (mass_kg - below_kg) / (above_kg - below_kg)


@compiled
def _read(column: Row, row: int, share: float) -> float:
    return blend(column[row], column[row + 1], share)


@compiled
def _righting_arms(hull: Hull, statics: Statics, row: int, share: float) -> None:
    """GZ = KN - KG sin φ - (offset of G) cos φ (eq. 5.3.3), with any water frozen level."""
    gm_m, port_m = statics.km_m - statics.centre_m[Z], statics.centre_m[Y]
    for heel in range(HEELS):
        residuary_m = blend(hull.residuary_m[row, heel], hull.residuary_m[row + 1, heel], share)
        arm_m = gm_m * SIN[heel] + residuary_m
        statics.gz_m[UPRIGHT + heel] = port_m * COS[heel] + arm_m
    for heel in range(1, HEELS):
        statics.gz_m[UPRIGHT - heel] = 2 * port_m * COS[heel] - statics.gz_m[UPRIGHT + heel]
    statics.gm_m = gm_m


@compiled
def _free_the_water(hull: Hull, water_kg: float, statics: Statics, row: int, share: float) -> None:
    """Move the trapped water to where it lies at each heel, less what would spill."""
    depth_m, weight = mean_depth_m(hull, water_kg), water_kg / statics.mass_kg
    for heel in range(1, HEELS):
        residuary_m = blend(hull.residuary_m[row, heel], hull.residuary_m[row + 1, heel], share)
        deck_arm_m = (statics.km_m - hull.well_z_m) * SIN[heel] + residuary_m
        kept_m = lesser(depth_m, capacity_m(hull, TAN[heel]))
        _, across_m, up_m = lie(hull.well_breadth_m, kept_m, TAN[heel])
        free_m = kept_m / depth_m * (deck_arm_m - across_m * COS[heel] - up_m * SIN[heel])
        statics.change_m[heel] = weight * (free_m - (deck_arm_m - depth_m / 2 * SIN[heel]))
    for heel in range(1, HEELS):  # apart, so that the loop above vectorises
        statics.gz_m[UPRIGHT + heel] += statics.change_m[heel]
        statics.gz_m[UPRIGHT - heel] -= statics.change_m[heel]
    slope = TAN[FREE_SURFACE_HEEL_DEG]
    _, across_m, up_m = lie(hull.well_breadth_m, depth_m, slope)
    statics.gm_m -= weight * (across_m / slope + up_m - depth_m / 2)


@compiled
def _free_the_liquids(hull: Hull, state: State, statics: Statics) -> None:
    """Move what is in each slack space to where it lies at each heel."""
    for space in range(hull.tank_count + 1):
        fill, mass_kg = contents(hull, state, space)
        if 0 < fill < 1:
            weight = mass_kg / statics.mass_kg
            for heel in range(1, HEELS):
                across_m, up_m = shift_m(hull, space, fill, TAN[heel])
                lost_m = weight * (across_m * COS[heel] + up_m * SIN[heel])
                statics.gz_m[UPRIGHT + heel] -= lost_m
                statics.gz_m[UPRIGHT - heel] += lost_m
            slope = TAN[TANK_HEEL_DEG if space < hull.tank_count else FREE_SURFACE_HEEL_DEG]
            across_m, up_m = shift_m(hull, space, fill, slope)
            statics.gm_m -= weight * (across_m / slope + up_m)


@compiled
def arm_m(statics: Statics, heel_deg: int) -> float:
    """The righting arm at a whole degree of heel, toward the side to which she lists."""
    return statics.side * statics.gz_m[UPRIGHT + int(statics.side) * heel_deg]


@compiled
def _stable_heel_deg(statics: Statics, from_deg: int) -> float:
    for heel in range(from_deg + 1, HEELS):
        before_m, after_m = min(arm_m(statics, heel - 1), 0.0), arm_m(statics, heel)
        if after_m > 0:
            return heel - after_m / (after_m - before_m)
    return 90.0


@compiled
def _find_list(statics: Statics, lean_rad: float) -> None:
    """The first stable heel from upright. With nothing to choose, she lolls to starboard.

    A ship that lolls stays on the side to which she leans, for as long as she can lie there.
    """
    heavy_side = -1.0 if statics.gz_m[UPRIGHT] > 1e-7 else 1.0
    if statics.gm_m < 0 and lean_rad * heavy_side < 0:
        statics.side = -heavy_side
        for heel in range(1, min(int(abs(math.degrees(lean_rad))) + 1, HEELS)):
            if arm_m(statics, heel) < 0:
                statics.list_deg = statics.side * _stable_heel_deg(statics, heel)
                return
    statics.side = heavy_side
    statics.list_deg = heavy_side * _stable_heel_deg(statics, 0)


@compiled
def solve_with_water(hull: Hull, state: State, water_kg: float, statics: Statics) -> None:
    """Float her in still water, with the ice as last weighed and this much water in the well."""
    _weigh_ship(hull, state, water_kg, statics)
    row, reach = _table_place(hull, statics.mass_kg)
    share = clamp(reach, 0.0, 1.0)  # Past the table's ends only the draught runs on.
    statics.table_row, statics.table_share = row, share
    statics.draught_m = max(_read(hull.draught_m, row, reach), 0.01)
    statics.km_m, statics.lcf_m = _read(hull.km_m, row, share), _read(hull.lcf_m, row, share)
    statics.waterplane_m2 = _read(hull.waterplane_m2, row, share)
    statics.trim_moment_kgm_m = _read(hull.trim_moment_kgm_m, row, share)
    lever_m = statics.centre_m[X] - _read(hull.lcb_m, row, share)
    statics.trim_m = statics.mass_kg * lever_m / statics.trim_moment_kgm_m
    _righting_arms(hull, statics, row, share)
    if water_kg > 1e-6:
        _free_the_water(hull, water_kg, statics, row, share)
    _free_the_liquids(hull, state, statics)
    _find_list(statics, state.lean_rad)
    statics.first_opening_deg = first_opening_deg(hull, state, statics)


@compiled
def solve_hydrostatics(hull: Hull, state: State, statics: Statics) -> None:
    """Float her with all the water that she carries at this instant."""
    solve_with_water(hull, state, state.trapped_water_kg, statics)


@compiled
def table_flags(hull: Hull, statics: Statics) -> int:
    within = hull.valid_kg[0] <= statics.mass_kg <= hull.valid_kg[1]
    return 0 if within and abs(statics.trim_m) <= 0.1 * hull.length_m else OUT_OF_RANGE


@compiled
def roll_period_s(gyration_m: float, gm_m: float) -> float:
    """2πk / √(g GM), for small rolls; k includes the added inertia."""
    period_s = 2 * math.pi * gyration_m / math.sqrt(GRAVITY_MS2 * max(gm_m, 1e-9))
    return min(period_s, ROLL_PERIOD_CAP_S)
