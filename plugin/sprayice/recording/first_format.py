"""A world as releases 0.1 and 0.2 stored it, under the name "moment".

Each ship held a copy of the weather, and marks were read from the log.
"""

from typing import Any

import msgpack
import numpy as np

from sprayice.exercise.controls import HOST, INSTRUCTOR, OWNERS, TRAINEE
from sprayice.exercise.environment import Environment, split_weather
from sprayice.exercise.fleet import Fleet
from sprayice.exercise.stored import fields_of
from sprayice_protocol.messages import Message


def time_s(stored: dict[str, Any]) -> int:
    """Of a checkpoint or a point in any format."""
    if "time_s" in stored:
        return stored["time_s"]
    reader = msgpack.Unpacker()
    reader.feed(stored["moment"][:32])  # the time comes first, and the rest may be large
    reader.read_map_header()
    reader.skip()
    return reader.unpack()


def _ship(ship: Message, log: list[Message]) -> Message:
    controls, trends = ship["controls"], ship["trends"]
    controls["held"] = {who: split_weather(controls["held"].get(who, {}))[1] for who in OWNERS}
    controls["ramps"] = split_weather(controls["ramps"])[1]
    ship["logged_inputs"], ship["sim"] = (
        split_weather(ship["logged_inputs"])[1],
        ship.pop("snapshot"),
    )
    columns = [np.frombuffer(column, "<f4") for column in trends["columns"].values()]
    trends |= {"columns": list(trends["columns"]), "data": np.array(columns).T.tobytes()}
    ship |= {"orders": {}, "remarks": [entry for entry in log if entry["kind"] == "remark"]}
    for entry in log:
        if entry["kind"] == "alert":
            ship.setdefault("first_raised_s", {}).setdefault(entry["alert"], entry["time_s"])
        if "orders" in entry or entry["source"] == TRAINEE:
            by_kind = ship["orders"].setdefault(entry["source"], {})
            for kind in entry.get("orders", ()):
                by_kind.setdefault(kind, []).append([entry["time_s"], entry["text"]])
    return ship


def upgrade(data: bytes, fleet: Fleet) -> bytes:
    world = msgpack.unpackb(data)
    first, log = world["ships"][0], world["log"]
    environment = Environment.for_ship(next(iter(fleet.values())))
    for owner in (HOST, INSTRUCTOR):
        environment.held[owner] = split_weather(first["controls"]["held"].get(owner, {}))[0]
    environment.ramps = split_weather(first["controls"]["ramps"])[0]
    environment.held[INSTRUCTOR] |= {name: ramp["to"] for name, ramp in environment.ramps.items()}
    environment.logged = split_weather(first["logged_inputs"])[0]
    ships = {
        ship["name"]: _ship(ship, [entry for entry in log if entry["ship"] == ship["name"]])
        for ship in world["ships"]
    }
    changed = {"ships": ships, "environment": fields_of(environment), "log": {"entries": log}}
    return bytes(msgpack.packb(world | changed))
