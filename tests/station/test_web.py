"""The station's routes and guards, over real sockets."""

import base64
import csv
import io
import json
import socket
import subprocess
import sys
from contextlib import ExitStack
from http.client import HTTPConnection
from urllib.parse import urlsplit

import numpy as np
import pytest
from websockets.exceptions import ConnectionClosed, InvalidStatus
from websockets.sync.client import connect

from sprayice.server.launch import ServerProcess
from sprayice.station.feed import Link
from sprayice.station.trainee import INSTRUMENTS
from sprayice.station.web import Station
from sprayice_protocol import INPUTS, OUTPUTS

PAUSE = {"op": "clock", "paused": True}


def ask(url, path="/", body=None, query=None, **headers):
    """A request as the page at `url` would make it. A header given as None is left out."""
    page = urlsplit(url)
    headers = {"Host": page.netloc, "Origin": f"http://{page.netloc}"} | headers
    if isinstance(body, dict):
        body = json.dumps(body)
    connection = HTTPConnection("127.0.0.1", page.port, timeout=120)
    target = f"{path}?{page.query if query is None else query}"
    sent = {name: value for name, value in headers.items() if value is not None}
    connection.request("GET" if body is None else "POST", target, body, sent)
    with connection.getresponse() as response:
        response.text = response.read().decode()
    connection.close()
    return response


def feed(url, query=None, origin=None):
    page = urlsplit(url)
    address = f"127.0.0.1:{page.port}"
    return connect(
        f"ws://{address}/feed?{page.query if query is None else query}",
        origin=origin or f"http://{address}",
        max_size=None,
        proxy=None,
    )


def frame(stream):
    while "lost" in (message := json.loads(stream.recv(120))):
        pass  # a loaded machine may be slow to give the first reply
    return message


def keys_within(value):
    if isinstance(value, list):
        return {key for each in value for key in keys_within(each)}
    return set(value) | keys_within(list(value.values())) if isinstance(value, dict) else set()


def test_the_page_gives_orders(station, client):
    assert json.loads(ask(station.url, "/order", PAUSE).text)["ok"]
    assert client.request("state")["paused"]


def test_only_the_stations_own_page_gives_orders(station, client):
    trainee = station.trainee_url.rstrip("/")
    for origin in (None, "null", "http://other.invalid", trainee):
        assert ask(station.url, "/order", PAUSE, Origin=origin).status == 403
    with pytest.raises(InvalidStatus):
        feed(station.url, origin=trainee)
    assert ask(station.url, "/debrief", Origin=trainee).status == 403
    assert not client.request("state")["paused"]


@pytest.mark.parametrize("host", ["other.invalid", "localhost.other.invalid", "[", ""])
def test_another_host_name_is_refused_even_with_its_own_origin(station, client, host):
    assert ask(station.url, Host=host, Origin=None).status == 403
    assert ask(station.url, "/order", PAUSE, Host=host, Origin=f"http://{host}").status == 403
    assert not client.request("state")["paused"]


def test_the_page_cannot_be_framed_and_answers_to_localhost(station):
    response = ask(station.url, Host=f"localhost:{urlsplit(station.url).port}", Origin=None)
    assert response.status == 200
    assert "frame-ancestors 'none'" in response.headers["content-security-policy"]


def test_beyond_loopback_each_page_needs_its_own_token(server, client):
    with Station(Link(server.address), host="0.0.0.0") as pages:
        lesser = urlsplit(pages.trainee_url).query
        for query in ("", "token=", "token=%C3%A9", lesser):
            for path in ("/", "/debrief", "/log.csv", "/trainee"):
                assert ask(pages.url, path, query=query).status == 403
            assert ask(pages.url, "/order", PAUSE, query=query).status == 403
            with pytest.raises(InvalidStatus):
                feed(pages.url, query)
        with pytest.raises(InvalidStatus):
            feed(pages.trainee_url, "")
        assert ask(pages.url, Host="other.invalid", Origin=None).status == 403
        assert not client.request("state")["paused"]

        assert ask(pages.url, "/trainee").headers["location"] == pages.trainee_url
        assert ask(pages.trainee_url).status == 200
        assert json.loads(ask(pages.url, "/order", PAUSE).text)["ok"]


@pytest.mark.parametrize(
    ("body", "cause"),
    [
        ("{", "Expecting"),
        ("[]", "relays only"),
        ({"op": "step"}, "relays only"),
        ({"op": "clock", "timeout_s": 1}, "unknown clock field"),
        ({"op": "clock", "rate": 10**30}, "cannot send"),
        ({"op": "override", "inputs": {"wind_speed_ms": 99}}, "from 0 to 70"),
        ({"op": "load", "data": "not base64!"}, "base64"),
        ({"op": "load", "data": base64.b64encode(b"x =").decode(), "name": "a.toml"}, "a.toml"),
    ],
)
def test_a_bad_order_gets_its_cause_and_changes_nothing(station, client, body, cause):
    before = client.request("state")
    assert cause in json.loads(ask(station.url, "/order", body).text)["error"]["message"]
    after = client.request("state")
    assert (after["inputs"], after["epoch"]) == (before["inputs"], before["epoch"])


def test_the_trainee_port_has_no_way_to_control_or_to_download(station, client):
    assert ask(station.trainee_url, "/order", PAUSE).status == 404
    for path in ("/debrief", "/trends.csv", "/log.csv"):
        assert ask(station.trainee_url, path).status == 404
    with feed(station.trainee_url) as stream, pytest.raises(ConnectionClosed):
        stream.send(json.dumps(PAUSE))
        for _ in range(10):
            stream.recv(120)
    assert not client.request("state")["paused"]


@pytest.mark.parametrize(
    ("show", "values"),
    [
        ([], set()),
        (["no such instrument"], set()),
        (["roll_period"], {"roll_period_s"}),
        (["gm", "list"], {"gm_m", "imo_gm_margin_m"}),
    ],
)
def test_the_trainee_is_sent_only_what_is_allowed(station, client, show, values):
    client.request("add_ice", mass_kg=60_000)
    client.step(300)
    client.request("trainee", show=show)
    assert client.request("state")["alerts"]
    with feed(station.trainee_url) as stream:
        sent = frame(stream)
    del sent["hello"]["variables"]  # the table of names and units, the same for every exercise
    assert keys_within(sent) & {*INPUTS, *OUTPUTS} == values | {"time_s"}
    assert not keys_within(sent) & {"ice", "elements", "gz_curve_m", "scenario", "text", "points"}


def test_from_the_wheelhouse_ice_is_seen_only_roughly(station, client):
    client.request("add_ice", mass_kg=20_000)
    client.request("trainee", show=["bridge"])
    with feed(station.trainee_url) as stream:
        seen_m = np.frombuffer(base64.b64decode(frame(stream)["ice"]["thickness_m"]), "<f4")
    exact_m = np.frombuffer(
        client.get(arrays=["element_thickness_m"])["element_thickness_m"], "<f4"
    )
    assert len(set(seen_m)) < 30 < len(set(exact_m))
    assert seen_m == pytest.approx(exact_m, rel=0.19, abs=1e-3)


def test_a_trainees_page_sends_only_its_own_orders(station, client):
    def refusal(seat, /, **fields):
        reply = json.loads(ask(station.trainee_url, "/act", fields, f"seat={seat}").text)
        return reply.get("error", {}).get("message")

    client.request("trainee", allow=["helm"])
    assert refusal("mine", op="sign_on", name="Alfa") is None
    before, known = client.request("state"), client.request("state")["watch"]["seat"]
    helm = {"op": "order", "inputs": {"helm_deg": 5}}
    for seat, fields, cause in (
        ("mine", PAUSE, "may only"),
        ("mine", helm | {"op": "override"}, "may only"),
        ("mine", {"op": "sign_off"}, "may only"),
        ("", {"op": "sign_on", "name": "Nobody"}, "may only"),
        ("other", helm | {"seat": known}, "may only"),
        ("other", helm, "do not have the watch"),
        (known, helm, "do not have the watch"),
        ("mine", helm | {"inputs": {"air_temp_c": 20}}, "may not order air"),
    ):
        assert cause in refusal(seat, **fields)
    assert client.request("state") | {"seq": 0} == before | {"seq": 0}
    assert refusal("mine", **helm) is None
    with feed(station.trainee_url) as stream:
        assert known not in json.dumps(frame(stream))


def test_an_open_trainee_display_gains_and_loses_an_instrument(station, client):
    def first_showing(show):
        client.request("trainee", show=show)
        while (sent := frame(stream))["state"]["trainee"] != show:
            pass
        return sent

    client.step(5)
    with feed(station.trainee_url) as stream:
        first_showing(["list"])
        assert len(first_showing(["gm"])["history"]["trends"]["gm_m"]) >= 5
        assert "gm_m" not in keys_within(first_showing(["list"])["state"])
        everything = first_showing(list(INSTRUMENTS))["state"]
    named = {value for instrument in INSTRUMENTS.values() for value in instrument.values}
    assert named - keys_within(everything) == {
        "ship_latitude_deg",
        "ship_longitude_deg",
    }  # no chart


def test_frames_add_up_to_the_servers_history_when_it_thins_its_trends(station, client):
    times_s, log = [], []
    with feed(station.url) as stream:
        for dt_s in (0, 500, 400, 900, 50):
            client.request("override", inputs={"wind_from_deg": dt_s / 10})
            time_s = client.step(dt_s)["time_s"]
            while True:
                sent = frame(stream)
                if sent["history"]["whole"]:
                    times_s, log = [], []
                times_s += sent["history"]["trends"]["time_s"]
                log += sent["history"]["log"]
                if sent["state"]["time_s"] == time_s:
                    break
    history = client.request("history")
    assert history["interval_s"] > 1
    assert (times_s, log) == (history["trends"]["time_s"], history["log"])


@pytest.mark.parametrize("mass_kg", [1500, 200_000])
def test_the_rails_are_drawn_as_shut_as_they_are(station, client, mass_kg):
    client.request("add_ice", mass_kg=mass_kg)
    with feed(station.url, "ship=no-longer-here") as stream:
        sent = frame(stream)
    thickness_m, hanging_m, diameter_m = (
        np.frombuffer(base64.b64decode(data), "<f4")
        for data in (*sent["ice"].values(), sent["hello"]["ship"]["elements"]["diameter_m"])
    )
    ship, now = sent["hello"]["ship"], client.get()
    corners_m = np.frombuffer(base64.b64decode(ship["elements"]["corners_m"]), "<f4")
    heights_m = corners_m.reshape(-1, 4, 3)[:, :, 2]
    bars, spacing_m = (diameter_m > 0) & (np.ptp(heights_m, axis=1) < 0.01), ship["rail_spacing_m"]
    extent_m = np.minimum(diameter_m + 2 * thickness_m + hanging_m, spacing_m)[bars]
    shut = (extent_m - diameter_m[bars]) / (spacing_m - diameter_m[bars])
    assert extent_m.max() == pytest.approx(min(now["dimension_a_m"], spacing_m), rel=1e-4)
    assert shut.mean() == pytest.approx(now["gap_closed_fraction"], abs=0.03)
    assert not hanging_m[diameter_m == 0].any()


def test_jettisoned_pots_leave_the_picture_from_the_top(station, client):
    client.request("load", data=b'format = 1\nship = "crabber"\nduration_h = 1')
    client.step(360, {"jettison_rate_kg_h": 5 * client.get()["stack_mass_kg"]})  # half of it
    with feed(station.url) as stream:
        sent = frame(stream)
    ship = sent["hello"]["ship"]
    thickness_m, part, centre_m = (
        np.frombuffer(base64.b64decode(data), "<f4")
        for data in (sent["ice"]["thickness_m"], *map(ship["elements"].get, ("part", "centre_m")))
    )
    pots, gone = np.isin(part, [ship["parts"].index(n) for n in ship["stacks"]]), thickness_m < 0
    assert not gone[~pots].any() and 0.3 < gone[pots].mean() < 0.7
    assert centre_m[2::3][gone].mean() > centre_m[2::3][pots & ~gone].mean() + 1


def test_csv_exports_hold_the_trends_and_keep_notes_as_text(station, client, scenario_file):
    note = '\n[[events]]\nat_h = 0.001\nnote = "=1+1"\n'
    client.request("load", data=(scenario_file.read_text() + note).encode(), name="a.toml")
    final = client.step(60)
    trends, log = (
        list(csv.DictReader(io.StringIO(ask(station.url, path).text.lstrip("\ufeff"))))
        for path in ("/trends.csv", "/log.csv")
    )
    assert float(trends[-1]["gm_m"]) == pytest.approx(final["gm_m"])
    assert "'=1+1" in [entry["text"] for entry in log]


@pytest.mark.slow
def test_it_reaches_a_server_that_needs_a_key(scenario_file, tmp_path):
    subprocess.run([sys.executable, "-m", "sprayice", "keys", tmp_path, "desk"], check=True)
    with (
        ServerProcess(scenario_file, "--keys", tmp_path) as locked,
        Station(Link(locked.address, tmp_path / "clients" / "desk.key")) as pages,
        feed(pages.url) as stream,
    ):
        assert json.loads(ask(pages.url, "/order", PAUSE).text)["ok"]
        assert any(frame(stream)["state"]["paused"] for _ in range(100))


def test_many_pages_share_their_questions_and_all_see_an_order(station, client):
    with ExitStack() as stack:
        streams = [stack.enter_context(feed(station.trainee_url)) for _ in range(20)]
        for stream in streams:
            frame(stream)
        before = client.request("status")
        assert json.loads(ask(station.url, "/order", PAUSE).text)["ok"]
        for stream in streams:
            while not frame(stream)["state"]["paused"]:
                pass
        after = client.request("status")
    # A page that hears nothing asks again after a while, and a busy machine gives it time to.
    rounds = int(after["uptime_s"] - before["uptime_s"])
    assert after["requests"] - before["requests"] < len(streams) * (1 + 2 * rounds)


def test_bad_options_are_named(server, tmp_path):
    link = Link(server.address)
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = taken.getsockname()[1]
        with pytest.raises(ValueError, match=f"port {port}: .*--port"):
            Station(link, port=port)
    with pytest.raises(ValueError, match="at least 16"):
        Station(link, token="short")
    with pytest.raises(ValueError, match="an address looks like"):
        Station(Link("5750"))
    with pytest.raises(OSError, match=r"none\.json"):
        Station(Link(server.address, tmp_path / "none.json"))
