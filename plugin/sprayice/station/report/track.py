"""The ship's track, north up, on her chart if she had one, with the deciding moments."""

from collections.abc import Callable
from math import floor, log10
from typing import Any

import numpy as np

from sprayice.files.units import MILE_M
from sprayice.station.report.markup import Markup, path_through, tag
from sprayice.station.report.moments import Moment
from sprayice_protocol.messages import Message

_WIDTH, _HEIGHT, _PIN = 520, 280, 11
_ICING_T_H = (0.1, 1, 3)
_ON_CHART = "ship_longitude_deg", "ship_latitude_deg"
_RECKONED = "position_east_m", "position_north_m"


def pins(points: list[tuple[float, float]]) -> list[Markup]:
    """Numbered from 1. One that would cover another stands further off, on a longer line."""
    placed: list[tuple[float, float]] = []
    marks = []
    for number, (x, y) in enumerate(points, 1):
        left = x + 2 * _PIN
        while any(np.hypot(left - a, y - _PIN - b) < 2 * _PIN for a, b in placed):
            left += _PIN
        placed.append((left, y - _PIN))
        stalk = tag("path.stalk", d=path_through([(x, y), placed[-1]]))
        head = tag("circle", cx=left, cy=y - _PIN, r=_PIN - 1)
        marks.append(tag("g.pin", stalk, head, tag("text.mid", str(number), x=left, y=y - _PIN)))
    return marks[::-1]


def _wake(points: list[tuple[float, float]], rates_kg_h: list[float]) -> list[Markup]:
    """The track in the colours of its icing rates, and their key."""
    levels = np.searchsorted(_ICING_T_H, np.array(rates_kg_h) / 1000, "right")
    marks = []
    for level, text in enumerate(("no icing", *(f"over {least:g} t/h" for least in _ICING_T_H))):
        legs = [path_through(points[i : i + 2]) for i in np.flatnonzero(levels[:-1] == level)]
        x, y = 130 + 96 * level, _HEIGHT - 12
        marks.append(tag("path.wake", d=f"M{x} {y}h12{''.join(legs)}", data_icing=level))
        marks.append(tag("text", text, x=x + 17, y=y))
    return marks


def _chart(debrief: Message, at: Callable[[Any, Any], list[tuple[float, float]]]) -> list[Markup]:
    sheet = debrief["chart"]
    land = "".join(f"{path_through(at(*np.transpose(ring)))}Z" for ring in sheet["land"])
    marks = [tag("path.land", d=land)]
    if sheet["route"]:
        marks.append(tag("path.route", d=path_through(at(*np.transpose(sheet["route"])))))
    for row in debrief["results"]:
        if all(name in row["trends"] for name in _ON_CHART):
            marks.append(tag("path.other", d=path_through(at(*map(row["trends"].get, _ON_CHART)))))
    for name, (east, north) in sheet["places"].items():
        ((x, y),) = at([east], [north])
        marks += [tag("circle.other", cx=x, cy=y, r=3), tag("text.mid", name, x=x, y=y + 12)]
    return marks


def track(debrief: Message, moments: list[Moment]) -> Markup:
    trends, is_charted = debrief["trends"], "chart" in debrief
    own = [trends[name] for name in (_ON_CHART if is_charted else _RECKONED)]

    def in_metres(easts: Any, norths: Any) -> np.ndarray:
        if not is_charted:
            return np.array([easts, norths])
        east_deg = (np.subtract(easts, own[0][0]) + 180) % 360 - 180
        return 60 * MILE_M * np.array([east_deg * np.cos(np.radians(np.mean(own[1]))), norths])

    own_m, least_m = in_metres(*own), MILE_M * (8 if is_charted else 1)
    scale = min((_WIDTH - 200, _HEIGHT - 80) / np.ptp(own_m, axis=1).clip(least_m))
    middle_m = (own_m.min(axis=1) + own_m.max(axis=1))[:, None] / 2

    def on_page(easts: Any, norths: Any) -> list[tuple[float, float]]:
        right, up = ((in_metres(easts, norths) - middle_m) * scale).tolist()
        return [(_WIDTH / 2 - 20 + x, _HEIGHT / 2 - y) for x, y in zip(right, up, strict=True)]

    points = on_page(*own)
    xs, ys = np.transpose(points)
    miles = 10.0 ** floor(log10(150 / scale / MILE_M))
    at = [
        [float(np.interp(m.time_s, trends["time_s"], each)) for m in moments] for each in (xs, ys)
    ]
    worst = int(np.argmax(trends["wind_speed_ms"]))
    turn = f"translate({_WIDTH - 44} 38) rotate({trends['wind_from_deg'][worst]:.0f})"
    return tag(
        "svg.plan.chart" if is_charted else "svg.plan",
        _chart(debrief, on_page) if is_charted else [],
        _wake(points, trends["icing_rate_kg_h"]),
        tag("circle.event", cx=float(xs[0]), cy=float(ys[0]), r=4),
        tag("text.end", "Start", x=float(xs[0]) - 9, y=float(ys[0])),
        pins(list(zip(*at, strict=True))),
        tag("path.stalk", d=f"M12 {_HEIGHT - 16}v5h{miles * MILE_M * scale:.1f}v-5"),
        tag("text", f"{miles:g} nmi", x=12, y=_HEIGHT - 26),
        tag("text", "↑ N", x=12, y=16),
        tag("path.event", d="M0 20 10 2H3V-20H-3V2H-10Z", transform=turn),
        tag("text.end", "Strongest wind", x=_WIDTH - 8, y=72),
        viewBox=f"0 0 {_WIDTH} {_HEIGHT}",
        role="img",
        aria_label="The track, with the moments that decided it",
    )
