"""Sums over the elements: the ice's mass and moments, its windage, and the rails."""

import numpy as np

from sprayice.physics.ice.shape import close_rails, dimension_a_m, read_ice, round_diameter_m
from sprayice.physics.ice.stacks import find_standing, shut_mesh
from sprayice.physics.maths import bits_of, fast_exp, fast_log, from_bits, greater, lesser
from sprayice.physics.memory.access import hull_of, ice_block, shape_block
from sprayice.physics.memory.blocks import IceBlock, ShapeBlock
from sprayice.physics.memory.fields import BLOCK, Bytes, Row
from sprayice.physics.memory.hull import Hull
from sprayice.physics.memory.jit import compiled, element_loop, inlined, record_at, summing
from sprayice.physics.memory.layout import STATE
from sprayice.physics.memory.scratch import Lanes
from sprayice.physics.memory.state import PORT, STARBOARD, State, Statics

_QUARTER = BLOCK // 4


@inlined
def _four(row: Row, i: int) -> float:
    """Four singles added in a fixed order, so that fewer must be widened to doubles."""
    return (row[i] + row[i + _QUARTER]) + (row[i + 2 * _QUARTER] + row[i + 3 * _QUARTER])


@inlined
def _four_weighted(row: Row, weight: Row, i: int) -> float:
    j, k, m = i + _QUARTER, i + 2 * _QUARTER, i + 3 * _QUARTER
    return (row[i] * weight[i] + row[j] * weight[j]) + (row[k] * weight[k] + row[m] * weight[m])


@summing
def total(row: Row) -> float:
    result = 0.0
    for i in range(_QUARTER):
        result += _four(row, i)
    return result


@summing
def weighted_total(row: Row, weight: Row) -> float:
    result = 0.0
    for i in range(_QUARTER):
        result += _four_weighted(row, weight, i)
    return result


@summing
def by_side(row: Row, weight: Row, starboard_share: Row) -> tuple[float, float]:
    """A weighted total over the port side, and one over the starboard."""
    port = starboard = 0.0
    for i in range(BLOCK):
        value = np.float64(row[i] * weight[i])
        starboard += value * starboard_share[i]
        port += value * (1.0 - starboard_share[i])
    return port, starboard


@compiled
def _largest(row: Row) -> float:
    # Positive floats sort as their bits do, and an integer maximum vectorises.
    bits = bits_of(row[0])
    for i in range(BLOCK):
        bits = max(bits, bits_of(row[i]))
    return from_bits(bits)


@summing
def _add_moments(shape: ShapeBlock, ice: IceBlock, statics: Statics) -> None:
    mass = starboard = x = y = z = xx = yy = zz = 0.0
    for i in range(BLOCK):
        kg = ice.ice_kg[i]
        x_m, y_m, z_m = np.float64(shape.x_m[i]), np.float64(shape.y_m[i]), np.float64(shape.z_m[i])
        mass += kg
        starboard += kg * shape.starboard_share[i]
        x, y, z = x + kg * x_m, y + kg * y_m, z + kg * z_m
        xx, yy, zz = xx + kg * x_m * x_m, yy + kg * y_m * y_m, zz + kg * z_m * z_m
    statics.ice_kg += mass
    statics.ice_starboard_kg += starboard
    for axis, (moment, spread) in enumerate(((x, xx), (y, yy), (z, zz))):
        statics.ice_moment_kgm[axis] += moment
        statics.ice_spread_kgm2[axis] += spread


@element_loop
def _widen(shape: ShapeBlock, lanes: Lanes, has_stacks: bool) -> None:
    """What each rail bar stops, and the lateral area that each tube's ice and each panel adds."""
    for i in range(BLOCK):
        bare_m, spacing_m = shape.diameter_m[i], shape.rail_spacing_m[i]
        ice_kg_m = lanes.ice_kg[i] / shape.length_m[i]
        bar_m = lesser(dimension_a_m(bare_m, ice_kg_m), spacing_m)
        wide_m = bar_m if spacing_m > 0.0 else round_diameter_m(bare_m, ice_kg_m)
        lanes.gained[i] = wide_m - bare_m
        lanes.windage_m2[i] = shape.windage_m[i] * (wide_m - bare_m)
        panel = lanes.filled[i]
        lanes.filled[i] = bar_m / greater(spacing_m, 1e-6) if spacing_m > 0.0 else panel
    for i in range(BLOCK if has_stacks else 0):
        # The wind is stopped by any of the layers from side to side.
        log_open = fast_log(greater(1.0 - lanes.filled[i], 1e-6))
        stopped = 1.0 - fast_exp(shape.layer_count[i] * log_open)
        panel_m2, other_m2 = shape.windage_m[i] * greater(stopped, 0.0), lanes.windage_m2[i]
        lanes.windage_m2[i] = panel_m2 if shape.solidity[i] > 0.0 else other_m2
        log_bare = fast_log(greater(1.0 - shape.solidity[i], 1e-6))
        by_ice = stopped - 1.0 + fast_exp(shape.layer_count[i] * log_bare)
        panel, other = by_ice if lanes.filled[i] > shape.solidity[i] else 0.0, lanes.gained[i]
        lanes.gained[i] = panel if shape.solidity[i] > 0.0 else other


@summing
def _add_gained_area(gained: Row, seen_m: Row, across_m: Row, z_m: Row, sums: Row) -> None:
    area = across = up = 0.0
    for i in range(BLOCK):
        gained_m2 = np.float64(gained[i] * seen_m[i])
        area, across, up = (
            area + gained_m2,
            across + gained_m2 * across_m[i],
            up + gained_m2 * z_m[i],
        )
    sums[0] += area
    sums[1] += across
    sums[2] += up


@compiled
def _shut_screens(shape: ShapeBlock, lanes: Lanes, statics: Statics) -> None:
    # Neighbours mostly share a screen, so each run of them is summed before it is stored.
    screen, shut = shape.screen[0], 0.0
    for i in range(BLOCK):
        if shape.screen[i] != screen:
            statics.screen_shut[screen] += shut
            screen, shut = shape.screen[i], 0.0
        shut += shape.screen_weight[i] * lanes.filled[i]
    statics.screen_shut[screen] += shut


@compiled
def start_weighing(hull: Hull, statics: Statics, with_screens: bool) -> None:
    statics.has_screens = with_screens
    statics.ice_kg = statics.ice_starboard_kg = statics.rail_ice_a_m = statics.rail_closed_m = 0
    statics.added_windage_m2 = statics.added_windage_m3 = 0
    statics.well_rail_closed[PORT] = statics.well_rail_closed[STARBOARD] = 0
    for axis in range(3):
        statics.ice_moment_kgm[axis] = statics.ice_spread_kgm2[axis] = 0
        statics.ice_side[axis] = statics.ice_front[axis] = 0
    for screen in range(hull.screen_count):
        statics.screen_shut[screen] = 0


@compiled
def _weigh_rails(shape: ShapeBlock, lanes: Lanes, statics: Statics) -> None:
    close_rails(shape, lanes)
    statics.rail_ice_a_m = max(statics.rail_ice_a_m, _largest(lanes.rail_a_m))
    statics.rail_closed_m += weighted_total(lanes.closed_share, shape.length_m)
    if shape.has_well:
        port, starboard = by_side(lanes.closed_share, shape.well_rail_weight, shape.starboard_share)
        statics.well_rail_closed[PORT] += port
        statics.well_rail_closed[STARBOARD] += starboard


@compiled
def weigh_block(
    shape: ShapeBlock, ice: IceBlock, lanes: Lanes, state: State, statics: Statics
) -> None:
    _add_moments(shape, ice, statics)
    if not (shape.has_tubes or shape.has_stacks):
        return
    read_ice(ice, lanes)
    if shape.has_stacks:
        find_standing(shape, state, lanes)
        shut_mesh(shape, lanes)
    _widen(shape, lanes, shape.has_stacks > 0)
    statics.added_windage_m2 += total(lanes.windage_m2)
    statics.added_windage_m3 += weighted_total(lanes.windage_m2, shape.z_m)
    _add_gained_area(lanes.gained, shape.windage_m, shape.x_m, shape.z_m, statics.ice_side)
    _add_gained_area(lanes.gained, shape.front_m, shape.y_m, shape.z_m, statics.ice_front)
    if statics.has_screens and (shape.has_rails or shape.has_stacks):
        _shut_screens(shape, lanes, statics)
    if shape.has_rails:
        _weigh_rails(shape, lanes, statics)


@compiled
def weigh(ship: Bytes, state_buffer: Bytes, lanes: Lanes, statics: Statics) -> None:
    state = record_at(state_buffer, 0, STATE)
    start_weighing(hull_of(ship), statics, True)
    for block in range(hull_of(ship).block_count):
        weigh_block(shape_block(ship, block), ice_block(state_buffer, block), lanes, state, statics)
