"""The seeded irregular sea, and what it does to the hull through one tick."""

import math
from typing import NamedTuple

import numpy as np

from sprayice.physics.constants import GRAVITY_MS2, TICK_S
from sprayice.physics.maths import clamp, cos_sin
from sprayice.physics.memory.hull import Hull
from sprayice.physics.memory.jit import compiled, inlined, summing
from sprayice.physics.memory.scratch import Seaway
from sprayice.physics.memory.state import WAVES, State, Statics
from sprayice.physics.memory.table_records import Inputs
from sprayice.physics.sea.encounter import Encounter, Waves

# The band, in peak frequencies. It holds 99 % of the spectrum.
LOWEST, HIGHEST = 0.6, 3.0
PEAK_ENHANCEMENT = 3.3
# The last waves of the band are spread out, if need be, to reach this far past her roll frequency.
TAIL_WAVES, PAST_ROLL = 12, 1.5
_TAIL = LOWEST * (HIGHEST / LOWEST) ** (1 - TAIL_WAVES / WAVES)
FADE_S = 40.0  # A sea that began at once would strike a ship that is out of step with it.
# Jensen et al. (2004) take the added mass of heave and pitch as equal to the ship's own.
ADDED_SHARE = 0.5
DAMPING_RATIO = 0.2  # an estimate, typical of small ships
_FASTEST_RAD_S = 10.0
_TWO_PI = 2 * math.pi


class Bobbing(NamedTuple):
    """Natural frequencies, and the box-shaped waterplane that has them."""

    heave_rad_s: float
    pitch_rad_s: float
    length_m: float
    depth_m: float


@compiled
def uniform(seed: int, draw: int) -> float:
    """Draw number `draw` in (0, 1) of a seed's stream, by the SplitMix64 mixing function."""
    bits = np.uint64((seed << 16) + draw + 1) * np.uint64(0x9E3779B97F4A7C15)
    bits = (bits ^ (bits >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    bits = (bits ^ (bits >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return (float((bits ^ (bits >> np.uint64(31))) >> np.uint64(12)) + 0.5) / 2.0**52


def jonswap(ratio: float) -> float:
    """The spectrum's shape, at a frequency over the peak frequency."""
    peaked = math.exp(-0.5 * ((ratio - 1) / (0.07 if ratio < 1 else 0.09)) ** 2)
    return math.exp(-1.25 / ratio**4) / ratio**5 * PEAK_ENHANCEMENT**peaked


_density = compiled(jonswap)


@compiled
def seed_sea(seed: int, state: State) -> None:
    """Draw each wave's frequency within its band, its phase and its direction.

    Amplitudes follow the JONSWAP spectrum of a wind sea limited by fetch, scaled
    to the significant height.
    """
    energy = 0.0
    for wave in range(WAVES):
        ratio = LOWEST * (HIGHEST / LOWEST) ** ((wave + uniform(seed, 4 * wave)) / WAVES)
        state.wave_frequency_ratio[wave] = ratio
        density = _density(ratio)
        state.wave_amplitude_ratio[wave] = math.sqrt(density * ratio)  # bands widen with frequency
        state.wave_phase_rad[wave] = _TWO_PI * uniform(seed, 4 * wave + 1)
        radius = math.sqrt(-2 * math.log(uniform(seed, 4 * wave + 2)))
        state.wave_offset[wave] = radius * math.cos(_TWO_PI * uniform(seed, 4 * wave + 3))
        energy += state.wave_amplitude_ratio[wave] ** 2 / 2
    for wave in range(WAVES):
        state.wave_amplitude_ratio[wave] /= 4 * math.sqrt(energy)


@compiled
def bobbing(hull: Hull, statics: Statics) -> Bobbing:
    area_kg_m = hull.water_density_kg_m3 * statics.waterplane_m2
    moment_kgm = statics.trim_moment_kgm_m * hull.length_m  # for a radian of pitch
    heave2 = GRAVITY_MS2 * area_kg_m * (1 - ADDED_SHARE) / statics.mass_kg
    pitch2 = GRAVITY_MS2 * moment_kgm * (1 - ADDED_SHARE) / statics.inertia_kgm2[1]
    return Bobbing(
        min(math.sqrt(heave2), _FASTEST_RAD_S),
        min(math.sqrt(pitch2), _FASTEST_RAD_S),
        math.sqrt(12 * moment_kgm / area_kg_m),
        statics.mass_kg / area_kg_m,
    )


@inlined
def length_filters(q: float) -> tuple[float, float, float]:
    """For a wave of 2q radians along the hull: the share of it in the mean level, in the mean
    slope, and in Grim's effective wave, which has its crest amidships and the ship's length."""
    if abs(q) < 1e-3:
        return 1.0, 1.0, 0.0
    cos, sin = cos_sin(q)
    gap = math.pi**2 - q**2
    return sin / q, 3 * (sin - q * cos) / q**3, 2 * q * sin / gap if abs(gap) > 1e-6 else 1.0


@compiled
def felt_share(hull: Hull, ship: Bobbing, number: float, across: float) -> float:
    """Pressure dies away with depth, and short waves average out across the beam."""
    return math.exp(-number * ship.depth_m - (across * hull.breadth_m) ** 2 / 24)


@compiled
def fade_sea(state: State, met: Encounter) -> None:
    for system, waves in enumerate((met.wind_sea, met.swell)):
        felt_m = state.felt_height_m[system]
        step_m = max(felt_m, waves.height_m, 0.1) * TICK_S / FADE_S
        state.felt_height_m[system] = clamp(waves.height_m, felt_m - step_m, felt_m + step_m)


@compiled
def _lay_out(
    hull: Hull,
    inputs: Inputs,
    state: State,
    sea: Seaway,
    system: int,
    waves: Waves,
    turn_rad: float,
) -> None:
    """The frequency, amplitude, phase and direction of each wave of one system."""
    peak_rad_s, first = _TWO_PI / waves.period_s, system * WAVES
    height_m, spread_rad = state.felt_height_m[system], math.radians(inputs.wave_spread_deg)
    for wave in range(WAVES):
        offset = state.wave_offset[wave]
        sea.rad_s[first + wave] = peak_rad_s * state.wave_frequency_ratio[wave]
        sea.amplitude_m[first + wave] = height_m * state.wave_amplitude_ratio[wave]
        sea.off_bow_rad[first + wave] = waves.off_bow_rad - turn_rad + spread_rad * offset
        # The far digits of a random offset give the swell its own random phases.
        swell_rad = state.swell_phase_rad[wave] + 1000 * offset
        sea.phase_rad[first + wave] = swell_rad if system else state.wave_phase_rad[wave]
    top = PAST_ROLL * hull.roll_rad_s / peak_rad_s
    if top > HIGHEST:
        stretch = math.log(top / _TAIL) / math.log(HIGHEST / _TAIL)
        for wave in range(WAVES - TAIL_WAVES, WAVES):
            rise = (state.wave_frequency_ratio[wave] / _TAIL) ** (stretch - 1)
            sea.rad_s[first + wave] *= rise
            sea.amplitude_m[first + wave] *= math.sqrt(stretch) / rise**2  # The tail goes as ω⁻⁵.
    sea.count = first + WAVES


@compiled
def move_phases(state: State, sea: Seaway) -> None:
    """A tick has passed. The phases follow where she really went, or she could not surf-ride."""
    ahead_m, to_starboard_m = sea.run_ahead_m, sea.run_side_m
    for system, phases_rad in enumerate((state.wave_phase_rad, state.swell_phase_rad)):
        for wave in range(WAVES if system * WAVES < sea.count else 0):
            at = system * WAVES + wave
            moved_rad = sea.along[at] * ahead_m - sea.across[at] * to_starboard_m
            phase_rad = phases_rad[wave] + sea.rad_s[at] * TICK_S + moved_rad
            phases_rad[wave] = phase_rad - _TWO_PI * np.floor(phase_rad / _TWO_PI)


@compiled
def _prepare(hull: Hull, state: State, sea: Seaway, ship: Bobbing, step_s: float) -> None:
    """Each wave's part in each signal, as the weights of the cosine and sine of its phase.

    Heave and pitch are driven by pressure, added mass and damping on the relative motion, after
    Jensen et al. (2004).
    """
    speed_ms, sway_ms = state.speed_ms, state.sway_ms
    for wave in range(sea.count):
        rad_s, (cos, sin) = sea.rad_s[wave], cos_sin(sea.off_bow_rad[wave])
        sea.along[wave] = rad_s**2 / GRAVITY_MS2 * cos
        sea.across[wave] = -(rad_s**2) / GRAVITY_MS2 * sin
        sea.met_rad_s[wave] = rad_s + sea.along[wave] * speed_ms - sea.across[wave] * sway_ms
    for wave in range(sea.count):  # Its calls of libm would stop the other loops from vectorising.
        number = sea.rad_s[wave] ** 2 / GRAVITY_MS2
        sea.felt[wave] = felt_share(hull, ship, number, sea.across[wave])
        sea.abreast[wave] = math.exp(-((sea.along[wave] * hull.well_length_m) ** 2) / 24)
    for wave in range(sea.count):
        rad_s, amplitude_m = sea.rad_s[wave], sea.amplitude_m[wave]
        along, across, met_rad_s = sea.along[wave], sea.across[wave], sea.met_rad_s[wave]
        felt_m = amplitude_m * sea.felt[wave]
        level, slope, crest = length_filters(along * ship.length_m / 2)
        inertia = ADDED_SHARE * rad_s * met_rad_s
        heave_m, pitch_rad = felt_m * level, felt_m * along * slope

        sea.heave_push_cos[wave] = heave_m * (ship.heave_rad_s**2 - inertia)
        sea.heave_push_sin[wave] = -heave_m * 2 * DAMPING_RATIO * ship.heave_rad_s * rad_s
        sea.pitch_push_cos[wave] = -pitch_rad * 2 * DAMPING_RATIO * ship.pitch_rad_s * rad_s
        sea.pitch_push_sin[wave] = -pitch_rad * (ship.pitch_rad_s**2 - inertia)
        sea.slope_rad_sin[wave] = -felt_m * across * level
        sea.push_ahead_sin[wave] = GRAVITY_MS2 * heave_m * along
        sea.push_turn_cos[wave] = -GRAVITY_MS2 * pitch_rad * across
        sea.crest_m_cos[wave] = amplitude_m * crest
        abreast_m = amplitude_m * sea.abreast[wave]
        cos, sin = cos_sin(along * hull.well_x_m)
        sea.well_level_m_cos[wave], sea.well_level_m_sin[wave] = abreast_m * cos, -abreast_m * sin

        sea.cos[wave], sea.sin[wave] = cos_sin(sea.phase_rad[wave])
        sea.turn_cos[wave], sea.turn_sin[wave] = cos_sin(met_rad_s * step_s)


@compiled
def _prepare_flow(hull: Hull, sea: Seaway) -> None:
    """The orbital speeds, which are the integrals of the pushes; and that at the stern."""
    for wave in range(sea.count):
        period = 1 / sea.rad_s[wave]
        sea.water_ahead_cos[wave] = -sea.push_ahead_sin[wave] * period
        sea.water_side_cos[wave] = -GRAVITY_MS2 * sea.slope_rad_sin[wave] * period
        sea.water_turn_sin[wave] = sea.push_turn_cos[wave] * period
        stern_ms = -GRAVITY_MS2 * sea.amplitude_m[wave] * sea.felt[wave] * sea.along[wave] * period
        cos, sin = cos_sin(sea.along[wave] * hull.length_m / 2)
        sea.water_at_stern_cos[wave], sea.water_at_stern_sin[wave] = stern_ms * cos, stern_ms * sin


@summing
def _sample_flow(sea: Seaway, substep: int) -> None:
    push = twist = ahead = side = turn = stern = 0.0
    for wave in range(sea.count):
        cos, sin = sea.cos[wave], sea.sin[wave]
        push, twist = push + sea.push_ahead_sin[wave] * sin, twist + sea.push_turn_cos[wave] * cos
        ahead, side = ahead + sea.water_ahead_cos[wave] * cos, side + sea.water_side_cos[wave] * cos
        turn += sea.water_turn_sin[wave] * sin
        stern += sea.water_at_stern_cos[wave] * cos + sea.water_at_stern_sin[wave] * sin
    sea.push_ahead_ms2[substep], sea.push_turn_rad_s2[substep] = push, twist
    sea.water_ahead_ms[substep], sea.water_side_ms[substep] = ahead, side
    sea.water_turn_rad_s[substep], sea.water_at_stern_ms[substep] = turn, stern


@compiled
def still_flow(sea: Seaway, substeps: int) -> None:
    """For a ship that does not ride our waves. A copy may hold those that she last rode."""
    for substep in range(substeps + 1):
        sea.push_ahead_ms2[substep] = sea.push_side_ms2[substep] = 0
        sea.push_turn_rad_s2[substep] = sea.water_turn_rad_s[substep] = 0
        sea.water_ahead_ms[substep] = sea.water_side_ms[substep] = 0
        sea.water_at_stern_ms[substep] = 0


@summing
def _sample(sea: Seaway, moment: int) -> None:
    heave = pitch = slope = crest = well = 0.0
    for wave in range(sea.count):
        cos, sin = sea.cos[wave], sea.sin[wave]
        heave += sea.heave_push_cos[wave] * cos + sea.heave_push_sin[wave] * sin
        pitch += sea.pitch_push_cos[wave] * cos + sea.pitch_push_sin[wave] * sin
        slope += sea.slope_rad_sin[wave] * sin
        crest += sea.crest_m_cos[wave] * cos
        well += sea.well_level_m_cos[wave] * cos + sea.well_level_m_sin[wave] * sin
        sea.cos[wave] = cos * sea.turn_cos[wave] - sin * sea.turn_sin[wave]
        sea.sin[wave] = sin * sea.turn_cos[wave] + cos * sea.turn_sin[wave]
    sea.heave_push[moment], sea.pitch_push[moment] = heave, pitch
    sea.slope_rad[moment], sea.crest_m[moment], sea.well_level_m[moment] = slope, crest, well


@compiled
def run_sea(
    hull: Hull,
    inputs: Inputs,
    state: State,
    sea: Seaway,
    ship: Bobbing,
    met: Encounter,
    substeps: int,
    afresh: bool,
    is_free: bool,
    turn_rad: float,
) -> None:
    """Fill the signals at every half substep of this tick, for a heading `turn_rad` from hers.

    Unless `afresh`, the waves run on as they were laid out in the last tick. Only a ship that
    `is_free` to surge, sway or yaw needs the flow.
    """
    last = 2 * substeps
    if afresh:
        for system, waves in enumerate((met.wind_sea, met.swell)):
            if system == 0 or state.felt_height_m[system] > 0:
                _lay_out(hull, inputs, state, sea, system, waves, turn_rad)
        _prepare(hull, state, sea, ship, TICK_S / last)
    else:
        sea.heave_push[0], sea.pitch_push[0] = sea.heave_push[last], sea.pitch_push[last]
        sea.slope_rad[0], sea.crest_m[0] = sea.slope_rad[last], sea.crest_m[last]
    if is_free:
        _prepare_flow(hull, sea)
    for moment in range(0 if afresh else 1, last + 1):
        if is_free and moment % 2 == 0:
            _sample_flow(sea, moment // 2)
        _sample(sea, moment)
    for substep in range(substeps if is_free else 0):
        sea.push_side_ms2[substep] = GRAVITY_MS2 * sea.slope_rad[2 * substep + 1]
