"""The table of operations. Their fields are in the protocol's `messages.OPERATIONS`.

A change checks all before it changes anything. A recording holds changes as they came, so what
one of them does may never change meaning.
"""

from collections.abc import Callable
from typing import Literal, NamedTuple

from sprayice.exercise.exercise import Exercise
from sprayice.exercise.operations import (
    lesson,
    loads,
    lookahead,
    plotter,
    points,
    reads,
    running,
    saving,
)
from sprayice.exercise.own_ship import OwnShip
from sprayice_protocol.messages import Message


class Operation(NamedTuple):
    """Both functions take the exercise, the ship and the request.

    `prepare` is quick, and returns slow work for another thread. That work may read only what
    never changes, such as a file, a design or a saved world. `commit` gets its result as keywords,
    and returns the body of the reply. With no `commit`, that result is the body.
    """

    kind: Literal["change", "read", "look"]  # only a change is recorded
    role: Literal["display", "host", "instructor"]  # the least that a key needs
    commit: Callable[..., Message | None] | None = None
    prepare: Callable[[Exercise, OwnShip, Message], Callable[[], Message]] | None = None


OPERATIONS = {
    "hello": Operation("read", "display", prepare=reads.hello),
    "get": Operation("read", "display", reads.get),
    "state": Operation("read", "display", reads.state),
    "status": Operation("read", "display", reads.status),
    "history": Operation("read", "display", reads.history),
    "fleet": Operation("read", "display", reads.fleet),
    "chart": Operation("read", "display", prepare=plotter.chart),
    "debrief": Operation("read", "display", prepare=reads.debrief),
    "set": Operation("change", "host", running.set_inputs),
    "step": Operation("change", "host", running.step),
    "acknowledge": Operation("change", "host", running.acknowledge),  # from the alert panel
    "override": Operation("change", "instructor", running.override),
    "release": Operation("change", "instructor", running.release),
    "clock": Operation("change", "instructor", running.clock),
    "add_ice": Operation("change", "instructor", running.add_ice, running.grow_ice),
    "add_weight": Operation("change", "instructor", running.add_weight),
    "load": Operation("change", "instructor", loads.load, loads.read_scenario),
    "load_weather": Operation("change", "instructor", loads.load_weather, loads.read_weather),
    "save": Operation("change", "instructor", points.save),
    "rewind": Operation("change", "instructor", points.rewind),
    "forget": Operation("change", "instructor", points.forget),
    "trainee": Operation("change", "instructor", lesson.grant),
    "sign_on": Operation("change", "instructor", lesson.sign_on),
    "sign_off": Operation("change", "instructor", lesson.sign_off),
    "order": Operation("change", "instructor", lesson.order),
    "report": Operation("change", "instructor", lesson.report),
    "message": Operation("change", "instructor", lesson.message),
    "remark": Operation("change", "instructor", lesson.remark),
    "plan": Operation("change", "instructor", lesson.plan, lesson.check_plan),
    "export": Operation("read", "instructor", prepare=saving.export),
    "store": Operation("read", "instructor", prepare=saving.store),
    "look_ahead": Operation("look", "instructor", prepare=lookahead.look_ahead),
    "icing_polar": Operation("look", "instructor", prepare=lookahead.icing_polar),
    # The server's own, which the wire does not take.
    "tick": Operation("change", "instructor", running.tick),
    "alert": Operation("change", "instructor", running.alert),
}


def prepare(exercise: Exercise, request: Message) -> Callable[[], Message]:
    begin = OPERATIONS[request["op"]].prepare
    return begin(exercise, exercise.world.ship(request.get("ship")), request) if begin else dict


def commit(exercise: Exercise, request: Message, prepared: Message) -> Message:
    finish = OPERATIONS[request["op"]].commit
    if finish is None:
        return prepared
    body = finish(exercise, exercise.world.ship(request.get("ship")), request, **prepared)
    # Until the first tick, reading outputs also places a ship. A replay must not depend on that.
    for ship in exercise.world.ships.values() if exercise.world.time_s == 0 else ():
        ship.sim.refresh()
    return body or {}


def apply(exercise: Exercise, request: Message) -> Message:
    """Carry out a request, all of it in this thread."""
    return commit(exercise, request, prepare(exercise, request)())
