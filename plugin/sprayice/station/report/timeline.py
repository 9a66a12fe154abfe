"""What happened when: a strip of weather, orders and alerts, and the log beneath it."""

import re
from typing import NamedTuple

from sprayice.files.export import clock_time
from sprayice.station.report.charts import cursor, time_axis
from sprayice.station.report.markup import Markup, tag
from sprayice_protocol.messages import Message

_LANES = {"weather": "Weather", "message": "Messages", "order": "Orders", "exercise": "Exercise"}
_WIDTH, _LEFT, _RIGHT, _ROW = 1060, 430, 1035, 22
_OF_THE_CLOCK = re.compile(r"Paused$|Continued$|Real time$|Time × \d")


def without_clock(log: list[Message]) -> list[Message]:
    """Pauses and changes of rate happen to the class, and not to the ship."""
    return [e for e in log if not (e["kind"] == "exercise" and _OF_THE_CLOCK.match(e["text"]))]


class _Spell(NamedTuple):
    raised: Message  # its entry in the log
    end_s: float


def _spells(log: list[Message], end_s: float) -> dict[str, list[_Spell]]:
    """For each alert, in the order first raised, the times for which it stood."""
    spells: dict[str, list[_Spell]] = {}
    for entry in log:
        if entry["kind"] == "alert":
            spells.setdefault(entry["alert"], []).append(_Spell(entry, end_s))
        elif entry["kind"] == "cleared" and (earlier := spells.get(entry["alert"])):
            earlier[-1] = _Spell(earlier[-1].raised, entry["time_s"])
    return spells


def strip(debrief: Message) -> Markup:
    final, last_s = debrief["outputs"], debrief["time_s"]
    if final["capsized"]:  # a little past it, so that its own bar shows
        last_s = min(last_s, 1.05 * final["capsize_time_s"] + 1)
    log, axis = [e for e in debrief["log"] if e["time_s"] <= last_s], time_axis(last_s)

    def x(time_s: float) -> float:
        return _LEFT + axis.share(time_s) * (_RIGHT - _LEFT)

    def tip(entry: Message) -> Markup:
        return tag("title", f"{clock_time(entry['time_s'])} {entry['text']}")

    def dot(entry: Message) -> Markup:
        return tag("circle.event", tip(entry), cx=x(entry["time_s"]), r=4)

    def bar(entry: Message, end_s: float) -> Markup:
        start = x(entry["time_s"])
        size = {"x": start, "y": -5, "width": max(x(end_s) - start, 4), "height": 10, "rx": 2}
        return tag("rect", tip(entry), data_level=entry["level"], **size)

    lanes = [(text, [dot(e) for e in log if e["kind"] == kind]) for kind, text in _LANES.items()]
    lanes += [
        (spells[0].raised["text"], [bar(*spell) for spell in spells])
        for spells in _spells(log, last_s).values()
    ]
    bottom = _ROW * len(lanes)
    return tag(
        "svg.strip",
        [tag("path.grid", d=f"M{x(at):.1f} 0V{bottom}") for at in axis.ticks],
        [tag("text.mid", text, x=x(at), y=bottom + 12) for at, text in axis.ticks.items()],
        [
            tag("g", tag("text.lane", text), marks, transform=f"translate(0 {_ROW * (row + 0.5)})")
            for row, (text, marks) in enumerate(lanes)
        ],
        cursor(axis, _LEFT, _RIGHT, bottom),
        viewBox=f"0 0 {_WIDTH} {bottom + 24}",
        role="img",
        aria_label="Timeline",
    )


def log_table(log: list[Message]) -> Markup:
    def row(entry: Message) -> Markup:
        kind = entry["level"] if entry["kind"] == "alert" else entry["kind"]
        return tag(
            "tr",
            tag("td.figure", clock_time(entry["time_s"])),
            tag("td", tag("span.kind", kind.capitalize(), data_level=kind)),
            tag("td.wide", entry["text"]),
            tag("td.note", entry.get("by") or entry.get("sender") or entry["source"].capitalize()),
        )

    header = tag("tr", tag("th.figure", "Time"), [tag("th", n) for n in ("Kind", "Entry", "By")])
    return tag("table.log", tag("thead", header), tag("tbody", map(row, log)))
