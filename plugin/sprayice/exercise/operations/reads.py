"""The operations that only describe the exercise."""

from collections.abc import Callable

from sprayice import __version__
from sprayice.exercise import describe, results
from sprayice.exercise.alerts import RULES
from sprayice.exercise.exercise import Exercise
from sprayice.exercise.operations import plotter
from sprayice.exercise.own_ship import OwnShip
from sprayice.exercise.world import World
from sprayice_protocol.criteria import CRITERIA, WEATHER_CRITERIA
from sprayice_protocol.messages import LIMITS, Message


def hello(exercise: Exercise, ship: OwnShip, request: Message) -> Callable[[], Message]:
    library, world = exercise.library, exercise.world
    ended = [{"number": a.number, "time_s": float(a.end.time_s)} for a in exercise.attempts]
    now = {"attempts": ended, "keeps_fleet": exercise.settings.keeps_fleet}
    about = (world.script, world.fleet, ship.name, ship.sim.parameters)
    return lambda: {
        "release": __version__,
        "limits": LIMITS,
        "variables": describe.variable_table(),
        "criteria": describe.criteria(CRITERIA),
        "weather_criteria": describe.criteria(WEATHER_CRITERIA),
        "alert_texts": {name: rule.text for name, rule in RULES.items()},
        "scenarios": list(titles := library.titles()),
        "scenario_titles": titles,
        "scenario_kinds": library.kinds(),
        "own_scenarios": list(library.own("scenario")),
        "designs": list(library.paths("ship")),
        "has_library": library.folder is not None,
        **now,
        **describe.description(*about, request.get("geometry", True)),
    }


def get(exercise: Exercise, ship: OwnShip, request: Message, has_ticked: bool = False) -> Message:
    """After a tick, the outputs are that tick's: the next one's inputs do not show in them."""
    outputs = ship.last_outputs if has_ticked else ship.outputs
    if "outputs" in request:
        outputs = {name: outputs.get(name) for name in request["outputs"]}  # nil with no chart
    outputs |= describe.arrays(ship.sim, request.get("arrays", ()))
    return {"stale": ship.stale, "paused": exercise.settings.paused, "outputs": outputs}


def state(exercise: Exercise, ship: OwnShip, request: Message) -> Message:
    return describe.state(exercise, ship, request.get("arrays", ()))


def status(exercise: Exercise, *_: object) -> Message:
    return {"ship_count": len(exercise.world.ships), "element_count": exercise.world.element_count}


def history(exercise: Exercise, ship: OwnShip, request: Message) -> Message:
    after = request.get("after_s", -1), request.get("after_id", 0)
    return describe.history(exercise.world, ship, *after)


def fleet(exercise: Exercise, *_: object) -> Message:
    return {"fleet": results.at_a_glance(exercise.world, exercise.settings.roster)}


def debrief(exercise: Exercise, ship: OwnShip, request: Message) -> Callable[[], Message]:
    """Of the present attempt, or of one that a rewind has ended."""
    world, ended = exercise.world, {each.number: each for each in exercise.attempts}
    last = max(ended, default=0) + 1
    number, fleet = request.get("attempt", last), world.fleet
    if number != last and number not in ended:
        kept = ", ".join(map(str, ended))
        raise ValueError(f"no attempt {number} is kept; there are {kept or 'none'} before the last")
    saved = world.dump(only=ship) if number == last else ended[number].end
    by_attempt = {n: each.results for n, each in ended.items()}
    by_attempt[last] = results.of_each_ship(world, exercise.settings.roster)
    rows = [row | {"attempt": n} for n, of_ships in by_attempt.items() for row in of_ships]
    if request.get("private", False):
        fleet = {ship.name: ship.design}
        # Another trainee may have had her in an earlier attempt.
        own = next(r for r in rows if r["ship"] == ship.name and r["attempt"] == number)
        rows = [r for r in rows if all(r[key] == own[key] for key in ("ship", "trainee_name"))]

    def work() -> Message:
        ending = describe.ending(World.load(saved), ship.name, fleet)
        if chart := saved.script.base.chart:
            ending["chart"] = plotter.round_track(chart, ending["trends"])
        return {"debrief": ending | {"attempt": number, "results": rows}}

    return work
