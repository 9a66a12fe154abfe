"""Motion in waves, the sea that drives it, and steering."""

import math

import numpy as np
import pytest
from pytest import approx

from sprayice import Simulation
from sprayice.validation.scoring import tuned


@pytest.fixture(scope="session")
def at_sea(remeshed):
    def start(ship="yubari", seed=1, **inputs):
        sim = Simulation(remeshed(ship, 8), seed=seed)
        sim.set(air_temp_c=10, **inputs)
        return sim

    return start


def with_substeps(sim, substeps):
    tuned(sim._engine, substeps=substeps)
    return sim


def record(sim, ticks):
    """Roll, pitch and heave at 10 Hz."""
    samples = []
    for _ in range(ticks):
        sim.step(1)
        samples.append([sim.roll_samples_deg, sim.pitch_samples_deg, sim.heave_samples_m])
    return np.concatenate(samples, axis=1)


@pytest.mark.parametrize(
    ("ship", "weight"), [("yubari", 0), ("yubari", 30e3), ("zandberg", 0), ("katmai-bay", 0)]
)
def test_a_free_decay_has_the_reported_period(at_sea, ship, weight):
    sim = at_sea(ship)
    sim.add_weight(weight, 0, 0, 8)
    sim.step(1)
    sim._engine.buffers.state_record["roll_rad"] = math.radians(2)
    roll = record(sim, 60)[0]
    up = np.flatnonzero((roll[:-1] < 0) & (roll[1:] >= 0))
    crossings_s = (up + roll[up] / (roll[up] - roll[up + 1])) / 10
    assert np.diff(crossings_s).mean() == approx(sim.outputs["roll_period_s"], rel=0.02)
    assert np.abs(roll[-100:]).max() < 0.7


@pytest.mark.parametrize("ship", ["yubari", "zandberg"])
def test_halving_the_substep_moves_the_statistics_by_under_2_pct(at_sea, ship):
    sea = {"wind_speed_ms": 18, "wind_from_deg": 50, "speed_ms": 4}
    usual, fine = (record(with_substeps(at_sea(ship, **sea), n), 900) for n in (10, 20))
    assert not np.array_equal(usual, fine)
    assert usual.std(axis=1) == approx(fine.std(axis=1), rel=0.02)
    assert np.abs(usual).max(axis=1) == approx(np.abs(fine).max(axis=1), rel=0.02)


def test_a_seed_repeats_and_another_differs(at_sea):
    one, again, other = (record(at_sea(seed=seed, wind_speed_ms=15), 30) for seed in (4, 4, 5))
    assert np.array_equal(one, again)
    assert np.abs(one[2] - other[2]).max() > 0.5


def test_the_last_sample_is_the_output(at_sea):
    sim = at_sea(wind_speed_ms=15, wind_from_deg=60)
    last = record(sim, 20)[:, -1]
    assert list(last) == [sim.outputs[name] for name in ("roll_deg", "pitch_deg", "heave_m")]


@pytest.mark.parametrize(
    ("from_deg", "axis", "sign"), [(0, 1, 1), (180, 1, -1), (90, 0, -1), (270, 0, 1)]
)
def test_she_follows_a_long_swell(at_sea, from_deg, axis, sign):
    """The side that a crest comes from is the high side while she rises."""
    motion = record(at_sea(wave_height_m=4, wave_period_s=25, wave_from_deg=from_deg), 1800)
    assert motion[2].std() == approx(4 / 4, rel=0.12)
    slow = np.convolve(motion[axis], np.hanning(140), "same")  # without her own roll
    assert sign * np.corrcoef(slow, np.gradient(motion[2]))[0, 1] > 0.8


def test_a_wind_from_starboard_heels_her_to_port(at_sea):
    sim = at_sea(wind_speed_ms=26, wind_from_deg=90, wave_height_m=0)
    out = sim.step(100)
    lever_m, mean_deg = (
        out["imo_weather_arm_m"],
        np.mean([sim.step(1)["roll_deg"] for _ in range(1500)]),
    )
    assert mean_deg == approx(-math.degrees(math.asin(lever_m / 0.81)), rel=0.05)
    assert (out["list_deg"], out["relative_wind_from_deg"]) == approx((0, 90))


def test_head_seas_at_twice_her_roll_frequency_roll_her_parametrically(at_sea):
    sea = {"wave_height_m": 5.5, "wave_period_s": 6, "wave_spread_deg": 0.1}
    tuned_in, hurrying = (record(at_sea("zandberg", speed_ms=v, **sea), 900)[0] for v in (1, 9))
    assert tuned_in.std() > 5
    assert hurrying.std() < 0.2


def test_capsize_is_latched_with_its_time_and_ice_then_holds(in_gale):
    sim = in_gale(motion="waves")
    sim.step(100)
    sim.add_weight(60e3, 0, -2, 12)
    lost = sim.step(60)
    assert 100 < lost["downflood_time_s"] < lost["capsize_time_s"] < 130
    sim.add_weight(-60e3, 0, -2, 12)
    later = sim.step(60)
    for name in ("capsized", "capsize_time_s", "ice_mass_kg", "roll_deg"):
        assert later[name] == lost[name]
    assert later["roll_deg"] >= 80
    assert later["time_s"] == 220


def test_she_falls_off_a_negative_gm_in_a_flat_calm(at_sea):
    sim = at_sea("zandberg")
    sim.step(1)
    sim.add_weight(50e3, -3, 0, 23)
    out = sim.step(900)
    assert out["roll_deg"] == approx(out["list_deg"], abs=0.2)
    assert out["roll_deg"] > 5


def test_derived_waves_build_veer_and_decay_over_hours(at_sea):
    sim = at_sea(wind_speed_ms=8, wind_from_deg=350)
    calm = sim.step(1)
    sim.set(wind_speed_ms=15, wind_from_deg=50)
    soon, later, developed = sim.step(10), sim.step(2 * 3600), sim.step(20 * 3600)
    assert soon["sea_height_m"] == approx(calm["sea_height_m"], abs=0.01)
    assert soon["sea_from_deg"] == approx(350, abs=1)
    assert calm["sea_height_m"] + 0.5 < later["sea_height_m"] < 3.5
    assert 10 < later["sea_from_deg"] < 49
    assert [developed[f"sea_{name}"] for name in ("height_m", "period_s", "from_deg")] == approx(
        [4.051, 8.074, 50], rel=0.002
    )
    sim.set(wind_speed_ms=0)
    assert 3 < sim.step(3600)["sea_height_m"] < 4


def test_starboard_helm_turns_her_to_starboard_on_her_circle_and_heels_her_outward(at_sea):
    sim = at_sea(heading_deg=350, speed_ms=5, helm_deg=35)
    first, second = sim.step(60), sim.step(10)
    rate_rad_s = math.radians(second["ship_heading_deg"] - first["ship_heading_deg"]) / 10
    assert 2.5 * 45 < 2 * 5 / rate_rad_s < 5 * 45
    assert second["roll_deg"] < -1


def test_the_telegraph_gives_her_speed_and_head_seas_take_some(at_sea):
    def speed_kn(**inputs):
        sim = at_sea(autopilot_deg=0, **inputs)
        sim.step(600)
        return np.mean([sim.step(1)["ship_speed_ms"] for _ in range(600)]) * 3600 / 1852

    assert speed_kn(telegraph=1) == approx(14, rel=0.01)
    assert at_sea(telegraph=-0.5).step(600)["ship_speed_ms"] < -1.5
    assert 7 < speed_kn(telegraph=1, wind_speed_ms=20) < 12.5
    assert 14 < speed_kn(telegraph=1, wind_speed_ms=20, wind_from_deg=180) < 16


def test_ice_slows_her_less_in_a_channel_and_thick_ice_stops_her(at_sea):
    def run(**inputs):
        return at_sea("katmai-bay", telegraph=1, speed_ms=5, **inputs).step(600)

    level, channel = (run(sea_ice_thickness_m=0.4, broken_channel=flag) for flag in (False, True))
    assert 0.5 < level["ship_speed_ms"] < channel["ship_speed_ms"] < run()["ship_speed_ms"]
    froude2 = channel["ship_speed_ms"] ** 2 / (9.81 * 0.4)
    assert channel["ice_resistance_n"] == approx(9810 * 10.4 * 0.16 * (2.28 + 0.784 * froude2))
    beset = run(sea_ice_thickness_m=1.5)
    assert beset["ship_speed_ms"] == 0
    assert beset["out_of_range"] & 32


def test_a_beset_ship_does_not_answer_her_helm(at_sea):
    out = at_sea("katmai-bay", telegraph=1, helm_deg=35, sea_ice_thickness_m=2).step(60)
    assert (out["ship_speed_ms"], out["ship_heading_deg"]) == (0, 0)


def test_the_hosts_speed_stands_in_ice(at_sea):
    out = at_sea("katmai-bay", speed_ms=3, sea_ice_thickness_m=1).step(60)
    assert out["ship_speed_ms"] == 3
    assert out["ice_resistance_n"] > 5e5
