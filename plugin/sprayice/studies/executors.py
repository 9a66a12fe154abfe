"""Where the runs are played: in this machine's processes, or on a Dask cluster."""

import multiprocessing
import os
import signal
import threading
from collections.abc import Callable, Iterator
from concurrent.futures import Executor, ProcessPoolExecutor
from contextlib import contextmanager, suppress
from typing import Any, NamedTuple

_MOST_ON_WINDOWS = 61  # the limit of Python's pool there


class Workers(NamedTuple):
    executor: Executor
    size: Callable[[], int]  # a cluster grows and shrinks


def usable_cores() -> int:
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return min(os.cpu_count() or 1, _MOST_ON_WINDOWS)


@contextmanager
def processes(count: int) -> Iterator[Workers]:
    """They end with the block or with this process, even in the middle of a run."""
    context = multiprocessing.get_context("spawn")  # as on Windows; a fork is unsafe with threads
    watched, held = context.Pipe(duplex=False)
    with watched, ProcessPoolExecutor(count, context, _start_worker, (watched,)) as pool, held:
        if pool.submit(int).exception():
            raise ChildProcessError(
                "the study's processes cannot start. A script must be a file, and must call "
                '`study` under `if __name__ == "__main__":`'
            )
        yield Workers(pool, lambda: count)


def _start_worker(pipe: Any) -> None:
    def end_when_it_closes() -> None:
        with suppress(EOFError, OSError):
            pipe.recv()
        os._exit(0)

    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is for the study to answer.
    threading.Thread(target=end_when_it_closes, daemon=True).start()


@contextmanager
def cluster(address: str) -> Iterator[Workers]:
    try:
        from distributed import Client
    except ImportError:
        raise ValueError(
            "a cluster needs Dask: install sprayice with the extra [cluster]"
        ) from None
    try:
        client = Client(address, set_as_default=False)
    except (OSError, ValueError, RuntimeError) as error:
        raise ConnectionError(f"no Dask scheduler answers at {address}: {error}") from None

    def count() -> int:
        if client.status != "running":
            raise ConnectionError(f"the Dask scheduler at {address} was lost")
        return sum(client.nthreads().values())

    with client:  # Closing it cancels the runs that are left.
        yield Workers(client.get_executor(pure=False), count)
