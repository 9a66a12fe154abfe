"""Which ships sail in an exercise, and putting them to sea."""

from collections.abc import Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from os import PathLike, cpu_count, fspath
from typing import Any

from sprayice.engine import Engine, gale_ice
from sprayice.exercise.library import Library
from sprayice.exercise.marking import check_objectives
from sprayice.exercise.own_ship import Rows
from sprayice.exercise.script import bare_name
from sprayice.scenarios import Scenario
from sprayice.ships import Ship, in_loading, load_ship
from sprayice_protocol.messages import LIMITS

Fleet = dict[str, Ship]

_THREADS = min(cpu_count() or 1, 8) + 1  # One more hides the waits for the interpreter's lock.
_LEAST_SHARED_WORK = 50_000  # elements times ticks. Less is done before another thread has woken.
_helpers = ThreadPoolExecutor(_THREADS - 1)
_MOST_PREPARED = 8  # well within what `gale_ice` keeps


def _loaded_for(scenario: Scenario, design: Ship, loading: str | None) -> Ship:
    """In the condition that is asked for, or the scenario's, which another ship need not have."""
    if loading:
        return in_loading(design, loading)
    wanted = scenario.spec.loading
    is_its_own = bare_name(scenario.ship or "") == bare_name(next(iter(design.files)))
    if wanted is None or not (is_its_own or wanted in design.loadings):
        return design
    try:
        return in_loading(design, wanted)
    except ValueError as error:
        raise ValueError(f"{scenario.source}: {error}") from None


def load_design(scenario: Scenario, source: str, loading: str | None = None) -> Ship:
    return _loaded_for(scenario, load_ship(source), loading)


def in_loading_of(scenario: Scenario, fleet: Fleet, loading: str | None) -> Fleet:
    """The same ships, for another scenario."""
    loaded = {each: _loaded_for(scenario, each, loading) for each in dict.fromkeys(fleet.values())}
    return {name: loaded[design] for name, design in fleet.items()}


def choose_fleet(
    scenario: Scenario,
    ships: Sequence[str] = (),
    copies: int = 1,
    loading: str | None = None,
    library: Library | None = None,
) -> Fleet:
    """The ships given as SHIP or NAME=SHIP, or else the scenario's. Sisters share their arrays."""
    if not 1 <= copies * max(len(ships), 1) <= LIMITS["ships"]:
        raise ValueError(f"an exercise has from 1 to {LIMITS['ships']} ships")
    named = [ship.split("=", 1) if "=" in ship else [bare_name(ship), ship] for ship in ships]
    library = library or Library()
    if not named:
        path = str(library.own("ship").get(scenario.ship or "") or scenario.ship_file())
        named = [[bare_name(path), path]]
    designs = {
        source: load_design(scenario, library.source("ship", source), loading)
        for source in dict.fromkeys(source for _, source in named)
    }
    fleet: Fleet = {}
    for stem, source in named:
        for name in [stem] if copies == 1 else [f"{stem}-{n + 1}" for n in range(copies)]:
            if name in fleet:
                raise ValueError(f"two ships are called {name!r}; name each with NAME=SHIP")
            if not stem or len(name) > LIMITS["name_length"]:
                raise ValueError(f"a ship's name has from 1 to {LIMITS['name_length']} characters")
            fleet[name] = designs[source]
    elements = sum(len(design.elements) for design in fleet.values())
    if elements > LIMITS["elements"]:
        raise ValueError(f"the ships have {elements} elements; the limit is {LIMITS['elements']}")
    return fleet


def fleet_for_sent(
    scenario: Scenario, running: Fleet, library: Library, copies: int, loading: str | None
) -> Fleet:
    """The ship of a scenario that was asked for over the wire, where no path may be opened."""
    if scenario.ship is None:
        return in_loading_of(scenario, running, loading)
    name, offered = bare_name(scenario.ship), library.paths("ship")
    if name in library.own("ship") or scenario.ship in offered:
        return choose_fleet(scenario, [f"{name}={offered[name]}"], copies, loading)
    if scenario.folder is not None:  # a scenario of the server's own may name any file
        return choose_fleet(scenario, copies=copies, loading=loading)
    if name in running or all(bare_name(next(iter(d.files))) == name for d in running.values()):
        return in_loading_of(scenario, running, loading)
    choices = ", ".join(dict.fromkeys([*running, *offered]))
    raise ValueError(
        f"{scenario.source}: the server opens no ship file for a scenario that is sent to it; "
        f"name one of {choices}, or start a server with {scenario.ship!r}"
    )


def check_scenario(scenario: Scenario, design: Ship) -> None:
    """Refuse, before it is played, what a scenario asks and this ship cannot do."""
    scenario.check_parts(design.parts, design.tanks)
    check_objectives(scenario)
    try:
        if scenario.chart:
            scenario.chart.check()
    except ValueError as error:
        raise ValueError(f"{scenario.source}: chart: {error}") from None
    if weights := [(event.at_s, event.weight) for event in scenario.events if event.weight]:
        trial = Engine(design)
        for at_s, weight in weights:
            try:
                trial.add_weight(weight.mass_kg, weight.x_m, weight.y_m, weight.z_m)
            except ValueError as error:
                place = f"{scenario.source}: weight at {at_s / 3600:g} h"
                raise ValueError(f"{place}: {error}") from None


def prepare_ice(scenario: Scenario, fleet: Fleet, after_s: int = 0) -> None:
    """Work out now where the ice of the next events will lie, so that no tick waits for that."""
    coming = [event.ice for event in scenario.events if event.ice and event.at_s > after_s]
    angles_deg = dict.fromkeys(ice.wind_off_bow_deg for ice in coming)
    cases = [(design, angle) for angle in angles_deg for design in dict.fromkeys(fleet.values())]
    for design, angle_deg in cases[:_MOST_PREPARED]:
        with suppress(ValueError):  # the log will tell, when the event comes
            gale_ice(design, angle_deg)


def start(
    scenario: Scenario,
    ship: str | PathLike[str] | Ship | None = None,
    weather: Mapping[str, Any] | None = None,
) -> Engine:
    """The scenario's ship, or another, at time 0 with its models, first inputs and start ice."""
    if not isinstance(ship, Ship):
        ship = load_design(scenario, fspath(ship or scenario.ship_file()))
    sim = Engine(ship, **scenario.models)
    check_scenario(scenario, sim.ship)
    sim.set(**{**scenario.inputs_at(0), **(weather or {})})
    if scenario.start_ice is not None and scenario.start_ice.mass_kg > 0:
        try:
            sim.add_ice(scenario.start_ice.mass_kg, scenario.start_ice.wind_off_bow_deg)
        except ValueError as error:
            raise ValueError(f"{scenario.source}: start_ice: {error}") from None
    return sim


def run_engines(sims: list[Engine], inputs: list[Rows], ticks: int, stride: int) -> list[Rows]:
    """`Engine.run` for each. They write to nothing that they share, so threads change no result."""
    outputs, queue = list(inputs), iter(range(len(sims)))

    def work() -> None:
        for index in queue:
            outputs[index] = sims[index].run(inputs[index], ticks, stride)

    is_long = len(inputs[0]) * sum(sim.buffers.element_count for sim in sims) >= _LEAST_SHARED_WORK
    jobs = [_helpers.submit(work) for _ in range(min(_THREADS, len(sims)) - 1 if is_long else 0)]
    work()
    for job in jobs:
        job.result()
    return outputs
