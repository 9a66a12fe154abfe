"""Gusts, and what the wind does to the ship. They load her, and do not change the icing."""

import math
from typing import NamedTuple

import numpy as np

from sprayice.physics.constants import AIR_DENSITY_KG_M3, TICK_S
from sprayice.physics.maths import cos_sin
from sprayice.physics.memory.hull import Hull
from sprayice.physics.memory.jit import compiled
from sprayice.physics.memory.settings import Settings
from sprayice.physics.memory.state import State, Statics
from sprayice.physics.memory.table_records import Inputs
from sprayice.physics.motion.seaway import FADE_S, uniform
from sprayice.physics.sea.encounter import apparent_wind
from sprayice.physics.stability.weather_criterion import windage

# With the air's density this gives the IS Code's 504 Pa (part A, 2.3) at 26 m/s.
HEELING_DRAG = 1.13
SURFACE_DRAG = 0.003  # Davenport's K over a rough sea; an estimate
GUST_LENGTH_M = 1200.0
_FIRST_DRAW = 1000  # the sea's draws come before


def _gust_bands() -> tuple[np.ndarray, np.ndarray]:
    """Davenport's (1961) spectrum in twelve bands of x = 1200 f / U, from 0.1 to 12: each one's x,
    and its amplitude over U. The variance above x is 6 K U² / ∛(1 + x²)."""
    edges = np.geomspace(0.1, 12, 13)
    variances = -np.diff(6 * SURFACE_DRAG / np.cbrt(1 + edges**2))
    return np.sqrt(edges[:-1] * edges[1:]), np.sqrt(2 * variances)


_GUST_X, _GUST_AMPLITUDE = _gust_bands()
_GUST_SMALLNESS = (2 * _GUST_X / GUST_LENGTH_M) ** (4 / 3)


class WindLoad(NamedTuple):
    ahead_n: float
    side_n: float  # to starboard
    yaw_nm: float
    heel_nm: float  # upright; starboard down


@compiled
def _gust_share(hull: Hull, settings: Settings, state: State) -> float:
    """The gust over the mean wind, at this place in the air that blows past.

    A gust that is smaller than the ship loads only a part of her (Vickery's admittance).
    """
    size, share = hull.side_area_m2 ** (2 / 3), 0.0
    for band in range(len(_GUST_X)):
        turns = _GUST_X[band] * state.wind_run_m / GUST_LENGTH_M
        turns += uniform(int(settings.seed), _FIRST_DRAW + band)
        felt = _GUST_AMPLITUDE[band] / (1 + size * _GUST_SMALLNESS[band])
        share += felt * cos_sin(2 * math.pi * (turns - np.floor(turns)))[0]
    return share


@compiled
def wind_load(
    hull: Hull, settings: Settings, inputs: Inputs, state: State, statics: Statics, gusty: bool
) -> WindLoad:
    """One tick's load, from any direction, by Blendermann (1994).

    The heel has his shape, scaled to the IS Code's in a beam wind.
    """
    true_ms, strength = inputs.wind_speed_ms, 1.0
    if gusty:
        state.wind_run_m += true_ms * TICK_S
        true_ms *= 1 + _gust_share(hull, settings, state)
        strength = min(state.time_s / FADE_S, 1.0)  # She starts upright.
    wind_ms, angle_rad = apparent_wind(inputs, state, true_ms)
    cos, sin = cos_sin(angle_rad)
    area_m2, height_m = windage(hull, statics)
    front_m2 = hull.front_area_m2 * hull.front_drag[0 if cos > 0 else 1]
    side_m2 = area_m2 * hull.side_drag
    lift = hull.cross_force / 2 * max(1 - front_m2 / side_m2, 0.0) * (2 * sin * cos) ** 2
    pressure_pa = strength * AIR_DENSITY_KG_M3 / 2 * wind_ms**2 / (1 - lift)
    side_n = -pressure_pa * side_m2 * sin
    return WindLoad(
        -pressure_pa * front_m2 * cos,
        side_n,
        side_n * (hull.side_x_m - 0.18 * hull.length_m * (abs(angle_rad) - math.pi / 2)),
        side_n * HEELING_DRAG / hull.side_drag * height_m,
    )
