"""What docs/lesson.md tells an instructor to expect comes out of the physics."""

import pytest


@pytest.mark.slow
def test_holding_on_loses_her_and_running_meets_every_objective(make_desk):
    desk = make_desk("lesson-first-ice", ships=["holds=yubari", "runs=yubari"])
    desk("sign_on", ship="runs", name="Alfa", seat="a")
    desk("step", dt_s=4500)
    desk("order", ship="runs", seat="a", inputs={"heading_deg": 200})
    desk("step", dt_s=desk.exercise.script.scenario.duration_s - 4500)
    holds, runs = desk("fleet")["fleet"]
    assert {mark["result"] for mark in runs["marks"]} == {"met"}
    assert [mark["result"] for mark in holds["marks"][:4]] == ["missed"] * 4
    raised_s = desk.world.first.first_raised_s
    hours = [raised_s[name] / 3600 for name in ("rails_closed", "water_on_deck", "capsized")]
    assert hours == pytest.approx([4, 6, 14], rel=0.15)
