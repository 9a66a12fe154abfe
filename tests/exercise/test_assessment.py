"""What a trainee can and cannot do, and marks that an examiner can rely on."""

import csv
import io

import pytest

from sprayice.station.exports import marks_csv
from sprayice.station.report import render
from sprayice_protocol import RequestError

LESSON = """
[[events]]
at_min = 5
name = "the warning"
message = "Storm warning"

[[objectives]]
kind = "order"
orders = ["helm"]
after = "the warning"
within_min = 2

[[objectives]]
kind = "report"
after = "the warning"
within_min = 2
output = "roll_period_s"

[[objectives]]
kind = "limit"
output = "ice_mass_kg"
at_most = 20000
"""


@pytest.fixture
def school(make_desk, gale):
    desk = make_desk(ships=["one=coastal-boat", "two=coastal-boat"])
    desk("trainee", show=["gm"], allow=[])
    desk("load", data=gale.read_text().replace("duration_h = 2", "duration_min = 10") + LESSON)
    desk("sign_on", ship="one", name="Alfa", seat="a")
    desk("sign_on", ship="two", name="Bravo", seat="b")
    return desk


def marks(desk):
    return [[mark["result"] for mark in row["marks"]] for row in desk("fleet")["fleet"]]


def told(desk):
    return [entry["text"] for entry in desk("history")["log"] if entry["kind"] == "message"]


def test_a_marked_lesson_inherits_no_ticks_and_gives_controls(school):
    state = school("state")
    assert state["trainee"] is None and {"helm", "crew"} <= set(state["trainee_orders"])


def test_orders_are_cut_to_her_means_but_the_instructors_are_not(school):
    large = {"heat_power_w": 5e7, "deice_rate_kg_h": 2900}
    school("order", seat="a", inputs=large | {"speed_ms": 20})
    inputs = school("state")["inputs"]
    assert 0 < inputs["heat_power_w"] <= 5000 and inputs["deice_rate_kg_h"] <= 400
    assert inputs["telegraph"] == 1
    assert all(word in told(school)[0] for word in ("heater", "deck work", "engine"))
    school("override", ship="two", inputs=large)
    assert school("state", ship="two")["inputs"].items() >= large.items()


def test_the_crew_tires_and_cannot_work_in_a_storm(school):
    school("override", inputs={"wind_speed_ms": 5, "speed_ms": 0})
    school("step", dt_s=600)
    school("order", seat="a", inputs={"deice_rate_kg_h": 400})
    fresh = school("state")["inputs"]["deice_rate_kg_h"]
    school("step", dt_s=3600)
    assert 0.5 * fresh < school("state")["inputs"]["deice_rate_kg_h"] < 0.9 * fresh
    school("override", inputs={"wind_speed_ms": 35})
    school("step", dt_s=60)
    assert school("state")["inputs"]["deice_rate_kg_h"] == 0 and "cannot work" in told(school)[-1]


def test_an_early_order_counts_and_a_figure_is_marked_against_the_truth(school):
    school("order", seat="a", inputs={"autopilot_deg": 20})
    period_s = school("step", dt_s=310)["outputs"]["roll_period_s"]
    for ship, seat, share in ("one", "a", 1.05), ("two", "b", 1.3):
        figure = {"output": "roll_period_s", "value": share * period_s}
        school("report", ship=ship, seat=seat, to="master", **figure)
    school("step", dt_s=200)
    assert marks(school) == [["met", "met", "met"], ["missed", "missed", "met"]]
    with pytest.raises(RequestError, match="do not have the watch"):
        school("report", seat="b", to="mayday")


def test_a_lesson_pauses_at_its_end_and_later_time_does_not_count(school):
    school.exercise.settings.lesson = "class"
    assert school("step", dt_s=900)["outputs"]["time_s"] == 600
    assert school("state")["paused"] and "has ended" in told(school)[-1]
    closed = marks(school)
    school("clock", paused=False)
    school("add_ice", mass_kg=25_000)
    school("step", dt_s=60)
    assert marks(school) == closed and closed[0][2] == "met"


def test_time_slows_at_a_message_for_one_who_studies_alone(school):
    settings = school.exercise.settings
    settings.lesson, settings.rate = "alone", 60
    school.exercise.advance(500)
    assert settings.rate == 1 and school.world.time_s <= 310


def test_a_private_debrief_holds_nobody_else_and_the_gradebook_holds_all(school):
    school("remark", ship="two", text="Far too slow")
    school("step", dt_s=600)
    whole, private = (school("debrief", private=flag)["debrief"] for flag in (False, True))
    for text in ("Bravo", "Far too slow"):
        assert text in str(whole) and text not in str(private) + render(private)
    rows = list(csv.reader(io.StringIO(marks_csv(whole))))
    assert len(rows) == 3 and "Alfa" in rows[1] and "Bravo" in rows[2]
