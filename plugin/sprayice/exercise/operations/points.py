"""Saving points and rewinding to them."""

from copy import deepcopy
from dataclasses import replace

from sprayice.exercise import results
from sprayice.exercise.controls import INSTRUCTOR, SCENARIO
from sprayice.exercise.exercise import Attempt, Exercise
from sprayice.exercise.operations import lesson, running
from sprayice.exercise.own_ship import OwnShip
from sprayice.exercise.script import Script
from sprayice.exercise.world import SavedWorld, World
from sprayice.files.export import clock_time
from sprayice_protocol.checks import default_value, unknown_name
from sprayice_protocol.lesson import START_POINT
from sprayice_protocol.messages import LIMITS, Message, RequestError

_IN_JOURNAL = {
    "override": running.override,
    "release": running.release,
    "add_ice": running.add_ice,
    "add_weight": running.add_weight,
    "message": lesson.message,
}


def save(exercise: Exercise, _: OwnShip, request: Message) -> None:
    name, point = request["name"], exercise.world.dump()
    points = exercise.points | {name: point}
    size = sum(len(each.data) for each in points.values())
    if len(points) > LIMITS["points"] or size > LIMITS["point_bytes"]:
        cause = f"there is no room for point {len(points)}; forget one first"
        raise RequestError("too_large", cause)
    exercise.points = points
    exercise.world.note(f"Saved the point “{name}”", INSTRUCTOR)


def _point_name(exercise: Exercise, request: Message) -> str:
    if not exercise.points:
        raise ValueError("no point has been saved")
    if request["name"] not in exercise.points:
        raise unknown_name("point", request["name"], exercise.points)
    return request["name"]


def forget(exercise: Exercise, _: OwnShip, request: Message) -> None:
    del exercise.points[_point_name(exercise, request)]


def _as_planned(now: World, script: Script) -> Script:
    """A rewind takes back what has happened, but not what the instructor has planned since."""
    base = now.script.base
    return script if script.base.data == base.data else replace(script, base=base)


def _at_start(now: World) -> World:
    """Time 0, with what the instructor had prepared before it ran."""
    past = Exercise(World.start(_as_planned(now, now.opening), now.fleet))
    for change in now.journal:
        if change["at_s"] == 0:
            _IN_JOURNAL[change["op"]](past, past.world.ship(change["ship"]), change)
            for ship in past.world.ships.values():
                ship.sim.refresh()
    return past.world


def _at_point(now: World, point: SavedWorld) -> World:
    past = World.load(point)
    past.use_script(_as_planned(now, point.script))
    then, planned = (each.scenario.inputs_at(past.time_s) for each in (point.script, past.script))
    names = [*point.script.scenario.own_tracks, *past.script.scenario.own_tracks]
    changed = {n: planned.get(n, default_value(n)) for n in names if then.get(n) != planned.get(n)}
    for ship in past.ships.values():
        ship.controls.write(ship.sim, SCENARIO, changed)
    return past


def _would_be_lost(ended: World, past: World) -> bool:
    """Whether the world that ends holds a run or a remark that the other does not."""
    pairs = list(zip(ended.ships.values(), past.ships.values(), strict=True))
    if any(remark not in old.remarks for ship, old in pairs for remark in ship.remarks):
        return True
    return ended.time_s > 0 and (
        ended.time_s != past.time_s
        or any(ship.sim.outputs != old.sim.outputs for ship, old in pairs)
        or any(ship.orders != old.orders or ship.trends != old.trends for ship, old in pairs)
    )


def rewind(exercise: Exercise, _: OwnShip, request: Message) -> None:
    name, ended, attempts = request["name"], exercise.world, exercise.attempts
    if name == START_POINT and name not in exercise.points:
        past = _at_start(ended)
    else:
        past = _at_point(ended, exercise.points[_point_name(exercise, request)])
    if _would_be_lost(ended, past):
        number = attempts[-1].number + 1 if attempts else 1
        roster = deepcopy(exercise.settings.roster)
        attempts.append(Attempt(number, ended.dump(), roster, results.of_each_ship(ended, roster)))
    del attempts[: -LIMITS["attempts"]]
    while attempts[1:] and sum(len(each.end.data) for each in attempts) > LIMITS["point_bytes"]:
        del attempts[0]
    exercise.world = past
    exercise.jumps += 1
    past.note(f"Rewound to “{name}” from {clock_time(ended.time_s)}", INSTRUCTOR)
