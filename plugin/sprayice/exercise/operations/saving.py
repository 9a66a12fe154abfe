"""Saving an exercise as a scenario file: for the client to keep, or into the server's library."""

import os
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

from sprayice.exercise.controls import HOST
from sprayice.exercise.exercise import Exercise
from sprayice.exercise.library import Library
from sprayice.exercise.operations.improvised import is_bundled, scenario_file
from sprayice.exercise.own_ship import OwnShip
from sprayice.exercise.script import bare_name
from sprayice.exercise.world import World
from sprayice_protocol.messages import Message


def _notes(world: World) -> list[str]:
    if not world.environment.held[HOST]:
        return []
    return ["The weather that the host sets is not saved. The file has the scenario's, and yours."]


def export(exercise: Exercise, ship: OwnShip, _: Message) -> Callable[[], Message]:
    saved, settings = exercise.world.dump(only=ship), replace(exercise.settings)

    def work() -> Message:
        world = World.load(saved)
        return {"data": scenario_file(world, settings), "notes": _notes(world)}

    return work


def _ship_source(world: World, library: Library, folder: Path) -> str | None:
    """Her file as seen from the folder. A path that came over the wire is never written there."""
    design, base = world.first.design, world.script.base
    file = next(iter(design.files))
    name = bare_name(file)
    path = library.own("ship").get(name)
    if path is None and is_bundled(design):
        return None
    if path is None and base.folder and base.ship and bare_name(base.ship) == name:
        path = base.ship_file()
    return Path(os.path.relpath(path, folder)).as_posix() if path else file


def store(exercise: Exercise, ship: OwnShip, request: Message) -> Callable[[], Message]:
    saved, settings = exercise.world.dump(only=ship), replace(exercise.settings)
    library = exercise.library

    def work() -> Message:
        path = library.scenario_path(request["name"].strip(), request.get("replace", False))
        world = World.load(saved)
        data = scenario_file(world, settings, _ship_source(world, library, path.parent))
        try:
            if path.exists() and request.get("replace", False):  # The old stays if this fails.
                (draft := path.with_suffix(".new")).write_bytes(data)
                draft.replace(path)
            else:
                with path.open("xb") as file:
                    file.write(data)
        except OSError as error:
            raise ValueError(f"cannot write {path.name}: {error.strerror}") from None
        return {"name": path.stem, "notes": _notes(world)}

    return work
