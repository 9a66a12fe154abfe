"""Going fast stays close to ticking."""

import numpy as np
import pytest
from pytest import approx

from sprayice.exercise import playback
from sprayice.exercise.exercise import Exercise
from sprayice.exercise.leaps import SETTLING_S, STRIDE, Leaps
from sprayice.exercise.operations import apply
from sprayice.exercise.script import Script
from sprayice.exercise.world import ROUND_S
from sprayice.scenarios import load_scenario, parse_scenario
from sprayice_protocol.criteria import CRITERIA

ORDERS = b"""
format = 1
ship = "crabber"
duration_min = 61
start_ice = { mass_kg = 9000 }
start = { air_temp_c = -12, wind_speed_ms = 18, wind_from_deg = 30, speed_ms = 3 }
events = [
    { at_min = 5.1, ramp_min = 20, set = { wind_speed_ms = 22 } },
    { at_min = 10.2, set = { deice_rate_kg_h = 2000, clear_ports = true } },
    { at_min = 20.3, set = { jettison_rate_kg_h = 6000 } },
    { at_min = 30.4, weight = { mass_kg = 2000, x_m = 0, y_m = 1, z_m = 4 } },
    { at_min = 40.5, set = { freezing_rain_mm_h = 3, helm_deg = 5, telegraph = 0.5 } },
]
"""
SPRAY_DIES = b"""
format = 1
ship = "katmai-bay"
duration_min = 100
start = { air_temp_c = -15, wind_speed_ms = 18, wave_height_m = 3, speed_ms = 4 }
events = [{ at_min = 40, ramp_min = 30, set = { wave_height_m = 0 } }]
"""
THAW = b"""
format = 1
ship = "yubari-simplified"
duration_min = 90
start_ice = { mass_kg = 300 }
start = { air_temp_c = 8, sea_temp_c = 8, wind_speed_ms = 15, speed_ms = 4, heat_power_w = 50000 }
"""


def both_ways(scenario):
    exercises = [playback.unattended(Script(parse_scenario(scenario))) for _ in range(2)]
    exact, fast = (
        list(playback.play(exercise, 600, is_fast))
        for exercise, is_fast in zip(exercises, (False, True), strict=True)
    )
    return exact, fast, exercises[1]


def test_orders_events_and_ramps_act_in_a_fast_run_as_in_an_exact_one():
    exact, fast, exercise = both_ways(ORDERS)
    for ticked, leapt in zip(exact, fast, strict=True):
        for name in ("time_s", "stack_mass_kg"):
            assert leapt[name] == approx(ticked[name])
        for name in ("ice_mass_kg", "displacement_kg", "distance_run_m"):
            assert leapt[name] == approx(ticked[name], rel=0.02)
    assert fast[-1]["ice_mass_kg"] != exact[-1]["ice_mass_kg"]
    trends = exercise.first.trends.columns_of(exercise.first.voyage)
    assert len(trends["time_s"]) > 500 and min(trends["gm_m"]) > 0  # no row is left empty


def test_the_last_brine_freezes_once_when_the_spray_dies_away():
    exact, fast, _ = both_ways(SPRAY_DIES)
    assert fast[-1]["ice_mass_kg"] == approx(exact[-1]["ice_mass_kg"], rel=0.05)


@pytest.mark.parametrize("freezing", ["film", "steady"])
def test_a_stride_melts_no_more_than_there_is(freezing):
    exact, fast, exercise = both_ways(THAW + b'models = { freezing = "%s" }' % freezing.encode())
    assert exact[-1]["ice_mass_kg"] < 200
    assert [each["ice_mass_kg"] for each in fast] == approx(
        [x["ice_mass_kg"] for x in exact], abs=15
    )
    assert exercise.first.sim.element_ice_kg.min() >= 0


def test_she_meets_the_same_waves_at_every_tick_of_a_stride(make_desk):
    ticked = make_desk().world.first.sim
    ticked.set(air_temp_c=5, wind_from_deg=70, wave_height_m=3, wave_period_s=7)
    strode = ticked.copy()
    ticked.advance(95)
    strode.advance(95, STRIDE)
    for name in ("roll_samples_deg", "pitch_samples_deg", "heave_samples_m"):
        assert np.ptp(ticked.array(name)) > 0.01
        assert strode.array(name) == approx(ticked.array(name), abs=0.02)


def test_a_leap_ends_at_an_event_and_true_ticks_follow_it():
    exercise = playback.unattended(Script(parse_scenario(ORDERS)))
    leaps = Leaps(exercise.first.sim, 0, exercise.script.scenario)
    plan = [leaps.next(time_s, 3600) for time_s in (0, SETTLING_S, 300, 306, 306 + SETTLING_S)]
    assert plan == [(ROUND_S, 1), (ROUND_S, STRIDE), (6, STRIDE), (24, 1), (24, STRIDE)]


def test_strides_are_longest_with_no_frost_and_no_ice():
    sim = playback.unattended(Script(parse_scenario(SPRAY_DIES))).first.sim
    strides = []
    for air_c, ticks in ((-5, 0), (5, 0), (-5, 60), (5, 0)):
        sim.set(air_temp_c=air_c)
        sim.advance(ticks)
        strides.append(Leaps(sim, 0, parse_scenario(THAW)).next(600, 3600)[1])
    assert strides == [STRIDE, ROUND_S, STRIDE, STRIDE]


@pytest.mark.slow
@pytest.mark.parametrize("name", ["yubari-rails-close", "lesson-first-ice", "great-lakes"])
def test_twelve_hours_ahead_are_foretold_within_the_stated_errors(name, monkeypatch):
    monkeypatch.setattr("sprayice.exercise.operations.lookahead._BUDGET_S", 1e6)
    exercise = Exercise(playback.unattended(Script(load_scenario(name))))
    asked = {"op": "look_ahead", "horizon_s": 12 * 3600, "follow_scenario": True}
    fast, exact = (apply(exercise, asked | {"exact": is_exact}) for is_exact in (False, True))
    count = min(len(each["trends"]["time_s"]) for each in (fast, exact)) - 1
    assert count > 70  # or she has capsized very early
    for trend, share in (
        ("time_s", 0),
        ("ice_mass_kg", 0.06 if name == "lesson-first-ice" else 0.05),
    ):
        assert fast["trends"][trend][:count] == approx(exact["trends"][trend][:count], rel=share)
    for alerts in (["rails_closed"], CRITERIA):
        fast_s, exact_s = (
            min(each["until_s"][alert] or 1e9 for alert in alerts) for each in (fast, exact)
        )
        assert fast_s == approx(exact_s, abs=900)
