"""Properties that the ice must have in any weather. Hypothesis is seeded, so runs repeat."""

import numpy as np
import pytest
from hypothesis import Phase, given, settings
from hypothesis import strategies as st
from pytest import approx

from sprayice_protocol import PARAMETERS

SHIPS = st.sampled_from(
    ["yubari", "zandberg", "katmai-bay", "coastal-15", "crabber-box", "cargo-200"]
)
STORMS = st.fixed_dictionaries(
    {
        "air_temp_c": st.floats(-25, -6),
        "sea_temp_c": st.floats(-1.5, 3),
        "wind_speed_ms": st.floats(12, 30),
        "speed_ms": st.floats(0, 6),
        "humidity_pct": st.floats(50, 100),
        "salinity_ppt": st.floats(0, 35),
    }
)
ANY_SIDE = st.floats(-180, 180)
seeded = settings(
    max_examples=20, derandomize=True, deadline=None, database=None, phases=[Phase.generate]
)


def ice_kg(sim, duration_s=600):
    return sim.step(duration_s)["ice_mass_kg"]


@pytest.mark.parametrize("freezing", PARAMETERS["freezing"].choices)
@pytest.mark.parametrize("spray", PARAMETERS["spray"].choices)
@settings(seeded, max_examples=3)
@given(ship=SHIPS, storm=STORMS, off_bow=st.floats(-40, 40))
def test_water_and_salt_budgets_close(in_gale, spray, freezing, ship, storm, off_bow):
    storm |= {"speed_ms": storm["speed_ms"] + 1, "freezing_rain_mm_h": max(off_bow / 10, 0)}
    sim = in_gale(ship, spray, freezing, wind_from_deg=off_bow, wave_height_m=4, **storm)
    sim.step(200)
    sim.set(air_temp_c=6, deice_rate_kg_h=50, heat_power_w=1e4)
    sim.step(100)
    state, held = sim._engine.buffers.state_record, sim._engine.buffers.read_elements
    water_kg = sum(held(name).sum(dtype=float) for name in ("ice_kg", "film_kg"))
    salt_kg = sum(held(name).sum(dtype=float) for name in ("ice_salt_kg", "film_salt_kg"))
    assert state["caught_kg"] > 0
    assert water_kg + state["shed_kg"] + state["removed_kg"] == approx(state["caught_kg"], rel=1e-4)
    salt_kg += state["shed_salt_kg"] + state["removed_salt_kg"]
    assert salt_kg == approx(state["caught_salt_kg"], rel=1e-4, abs=1e-12)


@seeded
@given(ship=SHIPS, storm=STORMS, wind=ANY_SIDE, waves=st.floats(-60, 60))
def test_mirrored_wind_gives_mirrored_ice(in_gale, ship, storm, wind, waves):
    one, other = (
        in_gale(ship, wind_from_deg=side * wind, wave_from_deg=side * (wind + waves), **storm)
        for side in (1, -1)
    )
    one.step(200), other.step(200)
    centres = one.element_centre_m + 1e-3 * one._engine.ship.elements.direction * [1, 0, 1]
    order, mirrored = (np.lexsort((centres * [1, side, 1] + 1e-6).round(4).T) for side in (1, -1))
    ice = one.element_ice_kg[order]
    # What runs off a mast on the centreline goes to one side only, and in about one storm in
    # twenty a few single elements differ by up to 0.6 % of the thickest.
    differences = np.abs(other.element_ice_kg[mirrored] - ice)
    assert differences.sum() <= 1e-3 * ice.sum() and differences.max() <= 0.01 * ice.max()


@seeded
@given(ship=SHIPS, storm=STORMS, off_bow=st.floats(25, 120), heading=st.floats(0, 240))
def test_the_weather_side_ices_more_and_she_lists_to_it(in_gale, ship, storm, off_bow, heading):
    out = in_gale(ship, heading_deg=heading, wind_from_deg=heading + off_bow, **storm).step(600)
    assert out["ice_starboard_kg"] > out["ice_port_kg"]
    assert out["ice_y_m"] < 0 < out["list_deg"]


@seeded
@given(ship=st.sampled_from(["yubari", "zandberg", "katmai-bay", "coastal-15"]), storm=STORMS)
def test_running_before_the_wind_gives_under_a_third(in_gale, ship, storm):
    storm["speed_ms"] += 2  # Lying stopped, a square stern is wetter than a sharp bow.
    assert ice_kg(in_gale(ship, wind_from_deg=180, **storm)) < ice_kg(in_gale(ship, **storm)) / 3


@seeded
@given(
    ship=SHIPS, storm=STORMS, off_bow=ANY_SIDE, colder_k=st.floats(0.5, 20), warm=st.floats(0, 8)
)
def test_colder_air_never_gives_less_ice(in_gale, ship, storm, off_bow, colder_k, warm):
    storm |= {"wind_from_deg": off_bow, "air_temp_c": storm["air_temp_c"] + warm}
    colder = storm | {"air_temp_c": storm["air_temp_c"] - colder_k}
    assert ice_kg(in_gale(ship, **colder)) >= ice_kg(in_gale(ship, **storm)) * (1 - 1e-5)


@pytest.mark.parametrize("freezing", PARAMETERS["freezing"].choices)
@seeded
@given(ship=SHIPS, storm=STORMS, air_c=st.floats(0, 30), humidity=st.floats(0, 100))
def test_no_ice_forms_in_warm_air(in_gale, freezing, ship, storm, air_c, humidity):
    storm |= {"air_temp_c": air_c, "humidity_pct": humidity}
    assert ice_kg(in_gale(ship, freezing=freezing, **storm), 100) == 0


@seeded
@given(ship=SHIPS, storm=STORMS, air_c=st.floats(4, 15))
def test_ice_melts_in_a_thaw(in_gale, ship, storm, air_c):
    sim = in_gale(ship, **storm)
    frozen_kg = ice_kg(sim)
    sim.set(air_temp_c=air_c, sea_temp_c=4, humidity_pct=90)
    out = sim.step(300)
    assert out["ice_mass_kg"] < 0.9 * frozen_kg
    assert out["icing_rate_kg_h"] < 0
    assert sim.element_ice_kg.min() >= 0


@settings(seeded, max_examples=8)
@given(ship=SHIPS, storm=STORMS, off_bow=ANY_SIDE)
def test_halving_the_elements_moves_the_total_by_under_5_pct(in_gale, ship, storm, off_bow):
    usual, fine = (in_gale(ship, size=size, wind_from_deg=off_bow, **storm) for size in (1, 0.5))
    assert len(fine.element_ice_kg) > 2.5 * len(usual.element_ice_kg)
    assert ice_kg(fine) == approx(ice_kg(usual), rel=0.05)


@pytest.mark.parametrize("ship", ["yubari", "zandberg", "coastal-15", "cargo-200"])
def test_outputs_have_no_jump_through_a_full_turn(in_gale, ship):
    sim = in_gale(ship, wind_from_deg=10)
    if ship == "coastal-15":
        # Water in her well would loll her by a step of the GZ table, and so would one burst.
        sim = in_gale(ship, freezing="steady", wind_from_deg=10, wind_speed_ms=14)
    sim.step(300)
    trace = []
    for tenth in range(3601):
        sim.set(heading_deg=tenth / 10)
        trace.append(sim.step(1))
    floors = {"gm_m": 5e-4}  # Each burst lays a little water in the well.
    for name in ("spray_rate_kg_h", "icing_rate_kg_h", "ice_mass_kg", "gm_m", "list_deg"):
        values = np.array([out[name] for out in trace])
        assert np.abs(np.diff(values)).max() < 0.015 * np.ptp(values) + floors.get(name, 0), name


def test_slowing_down_gives_less_spray_and_settling_gives_more(in_gale):
    slow, fast, deep = in_gale(speed_ms=1), in_gale(speed_ms=6), in_gale(speed_ms=6)
    for x_m in (-12.15, 10.35):  # All of it amidships would let her pitch more easily.
        deep.add_weight(40e3, x_m, 0, 2)
    assert ice_kg(slow) < 0.7 * ice_kg(fast)
    assert deep.step(1)["spray_rate_kg_h"] > 1.05 * fast.outputs["spray_rate_kg_h"]


def test_spray_comes_with_the_wind_but_is_made_by_the_waves(in_gale):
    ahead, astern = (ice_kg(in_gale(wave_from_deg=waves_deg)) for waves_deg in (0, 180))
    assert astern < ahead / 4
    assert ice_kg(in_gale(wave_height_m=0)) == 0


def test_sea_ice_suppresses_spray(in_gale):
    covers = [in_gale(sea_ice_concentration=cover, wave_height_m=4) for cover in (0, 0.5, 1)]
    open_kg, half_kg, closed_kg = map(ice_kg, covers)
    assert open_kg > half_kg > closed_kg == 0


def test_a_warm_sea_gives_no_ice_under_heavy_spray(in_gale):
    cold, warm = (in_gale("zandberg", "chung", air_temp_c=-5, sea_temp_c=c) for c in (0, 12))
    cold.step(600), warm.step(600)
    x_m, y_m, z_m = warm.element_centre_m.T
    drenched = (x_m > 12.4) & (np.abs(y_m) < 2) & (z_m < 10.5)
    assert warm.element_ice_kg[drenched].max() == 0
    assert cold.element_ice_kg[drenched].mean() > 0.5


def test_a_warmer_sea_gives_less_ice_from_light_spray(in_gale):
    masses_kg = [ice_kg(in_gale("zandberg", air_temp_c=-4, sea_temp_c=c)) for c in (-1, 3, 8, 15)]
    assert masses_kg == sorted(masses_kg, reverse=True)
    assert masses_kg[-1] < masses_kg[0] / 2
    assert [in_gale(sea_temp_c=c).step(60)["out_of_range"] & 4 for c in (6, 8)] == [0, 4]


def test_the_wheelhouse_shelters_the_deck_behind_it(in_gale):
    sim = in_gale("zandberg")
    sim.step(300)
    (x_m, y_m, z_m), ice = sim.element_centre_m.T, sim.element_ice_kg
    aft = (z_m < 10.5) & (np.abs(y_m) < 3)
    assert (
        ice[aft & (x_m > 4) & (x_m < 6.4)].max() < 1e-3 * ice[aft & (np.abs(x_m + 10) < 2)].mean()
    )


def test_runoff_from_the_bridge_front_ices_the_deck_at_its_foot(in_gale):
    sim = in_gale(wind_speed_ms=14, wave_height_m=5, air_temp_c=-5, size=1)
    sim.step(1800)
    x_m, y_m, z_m = sim.element_centre_m.T
    ice_kg_m2 = sim.element_ice_kg / sim._engine.ship.elements.area_m2
    deck = (z_m < 4.72) & (np.abs(y_m) < 1.5)
    foot, ahead = (ice_kg_m2[deck & (np.abs(x_m - x) < 0.2)].mean() for x in (7.75, 8.25))
    assert foot > 1.02 * ahead  # though the spray thins toward the bridge


def test_the_icing_rate_is_that_of_the_mass(in_gale):
    sim = in_gale()
    before_kg = ice_kg(sim)
    rate_kg_h = sim.step(150)["icing_rate_kg_h"]
    assert (ice_kg(sim, 150) - before_kg) * 12 == approx(rate_kg_h, rel=0.03)


def test_the_crew_clears_one_side_of_one_part_at_its_rate(in_gale):
    sim = in_gale(wind_speed_ms=0, wave_height_m=0, speed_ms=0)
    sim.add_ice(10_000)
    parts, before = sim.part_ice_kg, sim.outputs
    sim.set(deice_rate_kg_h=600, deice_part="rails", deice_side="port")
    out = sim.step(600)
    assert out["ice_port_kg"] == approx(before["ice_port_kg"] - 100)
    assert out["ice_starboard_kg"] == approx(before["ice_starboard_kg"])
    assert sim.part_ice_kg == approx(parts | {"rails": parts["rails"] - 100})
    sim.set(deice_rate_kg_h=1e6, deice_side="both")
    assert sim.step(60)["dimension_a_m"] == approx(0.04)


@pytest.mark.parametrize("freezing", PARAMETERS["freezing"].choices)
def test_heating_keeps_its_part_clear_and_no_other(in_gale, freezing):
    plain, heated = in_gale(freezing=freezing), in_gale(freezing=freezing)
    heated.set(heat_part="rails", heat_power_w=2e5)
    plain.step(600), heated.step(600)
    assert heated.part_ice_kg["rails"] < 0.01 * plain.part_ice_kg["rails"]
    assert heated.part_ice_kg["bridge"] == approx(plain.part_ice_kg["bridge"], rel=0.01)


@pytest.mark.parametrize(("freezing", "fusion_j_kg"), [("film", 0.74 * 3.33e5), ("steady", 3.33e5)])
def test_a_heater_melts_what_its_power_can(in_gale, freezing, fusion_j_kg):
    sim = in_gale(spray="kachurin", freezing=freezing, salinity_ppt=0)
    before_kg = ice_kg(sim, 1800)
    sim.set(wind_speed_ms=0, speed_ms=0, air_temp_c=0, humidity_pct=100, heat_power_w=1e5)
    assert before_kg - ice_kg(sim, 600) == approx(1e5 * 600 / fusion_j_kg, rel=0.05)
