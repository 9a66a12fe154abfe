"""One ship's fix on the chart: where she is, the weather there, and her next orders."""

from math import inf
from typing import Any

from sprayice.exercise.aboard.voyage import Surroundings
from sprayice.exercise.controls import HOST, SCENARIO, with_partners
from sprayice.exercise.environment import Environment
from sprayice.exercise.own_ship import OwnShip
from sprayice.scenarios import Scenario
from sprayice.scenarios.objectives import Reach
from sprayice_protocol.variables import CHART_INPUTS


def take_fix(
    ship: OwnShip, scenario: Scenario, environment: Environment, general: dict[str, Any], now_s: int
) -> dict[str, bool]:
    """`general` is the weather away from land and areas. Says which of the chart's alerts hold."""
    chart, voyage, sim = scenario.chart, ship.voyage, ship.sim
    assert chart
    is_hosted = any(ship.controls.owner(name) == HOST for name in CHART_INPUTS)
    was_held = voyage.is_held
    position = voyage.fix(chart, sim, now_s, is_hosted)
    around = Surroundings.of(chart, position, environment.clock_s(now_s))
    voyage.watch_land(around.land, now_s)
    if voyage.is_held != was_held:
        ship.hold(voyage.is_held)

    grid = scenario.weather.by_place if scenario.weather else None
    grid_s = environment.clock_s(now_s) - scenario.weather_start_s
    is_off_grid = voyage.read_grid(grid, around, grid_s)
    local = environment.unheld(voyage.grid_weather)
    local |= environment.in_areas(chart.areas, general | local, position, now_s)
    weather = general | local
    is_open = chart.coast and not environment.is_set(scenario, "fetch_km", now_s)
    most_km = inf if is_open and "fetch_km" not in local else weather["fetch_km"]
    voyage.weather = local | voyage.take_shelter(around, weather, most_km, now_s)

    if orders := voyage.follow(chart, sim, now_s):
        ramps = with_partners(n for n, t in scenario.own_tracks.items() if t.is_ramping(now_s))
        ship.controls.write(sim, SCENARIO, {n: orders[n] for n in orders if n not in ramps})
    for objective in scenario.spec.objectives:
        if isinstance(objective, Reach):
            voyage.note_reach(chart, objective, now_s, "capsized" in ship.first_raised_s)
    return {"off_grid": is_off_grid} | voyage.dangers(around.land, weather, ship.alerts.active)
