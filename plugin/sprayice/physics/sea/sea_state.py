"""Waves from wind and fetch."""

import math

import numpy as np

from sprayice.physics.constants import GRAVITY_MS2, METRES_PER_NMI, TICK_S, choice, range_flag
from sprayice.physics.maths import blend, clamp, compass_deg, signed_deg
from sprayice.physics.memory.jit import compiled
from sprayice.physics.memory.settings import Settings
from sprayice.physics.memory.state import State
from sprayice.physics.memory.table_records import Inputs
from sprayice.physics.sea.sea_ice import ice_cover
from sprayice_protocol.variables import UNSET

BRETSCHNEIDER = choice("sea_state", "bretschneider")
CUBIC = choice("sea_state", "polynomial")
TRAJECTORY = choice("spray", "trajectory")
OUT_OF_RANGE = range_flag("sea_state")

# Time constants of a derived sea. Estimates: a gale's sea is mostly up in six hours.
BUILD_S = 3 * 3600.0
DECAY_S = 6 * 3600.0
SHORTEST_LAG_S = 60.0
LEAVING_LEE_S = 300.0  # an estimate
STEEPEST_DERIVED = 1 / 15  # height over peak wavelength
# Peak period (s) over the root of the height (m). `bretschneider` gives 3.8 to 4.3 in a gale.
WIND_SEA_PERIOD = 4.0
BREAKING_STEEPNESS = 1 / 7

# U.S. Naval Oceanographic Office (1966): B0 to B5 for fetches of 100 to 500 nmi, cubic then
# quintic. The cubic's B1 for 300 nmi is corrected from the misprinted -2.26480e-2.
_POLYNOMIALS = np.array(
    [
        [6.05709e-2, 2.89125e-2, 2.54698e-2, -4.89792e-4, 0, 0],
        [4.21968e-1, -7.75092e-2, 3.46928e-2, -5.72020e-4, 0, 0],
        [1.28311, -2.26480e-1, 4.19756e-2, -6.05377e-4, 0, 0],
        [6.09959e-1, -1.32694e-1, 3.87922e-2, -5.44265e-4, 0, 0],
        [5.59229e-1, -1.34134e-1, 4.03976e-2, -5.73259e-4, 0, 0],
        [8.68869e-1, -4.41178e-1, 1.16227e-1, -7.87593e-3, 2.62150e-4, -3.34401e-6],
        [-7.71688e-1, 2.71899e-1, 1.07151e-2, -8.30642e-4, 5.99481e-5, -1.20460e-6],
        [-2.31314, 5.96961e-1, -1.71261e-3, -1.75507e-3, 1.32954e-4, -2.40288e-6],
        [4.86322e-1, -3.41913e-1, 1.14635e-1, -8.51850e-3, 3.24417e-4, -4.49695e-6],
        [6.55261e-1, -3.78443e-1, 1.11329e-1, -7.55389e-3, 2.75507e-4, -3.75483e-6],
    ]
)


@compiled
def bretschneider(wind_ms: float, fetch_m: float) -> tuple[float, float]:
    """Significant height (m) and period (s) of a developed deep-water sea; any wind and fetch.

    Bretschneider (1973), as in Chung (1995) eqs. 4.1.1 to 4.1.3.
    """
    if wind_ms < 1e-3:
        return 0.0, 0.0
    fetch = GRAVITY_MS2 * fetch_m / wind_ms**2
    height_m = 0.283 * wind_ms**2 / GRAVITY_MS2 * math.tanh(0.0125 * fetch**0.42)
    phase_speed_ms = 1.2 * wind_ms * math.tanh(0.077 * math.sqrt(math.sqrt(fetch)))
    return height_m, 2 * math.pi * phase_speed_ms / GRAVITY_MS2


@compiled
def polynomial_height_m(wind_ms: float, fetch_m: float, cubic: bool) -> float:
    """Significant height from the fitted polynomials; valid to 32.4 m/s and for 100 to 500 nmi.

    Some fits go negative near calm, so below 5 m/s the height falls as the wind squared.
    """
    place = clamp(fetch_m / (100 * METRES_PER_NMI), 1.0, 5.0) - 1
    below = min(int(place), 3)
    row = below if cubic else below + 5
    fitted_ms = clamp(wind_ms, 5.0, 32.4)
    height_m = 0.0
    for power in range(5, -1, -1):
        term = blend(_POLYNOMIALS[row, power], _POLYNOMIALS[row + 1, power], place - below)
        height_m = height_m * fitted_ms + term
    return height_m * min(wind_ms / 5, 1.0) ** 2


@compiled
def wavelength_m(period_s: float) -> float:
    """Deep-water wavelength."""
    return GRAVITY_MS2 * period_s**2 / (2 * math.pi)


@compiled
def _meet_older_sea(state: State, wind_ms: float, fetch_m: float) -> None:
    """A fetch that grows is a ship that leaves a lee. The sea out there is up already."""
    before_m = state.sea_fetch_m
    if 0 < before_m < 0.999 * fetch_m:
        fetch_m = blend(before_m, fetch_m, TICK_S / LEAVING_LEE_S)
        low_m, short_s = bretschneider(wind_ms, before_m)
        high_m, long_s = bretschneider(wind_ms, fetch_m)
        if state.wave_height_m < high_m:
            state.wave_height_m = min(state.wave_height_m * high_m / low_m, high_m)
            state.wave_period_s *= long_s / short_s
    state.sea_fetch_m = max(fetch_m, 1.0)


@compiled
def update_sea(settings: Settings, inputs: Inputs, state: State, developed: bool) -> int:
    """Take the waves that are given, and let the others follow the wind. Returns range flags."""
    wind_ms, fetch_m = inputs.wind_speed_ms, inputs.fetch_km * 1000
    height_m, period_s = bretschneider(wind_ms, fetch_m)
    valid = True
    if settings.sea_state != BRETSCHNEIDER and inputs.wave_height_m == UNSET:
        height_m = polynomial_height_m(wind_ms, fetch_m, settings.sea_state == CUBIC)
        valid = 5 <= wind_ms <= 32.4 and 99.9 <= fetch_m / METRES_PER_NMI <= 500.1
    height_m *= 1 - ice_cover(inputs)

    pace = veer = 1.0
    if developed:
        state.sea_fetch_m = 0
    _meet_older_sea(state, wind_ms, fetch_m)
    if not developed:
        # No wave is older than its run from the weather shore. Taking half of that is an estimate.
        group_ms = GRAVITY_MS2 * max(state.wave_period_s, period_s) / (4 * math.pi)
        run_s = max(fetch_m / (2 * group_ms), SHORTEST_LAG_S)
        build_s = min(BUILD_S, run_s)
        pace = TICK_S / (build_s if height_m > state.wave_height_m else min(DECAY_S, run_s))
        # New waves turn the sea by their share of its energy: at once from a calm.
        veer = min(TICK_S / build_s * (height_m / max(state.wave_height_m, 1e-3)) ** 2, 0.01)
    state.wave_from_deg += veer * signed_deg(inputs.wind_from_deg - state.wave_from_deg)
    state.wave_height_m = blend(state.wave_height_m, height_m, pace)
    if inputs.wave_height_m != UNSET:
        state.wave_height_m = inputs.wave_height_m
    if inputs.wave_from_deg != UNSET:
        state.wave_from_deg = inputs.wave_from_deg
    state.wave_from_deg = compass_deg(state.wave_from_deg)

    # Wavelength builds in step with height, so the steepness stays that of a real sea.
    period_s2 = blend(state.wave_period_s**2, period_s**2, pace)
    shortest_s2 = state.wave_height_m / STEEPEST_DERIVED / wavelength_m(1.0)
    state.wave_period_s = math.sqrt(max(period_s2, shortest_s2, 1.0))
    if inputs.wave_height_m != UNSET and settings.spray == TRAJECTORY:
        # This spray hangs on steepness, so a height alone must mean a wind sea of that height.
        state.wave_period_s = max(WIND_SEA_PERIOD * math.sqrt(state.wave_height_m), 1.0)
    if inputs.wave_period_s != UNSET:
        state.wave_period_s = inputs.wave_period_s
    valid &= state.wave_height_m <= BREAKING_STEEPNESS * wavelength_m(state.wave_period_s)
    return 0 if valid else OUT_OF_RANGE
