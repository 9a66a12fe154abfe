"""A whole exercise as stored data. Large parts that seldom change go in blobs, stored once."""

from contextlib import suppress
from dataclasses import fields
from functools import lru_cache
from typing import Any

import msgpack

from sprayice.exercise.exercise import Attempt, Exercise, Settings
from sprayice.exercise.fleet import Fleet
from sprayice.exercise.script import Blobs, Script, blob_id
from sprayice.exercise.stored import fields_of
from sprayice.exercise.world import SavedWorld, World
from sprayice.recording import first_format
from sprayice.ships import Ship, build_ship

WORLD_FORMAT = 2


@lru_cache(maxsize=16)
def _design_blob(design: Ship) -> tuple[str, bytes]:
    data = msgpack.packb(design.files)
    return blob_id(data), data


def design_ids(fleet: Fleet) -> dict[str, str]:
    return {name: _design_blob(design)[0] for name, design in fleet.items()}


def is_fleet(fleet: Fleet, stored_ids: dict[str, str], blobs: Blobs) -> bool:
    """Whether these are the stored ships. The bundled ones gained hands and heaters in 0.3."""

    def is_same(design: Ship, key: str) -> bool:
        if _design_blob(design)[0] == key or key not in blobs:
            return _design_blob(design)[0] == key
        old, added = build_ship(msgpack.unpackb(blobs[key]), stored=True), {"crew", "heaters"}
        return old.spec.model_dump(exclude=added) == design.spec.model_dump(exclude=added) and (
            list(old.files.values())[1:] == list(design.files.values())[1:]
        )

    return fleet.keys() == stored_ids.keys() and all(
        is_same(design, stored_ids[name]) for name, design in fleet.items()
    )


def dump(exercise: Exercise) -> tuple[dict[str, Any], Blobs]:
    """A checkpoint, and every blob that it refers to."""
    world = exercise.world.dump()
    blobs = dict(_design_blob(design) for design in world.fleet.values())

    def files(saved: SavedWorld) -> dict[str, Any]:
        # The script comes first, for a reader that is looking for a checkpoint after damage.
        scripts = {"script": saved.script.dump(blobs), "opening": saved.opening.dump(blobs)}
        return scripts | {"time_s": saved.time_s}

    def point(saved: SavedWorld) -> dict[str, Any]:
        blobs[saved.id] = saved.data
        return files(saved) | {"blob": saved.id}

    def attempt(ended: Attempt) -> dict[str, Any]:
        results = msgpack.packb(ended.results)
        blobs[key := blob_id(results)] = results
        return {"number": ended.number, "roster": ended.roster, "results": key} | point(ended.end)

    checkpoint = files(world) | {
        "world_format": WORLD_FORMAT,
        "fleet": design_ids(world.fleet),
        "points": [{"name": name} | point(saved) for name, saved in exercise.points.items()],
        "attempts": [attempt(each) for each in exercise.attempts],
        "world": world.data,
    }
    return checkpoint | fields_of(exercise.settings), blobs


def load(checkpoint: dict[str, Any], blobs: Blobs) -> Exercise:
    """Points and attempts whose blobs a damaged file has lost are left out."""
    if (world_format := checkpoint.get("world_format", 1)) > WORLD_FORMAT:
        raise ValueError("this recording needs a later release of sprayice")
    designs = {
        key: build_ship(msgpack.unpackb(blobs[key]), stored=True)
        for key in {*checkpoint["fleet"].values()}
    }
    fleet = {name: designs[design_id] for name, design_id in checkpoint["fleet"].items()}
    parsed: dict[Any, Any] = {}

    def saved(stored: dict[str, Any], data: bytes) -> SavedWorld:
        script = opening = Script.load(stored["script"], blobs, parsed)
        if script.weather_start_s:
            opening = Script(script.base)
        with suppress(KeyError):
            opening = Script.load(stored["opening"], blobs, parsed)
        if world_format == 1:
            data = first_format.upgrade(data, fleet)
        return SavedWorld(first_format.time_s(stored), script, opening, fleet, data)

    kept = {
        each.name: checkpoint[each.name] for each in fields(Settings) if each.name in checkpoint
    }
    kept.setdefault("releases_gradually", False)
    world = World.load(saved(checkpoint, checkpoint["moment" if world_format == 1 else "world"]))
    exercise = Exercise(world, Settings(**kept))

    def point(stored: dict[str, Any]) -> SavedWorld:
        if stored["script"].get("weather", {}).get("start_s") and "opening" in checkpoint:
            stored = {"opening": checkpoint["opening"]} | stored  # Format 1 kept only this one.
        return saved(stored, blobs[stored["blob"]])

    for stored in checkpoint["points"]:
        with suppress(KeyError):
            exercise.points[stored["name"]] = point(stored)
    for stored in checkpoint.get("attempts", ()):
        with suppress(KeyError):
            end, results = point(stored), msgpack.unpackb(blobs[stored["results"]])
            exercise.attempts.append(Attempt(stored["number"], end, stored["roster"], results))
    return exercise
