"""`sprayice study`, as a user starts it: on one core and on two, and with few runs and many."""

import subprocess
import sys
from contextlib import suppress
from pathlib import Path
from time import perf_counter

from sprayice.studies.executors import usable_cores
from sprayice_bench import workload
from sprayice_bench.hardware import peak_memory_gb
from sprayice_bench.timing import Run

_MORE_RUNS = 20  # times as many, for the memory


def cores_and_memory(run: Run) -> None:
    scenario = workload.write_scenario(run.folder, workload.usual_size())
    if usable_cores() < 2:
        run.results.notes.append("A study's speed on two cores was not measured: there is one.")
    else:
        seeds = run.size(200, 2)
        one_s, two_s = (_study(scenario, seeds, cores)[0] for cores in (1, 2))
        run.results.time("study_one_core", f"A study of {seeds} runs, on one core", [one_s])
        run.results.time("study_two_cores", f"A study of {seeds} runs, on two cores", [two_s])
        title = "A study on two cores, against one"
        run.results.figure("study_speedup", title, one_s / two_s, "x", at_least=1.7)
    short = scenario.with_name("short.toml")
    text = scenario.read_text("utf-8").replace("duration_h = 1", "duration_min = 1")
    short.write_text(text, "utf-8")
    seeds = run.size(100, 5)
    few_gb, many_gb = (_study(short, count, 2)[1] for count in (seeds, _MORE_RUNS * seeds))
    if few_gb:
        title = f"A study's memory with {_MORE_RUNS * seeds:,} runs, against {seeds}"
        run.results.figure("study_memory", title, many_gb / few_gb, "x", at_most=1.02)
    else:
        run.results.notes.append("A study's memory is measured only on Linux.")


def _study(scenario: Path, seeds: int, cores: int) -> tuple[float, float]:
    """The time of the whole command, and the sum of the peak memory of its processes."""
    table = scenario.with_name(f"{scenario.stem}-{seeds}-{cores}.csv")
    command = [sys.executable, "-m", "sprayice", "study", str(scenario), "--csv", str(table)]
    command += ["--seeds", str(seeds), "--cores", str(cores)]
    peaks_gb, started_s = dict[int, float](), perf_counter()
    with subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL) as study:
        while study.returncode is None:
            for process_id in (study.pid, *_children(study.pid)):
                if peak_gb := peak_memory_gb(process_id):
                    peaks_gb[process_id] = peak_gb
            with suppress(subprocess.TimeoutExpired):
                study.wait(0.1)
    if study.returncode:
        raise RuntimeError(f"this ended with status {study.returncode}: {' '.join(command)}")
    return perf_counter() - started_s, sum(peaks_gb.values())


def _children(process_id: int) -> list[int]:
    """Those of its main thread, on Linux."""
    with suppress(OSError):
        listed = Path(f"/proc/{process_id}/task/{process_id}/children").read_text()
        return [int(word) for word in listed.split()]
    return []
