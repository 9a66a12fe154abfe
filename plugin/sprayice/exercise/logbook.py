"""The exercise's log, and inputs put into a seafarer's words."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from sprayice.exercise.alerts import RULES
from sprayice.files.units import KNOT_MS
from sprayice_protocol.lesson import TRAINEE_ORDERS
from sprayice_protocol.messages import LIMITS, Message
from sprayice_protocol.variables import INPUTS


class _Wording(NamedTuple):
    label: str
    form: str
    worth_logging: float = 0.0  # the least change by a host or a scenario that is logged
    scale: float = 1.0
    unset: str = "unset"


_WORDINGS = {
    "air_temp_c": _Wording("air", "{:.1f} °C", 2),
    "sea_temp_c": _Wording("sea", "{:.1f} °C", 1),
    "wind_speed_ms": _Wording("wind", "{:.0f} kn", 5 * KNOT_MS, 1 / KNOT_MS),
    "wind_from_deg": _Wording("wind from", "{:03.0f}°", 20),
    "wave_height_m": _Wording("waves", "{:.1f} m", 1, unset="follow the wind"),
    "wave_period_s": _Wording("wave period", "{:.1f} s", 3, unset="follows the wind"),
    "wave_from_deg": _Wording("waves from", "{:03.0f}°", 30, unset="the wind's direction"),
    "wave_spread_deg": _Wording("wave spread", "{:.0f}°", 10),
    "fetch_km": _Wording("fetch", "{:.0f} nmi", 50, 1 / 1.852),
    "humidity_pct": _Wording("humidity", "{:.0f} %", 20),
    "pressure_hpa": _Wording("pressure", "{:.0f} hPa", 10),
    "salinity_ppt": _Wording("salinity", "{:.0f} ppt", 5),
    "sea_ice_thickness_m": _Wording("sea ice", "{:.2f} m", 0.1),
    "sea_ice_concentration": _Wording("ice cover", "{:.0f}/10", 0.2, 10),
    "sea_ice_strength_kpa": _Wording("ice strength", "{:.0f} kPa", 200),
    "heading_deg": _Wording("heading", "{:03.0f}°", 15),
    "speed_ms": _Wording("speed", "{:.1f} kn", 2 * KNOT_MS, 1 / KNOT_MS),
    "helm_deg": _Wording("helm", "{}", 10, unset="steady"),
    "telegraph": _Wording("telegraph", "{}", 0.1, unset="off, speed unchanged"),
    "broken_channel": _Wording("broken channel", "{}"),
    "deice_rate_kg_h": _Wording("de-icing", "{:,.0f} kg/h", 50),
    "deice_part": _Wording("take ice off", "{}", unset="all parts"),
    "deice_side": _Wording("de-icing side", "{}"),
    "heat_power_w": _Wording("heating", "{:,.1f} kW", 500, 1e-3),
    "heat_part": _Wording("heat", "{}", unset="all parts"),
    "freezing_rain_mm_h": _Wording("freezing rain", "{:.1f} mm/h", 0.5),
    "fog_g_m3": _Wording("fog", "{:.2f} g/m³", 0.1),
    "jettison_rate_kg_h": _Wording("jettison", "{:,.1f} t/h", 100, 1e-3),
    "jettison_part": _Wording("jettison from", "{}", unset="all stacks"),
    "pump_from": _Wording("pump from", "{}", unset="the sea"),
    "pump_to": _Wording("pump to", "{}", unset="the sea"),
    "pump_rate_m3_h": _Wording("pump rate", "{:,.0f} m³/h", 5, unset="as in the ship file"),
    "bilge_rate_m3_h": _Wording("bilge pump", "{:,.0f} m³/h", 5),
    "close_openings": _Wording("shut doors and hatches", "{}"),
    "extra_weight_kg": _Wording("extra weight", "{:,.1f} t", 500, 1e-3),
    "extra_weight_x_m": _Wording("extra weight forward", "{:.1f} m", 1),
    "extra_weight_y_m": _Wording("extra weight to port", "{:.1f} m", 0.5),
    "extra_weight_z_m": _Wording("extra weight above the keel", "{:.1f} m", 0.5),
    "clear_ports": _Wording("clear the freeing ports", "{}"),
}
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
    return _WORDINGS[name].label if name in _WORDINGS else name


def _phrase(name: str, value: Any) -> str:
    wording = _WORDINGS.get(name, _Wording(name, "{}"))
    if value is None:
        return f"{wording.label} {wording.unset}"
    if INPUTS[name].kind == "boolean":
        return f"{wording.label}: {'yes' if value else 'no'}"
    if name == "helm_deg":
        value = f"{'starboard' if value > 0 else 'port'} {abs(value):.0f}°" if value else "midships"
    elif name == "telegraph":
        value = f"{abs(value):.0%} {'ahead' if value > 0 else 'astern'}" if value else "stop"
    elif INPUTS[name].compass:
        value = round(value) % 360
    elif INPUTS[name].kind == "real":
        value *= wording.scale
    return f"{wording.label} {wording.form.format(value)}"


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
        if name == "heading_deg":
            return abs((value - was + 180) % 360 - 180) >= _LEAST_ALTERATION_DEG
        if name in ("telegraph", "speed_ms"):
            return value is not None and value != was
        return name in _STARTS_WORK and bool(value) and value != was

    kinds = TRAINEE_ORDERS | {"telegraph": ("telegraph", "speed_ms")}
    return [kind for kind, names in kinds.items() if any(n in inputs and acts(n) for n in names)]


def worth_logging(name: str, logged: Any, value: Any) -> bool:
    """Whether an input has moved far enough since it was last logged."""
    if value == logged or name not in _WORDINGS:
        return False
    if INPUTS[name].kind != "real" or not value or not logged:
        # To or from zero starts or stops something, but north and 0 °C are like any other value.
        special_zero = INPUTS[name].low == 0 or name in ("helm_deg", "telegraph")
        if INPUTS[name].kind != "real" or None in (value, logged) or special_zero:
            return True
    change = value - logged
    if INPUTS[name].compass:
        change = (change + 180) % 360 - 180
    return abs(change) >= _WORDINGS[name].worth_logging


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
