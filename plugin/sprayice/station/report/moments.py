"""The three moments that decided an exercise, chosen by fixed rules from its log and trends."""

from textwrap import shorten
from typing import NamedTuple

import numpy as np

from sprayice.station.report.markup import Markup, tag
from sprayice.station.words import clock, figure
from sprayice_protocol.messages import Message

_AROUND_S = 900  # The ice's growth is compared over so long before and after an order.
_SHORTEST_S = 60
_LONGEST_TEXT = 200
_NOT_OF_THE_SHIP = ("host_stale", "recording_failed")


class Moment(NamedTuple):
    time_s: float
    title: str
    text: str


class _Exercise:
    def __init__(self, debrief: Message) -> None:
        self._final = final = debrief["outputs"]
        self._end_s = final["capsize_time_s"] if final["capsized"] else debrief["time_s"]
        times_s = debrief["trends"]["time_s"]
        afloat = max(np.searchsorted(times_s, self._end_s + (not final["capsized"])), 1)
        self._trends = {name: np.array(all_[:afloat]) for name, all_ in debrief["trends"].items()}
        self._log = [entry for entry in debrief["log"] if entry["time_s"] < self._end_s]
        self._alerts = [
            e for e in self._log if e["kind"] == "alert" and e["alert"] not in _NOT_OF_THE_SHIP
        ]
        # What the scenario sets at the start is not a decision.
        self.orders = [
            e
            for e in self._log
            if e["kind"] == "order" and (e["time_s"] or e["source"] == "trainee")
        ]

    def _at(self, name: str, time_s: float) -> float:
        return float(np.interp(time_s, self._trends["time_s"], self._trends[name]))

    def _moment(self, time_s: float, title: str, text: str = "") -> Moment:
        ice_t, gm_m = self._at("ice_mass_kg", time_s) / 1000, self._at("gm_m", time_s)
        state = f"Ice {figure(ice_t, 1)} t, GM {figure(gm_m, 2)} m."
        return Moment(time_s, title, f"{text.rstrip('.')}. {state}" if text else state)

    def _growth_t_h(self, time_s: float, span_s: float) -> float | None:
        other_s = min(max(time_s + span_s, 0), self._trends["time_s"][-1])
        if (other_s - time_s) * np.sign(span_s) < _SHORTEST_S:
            return None
        grown_kg = self._at("ice_mass_kg", other_s) - self._at("ice_mass_kg", time_s)
        return round(3.6 * grown_kg / (other_s - time_s), 1)

    def worst(self, own: Message) -> Moment:
        if self._final["capsized"]:
            tonnes = figure(self._final["ice_mass_kg"] / 1000, 1)
            return Moment(self._end_s, "The ship capsized", f"Ice {tonnes} t.")
        # The trends are samples, and serve only for an attempt that an earlier release ended.
        time_s = own.get("lowest_gm_at_s", self._trends["time_s"][self._trends["gm_m"].argmin()])
        ice_t, gm_m = self._at("ice_mass_kg", time_s) / 1000, own["lowest_gm_m"]
        return Moment(time_s, "The lowest GM", f"Ice {figure(ice_t, 1)} t, GM {figure(gm_m, 2)} m.")

    def main_order(self) -> Moment | None:
        """The one around which the ice's growth changed most; the first among equals."""

        def growths(entry: Message) -> list[float]:
            both = (self._growth_t_h(entry["time_s"], span_s) for span_s in (-_AROUND_S, _AROUND_S))
            return [each for each in both if each is not None]

        if not self.orders:
            return None
        entry = max(self.orders, key=lambda each: round(np.ptp(growths(each) or [0]), 1))
        text, rates = entry["text"], [figure(each, 1) for each in growths(entry)]
        if len(rates) == 2:
            text += f". The ice grew by {rates[0]} t/h before it, and by {rates[1]} t/h after it"
        giver = entry.get("by") or f"the {entry['source']}"
        return self._moment(entry["time_s"], f"Order by {giver}", text)

    def first_alert(self, title: str, prefix: str = "") -> Moment | None:
        found = (each for each in self._alerts if each["alert"].startswith(prefix))
        return next((self._moment(each["time_s"], title, each["text"]) for each in found), None)

    def first_sign(self) -> Moment | None:
        """The first alert, or a message that came before it."""
        alert = self.first_alert("The first alert")
        for entry in self._log:
            if entry["kind"] == "message" and not (alert and alert.time_s < entry["time_s"]):
                title = f"Message from {entry.get('sender') or 'the instructor'}"
                return self._moment(entry["time_s"], title, shorten(entry["text"], _LONGEST_TEXT))
        return alert

    def fastest_icing(self) -> Moment | None:
        rates_t_h = self._trends["icing_rate_kg_h"] / 1000
        if round(rates_t_h.max(), 1) <= 0:
            return None
        time_s = self._trends["time_s"][rates_t_h.argmax()]
        return self._moment(time_s, "The fastest icing", f"{figure(rates_t_h.max(), 1)} t/h")


def deciding_moments(debrief: Message, own: Message) -> list[Moment]:
    """In order of time. There are fewer than three if little happened."""
    if not debrief["time_s"]:
        return []
    run = _Exercise(debrief)
    by_weight = (
        run.worst(own),
        run.main_order(),
        run.first_sign(),
        run.first_alert("Stability failed", "imo_"),
        run.first_alert("The first alert"),
        run.fastest_icing(),
    )
    distinct = {(each.time_s, each.text): each for each in by_weight if each}
    return sorted(list(distinct.values())[:3], key=lambda each: each.time_s)


def moments_list(debrief: Message, moments: list[Moment]) -> Markup:
    items = [tag("li", tag("b", f"{clock(m.time_s)} {m.title}"), tag("p", m.text)) for m in moments]
    is_unattended = not _Exercise(debrief).orders
    return tag(
        "div", tag("ol.moments", items), is_unattended and tag("p.note", "No order was given.")
    )
