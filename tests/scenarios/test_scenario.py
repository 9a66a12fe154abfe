from math import inf

import pytest

from sprayice.files.bundled import bundled_names
from sprayice.scenarios import load_scenario, parse_scenario
from sprayice.weather import parse_weather

HEAD = 'format = 1\nship = "yubari"\nduration_h = 6\n'


def scenario(start="", *events, head=HEAD):
    listed = ", ".join(f"{{ {event} }}" for event in events)
    return parse_scenario(f"{head}start = {{ {start} }}\nevents = [{listed}]".encode(), "s.toml")


def course(played, name, *minutes):
    return [played.inputs_at(minute * 60).get(name, "untouched") for minute in minutes]


def test_units_and_auto():
    played = scenario(
        'speed_kn = 10, wind_beaufort = 9, wave_height_m = "Auto", deice_side = "Port"',
        'at_h = 1, set = { wind_speed_kn = 45, deice_part = "Bow rail", clear_ports = true }',
    )
    assert played.inputs_at(0) == {
        "speed_ms": pytest.approx(5.14444),
        "wind_speed_ms": pytest.approx(22.572),
        "wave_height_m": None,
        "deice_side": "port",
    }
    assert played.changes(0, 3600) == {
        "wind_speed_ms": pytest.approx(23.15),
        "deice_part": "Bow rail",
        "clear_ports": True,
    }


def test_an_input_is_set_only_while_an_event_touches_it():
    played = scenario(
        "air_temp_c = -5, heading_deg = 10", "at_min = 1, ramp_min = 1, set = { air_temp_c = -11 }"
    )
    touched = [second for second in range(1, 300) if played.changes(second - 1, second)]
    assert touched == list(range(60, 121))
    assert played.changes(89, 90) == played.changes(0.5, 90.9) == {"air_temp_c": -8}
    air = played.tracks["air_temp_c"]
    assert [air.next_change_s(time_s) for time_s in (0, 60, 120)] == [60, 61, inf]


def test_bearings_go_the_short_way_round():
    played = scenario(
        "wind_from_deg = 350, heading_deg = 10",
        "at_h = 0, ramp_min = 4, set = { wind_from_deg = 30, heading_deg = 330 }",
    )
    assert course(played, "wind_from_deg", 0, 1, 2, 4) == [350, 0, 10, 30]
    assert course(played, "heading_deg", 0, 1, 2, 4) == [10, 0, 350, 330]


def test_a_later_event_takes_over_from_where_a_ramp_has_got_to():
    played = scenario(
        "",
        "at_min = 5, ramp_min = 2, set = { wind_speed_ms = 0 }",
        "at_min = 0, ramp_min = 10, set = { wind_speed_ms = 20, air_temp_c = -10 }",
    )
    assert course(played, "wind_speed_ms", 0, 5, 6, 7, 9, 11) == [0, 10, 5, 0, 0, 0]
    assert course(played, "air_temp_c", 5, 10) == [-5, -10]


def test_a_ramp_from_an_unset_input_starts_from_what_that_amounts_to():
    played = scenario(
        "wind_from_deg = 90, sea_ice_thickness_m = 0.3",
        "at_min = 1, ramp_min = 2, set = { wave_from_deg = 130, helm_deg = 10, "
        "sea_ice_concentration = 0.5, clear_ports = true }",
    )
    assert course(played, "wave_from_deg", 0, 1, 2) == ["untouched", 90, 110]
    assert course(played, "helm_deg", 1, 2) == [0, 5]
    assert course(played, "sea_ice_concentration", 1, 2) == [1, 0.75]
    assert course(played, "clear_ports", 1) == [True]


def test_helm_and_heading_end_each_others_ramps():
    played = scenario(
        "",
        "at_min = 0, ramp_min = 10, set = { heading_deg = 100 }",
        "at_min = 1, ramp_min = 10, set = { helm_deg = 20 }",
        "at_min = 3, set = { heading_deg = 45 }",
    )
    assert played.changes(60, 120) == {"helm_deg": 2}
    assert played.changes(0, 180) == {"heading_deg": 45, "helm_deg": None}
    assert played.changes(180, 3600) == {}


def test_a_weather_record_rules_its_inputs_and_the_duration():
    weather = parse_weather(b"hours,wind (m/s),wind from,air (C)\n0,10,350,\n1,,,-9\n2,20,10,")
    base = scenario("air_temp_c = -2, speed_ms = 3", "at_h = 0.5, set = { wind_speed_ms = 40 }")
    played = base.with_weather(weather)
    assert played.duration_s == 7200
    assert course(played, "wind_speed_ms", 0, 30, 60, 120, 999) == [10, 12.5, 15, 20, 20]
    assert course(played, "wind_from_deg", 60) == [0]
    assert course(played, "air_temp_c", 0, 120) == [-9, -9]
    assert course(played, "speed_ms", 60) == [3]
    assert played.warnings == ("the weather file replaces what the events set for wind_speed_ms",)
    later = base.with_weather(weather, start_s=3600)
    assert course(later, "wind_speed_ms", 45, 60, 120) == [40, 10, 15]
    assert course(base, "wind_speed_ms", 120) == [40]


@pytest.mark.parametrize(
    ("start", "event", "message"),
    [
        ("air_tmp_c = 1", "", "start: unknown input 'air_tmp_c'; did you mean 'air_temp_c'?"),
        ("air_temp_c = nan", "", "start: air_temp_c must be from -60 to 45"),
        ('air_temp_c = "auto"', "", "air_temp_c must be a number"),
        ("wind_beaufort = 13", "", "wind_beaufort must be from 0 to 12"),
        ("wind_speed_kn = 200", "", "wind_speed_kn must be from 0 to 136 kn"),
        ("wind_beaufort = 3, wind_speed_ms = 4", "", "wind_speed_ms is given twice"),
        ("deice_part = 2", "", "the name of a part"),
        ("", "set = { speed_ms = 1 }", "events #1: at_h or at_min is missing"),
        ("", 'at_h = 1, at_min = 1, note = "x"', "give at_h or at_min, not both"),
        ("", 'at_h = -1, note = "x"', "events #1, at_h: must be greater than or equal to 0"),
        ("", 'at_h = 1e9, note = "x"', "less than or equal to 8784"),
        ("", "at_h = 1", "needs `set` or `note`"),
        ("", "at_h = 1, speed_ms = 2", "inputs go in `set = { speed_ms = ... }`"),
        ("", "at_h = 1, set = { speed_ms = 99 }", "events #1, set: speed_ms must be from"),
        ("helm_deg = 5", "at_h = 1, ramp_h = 1, set = { heading_deg = 9 }", "cannot be ramped"),
    ],
)
def test_errors_name_the_place_and_cause(start, event, message):
    with pytest.raises(ValueError, match=r"^s\.toml: ") as caught:
        scenario(start, *filter(None, [event]))
    assert message in str(caught.value)


def test_models_and_length():
    assert scenario(head=HEAD + 'models = { spray = "Chung", seed = 7 }\n').models == {
        "spray": "chung",
        "seed": 7,
    }
    with pytest.raises(ValueError, match="models: unknown spray 'chun'; did you mean 'chung'"):
        scenario(head=HEAD + 'models = { spray = "chun" }\n')
    with pytest.raises(ValueError, match="duration_h: must be less than or equal to 8784"):
        scenario(head=HEAD.replace("6", "9000"))
    with pytest.raises(ValueError, match="events: must have at most 10000 entries"):
        scenario("", *['at_h = 1, note = "x"'] * 10_001)
    assert "after the end" in scenario("", 'at_h = 7, note = "x"').warnings[0]


def test_a_ship_file_is_found_beside_the_scenario_but_never_from_bytes(tmp_path, monkeypatch):
    (tmp_path / "mine.toml").touch()
    (tmp_path / "s.toml").write_text(HEAD.replace("yubari", "mine.toml"))
    loaded = load_scenario(tmp_path / "s.toml")
    assert loaded.ship_file() == tmp_path / "mine.toml"
    monkeypatch.chdir(tmp_path)
    with pytest.raises(ValueError, match=r"unknown ship 'mine\.toml'"):
        parse_scenario(loaded.data).ship_file()


@pytest.mark.parametrize("name", bundled_names("scenario"))
def test_bundled_scenarios_load_without_warnings(name):
    loaded = load_scenario(name)
    assert loaded.ship_file().is_file()
    assert not loaded.warnings
