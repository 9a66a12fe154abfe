"""A study's rows summed up by case. It keeps no row."""

from collections import Counter, defaultdict
from dataclasses import dataclass, field
from itertools import product
from math import inf, sqrt
from typing import Any, NamedTuple

from sprayice.exercise.marking import MET
from sprayice.studies.one_run import Row, alert_column, judged_marks, mark_columns
from sprayice.studies.plan import Plan
from sprayice_protocol.criteria import CRITERIA, WEATHER_CRITERIA

Case = tuple[Any, ...]  # one value of each thing that is varied

PASSED = "passed the lesson"
OVER_ALLOWANCE = "ice over the IMO allowance"
_BY_ALERTS = {
    "rails closed": ["rails_closed"],
    "failed an IMO criterion": [*CRITERIA],
    "failed the weather criterion": [*WEATHER_CRITERIA],
    "capsized": ["capsized"],
}
_Z = 1.96  # for 95 %


class Share(NamedTuple):
    times: float
    of: int

    def interval(self) -> tuple[float, float]:
        """Wilson's score interval, which also holds for few trials and for none or all."""
        middle = self.times + _Z**2 / 2
        half = _Z * sqrt(self.times * (self.of - self.times) / self.of + _Z**2 / 4)
        return max((middle - half) / (self.of + _Z**2), 0), min(
            (middle + half) / (self.of + _Z**2), 1
        )


@dataclass
class Spread:
    low: float = inf
    high: float = -inf
    total: float = 0.0
    count: int = 0

    def add(self, value: float) -> None:
        self.low, self.high = min(self.low, value), max(self.high, value)
        self.total, self.count = self.total + value, self.count + 1

    @property
    def mean(self) -> float:
        return self.total / self.count


@dataclass
class Sums:
    """Of the runs of one case."""

    ice_t: Spread = field(default_factory=Spread)
    gm_m: Spread = field(default_factory=Spread)
    events: Counter[str] = field(default_factory=Counter)
    # For each event: the winters in which it came, each with the seed.
    winters: defaultdict[str, set[tuple[str, int]]] = field(
        default_factory=lambda: defaultdict(set)
    )
    allowance_by_winter: dict[str, float] = field(default_factory=dict)  # the greatest share

    @property
    def runs(self) -> int:
        return self.ice_t.count


class Tally:
    def __init__(self, plan: Plan) -> None:
        self.plan, self.errors = plan, Counter[str]()
        self.winters = plan.spells.winters() if plan.spells else []
        self.counted_winters = {winter.name for winter in self.winters if winter.counts}
        self._sums: defaultdict[Case, Sums] = defaultdict(Sums)
        judged, marks = judged_marks(plan.script.base), mark_columns(plan.script.base)
        self._misses = {f"missed objective {marks.index(column) + 1}": column for column in judged}
        self.events = [OVER_ALLOWANCE, *_BY_ALERTS, *self._misses, *[PASSED] * bool(judged)]

    def add(self, row: Row) -> None:
        if row["error"]:
            self.errors[row["error"]] += 1
            return
        sums = self._sums[tuple(row[name] for name in self.plan.varied)]
        sums.ice_t.add(row["max_ice_mass_kg"] / 1000)
        sums.gm_m.add(row["min_gm_m"])
        sums.events.update(events := self._events_of(row))
        if winter := row.get("winter"):
            most = max(sums.allowance_by_winter.get(winter, 0), row["max_ice_allowance_fraction"])
            sums.allowance_by_winter[winter] = most
            for event in events if winter in self.counted_winters else ():
                sums.winters[event].add((winter, row["seed"]))

    def _events_of(self, row: Row) -> list[str]:
        came = {OVER_ALLOWANCE: row["max_ice_allowance_fraction"] > 1, PASSED: row.get("passed")}
        for event, alerts in _BY_ALERTS.items():
            came[event] = any(row[alert_column(name)] is not None for name in alerts)
        came |= {event: row[column] != MET for event, column in self._misses.items()}
        return [event for event in came if came[event]]

    def cases(self) -> dict[Case, Sums]:
        """In the order of the plan. One whose runs all failed is left out."""
        every = product(*self.plan.varied.values())
        return {case: self._sums[case] for case in every if case in self._sums}

    def events_seen(self) -> list[str]:
        """A lesson's pass is of interest also if nobody made it."""
        seen = {PASSED, *(event for sums in self._sums.values() for event in sums.events)}
        return [event for event in self.events if event in seen]

    @property
    def unit(self) -> str:
        """What a share counts."""
        return "winters" if self.counted_winters else "spells" if self.plan.spells else "runs"

    def share(self, sums: Sums, event: str) -> Share:
        """The seeds of a spell have the same weather, so together they are only one trial."""
        seeds = len(self.plan.seeds)
        if winters := len(self.counted_winters):
            if event == PASSED:  # in every spell of the winter
                missed = set().union(*(sums.winters[miss] for miss in self._misses))
                return Share(winters - len(missed) / seeds, winters)
            return Share(len(sums.winters[event]) / seeds, winters)
        trials = -(-sums.runs // seeds) if self.plan.spells else sums.runs
        return Share(sums.events[event] * trials / sums.runs, trials)
