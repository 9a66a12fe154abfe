"""The wind, the wind sea and the swell, as the ship meets them."""

import math
from typing import NamedTuple

from sprayice.physics.maths import blend, clamp, compass_deg, signed_deg
from sprayice.physics.memory.jit import compiled
from sprayice.physics.memory.state import State
from sprayice.physics.memory.table_records import Inputs
from sprayice.physics.sea.sea_ice import ice_cover
from sprayice.physics.sea.sea_state import (
    BREAKING_STEEPNESS,
    WIND_SEA_PERIOD,
    bretschneider,
    wavelength_m,
)
from sprayice_protocol.variables import UNSET

# Peak period (s) over the root of the height (m). A fully developed sea has 5 (Pierson and
# Moskowitz 1964), so a longer period is a swell's: beyond doubt, we take it, from 6.
LONGEST_WIND_SEA, SURELY_SWELL = 5.0, 6.0


class Waves(NamedTuple):
    height_m: float  # significant
    period_s: float  # of the peak
    off_bow_rad: float


class Encounter(NamedTuple):
    """Angles are off the bow, positive from starboard."""

    wind_ms: float  # apparent
    wind_off_bow_rad: float
    sea: Waves  # as a whole
    wind_sea: Waves
    swell: Waves


@compiled
def off_bow_rad(state: State, from_deg: float) -> float:
    return math.radians(signed_deg(from_deg - state.heading_deg))


@compiled
def apparent_wind(inputs: Inputs, state: State, true_ms: float) -> tuple[float, float]:
    """Its speed (m/s), and its angle off the bow (rad)."""
    true_rad = off_bow_rad(state, inputs.wind_from_deg)
    ahead_ms = true_ms * math.cos(true_rad) + state.speed_ms
    abeam_ms = true_ms * math.sin(true_rad) + state.sway_ms
    return math.sqrt(ahead_ms**2 + abeam_ms**2), math.atan2(abeam_ms, ahead_ms)


@compiled
def _swell_from_deg(inputs: Inputs, state: State) -> float:
    given_deg = inputs.swell_from_deg
    return state.wave_from_deg if given_deg == UNSET else compass_deg(given_deg)


@compiled
def whole_sea(inputs: Inputs, state: State) -> tuple[float, float, float]:
    """Significant height (m), and the period (s) and direction (deg) of the higher peak."""
    waves_m2, swell_m2 = state.wave_height_m**2, inputs.swell_height_m**2
    height_m = math.sqrt(waves_m2 + swell_m2) if swell_m2 else state.wave_height_m
    if swell_m2 * inputs.swell_period_s > waves_m2 * state.wave_period_s:
        return height_m, inputs.swell_period_s, _swell_from_deg(inputs, state)
    return height_m, state.wave_period_s, state.wave_from_deg


@compiled
def _unbroken(height_m: float, period_s: float, angle_rad: float) -> Waves:
    """Linear theory needs a sea that is steeper than breaking to be cut down to that."""
    return Waves(min(height_m, BREAKING_STEEPNESS * wavelength_m(period_s)), period_s, angle_rad)


@compiled
def _systems(inputs: Inputs, state: State) -> tuple[Waves, Waves]:
    """The wind sea and the swell.

    A given period that is too long for a wind sea of that height is a swell's. If no swell is
    given, the height is then of both. The swell has the peak, so at least half of the energy, and
    the wind sea has no more than this wind can raise.
    """
    height_m, period_s, from_deg = state.wave_height_m, state.wave_period_s, state.wave_from_deg
    swell_m, swell_s = inputs.swell_height_m, inputs.swell_period_s
    swell_deg, length = _swell_from_deg(inputs, state), period_s / math.sqrt(max(height_m, 1e-6))
    if inputs.wave_period_s != UNSET and length > LONGEST_WIND_SEA:
        share = clamp((length - LONGEST_WIND_SEA) / (SURELY_SWELL - LONGEST_WIND_SEA), 0.0, 1.0)
        if swell_m == 0:
            raised_m = bretschneider(inputs.wind_speed_ms, inputs.fetch_km * 1000)[0]
            wind_m2 = min((raised_m * (1 - ice_cover(inputs))) ** 2, height_m**2 / 2)
            swell_m = math.sqrt(share * (height_m**2 - wind_m2))
            swell_s, swell_deg = period_s, from_deg
            height_m = math.sqrt(max(height_m**2 - swell_m**2, 0.0))
        period_s = max(blend(length, WIND_SEA_PERIOD, share) * math.sqrt(height_m), 1.0)
        from_deg += share * signed_deg(inputs.wind_from_deg - from_deg)
    return (
        _unbroken(height_m, period_s, off_bow_rad(state, from_deg)),
        _unbroken(swell_m, swell_s, off_bow_rad(state, swell_deg)),
    )


@compiled
def encounter(inputs: Inputs, state: State) -> Encounter:
    wind_ms, wind_rad = apparent_wind(inputs, state, inputs.wind_speed_ms)
    height_m, period_s, from_deg = whole_sea(inputs, state)
    sea, (wind_sea, swell) = (
        Waves(height_m, period_s, off_bow_rad(state, from_deg)),
        _systems(inputs, state),
    )
    return Encounter(wind_ms, wind_rad, sea, wind_sea, swell)


@compiled
def panov_sprays_per_min(sea: Waves, speed_ms: float) -> float:
    """Panov (1971), as in Chung (1995) eqs. 4.1.5 and 4.1.6; for medium vessels.

    There are none when she meets the waves less often than every 32 s.
    """
    length_m = wavelength_m(sea.period_s)
    closing_ms = max(length_m / sea.period_s + speed_ms * math.cos(sea.off_bow_rad), 0.0)
    sprays = max(15.78 - 18.04 * math.exp(-4.26 * closing_ms / length_m), 0.0)
    return sprays if sea.height_m > 0 else 0.0
