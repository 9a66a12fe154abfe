"""Ships on a chart: position, shelter, grounding, areas and marks."""

from itertools import pairwise

import pyproj
import pytest

from sprayice.exercise.world import World
from sprayice.scenarios import load_scenario
from sprayice_protocol import RequestError

LEE, WEATHER_SIDE = "59.982,0", "60.118,0"  # each 2 km off
TWO = ("a=%s", "b=%s")


def outputs(desk, **fields):
    return desk("get", **fields)["outputs"]


def alerts(desk):
    return [e["alert"] for e in desk("history")["log"] if e["kind"] == "alert"]


@pytest.fixture
def pair(make_desk, gale):
    return lambda path: make_desk(path, ships=[s % gale.with_name("boat.toml") for s in TWO])


def test_without_a_chart_there_are_no_such_outputs(desk):
    desk("step", inputs={"latitude_deg": 60, "longitude_deg": 5})
    assert "aground" not in outputs(desk) and "sea_fetch_km" not in desk("history")["trends"]
    assert outputs(desk, outputs=["ship_latitude_deg"]) == {"ship_latitude_deg": None}


@pytest.mark.parametrize(("start", "course"), [((52.5, 179.9), 90), ((80, 0), 90), ((80, 0), 0)])
def test_she_sails_the_right_distance_across_180_and_far_north(make_desk, charted, start, course):
    path = charted(
        "{},{}".format(*start), coast="", wind_speed_ms=0, heading_deg=course, speed_ms=8
    )
    end = make_desk(path)("step", dt_s=1815)["outputs"]
    north, east = end["ship_latitude_deg"], end["ship_longitude_deg"]
    out_deg, back_deg, metres = pyproj.Geod(ellps="WGS84").inv(*start[::-1], east, north)
    assert metres == pytest.approx(8 * 1815, abs=1) and abs(east) <= 180
    assert (out_deg + back_deg % 360 - 180) / 2 == pytest.approx(course, abs=0.01)


@pytest.mark.parametrize("sea", [{}, {"wave_height_m": 6, "wave_period_s": 10}])
def test_the_lee_takes_nine_tenths_of_her_icing_and_the_weather_side_none(make_desk, charted, sea):
    def icing(start, coast="island.geojson", **more):
        path = charted(start, coast=coast, hours=9, speed_ms=3, **sea | more)
        desk = make_desk(path, ships=["yubari-simplified"])
        desk("step", dt_s=3000)
        desk("set", inputs={"speed_ms": 2})
        before = desk("step", dt_s=200)["outputs"]
        return before, outputs(desk)["icing_rate_kg_h"]

    _, open_kg_h = icing("59,0", coast="", fetch_km=500)
    lee, lee_kg_h = icing("59.8977,0")
    weather_side, weather_kg_h = icing("60.105,0")
    assert lee["land_distance_km"] == pytest.approx(2, abs=0.1)
    assert lee["sea_height_m"] < 1.2 and lee_kg_h < 0.1 * open_kg_h
    assert weather_side["sea_fetch_km"] == 500 and weather_kg_h == open_kg_h


def test_waves_from_the_open_side_reach_a_ship_under_a_weather_shore(make_desk, charted):
    desk = make_desk(charted(LEE, wave_height_m=4, wave_from_deg=180, swell_height_m=3))
    assert [desk("state")["inputs"][f"{kind}_height_m"] for kind in ("wave", "swell")] == [4, 3]
    desk("override", inputs={"swell_from_deg": 10})
    inputs = desk("state")["inputs"]
    assert inputs["wave_height_m"] == 4 and inputs["swell_height_m"] < 0.5


def test_waves_that_suit_a_short_fetch_are_not_cut_again(make_desk, charted):
    assert outputs(make_desk(charted("59.7,0", wave_height_m=2.2)))["sea_height_m"] == 2.2


def test_a_fetch_that_is_set_is_an_upper_limit(make_desk, charted):
    fetches = [outputs(make_desk(charted(at, fetch_km=50)))["sea_fetch_km"] for at in (LEE, "61,0")]
    assert fetches == [pytest.approx(2, abs=0.05), 50]


def test_the_fetch_grows_smoothly_as_she_clears_the_headland(make_desk, charted):
    desk = make_desk(charted("59.982,0.27", heading_deg=90, speed_ms=4, wind_speed_ms=10))
    fetches_km = [desk("step", dt_s=30)["outputs"]["sea_fetch_km"] for _ in range(45)]
    assert fetches_km[0] < 2.1 and fetches_km[-1] > 450
    assert all(0.999 < after / before < 2.2 for before, after in pairwise(fetches_km))


def test_land_stops_her_after_a_warning_until_she_is_moved(make_desk, charted):
    desk = make_desk(charted("60.14,0", heading_deg=180, speed_ms=5, air_temp_c=5))
    end = desk("step", dt_s=1200)["outputs"]
    assert [a for a in alerts(desk) if a != "broaching"] == ["lee_shore", "land_ahead", "aground"]
    assert desk.world.first.first_raised_s["aground"] == pytest.approx(0.04 * 111_400 / 5, abs=3)
    assert (end["aground"], end["ship_speed_ms"], end["land_distance_km"]) == (True, 0, 0)
    assert end["ship_latitude_deg"] == pytest.approx(60.1, abs=1e-4) and end["sea_fetch_km"] == 500
    desk("override", inputs={"telegraph": 1, "helm_deg": 20})
    later = desk("step", dt_s=100)["outputs"]
    for name in ("ship_latitude_deg", "ship_heading_deg", "ship_speed_ms"):
        assert later[name] == end[name]
    with pytest.raises(RequestError, match=r"60°03.0'N 000°00.0'E is on land"):
        desk("override", inputs={"latitude_deg": 60.05, "longitude_deg": 0})
    desk("override", inputs={"latitude_deg": 60.3, "longitude_deg": 0})
    free = desk("step", dt_s=100)["outputs"]
    assert not free["aground"] and free["ship_speed_ms"] > 0 and free["ship_latitude_deg"] != 60.3


def test_a_burst_of_speed_does_not_carry_her_through_the_shore(make_desk, charted):
    desk = make_desk(charted("59.999,0", wind_speed_ms=0))
    end = desk("step", dt_s=60, inputs={"speed_ms": 20})["outputs"]
    assert end["aground"] and end["ship_latitude_deg"] == pytest.approx(59.99995, abs=4e-5)


def test_a_host_says_where_she_is(make_desk, charted):
    desk = make_desk(charted("61,0", speed_ms=5))
    desk("step", dt_s=5)
    for latitude_deg, fetch_km, aground in (
        (59.982, 2, False),
        (60.05, 0, True),
        (60.2, 500, False),
    ):
        now = desk("step", dt_s=7, inputs={"latitude_deg": latitude_deg, "longitude_deg": 0})
        found = [now["outputs"][n] for n in ("ship_latitude_deg", "sea_fetch_km", "aground")]
        assert found == [latitude_deg, pytest.approx(fetch_km, abs=0.05), aground]
        assert now["outputs"]["ship_speed_ms"] == 5
    desk("release", owner="host")
    assert 60.2 < desk("step", dt_s=100)["outputs"]["ship_latitude_deg"] < 60.206


def test_two_ships_have_their_own_weather_and_look_ahead(pair, charted):
    warm = '[[chart.areas]]\nname = "Warm"\nat = "60.5,0"\nradius_nmi = 15\nset = {air_temp_c = 4}'
    desk = pair(charted("60.2,0", warm, speed_ms=4))
    desk("override", ship="b", inputs={"latitude_deg": 60.7, "longitude_deg": 0})
    assert [desk("state", ship=name)["inputs"]["air_temp_c"] for name in "ab"] == [-15, 4]
    a, b = (desk("look_ahead", ship=n, horizon_s=4800)["trends"]["ice_mass_kg"] for n in "ab")
    assert a[20] > 100 and a[-1] <= max(a[:60])  # she runs into the warm air
    assert b[20] == 0 and b[-1] > 100  # and she out of it


def test_an_area_is_blended_at_its_edge_and_drifts(make_desk, charted):
    desk = make_desk(charted("62,0", coast="", wind_from_deg=350))
    low = {"name": "Low", "corners": ["61,-1", "61.9,-1", "61.9,1", "61,1"], "edge_nmi": 12}
    low |= {"set": {"wind_from_deg": 30, "pressure_hpa": 960, "wave_height_m": 9}}
    desk("plan", areas=[low | {"from_min": 1, "drift_kn": 40}])
    assert desk("state")["inputs"]["pressure_hpa"] == 1000
    desk("step", dt_s=60)
    half = desk("state")["inputs"]
    assert (half["wind_from_deg"], half["pressure_hpa"]) == pytest.approx((10, 980), abs=0.3)
    assert 7 < half["wave_height_m"] < 9
    desk("step", dt_s=600)
    assert desk("state")["inputs"]["pressure_hpa"] == 960
    desk("plan", areas=[])
    assert desk("state")["inputs"]["pressure_hpa"] == 1000


@pytest.mark.parametrize(("cover", "fetch_km"), [(0.9, 5.6), (0.3, 500)])
def test_close_ice_upwind_ends_the_fetch(make_desk, charted, cover, fetch_km):
    desk = make_desk(charted("61.95,0"))
    ice = {"sea_ice_thickness_m": 0.4, "sea_ice_concentration": cover}
    desk("plan", areas=[{"name": "Ice", "corners": ["62,-1", "63,0", "62,1"], "set": ice}])
    assert outputs(desk)["sea_fetch_km"] == pytest.approx(fetch_km, rel=0.02)
    assert desk("state")["inputs"]["sea_ice_thickness_m"] == 0


EVENTFUL = """
areas = [{ name = "Fog", at = "59.99,0", radius_nmi = 0.3, set = { fog_g_m3 = 1 } }]
[[events]]
at_min = 0.7
ramp_min = 5
set = { wind_from_deg = 80, wave_height_m = 3, speed_ms = 7, air_temp_c = -5 }
[[objectives]]
kind = "reach"
[[objectives]]
kind = "limit"
output = "land_distance_km"
at_least = 1
"""


def test_the_result_does_not_depend_on_the_steps_or_on_a_copy(make_desk, charted):
    path = charted(LEE, EVENTFUL, speed_ms=4, wave_height_m=5)
    whole, cut = make_desk(path).world, make_desk(path).world
    whole.advance(500)
    for step_s in [1, 2, 17, 1, 29] * 10:
        cut.advance(step_s)
        cut = World.load(cut.dump())
    assert whole.first.voyage.aground and cut.dump().data == whole.dump().data


def test_reaching_a_place_and_shelter_is_marked(make_desk, charted):
    desk = make_desk(charted("59.93,0", 'places = [{name = "Cove", at = "59.98,0"}]', speed_ms=4))
    goals = [{"place": "Cove"}, {}, {"place": "Cove", "by_min": 10}, {"at_end": True}]
    goals = [{"kind": "reach"} | goal for goal in [*goals, {"within_nmi": 0.5}]]
    desk("plan", objectives=goals, duration_s=3000)

    def marks():
        return [(mark["result"], mark["detail"]) for mark in desk("fleet")["fleet"][0]["marks"]]

    assert marks()[0] == ("open", "Not reached: 3.0 nmi off at best")
    desk("step", dt_s=1200)
    desk("step", dt_s=1800, inputs={"heading_deg": 180})
    assert marks() == [
        ("met", "Reached at 0:15"),
        ("met", "Reached at 0:11"),
        ("missed", "Reached at 0:15"),
        ("missed", "Reached at 0:11; 5.3 nmi of fetch at 0:50"),
        ("missed", "Not reached: 1.8 nmi of fetch at best"),
    ]


@pytest.mark.parametrize(
    ("chart", "cause"),
    [
        ({"start": "60.05,0"}, r"chart: the start, 60°03.0'N 000°00.0'E, is on land, 5.6 km"),
        ({"start": ""}, "start is missing"),
        ({"coast": "lost.geojson"}, "lost.geojson: No such file"),
        ({"more": '[[objectives]]\nkind = "reach"\nplace = "Cove"'}, "the chart has no places"),
        ({"more": 'areas = [{name = "A", at = "60,1", set = {fog_g_m3 = 1}}]'}, "radius_nmi"),
    ],
)
def test_a_bad_chart_is_refused_with_the_cause(make_desk, charted, chart, cause):
    with pytest.raises(ValueError, match=cause):
        make_desk(charted(**chart))


def test_an_export_stands_alone_and_a_sent_scenario_opens_no_file(make_desk, charted, tmp_path):
    path = charted(LEE, 'places = [{name = "Cove", at = "59.98,0"}]', speed_ms=1)
    desk = make_desk(path)
    desk("plan", areas=[{"name": "A", "at": LEE, "radius_nmi": 2, "set": {"air_temp_c": -9}}])
    end, data = desk("step", dt_s=100)["outputs"], desk("export")["data"]
    with pytest.raises(RequestError, match=r"opens no file.*island\.geojson"):
        desk("load", data=path.read_bytes())
    (tmp_path / "island.geojson").unlink()
    desk("load", data=data)
    assert desk("step", dt_s=100)["outputs"] == pytest.approx(end)
    assert list(desk.world.script.base.chart.places) == ["Cove"]


def test_without_the_extra_a_bundled_scenario_runs_and_another_says_why(
    make_desk, charted, monkeypatch
):
    monkeypatch.setattr("sprayice.scenarios.chart._LIBRARIES", ["no_such_library"])
    bundled = load_scenario("scandies-rose")
    assert bundled.chart is None and "extra [chart]" in bundled.warnings[0]
    with pytest.raises(ValueError, match=r"extra \[chart\]"):
        make_desk(charted())
