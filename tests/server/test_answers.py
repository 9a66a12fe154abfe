"""What a host sees, without the sockets."""

import math

import msgpack
import numpy as np
import pytest

from sprayice.exercise.fleet import start
from sprayice.scenarios import load_scenario
from sprayice_protocol import INPUTS, OUTPUTS, RequestError, floats
from sprayice_protocol.messages import LIMITS


def test_steps_of_any_length_equal_the_python_interface(desk, gale, step_through):
    scenario = load_scenario(gale)
    sim = start(scenario)
    step_through(sim, scenario, 0, 700)
    sim.set(heading_deg=40)
    expected = step_through(sim, scenario, 700, 1300)

    for dt_s in [0.02] * 50 + [1 / 3] * 3 + [698]:
        desk("step", dt_s=dt_s)
    outputs = desk("step", dt_s=600, inputs={"heading_deg": 40}, arrays=["element_ice_kg"])[
        "outputs"
    ]

    assert floats(outputs.pop("element_ice_kg")) == pytest.approx(sim.element_ice_kg, rel=1e-6)
    assert outputs == expected
    assert outputs["ice_mass_kg"] > 0


def test_a_zero_step_freezes_state(desk):
    before = desk("step", dt_s=100.5)["outputs"]
    snapshot = desk.world.dump().data
    assert desk("step", dt_s=0)["outputs"] == before
    assert desk.world.dump().data == snapshot


def test_a_request_names_the_outputs_that_it_wants(desk):
    desk("step", dt_s=300)
    reply = desk("get", outputs=["ice_mass_kg"], arrays=["part_ice_kg", "gz_curve_m"])["outputs"]
    assert list(reply) == ["ice_mass_kg", "part_ice_kg", "gz_curve_m"]
    assert sum(floats(reply["part_ice_kg"])) == pytest.approx(reply["ice_mass_kg"], rel=1e-5)
    assert len(floats(reply["gz_curve_m"])) == 181
    assert desk("step", timing=True)["kernel_s"] > 0


GOOD = {"wind_speed_ms": 30}


@pytest.mark.parametrize(
    ("fields", "code", "cause"),
    [
        ({"dt_s": -1, "inputs": GOOD}, "bad_input", "dt_s must be from 0"),
        ({"dt_s": 1e9, "inputs": GOOD}, "bad_input", "dt_s must be from 0"),
        ({"dt_s": math.nan}, "bad_input", "dt_s"),
        ({"dt_s": "1"}, "bad_message", "dt_s must be a number"),
        ({"dt_s": True}, "bad_message", "dt_s must be a number"),
        ({"dt": 1}, "bad_message", "did you mean 'dt_s'"),
        ({"inputs": GOOD | {"air_temp": 1}}, "bad_input", "did you mean 'air_temp_c'"),
        ({"inputs": GOOD | {"air_temp_c": math.inf}}, "bad_input", "air_temp_c must be from"),
        ({"inputs": GOOD | {b"speed_ms": 1}}, "bad_input", "unknown input"),
        ({"inputs": GOOD | {"deice_part": "funnel"}}, "bad_input", "funnel"),
        ({"inputs": GOOD, "outputs": ["gm_mm"]}, "bad_input", "did you mean 'gm_m'"),
        ({"outputs": ["element_ice_kg"]}, "bad_input", "in `arrays`"),
        ({"arrays": [3]}, "bad_message", "a list of names"),
        ({"ship": "bot"}, "unknown_ship", "did you mean 'boat'"),
        ({"client": "x" * 101}, "too_large", "client"),
        ({"v": 2}, "bad_version", "version 1"),
    ],
)
def test_a_bad_step_names_its_cause_and_changes_nothing(desk, fields, code, cause):
    before = desk.world.dump().data
    reply = desk.send(msgpack.packb({"v": 1, "op": "step", "seq": 9} | fields))
    assert (reply["ok"], reply["seq"], reply["error"]["code"]) == (False, 9, code)
    assert cause in reply["error"]["message"]
    assert desk.world.dump().data == before


@pytest.mark.parametrize(
    ("frame", "code"),
    [
        (b"", "bad_message"),
        (b'{"v": 1, "op": "get"}', "bad_message"),
        (msgpack.packb([1, "get"]), "bad_message"),
        (b"\x91" * 5000, "bad_message"),
        (b"\xdd\x00\x10\x00\x00" + b"\x80" * 2**20, "bad_message"),
        (msgpack.packb({"op": "get"}), "bad_version"),
        (msgpack.packb({"v": 1, "op": "tick"}), "unknown_op"),
        (msgpack.packb({"v": 1, "op": ["get"]}), "unknown_op"),
        (msgpack.packb({"v": 1, "op": "set"}), "bad_message"),
        (bytes(LIMITS["message_bytes"] + 1), "too_large"),
    ],
    ids=lambda value: value if isinstance(value, str) else str(len(value)),
)
def test_a_bad_frame_is_refused(desk, frame, code):
    assert desk.send(frame)["error"]["code"] == code


def test_each_clock_refuses_the_other_s_way_of_moving_time(make_desk):
    for clock, op, fields in (("wall", "step", {}), ("host", "clock", {"rate": 10})):
        with pytest.raises(RequestError) as refusal:
            make_desk(clock=clock)(op, **fields)
        assert refusal.value.code == "wrong_clock"


def test_work_past_the_limits_is_refused(make_desk, monkeypatch):
    host, wall = make_desk(), make_desk(clock="wall")
    monkeypatch.setattr("sprayice.exercise.world.World.element_count", 1_000_000)
    with pytest.raises(RequestError, match="up to 2000 s"):
        host("step", dt_s=2001)
    with pytest.raises(RequestError, match="up to 50"):
        wall("clock", rate=51)


def test_hello_has_what_a_display_needs(desk):
    desk("add_ice", mass_kg=2000)
    hello, design = desk("hello"), desk.world.first.design
    ship = hello["ship"]
    assert list(hello["variables"]["inputs"]) == list(INPUTS)
    assert list(hello["variables"]["outputs"]) == list(OUTPUTS)
    assert hello["variables"]["inputs"]["deice_side"]["default"] == "both"
    assert (hello["scenario"]["title"], hello["scenario"]["name"]) == ("A rising gale", "gale")
    corners_m = np.frombuffer(ship["elements"]["corners_m"], "<f4").reshape(-1, 4, 3)
    assert len(corners_m) == ship["element_count"] == len(design.elements)
    assert set(floats(ship["elements"]["part"])) == set(range(len(ship["parts"])))
    assert max(floats(ship["hull"]["triangles"])) < len(floats(ship["hull"]["vertices_m"])) / 3
    assert ship["clean"]["ice_mass_kg"] == 0
    assert ship["clean"]["gm_m"] > desk("get")["outputs"]["gm_m"]
    assert "elements" not in desk("hello", geometry=False)["ship"]


def test_ships_share_weather_and_time_but_not_course_or_ice(make_desk, gale):
    boat = gale.with_name("boat.toml")
    desk = make_desk(ships=[f"one={boat}", f"two={boat}"])
    desk("set", ship="two", inputs={"heading_deg": 190, "air_temp_c": -25})
    desk("override", ship="one", inputs={"wind_speed_ms": 20, "speed_ms": 3})
    desk("step", dt_s=300)
    one, two = desk("state", ship="one"), desk("state", ship="two")
    for state in (one, two):
        assert (state["inputs"]["air_temp_c"], state["owners"]["air_temp_c"]) == (-25, "host")
        assert (state["inputs"]["wind_speed_ms"], state["outputs"]["time_s"]) == (20, 300)
    assert (one["inputs"]["heading_deg"], two["inputs"]["heading_deg"]) == (0, 190)
    assert (one["inputs"]["speed_ms"], two["inputs"]["speed_ms"]) == (3, 4)
    assert one["outputs"]["ice_mass_kg"] > two["outputs"]["ice_mass_kg"]
    assert desk.world.fleet["one"] is desk.world.fleet["two"]
    desk("release", ship="two")
    assert desk("state", ship="one")["inputs"]["wind_speed_ms"] == 16


def test_a_host_s_name_for_a_ship_must_be_unique(make_desk):
    with pytest.raises(ValueError, match="NAME=SHIP"):
        make_desk(ships=["yubari-simplified"] * 2)
    with pytest.raises(ValueError, match="from 1 to 1000 ships"):
        make_desk(ships=["yubari-simplified"] * 1001)
