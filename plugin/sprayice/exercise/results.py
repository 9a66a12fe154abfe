"""How each ship of a class is doing, or has done."""

from collections.abc import Iterable

import numpy as np

from sprayice.exercise import marking
from sprayice.exercise.own_ship import OwnShip
from sprayice.exercise.world import World
from sprayice_protocol.messages import Message

Roster = dict[str, Message]

_AT_A_GLANCE = ("gm_m", "ice_mass_kg", "list_deg", "ship_heading_deg", "ship_speed_ms", "capsized")
POSITION = ("ship_latitude_deg", "ship_longitude_deg")
_TRACK = (*POSITION, "icing_rate_kg_h")
_IN_RESULTS = (
    *_AT_A_GLANCE,
    "capsize_time_s",
    "downflooded",
    "downflood_time_s",
    "imo_criteria_met",
    "imo_weather_met",
    "position_north_m",
    "position_east_m",
)
_SAMPLES = 64


def marks(world: World, ship: OwnShip, roster: Roster) -> list[Message]:
    is_seated = roster.get(ship.name, {}).get("seat") is not None
    return marking.marks(world.script.scenario, ship, world.time_s, is_seated)


def at_a_glance(world: World, roster: Roster) -> list[Message]:
    rows = []
    for name, ship in world.ships.items():
        now, alerts = ship.outputs, ship.alerts.describe()
        rows.append(
            {
                "ship": name,
                "watch": roster.get(name),
                "outputs": {key: now[key] for key in (*_AT_A_GLANCE, *POSITION) if key in now},
                "alert": alerts[0] if alerts else None,
                "unacknowledged": next((a for a in alerts if not a["acknowledged"]), None),
                "marks": marks(world, ship, roster),
            }
        )
    return rows


def _sampled(trends: Message, names: Iterable[str], count: int) -> Message:
    """Evenly, from the first `count` rows."""
    kept = np.unique(np.linspace(0, count - 1, _SAMPLES).astype(int))
    return {name: trends[name][kept].tolist() for name in names}


def tracks(world: World) -> Message:
    found = {}
    for name, ship in world.ships.items():
        trends = ship.trends.columns_of(ship.voyage, ship.sim, world.time_s)
        found[name] = _sampled(trends, _TRACK, len(trends["time_s"]))
    return found


def of_each_ship(world: World, roster: Roster) -> list[Message]:
    """Brief enough to set beside other ships and attempts."""
    rows = []
    for name, ship in world.ships.items():
        now, trends = ship.outputs, ship.trends.columns_of(ship.voyage, ship.sim, world.time_s)
        end_s = now["capsize_time_s"] if now["capsized"] else float(world.time_s)
        afloat = max(trends["time_s"].searchsorted(end_s + (not now["capsized"])), 1)
        track = _TRACK if ship.voyage.position else ()
        rows.append(
            {
                "ship": name,
                "trainee_name": roster.get(name, {}).get("name"),
                "time_s": end_s,
                "outputs": {key: now[key] for key in _IN_RESULTS},
                "lowest_gm_m": ship.extremes["gm_m"][0][0],
                "lowest_gm_at_s": ship.extremes["gm_m"][0][1],
                "marks": marks(world, ship, roster),
                "remarks": list(ship.remarks),
                "trends": _sampled(trends, ("time_s", "gm_m", "ice_mass_kg", *track), int(afloat)),
            }
        )
    return rows
