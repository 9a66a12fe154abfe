import pytest

from sprayice import Simulation
from sprayice.exercise import playback
from sprayice.exercise.exercise import Exercise
from sprayice.exercise.fleet import start
from sprayice.exercise.operations import apply
from sprayice.exercise.script import Script
from sprayice.scenarios import parse_scenario
from sprayice.weather import parse_weather

SCENARIO = b"""
format = 1
ship = "yubari-simplified"
duration_min = 10.5
models = { seed = 5 }
start = { air_temp_c = -12, wind_speed_ms = 18, speed_ms = 3 }
events = [
    { at_min = 1, ramp_min = 2, set = { wind_speed_kn = 45, wave_height_m = 6 } },
    { at_min = 2.5, set = { helm_deg = 10, telegraph = 0.5 } },
    { at_min = 4, set = { helm_deg = "auto", deice_rate_kg_h = 100 } },
    { at_min = 7, set = { speed_ms = 2, wave_height_m = "auto" } },
]
"""
WEATHER = b"minutes,air temp (C)\n0,-8\n4,-20\n11,-10\n"


@pytest.mark.parametrize("weather", [None, WEATHER])
def test_fast_play_is_the_same_as_tick_by_tick(weather):
    script = Script(parse_scenario(SCENARIO), weather and parse_weather(weather))
    scenario = script.scenario
    slow = Simulation("yubari-simplified", seed=5)
    ticks = []
    for time_s in range(scenario.duration_s):
        slow.set(**scenario.changes(time_s - 1, time_s))
        ticks.append(slow.step(1))
    fast = playback.unattended(script)
    _, *samples = playback.play(fast, every_s=200)
    assert samples == [*ticks[199::200], ticks[-1]]
    assert ticks[-1]["ice_mass_kg"] > 0
    assert fast.first.sim.element_ice_kg.tolist() == slow.element_ice_kg.tolist()


def test_a_rewound_run_goes_on_the_same_way():
    exercise = Exercise(playback.unattended(Script(parse_scenario(SCENARIO))))
    exercise.advance(100)
    apply(exercise, {"op": "save", "name": "here"})
    *_, first = playback.play(exercise.world)
    apply(exercise, {"op": "rewind", "name": "here"})
    *_, second = playback.play(exercise.world)
    assert first == second


def test_a_ramp_from_derived_waves_has_no_jump():
    scenario = parse_scenario(SCENARIO)
    samples = list(playback.play(playback.unattended(Script(scenario)), every_s=1))
    assert samples[61]["sea_height_m"] == pytest.approx(samples[60]["sea_height_m"])
    assert samples[181]["sea_height_m"] == 6 != samples[179]["sea_height_m"]


def test_start_ice_and_another_ship():
    scenario = parse_scenario(SCENARIO + b"start_ice = { mass_kg = 3000, wind_off_bow_deg = 50 }")
    outputs = start(scenario, "zandberg").outputs
    assert outputs["displacement_kg"] == pytest.approx(
        Simulation("zandberg").outputs["displacement_kg"] + 3000
    )
    assert outputs["ice_starboard_kg"] > outputs["ice_port_kg"]


def test_an_unknown_part_is_refused_before_the_run():
    scenario = parse_scenario(SCENARIO.replace(b"deice_rate_kg_h = 100", b'deice_part = "rials"'))
    with pytest.raises(ValueError, match=r"deice_part at 0\.06\d+ h: .* did you mean 'rails'"):
        start(scenario, "yubari")
