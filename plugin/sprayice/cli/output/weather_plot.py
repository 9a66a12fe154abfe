"""What `sprayice weather` draws: the record through time, over its icing class."""

from itertools import pairwise
from pathlib import PureWindowsPath
from typing import Any

import numpy as np

from sprayice.cli.output.check_picture import new_figure
from sprayice.files.export import one_line
from sprayice.files.units import KNOT_MS
from sprayice.studies.icing_forecast import CLASS_STARTS, CLASSES, Icing, longest_bridged_s
from sprayice.weather import quantities as q
from sprayice.weather.record import Record

_CLASS_COLOURS = ("#fee08b", "#fc8d59", "#d7301f", "#67000d")
_PANELS = {
    "Wind (kn)": {q.WIND: "wind"},
    "Direction from (°)": {q.WIND_FROM: "wind", q.WAVE_FROM: "waves"},
    "Temperature (°C)": {q.AIR: "air", q.SEA: "sea"},
    "Wave height (m)": {q.WAVE_HEIGHT: "waves", q.SWELL_HEIGHT: "swell"},
    "Freezing rain (mm/h)": {q.FREEZING_RAIN: "rain"},
    "Ice cover": {q.ICE_COVER: "ice"},
}


def draw_record(record: Record, icing: Icing | None, spells: int) -> Any:
    """A matplotlib figure. Raises ValueError if matplotlib is not installed."""
    panels = {title: keys for title, keys in _PANELS.items() if keys.keys() & record.inputs.keys()}
    panels = panels or {key: {key: key} for key in record.inputs}
    count, zone = len(panels) + bool(icing), record.timeline.zone
    figure = new_figure(12, 1.2 + 1.6 * count)
    all_axes = figure.subplots(count, sharex=True, squeeze=False)[:, 0]
    unit_s = 86400 if zone else 3600  # matplotlib counts dates in days from 1970
    if icing:
        _draw_icing(all_axes[0], icing, spells, unit_s)
    for axes, (title, keys) in zip(all_axes[bool(icing) :], panels.items(), strict=True):
        for (key, label), colour in zip(keys.items(), ("#222222", "#1f77b4"), strict=False):
            if key in record.inputs:
                times_s, values, _ = record.inputs[key]
                times_s, values = _broken_at_gaps(
                    times_s, values / (KNOT_MS if key == q.WIND else 1)
                )
                style = {
                    "linewidth": 1 if len(values) < 2000 else 0.4,
                    "marker": "." if len(values) < 100 else "",
                }
                if q.LIMITS[key].compass:
                    values, style = values % 360, {"linewidth": 0, "marker": "."}
                    style["markersize"] = (
                        6 if len(values) < 100 else 2 if len(values) < 2000 else 0.7
                    )
                    axes.set(ylim=(-15, 375), yticks=range(0, 361, 90))
                axes.plot(times_s / unit_s, values, color=colour, label=label, **style)
        axes.set_ylabel(title)
        axes.grid(alpha=0.3)
        if len(keys) > 1:
            axes.legend(loc="upper left", bbox_to_anchor=(1, 1), frameon=False)
    last = all_axes[-1]
    last.set_xlim(record.timeline.start_s / unit_s, record.timeline.end_s / unit_s)
    last.set_xlabel(zone or "Hours")
    if zone:
        from matplotlib import dates

        last.xaxis.set_major_locator(locator := dates.AutoDateLocator())
        last.xaxis.set_major_formatter(dates.ConciseDateFormatter(locator))
    name = one_line(PureWindowsPath(record.source).name)
    figure.suptitle(f"{name}: {record.timeline}", weight="bold", parse_math=False)
    return figure


def _broken_at_gaps(times_s: np.ndarray, values: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    gaps = np.flatnonzero(np.diff(times_s) > longest_bridged_s(times_s)) + 1
    return np.insert(times_s, gaps, times_s[gaps - 1]), np.insert(values, gaps, np.nan)


def _draw_icing(axes: Any, icing: Icing, spells: int, unit_s: int) -> None:
    times_s, values = _broken_at_gaps(icing.times_s, icing.predictor)
    top = max(100.0, 1.2 * np.nanmax(values, initial=0))
    bands = pairwise((*CLASS_STARTS, top))
    for name, colour, (start, end) in zip(CLASSES[1:], _CLASS_COLOURS, bands, strict=True):
        axes.axhspan(start, end, color=colour, alpha=0.15, linewidth=0)
        band = np.maximum(values, start)
        axes.fill_between(times_s / unit_s, start, band, color=colour, linewidth=0, label=name)
    axes.plot(times_s / unit_s, values, color="#222222", linewidth=0.5)
    for number, spell in enumerate(icing.spells[:spells], 1):
        middle = (spell.start_s + spell.end_s) / 2 / unit_s
        axes.text(middle, spell.peak + 0.03 * top, str(number), ha="center", weight="bold")
    axes.set(ylim=(0, top), ylabel="Overland (m °C/s)")
    axes.grid(alpha=0.3)
    axes.legend(loc="upper left", bbox_to_anchor=(1, 1), frameon=False, reverse=True)
