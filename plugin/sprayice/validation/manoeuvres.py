"""Turning and drifting, against model tests, the IMO's standards and observed leeway."""

import numpy as np

from sprayice.engine import Engine
from sprayice.files.bundled import bundled_names
from sprayice.physics.memory.layout import hull_record
from sprayice.ships import Ship, build_ship, load_ship
from sprayice.validation.scoring import Case, Row, Score, worst_pct

# Her main dimensions alone. The depth, KG, GM and deck do not bear on a turn in a calm.
_KVLCC2 = b"""format = 1
name = "kvlcc2"
hull = { length_m = 320, breadth_m = 58, depth_m = 30, draught_m = 20.8 }
loading = { displacement_t = 320415, kg_m = 18.6, gm_m = 5.7 }
propulsion = { top_speed_kn = 15.5 }
meshing = { plate_size_m = 10 }
parts = [{ kind = "deck", name = "deck", z_m = 30, outline_m = [[-160, 29], [130, 29], [160, 0]] }]
"""
_CALM = {"air_temp_c": 10, "wind_speed_ms": 0}
_WIND_MS, _DRIFT_S = 15, 1800
# The US Coast Guard's table (Allen and Plourde 1999): the middle of its fishing vessels, 2.7 to
# 4.2 %, and its coastal freighter.
_LEEWAY_PCT = {"crabber": 3.5, "yubari": 3.5, "zandberg": 3.5, "coaster": 2.8}


def kvlcc2_ship() -> Ship:
    return build_ship({"kvlcc2.toml": _KVLCC2})


def _at_full_speed(ship: Ship, helm_deg: float) -> tuple[Engine, float, int]:
    """With her length, and the seconds in which she runs forty times that."""
    sim, hull = Engine(ship, motion="static"), hull_record(ship.packed)
    sim.set(**_CALM, speed_ms=hull.top_speed_ms, telegraph=1, helm_deg=helm_deg)
    return sim, hull.length_m, int(40 * hull.length_m / hull.top_speed_ms)


def turning_circle(ship: Ship) -> tuple[float, float]:
    """The advance and the tactical diameter, in ship lengths, with 35° of starboard helm."""
    sim, length_m, most_s = _at_full_speed(ship, 35)
    track = [sim.outputs]
    while track[-1]["ship_heading_deg"] < 180 and len(track) < most_s:
        track.append(sim.step(1))
    turned_deg, north_m, east_m = (
        [each[name] for each in track]
        for name in ("ship_heading_deg", "position_north_m", "position_east_m")
    )
    advance_m, across_m = np.interp(90, turned_deg, north_m), np.interp(180, turned_deg, east_m)
    return float(advance_m / length_m), float(across_m / length_m)


def overshoot_deg(ship: Ship) -> float:
    """The first of the 20°/20° zig-zag. The helm is reversed at a whole second, so late."""
    sim, _, most_s = _at_full_speed(ship, 20)
    most_deg = 0.0
    for _ in range(most_s):
        heading_deg = sim.step(1)["ship_heading_deg"]
        if heading_deg < most_deg:
            break
        most_deg = heading_deg
        if heading_deg >= 20:
            sim.set(helm_deg=-20)
    return most_deg - 20


def kvlcc2() -> Case:
    advance, diameter = turning_circle(kvlcc2_ship())
    rows = [Row("advance", advance, 3.25, "L"), Row("tactical diameter", diameter, 3.34, "L")]
    scores = [worst_pct("Largest error", rows, 15)]
    return Case("KVLCC2's turning circle", "Yasukawa and Yoshimura (2015)", rows, scores)


def standards() -> Case:
    limits = {"advance": (4.5, "L"), "tactical diameter": (5.0, "L"), "overshoot": (25.0, "deg")}
    ships = {name: load_ship(name) for name in bundled_names("ship")}
    found = {name: (*turning_circle(ship), overshoot_deg(ship)) for name, ship in ships.items()}
    rows, scores = [], []
    for place, (measure, (limit, unit)) in enumerate(limits.items()):
        own = [Row(f"{name}: {measure}", each[place], limit, unit) for name, each in found.items()]
        rows += own
        scores.append(Score(f"Largest {measure}", max(row.ours for row in own), unit, limit))
    return Case("The bundled ships against the IMO's limits", "MSC.137(76)", rows, scores)


def leeway() -> Case:
    rows = []
    for name, observed_pct in _LEEWAY_PCT.items():
        sim = Engine(name, motion="static")
        sim.set(air_temp_c=10, wind_speed_ms=_WIND_MS, wind_from_deg=45, telegraph=0, helm_deg=0)
        drift_pct = 100 * sim.step(_DRIFT_S)["speed_over_ground_ms"] / _WIND_MS
        rows.append(Row(name, drift_pct, observed_pct, "% of the wind"))
    scores = [
        Score("Least drift", min(row.ours for row in rows), "%", 2.5, "at least"),
        Score("Greatest drift", max(row.ours for row in rows), "%", 5.5),
        worst_pct("Largest error", rows, None),
    ]
    return Case("The drift of a dead ship", "Allen and Plourde (1999)", rows, scores)
