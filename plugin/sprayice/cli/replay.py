"""`sprayice replay`: run a recording again, and check that it comes out the same."""

import json
from pathlib import Path
from typing import Annotated

from typer import Argument, Option


def replay(
    recording: Annotated[Path, Argument(help="A file from `serve --record`.")],
    ship: Annotated[str | None, Option(help="The own ship to report, if not the first.")] = None,
    as_json: Annotated[bool, Option("--json", help="Print only the final outputs.")] = False,
) -> None:
    """Run a recording again from its start, and check it against its checkpoints."""
    from sprayice.cli.output.terminal import warn
    from sprayice.files.export import clock_time
    from sprayice.recording.replay import replay
    from sprayice.recording.survey import scan

    contents = scan(recording)
    for warning in contents.warnings:
        warn(warning)
    done = replay(contents)
    if done.differs_at_s is not None:
        raise ValueError(
            f"{recording}: the replay differs from the recording at {clock_time(done.differs_at_s)}"
            ". Another kind of processor made it; it can still be resumed "
            "and reported on"
        )
    if done.taken_on_trust:
        warn(
            f"{recording}: another release made it, with other physics. The replay went on "
            f"from the recorded state at {done.taken_on_trust} checkpoints, and did not check them"
        )
    outputs = done.exercise.world.ship(ship).outputs
    if as_json:
        print(json.dumps(outputs))
        return
    print(f"Replayed {done.changes} changes, to {clock_time(outputs['time_s'])}.")
    print(f"Checkpoints met exactly: {done.checkpoints - done.taken_on_trust}.")
    if contents.unread_bytes:
        print(f"The last {contents.unread_bytes} bytes are torn or damaged, and were left out.")
    print(f"Ice {outputs['ice_mass_kg'] / 1000:.2f} t, GM {outputs['gm_m']:.3f} m.")
