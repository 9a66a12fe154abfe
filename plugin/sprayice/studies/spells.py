"""A long weather record as spells of icing, and as winters with more or less of it missing."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from sprayice.studies.icing_forecast import Icing, Spell, forecast_icing, longest_bridged_s
from sprayice.weather import quantities as q
from sprayice.weather.record import Record

MOST_MISSING = 0.5  # A winter that lacks more says too little to be counted.
_SEASON_MONTHS = 6


class Winter(NamedTuple):
    name: str
    missing: float  # the share of its cold months with no wind or no air temperature

    @property
    def counts(self) -> bool:
        return self.missing <= MOST_MISSING


@dataclass(frozen=True)
class Spells:
    record: Record
    icing: Icing
    spells: list[Spell]  # in order of time
    is_southern: bool

    @classmethod
    def find(cls, record: Record) -> "Spells":
        icing = forecast_icing(record)
        if icing is None:
            raise ValueError(f"{record.source}: spells of icing need wind and air temperature")
        spells = sorted(spell for spell in icing.spells if spell.end_s > spell.start_s)
        if not spells:
            raise ValueError(f"{record.source}: it has no spell of icing")
        in_may_to_october = [
            spell.total for spell in spells if 4 <= _month(spell.start_s) % 12 < 10
        ]
        is_southern = 2 * sum(in_may_to_october) > sum(spell.total for spell in spells)
        return cls(record, icing, spells, is_southern)

    @property
    def season(self) -> str:
        return "May to October" if self.is_southern else "November to April"

    def _year(self, time_s: int) -> int:
        """In which this time's winter begins. The northern year is cut in July."""
        return 1970 + (_month(time_s) - (0 if self.is_southern else 6)) // 12

    def _name(self, year: int) -> str:
        # Not 2001/02, which a spreadsheet takes for a month.
        return str(year) if self.is_southern else f"{year}/{year + 1}"

    def labels(self, spell: Spell) -> dict[str, str | None]:
        """The spell's columns in a row."""
        timeline = self.record.timeline
        return {
            "spell_from": timeline.label(spell.start_s),
            "spell_to": timeline.label(spell.end_s),
            "winter": self._name(self._year(spell.start_s)) if timeline.zone else None,
        }

    def winters(self) -> list[Winter]:
        """Each one that the record touches, also those with no icing. None if it has no dates."""
        timeline, winters = self.record.timeline, []
        years = range(self._year(timeline.start_s), self._year(timeline.end_s) + 1)
        for year in years if timeline.zone else ():
            first = np.datetime64(f"{year}-{'05' if self.is_southern else '11'}")
            start_s, end_s = np.array([first, first + _SEASON_MONTHS], "M8[s]").astype(int).tolist()
            winters.append(Winter(self._name(year), self.missing(start_s, end_s)))
        return winters

    def missing(self, start_s: int, end_s: int) -> float:
        """The share of this time in which no spell could have been found."""
        known_s = self.icing.times_s[~np.isnan(self.icing.predictor)]
        return 1 - _covered_s(known_s, [(start_s, end_s)]) / (end_s - start_s)

    def missing_in_spells(self) -> dict[str, float]:
        """For the other readings that matter most, the share of the spells' time without them."""
        windows = [(spell.start_s, spell.end_s) for spell in self.spells]
        total_s, inputs = sum(end_s - start_s for start_s, end_s in windows), self.record.inputs
        return {
            key: 1 - _covered_s(inputs[key].times_s, windows) / total_s if key in inputs else 1.0
            for key in (q.SEA, q.WAVE_HEIGHT, q.WIND_FROM)
        }

    def unplayed_h(self) -> float:
        """Of the light icing before and after worse spells, which belongs to none of them."""
        is_left = self.icing.classes > 0
        for spell in self.spells:
            first, after = self.icing.times_s.searchsorted([spell.start_s, spell.end_s + 1])
            is_left[first:after] = False
        return float(self.icing.hours[is_left].sum())


def _month(time_s: int) -> int:
    """Counted from January 1970."""
    return int(np.datetime64(time_s, "s").astype("M8[M]").astype(int))


def _covered_s(times_s: np.ndarray, windows: list[tuple[int, int]]) -> float:
    """How much of the windows lies between readings that are close enough to be bridged."""
    steps_s = np.diff(times_s)
    steps_s[steps_s > longest_bridged_s(times_s)] = 0
    so_far_s = np.interp(windows, times_s, np.r_[0, steps_s.cumsum()])
    return float(np.diff(so_far_s).sum())
