"""The instructor's operations."""

import pytest

from sprayice_protocol import RequestError
from sprayice_protocol.messages import LIMITS

WEATHER = b"time (h),wind speed (m/s),air temp (C)\n0,10,-4\n1,20,-8\n"


def test_a_pause_holds_against_a_host_s_steps(desk):
    desk("clock", paused=True)
    reply = desk("step", dt_s=10, inputs={"heading_deg": 30})
    assert (reply["paused"], reply["outputs"]["time_s"]) == (True, 0)
    desk("clock", paused=False)
    assert desk("step", dt_s=10)["outputs"]["time_s"] == 10


def test_a_rewind_takes_back_everything_and_runs_the_same_again(desk):
    desk("override", inputs={"sea_temp_c": 3}, ramp_s=500)
    desk("step", dt_s=300.5)
    desk("save", name="before the front")
    saved, trends = desk("state"), desk("history")["trends"]
    first_run = desk("step", dt_s=900.5)["outputs"]
    desk("override", inputs={"heading_deg": 90})
    desk("load_weather", data=WEATHER)

    desk("rewind", name="before the front")
    rewound = desk("state")
    assert rewound.pop("epoch") != saved.pop("epoch")
    assert rewound == saved
    assert desk("history")["trends"] == trends
    assert desk("history")["log"][-1]["text"] == "Rewound to “before the front” from 0:20:01"
    assert desk("step", dt_s=900.5)["outputs"] == first_run


def test_points_are_limited_and_can_be_forgotten(desk):
    for number in range(LIMITS["points"]):
        desk("save", name=str(number))
    desk("save", name="0")
    with pytest.raises(RequestError, match="forget one"):
        desk("save", name="more")
    desk("forget", name="7")
    desk("save", name="more")
    with pytest.raises(RequestError, match="unknown point '7'"):
        desk("rewind", name="7")


def test_a_sent_scenario_starts_again_on_the_running_ship(desk, gale):
    desk("override", inputs={"wind_speed_ms": 30})
    desk("step", dt_s=100)
    desk("save", name="old")
    desk("load", data=gale.read_bytes().replace(b"= 16", b"= 17"), name="C:\\drills\\mine.toml")
    state = desk("state")
    assert (state["time_s"], state["outputs"]["ice_mass_kg"], state["points"]) == (0, 0, [])
    assert (state["inputs"]["wind_speed_ms"], state["owners"]["wind_speed_ms"]) == (17, "scenario")
    assert desk("hello")["scenario"]["name"] == "mine"


def test_a_bundled_scenario_brings_its_ship_unless_ships_were_chosen(make_desk, gale):
    free, chosen = make_desk(), make_desk(ships=["bridge=yubari"])
    name = next(name for name in free("hello")["scenarios"] if "yubari" in name)
    for desk in (free, chosen):
        desk("load", scenario=name)
        assert desk("hello")["scenario"]["name"] == name
    assert free("state")["ship"].startswith("yubari")
    assert chosen("state")["ship"] == "bridge"


def test_the_wire_opens_no_paths(desk, gale, tmp_path):
    other = tmp_path / "other.toml"
    other.write_bytes(gale.with_name("boat.toml").read_bytes())
    before = desk.world.dump().data
    with pytest.raises(RequestError, match="opens no ship file"):
        desk("load", data=gale.read_text().replace("boat.toml", other.as_posix()))
    with pytest.raises(RequestError, match="unknown scenario"):
        desk("load", scenario="../ships/yubari")
    assert desk.world.dump().data == before


@pytest.mark.parametrize(
    ("op", "fields", "cause"),
    [
        ("load", {"data": b"format = 1\nduration_h = ", "name": "x.toml"}, "x.toml"),
        ("load", {"data": "format = 1\nduration_h = 1\n[start]\nheat_part = 'keel'"}, "keel"),
        ("load", {}, "either"),
        ("load_weather", {"data": b"nothing here", "name": "w.csv"}, "w.csv"),
        ("override", {"inputs": {"air_temp_c": -5, "speed_ms": 99}, "ramp_s": 9}, "speed_ms"),
        ("override", {"inputs": {"air_temp_c": -5}, "ramp_s": -1}, "ramp_s"),
        ("release", {"inputs": ["wind"]}, "unknown input"),
        ("release", {"owner": "scenario"}, "unknown owner"),
        ("add_ice", {"mass_kg": -1}, "mass_kg"),
        ("rewind", {"name": "x"}, "no point"),
        ("acknowledge", {"alerts": ["lists"]}, "did you mean 'list'"),
    ],
)
def test_a_refused_operation_changes_nothing(desk, op, fields, cause):
    desk("step", dt_s=5)
    before = desk("state"), desk.world.dump().data
    with pytest.raises(RequestError, match=cause):
        desk(op, **fields)
    assert (desk("state"), desk.world.dump().data) == before


def test_a_weather_file_plays_from_now_under_any_override(desk):
    desk("step", dt_s=100)
    desk("override", inputs={"air_temp_c": -30})
    notes = desk("load_weather", data=WEATHER, name="buoy.csv")["notes"]
    assert desk("state")["inputs"]["wind_speed_ms"] == 10
    desk("step", dt_s=1800)
    inputs = desk("state")["inputs"]
    assert (inputs["wind_speed_ms"], inputs["air_temp_c"]) == (15, -30)
    assert notes[-1] == "these keep their present values until they are released: air_temp_c"
    assert desk("hello")["scenario"]["weather"] == "buoy.csv"


def test_a_ship_can_start_iced(desk):
    desk("add_ice", mass_kg=1500, wind_off_bow_deg=60)
    outputs = desk("get")["outputs"]
    assert outputs["ice_starboard_kg"] > outputs["ice_port_kg"]
    assert desk("history")["trends"]["ice_mass_kg"] == [pytest.approx(1500)]


def test_the_trainee_s_list_outlasts_a_load(desk, gale):
    assert desk("state")["trainee"] is None
    desk("trainee", show=["roll", "weather"])
    desk("load", data=gale.read_bytes())
    assert desk("state")["trainee"] == ["roll", "weather"]
