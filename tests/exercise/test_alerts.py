import numpy as np
import pytest

from sprayice.exercise.alerts import CONDITIONS, Alerts
from sprayice_protocol import OUTPUTS


def follow(desk, output, values, each_s=61):
    """The active alerts after each value of one output, on a ship that is otherwise sound."""
    alerts, seen = Alerts(), []
    outputs = {name: 10.0 if "margin" in name else 0.0 for name in OUTPUTS}
    for index, value in enumerate(values):
        rows = np.array([list((outputs | {output: value}).values())] * each_s)
        alerts.update(desk.world.first.design, range(index * each_s, (index + 1) * each_s), rows)
        seen.append(set(alerts.active))
    return seen


def test_a_margin_that_hovers_at_its_limit_raises_one_alert(desk):
    seen = follow(desk, "imo_gm_margin_m", [0.1, 0, -0.001, 0.001, -0.001, 0.019, 0.021, 0.001])
    assert ["imo_gm" in active for active in seen] == [0, 0, 1, 1, 1, 1, 0, 0]


def test_one_green_sea_neither_raises_an_alert_nor_clears_it(desk):
    margins_m = [-1, 1, -1, 1, -1, -1, 1, 1, -1, *[1] * 7]
    seen = follow(desk, "imo_gm_margin_m", margins_m, each_s=10)
    assert ["imo_gm" in active for active in seen] == [0] * 5 + [1] * 10 + [0]
    assert follow(desk, "capsized", [0, 1], each_s=1) == [set(), {"capsized"}]


def test_list_counts_to_either_side(desk):
    seen = follow(desk, "list_deg", [1, 4.9, -5.1, -4.1, 4.5, 3.9, -4.9, 5.1, 0])
    assert ["list" in active for active in seen] == [0, 0, 1, 1, 1, 0, 0, 1, 0]


def test_rails_close_in_two_stages(desk):
    closing, closed = {"rails_closing"}, {"rails_closing", "rails_closed"}
    shares = np.array([0.3, 0.8, 1.01, 0.95, 0.85, 0.65, 0.5, 4])
    seen = follow(desk, "dimension_a_m", shares * desk.world.first.design.rail_spacing_m)
    assert seen == [set(), closing, closed, closed, closing, closing, set(), closed]


@pytest.mark.parametrize("name", CONDITIONS)
def test_each_condition_is_raised_and_cleared(desk, name):
    output = CONDITIONS[name].output
    sound, bad = (10, -1) if "margin" in output else (0, 1e6)
    assert [name in active for active in follow(desk, output, [sound, bad, sound])] == [0, 1, 0]


def test_an_alert_is_acknowledged_and_needs_it_again_when_raised_again(desk):
    def gm_alert():
        return next((a for a in desk("state")["alerts"] if a["name"] == "imo_gm"), None)

    def ice_until_gm_fails():
        while desk("get")["outputs"]["imo_gm_margin_m"] >= 0:
            desk("add_ice", mass_kg=2000)

    desk("override", inputs={"wind_speed_ms": 0, "wave_height_m": 0})
    desk("step", dt_s=5)
    ice_until_gm_fails()
    assert (gm_alert()["since_s"], gm_alert()["acknowledged"]) == (5, False)
    desk("acknowledge", alerts=["imo_gm"])
    assert gm_alert()["acknowledged"]
    desk("step", dt_s=300, inputs={"deice_rate_kg_h": 1e6})
    assert gm_alert() is None
    ice_until_gm_fails()
    assert not gm_alert()["acknowledged"]
    kinds = [entry["kind"] for entry in desk("history")["log"] if entry.get("alert") == "imo_gm"]
    assert kinds == ["alert", "acknowledged", "cleared", "alert"]
