"""Alerts on a ship's condition, with hysteresis and acknowledgement."""

from dataclasses import dataclass, field
from functools import lru_cache
from math import inf
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from sprayice.engine import OUTPUT_SLOT
from sprayice.physics.memory import layout
from sprayice.ships import Ship
from sprayice_protocol.criteria import CRITERIA, WEATHER_CRITERIA

Change = tuple[int, str, bool]  # when, which alert, and whether it was raised

EITHER_SIDE = ("list_deg", "roll_deg")  # a limit on these holds to port and to starboard
# One green sea takes her stability for some seconds. Only what lasts is worth an alert.
_RAISE_AFTER_S = 15
_CLEAR_AFTER_S = 60
_AT_ONCE = ("capsized", "downflooded", "broached", "engine_failed", "steering_failed")


class Rule(NamedTuple):
    """Raised when the output passes `raised`, and cleared when it is back past `cleared`."""

    level: str
    text: str
    output: str = ""  # none: no one output decides it
    raised: float = 0.0
    cleared: float = 0.0
    per: str = ""  # the limits are shares of this measure of the ship


def _imo(name: str, cleared: float, level: str = "warning") -> dict[str, Rule]:
    label, margin, *_ = CRITERIA[name]
    return {name: Rule(level, f"{label} is below the IMO minimum", margin, 0, cleared)}


def _weather(name: str, text: str, cleared: float) -> dict[str, Rule]:
    margin = WEATHER_CRITERIA[name].margin
    return {name: Rule("warning", f"IMO weather criterion fails: {text}", margin, 0, cleared)}


# For each kind of equipment, what is said when it is degraded, and when it is disabled.
_EQUIPMENT = {
    "radar": ("Ice is weakening the radar", "The radar is iced and does not work"),
    "aerial": ("Ice is weakening the radio", "A radio aerial is iced and does not work"),
    "window": ("Ice is forming on the bridge windows", "Ice covers the bridge windows"),
    "light": ("Ice is dimming a navigation light", "Ice covers a navigation light"),
    "lifesaving": (
        "Ice is forming on life-saving gear",
        "Life-saving gear is iced and cannot be used",
    ),
}


def _equipment(state: int, word: str, level: str) -> dict[str, Rule]:
    return {
        f"{kind}_{word}": Rule(level, texts[state - 1], f"{kind}_state", state - 0.5, state - 0.6)
        for kind, texts in _EQUIPMENT.items()
    }


RULES = {
    "capsized": Rule("alarm", "Capsized", "capsized", 0.5, 0.4),
    "downflooded": Rule("alarm", "An opening has gone under water", "downflooded", 0.5, 0.4),
    "aground": Rule("alarm", "Aground"),
    "flooding": Rule(
        "alarm", "Flood water is aboard", "flood_water_kg", 1e-3, 2e-4, "displacement"
    ),
    "broached": Rule("alarm", "Broached: a sea has swung the ship round", "broached", 0.5, 0.4),
    "engine_failed": Rule("alarm", "The engine has failed", "engine_lost", 0.5, 0.4),
    "steering_failed": Rule("alarm", "The steering has failed", "steering_lost", 0.5, 0.4),
    **_imo("imo_gm", 0.02, "alarm"),
    "rails_closed": Rule(
        "alarm", "Ice has closed the rails", "dimension_a_m", 1, 0.9, "rail spacing"
    ),
    **_imo("imo_area_30", 0.003),
    **_imo("imo_area_40", 0.003),
    **_imo("imo_area_30_40", 0.003),
    **_imo("imo_gz", 0.01),
    **_imo("imo_peak", 2),
    **_weather("imo_weather_heel", "too much heel in wind", 1),
    **_weather("imo_weather_area", "too little GZ in a gust", 0.003),
    "broaching": Rule("warning", "Risk of broaching: slow down", "broaching_risk", 0.5, 0.4),
    "steerage_lost": Rule(
        "warning", "The ship does not answer her helm", "steerage_lost", 0.5, 0.4
    ),
    "heavy_rolling": Rule("warning", "Rolling over 30°", "roll_amplitude_deg", 30, 20),
    "land_ahead": Rule("warning", "Land ahead, within 6 minutes"),
    "lee_shore": Rule("warning", "Lee shore: land within 2 miles downwind"),
    "list": Rule("warning", "List is over 5°", "list_deg", 5, 4),
    "water_on_deck": Rule(
        "warning", "Water is trapped on deck", "lasting_water_kg", 0.01, 0.0025, "displacement"
    ),
    "ports_iced": Rule(
        "warning", "Ice is blocking the freeing ports", "ports_closed_fraction", 0.5, 0.4
    ),
    **_equipment(2, "disabled", "warning"),
    "host_stale": Rule("warning", "No data from the host; its last values are used"),
    "sensor_lost": Rule("warning", "A sensor gives no data; its last value is used"),
    "recording_failed": Rule("warning", "The recording cannot be written"),
    "rails_closing": Rule(
        "caution", "Ice is closing the rails", "dimension_a_m", 0.7, 0.6, "rail spacing"
    ),
    "heavy_icing": Rule("caution", "Heavy icing", "icing_rate_kg_h", 0.2, 0.14, "allowance"),
    "high_waves": Rule(
        "caution", "Groups of high waves from astern: slow down", "high_waves_risk", 0.5, 0.4
    ),
    "synchronous_roll": Rule(
        "caution", "Risk of synchronous rolling: alter course", "synchronous_roll_risk", 0.5, 0.4
    ),
    "parametric_roll": Rule(
        "caution", "Risk of parametric rolling: change speed", "parametric_roll_risk", 0.5, 0.4
    ),
    **_equipment(1, "degraded", "caution"),
    "off_grid": Rule("caution", "Outside the weather grid; its last values are used"),
    "crew_exposed": Rule("caution", "The crew is on deck in a gale"),
    "crew_overworked": Rule("caution", "The crew cannot work this fast for so long"),
}
CONDITIONS = {name: rule for name, rule in RULES.items() if rule.output}
_NAMES = list(CONDITIONS)
_SLOTS = np.array([OUTPUT_SLOT[rule.output] for rule in CONDITIONS.values()])
_UNSIGNED = np.array([rule.output in EITHER_SIDE for rule in CONDITIONS.values()])
_SIGNS = np.sign([rule.raised - rule.cleared for rule in CONDITIONS.values()])


@lru_cache(maxsize=128)
def _edges(ship: Ship, active: tuple[str, ...]) -> tuple[NDArray[np.float64], NDArray[np.bool_]]:
    """For each condition: the signed value above which it holds, and whether it is active."""
    scales = {
        "": 1.0,
        "displacement": ship.spec.loading.displacement_t * 1000,
        "allowance": max(float(layout.hull_record(ship.packed).ice_allowance_kg), 1.0),
        "rail spacing": ship.rail_spacing_m or inf,
    }
    rules = CONDITIONS.items()
    edges = [(r.cleared if name in active else r.raised) * scales[r.per] for name, r in rules]
    return _SIGNS * edges, np.array([name in active for name in CONDITIONS])


@dataclass
class Alerts:
    active: dict[str, dict[str, Any]] = field(default_factory=dict)  # `since_s`, `acknowledged`
    due_s: dict[str, float] = field(default_factory=dict)  # of those that are about to change

    def switch(self, name: str, on: bool, time_s: float) -> bool:
        """Raise or clear an alert, and say whether that changed anything."""
        if on == (name in self.active):
            return False
        if on:
            self.active[name] = {"since_s": float(time_s), "acknowledged": False}
        else:
            del self.active[name]
        return True

    def update(
        self, ship: Ship, times_s: range, outputs: NDArray[np.float64], at_once: bool = False
    ) -> list[Change]:
        """Follow the outputs of the ticks that ended at these times, one row each."""
        values = outputs.take(_SLOTS, 1)
        np.abs(values, out=values, where=_UNSIGNED)
        values *= _SIGNS
        edges, is_active = _edges(ship, tuple(self.active))
        differs = (values > edges) != is_active
        changes: list[Change] = []
        for row, time_s in enumerate(times_s) if self.due_s or np.count_nonzero(differs) else ():
            due_s, self.due_s = self.due_s, {}
            for name in [_NAMES[index] for index in differs[row].nonzero()[0].tolist()]:
                on = name not in self.active
                delay_s = 0 if name in _AT_ONCE else _RAISE_AFTER_S if on else _CLEAR_AFTER_S
                self.due_s[name] = due_s.get(name, float(time_s + delay_s))
                if self.due_s[name] <= time_s or at_once:
                    del self.due_s[name]
                    self.switch(name, on, time_s)
                    changes.append((time_s, name, on))
                    edges, is_active = _edges(ship, tuple(self.active))
                    differs = (values > edges) != is_active
        return changes

    def describe(self) -> list[dict[str, Any]]:
        """The active alerts, gravest first."""
        return [
            {"name": name, "level": rule.level, "text": rule.text, **self.active[name]}
            for name, rule in RULES.items()
            if name in self.active
        ]
