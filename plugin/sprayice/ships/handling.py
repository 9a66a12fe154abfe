"""How she handles: propulsion, and the coefficients of manoeuvring from her main dimensions.

The hull's formulas were fitted to merchant ships and fishing vessels, at small angles of drift.
"""

import numpy as np

from sprayice.files.units import KNOT_MS
from sprayice.physics.constants import GRAVITY_MS2, choice
from sprayice.physics.kernel import advance
from sprayice.physics.memory import layout
from sprayice.physics.memory.buffers import Buffers
from sprayice.physics.memory.fields import Bytes, view_record
from sprayice.physics.memory.hull import Hull
from sprayice.physics.motion.propulsion import calm_resistance_n
from sprayice.physics.motion.steering import HARD_OVER_DEG
from sprayice.ships.spec import ShipSpec

# Usual values for small working ships.
TOP_FROUDE_NUMBER = 0.3
ADMIRALTY_COEFFICIENT = 150  # t^(2/3) kn³ / kW
PROPULSIVE_EFFICIENCY = 0.55
BOLLARD_PULL_N_KW = 120
RESISTANCE_POWER = 2.5
PROPELLER_DIAMETER = 0.62  # of the draught
SLOWEST_RUDDER_DEG_S = 2.32  # SOLAS: from 35° to 30° on the other side in 28 s
# By whether she is a fishing vessel. Estimates: the skeg, as a trim by the stern over the draught;
# and the rudder's area, over length times draught.
_SKEG, _RUDDER = {True: 0.3, False: 0.1}, {True: 1 / 30, False: 1 / 50}
# Blendermann (1994), for a fishing vessel and a loaded cargo ship: CDt, CDl from ahead and from
# astern, and the cross-force parameter.
_WIND = {True: (0.95, (0.70, 0.70), 0.40), False: (0.85, (0.65, 0.55), 0.40)}


def _fill_propulsion(hull: Hull, spec: ShipSpec) -> None:
    given, length_m = spec.propulsion, spec.hull.length_m
    top_kn = (
        given.top_speed_kn
        or TOP_FROUDE_NUMBER * np.sqrt(GRAVITY_MS2 * min(length_m, 100)) / KNOT_MS
    )
    top_ms = hull.top_speed_ms = top_kn * KNOT_MS
    usual_kw = spec.loading.displacement_t ** (2 / 3) * top_kn**3 / ADMIRALTY_COEFFICIENT
    power_kw = given.power_kw or usual_kw
    top_resistance_n = PROPULSIVE_EFFICIENCY * power_kw * 1000 / top_ms
    laws = given.open_water_resistance or [
        (top_resistance_n / top_ms**RESISTANCE_POWER, RESISTANCE_POWER)
    ]
    hull.open_water_coefficient, hull.open_water_power = np.array([laws[0], laws[-1]]).T
    top_resistance_n = calm_resistance_n(hull, top_ms)
    usual_n = max(BOLLARD_PULL_N_KW * power_kw, 1.2 * top_resistance_n)
    hull.bollard_pull_n = 1000 * GRAVITY_MS2 * (given.bollard_pull_t or 0) or usual_n
    hull.thrust_fall_ns_m = max(hull.bollard_pull_n - top_resistance_n, 0) / top_ms
    hull.ice_resistance_factor = given.ice_resistance_factor
    hull.waterline_beam_m = spec.hull.waterline_beam_m or spec.hull.breadth_m


def fill_handling(hull: Hull, spec: ShipSpec) -> None:
    """Needs her dimensions, mass and draught. The limits on the formulas are our estimates."""
    _fill_propulsion(hull, spec)
    is_fishing, density = spec.loading.fishing_vessel, hull.water_density_kg_m3
    length_m, breadth_m, draught_m = hull.length_m, hull.waterline_beam_m, hull.clean_draught_m
    volume_m3 = hull.mass_kg / density
    block = min(volume_m3 / (length_m * breadth_m * draught_m), 1.0)
    aspect, fullness = 2 * draught_m / length_m, block * breadth_m / length_m

    hull.added_surge_kg = 2.7 * density * volume_m3 ** (5 / 3) / length_m**2  # Söding
    clarke = 1 + 0.16 * block * breadth_m / draught_m - 5.1 * (breadth_m / length_m) ** 2
    hull.added_sway_kg = np.pi / 2 * density * draught_m**2 * length_m * max(clarke, 0.6)
    hull.added_yaw_kgm2 = hull.added_sway_kg * (length_m / 4.5) ** 2

    # Kijima et al. (1990), but for the side force of yaw: Yoshimura and Masumoto (2012).
    skeg, flat = _SKEG[is_fishing], min(aspect, 0.27)
    hull.side_per_sway = -(np.pi * aspect / 2 + 1.4 * fullness) * (1 + 0.54 * skeg**2)
    hull.side_per_yaw = 0.5 * fullness * (1 + 1.82 * skeg**2)
    hull.yaw_per_sway = -aspect * (1 - 0.85 * skeg)
    hull.yaw_per_yaw = (flat**2 - 0.54 * flat) * (1 + 0.33 * skeg)
    hull.cross_drag = np.clip(1.848 - 0.0591 * length_m / draught_m, 0.9, 1.3)

    hull.wake = max(0.5 * block - 0.05, 0)  # Taylor
    hull.propeller_m2 = np.pi / 4 * (PROPELLER_DIAMETER * draught_m) ** 2
    hull.rudder_m2 = _RUDDER[is_fishing] * length_m * draught_m
    hull.flow_straightening = min(2.06 * fullness + 0.14, 0.6)
    hull.hull_help = min(3.6 * fullness, 0.5)
    # Small craft have quicker gear, as their motions are quicker.
    hull.rudder_rate_deg_s = SLOWEST_RUDDER_DEG_S * max(np.sqrt(150 / length_m), 1)
    hull.side_drag, hull.front_drag[:], hull.cross_force = _WIND[is_fishing]


def _steady_diameter_m(packed: Bytes) -> float:
    """Of her circle in a calm, at full ahead with the helm hard over."""
    own, hull = Buffers(packed, {"motion": choice("motion", "host")}), layout.hull_record(packed)
    inputs, state = view_record(own.inputs, layout.INPUT), own.state_record
    inputs.helm_deg, inputs.telegraph, inputs.speed_ms = HARD_OVER_DEG, 1, hull.top_speed_ms
    inputs.air_temp_c, ticks = 10, int(40 * hull.length_m / hull.top_speed_ms) + 60
    buffers = own.ship, own.settings, own.inputs, own.state, own.scratch, own.outputs
    advance(*buffers, np.empty(0, np.uint8), ticks, ticks)
    return 2 * np.hypot(state.speed_ms, state.sway_ms) / max(state.turn_rate_rad_s, 1e-9)


def fit_rudder(packed: Bytes, diameter_m: float) -> None:
    """Size the rudder for this turning circle, or for the nearest that a rudder can give."""
    hull = layout.hull_record(packed)
    small_m2, large_m2 = hull.rudder_m2 / 50, hull.rudder_m2 * 6
    for _ in range(12):
        hull.rudder_m2 = np.sqrt(small_m2 * large_m2)
        if _steady_diameter_m(packed) > diameter_m:
            small_m2 = hull.rudder_m2
        else:
            large_m2 = hull.rudder_m2
