import json
import math
import socket
import subprocess
import sys
from pathlib import Path

import pytest

from sprayice.gateways.signalk import deltas

GM, ALARM = "navigation.stability.metacentricHeight", "notifications.icing.imo_gm"


class Dashboard:
    """Keeps the latest of each path, as a Signal K server does."""

    def __init__(self, listener):
        self.url = f"udp://127.0.0.1:{listener.getsockname()[1]}"
        self.values, self.meta, self.others, self._listener = {}, {}, {}, listener

    def until(self, condition):
        for _ in range(2000):
            datagram = self._listener.recv(65_536)
            assert len(datagram) < 1400  # one Ethernet frame
            delta = json.loads(datagram)
            (update,), context = delta["updates"], delta.get("context")
            values = self.others.setdefault(context, {}) if context else self.values
            for kind, kept in (("values", values), ("meta", self.meta)):
                kept |= {entry["path"]: entry["value"] for entry in update.get(kind, ())}
            if condition(self.values):
                return self.values
        pytest.fail(f"it never happened: {self.values}")


def state_of(values, path):
    return values.get(path, {}).get("state")


@pytest.fixture
def dashboard():
    with socket.socket(type=socket.SOCK_DGRAM) as listener:
        listener.bind(("127.0.0.1", 0))
        listener.settimeout(60)
        yield Dashboard(listener)


def test_readings_and_alerts_follow_the_exercise(launch, server, client, dashboard):
    outputs = client.step(33, {"heading_deg": 90})
    gateway = launch("signalk", "--connect", server.address, "--send", dashboard.url)
    values = dashboard.until(lambda values: values.get(GM) == outputs["gm_m"])
    assert values["navigation.attitude"] == pytest.approx(
        {
            "roll": math.radians(outputs["roll_deg"]),
            "pitch": math.radians(outputs["pitch_deg"]),
            "yaw": math.pi / 2,
        }
    )
    assert values["environment.icing.mass"] == outputs["ice_mass_kg"]
    assert values["environment.icing.dimensionA"] == outputs["dimension_a_m"]
    assert values["navigation.stability.rollPeriod"] == outputs["roll_period_s"]
    assert (dashboard.meta[GM]["displayName"], dashboard.meta[GM]["units"]) == ("GM", "m")

    client.request("add_ice", mass_kg=200_000)
    alarm = dashboard.until(lambda values: state_of(values, ALARM) == "alarm")[ALARM]
    assert alarm["method"] == ["visual", "sound"]
    assert values[GM] < 0
    assert values["navigation.stability.rollPeriod"] is None
    client.request("acknowledge")
    dashboard.until(lambda values: values[ALARM]["method"] == ["visual"])

    client.request("load", scenario="yubari-voyage")
    gm_m = client.get()["gm_m"]
    dashboard.until(lambda values: values[ALARM]["state"] == "normal" and values[GM] == gm_m)
    gateway.says("now following yubari")
    if sys.platform != "win32":
        assert gateway.stop() == 0
        dashboard.until(lambda values: values[GM] is None)


@pytest.mark.slow
def test_a_lost_server_leaves_no_old_gm_on_the_dashboard(launch, start_server, scenario, dashboard):
    lost, first = "notifications.icing.server_lost", start_server(scenario)
    launch("signalk", "--connect", first.address, "--send", dashboard.url)
    first.client.request("add_ice", mass_kg=200_000)
    dashboard.until(lambda values: state_of(values, ALARM) == "alarm")
    first.stop()
    values = dashboard.until(lambda values: state_of(values, lost) == "warn")
    assert (values[GM], state_of(values, ALARM)) == (None, "alarm")  # nobody knows that it ended
    second = start_server(scenario, "--bind", first.address)  # it publishes on another port
    dashboard.until(lambda values: values[lost]["state"] == "normal" and values[GM])
    assert state_of(values, ALARM) == "normal"
    second.client.request("add_ice", mass_kg=200_000)
    dashboard.until(lambda values: state_of(values, ALARM) == "alarm")


def test_a_new_link_clears_the_alarms_that_ended_meanwhile(launch, server, client, dashboard):
    client.step(1)
    client.request("add_ice", mass_kg=200_000)
    options = "signalk", "--connect", server.address, "--send", dashboard.url
    killed = launch(*options).process
    dashboard.until(lambda values: state_of(values, ALARM) == "alarm")
    killed.kill()
    killed.wait()
    client.request("rewind", name="Start")
    launch(*options)
    dashboard.until(lambda values: state_of(values, ALARM) == "normal")


def test_ships_on_one_signal_k_server_stay_apart(launch, start_server, scenario, dashboard):
    server = start_server(scenario, *(f"--ship={name}=yubari-simplified" for name in "abc"))
    server.client.request("add_ice", ship="a", mass_kg=200_000)
    options = "signalk", "--connect", server.address, "--send", dashboard.url, "--ship"
    launch(*options, "c", "--other-vessel").says("gets c as vessels.urn:mrn:signalk:uuid:")
    launch(*options, "b").says("ready")
    launch(*options, "a").says("has its own vessel from another link")
    iced = dashboard.others.setdefault(deltas.vessel("a"), {})
    own = dashboard.until(lambda values: ALARM in values and ALARM in iced)
    assert (state_of(own, ALARM), state_of(iced, ALARM)) == ("normal", "alarm")
    assert own[GM] > 0 > iced[GM]
    assert [other[""]["name"] for other in dashboard.others.values()] == ["a", "c"]


def test_any_alert_gets_a_path_and_a_state():
    alert = {"name": "a new.one", "level": "emergency", "text": "Ÿ", "acknowledged": False}
    ((path, value),) = deltas.notifications([alert]).items()
    assert (path, value["state"]) == ("notifications.icing.a_new_one", "warn")


@pytest.mark.slow
def test_a_real_server_gives_back_gm_and_an_alarm(need_program, scenario, tmp_path):
    need_program("ip")
    alone = [need_program("unshare"), "--net", "--map-root-user", sys.executable]
    script = [Path(__file__).with_name("real_server.py"), need_program("signalk-server")]
    seen = json.loads(subprocess.check_output([*alone, *script, tmp_path, scenario]))
    gm = seen["iced"]["navigation"]["stability"]["metacentricHeight"]
    assert gm["value"] == pytest.approx(seen["outputs"]["gm_m"])
    assert (gm["meta"]["displayName"], gm["meta"]["units"]) == ("GM", "m")
    assert seen["iced"]["environment"]["icing"]["mass"]["value"] == pytest.approx(200_000)
    alarm = seen["iced"]["notifications"]["icing"]["imo_gm"]["value"]
    assert alarm["state"] == "alarm"
    assert "GM" in alarm["message"]
    assert seen["other"]["name"] == "yubari-simplified"
    assert seen["other"]["notifications"]["icing"]["imo_gm"]["value"]["state"] == "alarm"
    clean_gm = seen["clean"]["navigation"]["stability"]["metacentricHeight"]
    assert clean_gm["value"] == pytest.approx(0.81, abs=0.01)
