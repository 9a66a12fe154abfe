"""What her hands, heaters and pumps can do for a trainee, and the cautions on deck work.

Every figure here is our estimate. Hosts and instructors are not bound by them.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from sprayice.engine import OUTPUT_SLOT, Engine
from sprayice.ships.spec import ShipSpec
from sprayice_protocol.messages import Message

# What one fresh hand does in easy weather.
HAND_KG_H = {"deice_rate_kg_h": 200.0, "jettison_rate_kg_h": 6000.0}
DECK_WORK = (*HAND_KG_H, "clear_ports")  # The ports take one hand.
# Work slows between these, and stops at the second.
_WIND_MS, _ROLL_DEG = (12.0, 32.0), (12.0, 32.0)
_TIRING_S, _RESTING_S, _SPENT_PACE = 3 * 3600, 4 * 3600, 0.35
_GALE_MS, _GALE_OVER_MS, _ROUGH_M = 17.2, 15.0, 2.0
_MOST_DEICING_KG_H, _SPURT_S = 3000, 1800


def _ease(value: float, ends: tuple[float, float]) -> float:
    return min(max((ends[1] - value) / (ends[1] - ends[0]), 0.0), 1.0)


def _output(sim: Engine, name: str) -> float:
    return sim.output_values.item(OUTPUT_SLOT[name])


def describe(spec: ShipSpec) -> Message:
    heaters = [{"part": h.part, "power_w": 1000 * h.power_kw} for h in spec.heaters]
    return {"hands": spec.hands, "hand_kg_h": HAND_KG_H, "heaters": heaters}


def within_her_means(
    spec: ShipSpec, order: Mapping[str, Any], standing: dict[str, Any]
) -> tuple[dict[str, Any], list[str]]:
    """An order, cut to what she can do beside the `standing` ones; and what to tell the trainee."""
    given, told = dict(order), []

    def cut(name: str, most: float, cause: str) -> None:
        if (standing | given)[name] > most + 1e-6:
            given[name] = most
            told.append(cause)

    if not given.keys().isdisjoint(DECK_WORK):
        free = spec.hands - float((standing | given)["clear_ports"])
        for name in sorted(HAND_KG_H, key=lambda name: name in order):  # Work in hand goes on.
            cut(name, max(free, 0) * HAND_KG_H[name], f"We have only {spec.hands} for deck work.")
            free -= (standing | given)[name] / HAND_KG_H[name]
    if "heat_power_w" in given or "heat_part" in given:
        heaters = {heater.part: 1000 * heater.power_kw for heater in spec.heaters}
        part = (standing | given)["heat_part"]
        if part is None and heaters:
            part = given["heat_part"] = next(iter(heaters))
        most_w = heaters.get(part, 0.0)
        gives = f"The heater of the {part} gives {most_w / 1000:g} kW."
        cut("heat_power_w", most_w, gives if most_w else f"The {part or 'ship'} has no heater.")
    if "bilge_rate_m3_h" in given:
        cut("bilge_rate_m3_h", spec.bilge_m3_h, f"The bilge pump moves {spec.bilge_m3_h:g} m³/h.")
    if (given.get("pump_rate_m3_h") or 0) > min((t.rate_m3_h for t in spec.tanks), default=0):
        given["pump_rate_m3_h"] = None
        told.append("The pump runs at its own full rate.")
    return given, list(dict.fromkeys(told))


@dataclass
class Crew:
    tiredness: float = 0.0  # 1: spent
    pace: float = 1.0  # of a fresh hand's in easy weather

    def work(self, sim: Engine, ordered: Mapping[str, Any], interval_s: int) -> bool:
        """Let this time pass, and set the work that they now do. Says if it has just stopped."""
        was_working = self.pace > 0 or not interval_s
        is_out = any(ordered.values())
        change = interval_s / _TIRING_S if is_out and self.pace else -interval_s / _RESTING_S
        self.tiredness = min(max(self.tiredness + change, 0.0), 1.0)
        self.pace = 1 - (1 - _SPENT_PACE) * self.tiredness
        self.pace *= _ease(_output(sim, "relative_wind_ms"), _WIND_MS)
        self.pace *= _ease(_output(sim, "roll_amplitude_deg"), _ROLL_DEG)
        if ordered:
            done = {name: value * self.pace for name, value in ordered.items()}
            sim.set(**{n: value if n in HAND_KG_H else bool(value) for n, value in done.items()})
        return is_out and was_working and not self.pace


def is_exposed(sim: Engine, inputs: Mapping[str, Any], was_exposed: bool) -> bool:
    """Whether hands are on deck in a gale, with a sea that can come aboard."""
    return (
        any(inputs[name] for name in DECK_WORK)
        and _output(sim, "relative_wind_ms") >= (_GALE_OVER_MS if was_exposed else _GALE_MS)
        and _output(sim, "sea_height_m") >= _ROUGH_M
    )


def strain(hard_work_s: int, deicing_kg_h: float, interval_s: int) -> tuple[int, bool]:
    """How long a spurt has lasted, and whether too long. A rest pays it off at the same pace."""
    is_hard = deicing_kg_h > _MOST_DEICING_KG_H
    hard_work_s = min(max(hard_work_s + (interval_s if is_hard else -interval_s), 0), _SPURT_S)
    return hard_work_s, is_hard and hard_work_s == _SPURT_S
