"""The protocol's debrief, without a server."""

from collections import deque
from collections.abc import Callable
from os import PathLike
from pathlib import Path

from sprayice.exercise.exercise import Exercise
from sprayice.exercise.operations import apply
from sprayice.exercise.playback import play, unattended
from sprayice.exercise.script import Script
from sprayice.files.export import one_line
from sprayice.recording.replay import restore
from sprayice.recording.survey import Contents, survey
from sprayice.scenarios import Scenario, load_scenario, parse_scenario
from sprayice.scenarios.passage import on_route
from sprayice.weather import Weather
from sprayice_protocol.messages import Message

Source = str | PathLike[str]


def _title(contents: Contents) -> str:
    checkpoint = contents.require_checkpoint()
    script = checkpoint["script"]
    title = parse_scenario(contents.blobs[script["blob"]], script["name"]).title
    return one_line(f"{title} ({_some(list(checkpoint['fleet']))})")


def _some(names: list[str], most: int = 30) -> str:
    return ", ".join(names[:most]) + (f" and {len(names) - most} more" if names[most:] else "")


def debrief_of_recording(
    path: Source,
    ship: str | None = None,
    exercise: int | None = None,
    attempt: int | None = None,
    private: bool = False,
) -> tuple[Message, list[str]]:
    """An exercise as it ended, the last if none is given; and what else the file holds.

    Damage is told in the debrief's `warnings`.
    """
    found = survey(Path(path))
    count = len(found.exercises)
    number = count if exercise is None else exercise
    if not 1 <= number <= count:
        raise ValueError(f"{path}: there is no exercise {number}; it holds {count}, counted from 1")
    ended = restore(found.exercises[number - 1])
    own, asked = ended.world.ship(ship), {} if attempt is None else {"attempt": attempt}
    debrief = apply(ended, {"op": "debrief", "ship": ship, "private": private} | asked)["debrief"]
    if found.warnings:
        debrief["warnings"] = found.warnings
    others = []
    if count > 1:
        others.append(f"This is exercise {number} of {count}. Choose with --exercise N:")
        others += [f"  {n}  {_title(each)}" for n, each in enumerate(found.exercises, 1)]
    if rest := [name for name in ended.world.ships if name != own.name]:
        others.append(one_line(f"This is {own.name}. Choose another with --ship: {_some(rest)}"))
    if ended.attempts:
        numbers = _some([str(n) for n in dict.fromkeys(r["attempt"] for r in debrief["results"])])
        others.append(f"This is attempt {debrief['attempt']}. Choose with --attempt: {numbers}")
    return debrief, others


def debrief_of_scenario(
    scenario: Source,
    ship: Source | None = None,
    weather: Callable[[Scenario], Weather] | None = None,
    loading: str | None = None,
    route: Path | None = None,
) -> Message:
    """Play a scenario to its end. The rest replace its own, as in `sprayice run`."""
    base = on_route(load_scenario(scenario), route)
    world = unattended(Script(base, weather(base) if weather else None), ship, loading)
    deque(play(world), 0)
    return apply(Exercise(world), {"op": "debrief"})["debrief"]
