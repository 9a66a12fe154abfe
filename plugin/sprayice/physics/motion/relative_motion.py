"""How the sea moves against the deck edge: variances from linear theory.

The responses and the spectrum are those of `seaway`, but as statistics and not as seeded waves.
So they hold whoever moves the ship.
"""

import math
from typing import NamedTuple

import numpy as np

from sprayice.physics.constants import GRAVITY_MS2
from sprayice.physics.maths import fast_cos_sin
from sprayice.physics.memory.fields import BLOCK
from sprayice.physics.memory.hull import Hull
from sprayice.physics.memory.jit import compiled, element_loop, in_single
from sprayice.physics.memory.scratch import Splash
from sprayice.physics.memory.state import State, Statics
from sprayice.physics.motion.seaway import (
    ADDED_SHARE,
    DAMPING_RATIO,
    LOWEST,
    Bobbing,
    bobbing,
    felt_share,
    jonswap,
    length_filters,
)
from sprayice.physics.sea.encounter import Encounter

BANDS = 12
# In peak frequencies. It reaches past the waves that move her, to the chop that only slaps her.
HIGHEST = 4.0
LEAST_SPREAD_DEG = 15.0  # an estimate: she yaws, and short waves are never long-crested
# Of critical. It stands for the quadratic damping too, and for the width of a band.
ROLL_DAMPING_RATIO = 0.15
# Of what a long, fixed wall would reflect. An estimate: a hull is short, round and moving.
REFLECTED = 0.7


def _bands() -> tuple[np.ndarray, np.ndarray]:
    """Each band's frequency over the peak's, and its share of the sea's variance."""
    ratios = LOWEST * (HIGHEST / LOWEST) ** ((np.arange(20 * BANDS) + 0.5) / (20 * BANDS))
    energy = np.array([jonswap(ratio) * ratio for ratio in ratios]).reshape(BANDS, -1)
    return (energy * ratios.reshape(BANDS, -1)).sum(1) / energy.sum(1), energy.sum(1) / energy.sum()


_RATIOS, _SHARES = _bands()


class Wave(NamedTuple):
    """One wave of unit amplitude, and the ship's answer: parts in phase and a quarter ahead."""

    variance_m2: float
    met_rad2_s2: float  # the encounter frequency, squared
    along: float  # wave numbers, 1/m
    across: float
    reflection_x: float  # the reflected share, as a vector toward where the wave comes from
    reflection_y: float
    heave_cos: float
    heave_sin: float
    pitch_cos: float
    pitch_sin: float
    roll_cos: float
    roll_sin: float


@compiled
def _answer(
    push: float, push_ahead: float, own_rad_s: float, damping: float, met_rad_s: float
) -> tuple[float, float]:
    """The steady solution of x'' + 2ζω x' + ω² x = push."""
    stiff, drag = own_rad_s**2 - met_rad_s**2, 2 * damping * own_rad_s * met_rad_s
    per_size = 1 / max(stiff**2 + drag**2, 1e-12)
    return (push * stiff + push_ahead * drag) * per_size, (
        push_ahead * stiff - push * drag
    ) * per_size


@compiled
def _wave(
    hull: Hull,
    ship: Bobbing,
    roll_rad_s: float,
    rad_s: float,
    from_x: float,
    from_y: float,
    speed_ms: float,
    variance_m2: float,
) -> Wave:
    number = rad_s**2 / GRAVITY_MS2
    along, across = number * from_x, number * from_y
    met_rad_s = rad_s + along * speed_ms
    felt = felt_share(hull, ship, number, across)
    level, slope, _ = length_filters(along * ship.length_m / 2)
    inertia, damper = ADDED_SHARE * rad_s * met_rad_s, 2 * DAMPING_RATIO * rad_s
    own, push = ship.heave_rad_s, felt * level
    heave = _answer(push * (own**2 - inertia), push * damper * own, own, DAMPING_RATIO, met_rad_s)
    own, push = ship.pitch_rad_s, felt * along * slope
    pitch = _answer(-push * damper * own, push * (own**2 - inertia), own, DAMPING_RATIO, met_rad_s)
    push = felt * across * level * roll_rad_s**2
    roll = _answer(0.0, push, roll_rad_s, ROLL_DAMPING_RATIO, met_rad_s)
    # The hull turns back the part of a wave's energy that lies above her bottom.
    reflected = REFLECTED * (1 - math.exp(-2 * number * ship.depth_m))
    return Wave(
        variance_m2,
        met_rad_s**2,
        along,
        across,
        reflected * from_x,
        reflected * from_y,
        heave[0],
        heave[1],
        pitch[0],
        pitch[1],
        roll[0],
        roll[1],
    )


@element_loop
def add_wave(hull: Hull, splash: Splash, wave: Wave) -> None:
    for i in range(BLOCK):
        x_m, y_m = hull.edge_x_m[i], hull.edge_y_m[i]
        cos, sin = fast_cos_sin(wave.along * x_m + wave.across * y_m)
        cos -= wave.heave_cos + wave.pitch_cos * x_m + wave.roll_cos * y_m
        sin -= wave.heave_sin + wave.pitch_sin * x_m + wave.roll_sin * y_m
        # Reflection heaps the sea up on the weather side, and leaves a lee on the other.
        heap = hull.edge_normal_x[i] * wave.reflection_x + hull.edge_normal_y[i] * wave.reflection_y
        variance_m2 = wave.variance_m2 * (1.0 + heap) ** 2 * (cos * cos + sin * sin)
        splash.level_variance_m2[i] += variance_m2
        splash.speed_variance_m2s2[i] += variance_m2 * wave.met_rad2_s2


@compiled
def relative_motion(
    hull: Hull,
    state: State,
    statics: Statics,
    splash: Splash,
    met: Encounter,
    spread_deg: float,
) -> None:
    """Fill the variances of the sea's level and of its upward speed, against each edge point.

    For deep water, and waves no steeper than breaking.
    """
    for i in range(BLOCK):
        splash.level_variance_m2[i] = splash.speed_variance_m2s2[i] = 0
    ship = bobbing(hull, statics)
    stiffness_nm = statics.mass_kg * GRAVITY_MS2 * max(statics.km_m - statics.centre_m[2], 0.0)
    roll_rad_s = math.sqrt(stiffness_nm / statics.inertia_kgm2[0])
    spread_rad = math.radians(math.sqrt(spread_deg**2 + LEAST_SPREAD_DEG**2))
    for waves in (met.wind_sea, met.swell):
        peak_rad_s, half_m2 = 2 * math.pi / waves.period_s, (waves.height_m / 4) ** 2 / 2
        for side in range(2 if half_m2 > 0 else 0):
            from_rad = waves.off_bow_rad + (2 * side - 1) * spread_rad
            x, y = math.cos(from_rad), -math.sin(from_rad)
            for band in range(BANDS):
                rad_s, share_m2 = peak_rad_s * _RATIOS[band], half_m2 * _SHARES[band]
                wave = _wave(hull, ship, roll_rad_s, rad_s, x, y, state.speed_ms, share_m2)
                add_wave(hull, splash, in_single(wave))
