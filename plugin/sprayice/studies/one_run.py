"""One run of a study. It opens no file, so any machine can play it."""

from collections import deque
from dataclasses import replace
from typing import Any, NamedTuple

from sprayice import __version__
from sprayice.exercise import playback, results
from sprayice.exercise.alerts import RULES
from sprayice.exercise.fleet import in_loading_of
from sprayice.exercise.marking import MET, objective_text
from sprayice.exercise.script import Blobs, Script
from sprayice.exercise.world import World
from sprayice.scenarios import Scenario
from sprayice.scenarios.objectives import Order
from sprayice.scenarios.spec import INPUT_KEYS, read_inputs, read_models
from sprayice.ships import Ship, build_ship
from sprayice_protocol.variables import OUTPUTS, PARAMETERS

Row = dict[str, Any]

# Column: the output, and 0 for its lowest or 1 for its highest.
_EXTREMES = {
    "max_ice_mass_kg": ("ice_mass_kg", 1),
    "max_ice_allowance_fraction": ("ice_allowance_fraction", 1),
    "min_gm_m": ("gm_m", 0),
}
_ALERTS = [name for name in RULES if name not in ("host_stale", "recording_failed")]
_TYPES = {"real": float, "integer": int, "boolean": bool}
_recent_ships: deque[Ship] = deque(maxlen=16)  # A ship is built again once nothing holds her.


class Job(NamedTuple):
    version: str
    script: dict[str, Any]  # with `blobs`, as a recording holds it
    blobs: Blobs
    ship_files: dict[str, bytes]
    values: dict[str, Any]  # what is varied, the seed and any loading
    fast: bool


def alert_column(name: str) -> str:
    return f"alert_s[{name}]"


def mark_columns(scenario: Scenario) -> list[str]:
    objectives = enumerate(scenario.spec.objectives, 1)
    return [f"mark[{number}: {objective_text(each, scenario)}]" for number, each in objectives]


def judged_marks(scenario: Scenario) -> list[str]:
    """Nobody gives orders in a study, so the objectives that ask for one decide nothing."""
    marks = zip(mark_columns(scenario), scenario.spec.objectives, strict=True)
    return [column for column, objective in marks if not isinstance(objective, Order)]


def result_columns(scenario: Scenario) -> dict[str, type]:
    """What `play` returns, and the type of each."""
    return {
        **{name: _TYPES[output.kind] for name, output in OUTPUTS.items()},
        **dict.fromkeys([*_EXTREMES, *map(alert_column, _ALERTS)], float),
        **dict.fromkeys(mark_columns(scenario), str),
        **({"passed": bool} if judged_marks(scenario) else {}),
    }


def play(job: Job) -> Row:
    if job.version != __version__:
        raise ValueError(f"a worker has sprayice {__version__}, but this is {job.version}")
    script = Script.load(job.script, job.blobs, {})
    models = read_models({name: value for name, value in job.values.items() if name in PARAMETERS})
    base = replace(script.base, models={**script.base.models, **models})
    design = build_ship(job.ship_files)
    fleet = in_loading_of(base, {"ship": design}, job.values.get("loading"))
    _recent_ships.extend({design, *fleet.values()}.difference(_recent_ships))
    held = read_inputs({name: value for name, value in job.values.items() if name in INPUT_KEYS})
    world = World.start(replace(script, base=base), fleet, held)
    ship = world.first
    ship.watch([output for output, _ in _EXTREMES.values()], 0)
    row = dict(deque(playback.play(world, fast=job.fast), maxlen=1)[0])
    row |= {column: ship.extremes[name][end][0] for column, (name, end) in _EXTREMES.items()}
    row |= {alert_column(name): ship.first_raised_s.get(name) for name in _ALERTS}
    marks = [mark["result"] for mark in results.marks(world, ship, {})]
    row |= dict(zip(mark_columns(base), marks, strict=True))
    if judged := judged_marks(base):
        row["passed"] = all(row[column] == MET for column in judged)
    return row
