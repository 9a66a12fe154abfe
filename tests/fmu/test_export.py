"""`sprayice fmu`, and what the file holds."""

import csv
import importlib.util
import json
import math
import subprocess
import sys
import zipfile
from pathlib import Path

import numpy as np
import pytest
from fmpy import simulate_fmu
from fmpy.validation import validate_fmu

from sprayice import Simulation
from sprayice.ships import build_ship, load_ship
from sprayice_fmu import binaries, toolchain
from sprayice_fmu.export import export
from sprayice_fmu.units import base_unit
from sprayice_protocol.checks import NAMED_INPUTS
from sprayice_protocol.variables import ARRAY_OUTPUTS, KERNEL_INPUTS, OUTPUTS, PARAMETERS, UNSET


def sprayice_fmu(*arguments):
    command = [sys.executable, "-m", "sprayice", "fmu", *map(str, arguments)]
    return subprocess.run(command, capture_output=True, text=True)


@pytest.mark.parametrize("ship", ["yubari", "crabber"])
def test_the_validator_finds_nothing(exported, version, ship):
    assert validate_fmu(str(exported(version, ship).path)) == []


def test_every_row_of_the_table_is_there(exported, version):
    found = {variable.name: variable for variable in exported(version).description.modelVariables}
    for causality, table in [
        ("parameter", PARAMETERS),
        ("input", KERNEL_INPUTS),
        ("output", OUTPUTS),
    ]:
        for name, row in table.items():
            variable = found[name]
            assert (variable.causality, variable.unit or "") == (causality, row.unit)
            assert variable.description.startswith(row.meaning)
            if causality == "output" or row.kind == "boolean" or name in NAMED_INPUTS:
                continue
            if row.compass:
                assert variable.min is variable.max is None
                continue
            low, start = (UNSET, UNSET) if row.default is None else (row.low, row.default)
            numbers = [float(text) for text in (variable.min, variable.max, variable.start)]
            assert numbers == [low, row.high, start]
    for name, row in ARRAY_OUTPUTS.items():
        assert found[name if version == 3 else f"{name}[{row.size}]"].unit == row.unit
    assert len(found) < 500  # however many elements she has


def test_value_references_never_change(exported, version):
    """Hosts compile them in. Add new variables to the file, and alter none."""
    pinned = json.loads(Path(__file__).with_name("value_references.json").read_text())
    found = {
        variable.name.removesuffix("[1]"): variable.valueReference
        for variable in exported(version, "crabber").description.modelVariables
    }
    assert {name: found.get(name) for name in pinned} == pinned


def test_units_in_base_units():
    assert base_unit("kg/h") == {"kg": 1, "s": -1, "factor": 1 / 3600}
    assert base_unit("m.K/s") == {"m": 1, "K": 1, "s": -1}
    assert base_unit("kg.m2") == {"kg": 1, "m": 2}
    assert base_unit("N.m") == base_unit("J")
    assert base_unit("degC") == {"K": 1, "offset": 273.15}
    assert base_unit("deg") == {"rad": 1, "factor": math.pi / 180}


def test_it_lists_its_elements_and_keeps_names_as_text(platform, tmp_path):
    ((name, data),) = load_ship("yubari-simplified").files.items()
    data = data.replace(b'"rails"', '"=<b>reling å</b>"'.encode())
    ship = build_ship({name: data.replace(b'"yubari-simplified"', b'"<i>A & B\\u0001</i>"')})
    export(ship, tmp_path / "a.fmu", platforms=[platform.name])
    assert validate_fmu(str(tmp_path / "a.fmu")) == []
    with zipfile.ZipFile(tmp_path / "a.fmu") as archive:
        page = archive.read("documentation/index.html").decode()
        rows = list(csv.reader(archive.read("documentation/elements.csv").decode().splitlines()))
    assert "<b>" not in page and "<i>" not in page and "&lt;b&gt;reling å" in page
    assert all(name in page for name in PARAMETERS | KERNEL_INPUTS | OUTPUTS)
    assert rows[1][-1] == "'=<b>reling å</b>"
    centres_m = np.double([row[:3] for row in rows[1:]])
    np.testing.assert_allclose(centres_m, Simulation(ship).element_centre_m, atol=1e-4)


def test_the_command_exports_the_same_model_again(exported, platform, tmp_path):
    done = sprayice_fmu("yubari", "-o", tmp_path / "a.fmu", "--fmi", 3, "--platform", platform.name)
    assert done.returncode == 0, done.stderr
    assert [path.name for path in tmp_path.iterdir()] == ["a.fmu"]
    with zipfile.ZipFile(tmp_path / "a.fmu") as ours, zipfile.ZipFile(exported(3).path) as first:
        assert ours.namelist() == first.namelist()
        for name in ("modelDescription.xml", "resources/ship.bin"):
            assert ours.read(name) == first.read(name)


@pytest.mark.slow
def test_by_default_it_is_fmi_2_for_both_platforms(tmp_path):
    done = sprayice_fmu("zandberg", "-o", tmp_path / "a.fmu")
    assert done.returncode == 0, done.stderr
    assert validate_fmu(str(tmp_path / "a.fmu")) == []
    with zipfile.ZipFile(tmp_path / "a.fmu") as archive:
        assert b'fmiVersion="2.0"' in archive.read("modelDescription.xml")
        assert archive.read("binaries/linux64/sprayice.so").startswith(b"\x7fELF")
        assert archive.read("binaries/win64/sprayice.dll").startswith(b"MZ")


def test_bad_requests_are_refused_and_an_older_file_is_kept(tmp_path):
    path = tmp_path / "a.fmu"
    path.write_text("older")
    for arguments, message in [
        (("yubari", path, 1), "must be 2 or 3"),
        (("yubari", path, 2, ["win32"]), "did you mean 'win64'"),
        (("yubary", path), "yubari"),
        (("yubari", tmp_path), "it is a folder"),
        (("yubari", tmp_path / "b" / "a.fmu"), "there is no folder"),
    ]:
        with pytest.raises(ValueError, match=message):
            export(*arguments)
    assert path.read_text() == "older"


@pytest.fixture
def without_zig(monkeypatch):
    find_spec = importlib.util.find_spec
    monkeypatch.setattr(
        importlib.util, "find_spec", lambda name: None if name == "ziglang" else find_spec(name)
    )


def test_a_missing_compiler_names_the_extra(without_zig, monkeypatch, tmp_path):
    with pytest.raises(ValueError, match=r"no C compiler for win64: install the fmu extra"):
        export("yubari", tmp_path / "a.fmu", platforms=["win64"])
    monkeypatch.setenv("PATH", "")
    with pytest.raises(ValueError, match=r"no C compiler for linux64: install the fmu extra"):
        export("yubari", tmp_path / "a.fmu")


@pytest.mark.slow
@pytest.mark.skipif(sys.platform != "linux", reason="only Linux has a compiler to fall back on")
def test_the_system_compiler_serves_and_a_damaged_cache_is_rebuilt(
    without_zig, need_program, monkeypatch, tmp_path, gale
):
    need_program("gcc")
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path))
    linux, builds = toolchain.PLATFORMS["linux64"], []
    assert binaries.library(linux, builds.append) == binaries.library(linux, builds.append)
    assert len(builds) == 1
    for entry in (tmp_path / "sprayice" / "fmu").iterdir():
        entry.write_bytes(entry.read_bytes()[:-1])
    export("yubari", tmp_path / "a.fmu", platforms=["linux64"], on_build=builds.append)
    assert len(builds) == 2
    result = simulate_fmu(tmp_path / "a.fmu", stop_time=60, start_values=gale)
    sim = Simulation("yubari")
    sim.set(**gale)
    assert result["ice_mass_kg"][-1] == pytest.approx(sim.step(60)["ice_mass_kg"], rel=1e-6)


def test_the_compiler_runs_where_no_cache_can_be_written(tmp_path, monkeypatch):
    (home := tmp_path / "home").touch()  # Not even root can make a folder in a file.
    for variable in ("HOME", "XDG_CACHE_HOME", "LOCALAPPDATA"):
        monkeypatch.setenv(variable, str(home))
    (tmp_path / "one.c").write_text("int one(void) { return 1; }")
    compiler = toolchain.compiler(toolchain.PLATFORMS["linux64"])
    toolchain.run_compiler([*compiler, "-c", "one.c", "-o", "one.o"], tmp_path)
    assert (tmp_path / "one.o").read_bytes().startswith(b"\x7fELF")
