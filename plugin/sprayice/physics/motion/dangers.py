"""What the sea may do to her, by the IMO's guidance to masters (MSC.1/Circ.1228); and what it does.

The guidance presumes a ship that meets the stability criteria. It gives no width for a resonance,
and no least sea for that or for surf-riding: those, and the marks of a broach, are our estimates.
"""

import math

from sprayice.physics.constants import METRES_PER_NMI, TICK_S
from sprayice.physics.maths import clamp, signed_deg
from sprayice.physics.memory.hull import Hull
from sprayice.physics.memory.jit import compiled
from sprayice.physics.memory.state import State
from sprayice.physics.memory.table_records import Inputs, Outputs
from sprayice.physics.motion.steering import HARD_OVER_DEG, helm_order_deg, is_steered
from sprayice.physics.sea.encounter import Encounter, Waves
from sprayice.physics.sea.sea_state import wavelength_m
from sprayice_protocol.variables import UNSET

_ASTERN = math.cos(math.radians(45)) - 1e-9
_SURFING_MS = 1.8 * METRES_PER_NMI / 3600  # times the root of her length in metres
# Significant heights, in ship lengths. In the lower sea only the highest waves count as high.
LOWEST_SEA, HIGH_SEA = 0.02, 0.04
RESONANCE_WIDTH = 0.15  # of the period
LEAST_BEAM_SLOPE = 0.015  # height over wavelength, across her
MEAN_S = 30.0  # her mean heading and speed are those of about this long
ROLL_MEMORY_S = 120.0
BROACH_DEG, BROACH_SHOWN_S = 30.0, 60.0
ANSWERING_DEG_S, UNANSWERED_S = 0.1, 60.0
OFF_COURSE_DEG = 20.0


@compiled
def _mean_off_bow_rad(state: State, waves: Waves) -> float:
    return waves.off_bow_rad + math.radians(state.yaw_deg)


@compiled
def _is_running(hull: Hull, state: State, waves: Waves) -> bool:
    is_high = waves.height_m >= LOWEST_SEA * hull.length_m
    return is_high and math.cos(_mean_off_bow_rad(state, waves)) < 0


@compiled
def watch_handling(
    hull: Hull, inputs: Inputs, state: State, met: Encounter, was_deg: float, was_ms: float
) -> None:
    """Follow how she behaves, after a tick that began with this heading and speed."""
    steered, kept = is_steered(inputs), 1 - TICK_S / MEAN_S
    turned_deg = signed_deg(state.heading_deg - was_deg)
    state.yaw_deg = (state.yaw_deg + turned_deg) * kept * steered
    state.surge_ms = (state.surge_ms + state.speed_ms - was_ms) * kept * (inputs.telegraph != UNSET)
    state.roll_amplitude_rad *= 1 - TICK_S / ROLL_MEMORY_S
    for roll_rad in state.roll_samples_rad:
        state.roll_amplitude_rad = max(state.roll_amplitude_rad, abs(roll_rad - state.lean_rad))

    # A broach: she runs before the sea with way on, and swings far against her helm.
    order_deg = helm_order_deg(hull, inputs, state)
    is_defied = abs(order_deg) > HARD_OVER_DEG / 2 and order_deg * turned_deg < 0
    is_defied &= not inputs.steering_failed
    state.defied_deg = state.defied_deg + abs(turned_deg) if is_defied else 0.0
    has_way = state.speed_ms - state.surge_ms > 0.5 * _SURFING_MS * math.sqrt(hull.length_m)
    is_running = _is_running(hull, state, met.wind_sea) or _is_running(hull, state, met.swell)
    state.broach_left_s = max(state.broach_left_s - TICK_S, 0.0)
    if state.defied_deg > BROACH_DEG and has_way and is_running:
        state.broach_left_s = BROACH_SHOWN_S

    is_wanted = abs(order_deg) > HARD_OVER_DEG / 2 and not state.held
    if inputs.helm_deg == UNSET:
        is_wanted &= abs(signed_deg(inputs.autopilot_deg - state.heading_deg)) > OFF_COURSE_DEG
    answers = state.yaw_deg * (1 if order_deg > 0 else -1) > ANSWERING_DEG_S * MEAN_S
    change_s = TICK_S if is_wanted and not answers else -TICK_S
    state.unanswered_s = clamp(state.unanswered_s + change_s, 0.0, 2 * UNANSWERED_S)


@compiled
def _risks(hull: Hull, state: State, waves: Waves, roll_s: float) -> tuple[bool, bool, bool, bool]:
    """Surf-riding (4.2.1), successive high waves (4.2.2), and the two resonances (4.2.3)."""
    angle_rad, speed_ms = _mean_off_bow_rad(state, waves), state.speed_ms - state.surge_ms
    astern, length_m = -math.cos(angle_rad), wavelength_m(waves.period_s)
    # How many waves she meets in one of their periods, and in one of her rolls.
    in_period = abs(1 - speed_ms * astern * waves.period_s / length_m)
    in_roll = in_period * roll_s / waves.period_s
    is_fast = speed_ms * astern > _SURFING_MS * math.sqrt(hull.length_m)
    is_high = waves.height_m > HIGH_SEA * hull.length_m and length_m > 0.8 * hull.length_m
    is_steep_abeam = waves.height_m * abs(math.sin(angle_rad)) > LEAST_BEAM_SLOPE * length_m
    return (
        is_fast and astern >= _ASTERN and waves.height_m >= LOWEST_SEA * hull.length_m,
        is_high and astern > 0 and 1 / 3.0 <= in_period <= 1 / 1.8,
        is_steep_abeam and abs(in_roll - 1) < RESONANCE_WIDTH,
        is_high and abs(astern) > 0.5 and abs(in_roll / 2 - 1) < RESONANCE_WIDTH,
    )


@compiled
def report_dangers(hull: Hull, inputs: Inputs, state: State, met: Encounter, out: Outputs) -> None:
    """Needs `out.roll_period_s`."""
    afloat = not state.capsized
    one = _risks(hull, state, met.wind_sea, out.roll_period_s)
    other = _risks(hull, state, met.swell, out.roll_period_s)
    out.broaching_risk = one[0] or other[0]
    out.high_waves_risk = afloat and (one[1] or other[1])
    out.synchronous_roll_risk = afloat and (one[2] or other[2])
    out.parametric_roll_risk = afloat and (one[3] or other[3])
    out.broached, out.steerage_lost = state.broach_left_s > 0, state.unanswered_s > UNANSWERED_S
    out.roll_amplitude_deg = math.degrees(state.roll_amplitude_rad)
    out.engine_lost = inputs.engine_failed * (inputs.telegraph != UNSET)
    out.steering_lost = inputs.steering_failed * is_steered(inputs)
