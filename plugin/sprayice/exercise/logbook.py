"""The exercise's log, and inputs put into a seafarer's words."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from sprayice.exercise.alerts import RULES
from sprayice_protocol.lesson import TRAINEE_ORDERS
from sprayice_protocol.messages import LIMITS, Message
from sprayice_protocol.variables import INPUTS, WORDINGS, Wording

_LEAST_ALTERATION_DEG = 5
_STARTS_WORK = (
    "helm_deg",
    "deice_rate_kg_h",
    "heat_power_w",
    "clear_ports",
    "jettison_rate_kg_h",
    "close_openings",
    "pump_from",
    "pump_to",
    "bilge_rate_m3_h",
)


def label(name: str) -> str:
    return WORDINGS[name].label if name in WORDINGS else name


def _phrase(name: str, value: Any) -> str:
    wording = WORDINGS.get(name, Wording(name))
    if value is None:
        return f"{wording.label} {wording.unset}"
    if INPUTS[name].kind == "boolean":
        return f"{wording.label}: {'yes' if value else 'no'}"
    if name == "helm_deg":
        value = f"{'starboard' if value > 0 else 'port'} {abs(value):.0f}°" if value else "midships"
    elif name == "telegraph":
        value = f"{abs(value):.0%} {'ahead' if value > 0 else 'astern'}" if value else "stop"
    elif INPUTS[name].compass:
        value = f"{round(value) % 360:03}°"
    elif INPUTS[name].kind == "real":
        number, unit = value * wording.scale, wording.unit
        value = f"{number:{',' if abs(number) >= 2000 else ''}.{wording.digits}f}"
        value += unit if unit in ("", "°", "/10") else f" {unit}"
    return f"{wording.label} {value}"


def in_words(inputs: Mapping[str, Any]) -> str:
    phrases = {name: _phrase(name, value) for name, value in inputs.items()}
    if "pump_from" in inputs and "pump_to" in inputs:
        source, target = inputs["pump_from"], inputs["pump_to"]
        del phrases["pump_to"]
        if source and target:
            phrases["pump_from"] = f"pump from {source} to {target}"
        else:
            work = f"empty {source}" if source else f"fill {target}"
            phrases["pump_from"] = work if source or target else "stop the pump"
    text = ", ".join(phrases.values())
    return text[:1].upper() + text[1:]


def kinds_of_order(inputs: Mapping[str, Any], before: Mapping[str, Any]) -> list[str]:
    """The kinds of order that these inputs amount to. One that repeats or ends work is none."""

    def acts(name: str) -> bool:
        value, was = inputs[name], before[name]
        if name in ("heading_deg", "autopilot_deg") and value is not None:
            was = before["heading_deg"] if was is None else was
            return abs((value - was + 180) % 360 - 180) >= _LEAST_ALTERATION_DEG
        if name in ("telegraph", "speed_ms"):
            return value is not None and value != was
        return name in _STARTS_WORK and bool(value) and value != was

    kinds = TRAINEE_ORDERS.items()
    return [kind for kind, names in kinds if any(n in inputs and acts(n) for n in names)]


def worth_logging(name: str, logged: Any, value: Any) -> bool:
    """Whether an input has moved far enough since it was last logged."""
    if value == logged or name not in WORDINGS:
        return False
    if INPUTS[name].kind != "real" or not value or not logged:
        # To or from zero starts or stops something, but north and 0 °C are like any other value.
        special_zero = INPUTS[name].low == 0 or name in ("helm_deg", "telegraph")
        if INPUTS[name].kind != "real" or None in (value, logged) or special_zero:
            return True
    change = value - logged
    if INPUTS[name].compass:
        change = (change + 180) % 360 - 180
    return abs(change) >= WORDINGS[name].worth_logging


@dataclass
class Logbook:
    """It drops entries when it is full, so nothing else may depend on it."""

    entries: list[Message] = field(default_factory=list)

    @property
    def last_id(self) -> int:
        return self.entries[-1]["id"] if self.entries else 0

    def add(
        self, time_s: float, ship: str | None, kind: str, source: str, text: str, **more: Any
    ) -> None:
        entry = {"id": self.last_id + 1, "time_s": float(time_s), "ship": ship, "kind": kind}
        if len(self.entries) >= LIMITS["log_entries"]:
            self._make_room()
        self.entries.append(entry | {"source": source, "text": text, **more})

    def add_alert(self, time_s: float, ship: str, kind: str, source: str, name: str) -> None:
        rule = RULES[name]
        text = rule.text if kind == "alert" else f"{kind.capitalize()}: {rule.text}"
        self.add(time_s, ship, kind, source, text, alert=name, level=rule.level)

    def _make_room(self) -> None:
        def worth(entry: Message) -> int:
            is_routine = entry["kind"] in ("weather", "order")
            return {"instructor": 2, "trainee": 1}.get(entry["source"], 0) if is_routine else 2

        by_worth = sorted(self.entries, key=worth)
        dropped = {entry["id"] for entry in by_worth[: LIMITS["log_entries"] // 10]}
        self.entries = [entry for entry in self.entries if entry["id"] not in dropped]

    def describe(self, ship: str, after_id: int = 0) -> list[Message]:
        return [e for e in self.entries if e["id"] > after_id and e["ship"] in (None, ship)]
