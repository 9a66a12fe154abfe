"""Wind and sea move her: stopping and running each have a price. Ten seas where chance matters."""

import math
from threading import Event

import numpy as np
import pytest
from pytest import approx

from sprayice.engine import OUTPUT_SLOT, Engine
from sprayice.exercise.operations.courses import survey
from sprayice.files.bundled import bundled_names
from sprayice.physics.memory.layout import hull_record
from sprayice.physics.motion.propulsion import telegraph_for
from sprayice.validation.manoeuvres import kvlcc2_ship

each_ship = pytest.mark.parametrize("ship", bundled_names("ship"))
FORCE_10 = {"wind_speed_ms": 26, "fetch_km": 80}
FORCE_8 = {"wind_speed_ms": 19, "fetch_km": 80}
SEEDS = range(1, 11)


@pytest.fixture(scope="module")
def afloat(remeshed):
    """In a wind from north, without frost. `gm_m` is reached by a weight where ice would lie."""

    def start(ship="crabber", seed=1, gm_m=None, motion="waves", **inputs):
        sim = Engine(remeshed(ship, 5) if isinstance(ship, str) else ship, motion=motion, seed=seed)
        sim.set(**{"air_temp_c": 10} | inputs)
        while gm_m and sim.outputs["gm_m"] > gm_m:
            sim.add_weight(1000, 0, 0, 10)
        return sim

    return start


def sail(sim, duration_s, every_s=10):
    trace = sim.run(sim.input_values[None].repeat(duration_s // every_s, 0), every_s, every_s)
    return {name: trace[:, slot] for name, slot in OUTPUT_SLOT.items()}


def on_course(heading_deg, telegraph, speed_ms=2):
    steering = {"heading_deg": heading_deg, "autopilot_deg": heading_deg}
    return steering | {"telegraph": telegraph, "speed_ms": speed_ms}


def losses(afloat, duration_s, **how):
    runs = [sail(afloat(seed=seed, **FORCE_10, **how), duration_s, 60) for seed in SEEDS]
    return sum(bool(run["capsized"][-1]) for run in runs)


@each_ship
def test_a_dead_ship_falls_beam_on_and_drifts_downwind(afloat, ship):
    sim = afloat(ship, motion="static", **FORCE_10, **on_course(5, 0.5), engine_failed=True)
    out = sim.step(600)
    assert 60 <= abs((out["ship_heading_deg"] + 180) % 360 - 180) <= 120
    assert 0.025 <= out["speed_over_ground_ms"] / 26 <= 0.055
    assert out["course_over_ground_deg"] == approx(180, abs=45)
    assert out["position_north_m"] < 0
    assert out["steerage_lost"] and out["engine_lost"]


def test_a_tender_ship_is_lost_when_her_engine_stops(afloat):
    assert losses(afloat, 1200, gm_m=0.13, **on_course(0, 0)) >= 8


def test_running_fast_loses_a_tender_ship_and_seldom_a_sound_one(afloat):
    running = on_course(150, 1, 5)
    lost = losses(afloat, 1800, gm_m=0.45, **running)
    assert lost >= 5
    assert losses(afloat, 1800, gm_m=0.45, **on_course(0, 0.7)) <= lost / 2
    assert losses(afloat, 1800, **running) <= 1


@pytest.mark.slow
@each_ship
def test_a_sound_ship_survives_a_gale_on_every_heading(afloat, ship):
    if not afloat(ship).outputs["imo_criteria_met"]:
        return
    for heading_deg in range(0, 181, 30):
        runs = [
            sail(afloat(ship, seed, **FORCE_8, **on_course(heading_deg, 0.6)), 3600, 60)
            for seed in SEEDS
        ]
        assert sum(not run["capsized"][-1] for run in runs) >= 9, heading_deg


@each_ship
def test_running_at_a_moderate_speed_is_still_a_remedy(in_gale, ship):
    ahead, away = (
        in_gale(ship, motion="waves", size=4, **FORCE_8, **on_course(deg, 0.6)).step(600)
        for deg in (0, 180)
    )
    assert away["ice_mass_kg"] < 0.5 * ahead["ice_mass_kg"]
    assert not away["capsized"]


def test_at_low_power_she_cannot_hold_her_head_up(afloat):
    storm = {"wind_speed_ms": 40, "fetch_km": 20, "motion": "static"}
    weak, strong = (afloat(**storm, **on_course(20, order)).step(600) for order in (0.2, 1))
    assert weak["steerage_lost"] and weak["ship_heading_deg"] > 50
    assert not strong["steerage_lost"] and strong["ship_heading_deg"] == approx(20, abs=5)


def test_a_wind_on_the_bow_heels_her_by_blendermanns_share(afloat):
    calm_sea = {"wind_speed_ms": 20, "wave_height_m": 0}
    bow, beam = (
        sail(afloat(**calm_sea, wind_from_deg=deg), 600, 1)["roll_deg"] for deg in (30, 90)
    )
    assert bow.mean() / beam.mean() == approx(0.56, abs=0.06)


def test_failed_steering_leaves_the_rudder_where_it_was(afloat):
    sim = afloat(helm_deg=10, telegraph=1, speed_ms=5)
    sim.step(10)
    sim.set(steering_failed=True, helm_deg=-30)
    out = sim.step(30)
    assert (out["rudder_deg"], out["steering_lost"]) == (approx(10), True)


@pytest.mark.parametrize(("froude", "rides"), [(0.25, False), (0.40, True)])
def test_she_surf_rides_a_steep_following_wave_only_when_fast(afloat, remeshed, froude, rides):
    length_m = 38
    ship = remeshed("crabber", 8, edits=(("top_speed_kn = 11", "top_speed_kn = 16"),))
    wave_m = 1.637 * length_m
    period_s, speed_ms = math.sqrt(2 * math.pi * wave_m / 9.81), froude * math.sqrt(9.81 * length_m)
    order = telegraph_for(hull_record(ship.packed), speed_ms, 0)
    waves = {"wave_height_m": wave_m / 10, "wave_period_s": period_s, "wave_spread_deg": 0}
    sim = afloat(
        ship, **waves, wave_from_deg=180, heading_deg=0, speed_ms=speed_ms, telegraph=order
    )
    sim.step(1)
    state = sim.buffers.state_record
    state.wave_amplitude_ratio[:] = 0
    state.wave_amplitude_ratio[0], state.wave_frequency_ratio[0] = 0.5, 1
    mean_ms = sail(sim, 600, 1)["ship_speed_ms"][300:].mean()
    assert (mean_ms == approx(wave_m / period_s, rel=0.02)) == rides


@each_ship
def test_port_and_starboard_mirror_each_other(afloat, ship):
    port, starboard = (
        afloat(
            ship, motion="static", wind_speed_ms=20, wind_from_deg=180 + 130 * side,
            helm_deg=15 * side, telegraph=0.8, speed_ms=3,
        ).step(200)
        for side in (-1, 1)
    )  # fmt: skip
    for name in ("position_east_m", "sway_ms", "rudder_deg"):
        assert port[name] == approx(-starboard[name], rel=0.01)
    assert port["position_north_m"] == approx(starboard["position_north_m"], rel=0.01)


@pytest.mark.parametrize("ship", [*bundled_names("ship"), "cargo-200", "kvlcc2"])
@pytest.mark.parametrize(
    "inputs",
    [
        {"telegraph": 0, "helm_deg": 35},
        {"telegraph": -1, "autopilot_deg": 90, "wind_speed_ms": 20},
        {"telegraph": 1, "helm_deg": -35, "wind_speed_ms": 30, "sea_ice_thickness_m": 0.4},
        {"telegraph": 1, "autopilot_deg": 140, "wind_speed_ms": 70},
        {"telegraph": 0, "autopilot_deg": 0, "wind_speed_ms": 70, "fetch_km": 1},
    ],
)
def test_nothing_blows_up(afloat, ship, inputs):
    seen = sail(afloat(kvlcc2_ship() if ship == "kvlcc2" else ship, **inputs), 300, 1)
    for name in ("ship_heading_deg", "roll_deg", "position_east_m"):
        assert np.isfinite(seen[name]).all()
    assert seen["speed_over_ground_ms"].max() < 20


@pytest.mark.slow
@pytest.mark.parametrize("gm_m", [0.13, 0.3, 0.45, None])
def test_following_the_advice_is_no_worse_than_heaving_to(afloat, gm_m):
    hove_to = on_course(0, 0.7)
    sim = afloat(seed=99, gm_m=gm_m, **FORCE_10, **hove_to, air_temp_c=-10)
    advice = survey(sim, [15.0 * n for n in range(24)], [0, 1.5, 3.5, 5], Event())["advice"]
    if advice is None:
        assert gm_m is not None and gm_m < 0.45
        return
    assert advice["telegraph"] <= 1
    advised = hove_to | {"autopilot_deg": advice["heading_deg"], "telegraph": advice["telegraph"]}
    lost = losses(afloat, 1800, gm_m=gm_m, **advised)
    assert lost <= losses(afloat, 1800, gm_m=gm_m, **hove_to) + 1


@pytest.mark.parametrize("ship", ["yubari", "crabber", "coaster"])
def test_the_telegraph_for_a_speed_does_not_depend_on_the_wave_that_she_is_on(afloat, ship):
    sim, orders = afloat(ship, **FORCE_10, **on_course(180, 0.5, 3)), []
    sim.step(100)
    for _ in range(6):
        sim.step(2)
        orders.append(survey(sim, [0.0, 180.0], [2.0], Event())["telegraph"][0])
    assert orders[0][1] is not None
    assert all(each == approx(orders[0], abs=0.03) for each in orders)
