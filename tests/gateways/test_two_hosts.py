"""Two bridges on one server, each with a simulator that has its own time."""

import socket
from functools import reduce
from operator import xor

import pytest

from sprayice.gateways.link import ServerLink
from sprayice.recording.replay import replay
from sprayice.recording.survey import scan

SHIPS = ("--ship", "a=yubari-simplified", "--ship", "b=yubari-simplified", "--clock", "host")


def sentences(time_s, heading_deg):
    bodies = f"GPZDA,12{time_s // 60:02}{time_s % 60:02},,,,,", f"HEHDT,{heading_deg},T"
    return b"".join(b"$%s*%02X\r\n" % (b.encode(), reduce(xor, b.encode())) for b in bodies)


def test_two_gateways_do_not_double_the_time(start_server, scenario, launch, wait_for, tmp_path):
    path = tmp_path / "two.rec"
    server = start_server(scenario, *SHIPS, "--record", path, "--stale-after-s", 1000)
    options = "nmea", "--connect", server.address, "--listen", "udp://127.0.0.1:0", "--follow-time"
    gateways = {ship: launch(*options, "--ship", ship) for ship in "ab"}
    ports = {ship: int(each.says("ready").split(":")[-1]) for ship, each in gateways.items()}

    def heads(ship, heading_deg):
        return server.client.request("state", ship=ship)["inputs"]["heading_deg"] == heading_deg

    with socket.socket(type=socket.SOCK_DGRAM) as talker:
        for time_s in range(0, 601, 30):
            for ship, heading_deg in (("a", 1 + time_s // 30), ("b", 101 + time_s // 30)):
                talker.sendto(sentences(time_s, heading_deg), ("127.0.0.1", ports[ship]))
                wait_for(lambda ship=ship, heading_deg=heading_deg: heads(ship, heading_deg))
    state = server.client.request("state", ship="b")
    assert (state["time_s"], state["clock_owner"]) == (600, "a")
    gateways["b"].says("another host, of a, owns the clock; this gateway follows it")
    assert server.client.step(7, ship="b")["time_s"] == 607  # a plain step asks nobody
    server.stop()
    done = replay(scan(path))
    assert (done.exercise.world.time_s, done.differs_at_s) == (607, None)


def test_the_clock_passes_on_when_its_owner_stops(start_server, scenario, wait_for):
    server, said = start_server(scenario, *SHIPS, "--stale-after-s", 0.5), []

    def link(ship):
        return ServerLink(server.address, ship, None, said.append)

    with link("a") as first:
        with link("b") as second:
            first.step(10, {})
            second.step(10, {})
            steps = []
            wait_for(lambda: steps.append(second.step(1, {})) or not second.follows)
            assert server.client.get()["time_s"] == 10 + len(steps)  # none of its time is lost
            assert said[-1] == "this gateway now owns the clock"
            first.step(5, {})
            assert first.follows
        first.step(3, {})  # the second gave up the clock as it closed
    assert server.client.get()["time_s"] == 13 + len(steps)


def test_hosts_that_seldom_step_do_not_take_turns(desk, monkeypatch):
    for now_s in range(0, 100, 20):
        monkeypatch.setattr("sprayice.server.clock_owner.perf_counter", lambda s=now_s: s)
        desk("step", b"a", dt_s=20, own_clock=True)
        monkeypatch.setattr("sprayice.server.clock_owner.perf_counter", lambda s=now_s: s + 10)
        with pytest.raises(ValueError, match="owns the clock"):
            desk("step", b"b", dt_s=20, own_clock=True)
    assert desk.world.time_s == 100
    desk("load", scenario="yubari-voyage")
    assert desk("step", b"b", dt_s=2, own_clock=True)["outputs"]["time_s"] == 2


def test_a_log_waits_for_a_dead_owner_but_does_not_race_a_live_one(
    start_server, scenario, launch, wait_for, tmp_path
):
    server, log = start_server(scenario, *SHIPS, "--stale-after-s", 2), tmp_path / "log"
    log.write_bytes(sentences(0, 5) + sentences(9, 6))
    options = "nmea", "--connect", server.address, "--ship", "b", "--log", log
    server.client.step(1, own_clock=True)
    process = launch(*options).process
    wait_for(lambda: server.client.step(1, own_clock=True) and process.poll() is not None)
    assert process.returncode == 1
    before_s = server.client.get()["time_s"]
    assert launch(*options).process.wait(120) == 0
    assert server.client.get()["time_s"] == before_s + 10


@pytest.mark.slow
@pytest.mark.parametrize(
    "command",
    [
        ("nmea", "--listen", "udp://127.0.0.1:0"),
        ("bridge-command", "--listen", "127.0.0.1:0"),
    ],
)
def test_a_gateway_waits_for_its_server(command, start_server, scenario, launch):
    if command[0] == "bridge-command":
        pytest.importorskip("enet", reason="pyenet has no wheels for this Python")
    first = start_server(scenario)
    first.stop()
    gateway = launch(*command, "--connect", first.address)
    gateway.says("Waiting for it")
    start_server(scenario, "--clock", "host", "--bind", first.address)
    gateway.says("ready")
