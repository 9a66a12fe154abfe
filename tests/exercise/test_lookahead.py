import pytest

from sprayice_protocol import RequestError


@pytest.mark.parametrize("follow_scenario", [False, True])
def test_an_exact_look_ahead_foretells_the_exercise(desk, follow_scenario):
    desk("override", inputs={"sea_temp_c": -1}, ramp_s=100 if follow_scenario else 0)
    desk("step", dt_s=5)
    before = desk.world.dump().data
    asked = {"horizon_s": 4 * 3600, "follow_scenario": follow_scenario, "exact": True}
    ahead = desk("look_ahead", **asked)
    assert desk.world.dump().data == before

    if not follow_scenario:
        desk("override", inputs={"wind_speed_ms": 16, "air_temp_c": -15})
    outputs = desk("step", dt_s=ahead["reached_s"])["outputs"]
    assert ahead["trends"]["ice_mass_kg"][-1] == outputs["ice_mass_kg"]
    assert ahead["trends"]["time_s"][-1] == outputs["time_s"]
    log = desk("history")["log"]
    closing_s = next(entry["time_s"] for entry in log if entry.get("alert") == "rails_closing")
    assert ahead["from_s"] + ahead["until_s"]["rails_closing"] == closing_s
    assert desk("look_ahead", horizon_s=10)["until_s"]["rails_closing"] == 0


def test_nothing_is_foretold_in_a_thaw(desk):
    desk("override", inputs={"air_temp_c": 8, "wind_speed_ms": 5, "wave_height_m": 0.5})
    ahead = desk("look_ahead", horizon_s=605)
    assert ahead["reached_s"] == 605
    assert ahead["until_s"]["rails_closed"] is ahead["until_s"]["capsized"] is None


def test_the_polar_gives_the_rate_that_she_would_see(desk):
    desk("override", inputs={"helm_deg": 10})
    polar = desk("icing_polar", headings_deg=[10, 190], speeds_ms=[1, 5])
    (slow_ahead, _), (fast_ahead, fast_away) = polar["icing_rate_kg_h"]
    assert fast_ahead > slow_ahead > 0
    assert fast_ahead > 3 * fast_away
    desk("override", inputs={"heading_deg": 10, "speed_ms": 5})
    ice_kg = [desk("step", dt_s=dt_s)["outputs"]["ice_mass_kg"] for dt_s in (100, 400)]
    assert (ice_kg[1] - ice_kg[0]) * 9 == pytest.approx(fast_ahead, rel=0.2)


def test_the_polar_does_not_charge_a_dry_course_for_the_brine_aboard(desk):
    desk("step", dt_s=600)
    polar = desk("icing_polar", headings_deg=[10, 190], speeds_ms=[4])
    ahead_kg_h, running_kg_h = polar["icing_rate_kg_h"][0]
    assert running_kg_h < 0.002 * ahead_kg_h


def test_the_polar_marks_the_courses_that_risk_broaching(desk):
    desk("override", inputs={"wave_height_m": 4, "wave_period_s": 7})
    polar = desk("icing_polar", headings_deg=[10, 190], speeds_ms=[2, 7])
    assert polar["broaching_risk"] == [[False, False], [False, True]]


def test_too_much_is_refused_before_any_work(desk):
    with pytest.raises(RequestError, match="horizon_s"):
        desk("look_ahead", horizon_s=1e9)
    with pytest.raises(RequestError, match="speed_ms"):
        desk("icing_polar", speeds_ms=[99])
    with pytest.raises(RequestError, match="headings times speeds"):
        desk("icing_polar", headings_deg=[0] * 360, speeds_ms=[1] * 100)
