"""The runs of a study: each spell, in each case, with each seed. They are numbered from 1."""

import hashlib
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from math import prod
from os import PathLike, fspath
from typing import Any

import numpy as np

from sprayice import __version__
from sprayice.exercise.script import Blobs, Script, file_name
from sprayice.physics.kernel import SOURCE_DIGEST
from sprayice.scenarios import load_scenario
from sprayice.scenarios.spec import AUTO
from sprayice.ships import Ship, load_ship
from sprayice.studies.icing_forecast import Spell
from sprayice.studies.one_run import Job, Row, result_columns
from sprayice.studies.spells import Spells
from sprayice.studies.varying import MAX_RUNS, checked_values
from sprayice.weather import load_record, load_weather
from sprayice.weather.reading import Paths
from sprayice_protocol.checks import NAMED_INPUTS, unknown_name
from sprayice_protocol.variables import PARAMETERS

_FORMAT = 1  # of the table


@dataclass(frozen=True, eq=False)
class Plan:
    script: Script
    ships: dict[str | None, Ship]  # by the varied value; None if the ship is not varied
    loading: str | None
    varied: dict[str, list[Any]]
    seeds: Sequence[int]
    spells: Spells | None
    fast: bool

    @cached_property
    def _axes(self) -> list[Sequence[Any]]:
        spells: Sequence[Spell | None] = self.spells.spells if self.spells else [None]
        return [spells, *self.varied.values(), self.seeds]

    def __len__(self) -> int:
        return prod(map(len, self._axes))

    def _case(self, run: int) -> tuple[Spell | None, dict[str, Any]]:
        places = np.unravel_index(run - 1, [len(axis) for axis in self._axes])
        spell, *values = (axis[int(at)] for axis, at in zip(self._axes, places, strict=True))
        return spell, dict(zip([*self.varied, "seed"], values, strict=True))

    def labels(self, run: int) -> Row:
        """The columns that say which run this is."""
        spell, values = self._case(run)
        when = self.spells.labels(spell) if self.spells and spell else {}
        return values | when | {"run": run, "study": self.id}

    @cached_property
    def result_columns(self) -> dict[str, type]:
        return result_columns(self.script.base) | {"error": str}

    @cached_property
    def columns(self) -> list[str]:
        *first, run, study = self.labels(1)
        return [*first, *self.result_columns, run, study]

    def job(self, run: int) -> Job:
        (spell, values), script, blobs = self._case(run), self.script, Blobs()
        if self.spells and spell:
            part = self.spells.record.part(spell.start_s, spell.end_s)
            script = replace(script, weather=part.weather())
        files, values = self.ships[values.get("ship")].files, {"loading": self.loading} | values
        return Job(__version__, script.dump(blobs), blobs, files, values, self.fast)

    @cached_property
    def id(self) -> str:
        """Stands for all that decides the rows: the release, the options and the files' content."""
        blobs = Blobs()
        self.script.dump(blobs)
        parts = [*blobs.values(), *(data for s in self.ships.values() for data in s.files.values())]
        for channel in self.spells.record.inputs.values() if self.spells else ():
            parts += [channel.times_s.tobytes(), channel.values.tobytes()]
        options = (__version__, SOURCE_DIGEST, self.varied, self.seeds, self.loading, self.fast)
        digest = hashlib.sha256(ascii(options).encode())
        for part in parts:
            digest.update(hashlib.sha256(part).digest())
        return f"v{_FORMAT}-{digest.hexdigest()[:12]}"

    def notes(self) -> list[str]:
        """What `run` would say before it starts."""
        notes = list(self.script.scenario.warnings)
        if weather := self.script.weather:
            notes[:0] = [f"{file_name(weather.source)}: {note}" for note in weather.notes]
        if self.spells:
            notes += self.spells.icing.notes
            if self.script.base.events:
                notes.append("the scenario's events are played in each spell, from its start")
        return notes


def make_plan(
    scenario: str | PathLike[str],
    vary: Mapping[str, Any],
    seeds: int | None,
    ship: str | PathLike[str] | None,
    loading: str | None,
    weather: Paths | None,
    window: tuple[str | None, str | None, str | None],
    each_spell: bool,
    fast: bool,
) -> Plan:
    """Refuses a value that no run could use. One that suits only some ships fails some runs."""
    base, varied = load_scenario(scenario), checked_values(vary)
    for name, fixed in (("seed", seeds), ("ship", ship), ("loading", loading)):
        if fixed is not None and name in varied:
            raise ValueError(f"the {name} is both given and varied; leave out one of them")
    if seeds is not None and not (isinstance(seeds, int) and 0 < seeds <= MAX_RUNS):
        raise ValueError(f"seeds must be a count from 1 to {MAX_RUNS:,}, not {seeds!r}")
    own_seed = base.models.get("seed", int(PARAMETERS["seed"].default or 0))
    seed_list = range(1, seeds + 1) if seeds else varied.pop("seed", [own_seed])
    ships = {
        name: load_ship(name or fspath(ship or base.ship_file()))
        for name in varied.get("ship", [None])
    }
    _check_names(varied | ({"loading": [loading]} if loading else {}), list(ships.values()))
    script, spells = Script(base), None
    if weather and each_spell:
        spells = Spells.find(load_record(weather, *window))
    elif weather:
        script = Script(base, load_weather(weather, *window, chart_start=base.chart_start))
    elif each_spell or any(window):
        raise ValueError("spells, a time or a place are chosen within weather files; give some")
    count = prod(map(len, [*varied.values(), seed_list])) * (len(spells.spells) if spells else 1)
    if count > MAX_RUNS:
        raise ValueError(f"that makes {count:,} runs; the limit is {MAX_RUNS:,}")
    return Plan(script, ships, loading, varied, seed_list, spells, fast)


def _check_names(varied: Mapping[str, list[Any]], ships: list[Ship]) -> None:
    for key in varied.keys() & {"loading", *NAMED_INPUTS}:
        names = (s.loadings if key == "loading" else (*s.choices_of(key), AUTO) for s in ships)
        known = dict.fromkeys(name for each in names for name in each)
        for value in varied[key]:
            if value not in known:
                raise unknown_name(key, value, known)
