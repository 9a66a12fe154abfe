"""The chosen spray model: its terms for one tick, its bursts, and what each block catches."""

import math
from typing import NamedTuple

import numpy as np

from sprayice.physics.air import FILM, Air, Transfer, transfer_of
from sprayice.physics.constants import TICK_S, choice, range_flag
from sprayice.physics.maths import signed_deg, single
from sprayice.physics.memory.access import shape_block
from sprayice.physics.memory.fields import Bytes
from sprayice.physics.memory.hull import Hull
from sprayice.physics.memory.jit import compiled, in_single
from sprayice.physics.memory.scratch import Fan, Lanes, Splash
from sprayice.physics.memory.settings import Settings
from sprayice.physics.memory.state import State, Statics
from sprayice.physics.memory.table_records import Inputs
from sprayice.physics.motion.relative_motion import relative_motion
from sprayice.physics.sea.encounter import Encounter, panov_sprays_per_min
from sprayice.physics.sea.sea_ice import ice_cover
from sprayice.physics.spray import chung, trajectory, uniform
from sprayice.physics.spray.drops import stallabrass_drop_temp_c
from sprayice.physics.spray.shelter import Sectors
from sprayice.physics.spray.splash import BURST_S, deck_wind_ms, splash_round, sprays_per_min
from sprayice.physics.spray.trajectory import Flight
from sprayice.physics.spray.uniform import Profile

TRAJECTORY = choice("spray", "trajectory")
CHUNG = choice("spray", "chung")
OUT_OF_RANGE = range_flag("spray")


class Spray(NamedTuple):
    """One tick's spray. Compiled code needs one type, so it has room for every model's terms."""

    model: float
    flags: int
    strength: float  # on the model's catch: less in sea ice
    burst_s: float
    per_min: float  # bursts
    transfer: Transfer  # in the wind that carries it
    flight: Flight
    profile: Profile
    drop_temp_c: float


@compiled
def _in_range(hull: Hull, model: float, state: State, met: Encounter, draught_m: float) -> bool:
    height_m = met.sea.height_m
    if model == TRAJECTORY:
        return height_m <= 12
    if model == CHUNG:
        head_sea = abs(met.sea.off_bow_rad) <= math.radians(15)
        return head_sea and 1 <= state.speed_ms <= 8 and 2.5 <= height_m <= 5
    level = model == uniform.STALLABRASS or model == uniform.KACHURIN
    return level or hull.lowest_element_z_m - draught_m >= height_m / 2


@compiled
def spray_of(
    hull: Hull,
    settings: Settings,
    inputs: Inputs,
    state: State,
    statics: Statics,
    fan: Fan,
    splash: Splash,
    met: Encounter,
    air: Air,
) -> Spray:
    model, height_m, true_ms = settings.spray, met.sea.height_m, inputs.wind_speed_ms
    strength = (1 - ice_cover(inputs)) ** 2
    in_range = _in_range(hull, model, state, met, statics.draught_m)
    burst_s, per_min = BURST_S, panov_sprays_per_min(met.sea, state.speed_ms)
    wind_ms = deck_wind_ms(hull, inputs, state, statics) if model == TRAJECTORY else met.wind_ms
    plate_ms = wind_ms * (settings.plate_wind_share if model == TRAJECTORY else 1.0)
    transfer = transfer_of(
        settings, wind_ms, plate_ms, settings.freezing == FILM, 1.0 * (model == TRAJECTORY)
    )
    flight = in_single(trajectory.flight_of(settings, wind_ms, air))
    profile, drop_c = Profile(0.0, 0.0, 0.0, 0.0, 0.0), 0.0
    if model == TRAJECTORY:
        relative_motion(hull, state, statics, splash, met, inputs.wave_spread_deg)
        splash_round(hull, settings, state, statics, splash, wind_ms, met.wind_sea)
        trajectory.gather_sources(splash, flight)
        per_min = sprays_per_min(hull, splash, met.wind_off_bow_rad)
    elif model == CHUNG:
        burst_s, strength = chung.BURST_S, strength * (state.speed_ms > 0)
        true_rad = math.radians(signed_deg(inputs.wind_from_deg - state.heading_deg))
        chung.trace_fan(hull, fan, true_ms, true_rad, state.speed_ms)
    else:
        burst_s, drop_c = uniform.BURST_S, stallabrass_drop_temp_c(air, met.wind_ms)
        closing_ms = state.speed_ms * math.cos(met.sea.off_bow_rad)
        profile, measured = uniform.profile(model, true_ms, met.wind_ms, height_m, closing_ms)
        in_range &= measured
        # Its heights are from the water, and the elements' are from the baseline.
        scale, base_m, floor_m, decay_per_m, power = profile
        profile = Profile(scale, base_m + statics.draught_m, floor_m, decay_per_m, power)
    flags = 0 if in_range else OUT_OF_RANGE
    return Spray(
        model,
        flags,
        strength,
        burst_s,
        per_min,
        in_single(transfer),
        flight,
        in_single(profile),
        single(drop_c),
    )


@compiled
def burst_supply(state: State, per_min: float, burst_s: float) -> float:
    """Advance the spray cycle. Returns this tick's spray over the mean, which averages to 1."""
    cycles = max(per_min, 1.0) / 60 * TICK_S
    duty = min(burst_s / TICK_S * cycles, 1.0)
    start = state.burst_phase
    whole = np.floor(start + cycles)
    state.burst_phase = start + cycles - whole
    return (whole * duty + min(state.burst_phase, duty) - min(start, duty)) / (duty * cycles)


@compiled
def catch_block(
    ship: Bytes,
    block: int,
    lanes: Lanes,
    fan: Fan,
    splash: Splash,
    spray: Spray,
    sectors: Sectors,
    air: Air,
    height_m: float,
) -> None:
    """Fill the mean catch and the drop temperature of each element."""
    shape = shape_block(ship, block)
    if spray.model == TRAJECTORY:
        trajectory.catch_trajectory(
            ship, block, shape, lanes, splash, spray.flight, sectors, in_single(air)
        )
    elif spray.model == CHUNG:
        chung.catch_chung(ship, block, shape, lanes, fan, height_m, air)
    else:
        uniform.catch_uniform(shape, lanes, spray.profile, spray.drop_temp_c)
