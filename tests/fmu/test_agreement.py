"""The FMU is the Python API: the same variables, values and signs."""

import math

import numpy as np
import pytest

from sprayice import Simulation
from sprayice.ships import load_ship
from sprayice_protocol.variables import ARRAY_OUTPUTS, KERNEL_INPUTS, OUTFIT_ARRAYS, PARAMETERS


def assert_agree(fmu, sim):
    assert fmu.outputs == pytest.approx(sim.outputs, rel=1e-6, abs=1e-9)
    for name in [*ARRAY_OUTPUTS, "element_ice_kg"]:
        np.testing.assert_allclose(fmu[name], getattr(sim, name), rtol=1e-6, atol=1e-9)
    np.testing.assert_allclose(fmu["part_ice_kg"], list(sim.part_ice_kg.values()), rtol=1e-6)


def voyage(time_s, length_s):
    phase = 2 * math.pi * time_s / length_s
    return {
        "air_temp_c": -7 - 4 * math.sin(phase),
        "sea_temp_c": 1 + math.cos(phase),
        "wind_speed_ms": 12 + 3 * math.sin(3 * phase),
        "wind_from_deg": 40 * math.sin(2 * phase),
        "heading_deg": math.degrees(5 * phase) % 360,
        "speed_ms": 3 + 2 * math.cos(4 * phase),
    }


@pytest.mark.parametrize(
    ("motion", "length_s", "step_s"),
    [
        ("waves", 600, 5),
        ("static", 1200, 20),
        pytest.param("static", 20 * 3600, 120, marks=pytest.mark.slow),
    ],
)
def test_agrees_through_changing_weather_and_turns(instantiate, motion, length_s, step_s):
    fmu, sim = (
        instantiate().start(motion=motion, seed=7),
        Simulation("yubari", motion=motion, seed=7),
    )
    assert_agree(fmu, sim)
    for time_s in range(0, length_s, step_s):
        for twin in (fmu, sim):
            twin.set(**voyage(time_s, length_s))
            twin.step(step_s)
        assert fmu.outputs == pytest.approx(sim.outputs, rel=1e-6, abs=1e-9)
    assert_agree(fmu, sim)
    assert fmu["ice_mass_kg"] > 1 and not fmu["capsized"]


def test_every_model_choice_reaches_the_kernel(instantiate, gale):
    for name, row in PARAMETERS.items():
        for choice in row.choices[1:]:
            fmu = instantiate().start(**{name: choice})
            sim = Simulation("yubari", **{name: choice})
            for twin in (fmu, sim):
                twin.set(**gale, sea_ice_thickness_m=0.2, sea_ice_concentration=0.3)
                twin.step(20)
            assert fmu.outputs == pytest.approx(sim.outputs, rel=1e-6, abs=1e-9), choice


def test_every_input_reaches_the_kernel(instantiate, gale):
    fmu, sim = instantiate("crabber").start(motion="host"), Simulation("crabber", motion="host")
    for name, row in KERNEL_INPUTS.items():
        value = row.low + 0.53 * (row.high - row.low) if row.kind == "real" else 1
        if name.startswith(("extra_", "jettison_part")):
            value = 5
        for twin in (fmu, sim):
            twin.set(**gale | {name: value})
            twin.step(5)
        assert fmu[name] == value
        assert fmu.outputs == pytest.approx(sim.outputs, rel=1e-6, abs=1e-9), name
    assert_agree(fmu, sim)


@pytest.mark.parametrize("ship", ["katmai-bay", "yubari-simplified"])
def test_other_ships_agree_and_a_lake_starts_fresh(instantiate, gale, ship):
    fmu, sim = instantiate(ship).start(), Simulation(ship)
    assert fmu["salinity_ppt"] == float(fmu.variables["salinity_ppt"].start)
    assert (fmu["salinity_ppt"] == 0) == (ship == "katmai-bay")
    for twin in (fmu, sim):
        twin.set(**gale)
        twin.step(60)
    assert_agree(fmu, sim)


def test_the_size_of_the_hosts_step_does_not_matter(instantiate, gale):
    results = []
    for step_s in (0.02, 1 / 30, 0.3, 1, 60):
        fmu = instantiate().start(**gale)
        for heading_deg in (0, 70, 140):
            fmu.set(heading_deg=heading_deg)
            for _ in range(round(60 / step_s)):
                fmu.step(step_s)
        results.append((fmu.outputs, fmu["element_ice_kg"].tolist()))
    assert results[0][0]["time_s"] == 180 and results[0][0]["ice_mass_kg"] > 0
    assert all(result == results[0] for result in results)


def test_part_of_a_second_is_carried(instantiate, gale):
    fmu, sim = instantiate().start(), Simulation("yubari")
    for i, step_s in enumerate([0.4, 0.4, 0, 0.4, 1 / 3, 1 / 3, 2.5, 0.1]):
        for twin in (fmu, sim):
            twin.set(**gale, heading_deg=10 * i)
            twin.step(step_s)
        assert_agree(fmu, sim)


def test_helm_and_telegraph_hand_over_as_in_python(instantiate, gale):
    fmu, sim = instantiate().start(), Simulation("yubari")
    for change in [
        gale | {"heading_deg": 20},
        {"helm_deg": 15, "telegraph": 0.8},
        {},
        {"helm_deg": None, "telegraph": None},  # steady as she goes
        {"helm_deg": -20},
        {"heading_deg": 20},  # displaces the helm, though the number is an old one
        {"heading_deg": 100, "helm_deg": 10, "speed_ms": 1, "telegraph": 1},
        {"speed_ms": 2},
        {"helm_deg": None, "heading_deg": 5},
    ]:
        for twin in (fmu, sim):
            twin.set(**change)
            twin.step(20)
        assert fmu.outputs == pytest.approx(sim.outputs, rel=1e-6, abs=1e-9), change


def test_a_host_that_writes_every_input_at_every_step_can_use_the_helm(instantiate):
    orders = {"heading_deg": 20, "speed_ms": 4, "helm_deg": 10, "telegraph": 0.7}
    fmu, sim = instantiate().start(**orders), Simulation("yubari")
    sim.set(**orders)
    for _ in range(30):
        fmu.set(**orders)
        fmu.step()
    assert fmu.outputs == pytest.approx(sim.step(30), rel=1e-6, abs=1e-9)
    assert fmu["ship_heading_deg"] > 25


@pytest.mark.parametrize(("side", "wind_from_deg"), [(1, 45), (-1, 315)], ids=["starboard", "port"])
def test_signs_of_a_ship_iced_on_one_bow(instantiate, gale, side, wind_from_deg):
    fmu = instantiate().start(motion="static", **gale | {"wind_from_deg": wind_from_deg})
    clean = fmu.outputs
    fmu.step(1200)
    iced = fmu.outputs
    assert side * (iced["ice_starboard_kg"] - iced["ice_port_kg"]) > 0
    for name in ("relative_wind_from_deg", "list_deg", "roll_deg", "heeling_moment_nm"):
        assert side * iced[name] > 0, name  # positive from starboard, and starboard down
    for name in ("ice_y_m", "tcg_m", "load_y_m"):
        assert side * iced[name] < 0, name  # y is to port
    assert iced["ice_x_m"] > 0 and iced["ice_z_m"] > iced["draught_m"] > clean["draught_m"]
    assert iced["trim_m"] > clean["trim_m"]  # by the head
    assert iced["pitch_deg"] < clean["pitch_deg"]  # which is bow down
    assert iced["sea_from_deg"] == pytest.approx(wind_from_deg)
    assert fmu["gz_curve_m"][90 + 20] > 0 > fmu["gz_curve_m"][90 - 20]


def test_signs_of_the_orders_and_of_the_hosts_motion(instantiate):
    for side in (1, -1):
        fmu = instantiate().start(heading_deg=90, speed_ms=4, helm_deg=20 * side)
        fmu.step(10)
        assert side * (fmu["ship_heading_deg"] - 90) > 0  # starboard helm turns her clockwise
        fmu = instantiate().start(telegraph=side)
        fmu.step(10)
        assert side * fmu["ship_speed_ms"] > 0
        motion = {"roll_deg": 5 * side, "pitch_deg": 2 * side, "heave_m": 0.5 * side}
        fmu = instantiate().start(motion="host", **{f"host_{k}": v for k, v in motion.items()})
        fmu.step()
        assert {name: fmu[name] for name in motion} == pytest.approx(motion)


def test_tanks_equipment_and_flooding_agree(instantiate, gale):
    fmu, sim = instantiate("crabber").start(motion="host"), Simulation("crabber", motion="host")
    for twin in (fmu, sim):
        twin.set(**gale, pump_from=0, pump_to=1, extra_weight_kg=-5e3, extra_weight_z_m=7)
        twin.step(300)
        twin.set(host_roll_deg=65, bilge_rate_m3_h=20)
        twin.step(5)
    assert_agree(fmu, sim)
    for name in OUTFIT_ARRAYS:
        np.testing.assert_allclose(fmu[name], list(getattr(sim, name).values()), rtol=1e-6)
    assert fmu["tank_fill"][1] > 0.1 and fmu["flood_water_kg"] > 0
    assert fmu["equipment_ice_m"].max() > 0


@pytest.mark.parametrize("turns_deg", [361, -725.5, 1e9 + 0.25])
def test_any_finite_bearing_is_wrapped(instantiate, gale, turns_deg):
    fmu, sim = instantiate().start(), Simulation("yubari")
    for twin in (fmu, sim):
        twin.set(**gale | {"heading_deg": turns_deg, "wind_from_deg": -turns_deg})
        twin.set(wave_from_deg=abs(turns_deg))
        twin.step(5)
    assert_agree(fmu, sim)
    assert fmu["ship_heading_deg"] == pytest.approx(turns_deg % 360)


@pytest.mark.parametrize("name", ["wave_height_m", "wave_from_deg", "helm_deg", "telegraph"])
def test_an_optional_input_stays_unset_while_it_is_interpolated(instantiate, gale, name):
    fmu, sim = instantiate(logging=True).start(**gale), Simulation("yubari")
    sim.set(**gale)
    for value in (-999, -749, -499, 1):
        fmu.set(**{name: value})
        sim.set(**{name: value if value == 1 else None})
        for twin in (fmu, sim):
            twin.step(2)
        assert_agree(fmu, sim)
    assert f"{name} is -749, below its range, and is taken as unset" in fmu.messages


def test_ice_at_the_start_and_its_thickness(instantiate, gale):
    fmu, sim = (
        instantiate().start(start_ice_kg=20e3, start_ice_off_bow_deg=-40),
        Simulation("yubari"),
    )
    sim.add_ice(20e3, -40)
    for name in ("ice_mass_kg", "gm_m", "list_deg", "ice_side_area_m2", "ports_closed_fraction"):
        assert fmu[name] == pytest.approx(sim.outputs[name], rel=1e-5) != 0
    thickness_m = load_ship("yubari").elements.thickness_m(sim.element_ice_kg)
    np.testing.assert_allclose(fmu["element_thickness_m"], thickness_m, rtol=1e-4, atol=1e-8)


def test_agrees_under_the_autopilot_and_with_the_engine_failed(instantiate, gale):
    fmu, sim = instantiate().start(), Simulation("yubari")
    for inputs in (gale | {"autopilot_deg": 140, "telegraph": 0.8}, {"engine_failed": True}):
        for twin in (fmu, sim):
            twin.set(**inputs)
            twin.step(200)
        assert_agree(fmu, sim)
    assert abs(fmu["sway_ms"]) > 0 and fmu["engine_lost"]
