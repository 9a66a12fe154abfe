"""The first run, a machine on which nothing can be written, and a numba that has changed."""

import json
import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from numba.core.errors import TypingError

import sprayice
from sprayice.physics.memory.entries import entry
from sprayice.physics.memory.functions import LinkedOrPlain
from sprayice.physics.memory.jit import compiled

LOAD = "from sprayice.ships import load_ship; print(len(load_ship({!r}).elements))"
SHIP = str(Path(__file__).parents[1] / "ships" / "coastal-15.toml")


def python(*arguments, **variables):
    environment = {name: value for name, value in os.environ.items() if name != "NUMBA_CACHE_DIR"}
    environment |= {name: str(value) for name, value in variables.items()}
    done = subprocess.run(
        [sys.executable, *arguments], env=environment, capture_output=True, text=True
    )
    assert done.returncode == 0, done.stderr
    return done


@pytest.fixture
def locked_down(tmp_path):
    """An install and a home in which no folder can be made, even by root: files are in the way."""
    package = tmp_path / "install" / "sprayice"
    shutil.copytree(
        Path(sprayice.__file__).parent, package, ignore=shutil.ignore_patterns("__pycache__")
    )
    shutil.copytree(Path(__file__).parents[3] / "sim_configs", package / "sim_configs")
    for folder in {path.parent for path in package.rglob("*.py")}:
        (folder / "__pycache__").touch()
    (home := tmp_path / "home").touch()
    paths = os.pathsep.join([str(package.parent), os.environ.get("PYTHONPATH", "")])
    homes = dict.fromkeys(("HOME", "XDG_CACHE_HOME", "USERPROFILE", "LOCALAPPDATA"), home)
    return homes | {"PYTHONPATH": paths}


@pytest.mark.slow
def test_with_no_cache_it_runs_shows_progress_and_says_how_to_keep_one(locked_down):
    done = python("-m", "sprayice", "run", "beaufort-3", "--fast", "--json", **locked_down)
    assert done.stdout.startswith('{"time_s": 72000')
    advice, *progress = done.stderr.splitlines()
    assert "NUMBA_CACHE_DIR" in advice
    assert progress[1:] == [f"Compiling: {percent} %" for percent in (20, 40, 60, 80)]


@pytest.mark.slow
def test_the_advice_keeps_a_cache(locked_down, tmp_path):
    variables = locked_down | {"NUMBA_CACHE_DIR": tmp_path / "cache"}
    first, second = (python("-c", LOAD.format(SHIP), **variables) for _ in range(2))
    assert "Compiling" in first.stderr and "NUMBA_CACHE_DIR" not in first.stderr
    assert (second.stdout, second.stderr) == (first.stdout, "")


@compiled
def scaled(value, factor):
    return value * factor


def test_a_called_function_is_compiled_once_and_to_no_machine_code_of_its_own():
    whole = entry(lambda value: scaled(value, 2) + scaled(value, 3))
    whole._cache.disable()
    assert whole(1.5) == 7.5
    (result,) = scaled._source.overloads.values()
    assert type(result.library).__name__ == "_Source"
    assert "cpython" not in result.library.get_llvm_str()
    assert scaled(1.5, 4) == 6


def test_a_fault_in_a_function_is_raised_and_linking_stays_on():
    faulty = entry(lambda value: scaled(value, 2).no_such_field)
    faulty._cache.disable()
    with pytest.raises(TypingError, match="no_such_field"):
        faulty(1.5)
    assert LinkedOrPlain.can_link


LINKING = "sprayice.physics.memory.linking"
BREAKS = {
    "at import": f"import sys; sys.modules['{LINKING}'] = None",
    "in typing": f"import {LINKING} as linking; linking._IDLE_PASSES.add('translate_bytecode')",
    "in the last step": f"import {LINKING} as linking; del linking._Source._tree",
}
SMALL_TREE = """
from sprayice.physics.memory.entries import entry
from sprayice.physics.memory.jit import compiled
double = compiled(lambda value: 2 * value)
whole = {}(lambda value: double(value) + 1)
print(whole(1.5), whole(2))
"""
STORM = """
import json, sprayice
sim = sprayice.Simulation("yubari", motion="waves")
sim.set(wind_speed_ms=22, wind_from_deg=30, air_temp_c=-15, speed_ms=4)
sim.step(1800)
assert sim.outputs["ice_mass_kg"] > 100
middle = sim.snapshot()
straight = sim.step(600)
sim.restore(middle)
for _ in range(600):
    sim.step(1)
assert repr(sim.outputs) == repr(straight)
print(json.dumps([*straight.values(), *sim.element_ice_kg]))
"""


@pytest.mark.slow
@pytest.mark.parametrize("decorator", ["entry", "compiled"])
@pytest.mark.parametrize("stage", BREAKS)
def test_plain_numba_takes_over_with_one_note(stage, decorator, tmp_path):
    (script := tmp_path / "tree.py").write_text(BREAKS[stage] + SMALL_TREE.format(decorator))
    done = python(script)
    assert done.stdout == "4.0 5\n"
    (note,) = (line for line in done.stderr.splitlines() if not line.startswith("Compiling"))
    assert "uses the plain way" in note


@pytest.mark.slow
def test_plain_numba_gives_the_same_ship_as_the_linked_kernel(tmp_path):
    plain = python("-c", BREAKS["in the last step"] + STORM, NUMBA_CACHE_DIR=tmp_path)
    linked = python("-c", STORM)
    assert (plain.stderr.count("plain way"), linked.stderr.count("plain way")) == (1, 0)
    # A `summing` loop may add in another order, which shows in the last digit.
    same = pytest.approx(json.loads(linked.stdout), rel=1e-12, nan_ok=True)
    assert json.loads(plain.stdout) == same
