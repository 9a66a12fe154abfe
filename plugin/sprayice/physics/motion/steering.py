"""Who steers her: a host that gives her heading, the helm or the autopilot."""

import math

from sprayice.physics.constants import TICK_S
from sprayice.physics.maths import clamp, compass_deg, signed_deg
from sprayice.physics.memory.hull import Hull
from sprayice.physics.memory.jit import compiled
from sprayice.physics.memory.state import State
from sprayice.physics.memory.table_records import Inputs
from sprayice_protocol.variables import INPUTS, UNSET

HARD_OVER_DEG = INPUTS["helm_deg"].high
# The autopilot. Estimates: rudder for a degree off course, and how fast it learns weather helm.
GAIN, LEARNING_S, MOST_WEATHER_HELM_DEG = 2.0, 100.0, 20.0
# A given heading that changes less often, or faster than she could turn, is a jump and not a turn.
SLOWEST_HEADINGS_S = 15.0
TIGHTEST_TURN = 0.6  # radius, in ship lengths
TURN_SMOOTHING_S = 3.0


@compiled
def is_steered(inputs: Inputs) -> bool:
    return inputs.helm_deg != UNSET or inputs.autopilot_deg != UNSET


@compiled
def take_given_course(inputs: Inputs, state: State) -> None:
    """The host's heading and speed rule unless an order does; a new value always does."""
    starting = state.time_s == 0
    if not is_steered(inputs):
        state.heading_deg = compass_deg(inputs.heading_deg)
        state.rudder_deg = state.weather_helm_deg = state.yaw_deg = 0
    elif starting or inputs.heading_deg != state.given_heading_deg:
        state.heading_deg, state.turn_rate_rad_s = compass_deg(inputs.heading_deg), 0.0
    if starting or inputs.telegraph == UNSET or inputs.speed_ms != state.given_speed_ms:
        state.speed_ms = inputs.speed_ms
    if inputs.telegraph == UNSET and not is_steered(inputs):
        state.sway_ms = 0
    if state.held:
        state.speed_ms = state.sway_ms = state.turn_rate_rad_s = 0
    state.given_heading_deg, state.given_speed_ms = inputs.heading_deg, inputs.speed_ms


@compiled
def _follow_given_turn(hull: Hull, inputs: Inputs, state: State) -> None:
    """Her rate of turn, from the headings that a host or a scenario gives."""
    turned_rad = math.radians(signed_deg(inputs.heading_deg - state.heading_deg))
    state.heading_fresh_s = max(state.heading_fresh_s - TICK_S, 0.0)
    state.given_turn_left_s = max(state.given_turn_left_s - TICK_S, 0.0)
    if abs(turned_rad) > 1e-12:
        fresh_s = state.heading_fresh_s
        interval_s = SLOWEST_HEADINGS_S + TICK_S - fresh_s if fresh_s > 0 else TICK_S
        radius_m = TIGHTEST_TURN * hull.length_m
        is_turn = abs(turned_rad) / interval_s <= max(abs(state.speed_ms), 1.0) / radius_m
        step_rad = turned_rad if is_turn else 0.0
        # Two steps, since a host's steps seldom fall on whole ticks.
        with_last = is_turn and fresh_s > 0
        state.given_turn_rad_s = (step_rad + with_last * state.given_step_rad) / (
            interval_s + with_last * state.given_step_s
        )
        state.given_step_rad, state.given_step_s = step_rad, interval_s
        state.given_turn_left_s = interval_s + TICK_S  # The next may come a tick late.
        state.heading_fresh_s = SLOWEST_HEADINGS_S + TICK_S
    short_rad_s = state.given_turn_rad_s * (state.given_turn_left_s > 0) - state.turn_rate_rad_s
    state.turn_rate_rad_s += short_rad_s * (
        TICK_S / TURN_SMOOTHING_S if abs(short_rad_s) > 1e-9 else 1.0
    )


@compiled
def follow_host(hull: Hull, inputs: Inputs, state: State) -> None:
    """Begin a tick with whatever of her heading and speed is given."""
    if not is_steered(inputs):
        _follow_given_turn(hull, inputs, state)
    take_given_course(inputs, state)


@compiled
def helm_order_deg(hull: Hull, inputs: Inputs, state: State) -> float:
    """The helm's, or else the autopilot's. That meets her swing one ship length ahead."""
    if inputs.helm_deg != UNSET:
        return inputs.helm_deg
    if inputs.autopilot_deg == UNSET:
        return 0.0
    swing_deg = math.degrees(state.turn_rate_rad_s) * hull.length_m / hull.top_speed_ms
    error_deg = signed_deg(inputs.autopilot_deg - state.heading_deg) - swing_deg
    return clamp(GAIN * error_deg + state.weather_helm_deg, -HARD_OVER_DEG, HARD_OVER_DEG)


@compiled
def work_rudder(hull: Hull, inputs: Inputs, state: State, dt: float) -> None:
    order_deg = helm_order_deg(hull, inputs, state)
    if not inputs.steering_failed:
        reach_deg = hull.rudder_rate_deg_s * dt
        state.rudder_deg += clamp(order_deg - state.rudder_deg, -reach_deg, reach_deg)
    if inputs.helm_deg != UNSET:
        state.weather_helm_deg = 0
    elif inputs.autopilot_deg != UNSET and abs(order_deg) < HARD_OVER_DEG:
        off_deg, most_deg = (
            signed_deg(inputs.autopilot_deg - state.heading_deg),
            MOST_WEATHER_HELM_DEG,
        )
        learnt_deg = state.weather_helm_deg + off_deg * dt / LEARNING_S
        state.weather_helm_deg = clamp(learnt_deg, -most_deg, most_deg)
