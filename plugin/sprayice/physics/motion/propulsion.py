"""Propeller, resistance and rudder. Forces are along her, and to starboard."""

import math

from sprayice.physics.constants import GRAVITY_MS2
from sprayice.physics.memory.hull import Hull
from sprayice.physics.memory.jit import compiled
from sprayice.physics.sea.encounter import Waves
from sprayice.physics.sea.sea_state import wavelength_m

ASTERN_THRUST = 0.6
RUDDER_LIFT = 2.75  # for a radian of attack: Fujii's formula at an aspect ratio of 1.8
# Estimates, for the rudder
THRUST_DEDUCTION = 0.18
IN_JET, JET_GROWN = 0.8, 0.55  # its share that the jet covers, and how far the jet has sped up
DRAG_FELT = 0.7  # of its drag: the hull takes back the rest
STERNWAY_GRIP = 0.5


def calm_resistance_n(hull: Hull, speed_ms: float) -> float:
    """The larger of the ship's two power laws, as Tatinclaux (1984) gives for the WTGB."""
    low_n = hull.open_water_coefficient[0] * abs(speed_ms) ** hull.open_water_power[0]
    high_n = hull.open_water_coefficient[1] * abs(speed_ms) ** hull.open_water_power[1]
    return max(low_n, high_n)


open_water_resistance_n = compiled(calm_resistance_n)


@compiled
def wave_resistance_n(hull: Hull, waves: Waves, speed_ms: float) -> float:
    """Added resistance by the STAwave-1 formula, with a bow a third of the length.

    The formula is for short head seas at service speed. We estimate how it fades: astern, in
    waves so long that she rides over them, and to a half as she stops.
    """
    bluntness = math.sqrt(3 * hull.breadth_m / hull.length_m)
    head_n = hull.water_density_kg_m3 * GRAVITY_MS2 * waves.height_m**2 * hull.breadth_m / 16
    head_n *= bluntness * min(1.5 * hull.length_m / wavelength_m(waves.period_s), 1.0)
    against = math.cos(waves.off_bow_rad) * (1 if speed_ms >= 0 else -1)
    return head_n * ((1 + against) / 2) ** 2 * 0.5 * math.sqrt(1 + abs(speed_ms) / 2.7)


@compiled
def thrust_n(hull: Hull, telegraph: float, speed_ms: float) -> float:
    """Net thrust: bollard pull at rest, falling in a line to the resistance at top speed."""
    ahead_n = abs(telegraph) * (hull.bollard_pull_n * telegraph - hull.thrust_fall_ns_m * speed_ms)
    return ahead_n if telegraph > 0 else ASTERN_THRUST * ahead_n


def telegraph_for(hull: Hull, speed_ms: float, against_n: float | None = None) -> float:
    """The order at which `thrust_n` keeps this speed, in a calm or against this force. It is past
    ±1 if she has not the power."""
    against_n = calm_resistance_n(hull, speed_ms) if against_n is None else against_n
    wanted_n = against_n / (1 if speed_ms > 0 else ASTERN_THRUST)
    fall_n, pull_n = hull.thrust_fall_ns_m * abs(speed_ms), hull.bollard_pull_n
    order = (fall_n + math.sqrt(fall_n**2 + 4 * pull_n * wanted_n)) / (2 * pull_n)
    return math.copysign(order, speed_ms)


@compiled
def rudder_force(
    hull: Hull, angle_rad: float, thrust: float, ahead_ms: float, across_ms: float
) -> tuple[float, float, float]:
    """X, Y (N) and N (N·m), from the thrust (N) and the stern's motion through the water.

    The MMG form (Yasukawa and Yoshimura 2015), with the jet from momentum theory so that it also
    holds at rest. It has no stall.
    """
    density, inflow_ms = hull.water_density_kg_m3, ahead_ms * (1 - hull.wake)
    forward_ms = max(inflow_ms, 0.0)
    gain_m2s2 = 2 * thrust / ((1 - THRUST_DEDUCTION) * density * hull.propeller_m2)
    jet_ms = forward_ms + JET_GROWN * (math.sqrt(max(forward_ms**2 + gain_m2s2, 0.0)) - forward_ms)
    along_ms = math.sqrt(IN_JET * jet_ms**2 + (1 - IN_JET) * forward_ms**2)
    along_ms += STERNWAY_GRIP * min(inflow_ms, 0.0)
    side_ms, cos, sin = (
        -hull.flow_straightening * across_ms,
        math.cos(angle_rad),
        math.sin(angle_rad),
    )
    flow_m2s2 = math.sqrt(along_ms**2 + side_ms**2) * (along_ms * sin - side_ms * cos)
    normal_n, help_share = density / 2 * hull.rudder_m2 * RUDDER_LIFT * flow_m2s2, hull.hull_help
    return (
        -DRAG_FELT * normal_n * sin,
        -(1 + help_share) * normal_n * cos,
        (0.5 + 0.4 * help_share) * hull.length_m * normal_n * cos,
    )
