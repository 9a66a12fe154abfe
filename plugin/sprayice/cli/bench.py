"""`sprayice bench`: latency and throughput on this machine."""

import json
import sys
from pathlib import Path
from typing import Annotated

from typer import Exit, Option


def bench(
    as_json: Annotated[bool, Option("--json", help="Print the results as one object.")] = False,
    plot: Annotated[
        Path | None, Option(metavar="FILE", help="Draw the latencies, as PNG, SVG or PDF.")
    ] = None,
    budget_ms: Annotated[
        float | None,
        Option(
            metavar="MS", help="Exit with status 1 if a step's p99 is longer, or a tick missed."
        ),
    ] = None,
    connect: Annotated[
        str | None, Option(metavar="ADDR", help="Only read a running server, changing nothing.")
    ] = None,
    key: Annotated[
        Path | None, Option(metavar="FILE", help="The key for a server that needs one.")
    ] = None,
    only: Annotated[
        list[str] | None,
        Option(
            metavar="SECTION",
            help="kernel, look-ahead, wire, ticks, fmu, elements, ships, class, fleet, waits, "
            "pages, start or study.",
        ),
    ] = None,
    soak: Annotated[
        bool, Option("--soak", help="Run a million elements, then 1,000 ships, for 5 minutes each.")
    ] = False,
    quick: Annotated[bool, Option("--quick", help="Take few samples, on small cases.")] = False,
) -> None:
    """Measure latency and throughput on this machine. It takes about five minutes."""
    from sprayice.cli.output.bench_table import print_results
    from sprayice.cli.output.terminal import progress_bar
    from sprayice_bench import runner
    from sprayice_bench.plot import blank_figure, draw

    if budget_ms is not None and not 0 < budget_ms < float("inf"):
        raise ValueError(f"--budget-ms must be a number above 0, not {budget_ms}")
    sections = runner.choose(only or (), soak, connect, key)
    figure = blank_figure(plot) if plot else None
    with progress_bar(len(sections)) as show_progress:
        results = runner.measure(sections, quick, show_progress)
    summary = results.summary(budget_ms)
    if as_json:
        print(json.dumps(summary))
    else:
        print_results(summary)
    if figure is not None:
        draw(figure, results, budget_ms)
        figure.savefig(plot)
    if budget_ms is not None and (over := summary["budget"]["over"]):
        print(f"Over the budget of {budget_ms:g} ms:", *over, sep="\n  ", file=sys.stderr)
        raise Exit(1)
