"""Route files, and passages under the autopilot."""

import csv
import io
import json
import zipfile

import pyproj
import pytest
from typer.testing import CliRunner

from sprayice.chart.route_files import MAX_ROUTE_BYTES, read_route
from sprayice.chart.routes import Route
from sprayice.cli import app
from sprayice.files.units import KNOT_MS
from sprayice_protocol import Client

RTZ = """<?xml version="1.0" encoding="UTF-8"?>
<route xmlns="http://www.cirm.org/RTZ/1/1" version="1.1"><waypoints>
<defaultWaypoint><leg geometryType="Orthodrome"/></defaultWaypoint>
<waypoint id="9" name="Ålesund"><position lat="50" lon="170"/></waypoint>
<waypoint id="2"><position lat="50" lon="-170"/></waypoint>
<waypoint id="5"><position lat="50" lon="-150"/><leg geometryType="Loxodrome"/></waypoint>
</waypoints><schedules><schedule id="1">
<manual><scheduleElement waypointId="2" speed="12" etd="2025-01-04T00:00:00Z"/></manual>
<calculated><scheduleElement waypointId="5" eta="2025-01-08T00:00:00Z"/>
<scheduleElement waypointId="2" speed="20"/></calculated>
</schedule></schedules></route>"""
ROUND_THE_END = [(59.98, 0.25), (59.98, 0.34), (60.11, 0.34), (60.11, 0.25)]


def gpx(points, speed_kn=8):
    speed = f"<extensions><planned_speed>{speed_kn}</planned_speed></extensions>" * bool(speed_kn)
    rows = [
        f'<rtept lat="{n}" lon="{e}"><name>W{i}</name></rtept>' for i, (n, e) in enumerate(points)
    ]
    return f"<gpx><rte>{speed}{''.join(rows)}</rte></gpx>"


def zipped(text):
    with zipfile.ZipFile(buffer := io.BytesIO(), "w") as archive:
        archive.writestr("a.rtz", text)
        archive.writestr("notes.txt", "")
    return buffer.getvalue()


@pytest.fixture
def route(tmp_path):
    def write(*given):
        (path := tmp_path / "route.gpx").write_text(gpx(*given))
        return path

    return write


def command(*arguments):
    return CliRunner().invoke(app, list(map(str, arguments)), catch_exceptions=False).output


@pytest.mark.parametrize("data", [RTZ.encode(), RTZ.encode("utf-16"), zipped(RTZ)], ids=len)
def test_a_leg_and_its_speed_belong_to_the_waypoint_at_its_end(data):
    waypoints, _ = read_route(data, "a.rtz")
    route = Route(waypoints)
    legs = [(s.to, m) for s, m in zip(route.steps, route.lengths_m, strict=True)]
    great_m, rhumb_m = (sum(m for to, m in legs if to == leg) for leg in (1, 2))
    assert great_m == pytest.approx(pyproj.Geod(ellps="WGS84").inv(170, 50, -170, 50)[2], abs=50)
    assert rhumb_m == pytest.approx(20 * 71_696, abs=50)
    assert waypoints[0].name == "Ålesund"
    speeds_ms = [each.speed_ms for each in waypoints[1:]]
    assert speeds_ms == pytest.approx([12 * KNOT_MS, rhumb_m / 96 / 3600])


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (RTZ[:300], "damaged"),
        (RTZ.replace('lat="50"', 'lat="95"'), "latitude of waypoint 1"),
        (RTZ.replace("Loxodrome", "Curve"), "waypoint 3 is of no known kind"),
        ('<!DOCTYPE gpx [<!ENTITY a "b">]><gpx>&a;</gpx>', "XML entities"),
        ("<gpx><trk/></gpx>", "no route"),
        ("<kml/>", "not an RTZ or GPX"),
        (gpx([(1, 1)]), "2 to 2000 waypoints"),
        (RTZ + " " * MAX_ROUTE_BYTES, "up to 4 MB"),
    ],
    ids=len,
)
def test_a_bad_route_is_refused_with_the_cause(text, cause):
    with pytest.raises(ValueError, match=f"a.rtz: .*{cause}"):
        read_route(text.encode(), "a.rtz")


def test_she_follows_a_route_round_the_island_and_the_run_ends_there(charted, route, tmp_path):
    turn = "[[events]]\nat_min = 5\nramp_min = 1\nset = { heading_deg = 0 }"
    path = charted(more=turn, hours=0.5, air_temp_c=5, wind_speed_ms=15, wave_height_m=0.3)
    log = tmp_path / "log.csv"
    said = command("run", path, "--route", route(ROUND_THE_END), "--csv", log)
    assert "changes of course are left out" in said and "the end of the route at 1 h " in said
    rows = list(csv.DictReader(log.read_text().splitlines()))
    track = [(float(r["ship_latitude_deg"]), float(r["ship_longitude_deg"])) for r in rows]
    assert track[0] == ROUND_THE_END[0] and track[-1] == pytest.approx(ROUND_THE_END[-1], abs=4e-3)
    # The wind is abeam on the first leg, so she must head up into it to keep to the line.
    assert all(abs(north - 59.98) * 111_400 < 60 for north, _ in track[:19])
    assert 80 < float(rows[15]["ship_heading_deg"]) < 89.9
    assert float(rows[0]["sea_fetch_km"]) < 3 and float(rows[-1]["sea_fetch_km"]) == 500


@pytest.mark.parametrize("ends", [[(52.9, 179.95), (52.91, -179.95)], [(80, 0), (80.03, -0.3)]])
def test_a_passage_across_180_or_far_north_takes_its_time(charted, route, ends):
    calm = charted(wind_speed_ms=0)
    end = json.loads(command("run", calm, "--route", route(ends), "--json").splitlines()[-1])
    metres = pyproj.Geod(ellps="WGS84").inv(*ends[0][::-1], *ends[1][::-1])[2]
    assert end["time_s"] == pytest.approx(metres / 8 / KNOT_MS, abs=70)
    assert (end["ship_latitude_deg"], end["ship_longitude_deg"]) == pytest.approx(ends[1], abs=0.01)


def test_a_route_across_land_or_with_no_speed_is_refused(charted, route):
    over = [*ROUND_THE_END[:2], ROUND_THE_END[3]]
    with pytest.raises(ValueError, match=r"leg 2 of the route, from “W1” to “W2”, crosses land"):
        command("run", charted(), "--route", route(over))
    with pytest.raises(ValueError, match="gives no speed"):
        command("report", charted(), "--route", route(ROUND_THE_END, 0))


def test_an_instructor_takes_her_off_the_route_and_she_returns_to_it(make_desk, charted):
    plan = 'route = [{ at = "59.5,0.5", speed_kn = 8 }]'
    desk = make_desk(charted("59.5,0", plan, wind_speed_ms=5))
    desk("override", inputs={"autopilot_deg": 45})
    assert desk("step", dt_s=300)["outputs"]["ship_latitude_deg"] > 59.505
    desk("release")
    assert desk("step", dt_s=900)["outputs"]["ship_latitude_deg"] == pytest.approx(59.5, abs=3e-4)


def test_a_recording_replays_with_the_coast_and_the_route_gone(
    start_server, charted, route, tmp_path
):
    files, recording = (charted(wind_speed_ms=12), route(ROUND_THE_END)), tmp_path / "a.rec"
    server = start_server(files[0], "--route", files[1], "--clock", "host", "--record", recording)
    with Client(server.address, timeout_s=60) as client:
        end = client.request("step", dt_s=1800)["outputs"]
    server.stop()
    for path in (*files, tmp_path / "island.geojson"):
        path.unlink()
    again = json.loads(command("replay", recording, "--json"))
    assert end["ship_latitude_deg"] > 59.982
    for name in ("ship_latitude_deg", "ship_longitude_deg", "ice_mass_kg", "sea_fetch_km"):
        assert again[name] == pytest.approx(end[name], rel=0.02 * name.startswith("sea"), abs=0)
