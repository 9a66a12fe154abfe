"""Bridge Command's side of the link, played over real ENet."""

import re
import socket
import sys
import threading
import time
from collections import deque
from urllib.request import urlopen

import pytest

from sprayice.gateways.bridge_command.messages import BadMessage, read_situation
from sprayice.server.keys import make_keys
from sprayice_protocol import Client

if sys.version_info < (3, 13):
    import enet
else:
    enet = pytest.importorskip("enet", reason="pyenet has no wheels for this Python")

KN = 1852 / 3600
MIDNIGHT_S = 1_700_006_400


def message(second=0, pace=1, heading=90, knots=8, course=90, wind=(200, 40), stream=(0, 0, 0)):
    """In the form that release 5.11 sends."""
    records = [
        f"BC{MIDNIGHT_S + second},{MIDNIGHT_S},{second},{pace}",
        f"10.5,20.5,{heading},0,0,0,{knots},{course},0:0:300:300",
        "1,2,0,0",
        "5,5,110,12,0,0,0,2,110:12:0/0:0:inf",
        "1,2|3,4",
        "0,0",
        "50",
        f"5,4,{wind[0]},0,{wind[1]},{stream[0]},{stream[1]},{stream[2]}",
        *("0,0,0", "0", "0", "", "0,0,0.1,0.1,90,270,0.1,0.1,0,0"),
    ]
    return "#".join(records)


class Simulator:
    """Calls once, on every channel, and keeps ENet running as the real one's frames do."""

    def __init__(self, ready_line):
        port = int(re.search(r"listen=127.0.0.1:(\d+)", ready_line)[1])
        self.orders, self._unsent = [], deque()
        self._host = enet.Host(enet.Address(b"127.0.0.1", 0), 32, 0, 0, 0)
        self._peer = self._host.connect(enet.Address(b"127.0.0.1", port), 255)
        assert self._host.service(30_000).type == enet.EVENT_TYPE_CONNECT
        self.running = threading.Thread(target=self._run, daemon=True)
        self.is_open = True
        self.running.start()

    def _run(self):
        while self.is_open:
            while self._unsent:
                text = self._unsent.popleft().encode() + b"\0"
                self._peer.send(3, enet.Packet(text, enet.PACKET_FLAG_RELIABLE))
            while (event := self._host.service(0)).type != enet.EVENT_TYPE_NONE:
                if event.type == enet.EVENT_TYPE_RECEIVE:
                    self.orders.append(event.packet.data)
            time.sleep(0.005)

    def send(self, *texts):
        self._unsent.extend(texts)


@pytest.fixture
def call():
    simulators = []

    def connect(link):
        ready = link.ready = getattr(link, "ready", None) or link.says("ready")
        simulators.append(Simulator(ready))
        return simulators[-1]

    yield connect
    for simulator in simulators:
        simulator.is_open = False
        simulator.running.join()


@pytest.fixture
def start_link(launch, server):
    listen = ("--listen", "127.0.0.1:0")
    return lambda *more: launch("bridge-command", *listen, "--connect", server.address, *more)


@pytest.fixture
def reaches(client, wait_for):
    def state_with(**inputs):
        def state():
            now = client.request("state")
            return {name: now["inputs"][name] for name in inputs} == pytest.approx(inputs) and now

        return wait_for(state)

    return state_with


def test_its_clock_rules_through_a_pause_and_an_acceleration(start_link, call, reaches):
    link = start_link()
    simulator = call(link)
    simulator.send("SCN5#a#b", "OS1,2,3,0,0", message(100, pace=0), message(108, heading=91))
    state = reaches(heading_deg=91, wind_speed_ms=40 * KN, wind_from_deg=200)
    assert state["time_s"] == 8
    simulator.send(*(message(108 + second, pace=5) for second in range(0, 41, 5)))
    simulator.send(message(148, pace=0, heading=92))
    paused = reaches(heading_deg=92)
    simulator.send(*[message(148, pace=0)] * 20, message(148, pace=0, heading=453))
    still = reaches(heading_deg=93)
    assert still["time_s"] == paused["time_s"] == 48
    assert still["outputs"]["ice_mass_kg"] == paused["outputs"]["ice_mass_kg"]
    link.says("0:00:48 Bridge Command is paused")
    simulator.send(message(1148, pace=3600), message(1148, heading=0, course=180, knots=4))
    assert reaches(heading_deg=0, speed_ms=-4 * KN)["time_s"] == 1048

    simulator.send("SD")
    link.says("has closed")
    call(link).send(message(9000), message(9002, heading=5))
    assert reaches(heading_deg=5)["time_s"] == 1050


def test_a_broken_message_changes_nothing_and_says_why(start_link, call, reaches, client):
    link = start_link()
    simulator = call(link)
    simulator.send(message(0))
    before = reaches(heading_deg=90)
    simulator.send(message(60, heading=10).replace("5,4,200,0,40,0,0,0", "5,4,0,0,0"))
    link.says("its weather record has 5 of 8 fields; releases before 2025 send no wind")
    with socket.socket(type=socket.SOCK_DGRAM) as stray:
        port = int(re.search(r":(\d+) ", link.ready)[1])
        stray.sendto(b"$GPHDT,73.0,T*01\r\n", ("127.0.0.1", port))
    simulator.send(message(60, heading=""))
    link.says("its heading_deg is missing")
    after = client.request("state")
    assert all(after[key] == before[key] for key in ("time_s", "inputs", "outputs"))
    simulator.send(message(61, heading=11))
    assert reaches(heading_deg=11)["time_s"] == 61


def test_the_instructors_wind_is_sent_until_it_is_taken(
    start_link, call, reaches, client, wait_for
):
    simulator, stream = call(start_link()), (45, 2, 1)

    def orders_after(text):
        simulator.send(text)
        return simulator.orders

    simulator.send(message(stream=stream))
    reaches(wind_from_deg=200)
    assert simulator.orders == []
    client.request("override", inputs={"wind_speed_ms": 50 * KN})
    wait_for(lambda: len(orders_after(message(stream=stream))) >= 2)
    assert set(simulator.orders) == {b"MCSW,-1,-1,-1,200,50,45,-1,1#\0"}
    client.request("override", inputs={"wind_from_deg": -10})
    wait_for(lambda: orders_after(message(wind=(200, 50)))[-1] == b"MCSW,-1,-1,-1,350,50,0,-1,0#\0")
    client.request("release")
    simulator.send(message(wind=(20, 30)))
    reaches(wind_from_deg=20, wind_speed_ms=30 * KN)


def test_the_scenarios_wind_may_rule(start_link, call, reaches, client, wait_for):
    client.set({"wind_speed_ms": 3})  # as an earlier link left it
    simulator = call(start_link("--scenario-wind"))
    wanted = b"MCSW,-1,-1,-1,60,29.158,0,-1,0#\0"
    wait_for(lambda: simulator.send(message()) or wanted in simulator.orders)
    reaches(heading_deg=90, wind_speed_ms=15, wind_from_deg=60)


@pytest.mark.slow
def test_a_hosts_key_is_enough(launch, call, start_server, scenario, tmp_path, wait_for):
    (key,) = make_keys(tmp_path, ["bridge"], "host")
    server = start_server(scenario, "--clock", "host", "--keys", tmp_path, key=key)
    options = ("--listen", "127.0.0.1:0", "--connect", server.address, "--key", key)
    call(launch("bridge-command", *options)).send(message(0, 0), message(5, 5), message(7, 0))
    wait_for(lambda: server.client.get()["time_s"] == 7)


@pytest.mark.slow
def test_the_call_outlives_a_lost_server(launch, call, start_server, scenario, wait_for):
    first = start_server(scenario, "--clock", "host")
    link = launch("bridge-command", "--listen", "127.0.0.1:0", "--connect", first.address)
    simulator = call(link)
    simulator.send(message(0), message(5))
    wait_for(lambda: first.client.get()["time_s"] == 5)
    first.stop()
    simulator.send(message(6))
    time.sleep(0.5)  # The rest come while the link waits for a reply.
    simulator.send(*(message(second) for second in range(7, 60)))
    link.says("no reply from")
    second = start_server(scenario, "--clock", "host", "--bind", first.address)
    link.says("answering again")
    simulator.send(message(62, heading=7))
    wait_for(lambda: second.client.get()["ship_heading_deg"] == 7)
    assert second.client.get()["time_s"] == 3


@pytest.mark.slow
def test_one_command_starts_and_stops_everything(launch, call, scenario, wait_for):
    link = launch(
        "bridge-command", scenario, "--listen", "127.0.0.1:0", "--port", 0, "--no-browser"
    )
    for page in ("Instructor:", "Trainee:"):
        with urlopen(link.says(page).split()[-1], timeout=60) as reply:
            assert b"<html" in reply.read()
    call(link).send(message(0), message(3))
    hostname, address = re.search(r"listen=(\S+) server=(\S+)", link.ready).groups()
    link.says(f"type {hostname} in the hostname box")
    link.says("cannot show the list")
    with Client(address, timeout_s=60) as client:
        wait_for(lambda: client.get()["time_s"] == 3)
    link.stop()
    with Client(address, timeout_s=0.3, retries=0) as client, pytest.raises(TimeoutError):
        client.get()


@pytest.mark.slow
def test_it_can_resume_as_it_advises(launch, call, scenario, wait_for, sprayice_command, tmp_path):
    options = scenario, "--listen", "127.0.0.1:0", "--port", 0, "--no-browser"
    command = "bridge-command", *options, "--record", tmp_path / "bridge.rec"
    for more, time_s in (((), 3), (("--resume",), 6)):
        link = launch(*command, *more)
        call(link).send(message(0), message(3))
        with Client(re.search(r"server=(\S+)", link.ready)[1], timeout_s=60) as client:
            wait_for(lambda client=client, time_s=time_s: client.get()["time_s"] == time_s)
        link.stop()
    assert "go on with it by --resume" in sprayice_command(*command).stderr


@pytest.mark.slow
def test_what_cannot_work_is_refused_at_the_start(sprayice_command, start_server, scenario):
    def error(*arguments):
        done = sprayice_command("bridge-command", *arguments)
        assert done.returncode == 1
        return done.stderr

    address = start_server(scenario).address
    assert "--clock host" in error("--listen", "127.0.0.1:0", "--connect", address)
    assert "not on loopback" in error("--listen", "0.0.0.0:0", "--connect", address)
    with socket.socket(type=socket.SOCK_DGRAM) as taken:
        taken.bind(("127.0.0.1", 0))
        assert "the port is in use" in error("--listen", f"127.0.0.1:{taken.getsockname()[1]}")


@pytest.mark.parametrize(
    ("fields", "knots"),
    [
        ({"heading": 90, "course": 150}, 4),
        ({"heading": 350, "course": 170}, -8),
        ({"stream": (270, 2, 1)}, 10),
        ({"stream": (270, 2, 0)}, 8),
    ],
)
def test_speed_is_through_the_water_along_her_heading(fields, knots):
    assert read_situation(message(**fields).encode()).speed_ms == pytest.approx(knots * KN)


def test_a_message_that_is_cut_short_or_not_finite_is_refused():
    whole = message()
    broken = [whole[:length] for length in range(2, whole.rindex("#"))]
    broken += [message(knots="-nan"), message(heading="inf"), message(wind=(0, -5))]
    for text in broken:
        with pytest.raises(BadMessage):
            read_situation(text.encode())
