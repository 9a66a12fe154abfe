"""Each lesson is played through a trainee's own orders: by a good officer, and by blind rules."""

from dataclasses import replace
from functools import cache

import pytest

from sprayice.exercise import playback, results
from sprayice.exercise.exercise import Exercise
from sprayice.exercise.library import Library
from sprayice.exercise.operations import apply
from sprayice.exercise.script import Script
from sprayice.scenarios import load_scenario
from sprayice_protocol.lesson import TRAINEE_ORDERS


def steer(course_deg, telegraph):
    return {"autopilot_deg": course_deg, "telegraph": telegraph}


def report(to, output=None):
    return {"to": to, "output": output}


def run_before_the_sea(now):
    return steer((now["sea_from_deg"] + 180) % 360, 0.45)


def hold_in_the_lee(now):
    return steer(300, 0.8 if now["land_distance_km"] > 2 else 0.35)


# By the minute. A figure is reported 5 % off, as from a stopwatch.
GOOD = {
    "lesson-first-ice": {
        **dict.fromkeys(range(51, 600, 10), run_before_the_sea),
        190: report("master", "roll_period_s"),
    },
    "scandies-rose": {10: steer(295, 1), 25: report("master")}
    | dict.fromkeys(range(60, 180, 3), hold_in_the_lee),
    "lesson-storm-astern": {12: steer(178, 0.45), 20: report("log")},
    "lesson-engine-trouble": {
        12: steer(90, 0.8),
        13: steer(180, 0.6),
        16: {"jettison_rate_kg_h": 30_000, "close_openings": True},
        108: {"jettison_rate_kg_h": 0},
        115: report("mayday"),
    },
    "ballast-the-list": {22: {"pump_from": None, "pump_to": "centre bottom"}, 25: report("master")},
    "lesson-departure": {
        10: report("log", "gm_m"),
        12: {"jettison_rate_kg_h": 30_000},
        100: {"jettison_rate_kg_h": 0} | steer(0, 0.9),
    },
    "radar-lost": {
        5: steer(0, 0.65) | {"heat_part": "wheelhouse windows", "heat_power_w": 5000},
    },
}
BLIND = {
    "do nothing": {},
    "stop": {"telegraph": 0},
    "full astern": {"telegraph": -1},
    "run at full speed": {"autopilot_deg": 180, "telegraph": 1},  # off the wind
    "all heat and hands": {"heat_power_w": 5e7, "deice_rate_kg_h": 1e4, "clear_ports": True},
}
HEAVE_TO = {"autopilot_deg": 0, "telegraph": 0.6}


def play(name, plan, seed=1):
    scenario = load_scenario(name)
    scenario = replace(scenario, models={**scenario.models, "seed": seed})
    exercise = Exercise.start(playback.unattended(Script(scenario)))
    world, ship = exercise.world, exercise.world.first
    apply(exercise, {"op": "sign_on", "name": "Alfa", "seat": "a"})
    for minute in range(scenario.duration_s // 60):
        if ship.outputs["capsized"]:
            break
        if callable(act := plan.get(minute)):
            act = act(ship.outputs)
        if act and "to" in act:
            output = act["output"]
            said = {"output": output, "value": 1.05 * ship.outputs[output]} if output else {}
            apply(exercise, {"op": "report", "seat": "a", "to": act["to"], "text": "Ice"} | said)
        elif act:
            apply(exercise, {"op": "order", "seat": "a", "inputs": act})
        world.advance(60)
    return world, results.marks(world, ship, exercise.settings.roster)


def missed(marks):
    return [f"{mark['text']}: {mark['detail']}" for mark in marks if mark["result"] != "met"]


def play_blindly(name, order):
    """With the good officer's reports, so that only what she does to the ship can fail her."""
    if "autopilot_deg" in order:
        wind_deg = load_scenario(name).inputs_at(0)["wind_from_deg"]
        order = order | {"autopilot_deg": (wind_deg + order["autopilot_deg"]) % 360}
    reports = {at: act for at, act in GOOD[name].items() if not callable(act) and "to" in act}
    return play(name, reports | {0: order})


@cache
def left_alone(name):
    return play_blindly(name, {})


def test_the_course_is_every_marked_scenario_and_gives_the_trainee_controls():
    assert {name for name, kind in Library().kinds().items() if kind == "lesson"} == set(GOOD)
    for name in GOOD:
        spec = load_scenario(name).spec
        assert {"helm", "telegraph"} <= set(spec.trainee.allow) <= set(TRAINEE_ORDERS)
        assert {"autopilot_deg", "telegraph"} <= spec.start.keys()


@pytest.mark.slow
@pytest.mark.parametrize("name", GOOD)
def test_a_good_officer_gets_full_marks_in_nine_seas_of_ten(name):
    misses = [missed(play(name, GOOD[name], seed)[1]) for seed in range(1, 11)]
    assert sum(map(bool, misses)) <= 1, misses


@pytest.mark.slow
@pytest.mark.parametrize("name", GOOD)
def test_no_blind_rule_gets_full_marks(name):
    for rule, order in BLIND.items():
        assert missed((play_blindly(name, order) if order else left_alone(name))[1]), rule


@pytest.mark.slow
def test_heaving_to_at_once_passes_two_lessons_at_most():
    assert sum(not missed(play_blindly(name, HEAVE_TO)[1]) for name in GOOD) <= 2


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "alerts"),
    [
        ("lesson-first-ice", ["heavy_icing", "rails_closed"]),
        ("radar-lost", ["window_disabled", "radar_disabled"]),
        ("scandies-rose", ["list", "capsized"]),
        ("lesson-storm-astern", ["broaching"]),
        ("lesson-engine-trouble", ["engine_failed", "capsized"]),
    ],
)
def test_left_alone_she_meets_the_dangers_that_the_lesson_teaches(name, alerts):
    raised_s = left_alone(name)[0].first.first_raised_s
    times_s = [raised_s[alert] for alert in alerts]
    assert times_s == sorted(times_s)


@pytest.mark.slow
def test_ballast_on_the_high_side_throws_the_coaster_further_the_other_way():
    ship = left_alone("ballast-the-list")[0].first
    trends = ship.trends.columns_of(ship.voyage)
    before = trends["time_s"].searchsorted(1200)
    assert trends["gm_m"][0] < 0 < trends["list_deg"][before] < -0.6 * trends["list_deg"][-1]


@pytest.mark.slow
def test_one_degree_cancels_the_masters_turn_but_earns_no_marks():
    assert missed(play_blindly("scandies-rose", {"autopilot_deg": -49})[1])
