"""An exercise as a scenario file, with all that the instructor improvised.

The world's journal holds each such change as its request, with `at_s` and what it began from.
"""

from collections.abc import Iterator
from math import inf, isclose

from sprayice.exercise.controls import INSTRUCTOR, with_partners
from sprayice.exercise.environment import split_weather
from sprayice.exercise.exercise import Settings
from sprayice.exercise.script import Script, bare_name
from sprayice.exercise.world import World
from sprayice.files.bundled import bundled_paths
from sprayice.files.text import read_bytes
from sprayice.files.toml import MAX_TOML_BYTES
from sprayice.scenarios import parse_scenario
from sprayice.scenarios.document import Document, document_of, file_of, inputs_table, timing
from sprayice.scenarios.spec import MAX_EVENTS
from sprayice.scenarios.tracks import Leg, Track, Value
from sprayice.ships import Ship
from sprayice_protocol.messages import LIMITS, Message
from sprayice_protocol.variables import INPUTS, WEATHER_INPUTS

_Timed = tuple[int, int, Document]  # an event's time, and its place among those of that time


def played_legs(script: Script, until_s: int) -> dict[str, list[list[Value]]]:
    """For the journal: what a weather file has played, now that another takes over."""
    tracks, names = script.scenario.tracks, script.weather.series if script.weather else ()
    from_s = script.weather_start_s
    return {n: [list(leg) for leg in tracks[n].starting(from_s, until_s)] for n in names}


def _scripted_track(world: World, name: str) -> Track:
    """What the scenario and its weather files gave, and will give."""
    script, blank = world.script, Track(INPUTS[name].compass)
    base = script.base.tracks.get(name, blank)
    track = Track(base.compass)
    track.adopt(base)
    for entry in world.journal:
        if entry["op"] == "played" and (legs := entry["legs"].get(name)):
            track.extend(Leg(*leg) for leg in legs)
            track.rejoin(base, entry["at_s"], world.environment.default(name))
    if script.weather and name in script.weather.series:
        track.rejoin(script.scenario.tracks[name], script.weather_start_s, None)
    return track


def _weather_track(world: World, name: str) -> Track:
    scripted = _scripted_track(world, name)
    track = Track(scripted.compass)
    track.adopt(scripted)
    for entry in world.journal:
        at_s = entry["at_s"]
        if entry["op"] == "override" and name in entry["from"]:
            track.ramp(at_s, at_s + entry["ramp_s"], entry["from"][name], entry["inputs"][name])
        elif entry["op"] == "override" and name in entry["inputs"]:
            track.jump(at_s, entry["inputs"][name])
        elif entry["op"] == "release" and name in entry["to"]:
            track.rejoin(scripted, at_s, entry["to"][name])
    return track


def _changes(track: Track) -> Iterator[tuple[tuple[int, int, int], Value]]:
    """Time, ramp and step of each change, with its value. A ramp may need a jump to start from."""
    written = Track(track.compass)
    for leg in track.legs:
        ramp_s = leg.end_s - leg.start_s
        if ramp_s:
            before = written.value(leg.start_s) if written.has_begun(leg.start_s) else None
            if not isinstance(before, float | int) or not isclose(before, leg.from_value):
                yield (leg.start_s, 0, 1), leg.from_value
        yield (leg.start_s, ramp_s, leg.stride_s if ramp_s else 1), leg.target
        written.extend([leg])


def _write_weather(world: World, document: Document, events: list[_Timed]) -> None:
    groups: dict[tuple[int, int, int], dict[str, Value]] = {}
    for name in WEATHER_INPUTS:
        for when, value in _changes(_weather_track(world, name)):
            groups.setdefault(when, {})[name] = value
    if len(groups) > MAX_EVENTS:
        raise ValueError("the weather file is too long for a scenario; load a shorter part of it")
    for table in (document["start"], *(event["set"] for *_, event in events)):
        for name in WEATHER_INPUTS:
            table.pop(name, None)
    document["start"] = inputs_table(groups.pop((0, 0, 1), {})) | document["start"]
    # A ramp goes back into the event that has its note. Jumps come first, for ramps start there.
    homes = {(at_s, round(event.get("ramp_min", 0) * 60), 1): event for at_s, _, event in events}
    ramp_starts_s = {at_s for at_s, ramp_s, _ in groups if ramp_s}
    for (at_s, ramp_s, step_s), inputs in groups.items():
        home = homes.get((at_s, ramp_s, step_s)) if ramp_s or at_s not in ramp_starts_s else None
        if home is None:
            home = timing(at_s, ramp_s) | ({"step_s": step_s} if step_s > 1 else {}) | {"set": {}}
            events.append((at_s, 2 if ramp_s else 0, home))
        home["set"] |= inputs_table(inputs)


def _order_events(entry: Message) -> Iterator[Document]:
    """The ship's part of an override or a release."""
    at_s, values = entry["at_s"], entry["inputs" if entry["op"] == "override" else "to"]
    orders = {name: value for name, value in values.items() if name not in WEATHER_INPUTS}
    origins = {name: value for name, value in entry["from"].items() if name in orders}
    yield timing(at_s) | {"set": inputs_table(orders | origins)}
    yield timing(at_s, entry["ramp_s"]) | {"set": {name: orders[name] for name in origins}}


def _write_orders(world: World, events: list[_Timed]) -> None:
    scripted, held_s = list(events), dict[str, int]()

    def overrule(name: str, until_s: float) -> None:
        since_s = held_s.pop(name, inf)
        for at_s, _, event in scripted:
            if since_s < at_s <= until_s:
                event["set"].pop(name, None)

    for entry in world.journal:
        op, at_s, tables = entry["op"], entry["at_s"], []
        if op == "played" or entry["ship"] not in (None, world.first.name):
            continue
        if op == "override":
            for name in with_partners(entry["inputs"]) - WEATHER_INPUTS.keys():
                held_s.setdefault(name, at_s)
        elif op == "release":
            for name in with_partners(entry["inputs"]):
                overrule(name, at_s)
        fields = {key: value for key, value in entry.items() if key not in ("op", "at_s", "ship")}
        if op == "message":
            tables = [timing(at_s) | {"message": fields.pop("text")} | fields]
        elif op in ("add_ice", "add_weight"):
            tables = [timing(at_s) | {op.removeprefix("add_"): fields}]
        events += [(at_s, 3, table) for table in tables or _order_events(entry)]
    for name in list(held_s):
        overrule(name, inf)


def _journal_planned_events(world: World) -> None:
    """Those still to come that will override, as if they had been played."""
    ship, held = world.first, dict(world.first.controls.held[INSTRUCTOR])
    for event in world.script.base.events:
        if event.at_s > world.time_s and (inputs := world.overridden(ship, event)):
            weather = split_weather(inputs)[0]
            before = held | {
                name: _weather_track(world, name).value(event.at_s) for name in weather
            }
            ramped = [name for name in inputs if event.ramp_s and isinstance(inputs[name], float)]
            origins = {n: before[n] for n in ramped if isinstance(before.get(n), float)}
            change = {"op": "override", "at_s": event.at_s, "ship": ship.name, "inputs": inputs}
            world.journal.append(change | {"ramp_s": event.ramp_s, "from": origins})
            held |= inputs


def is_bundled(design: Ship) -> bool:
    file, data = next(iter(design.files.items()))
    path = bundled_paths("ship").get(bare_name(file))
    return path is not None and read_bytes(path) == data


def _ship_source(design: Ship, named: str | None) -> str:
    file = next(iter(design.files))
    stem = bare_name(file)
    if is_bundled(design):
        return stem
    return named if named and named != stem and bare_name(named) == stem else file


def scenario_file(world: World, settings: Settings, ship_source: str | None = None) -> bytes:
    """The weather, messages and plan of a world, and what the instructor did to its first ship."""
    script, journal, design = world.script, world.journal, world.first.design
    if len(journal) >= LIMITS["log_entries"]:
        raise ValueError(f"with {len(journal)} changes or more, the exercise cannot be saved")
    _journal_planned_events(world)
    document = document_of(script.base.spec)
    for event in document["events"]:
        event.pop("overrides", None)
    events: list[_Timed] = [
        (round(event["at_min"] * 60), 1, {"set": {}} | event) for event in document["events"]
    ]
    touched = (entry.get("inputs", ()) for entry in journal)
    if script.weather or any(name in WEATHER_INPUTS for names in touched for name in names):
        _write_weather(world, document, events)
    _write_orders(world, events)
    events.sort(key=lambda timed: timed[:2])
    tables = [{key: value for key, value in event.items() if value != {}} for *_, event in events]
    trainee = {"show": settings.trainee, "allow": settings.trainee_orders or None}
    document |= {
        "title": script.base.title,
        "ship": ship_source or _ship_source(design, script.base.ship),
        "loading": design.loading if len(design.loadings) > 1 else "",
        "duration_min": max(script.scenario.duration_s, world.time_s) / 60,
        "trainee": {key: names for key, names in trainee.items() if names is not None},
        "events": [table for table in tables if table.keys() - {"at_min", "ramp_min", "step_s"}],
    }
    if chart := script.base.chart:
        document["chart"] |= chart.in_place_of_files()
    data = file_of(document)
    if len(data) > MAX_TOML_BYTES and chart and not chart.is_world and chart.coast:
        document["chart"]["coast"] = chart.spec.coast
        data = file_of(document)
    parse_scenario(data, "the saved scenario")  # never hand out a file that would not load
    return data
