"""A world forgets nothing: not in a copy, a full log, a change of weather file or a rewind."""

from dataclasses import MISSING, fields, is_dataclass

import pytest

from sprayice.exercise import stored
from sprayice.exercise.operations import OPERATIONS
from sprayice.exercise.world import World
from sprayice_protocol import RequestError, messages

WAVES = b"time (h),wind speed (m/s),wave height (m),humidity (%)\n0,25,8,99\n2,25,8,99\n"
CALM = b"time (h),wind speed (m/s)\n0,2\n2,2\n"
ON_TIME = {"kind": "order", "orders": ["helm"], "after": "the warning", "within_min": 2}
ON_A_CHART = {name: [1.0, 2.0] for name in ("position", "reckoned_m", "given", "ground_ms")}
ON_A_CHART |= dict.fromkeys(("time_s", "due_s", "shore_m", "route_step", "arrived_s"), 7)
ON_A_CHART |= {"is_given": True, "aground": True}


@pytest.fixture
def lived_in(desk):
    """A lesson in which no field is left as it began."""
    desk("trainee", allow=["helm", "crew"])
    desk("sign_on", name="Alfa")
    desk("step", dt_s=10, inputs={"humidity_pct": 90, "deice_rate_kg_h": 4000})
    desk("load_weather", data=CALM.replace(b",2", b",20"))
    desk("step", dt_s=3700)
    desk("override", inputs={"air_temp_c": -30, "speed_ms": 2}, ramp_s=500)
    desk("order", inputs={"close_openings": True})
    desk("override", inputs={"heading_deg": 170})
    desk("release", inputs=["heading_deg"])
    desk("add_weight", mass_kg=15_000, y_m=2.5, z_m=5)
    desk("remark", text="Too slow")
    desk("set", inputs={"extra_weight_kg": 15_000, "extra_weight_y_m": -2.5}, lost=["sea_temp_c"])
    desk("step", dt_s=3.5)
    desk("report", to="mayday")
    ship = desk.world.first
    ship.crew.tiredness, ship.crew.pace, ship.at_end = 0.5, 0.3, {"time_s": 1}
    desk.world.environment.defaults["salinity_ppt"] = 30.0
    desk.world.give_weather()
    desk.world.environment.frozen_s = 1
    for field in fields(voyage := desk.world.first.voyage):  # tests/chart sails a real one
        setattr(voyage, field.name, ON_A_CHART.get(field.name, {"fog_g_m3": 0.0}))
    return desk.world


def stored_fields(value):
    for field in fields(value):
        item = getattr(value, field.name)
        if field.name in ("script", "opening", "sim", "columns"):
            continue
        yield value, field
        for inner in item.values() if field.name == "ships" else [item]:
            if is_dataclass(inner):
                yield from stored_fields(inner)


def test_a_restored_world_equals_the_live_one_field_by_field(lived_in, all_of):
    assert all_of(World.load(lived_in.dump())) == all_of(lived_in)


def test_that_comparison_fails_for_any_field_that_is_left_out(lived_in, all_of, monkeypatch):
    whole, live, count = stored.fields_of, all_of(lived_in), 0
    for owner, field in stored_fields(lived_in):
        if field.default is field.default_factory is MISSING:
            continue  # no world can be built without it

        def without(value, owner=owner, name=field.name):
            return {k: v for k, v in whole(value).items() if (value, k) != (owner, name)}

        monkeypatch.setattr(stored, "fields_of", without)
        assert all_of(World.load(lived_in.dump())) != live, f"`lived_in` must change {field.name}"
        count += 1
    assert count > 30


def test_marks_and_remarks_outlast_a_log_that_overflows(desk, monkeypatch):
    monkeypatch.setitem(messages.LIMITS, "log_entries", 20)
    desk("plan", event={"at_min": 3, "name": "the warning"}, objectives=[ON_TIME])
    desk("remark", text="A good start")
    for round_ in range(100):
        desk("step", dt_s=30, inputs={"helm_deg": (-20, 20)[round_ % 2]})
        desk("message", text="Report your ice")
    debrief = desk("debrief")["debrief"]
    (result,) = debrief["results"]
    assert min(entry["time_s"] for entry in debrief["log"]) > 600
    assert [(m["result"], m["detail"]) for m in result["marks"]] == [
        ("met", "After 0 min: Helm starboard 20°")
    ]
    assert [remark["text"] for remark in result["remarks"]] == ["A good start"]
    assert len(desk.world.first.orders["host"]["helm"]) < 20


def test_a_second_weather_file_leaves_nothing_of_the_first(desk):
    def weather():
        inputs = desk("state")["inputs"]
        return [inputs[name] for name in ("wind_speed_ms", "wave_height_m", "humidity_pct")]

    desk("load_weather", data=WAVES)
    desk("step", dt_s=100)
    assert weather() == [25, 8, 99]
    desk("load_weather", data=CALM)
    assert weather() == [2, 2.5, 75]  # the file's, the scenario's, the default
    desk("save", name="calm")
    desk("step", dt_s=50)
    desk("rewind", name="calm")
    assert weather() == [2, 2.5, 75]
    desk("load", data=desk("export")["data"])
    desk("step", dt_s=99)
    assert weather() == [25, 8, 99]
    desk("step")
    assert weather() == [2, 2.5, 75]


def test_an_event_that_is_removed_from_the_plan_leaves_nothing_at_a_later_point(desk):
    desk("plan", event={"at_min": 1, "set": {"pressure_hpa": 950, "heat_power_w": 500}})
    desk("step", dt_s=90)
    desk("save", name="later")
    desk("rewind", name="Start")
    desk("plan", index=0)
    desk("rewind", name="later")
    inputs = desk("state")["inputs"]
    assert (inputs["pressure_hpa"], inputs["heat_power_w"]) == (1000, 0)


def test_the_rate_comes_down_for_more_ships_with_a_note(make_desk):
    desk = make_desk(clock="wall")
    desk("clock", rate=600)
    desk("load", scenario="yubari-voyage", copies=30)
    fastest = messages.LIMITS["tick_work"] // desk.world.element_count
    assert desk("state")["rate"] == fastest < 600
    assert desk("history")["log"][-1]["text"].startswith(f"Time × {fastest}, the most")
    desk("clock", paused=True)
    with pytest.raises(RequestError, match=f"up to {fastest}"):
        desk("clock", rate=600)


def attempts(desk):
    results = desk("debrief")["debrief"]["results"]
    return [(row["time_s"], [remark["text"] for remark in row["remarks"]]) for row in results]


def test_an_attempt_that_ends_at_the_time_of_the_point_is_kept(desk):
    desk("step", dt_s=600)
    desk("save", name="first")
    desk("rewind", name="Start")
    desk("step", dt_s=600, inputs={"heading_deg": 180})
    desk("rewind", name="first")
    assert attempts(desk) == [(600, [])] * 3
    assert desk("debrief", attempt=2)["debrief"]["outputs"]["ship_heading_deg"] == 180
    desk("rewind", name="first")  # nothing has happened since
    assert len(attempts(desk)) == 3
    desk("remark", text="Look at the list")
    desk("rewind", name="first")
    assert attempts(desk)[2:] == [(600, ["Look at the list"]), (600, [])]


def test_start_is_that_of_the_run_that_was_rewound_to(desk):
    desk("add_ice", mass_kg=1000)
    desk("step", dt_s=60)
    desk("save", name="first run")
    desk("rewind", name="Start")
    desk("load_weather", data=WAVES)
    desk("add_ice", mass_kg=2000)
    desk("step", dt_s=60)
    desk("rewind", name="first run")
    desk("rewind", name="Start")
    state = desk("state")
    assert state["outputs"]["ice_mass_kg"] == pytest.approx(1000)
    assert state["inputs"]["wind_speed_ms"] == 16


@pytest.mark.parametrize(
    ("event", "alert"),
    [
        ({"weight": {"mass_kg": 15_000, "y_m": 2.5, "z_m": 5}}, "list"),
        ({"ice": {"mass_kg": 20_000}}, "rails_closed"),
    ],
)
def test_an_exact_look_ahead_sees_an_events_alert_in_the_same_second(desk, event, alert):
    desk("plan", event={"at_min": 1.75} | event)
    ahead = desk("look_ahead", horizon_s=200, follow_scenario=True, exact=True)
    desk("step", dt_s=200)
    raised_s = next(e["time_s"] for e in desk("history")["log"] if e.get("alert") == alert)
    assert ahead["until_s"][alert] == raised_s == 105


def test_every_operation_of_the_wire_has_its_row():
    assert OPERATIONS.keys() - {"tick", "alert"} == messages.OPERATIONS.keys()
