"""The changes that run an exercise: inputs, time, ice, weights and alerts."""

from collections.abc import Callable, Container, Iterable

from sprayice.engine import INPUT_SLOT, gale_ice
from sprayice.exercise.alerts import RULES
from sprayice.exercise.controls import (
    HOST,
    INSTRUCTOR,
    OWNERS,
    SCENARIO,
    in_force,
    with_partners,
)
from sprayice.exercise.environment import split_weather
from sprayice.exercise.exercise import Exercise
from sprayice.exercise.logbook import label
from sprayice.exercise.operations import reads
from sprayice.exercise.own_ship import OwnShip
from sprayice.exercise.world import World
from sprayice.files.positions import Position, wrapped_deg
from sprayice.scenarios.chart import Chart
from sprayice.scenarios.spec import Weight
from sprayice_protocol.checks import check_value, unknown_name
from sprayice_protocol.messages import LIMITS, Message, RequestError
from sprayice_protocol.variables import CHART_INPUTS, INPUTS, ORDERS_OF, Variable, order_in_use

_DT = Variable("dt_s", "s", "", 0, LIMITS["dt_s"])
_RAMP = Variable("ramp_s", "s", "", 0, 366 * 86400)
_RATE = Variable("rate", "", "", 0.1, LIMITS["rate"])


def _check_names(names: Iterable[str]) -> None:
    for name in names:
        if name not in INPUTS:
            raise unknown_name("input", name, INPUTS)


def _lose_inputs(world: World, ship: OwnShip, lost: Iterable[str], found: Container[str]) -> None:
    """An input stays lost until the host gives it again, or lets go of it."""
    if new := [name for name in dict.fromkeys(lost) if name not in ship.lost_inputs]:
        world.note(f"No data from the sensor for {', '.join(map(label, new))}", HOST, ship.name)
    ship.lost_inputs = [name for name in ship.lost_inputs if name not in found] + new
    world.switch_alert(ship, "sensor_lost", bool(ship.lost_inputs))


def _host_sets(world: World, ship: OwnShip, request: Message) -> None:
    inputs, lost = request.get("inputs", {}), request.get("lost", ())
    _check_names(lost)
    if inputs:
        weather, orders = split_weather(ship.sim.checked(inputs))
        ship.controls.write(ship.sim, HOST, orders)
        held = world.environment.held[HOST]
        if not weather.items() <= held.items():  # Many hosts may each repeat the same weather.
            is_news = world.time_s == 0 or not weather.keys() <= held.keys()
            held.update(weather)
            world.fix_positions(None if is_news else ())
        is_placed = ship.voyage.position and not CHART_INPUTS.keys().isdisjoint(orders)
        if is_placed and (world.time_s == 0 or ship.voyage.may_have_jumped(ship.sim)):
            world.fix_positions([ship])
    if lost or ship.lost_inputs:
        _lose_inputs(world, ship, lost, inputs)
    ship.has_host = True
    world.switch_alert(ship, "host_stale", False)


def set_inputs(exercise: Exercise, ship: OwnShip, request: Message) -> Message:
    _host_sets(exercise.world, ship, request)
    return reads.get(exercise, ship, request)


def step(exercise: Exercise, ship: OwnShip, request: Message) -> Message:
    world, dt_s = exercise.world, check_value(_DT, request.get("dt_s", 1.0))
    if dt_s * world.element_count > LIMITS["step_work"]:
        longest_s = LIMITS["step_work"] // world.element_count
        raise RequestError("too_large", f"with these ships, dt_s may be up to {longest_s} s")
    _host_sets(world, ship, request)
    before_s = world.time_s
    exercise.advance(dt_s)
    return reads.get(exercise, ship, request, has_ticked=world.time_s > before_s)


def _check_afloat(chart: Chart, inputs: Message) -> None:
    north, east = map(inputs.get, CHART_INPUTS)
    if chart.coast and north is not None and east is not None:
        position = Position(north, wrapped_deg(east))
        if chart.coast.is_land(position):
            raise ValueError(f"{position} is on land")


def override(exercise: Exercise, ship: OwnShip, request: Message) -> None:
    world, inputs = exercise.world, ship.sim.checked(request["inputs"])
    ramp_s = round(check_value(_RAMP, request.get("ramp_s", 0)))
    if world.script.base.chart:
        _check_afloat(world.script.base.chart, inputs)
    world.override(ship, inputs, ramp_s)


def _journal_release(world: World, ship: OwnShip, weather: list[str], orders: list[str]) -> None:
    controls, names, scenario = ship.controls, with_partners(orders), world.script.scenario
    to = {name: value for name, value in controls.held[SCENARIO].items() if name in names}
    for ruled in ORDERS_OF:
        if order_in_use(ruled, to):
            to.pop(ruled, None)
    to |= {name: world.environment.scripted(scenario, name, world.time_s) for name in weather}
    origins = {name: in_force(ship.sim, name) for name in controls.easing if name in to}
    change = {"op": "release", "ship": ship.name, "inputs": weather + orders, "to": to}
    world.improvise(change | {"from": origins, "ramp_s": controls.easing_s(ship.sim)})


def release(exercise: Exercise, ship: OwnShip, request: Message) -> None:
    owner, names = request.get("owner", INSTRUCTOR), request.get("inputs", list(INPUTS))
    if owner not in OWNERS[1:]:
        raise unknown_name("owner", owner, OWNERS[1:])
    _check_names(names)
    world = exercise.world
    gradually = exercise.settings.releases_gradually and world.time_s > 0
    orders = ship.controls.release(ship.sim, owner, names, gradually)
    weather = world.environment.release(owner, names)
    if not CHART_INPUTS.keys().isdisjoint(orders):  # She sails on from where she is.
        ship.voyage.given = [ship.sim.input_values.item(INPUT_SLOT[name]) for name in CHART_INPUTS]
    world.fix_positions(None if weather else [ship])
    world.set_crew_to_work(ship)
    if owner == INSTRUCTOR and (weather or orders):
        _journal_release(world, ship, weather, orders)
    for kind, whose, group in (("weather", None, weather), ("order", ship.name, orders)):
        if group:
            text = f"Released the {owner}'s {', '.join(map(label, group))}"
            world.log.add(world.time_s, whose, kind, INSTRUCTOR, text)
    if owner == HOST:
        _lose_inputs(world, ship, (), names)
    if owner == HOST and not (ship.controls.held[HOST] or world.environment.held[HOST]):
        ship.has_host = False
        world.switch_alert(ship, "host_stale", False)


def clock(exercise: Exercise, _: OwnShip, request: Message) -> None:
    settings, world = exercise.settings, exercise.world
    if (rate := check_value(_RATE, request.get("rate", settings.rate))) != settings.rate:
        if rate > (fastest := exercise.fastest_rate):
            raise RequestError("too_large", f"with these ships, rate may be up to {fastest}")
        settings.rate = rate
        world.note("Real time" if rate == 1 else f"Time × {rate:g}", INSTRUCTOR)
    if request.get("paused", settings.paused) != settings.paused:
        settings.paused = request["paused"]
        world.note("Paused" if settings.paused else "Continued", INSTRUCTOR)


def grow_ice(_: Exercise, ship: OwnShip, request: Message) -> Callable[[], Message]:
    design = ship.design

    def work() -> Message:
        gale_ice(design, request.get("wind_off_bow_deg", 0.0))  # which keeps it for `add_ice`
        return {}

    return work


def add_ice(exercise: Exercise, ship: OwnShip, request: Message) -> None:
    mass_kg, off_bow_deg = request["mass_kg"], request.get("wind_off_bow_deg", 0.0)
    exercise.world.add_ice(ship, mass_kg, off_bow_deg, INSTRUCTOR)
    ice = {"mass_kg": mass_kg, "wind_off_bow_deg": off_bow_deg}
    exercise.world.improvise({"op": "add_ice", "ship": ship.name} | ice)


def add_weight(exercise: Exercise, ship: OwnShip, request: Message) -> None:
    if "z_m" not in request:
        raise RequestError("bad_message", "add_weight needs the field 'z_m'")
    place: Message = {key: float(request.get(key, 0)) for key in ("mass_kg", "x_m", "y_m", "z_m")}
    weight = Weight.model_construct(name=request.get("name") or "weight", **place)
    exercise.world.add_weight(ship, weight, INSTRUCTOR)
    exercise.world.improvise({"op": "add_weight", "ship": ship.name} | weight.model_dump())


def acknowledge(exercise: Exercise, ship: OwnShip, request: Message) -> None:
    world, names = exercise.world, request.get("alerts", list(RULES))
    for name in names:
        if name not in RULES:
            raise unknown_name("alert", name, RULES)
    for name in names:
        if (active := ship.alerts.active.get(name)) and not active["acknowledged"]:
            active["acknowledged"] = True
            world.log.add_alert(world.time_s, ship.name, "acknowledged", INSTRUCTOR, name)


def tick(exercise: Exercise, _: OwnShip, request: Message) -> None:
    exercise.advance(request.get("dt_s", exercise.settings.rate))  # a long tick comes in parts


def alert(exercise: Exercise, ship: OwnShip, request: Message) -> None:
    exercise.world.switch_alert(ship, request["name"], request["on"])
