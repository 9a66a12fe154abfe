"""An exercise as plain data, in the forms that the protocol offers."""

from collections.abc import Callable, Iterable
from functools import lru_cache
from math import isfinite
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from sprayice.engine import Engine
from sprayice.exercise.aboard import crew
from sprayice.exercise.exercise import Exercise
from sprayice.exercise.fleet import Fleet
from sprayice.exercise.ice_history import element_aboard
from sprayice.exercise.logbook import in_words
from sprayice.exercise.marking import objective_text
from sprayice.exercise.own_ship import OwnShip
from sprayice.exercise.script import Script
from sprayice.exercise.stored import fields_of
from sprayice.exercise.world import World
from sprayice.scenarios import Scenario
from sprayice.scenarios.document import event_table
from sprayice.scenarios.spec import Event
from sprayice.ships import Ship
from sprayice.ships.parts import Box
from sprayice_protocol import variables
from sprayice_protocol.checks import unknown_name
from sprayice_protocol.criteria import Criterion
from sprayice_protocol.messages import Message
from sprayice_protocol.variables import ARRAY_OUTPUTS, CHART_OUTPUTS, OUTPUTS, SHIP_ARRAYS, Variable

_ABOARD = Variable("element_aboard", "1", "Share of each element that is not jettisoned", size=0)
ARRAYS = ARRAY_OUTPUTS | SHIP_ARRAYS | variables.OUTFIT_ARRAYS | {_ABOARD.name: _ABOARD}
_DERIVED: dict[str, Callable[[Engine], ArrayLike]] = {
    "element_ice_kg": lambda sim: sim.element_ice_kg,
    "element_thickness_m": lambda sim: sim.ship.elements.thickness_m(sim.element_ice_kg),
    _ABOARD.name: element_aboard,
    "part_ice_kg": lambda sim: list(sim.part_ice_kg.values()),
}
_INPUT_GROUPS = {
    "weather": variables.WEATHER_INPUTS,
    "ship": variables.SHIP_INPUTS,
    "crew": variables.CREW_INPUTS,
    "chart": variables.CHART_INPUTS,
}


def _wire_array(values: ArrayLike) -> bytes:
    return np.asarray(values, "<f4").tobytes()


def check_wanted(request: Message) -> None:
    for name in request.get("outputs", ()):
        if name in ARRAYS:
            raise ValueError(f"{name} is an array: ask for it in `arrays`")
        if name not in OUTPUTS and name not in CHART_OUTPUTS:
            raise unknown_name("output", name, OUTPUTS | CHART_OUTPUTS)
    for name in request.get("arrays", ()):
        if name not in ARRAYS:
            raise unknown_name("array", name, ARRAYS)


def arrays(sim: Engine, names: Iterable[str]) -> Message:
    return {n: _wire_array(_DERIVED[n](sim) if n in _DERIVED else sim.array(n)) for n in names}


def _variable(row: Variable) -> Message:
    default: Any = row.default
    if default is not None and row.kind != "real":
        whole = bool(default) if row.kind == "boolean" else int(default)
        default = row.choices[whole] if row.choices else whole
    return {
        "unit": row.unit,
        "meaning": row.meaning,
        "kind": row.kind,
        "low": row.low if isfinite(row.low) else None,
        "high": row.high if isfinite(row.high) else None,
        "default": default,
        "choices": list(row.choices),
        "compass": row.compass,
    }


def _wording(name: str) -> Message | None:
    wording = variables.WORDINGS.get(name)
    return wording and {key: getattr(wording, key) for key in ("label", "unit", "digits", "scale")}


def criteria(table: dict[str, Criterion]) -> Message:
    return {name: criterion._asdict() for name, criterion in table.items()}


def variable_table() -> Message:
    tables = {"outputs": OUTPUTS, "arrays": ARRAYS, "parameters": variables.PARAMETERS}
    tables["chart_outputs"] = CHART_OUTPUTS
    inputs = {
        name: _variable(row) | {"group": group, "wording": _wording(name)}
        for group, table in _INPUT_GROUPS.items()
        for name, row in table.items()
    }
    return {"inputs": inputs} | {
        kind: {name: _variable(row) for name, row in table.items()}
        for kind, table in tables.items()
    }


@lru_cache(maxsize=16)
def _clean(design: Ship) -> Message:
    sim = Engine(design, motion="static")
    return sim.outputs | arrays(sim, ["gz_curve_m"])


def _geometry(design: Ship) -> Message:
    fields = ("centre_m", "corners_m", "diameter_m", "area_m2", "part", "direction", "two_sided")
    return {
        "elements": {name: _wire_array(getattr(design.elements, name)) for name in fields},
        "hull": {
            "vertices_m": _wire_array(design.hull.vertices_m),
            "triangles": _wire_array(design.hull.faces),
        },
    }


def _in_brief(name: str, design: Ship) -> Message:
    return {"name": name, "title": design.name, "element_count": len(design.elements)}


def _wheelhouse_m(design: Ship) -> list[float]:
    """The officer's eye: at her bridge window, or high on the front of her tallest house."""
    for item in design.spec.equipment:
        if item.kind == "window":
            return list(item.at_m)
    houses = [part for part in design.spec.parts if isinstance(part, Box)]
    if not houses:
        return [-design.spec.hull.length_m / 4, 0.0, design.spec.hull.depth_m + 3]
    house = max(houses, key=lambda box: (max(box.z_m), max(box.x_m)))
    return [max(house.x_m), sum(house.y_m) / 2, max(max(house.z_m) - 1, sum(house.z_m) / 2)]


def _event(event: Event) -> Message:
    parts = [in_words(event.set), event.note, event.message and f"“{event.message.strip()}”"]
    if event.ice:
        parts.append(f"Add {event.ice.mass_kg / 1000:g} t of ice")
    if weight := event.weight:
        verb = "Land" if weight.mass_kg < 0 else "Load"
        parts.append(f"{verb} {abs(weight.mass_kg) / 1000:g} t: {weight.name}")
    times = {"at_s": float(event.at_s), "ramp_s": float(event.ramp_s)}
    return times | {"text": " · ".join(filter(None, parts)), "table": event_table(event)}


@lru_cache(maxsize=4)
def _plan(scenario: Scenario) -> Message:
    objectives = [
        {"text": objective_text(each, scenario), "table": each.model_dump(exclude_defaults=True)}
        for each in scenario.spec.objectives
    ]
    events, places = map(_event, scenario.events), scenario.chart.places if scenario.chart else ()
    return {"events": list(events), "objectives": objectives, "places": list(places)}


def description(
    script: Script, fleet: Fleet, name: str, parameters: Message, geometry: bool = True
) -> Message:
    design = fleet[name]
    particulars = {
        "length_m": design.spec.hull.length_m,
        "parts": list(design.parts),
        "parameters": parameters,
        "rail_spacing_m": design.rail_spacing_m,
        "downflooding_deg": _clean(design)["downflooding_deg"],
        "loading": design.loading,
        "loadings": list(design.loadings),
        "well_part": design.spec.well and design.parts.index(design.spec.well.deck),
        "clean": _clean(design),
        "wheelhouse_m": _wheelhouse_m(design),
        "tanks": [{"name": tank.name, "volume_m3": tank.volume_m3} for tank in design.spec.tanks],
        "equipment": [
            {"name": item.name, "kind": item.kind, "limits_m": list(item.limits_m)}
            for item in design.spec.equipment
        ],
        "crew": crew.describe(design.spec),
        # Her roll period times the root of her GM, as a yard would find it in a rolling test.
        "roll_card": _clean(design)["roll_period_s"] * max(_clean(design)["gm_m"], 0) ** 0.5,
        "has_closable_openings": any(opening.closable for opening in design.spec.openings),
        "stacks": [part.name for part in design.spec.parts if part.kind == "stack"],
    }
    return {
        "scenario": script.describe() | _plan(script.base),
        "ships": [_in_brief(*each) for each in fleet.items()],
        "ship": _in_brief(name, design) | particulars | (_geometry(design) if geometry else {}),
    }


def state(exercise: Exercise, ship: OwnShip, wanted: Iterable[str] = ()) -> Message:
    """The part of the state message that the exercise alone decides."""
    world, settings, controls = exercise.world, exercise.settings, ship.controls
    ramps, points = (world.environment.ramps | controls.ramps).items(), exercise.points.items()
    return {
        "ship": ship.name,
        "time_s": float(world.time_s),
        "paused": settings.paused,
        "rate": settings.rate,
        "outputs": ship.outputs | arrays(ship.sim, (*ARRAY_OUTPUTS, *wanted)),
        "inputs": ship.sim.inputs,
        "owners": world.owners(ship),
        "ramps": {name: {"to": r["to"], "ends_s": float(r["ends_s"])} for name, r in ramps},
        "stale": ship.stale,
        "alerts": ship.alerts.describe(),
        "points": [{"name": name, "time_s": float(point.time_s)} for name, point in points],
        "trainee": settings.trainee,
        "log_id": world.log.last_id,
        "trainee_orders": settings.trainee_orders,
        "watch": settings.roster.get(ship.name),
        "steering_to": controls.steering_to(ship.sim),
        "weights": ship.weights,
        "burst_phase": float(ship.sim.buffers.state_record.burst_phase),
        "crew": {"ordered": ship.deck_orders(), **fields_of(ship.crew)},
    }


def history(world: World, ship: OwnShip, after_s: float = -1, after_id: int = 0) -> Message:
    columns = ship.trends.columns_of(ship.voyage)
    wanted = columns["time_s"] > after_s
    return {
        "trends": {name: column[wanted].tolist() for name, column in columns.items()},
        "interval_s": float(ship.trends.interval_s),
        "log": world.log.describe(ship.name, after_id),
    }


def ending(world: World, name: str, fleet: Fleet) -> Message:
    """One ship's part of a debrief."""
    ship = world.ship(name)
    sim, trends = ship.sim, ship.trends.columns_of(ship.voyage, ship.sim, world.time_s)
    now = {
        "time_s": float(world.time_s),
        "inputs": sim.inputs,
        "alerts": ship.alerts.describe(),
        "outputs": ship.outputs | arrays(sim, ARRAYS),
        "trends": {key: column.tolist() for key, column in trends.items()},
        "ice_frames": ship.ice_history.until_now(sim, world.time_s),
    }
    return description(world.script, fleet, name, sim.parameters) | history(world, ship) | now
