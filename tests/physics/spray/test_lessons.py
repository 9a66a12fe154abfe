"""What the default spray must teach, on ships of every size."""

import numpy as np
import pytest
from pytest import approx

from sprayice import Simulation
from sprayice.physics.motion.well_flow import flared_rise_m

TUBE = '\n[[parts]]\nkind = "tube"\nname = "{}"\nfrom_m = [15, -0.5, {z}]\nto_m = [15, 0.5, {z}]\n'
TUBES = "".join(
    TUBE.format(name, z=4.71 + above_m) + "diameter_m = 0.04\n"
    for name, above_m in (("low", 1), ("high", 8))
)


@pytest.fixture(scope="module")
def gale(in_gale):
    """The outputs after twenty minutes at 4 m/s."""
    return lambda *ship, **inputs: in_gale(*ship, **{"speed_ms": 4} | inputs).step(1200)


def test_icing_is_worst_from_ahead_and_one_sided_from_abeam(gale):
    outs = {angle: gale(wind_from_deg=angle) for angle in range(0, 181, 15)}
    share = {angle: out["ice_mass_kg"] / outs[0]["ice_mass_kg"] for angle, out in outs.items()}
    assert max(share.values()) <= 1.5
    assert 0.3 <= share[90] <= 1
    assert 0.05 <= share[135] <= 0.3
    for angle in range(15, 151, 15):
        assert outs[angle]["ice_starboard_kg"] > outs[angle]["ice_port_kg"]


def test_most_spray_runs_off_and_a_warm_sea_hinders_icing(gale):
    out = gale()
    assert out["ice_mass_kg"] * 3 <= 0.4 * out["spray_rate_kg_h"]
    assert gale(sea_temp_c=8)["ice_mass_kg"] <= 0.75 * gale(sea_temp_c=0)["ice_mass_kg"]


@pytest.mark.parametrize("speed_ms", [4, 8])
def test_a_large_ship_is_dry_in_a_sea_that_ices_a_small_one(gale, speed_ms):
    sea = {"wind_speed_ms": 12, "wave_height_m": 2, "speed_ms": speed_ms}
    assert gale("cargo-200", **sea)["ice_mass_kg"] < 0.1 * gale(**sea)["ice_mass_kg"]


def test_a_large_ship_ices_forward_in_a_storm(gale):
    out = gale("cargo-200", wind_speed_ms=26)
    assert out["ice_mass_kg"] > 1000
    assert out["ice_x_m"] > 50  # in her forward quarter


def test_a_small_ship_starts_to_ice_in_less_wind(in_gale):
    """Overland and Pease (1989) give about 5, 10 and 15 m/s for 15, 50 and 100 m."""

    def thickness(ship, wind_ms):
        sim = in_gale(ship, wind_speed_ms=wind_ms)
        sim.step(600)
        return np.percentile(sim._engine.ship.elements.thickness_m(sim.element_ice_kg), 90)

    assert thickness("coastal-15", 7) > thickness("zandberg", 7) > thickness("cargo-200", 7)


def test_a_height_given_alone_is_a_wind_sea_whatever_the_wind(in_gale):
    own = in_gale(wind_speed_ms=15).outputs
    for wind_ms in (5, 25):
        given = in_gale(wind_speed_ms=wind_ms, wave_height_m=own["sea_height_m"]).step(1)
        assert given["sea_period_s"] == approx(own["sea_period_s"], rel=0.02)


def test_a_draught_gives_the_same_ice_however_it_is_reached(in_gale, remeshed):
    loaded = in_gale(speed_ms=4)
    loaded.add_weight(100e3, loaded.outputs["lcg_m"], 0, 2.67)
    now = loaded.outputs
    edits = (
        ("draught_m = 2.33", f"draught_m = {now['draught_m']}"),
        ("displacement_t = 420.56", "displacement_t = 520.56"),
        ("gm_m = 0.81", f"gm_m = {now['gm_m']}"),
    )
    filed = in_gale(remeshed("yubari", 2, "", edits), speed_ms=4).step(1200)
    assert loaded.step(1200)["ice_mass_kg"] == approx(filed["ice_mass_kg"], rel=0.1)


def test_mist_ices_rigging_high_above_the_deck(in_gale, remeshed):
    sim = in_gale(remeshed("yubari", 2, TUBES), wind_speed_ms=22, wave_height_m=6, speed_ms=4)
    sim.step(3600)
    assert 0.2 <= sim.part_ice_kg["high"] / sim.part_ice_kg["low"] <= 0.5


def test_spray_is_the_same_whoever_moves_her(in_gale):
    outs = [in_gale(motion=motion).step(300) for motion in ("waves", "static", "host")]
    for name in ("spray_rate_kg_h", "sprays_per_min"):
        assert [out[name] for out in outs] == approx([outs[0][name]] * 3, rel=0.05)
    assert 3 < outs[0]["sprays_per_min"] < 10  # Panov (1971) saw 4 to 7 in such seas.


def test_the_statistics_are_those_of_the_seeded_motion(remeshed):
    """The pitch that the spray's theory gives, seen at the stem, against a long record."""
    from sprayice.physics.memory import layout
    from sprayice.physics.memory.fields import view_record

    sim = Simulation(remeshed("zandberg", 8))
    sim.set(wind_speed_ms=15, wave_height_m=2, wave_period_s=7, speed_ms=3, air_temp_c=5)
    sim.set(wave_spread_deg=0)
    buffers, hull = sim._engine.buffers, layout.hull_record(sim._engine.ship.packed)
    state, x_m, relative_m = buffers.state_record, float(hull.edge_x_m[32]), []
    for _ in range(3000):
        sim.step(1)
        numbers = (2 * np.pi / 7 * state.wave_frequency_ratio) ** 2 / 9.81
        sea_m = 2 * state.wave_amplitude_ratio @ np.cos(state.wave_phase_rad + numbers * x_m)
        relative_m.append(sea_m - state.heave_m - state.pitch_rad * x_m)
    splash = view_record(buffers.scratch, layout.SPLASH, layout.SPLASH_OFFSET)
    assert np.sqrt(splash.level_variance_m2[32]) == approx(np.std(relative_m), rel=0.15)


def test_flare_gives_the_buoyancy_of_an_upright_side_sooner():
    rise_m = flared_rise_m(0.3, 4.0)
    assert rise_m * (1 + 0.3 * rise_m / 2) == approx(4)
    assert (flared_rise_m(0.0, 4.0), flared_rise_m(0.3, -1.0)) == (4, -1)


def test_the_clean_katmai_bay_ships_little_in_a_head_gale(in_gale):
    sim = in_gale("katmai-bay", motion="waves", size=4, wind_speed_ms=22, speed_ms=4, air_temp_c=5)
    assert max(sim.step(1)["trapped_water_kg"] for _ in range(1200)) < 15e3  # 47 t with no flare


def test_a_low_well_takes_green_water_when_the_host_moves_her(in_gale):
    def inflow_kg_s(weight_kg):
        sim = in_gale(motion="host", air_temp_c=5)
        sim.add_weight(weight_kg, 0, 0, 2)
        spray_kg_s = sim.step(5)["spray_rate_kg_h"] / 3600
        return sim._engine.buffers.state_record.well_inflow_kg_s / spray_kg_s

    assert inflow_kg_s(300e3) > 20 * inflow_kg_s(0)
