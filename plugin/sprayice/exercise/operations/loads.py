"""Loading a scenario, or a weather file over it."""

from collections.abc import Callable

from sprayice.exercise.controls import INSTRUCTOR, SCENARIO
from sprayice.exercise.exercise import Exercise
from sprayice.exercise.fleet import choose_fleet, fleet_for_sent, in_loading_of, prepare_ice
from sprayice.exercise.operations.improvised import played_legs
from sprayice.exercise.own_ship import OwnShip
from sprayice.exercise.script import Script
from sprayice.exercise.world import World
from sprayice.files.text import read_bytes
from sprayice.scenarios import parse_scenario
from sprayice.weather import Weather
from sprayice.weather.apart import read_weather_apart
from sprayice_protocol.messages import LIMITS, Message, RequestError


def _as_bytes(data: bytes | str) -> bytes:
    return data.encode() if isinstance(data, str) else data


def _chooses_ships(request: Message) -> bool:
    return "design" in request or "copies" in request


def read_scenario(exercise: Exercise, _: OwnShip, request: Message) -> Callable[[], Message]:
    if ("scenario" in request) == ("data" in request):
        raise RequestError("bad_message", "load needs either `scenario` or `data`")
    library, sailing = exercise.library, exercise.world.fleet
    keeps_fleet = exercise.settings.keeps_fleet and not _chooses_ships(request)
    copies, loading = request.get("copies", 1), request.get("loading")

    def work() -> Message:
        if "data" in request:
            scenario = parse_scenario(_as_bytes(request["data"]), request.get("name", "scenario"))
        else:
            path = library.path("scenario", request["scenario"])
            scenario = parse_scenario(read_bytes(path), path.stem, path.parent)
        if "design" in request:
            path = library.path("ship", request["design"])
            fleet = choose_fleet(scenario, [f"{path.stem}={path}"], copies, loading)
        elif keeps_fleet:
            fleet = in_loading_of(scenario, sailing, loading)
        else:
            fleet = fleet_for_sent(scenario, sailing, library, copies, loading)
        if request.get("copies", len(fleet)) != len(fleet):
            raise ValueError("to change the number of ships, choose a ship that the server offers")
        world = World.start(Script(scenario), fleet)
        prepare_ice(scenario, fleet)
        return {"world": world}

    return work


def load(exercise: Exercise, _: OwnShip, request: Message, world: World) -> None:
    exercise.start_scenario(world)
    if _chooses_ships(request):
        exercise.settings.keeps_fleet = "design" in request or request["copies"] > 1


def read_weather(exercise: Exercise, _: OwnShip, request: Message) -> Callable[[], Message]:
    if ("files" in request) == ("data" in request):
        raise RequestError("bad_message", "load_weather needs either `data` or `files`")
    files = request.get("files", {request.get("name", "weather"): request.get("data")})
    if not files or not all(type(n) is str and type(d) in (bytes, str) for n, d in files.items()):
        raise RequestError("bad_message", "`files` must map each file's name to its bytes")

    start = tuple(exercise.world.first.voyage.position) or None

    def work() -> Message:
        named = [(name[-LIMITS["name_length"] :], _as_bytes(data)) for name, data in files.items()]
        how = {name: request.get(name) for name in ("columns", "encoding")} | {"chart_start": start}
        weather = read_weather_apart(named, *map(request.get, ("from", "to", "at")), **how)
        _ = weather.times_s  # worked out here, and not when the weather begins
        return {"weather": weather}

    return work


def load_weather(exercise: Exercise, _: OwnShip, request: Message, weather: Weather) -> Message:
    world = exercise.world
    before, now_s = world.script, world.time_s
    if before.weather and before.weather_start_s < now_s:
        world.improvise({"op": "played", "legs": played_legs(before, now_s)})
    world.use_script(Script(before.base, weather, now_s))
    exercise.jumps += 1
    world.note(f"Weather from {world.script.describe()['weather']}", INSTRUCTOR)
    notes = [*weather.notes, *world.script.scenario.warnings]
    if held := [name for name in weather.series if world.owners(world.first)[name] != SCENARIO]:
        notes.append(f"these keep their present values until they are released: {', '.join(held)}")
    return {"notes": notes}
