"""The same file from one core, two and a cluster, whatever is stopped on the way."""

import os
import signal
import subprocess
import sys
from contextlib import ExitStack, suppress

import psutil
import pytest

import sprayice

pytestmark = [pytest.mark.slow, pytest.mark.skipif(os.name != "posix", reason="it sends signals")]

RUNS = 60
OPTIONS = ["--vary", "heading_deg=0,40", "--seeds", RUNS // 2, "--csv", "rows.csv"]


@pytest.fixture(scope="module")
def on_one_core(gale, tmp_path_factory):
    table = tmp_path_factory.mktemp("one-core") / "rows.csv"
    rows = sprayice.study(gale, {"heading_deg": [0, 40]}, seeds=RUNS // 2, csv=table, cores=1)
    assert len({row["ice_mass_kg"] for row in rows}) == RUNS
    return table.read_bytes()


def rows_in(table):
    return table.read_bytes().count(b"\n") - 1 if table.exists() else 0


def workers_of(study):
    children = psutil.Process(study.pid).children()
    return [child for child in children if "spawn_main" in " ".join(child.cmdline())]


def is_gone(process):
    with suppress(psutil.NoSuchProcess):
        return process.status() == psutil.STATUS_ZOMBIE
    return True


def test_two_cores_go_on_after_ctrl_c_a_kill_and_a_lost_process(
    gale, on_one_core, start_study, wait_for, tmp_path
):
    table = tmp_path / "rows.csv"

    def under_way():
        before, study = rows_in(table), start_study(gale, *OPTIONS, "--cores", 2)
        wait_for(lambda: rows_in(table) > before + 1)
        workers = workers_of(study)
        assert len(workers) == 2
        return study, workers

    study, workers = under_way()
    os.killpg(study.pid, signal.SIGINT)  # as a terminal does
    said = study.communicate()[1]
    assert study.returncode == 130 and "same command goes on" in said and "Traceback" not in said
    assert all(map(is_gone, workers))

    study, workers = under_way()
    study.kill()
    wait_for(lambda: all(map(is_gone, workers)))
    assert rows_in(table) < RUNS - 5

    study, workers = under_way()
    workers[0].kill()
    assert f"{RUNS} runs" in study.communicate()[0] and study.returncode == 0
    assert table.read_bytes() == on_one_core


def test_a_cluster_loses_a_worker(gale, on_one_core, start_study, wait_for, tmp_path):
    from distributed import LocalCluster

    # Dask always serves a few status pages. With no address they would be on port 8787.
    quiet = {"dashboard": False, "dashboard_address": "127.0.0.1:0"}
    table, elsewhere = tmp_path / "rows.csv", tmp_path / "workers"
    elsewhere.mkdir()
    for file in (gale, gale.with_name("boat.toml")):
        (tmp_path / file.name).write_bytes(file.read_bytes())
    with ExitStack() as stack:
        cluster = LocalCluster(n_workers=0, host="127.0.0.1", scheduler_kwargs=quiet)
        address = stack.enter_context(cluster).scheduler_address
        command = [sys.executable, "-m", "distributed.cli.dask_worker", address, "--no-nanny"]
        command += ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
        command += ["--nthreads", "1", "--local-directory", elsewhere]
        workers = [stack.enter_context(subprocess.Popen(command, cwd=elsewhere)) for _ in range(2)]
        for worker in workers:
            stack.callback(worker.kill)
        wait_for(lambda: len(cluster.scheduler.workers) == 2)
        study = start_study("gale.toml", *OPTIONS, "--scheduler", address)
        wait_for(table.exists)
        (tmp_path / "gale.toml").unlink()  # so that no worker can have read them
        (tmp_path / "boat.toml").unlink()
        wait_for(lambda: rows_in(table) > 3)
        assert all(worker.processing for worker in list(cluster.scheduler.workers.values()))
        workers[0].kill()
        assert rows_in(table) < RUNS - 5
        said = study.communicate()
    assert study.returncode == 0, said
    assert table.read_bytes() == on_one_core


CRASHING = """
import os, sys, sprayice
from sprayice.studies import one_run

usual = one_run.read_models
one_run.read_models = lambda values: os._exit(1) if values["seed"] == 1 else usual(values)
if {guard}:
    print([row["error"] for row in sprayice.study(sys.argv[1], seeds=3, cores=1)])
"""


@pytest.mark.parametrize(
    ("guard", "said"),
    [
        ('__name__ == "__main__"', "['its process crashed, or was killed', None, None]"),
        ("True", "must call `study` under"),
    ],
)
def test_a_run_that_crashes_and_a_script_with_no_guard(lesson, tmp_path, guard, said):
    (tmp_path / "script.py").write_text(CRASHING.format(guard=guard))
    command = [sys.executable, tmp_path / "script.py", lesson]
    done = subprocess.run(command, capture_output=True, text=True, timeout=120)
    assert said in done.stdout + done.stderr
