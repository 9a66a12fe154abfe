"""Overland's icing class through a weather record, and its worst spells."""

from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from sprayice.physics.air import freezing_point_c
from sprayice.physics.ice.overland import predictor
from sprayice.weather import quantities as q
from sprayice.weather.record import Record
from sprayice_protocol.variables import WEATHER_INPUTS

CLASSES = ("none", "light", "moderate", "heavy", "extreme")
# Overland (1990): the weight of the sea's warmth, and where each class of icing begins.
_SEA_WEIGHT = 0.3
CLASS_STARTS = (0.0, 22.4, 53.3, np.nextafter(83, 84))
_LULL_S = 6 * 3600  # a shorter break does not end a spell
_OPEN_WATER = 0.8  # in closer sea ice there is little spray


class Spell(NamedTuple):
    start_s: int
    end_s: int
    worst_class: int
    peak: float  # of the predictor, in m K/s
    most_wind_ms: float
    least_air_c: float
    total: float  # the predictor summed over time, by which spells are ranked


@dataclass(frozen=True)
class Icing:
    times_s: np.ndarray
    predictor: np.ndarray  # NaN in a long gap
    classes: np.ndarray
    hours: np.ndarray  # that each time stands for
    spells: list[Spell]  # the worst first
    notes: list[str]


def longest_bridged_s(times_s: np.ndarray) -> float:
    """A longer gap is shown as a gap, and counts for no icing."""
    return max(_LULL_S, 2 * float(np.median(np.diff(times_s)))) if len(times_s) > 1 else _LULL_S


def forecast_icing(record: Record) -> Icing | None:
    """None if the record lacks the wind or the air temperature."""
    inputs, notes = record.inputs, []
    if q.WIND not in inputs or q.AIR not in inputs:
        return None
    times_s = np.union1d(inputs[q.WIND].times_s, inputs[q.AIR].times_s)

    def at_times(key: str) -> np.ndarray:
        if key not in inputs:
            return np.full(len(times_s), WEATHER_INPUTS[key].default or 0.0, float)
        return np.interp(times_s, inputs[key].times_s, inputs[key].values)

    if q.SEA not in inputs:
        notes.append(
            f"The record has no sea temperature, so {WEATHER_INPUTS[q.SEA].default:g} C is "
            "assumed. A colder sea gives more ice."
        )
    wind_ms, air_c = at_times(q.WIND), at_times(q.AIR)
    # The kernel's own formulas, run as plain Python so that nothing need be compiled.
    freezing_c = _plain(freezing_point_c)(at_times(q.SALINITY))
    rows = np.column_stack([wind_ms, air_c, at_times(q.SEA), freezing_c]).tolist()
    formula = _plain(predictor)
    values = np.maximum([formula(*row, _SEA_WEIGHT) for row in rows], 0.0)
    for key in (q.WIND, q.AIR):
        values[_in_long_gap(inputs[key].times_s, times_s)] = np.nan
    if (at_times(q.ICE_COVER)[values > 0] > _OPEN_WATER).any():
        notes.append("Some of the icing is in close sea ice, where there is little spray.")
    classes = (values > 0) + np.searchsorted(CLASS_STARTS[1:], np.nan_to_num(values), side="right")
    bridged_s = longest_bridged_s(times_s)
    steps_s = np.diff(times_s)
    steps_s[steps_s > bridged_s] = 0
    hours = (np.r_[0, steps_s] + np.r_[steps_s, 0]) / 7200

    def runs(least_class: int) -> list[np.ndarray]:
        icy = np.flatnonzero(classes >= least_class)
        return np.split(icy, np.flatnonzero(np.diff(times_s[icy]) > bridged_s) + 1)

    # In a cold winter light icing never stops, so it is a spell only if nothing in it is worse.
    spells = []
    for run in (*runs(2), *(run for run in runs(1) if (classes[run] < 2).all())):
        if len(run):
            # With the reading on each side, the spell is a window that can be played.
            first = run[0] - bool(run[0] and steps_s[run[0] - 1])
            last = run[-1] + bool(run[-1] < len(steps_s) and steps_s[run[-1]])
            part = slice(run[0], run[-1] + 1)
            spells.append(
                Spell(
                    int(times_s[first]),
                    int(times_s[last]),
                    int(classes[part].max()),
                    float(np.nanmax(values[part])),
                    float(wind_ms[part].max()),
                    float(air_c[part].min()),
                    float(np.nansum(values[part] * hours[part])),
                )
            )
    spells.sort(key=lambda spell: (spell.worst_class < 2, -spell.total))
    return Icing(times_s, values, classes, hours, spells, notes)


def _plain(function: Any) -> Any:
    return getattr(function, "py_func", function)


def _in_long_gap(known_s: np.ndarray, times_s: np.ndarray) -> np.ndarray:
    after = np.searchsorted(known_s, times_s)
    edges_s = np.r_[-np.inf, known_s, np.inf]
    away_s = np.minimum(times_s - edges_s[after], edges_s[after + 1] - times_s)
    return away_s > longest_bridged_s(known_s) / 2
