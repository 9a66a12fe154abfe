"""Which measurements make a run."""

import tempfile
from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path

from sprayice.engine import Engine
from sprayice_bench import (
    compression,
    fmu,
    hardware,
    kernel,
    look_ahead,
    pages,
    servers,
    study,
    ticks,
    waits,
    wire,
    workload,
)
from sprayice_bench.results import Results
from sprayice_bench.timing import Run
from sprayice_protocol.checks import unknown_name

Section = Callable[[Run], None]

SECTIONS: dict[str, Section] = {
    "kernel": kernel.against_baseline,
    "look-ahead": look_ahead.against_ticks,
    "wire": wire.round_trips,
    "ticks": ticks.wall_clock,
    "fmu": fmu.load_and_step,
    "elements": kernel.by_elements,
    "ships": wire.by_ships,
    "class": compression.served_class,
    "chart": compression.charted_class,
    "fleet": ticks.largest_fleet,
    "waits": waits.host_waits,
    "pages": pages.orders,
    "start": servers.warm_start,
    "study": study.cores_and_memory,
}


def choose(
    only: Sequence[str], soak: bool, connect: str | None, key: Path | None
) -> dict[str, Section]:
    if bool(only) + soak + (connect is not None) > 1:
        raise ValueError("give only one of --only, --soak and --connect")
    if connect is not None:
        return {"connect": partial(ticks.running_server, address=connect, key=key)}
    if key is not None:
        raise ValueError("--key needs --connect")
    for name in only:
        if name not in SECTIONS:
            raise unknown_name("section", name, SECTIONS)
    return {"soak": ticks.soak} if soak else {name: SECTIONS[name] for name in only or SECTIONS}


def measure(
    sections: dict[str, Section], quick: bool, show_progress: Callable[[float, str], None]
) -> Results:
    results = Results(hardware.describe())
    if quick:
        results.notes.append("A quick run takes too few samples to judge by.")
    if "connect" not in sections:
        Engine(workload.THESIS_SHIP)  # Compile here, so that no server's start is timed cold.
    # Windows cannot delete a library that is still loaded.
    with tempfile.TemporaryDirectory(prefix="sprayice-", ignore_cleanup_errors=True) as folder:
        for done, (name, section) in enumerate(sections.items()):
            show_progress(done, f"measuring: {name}")
            section(Run(results, Path(folder), quick))
    return results
