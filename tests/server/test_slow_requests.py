"""Slow work is done beside the loop. Here it is held up while a host goes on."""

import threading

import msgpack
import pytest
import zmq

from sprayice.exercise.operations import OPERATIONS
from sprayice.recording import file
from sprayice.recording.file import Writer, read_records
from sprayice.recording.recorder import Recorder
from sprayice.recording.replay import replay, restore
from sprayice.recording.survey import scan
from sprayice.server import silence
from sprayice.server.launch import FREE_PORT
from sprayice.server.loop import Server
from sprayice.server.sockets import Sockets
from sprayice_protocol import Client

WEATHER = b"time (h),wind speed (m/s)\n0,9\n1,20\n"
REQUESTS = [
    ("load", {"scenario": "yubari-voyage"}),
    ("load_weather", {"data": WEATHER}),
    ("add_ice", {"mass_kg": 300}),
    ("plan", {"title": "Another"}),
    ("hello", {}),
    ("export", {}),
    ("debrief", {}),
    ("look_ahead", {"horizon_s": 5}),
    ("icing_polar", {"speeds_ms": []}),
]


class Gate:
    """All slow work waits here until it is let through."""

    def __init__(self):
        self.arrived, self.tickets = threading.Semaphore(0), threading.Semaphore(0)
        self.is_open = True

    def guard(self, submit):
        def stopped(stage):
            if not self.is_open:
                self.arrived.release()
                self.tickets.acquire()
            return stage()

        return lambda stage: submit(stopped, stage)

    def open(self):
        self.is_open = True
        self.tickets.release(100)


@pytest.fixture
def served(make_desk, gale, tmp_path):
    """A recording server in a thread of this process, on real sockets."""
    desk, gate = make_desk(ships=[f"{n}={gale.with_name('boat.toml')}" for n in "ab"]), Gate()
    service = desk.service
    with (
        Writer(tmp_path / "a.rec") as writer,
        Sockets(FREE_PORT, FREE_PORT, None, False) as sockets,
    ):
        service.recorder = Recorder(writer, desk.exercise, service._repeats.dump, "host", set())
        desk("override", inputs={"air_temp_c": -20})
        desk("load_weather", data=WEATHER)
        desk("step", dt_s=10)
        desk("save", name="early")
        desk("step", dt_s=10)
        server = Server(service, sockets)
        server._jobs._threads.submit = gate.guard(server._jobs._threads.submit)
        thread = threading.Thread(target=server.run)
        thread.start()
        with Client(sockets.address, timeout_s=60, retries=0) as host:
            desk.host, desk.gate, desk.path = host, gate, writer.path
            yield desk
        gate.open()
        server.stopping.set()
        thread.join()
        service.recorder.close()


def test_every_slow_operation_is_tried_here():
    slow = {name for name, operation in OPERATIONS.items() if operation.prepare}
    assert slow - dict(REQUESTS).keys() == {"store", "chart"}  # These need a folder, and a chart.


@pytest.mark.parametrize(("op", "fields"), REQUESTS)
def test_a_host_steps_during_slow_work_and_the_replay_is_exact(
    served, plain_host, all_of, op, fields
):
    served.gate.is_open = False
    other = plain_host(served.host.address)
    other.send(op, **fields)
    served.gate.arrived.acquire()
    outputs = served.host.step(2, {"heading_deg": 10, "extra_weight_kg": 5})
    assert restore(scan(served.path)).world.first.sim.outputs == outputs  # as after a kill
    served.host.request("rewind", name="early")
    served.gate.open()
    assert other.receive()["ok"]
    served.host.step(1)
    done = replay(scan(served.path))
    assert done.differs_at_s is None
    for exercise in (done.exercise, restore(scan(served.path))):
        assert all_of(exercise.world) == all_of(served.world)


def test_two_plans_at_once_both_hold(served, plain_host):
    served.gate.is_open = False
    first, second = (plain_host(served.host.address) for _ in range(2))
    first.send("plan", title="Another")
    served.gate.arrived.acquire()
    second.send("plan", briefing="Keep a good lookout")
    served.host.get()
    served.gate.open()
    assert first.receive()["ok"] and second.receive()["ok"]
    scenario = served.host.request("hello", geometry=False)["scenario"]
    assert (scenario["title"], scenario["briefing"]) == ("Another", "Keep a good lookout")


def test_a_senders_requests_keep_their_order_and_a_repeat_is_done_once(served, plain_host):
    served.gate.is_open = False
    first, again = (plain_host(served.host.address, zmq.DEALER) for _ in range(2))
    ice = {"client": "me", "seq": 1, "mass_kg": 500}
    first.send("add_ice", **ice)
    first.send("get", seq=2)
    served.gate.arrived.acquire()
    again.send("add_ice", **ice)
    before_kg = served.host.get()["ice_mass_kg"]
    assert not first.socket.poll(100) and not again.socket.poll(0)
    served.gate.open()
    assert (first.receive()["seq"], again.receive()["ok"]) == (1, True)
    assert first.receive()["outputs"]["ice_mass_kg"] == pytest.approx(before_kg + 500)
    assert served.host.get()["ice_mass_kg"] == pytest.approx(before_kg + 500)


def test_too_many_requests_behind_a_slow_one_are_refused(served, plain_host, monkeypatch):
    monkeypatch.setattr("sprayice.server.jobs._MOST_HELD", 2)
    served.gate.is_open = False
    other = plain_host(served.host.address, zmq.DEALER)
    for seq, op in enumerate(("export", "step", "step", "step")):
        other.send(op, seq=seq)
    refused = other.receive()
    assert (refused["seq"], refused["error"]["code"]) == (3, "busy")
    served.gate.open()
    assert [other.receive()["seq"] for _ in range(3)] == [0, 1, 2]
    assert served.host.get()["time_s"] == 22


def test_only_time_in_which_the_server_listened_counts_as_silence(monkeypatch):
    now_s = 0.0
    monkeypatch.setattr(silence, "perf_counter", lambda: now_s)
    hosts = silence.Silence(5)

    def is_flagged_after(gaps_s, waiting=()):
        nonlocal now_s
        for gap_s in gaps_s:
            now_s += gap_s
            hosts.listen()
            flagged = hosts.is_long("boat", waiting)
        return flagged

    hosts.hear("boat", "bridge")
    assert not is_flagged_after([60])
    assert not is_flagged_after([0.1] * 600, waiting={"bridge"})
    assert not is_flagged_after([0.1] * 49)
    assert is_flagged_after([0.1] * 2)


@pytest.mark.slow
def test_a_long_tick_comes_in_parts_that_add_up_and_replay(start_server, gale, tmp_path):
    path = tmp_path / "fast.rec"
    server = start_server(gale, "--copies", "6", "--rate", "1000.5", "--record", path)
    with server.client.subscribe() as states:
        while (state := states.receive(60))["tick"] < 2:
            pass
    assert state["time_s"] == int(1000.5 * state["tick"])
    server.stop()
    changes = [msgpack.unpackb(r.payload)[1] for r in read_records(path) if r.kind == file.CHANGE]
    assert len(changes) > 2 * state["tick"]
    assert replay(scan(path)).differs_at_s is None
