"""Where her motion takes her."""

import math

from sprayice.physics.maths import compass_deg
from sprayice.physics.memory.jit import compiled
from sprayice.physics.memory.state import State
from sprayice.physics.memory.table_records import Outputs


@compiled
def reckon(state: State, heading_deg: float, ahead_m: float, to_starboard_m: float) -> None:
    """Add one tick's run, which is measured along and across this heading. There is no current."""
    cos, sin = math.cos(math.radians(heading_deg)), math.sin(math.radians(heading_deg))
    state.north_m += ahead_m * cos - to_starboard_m * sin
    state.east_m += ahead_m * sin + to_starboard_m * cos
    state.distance_m += abs(ahead_m)


@compiled
def report_track(state: State, out: Outputs) -> None:
    out.ship_heading_deg, out.ship_speed_ms = state.heading_deg, state.speed_ms
    out.position_north_m, out.position_east_m = state.north_m, state.east_m
    out.distance_run_m, out.turn_rate_deg_s = state.distance_m, math.degrees(state.turn_rate_rad_s)
    out.rudder_deg, out.sway_ms = state.rudder_deg, state.sway_ms
    out.speed_over_ground_ms = math.sqrt(state.speed_ms**2 + state.sway_ms**2)
    drift_deg = math.degrees(math.atan2(state.sway_ms, state.speed_ms))
    out.course_over_ground_deg = compass_deg(state.heading_deg + drift_deg)
