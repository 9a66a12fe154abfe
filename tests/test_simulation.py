import math
from pathlib import Path

import msgpack
import numpy as np
import pytest
from pytest import approx

import sprayice
from sprayice import Simulation
from sprayice.engine import whole_ticks
from sprayice_protocol import INPUTS, OUTPUTS

SAMPLES = Path(__file__).parent / "samples"


@pytest.fixture
def sim():
    sim = Simulation("yubari", spray="trajectory", freezing="film", motion="waves", seed=1)
    sim.set(air_temp_c=-12, wind_speed_ms=20, wind_from_deg=30, heading_deg=0, speed_ms=4)
    return sim


def test_the_public_names():
    assert sprayice.__all__ == ["Simulation", "__version__", "study"]
    assert {name for name in vars(Simulation) if not name.startswith("_")} == {
        *("set", "step", "add_weight", "add_ice", "copy", "snapshot", "restore"),
        *("outputs", "inputs", "parameters", "element_ice_kg", "element_centre_m", "part_ice_kg"),
        *("gz_curve_m", "roll_samples_deg", "pitch_samples_deg", "heave_samples_m"),
        *("loading", "loadings", "tank_fill", "tank_mass_kg", "equipment_ice_m", "equipment_state"),
    }


def test_a_step_returns_every_output_and_the_totals_agree(sim):
    out = sim.step(600)
    assert list(out) == list(OUTPUTS)
    assert out["capsized"] is False
    assert out["ice_mass_kg"] > 100
    assert sim.element_ice_kg.sum() == approx(out["ice_mass_kg"])
    assert sum(sim.part_ice_kg.values()) == approx(out["ice_port_kg"] + out["ice_starboard_kg"])
    centre_m = np.average(sim.element_centre_m, axis=0, weights=sim.element_ice_kg)
    assert centre_m == approx([out["ice_x_m"], out["ice_y_m"], out["ice_z_m"]], abs=1e-5)


@pytest.mark.parametrize("step_s", [0.02, 0.3, 1 / 3, 1, 7.5])
def test_any_step_gives_the_same_result(sim, step_s):
    whole = sim.copy()
    for _ in range(round(30 / step_s)):
        sim.set(speed_ms=4)
        out = sim.step(step_s)
    assert out == whole.step(30)


@pytest.mark.parametrize("rate_hz", [30, 60, 7])
def test_a_frame_rate_never_slips_against_the_ticks(rate_hz):
    remainder_s = 0.0
    for _ in range(3600):
        for frame in range(1, rate_hz + 1):
            ticks, remainder_s = whole_ticks(remainder_s, 1 / rate_hz)
            assert ticks == (frame == rate_hz)


def test_a_zero_step_changes_nothing(sim):
    before = sim.step(20), sim.snapshot()
    assert (sim.step(0), sim.snapshot()) == before


@pytest.mark.parametrize(
    ("inputs", "cause"),
    [
        ({"wind_sped_ms": 5}, "did you mean 'wind_speed_ms'"),
        ({"speed": 5}, "did you mean 'speed_ms'"),
        ({"wind_speed_ms": -1}, "wind_speed_ms must be from 0 to 70 m/s, not -1"),
        ({"air_temp_c": math.nan}, "air_temp_c must be from"),
        ({"air_temp_c": 10**400}, "air_temp_c must be from"),
        ({"air_temp_c": "cold"}, "must be a number"),
        ({"air_temp_c": None}, "must be a number"),
        ({"air_temp_c": True}, "must be a number"),
        ({"wave_height_m": -999}, "wave_height_m must be from"),
        ({"deice_part": "rail"}, "did you mean 'rails'"),
        ({"heat_part": 6}, "heat_part must be from 0 to 5"),
        ({"clear_ports": 0.5}, "whole number"),
    ],
)
def test_a_bad_input_names_its_cause_and_changes_nothing(sim, inputs, cause):
    before = sim.snapshot()
    with pytest.raises(ValueError, match=cause):
        sim.set(sea_temp_c=5, **inputs)
    assert sim.snapshot() == before


@pytest.mark.parametrize(
    "call",
    [
        lambda sim: sim.step(-1),
        lambda sim: sim.step(math.inf),
        lambda sim: sim.add_weight(500, 0, math.nan, 0),
        lambda sim: sim.add_weight(-400e3, 0, 0, 2),
        lambda sim: sim.add_ice(-1),
        lambda sim: sim.restore(b"\x81\xa1a"),
        lambda sim: sim.restore("text"),
        lambda sim: Simulation("titanic"),
        lambda sim: Simulation("yubari", spray="fine"),
        lambda sim: Simulation("yubari", seed=-1),
    ],
)
def test_other_bad_calls_are_refused_and_change_nothing(sim, call):
    before = sim.snapshot()
    with pytest.raises(ValueError, match=r"\w+ \w+"):
        call(sim)
    assert sim.snapshot() == before


def test_inputs_and_parameters_can_be_given_back(sim):
    sim.set(deice_part="mast", deice_side="port", clear_ports=True, wave_height_m=np.float32(3))
    twin = Simulation("yubari", **sim.parameters)
    twin.set(**sim.inputs)
    assert list(sim.inputs) == list(INPUTS)
    assert twin.step(10) == sim.step(10)


def test_a_lake_ship_starts_in_fresh_water():
    assert Simulation("katmai-bay").inputs["salinity_ppt"] == 0


def test_the_host_takes_the_helm_back_and_a_released_helm_holds_her_course(sim):
    sim.set(helm_deg=20, telegraph=1)
    turned = sim.step(20)
    sim.set(helm_deg=None)
    assert sim.step(20)["ship_heading_deg"] == turned["ship_heading_deg"] > 10
    sim.set(speed_ms=4)
    assert sim.inputs["telegraph"] is None
    assert sim.step(1)["ship_speed_ms"] == 4


def test_added_ice_lies_on_the_weather_side_and_narrows_the_gaps():
    sim = Simulation("yubari")
    sim.add_ice(8000, wind_off_bow_deg=-30)
    out = sim.outputs
    assert out["ice_mass_kg"] == approx(8000)
    assert out["roll_deg"] == approx(out["list_deg"]) and out["list_deg"] < 0
    assert min(out["gap_closed_fraction"], out["ports_closed_fraction"]) > 0.05


def test_a_snapshot_restores_exactly_into_any_simulation_of_the_ship(sim):
    sim.add_weight(mass_kg=500, x_m=10, y_m=0, z_m=6)
    sim.step(100.4)
    saved, other = sim.snapshot(), Simulation("yubari", "kachurin", "steady", "static", 7)
    expected = sim.step(99.6), sim.element_ice_kg.tolist()
    for target in (sim, other):
        target.restore(saved)
        assert (target.step(99.6), target.element_ice_kg.tolist()) == expected


def test_a_copy_leaves_the_original_alone(sim):
    before, twin = sim.snapshot(), sim.copy()
    twin.set(speed_ms=0)
    twin.step(60)
    assert sim.snapshot() == before


def test_a_foreign_damaged_or_later_snapshot_is_refused(sim):
    saved = sim.snapshot()
    with pytest.raises(ValueError, match="another ship: 'yubari', not 'zandberg'"):
        Simulation("zandberg").restore(saved)
    with pytest.raises(ValueError, match="checksum"):
        sim.restore(saved[:-1] + b"\x01")
    with pytest.raises(ValueError, match="cut short"):
        sim.restore(saved[:-1])
    with pytest.raises(ValueError, match="format 2"):
        sim.restore(msgpack.packb(msgpack.unpackb(saved) | {"format": 2}))


def test_the_stored_format_1_ship_and_snapshot_open_whole():
    """Never remake these samples: they stand for what users have stored."""
    saved, sim = (
        (SAMPLES / "format-1.snapshot").read_bytes(),
        Simulation(SAMPLES / "format-1-ship.toml"),
    )
    sim.restore(saved)
    stored, now = (msgpack.unpackb(msgpack.unpackb(one)["body"]) for one in (saved, sim.snapshot()))
    for section in ("parameters", "inputs", "state", "elements"):
        assert {name: now[section][name] for name in stored[section]} == stored[section]
    assert sim.outputs["ice_mass_kg"] == approx(np.frombuffer(stored["elements"]["ice_kg"]).sum())
    assert sim.step(0.5)["time_s"] == 601


def test_any_finite_bearing_is_wrapped(sim):
    sim.set(heading_deg=361, wind_from_deg=-450.0, wave_from_deg=10**400)
    bearings = [sim.inputs[name] for name in ("heading_deg", "wind_from_deg", "wave_from_deg")]
    assert bearings == [1, 270, 280]
    sim.set(wave_from_deg=-999)
    assert sim.inputs["wave_from_deg"] is None
    for bad in (math.nan, math.inf):
        with pytest.raises(ValueError, match="heading_deg must be a finite number"):
            sim.set(heading_deg=bad)
