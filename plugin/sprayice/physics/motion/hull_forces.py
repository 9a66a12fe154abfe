"""How water and sea ice resist her sway and yaw. Forces are to starboard."""

import math

from sprayice.physics.memory.hull import Hull
from sprayice.physics.memory.jit import compiled

STRIPS = 8


@compiled
def hull_force(hull: Hull, u_ms: float, v_ms: float, r_rad_s: float) -> tuple[float, float]:
    """Y (N) and N (N·m), from her motion through the water; for any angle of drift, and astern.

    The linear terms are lift, and the rest is the drag of the flow across each strip.
    """
    length_m, ahead_ms = hull.length_m, abs(u_ms)
    turn_ms = r_rad_s * length_m
    side = hull.side_per_sway * ahead_ms * v_ms + hull.side_per_yaw * u_ms * turn_ms
    yaw = hull.yaw_per_sway * u_ms * v_ms + hull.yaw_per_yaw * ahead_ms * turn_ms
    for strip in range(STRIPS):
        place = (strip + 0.5) / STRIPS - 0.5
        across_ms = v_ms + place * turn_ms
        drag = hull.cross_drag / STRIPS * across_ms * abs(across_ms)
        side, yaw = side - drag, yaw - drag * place
    scale_kg_m = hull.water_density_kg_m3 / 2 * length_m * hull.clean_draught_m
    return scale_kg_m * side, scale_kg_m * length_m * yaw


@compiled
def ice_force(
    hull: Hull, ahead_n: float, u_ms: float, v_ms: float, r_rad_s: float, creep_ms_n: float
) -> tuple[float, float]:
    """Y (N) and N (N·m) in sea ice that resists her bow by `ahead_n`. It is our estimate.

    Each metre of her side meets what a metre of her breadth does, in the share by which it moves
    into the ice and not along her channel. Friction would chatter at rest, so there she creeps,
    by `creep_ms_n` for each newton.
    """
    side_n = yaw_nm = 0.0
    whole_n = ahead_n * hull.length_m / hull.waterline_beam_m
    for strip in range(STRIPS if ahead_n > 0 else 0):
        x_m = ((strip + 0.5) / STRIPS - 0.5) * hull.length_m
        across_ms = v_ms + x_m * r_rad_s
        whole_ms = math.sqrt(u_ms**2 + across_ms**2 + (creep_ms_n * whole_n) ** 2)
        force_n = whole_n / STRIPS * across_ms / whole_ms
        side_n, yaw_nm = side_n - force_n, yaw_nm - force_n * x_m
    return side_n, yaw_nm
