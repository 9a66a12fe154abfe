"""One tick of icing: spray, freezing and runoff, block by block."""

import math

from sprayice.physics.air import COLDEST_FITTED_C, FILM, Air, air_of, cooling_k
from sprayice.physics.constants import TICK_S, choice, range_flag
from sprayice.physics.ice.crew import heat_block, knock_off
from sprayice.physics.ice.film import drain_film, film_terms, freeze_film
from sprayice.physics.ice.runoff import deliver, hand_over
from sprayice.physics.ice.shape import measure_block
from sprayice.physics.ice.stacks import find_standing, jettison, measure_mesh, shut_mesh
from sprayice.physics.ice.steady import balance, freeze_fresh, freeze_steady
from sprayice.physics.ice.weighing import (
    by_side,
    start_weighing,
    total,
    weigh,
    weigh_block,
    weighted_total,
)
from sprayice.physics.memory.access import fetch_next_block, hull_of, ice_block, shape_block
from sprayice.physics.memory.blocks import ShapeBlock
from sprayice.physics.memory.fields import BLOCK, Bytes
from sprayice.physics.memory.jit import compiled, in_single, record_at
from sprayice.physics.memory.layout import FAN, FAN_OFFSET, LANES, SPLASH, SPLASH_OFFSET
from sprayice.physics.memory.scratch import Lanes
from sprayice.physics.memory.settings import Settings
from sprayice.physics.memory.state import PORT, STARBOARD, State, Statics
from sprayice.physics.memory.table_records import Inputs
from sprayice.physics.motion.well_flow import ice_ports, mean_green_water_kg_s
from sprayice.physics.sea.encounter import Encounter
from sprayice.physics.spray.models import TRAJECTORY, burst_supply, catch_block, spray_of
from sprayice.physics.spray.rain_and_fog import catch_fresh, downfall_of
from sprayice.physics.spray.shelter import nearest_sectors, pass_screens

WAVES = choice("motion", "waves")
OUT_OF_RANGE = range_flag("freezing")
WARMEST_ICING_SEA_C = 7.0  # Overland (1990) had no case of icing over a warmer one
RATE_SMOOTHING_S = 20.0


@compiled
def _start_tally(lanes: Lanes, thaw_w_m2: float) -> None:
    lanes.all_catch_kg_s = lanes.all_fresh_kg_s = lanes.all_grown_kg = lanes.to_well_kg = 0
    lanes.all_shed_kg = lanes.all_shed_salt_kg = 0
    for i in range(BLOCK):
        lanes.fresh_kg_s[i] = 0
    lanes.well_gain_kg_m2[PORT] = lanes.well_gain_kg_m2[STARBOARD] = 0
    lanes.well_thaw_w_m2 = thaw_w_m2


@compiled
def _tally(shape: ShapeBlock, lanes: Lanes, with_film: bool, heated: bool) -> None:
    """Add a block to this tick's totals."""
    lanes.all_catch_kg_s += total(lanes.catch_kg_s)
    lanes.all_grown_kg += total(lanes.grown_kg)
    if with_film:
        lanes.all_shed_kg += weighted_total(lanes.runoff_kg, shape.sheds)
        lanes.all_shed_salt_kg += weighted_total(lanes.runoff_salt_kg, shape.sheds)
    else:
        lanes.all_shed_kg += total(lanes.runoff_kg)
    if shape.has_well:
        into_well = shape.sheds_in_well if with_film else shape.in_well
        lanes.to_well_kg += weighted_total(lanes.runoff_kg, into_well)
        port, starboard = by_side(lanes.grown_kg, shape.well_deck_weight, shape.starboard_share)
        lanes.well_gain_kg_m2[PORT] += port
        lanes.well_gain_kg_m2[STARBOARD] += starboard
        if heated:  # The weights sum to 1 on each side.
            lanes.well_thaw_w_m2 += weighted_total(lanes.heater_w, shape.well_deck_weight) / 2


@compiled
def _book(
    lanes: Lanes, state: State, air: Air, supply: float, with_film: bool, ticks: float
) -> None:
    """Enter this tick's totals in the budgets and the rates."""
    caught_kg = supply * lanes.all_catch_kg_s * TICK_S * ticks
    caught_salt_kg = caught_kg * air.salinity_ppt / 1000
    state.caught_kg += caught_kg + lanes.all_fresh_kg_s * TICK_S * ticks
    state.shed_kg += lanes.all_shed_kg * ticks
    state.shed_salt_kg += lanes.all_shed_salt_kg * ticks
    state.caught_salt_kg += caught_salt_kg
    state.well_inflow_kg_s = lanes.to_well_kg / TICK_S
    growth_kg_s = lanes.all_grown_kg / TICK_S
    if with_film:
        pace = TICK_S / RATE_SMOOTHING_S
        state.icing_first_pass_kg_s += pace * (growth_kg_s - state.icing_first_pass_kg_s)
        state.icing_kg_s += pace * (state.icing_first_pass_kg_s - state.icing_kg_s)
    else:
        state.shed_salt_kg += caught_salt_kg  # Its ice is fresh.
        state.icing_kg_s = growth_kg_s


@compiled
def _flags(air: Air, state: State) -> int:
    fitted = COLDEST_FITTED_C <= air.temp_c <= 30 and air.salinity_ppt <= 40
    observed = air.sea_temp_c <= WARMEST_ICING_SEA_C or state.icing_kg_s <= 0
    return 0 if fitted and observed else OUT_OF_RANGE


@compiled
def grow_ice(
    ship: Bytes,
    settings: Settings,
    inputs: Inputs,
    state_buffer: Bytes,
    state: State,
    statics: Statics,
    scratch: Bytes,
    met: Encounter,
    ticks: float,
) -> int:
    """Grow, melt and weigh the ice. Returns range flags.

    Spray and brine take one tick, and the ice changes by `ticks` times that tick's gain or loss.
    """
    hull, with_film, heated = hull_of(ship), settings.freezing == FILM, inputs.heat_power_w > 0
    lanes, fan = record_at(scratch, 0, LANES), record_at(scratch, FAN_OFFSET, FAN)
    splash, air = record_at(scratch, SPLASH_OFFSET, SPLASH), air_of(inputs)
    sectors, fall = nearest_sectors(met.wind_off_bow_rad), downfall_of(inputs, met.wind_ms)
    has_fresh = fall.rain_down + fall.fog_down > 0
    is_screened = has_fresh or settings.spray == TRAJECTORY
    if is_screened:
        if not statics.has_screens:
            weigh(ship, state_buffer, lanes, statics)
        pass_screens(ship, statics, splash, sectors[0])
    spray = spray_of(hull, settings, inputs, state, statics, fan, splash, met, air)
    supply = spray.strength
    if with_film:
        supply *= burst_supply(state, spray.per_min, spray.burst_s)
    steady = in_single(balance(air, supply, ticks))
    film = in_single(film_terms(air, supply, settings.warm_film, ticks))
    transfer = spray.transfer
    if inputs.deice_rate_kg_h > 0:
        knock_off(ship, inputs, state_buffer, state, ticks * TICK_S)
    if inputs.jettison_rate_kg_h > 0:
        jettison(ship, inputs, state_buffer, state, ticks * TICK_S)

    _start_tally(lanes, -transfer.plate * cooling_k(air, 0.0))
    start_weighing(hull, statics, is_screened)
    for block in range(hull.block_count):
        shape, ice = shape_block(ship, block), ice_block(state_buffer, block)
        fetch_next_block(shape, ice, 0)
        measure_block(shape, ice, lanes, transfer, with_film)
        if shape.has_stacks:
            find_standing(shape, state, lanes)
            shut_mesh(shape, lanes)
            measure_mesh(shape, lanes, transfer)
        if heated or block == 0:  # With no heating, the first block's zeros serve them all.
            heat_block(hull, inputs, shape, lanes)
        catch_block(ship, block, lanes, fan, splash, spray, sectors, air, met.sea.height_m)
        if has_fresh:
            catch_fresh(ship, block, shape, lanes, splash, in_single(fall), sectors)
            lanes.all_fresh_kg_s += total(lanes.fresh_kg_s)
        fetch_next_block(shape, ice, 1)
        if with_film:
            freeze_film(ice, lanes, in_single(air), film)
            drain_film(shape, ice, lanes)
            hand_over(ship, scratch, shape, lanes)
        else:
            freeze_steady(ice, lanes, steady)
            if has_fresh:
                freeze_fresh(ice, lanes, steady)
        fetch_next_block(shape, ice, 2)
        _tally(shape, lanes, with_film, heated)
        fetch_next_block(shape, ice, 3)
        weigh_block(shape, ice, lanes, state, statics)
    if with_film:
        deliver(ship, state_buffer, scratch)

    state.spray_kg_s = spray.strength * lanes.all_catch_kg_s
    state.sprays_per_min = spray.per_min if spray.strength > 0 else 0.0
    _book(lanes, state, air, supply, with_film, ticks)
    if settings.motion != WAVES and settings.spray == TRAJECTORY and hull.well_length_m > 0:
        level_m2 = weighted_total(splash.level_variance_m2, hull.edge_well_weight)
        state.well_inflow_kg_s += mean_green_water_kg_s(hull, state, statics, math.sqrt(level_m2))
    ice_ports(hull, inputs, state, lanes.well_gain_kg_m2, lanes.well_thaw_w_m2, ticks)
    return spray.flags | _flags(air, state)
