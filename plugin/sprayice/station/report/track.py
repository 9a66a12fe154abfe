"""The ship's track by dead reckoning, north up, with the deciding moments numbered on it."""

from math import floor, log10

import numpy as np

from sprayice.station.report.markup import Markup, path_through, tag
from sprayice.station.report.moments import Moment
from sprayice_protocol.messages import Message

_WIDTH, _HEIGHT, _MILE_M, _PIN = 520, 280, 1852, 11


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


def track(debrief: Message, moments: list[Moment]) -> Markup:
    trends = debrief["trends"]
    easts, norths = (np.array(trends[f"position_{way}_m"]) for way in ("east", "north"))
    scale = min(
        (_WIDTH - 200) / max(np.ptp(easts), _MILE_M), (_HEIGHT - 70) / max(np.ptp(norths), _MILE_M)
    )
    xs = _WIDTH / 2 - 20 + (easts - (easts.min() + easts.max()) / 2) * scale
    ys = _HEIGHT / 2 - (norths - (norths.min() + norths.max()) / 2) * scale
    miles = 10.0 ** floor(log10(150 / scale / _MILE_M))
    at = [
        [float(np.interp(m.time_s, trends["time_s"], each)) for m in moments] for each in (xs, ys)
    ]
    worst = int(np.argmax(trends["wind_speed_ms"]))
    turn = f"translate({_WIDTH - 44} 38) rotate({trends['wind_from_deg'][worst]:.0f})"
    return tag(
        "svg.plan",
        tag("path.line.first", d=path_through(zip(xs, ys, strict=True))),
        tag("circle.event", cx=float(xs[0]), cy=float(ys[0]), r=4),
        tag("text.end", "Start", x=float(xs[0]) - 9, y=float(ys[0])),
        pins(list(zip(*at, strict=True))),
        tag("path.stalk", d=f"M12 {_HEIGHT - 16}v5h{miles * _MILE_M * scale:.1f}v-5"),
        tag("text", f"{miles:g} nmi", x=12, y=_HEIGHT - 26),
        tag("text", "↑ N", x=12, y=16),
        tag("path.event", d="M0 20 10 2H3V-20H-3V2H-10Z", transform=turn),
        tag("text.end", "Strongest wind", x=_WIDTH - 8, y=72),
        viewBox=f"0 0 {_WIDTH} {_HEIGHT}",
        role="img",
        aria_label="The track, with the moments that decided it",
    )
