"""The changes that make an exercise a lesson: trainees, messages, remarks and the plan."""

from collections.abc import Callable
from dataclasses import replace

from sprayice.exercise.aboard.crew import DECK_WORK, within_her_means
from sprayice.exercise.controls import INSTRUCTOR, TRAINEE, through_rudder_and_engine
from sprayice.exercise.exercise import Exercise
from sprayice.exercise.fleet import check_scenario, prepare_ice
from sprayice.exercise.logbook import label
from sprayice.exercise.marking import labelled_figure
from sprayice.exercise.own_ship import OwnShip
from sprayice.files.export import clock_time, one_line
from sprayice.scenarios import Scenario, parse_scenario
from sprayice.scenarios.document import document_of, file_of
from sprayice_protocol.checks import check_value, unknown_name
from sprayice_protocol.lesson import REPORTED_FIGURES, REPORTS, TRAINEE_ORDERS
from sprayice_protocol.messages import LIMITS, Message, RequestError
from sprayice_protocol.variables import Variable

_MOST_REPORTS = 500


def grant(exercise: Exercise, _: OwnShip, request: Message) -> None:
    if "show" not in request and "allow" not in request:
        raise RequestError("bad_message", "trainee needs the field 'show' or 'allow'")
    for kind in request.get("allow", ()):
        if kind not in TRAINEE_ORDERS:
            raise unknown_name("kind of order", kind, TRAINEE_ORDERS)
    exercise.settings.trainee = request.get("show", exercise.settings.trainee)
    exercise.settings.trainee_orders = request.get("allow", exercise.settings.trainee_orders)


def sign_on(exercise: Exercise, ship: OwnShip, request: Message) -> None:
    name, seat = one_line(request["name"]), request.get("seat")
    aboard = exercise.settings.roster.get(ship.name)
    if not name:
        raise ValueError("a trainee needs a name")
    if seat is None:  # the instructor names a trainee, or corrects the name
        seat = aboard and aboard["seat"]
    else:
        for other, trainee in exercise.settings.roster.items():
            if other == ship.name and trainee["seat"] not in (None, seat):
                raise ValueError(f"{trainee['name']} already has {ship.name}")
            if other != ship.name and trainee["seat"] == seat:
                raise ValueError(f"you already have {other}")
    exercise.settings.roster[ship.name] = {"name": name, "seat": seat}
    exercise.world.note(f"{name} has the watch", ship=ship.name)


def sign_off(exercise: Exercise, ship: OwnShip, _: Message) -> None:
    if aboard := exercise.settings.roster.pop(ship.name, None):
        exercise.world.note(f"{aboard['name']} has left the watch", INSTRUCTOR, ship.name)


def _officer(exercise: Exercise, ship: OwnShip, request: Message) -> str:
    aboard = exercise.settings.roster.get(ship.name)
    if aboard is None or aboard["seat"] != request.get("seat"):
        raise RequestError("forbidden", f"you do not have the watch on {ship.name}")
    return aboard["name"]


def order(exercise: Exercise, ship: OwnShip, request: Message) -> None:
    world, officer = exercise.world, _officer(exercise, ship, request)
    inputs = ship.sim.checked(request["inputs"])
    allowed = [name for kind in exercise.settings.trainee_orders for name in TRAINEE_ORDERS[kind]]
    for name in inputs:
        if name not in allowed:
            raise RequestError("forbidden", f"a trainee may not order {label(name)} now")
        if ship.controls.owner(name) == INSTRUCTOR:
            raise RequestError("forbidden", f"the instructor has taken over the {label(name)}")
    if ship.sim.outputs["capsized"]:
        raise RequestError("forbidden", "the ship has capsized")
    before = ship.standing_orders()
    has_speed, inputs = inputs.get("speed_ms"), through_rudder_and_engine(ship.sim, inputs)
    inputs, told = within_her_means(ship.design.spec, inputs, before)
    if has_speed and abs(inputs["telegraph"]) == 1:
        told.append("That is all that the engine can give.")
    ship.controls.write(ship.sim, TRAINEE, inputs)
    world.log_inputs(ship, TRAINEE, inputs, 0, before, by=officer)
    if told:
        world.tell(ship, "Bosun", " ".join(told))
    if not inputs.keys().isdisjoint(DECK_WORK):
        ship.sim.refresh()
        world.set_crew_to_work(ship)


def report(exercise: Exercise, ship: OwnShip, request: Message) -> None:
    world, officer = exercise.world, _officer(exercise, ship, request)
    to, text, output = request["to"], request.get("text", "").strip(), request.get("output")
    if to not in REPORTS:
        raise unknown_name("kind of report", to, REPORTS)
    if (output is None) != ("value" not in request):
        raise RequestError("bad_message", "a figure needs both `output` and `value`")
    if not (text or output or to == "mayday"):
        raise ValueError("a report needs some text, or a figure")
    if len(ship.reports) >= _MOST_REPORTS:
        raise RequestError("too_large", f"{ship.name} has made {_MOST_REPORTS} reports already")
    kept: Message = {"time_s": world.time_s, "to": to}
    if output is not None:
        if output not in REPORTED_FIGURES:
            raise unknown_name("figure", output, REPORTED_FIGURES)
        value = check_value(Variable("value", "", "", -1e7, 1e7), request["value"])
        kept |= {"output": output, "value": value, "truth": ship.outputs[output]}
        text = f"{labelled_figure(output, value)}. {text}".strip()
    ship.reports.append(kept)
    text = f"{REPORTS[to]}: {text}".removesuffix(": ")
    world.log.add(world.time_s, ship.name, "report", TRAINEE, text, by=officer)


def message(exercise: Exercise, ship: OwnShip, request: Message) -> None:
    text, sender = request["text"].strip(), one_line(request.get("sender", ""))
    if not text:
        raise ValueError("a message needs some text")
    to = request.get("ship") and ship.name
    exercise.world.log.add(exercise.world.time_s, to, "message", INSTRUCTOR, text, sender=sender)
    exercise.world.improvise({"op": "message", "ship": to, "text": text, "sender": sender})


def remark(exercise: Exercise, ship: OwnShip, request: Message) -> None:
    world, text = exercise.world, request["text"].strip()
    if not text:
        raise ValueError("a remark needs some text")
    if len(ship.remarks) >= LIMITS["log_entries"]:
        raise RequestError("too_large", f"{ship.name} has {len(ship.remarks)} remarks already")
    world.log.add(world.time_s, ship.name, "remark", INSTRUCTOR, text)
    ship.remarks.append(world.log.entries[-1])


def _edited(base: Scenario, request: Message) -> Scenario:
    document = document_of(base.spec)
    document |= {
        key: request[key] for key in ("title", "aim", "briefing", "objectives") if key in request
    }
    if "duration_s" in request:
        document["duration_min"] = request["duration_s"] / 60
    for key in request.keys() & {"areas", "places"}:
        if not base.chart:
            raise ValueError(f"{key} need a scenario with a chart")
        document["chart"][key] = request[key]
    events, index = document["events"], request.get("index")
    if index is not None:
        if not 0 <= index < len(events):
            raise ValueError(f"there is no event with the index {index}")
        del events[index]
    if "event" in request:
        event = request["event"] | ({"overrides": True} if request["event"].get("set") else {})
        events.insert(len(events) if index is None else index, event)
    chart_files = base.chart.files if base.chart else None
    return parse_scenario(file_of(document), base.source, base.folder, chart_files)


def check_plan(exercise: Exercise, _: OwnShip, request: Message) -> Callable[[], Message]:
    base, fleet, time_s = exercise.world.script.base, exercise.world.fleet, exercise.world.time_s

    def work() -> Message:
        planned = _edited(base, request)
        for design in dict.fromkeys(fleet.values()):
            check_scenario(planned, design)
        prepare_ice(planned, fleet, time_s)
        return {"planned": planned}

    return work


def plan(exercise: Exercise, _: OwnShip, request: Message, planned: Scenario) -> None:
    world, index = exercise.world, request.get("index")
    if index is not None and world.script.base.events[index].at_s <= world.time_s:
        raise ValueError("that event has already happened")
    if (
        "event" in request
        and planned.spec.events[-1 if index is None else index].at_s <= world.time_s
    ):
        raise ValueError(f"an event must come after the present time, {clock_time(world.time_s)}")
    world.use_script(replace(world.script, base=planned))
    exercise.jumps += 1
