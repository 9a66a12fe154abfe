"""`sprayice bench`, with real servers and importers. No test judges a speed."""

import json
import subprocess
import sys

import pytest

from sprayice.server.launch import ServerProcess
from sprayice_bench import plot, runner
from sprayice_protocol import Client


def bench(*arguments):
    command = [sys.executable, "-m", "sprayice", "bench", "--quick", *map(str, arguments)]
    return subprocess.run(command, capture_output=True, text=True, timeout=900)


def results_of(*arguments):
    done = bench("--json", *arguments)
    assert done.returncode == 0, done.stderr
    results = json.loads(done.stdout)
    for name, timing in results["timings"].items():
        figures = [timing[key] for key in ("p50_ms", "p99_ms", "p999_ms", "max_ms")]
        assert figures == sorted(figures) and figures[0] > 0 and timing["count"] > 0, name
    return results


@pytest.mark.slow
def test_a_whole_run(need_program, tmp_path):
    need_program("gcc")
    results = results_of("--plot", tmp_path / "latency.png")
    timings, figures = results["timings"], results["figures"]
    assert (results["format"], results["budget"]) == (1, None)
    assert results["hardware"]["cores"] >= 1 and "numba" in results["hardware"]["versions"]
    assert set(timings) >= {
        *("c_baseline", "kernel_steady", "kernel_default", "python_api", "kernel_10x", "ships_10"),
        *("round_trip", "round_trip_elements", "echo", "echo_elements", "get", "get_elements"),
        *("tick_jitter", "tick_kernel", "tick_done", "warm_start"),
        *("wait_files", "wait_elements", "wait_ships", "order", "fleet_tick_done"),
        *(f"fmu_{a}_{b}" for a in ("load", "step") for b in ("direct", "fmpy", "libcosimpy")),
    }
    assert {name for name, figure in figures.items() if figure["met"] is not None} >= {
        *("steady_speedup", "default_speedup", "wire_overhead", "wire_overhead_elements"),
        *("per_element_10x", "missed_ticks", "warm_start", "fmu_against_jit", "fmu_load_direct"),
        *("wait_files", "class_speedup", "wait_ships", "order", "fleet_missed_ticks"),
        *("height_speedup", "look_ahead_speedup", "look_ahead_ice", "study_memory", "chart_cost"),
    }
    speedup = timings["c_baseline"]["p50_ms"] / timings["kernel_steady"]["p50_ms"]
    assert figures["steady_speedup"]["value"] == pytest.approx(speedup)
    slower = timings["kernel_height"]["p50_ms"] / timings["c_tuned_height"]["p50_ms"]
    assert figures["height_over_tuned"]["value"] == pytest.approx(slower)
    assert (tmp_path / "latency.png").read_bytes().startswith(b"\x89PNG")


@pytest.mark.slow
def test_a_short_soak():
    results = results_of("--soak")
    for case in ("elements", "ships"):
        assert results["timings"][f"soak_{case}_tick_done"]["count"] >= 2
        assert results["figures"][f"soak_{case}_missed_ticks"]["at_most"] == 0
        if sys.platform == "linux":
            assert 0.02 < results["figures"][f"soak_{case}_memory"]["value"] < 2


@pytest.mark.slow
def test_the_budget_sets_the_exit_status():
    generous = bench("--only", "kernel", "--budget-ms", 1e6)
    assert generous.returncode == 0, generous.stderr
    assert "Kernel, steady, 3,187 elements" in generous.stdout
    assert "Within the budget" in generous.stdout
    impossible = bench("--only", "kernel", "--budget-ms", 1e-6, "--json")
    assert impossible.returncode == 1
    assert "Over the budget" in impossible.stderr
    assert json.loads(impossible.stdout)["budget"]["met"] is False


@pytest.mark.slow
def test_the_budget_for_one_ship_does_not_hold_a_fleet_or_a_look_ahead():
    sections = [word for name in ("fleet", "look-ahead") for word in ("--only", name)]
    budget = json.loads(bench(*sections, "--budget-ms", 1e-6, "--json").stdout)["budget"]
    assert budget["over"] == ["Nothing that the budget applies to was measured"]


def test_connect_leaves_the_exercise_as_it_was():
    with (
        ServerProcess("yubari-voyage", "--clock", "host", "--stale-after-s", "0.1") as server,
        Client(server.address, timeout_s=60) as client,
    ):

        def exercise():
            return [client.request(op) | {"seq": 0} for op in ("state", "history")]

        before = exercise()
        results = results_of("--connect", server.address)
        assert exercise() == before
        assert set(results["timings"]) == {"get", "get_elements"}
        assert client.request("status")["requests"] > results["timings"]["get"]["count"]


@pytest.mark.slow
def test_connect_reads_the_ticks_of_a_wall_clock():
    with ServerProcess("yubari-voyage") as server:
        results = results_of("--connect", server.address)
    assert {"tick_jitter", "tick_done"} <= set(results["timings"])
    gone = bench("--connect", server.address)
    assert gone.returncode == 1 and f"no reply from {server.address}" in gone.stderr


def test_bad_options_are_refused_before_measuring(tmp_path):
    for arguments, message in [
        ((["kernal"], False, None, None), "did you mean 'kernel'"),
        ((["kernel"], True, None, None), "only one of"),
        (([], False, None, tmp_path), "--key needs --connect"),
    ]:
        with pytest.raises(ValueError, match=message):
            runner.choose(*arguments)
    for path, message in [("a.txt", "must end in .png"), ("b/a.png", "there is no folder")]:
        with pytest.raises(ValueError, match=message):
            plot.blank_figure(tmp_path / path)
