"""Playing a scenario with no host and no instructor, as fast as the machine allows."""

from collections.abc import Iterator
from os import PathLike, fspath
from typing import Any

from sprayice.exercise.fleet import load_design
from sprayice.exercise.leaps import Leaps
from sprayice.exercise.marking import has_ended
from sprayice.exercise.script import Script, bare_name
from sprayice.exercise.world import World


def unattended(
    script: Script, ship: str | PathLike[str] | None = None, loading: str | None = None
) -> World:
    """A world with one ship: the scenario's, or another."""
    source = fspath(ship or script.base.ship_file())
    return World.start(script, {bare_name(source): load_design(script.base, source, loading)})


def play(world: World, every_s: int = 60, fast: bool = False) -> Iterator[dict[str, Any]]:
    """Yield the first ship's outputs: now, at each multiple of `every_s`, and at the end.

    If `fast`, it goes in leaps, which are close but not exact.
    """
    scenario, ship = world.script.scenario, world.first
    leaps = Leaps(ship.sim, world.time_s, scenario)
    yield ship.outputs
    while not has_ended(scenario, ship, world.time_s):
        until_s = min(world.time_s + every_s - world.time_s % every_s, scenario.duration_s)
        while fast and world.time_s < until_s:
            world.advance(*leaps.next(world.time_s, until_s))
        world.advance(until_s - world.time_s)
        yield ship.last_outputs
