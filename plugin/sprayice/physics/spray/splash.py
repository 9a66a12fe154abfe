"""The source of the default spray: water that the hull throws up, at each point of the deck edge.

When the hull meets the sea at a speed v, water leaves at c times v and climbs as that speed
squared. In an irregular sea v follows Rayleigh's law, so the water thins exponentially with
height. Its scale, the rise, is σr + (c σv)² / 2g, from the deviations of the relative level and
speed. Only what clears the present freeboard comes aboard.
"""

import math
from typing import NamedTuple

from sprayice.physics.constants import GRAVITY_MS2, SPRAY_DENSITY_KG_M3
from sprayice.physics.maths import blend, clamp, fast_exp, greater
from sprayice.physics.memory.fields import BLOCK
from sprayice.physics.memory.hull import Hull
from sprayice.physics.memory.jit import compiled, element_loop, in_single
from sprayice.physics.memory.scratch import Splash
from sprayice.physics.memory.settings import Settings
from sprayice.physics.memory.state import State, Statics
from sprayice.physics.memory.table_records import Inputs
from sprayice.physics.sea.encounter import Waves, apparent_wind
from sprayice.physics.spray.drops import TERMINAL_SPEED_MS

BURST_S = 2.73  # on USCGC Midgett (Ryerson 1995)
SHEET_REACH = 0.06  # ship lengths that thrown water runs along her side; an estimate
# Estimates: the crests' standard deviation over the wind sea's, and the part that is felt abeam.
CREST_SHARE, CREST_ABEAM = 0.9, 0.4
_TRACE = 1e-20
_PER_MIN = 60 / (2 * math.pi)


class Throw(NamedTuple):
    """One tick's terms of the source."""

    flux_kg_m3: float  # the mean flux at the waterline, for each m/s that she displaces water
    rise_s2_m: float  # c² / 2g
    waterline_z_m: float  # the waterline, as a plane in the ship frame
    waterline_per_x: float
    waterline_per_y: float
    bow_wave_m: float  # V² / 2g, negative when she goes astern
    speed_ms: float
    crest_m2: float  # the variances of the crests that she does not follow
    crest_m2s2: float


@element_loop
def throw_water(hull: Hull, splash: Splash, throw: Throw) -> None:
    for i in range(BLOCK):
        water_z_m = (
            throw.waterline_per_x * hull.edge_x_m[i] + throw.waterline_per_y * hull.edge_y_m[i]
        )
        # The bow wave reaches the stagnation head where the edge is 30° or more off her track.
        water_z_m += greater(throw.bow_wave_m * clamp(2.0 * hull.edge_normal_x[i], -1.0, 1.0), 0.0)
        freeboard_m = greater(hull.edge_z_m[i] - throw.waterline_z_m - water_z_m, 0.0)
        level_m = math.sqrt(splash.level_variance_m2[i] + throw.crest_m2)
        speed_ms = math.sqrt(splash.speed_variance_m2s2[i] + throw.crest_m2s2)
        rise_m = greater(level_m + throw.rise_s2_m * speed_ms**2, 1e-3)
        clearing = fast_exp(-freeboard_m / rise_m)
        # She displaces water by plunging into the sea, and by driving through its crests.
        driving_ms = greater(throw.speed_ms * hull.edge_normal_x[i], 0.0) * level_m / rise_m
        splash.flux_kg_m2s[i] = throw.flux_kg_m3 * (speed_ms + driving_ms) * clearing
        splash.per_rise_m[i] = 1.0 / rise_m
        # The air that the hull lifts over her side takes the fine drops with it.
        splash.mist_height_m[i] = rise_m + freeboard_m
        # Rice's count of the sea's rises, times the share of them that throw water aboard.
        splash.per_min[i] = _PER_MIN * speed_ms / greater(level_m, 1e-6) * clearing


@compiled
def _run_aft(hull: Hull, splash: Splash, reach_m: float) -> None:
    """A wave that strikes the bow runs on along her side, and the sheet of water with it. So it
    comes aboard at her shoulder, more than at the stem. None is gained or lost on the way."""
    for side in (1, -1):
        flux = risen = misted = 0.0
        for step in range(1, BLOCK // 2):
            i, before = side * step % BLOCK, side * (step - 1) % BLOCK
            along_m = max(hull.edge_x_m[before] - hull.edge_x_m[i], 1e-3 * hull.length_m)
            kept, own = reach_m / (reach_m + along_m), splash.flux_kg_m2s[i] + _TRACE
            flux = blend(own, flux, kept)
            risen = blend(own / splash.per_rise_m[i], risen, kept)
            misted = blend(own * splash.mist_height_m[i], misted, kept)
            splash.flux_kg_m2s[i] = flux if flux > 2 * _TRACE else 0.0
            splash.per_rise_m[i], splash.mist_height_m[i] = flux / risen, misted / flux
    splash.flux_kg_m2s[0] = (splash.flux_kg_m2s[1] + splash.flux_kg_m2s[BLOCK - 1]) / 2


@compiled
def sprays_per_min(hull: Hull, splash: Splash, wind_off_bow_rad: float) -> float:
    """Bursts along the windward edge, each point counted by the water that it sends aboard."""
    from_x, from_y = math.cos(wind_off_bow_rad), -math.sin(wind_off_bow_rad)
    total = weights = 0.0
    for i in range(BLOCK):
        windward = max(hull.edge_normal_x[i] * from_x + hull.edge_normal_y[i] * from_y, 0.0)
        total += windward * splash.flux_kg_m2s[i] * splash.per_min[i]
        weights += windward * splash.flux_kg_m2s[i]
    return total / weights if weights > 0 else 0.0


@compiled
def deck_wind_ms(hull: Hull, inputs: Inputs, state: State, statics: Statics) -> float:
    """The apparent wind a metre above her stem, where the spray flies and freezes.

    The true wind is given at 10 m, and over the sea it goes as height to the power 0.11 (Hsu,
    Meindl and Gilhousen 1994).
    """
    height_m = max(hull.edge_z_m[0] - statics.draught_m, 0.0) + 1
    return apparent_wind(inputs, state, inputs.wind_speed_ms * (height_m / 10) ** 0.11)[0]


@compiled
def _crests(wind_sea: Waves, speed_ms: float) -> tuple[float, float]:
    """The variances of the level (m²) and speed (m²/s²) of crests that no hull follows.

    In linear theory a small hull rides the waves, and stays dry when she is slow. But the crests of
    a wind sea are short, and break. They count in full from ahead, where her bow plunges to meet
    them, and less from abeam and astern. A swell has none.
    """
    ahead = math.cos(wind_sea.off_bow_rad)
    crest_m = CREST_SHARE * wind_sea.height_m / 4 * blend(CREST_ABEAM, 1.0, max(ahead, 0.0))
    rad_s = 2 * math.pi / wind_sea.period_s
    met_rad_s = rad_s + rad_s**2 / GRAVITY_MS2 * speed_ms * ahead
    return crest_m**2, (crest_m * met_rad_s) ** 2


@compiled
def splash_round(
    hull: Hull,
    settings: Settings,
    state: State,
    statics: Statics,
    splash: Splash,
    wind_ms: float,
    waves: Waves,
) -> None:
    """Fill the source from the relative motion. `wind_ms` is the apparent wind.

    The wind carries thrown water inboard in the ratio of its speed to the drops' speed of fall.
    """
    trim_slope = statics.trim_m / hull.length_m
    crest_m2, crest_m2s2 = _crests(waves, state.speed_ms)
    throw = Throw(
        settings.spray_scale * SPRAY_DENSITY_KG_M3 * wind_ms / TERMINAL_SPEED_MS,
        settings.spray_throw**2 / (2 * GRAVITY_MS2),
        statics.draught_m - trim_slope * statics.lcf_m,
        trim_slope,
        -math.tan(math.radians(clamp(statics.list_deg, -45.0, 45.0))),
        state.speed_ms * abs(state.speed_ms) / (2 * GRAVITY_MS2),
        state.speed_ms,
        crest_m2,
        crest_m2s2,
    )
    throw_water(hull, splash, in_single(throw))
    _run_aft(hull, splash, SHEET_REACH * hull.length_m * max(math.cos(waves.off_bow_rad), 0.0))
