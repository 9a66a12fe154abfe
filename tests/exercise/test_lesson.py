"""Trainees, messages, objectives, attempts and the plan."""

import pytest

from sprayice_protocol import RequestError

LESSON = """
[[events]]
at_min = 2
name = "the warning"
message = "Freezing spray warning"
sender = "Coast radio"

[trainee]
allow = ["helm", "telegraph", "crew"]

[[objectives]]
kind = "afloat"

[[objectives]]
kind = "limit"
output = "gm_m"
at_least = 0.8

[[objectives]]
kind = "order"
orders = ["helm"]
after = "the warning"
within_min = 1

[[objectives]]
kind = "distance"
at_least_nmi = 0.4
toward_deg = 0

[[objectives]]
kind = "no-alert"
alert = "list"

[[objectives]]
kind = "limit"
output = "list_deg"
at_most = 3
at_end = true
"""


@pytest.fixture
def text(gale):
    return gale.read_text().replace("duration_h = 2", "duration_min = 25") + LESSON


@pytest.fixture
def school(make_desk, gale, text):
    boat = gale.with_name("boat.toml")
    desk = make_desk(ships=[f"one={boat}", f"two={boat}"])
    desk("load", data=text)
    desk("sign_on", ship="one", name="Alfa", seat="a")
    desk("sign_on", ship="two", name="Bravø", seat="b")
    return desk


def marks(desk, ship, key="result"):
    return [m[key] for row in desk("fleet")["fleet"] if row["ship"] == ship for m in row["marks"]]


def heading(desk, dt_s, ship="one"):
    return desk("step", dt_s=dt_s, ship=ship)["outputs"]["ship_heading_deg"]


@pytest.mark.parametrize(
    ("fields", "cause"),
    [
        ({"ship": "two", "seat": "a", "inputs": {"helm_deg": 5}}, "do not have the watch"),
        ({"inputs": {"helm_deg": 5}}, "do not have the watch"),
        ({"seat": "a", "inputs": {"helm_deg": 5, "wind_speed_ms": 0}}, "may not order wind"),
        ({"seat": "a", "inputs": {"jettison_rate_kg_h": 9}}, "may not order jettison"),
        ({"seat": "a", "inputs": {"heading_deg": 90, "telegraph": 7}}, "from -1 to 1"),
    ],
)
def test_a_trainee_orders_only_what_is_allowed_on_their_own_ship(school, fields, cause):
    before = school.world.dump().data
    with pytest.raises(RequestError, match=cause):
        school("order", **fields)
    assert school.world.dump().data == before


def test_a_ship_has_one_trainee_until_the_instructor_frees_her(school):
    with pytest.raises(RequestError, match="Alfa already has one"):
        school("sign_on", name="Charlie", seat="c")
    school("sign_off")
    with pytest.raises(RequestError, match="you already have two"):
        school("sign_on", name="Bravø", seat="b")
    school("sign_on", name="Charlie", seat="c")
    school("sign_on", name="Charlie")
    assert school("state")["watch"] == {"name": "Charlie", "seat": "c"}


def test_she_turns_to_a_trainees_course_and_the_instructor_overrules(school):
    school("order", seat="a", inputs={"heading_deg": 270})
    assert school("state")["steering_to"] == {"heading_deg": 270}
    assert 330 < heading(school, 10) < 355
    assert (heading(school, 120), heading(school, 0, "two")) == (pytest.approx(270, abs=6), 0)
    entry = next(e for e in school("history")["log"] if e["source"] == "trainee")
    assert (entry["by"], entry["text"]) == ("Alfa", "Steer 270°")

    school("override", inputs={"heading_deg": 200})
    with pytest.raises(RequestError, match="instructor has taken over"):
        school("order", seat="a", inputs={"helm_deg": 10})
    school("release")
    assert 195 < heading(school, 5) < 215
    assert heading(school, 120) == pytest.approx(270, abs=6)
    assert school("state")["owners"]["helm_deg"] == "trainee"


def test_a_released_heading_is_regained_at_her_own_rate_of_turn(desk):
    desk("override", inputs={"heading_deg": 200, "speed_ms": 2})
    desk("step")
    desk("release")
    now = desk("step", dt_s=3)["outputs"]
    assert 200 < now["ship_heading_deg"] < 204 and 2 < now["ship_speed_ms"] < 2.1
    now = desk("step", dt_s=200)["outputs"]
    assert (now["ship_heading_deg"], now["ship_speed_ms"]) == (0, 4)


def test_a_scenarios_helm_takes_over_from_the_heading_that_she_has(make_desk):
    desk = make_desk("polar-low")
    desk("override", inputs={"heading_deg": 200})
    desk("step")
    desk("release")
    assert heading(desk, 3, None) == pytest.approx(200, abs=1)


def test_messages_come_on_time_to_all_or_to_one(school):
    def heard(ship):
        log = school("history", ship=ship)["log"]
        return [(e["time_s"], e["sender"], e["text"]) for e in log if e["kind"] == "message"]

    school("step", dt_s=130)
    school("message", text="Report your ice", ship="two")
    school("message", text="All ships")
    warning = (120, "Coast radio", "Freezing spray warning")
    assert heard("one") == [warning, (130, "", "All ships")]
    assert heard("two") == [warning, (130, "", "Report your ice"), (130, "", "All ships")]


def test_objectives_mark_each_ship_by_what_she_did(school):
    assert marks(school, "one") == ["met", "met", "open", "open", "met", "open"]
    school("step", dt_s=150)
    school("order", seat="a", inputs={"heading_deg": 20})
    school("order", seat="b", ship="two", inputs={"helm_deg": 0})  # no alteration
    school("override", ship="two", inputs={"heading_deg": 180})  # nor is this the trainee's
    school("add_weight", ship="two", mass_kg=15_000, y_m=2, z_m=6)
    school("step", dt_s=1350)
    assert marks(school, "one") == ["met"] * 6
    assert marks(school, "two")[1:] == ["missed"] * 5
    assert marks(school, "one", "text")[1:4] == [
        "GM never under 0.80 m",
        "Give a helm order within 1 min of “the warning”",
        "Make good 0.4 nautical miles toward 000°",
    ]
    assert marks(school, "one", "detail")[3] == "3.1 nmi made good"  # 600 m, then 5400 m at 20°


def test_a_late_order_is_missed(school):
    school("step", dt_s=300)
    school("order", seat="a", inputs={"helm_deg": 20})
    assert marks(school, "one")[2] == "missed"
    assert marks(school, "one", "detail")[2] == "After 3 min: Helm starboard 20°"


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ('after = "the warning"', 'after = "the warnin"', "did you mean 'the warning'"),
        ('alert = "list"', 'alert = "lists"', "objectives #5: unknown alert"),
        ('output = "gm_m"', 'output = "gm"', "did you mean 'gm_m'"),
        ("at_least = 0.8", "", "one of at_least and at_most"),
        ('"telegraph", "crew"', '"weather"', "unknown kind of order"),
        ('sender = "Coast radio"', "weight = { mass_kg = -9e5, z_m = 2 }", "weight at 0.03"),
        ('sender = "Coast radio"', 'set = { pump_to = "aft" }', "the ship has no tanks"),
    ],
)
def test_a_faulty_lesson_is_refused_before_it_begins(desk, text, old, new, cause):
    with pytest.raises(RequestError, match=cause):
        desk("load", data=text.replace(old, new))


def test_a_rewind_keeps_the_attempt_and_start_keeps_what_was_prepared(school):
    school("add_ice", mass_kg=2000)
    school("override", inputs={"air_temp_c": -22})
    first = school("step", dt_s=100)["outputs"]
    school("remark", text="Too slow")
    school("rewind", name="Start")
    assert school("get")["outputs"]["ice_mass_kg"] == pytest.approx(2000)
    assert school("step", dt_s=100)["outputs"] == first
    school("step", dt_s=50)
    last, earlier = school("debrief")["debrief"], school("debrief", attempt=1)["debrief"]
    rows = [(r["attempt"], r["trainee_name"], r["time_s"]) for r in last["results"]]
    assert rows == [(1, "Alfa", 100), (1, "Bravø", 100), (2, "Alfa", 150), (2, "Bravø", 150)]
    assert [remark["text"] for remark in last["results"][0]["remarks"]] == ["Too slow"]
    assert (earlier["time_s"], earlier["outputs"]["gm_m"]) == (100, first["gm_m"])
    with pytest.raises(RequestError, match="no attempt 7"):
        school("debrief", attempt=7)


def test_coming_events_are_added_moved_and_removed_and_outlast_a_rewind(desk):
    def events():
        return desk("hello", geometry=False)["scenario"]["events"]

    desk("save", name="early")
    desk("step", dt_s=60)
    desk("plan", event={"at_min": 3, "set": {"sea_temp_c": 4}})
    desk("plan", index=1, event=events()[1]["table"] | {"at_min": 2, "ramp_min": 2})
    assert [event["at_s"] for event in events()] == [120, 180]
    for _ in range(2):
        desk("step", dt_s=180 - desk("state")["time_s"])
        inputs = desk("state")["inputs"]
        assert (inputs["sea_temp_c"], inputs["wind_speed_ms"]) == (4, 19)
        for fields, cause in (
            ({"index": 0}, "already happened"),
            ({"index": 5}, "no event"),
            ({"event": {"at_min": 1, "note": "x"}}, "after the present time"),
            ({"event": {"at_min": 9, "set": {"deice_part": "keel"}}}, "unknown part"),
            ({"event": {"at_min": 9, "note": None}}, "note has no value"),
        ):
            with pytest.raises(RequestError, match=cause):
                desk("plan", **fields)
        desk("rewind", name="early")
    desk("plan", index=0)
    assert [event["text"] for event in events()] == ["Sea 4.0 °C"]


def test_weights_come_from_events_and_orders_and_can_be_landed(desk):
    clean = desk("get")["outputs"]
    catch = {"name": "catch", "mass_kg": 6000, "x_m": 0, "y_m": 0, "z_m": 6}
    desk("plan", event={"at_min": 1, "weight": catch})
    assert desk("step", dt_s=61)["outputs"]["gm_m"] < clean["gm_m"] - 0.04
    assert desk("state")["weights"] == [catch]
    desk("add_weight", **catch | {"mass_kg": -6000})
    assert desk("state")["weights"] == []
    assert desk("get")["outputs"]["gm_m"] == pytest.approx(clean["gm_m"], abs=0.005)


def test_a_crew_on_deck_in_a_gale_or_driven_too_hard_draws_cautions(desk):
    def cautions(dt_s):
        desk("step", dt_s=dt_s)
        return {a["name"] for a in desk("state")["alerts"] if a["name"].startswith("crew")}

    desk("override", inputs={"deice_rate_kg_h": 10_000, "wind_speed_ms": 25})
    assert cautions(60) == {"crew_exposed"}
    assert cautions(1800) == {"crew_exposed", "crew_overworked"}
    desk("override", inputs={"deice_rate_kg_h": 1000, "wind_speed_ms": 8})
    assert cautions(60) == set()
