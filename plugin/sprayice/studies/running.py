"""Playing all the runs of a study."""

from collections.abc import Generator, Iterator, Mapping
from concurrent.futures import FIRST_COMPLETED, BrokenExecutor, Future, wait
from contextlib import closing, suppress
from itertools import islice
from os import PathLike
from pathlib import Path
from typing import Any

from sprayice.engine import Engine
from sprayice.studies.executors import Workers, cluster, processes, usable_cores
from sprayice.studies.one_run import Row, play
from sprayice.studies.plan import Plan, make_plan
from sprayice.studies.table import Table
from sprayice.weather.reading import Paths

_WAKE_S = 1  # Windows sees Ctrl-C only between waits.


def study(
    scenario: str | PathLike[str],
    vary: Mapping[str, Any] | None = None,
    *,
    seeds: int | None = None,
    ship: str | PathLike[str] | None = None,
    loading: str | None = None,
    weather: Paths | None = None,
    start: str | None = None,
    end: str | None = None,
    at: str | None = None,
    each_spell: bool = False,
    fast: bool = False,
    csv: str | PathLike[str] | None = None,
    cores: int | None = None,
    scheduler: str | None = None,
) -> list[dict[str, Any]]:
    """Play a scenario in every combination of the values in `vary`, and return a row for each run.

    The arguments are the options of `sprayice study`. A run that fails has its cause in `error`.
    It starts other processes, so a script must call it under `if __name__ == "__main__":`.
    """
    window = start, end, at
    plan = make_plan(scenario, vary or {}, seeds, ship, loading, weather, window, each_spell, fast)
    with closing(rows_of(plan, Path(csv) if csv else None, cores, scheduler)) as rows:
        return sorted(rows, key=lambda row: row["run"])


def rows_of(
    plan: Plan, csv: Path | None, cores: int | None, scheduler: str | None
) -> Generator[Row, None, None]:
    """The rows that the file already has, then the others as they finish."""
    if cores is not None and scheduler is not None:
        raise ValueError("give the cores or a scheduler, not both")
    if cores is not None and not (isinstance(cores, int) and cores > 0):
        raise ValueError(f"cores must be a count of 1 or more, not {cores!r}")
    table, is_done = Table(csv, plan) if csv else None, bytearray(len(plan) + 1)
    for row in table.rows() if table else ():
        is_done[row["run"]] = True
        yield row
    if scheduler is None:
        Engine(next(iter(plan.ships.values())))  # Compile once, and not in every process.
    with closing(_play_rest(plan, is_done, cores or usable_cores(), scheduler)) as finished:
        for run, results in finished:
            row = dict.fromkeys(plan.columns) | plan.labels(run) | results
            is_done[run] = True
            if table:
                table.add(row)
            yield row
    if table:
        table.put_in_order()


def _play_rest(
    plan: Plan, is_done: bytearray, cores: int, scheduler: str | None
) -> Generator[tuple[int, Row], None, None]:
    """Starts again after a process has died. If nothing gets done, the next run is tried alone."""
    is_stuck = False
    while left := len(plan) - sum(is_done):
        count = 1 if is_stuck else left
        runs = islice((run for run in range(1, len(plan) + 1) if not is_done[run]), count)
        with processes(min(cores, count)) if scheduler is None else cluster(scheduler) as workers:
            yield from _play_all(plan, runs, workers)
        was_alone, is_stuck = is_stuck, left == len(plan) - sum(is_done)
        if was_alone and is_stuck:
            is_stuck = False
            yield is_done.index(False, 1), {"error": "its process crashed, or was killed"}


def _play_all(plan: Plan, runs: Iterator[int], workers: Workers) -> Iterator[tuple[int, Row]]:
    """Hands out only a few runs more than there are workers, so memory does not grow.

    It ends early if one of this machine's processes is killed, which breaks them all.
    """
    playing: dict[Future[Row], int] = {}
    with suppress(BrokenExecutor):
        while True:
            for run in islice(runs, max(2 * workers.size() + 1 - len(playing), 0)):
                playing[workers.executor.submit(play, plan.job(run))] = run
            if not playing:
                return
            for future in wait(playing, _WAKE_S, FIRST_COMPLETED).done:
                yield playing.pop(future), _results(future)


def _results(future: Future[Row]) -> Row:
    if future.cancelled():
        raise ConnectionError("the Dask scheduler was lost, or it cancelled the study")
    error = future.exception()
    if error is None or isinstance(error, BrokenExecutor):
        return future.result()
    return {"error": str(error) if isinstance(error, ValueError) else repr(error)}
