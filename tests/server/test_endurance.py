"""A day of training, compressed: kills, rubbish on the wire, and a million ticks."""

import random
import subprocess
import sys
import threading
import time
from pathlib import Path

import msgpack
import numpy as np
import pytest
import zmq

from sprayice.recording.replay import replay
from sprayice.recording.survey import scan
from sprayice_protocol import INPUTS, Client
from sprayice_protocol.messages import OPERATIONS

pytestmark = pytest.mark.slow


def nth_step(seq):
    """Steps of uneven length, long enough that kills also fall in checkpoints."""
    inputs = {"heading_deg": seq * 7 % 360, "deice_rate_kg_h": 5000, "clear_ports": True}
    return {"seq": seq, "dt_s": (0.4, 1, 9)[seq % 3], "inputs": inputs}


def test_fifty_kills_lose_nothing_and_repeat_nothing(
    start_server, plain_host, make_desk, gale, tmp_path
):
    chance, path, twin = random.Random(7), tmp_path / "day.rec", make_desk()
    arguments = (gale, "--clock", "host", "--stale-after-s", "1e6", "--record", path, "--resume")
    seq, acknowledged_s = 1, 0
    for kill in range(50):
        server = start_server(*arguments, stderr=subprocess.DEVNULL)
        host = plain_host(server.address)
        assert host("get")["outputs"]["time_s"] >= acknowledged_s
        killer = threading.Timer(chance.uniform(0, 0.25), server.process.kill)
        killer.start()
        replies = []
        while True:
            # The step that was in flight at the last kill is sent again, on this new socket.
            host.send("step", **nth_step(seq + len(replies)))
            while not host.socket.poll(50) and server.process.poll() is None:
                pass
            if not host.socket.poll(0):
                break
            replies.append(host.receive())
        killer.join()
        host.socket.close()
        server.client.close()
        for reply in replies:
            expected = twin("step", **nth_step(seq))["outputs"]
            for name in ("time_s", "ice_mass_kg", "roll_deg"):
                assert reply["outputs"][name] == expected[name], f"kill {kill}, seq {seq}"
            seq, acknowledged_s = seq + 1, expected["time_s"]
        if kill % 5 == 0:
            with path.open("ab") as file:
                file.write(chance.randbytes(chance.randrange(1, 200)))
    done = replay(scan(path))
    assert seq > 500
    assert done.exercise.world.time_s >= acknowledged_s
    assert done.differs_at_s is None


JUNK = [None, True, -1, 2**63, 1e308, float("nan"), "", "é" * 200, b"\xff", [], [[]], {"": {}}]
NO_NUMBER = [
    float("nan"),
    float("inf"),
    -float("inf"),
    "many",
    [1],
    {},
    b"1",
    msgpack.ExtType(1, b"x"),
]


def malformed(chance):
    """A frame that is wrong in at least one way."""
    step = {"v": 1, "op": "step", "seq": chance.randrange(99), "inputs": {"speed_ms": 2.0}}
    op = chance.choice(list(OPERATIONS))
    frame = msgpack.packb(step)
    return chance.choice(
        [
            lambda: chance.randbytes(chance.randrange(60)),
            lambda: frame[: chance.randrange(len(frame))],
            lambda: frame + chance.randbytes(chance.randrange(1, 9)),
            lambda: msgpack.packb(chance.choice(JUNK)),
            lambda: msgpack.packb(step | {"v": chance.choice(JUNK)}),
            lambda: msgpack.packb(step | {chance.choice(["op", "x", 5]): chance.choice(JUNK)}),
            lambda: msgpack.packb(step | {"dt_s": chance.choice(NO_NUMBER)}),
            lambda: msgpack.packb(step | {"ship": chance.choice(JUNK[1:])}),
            lambda: msgpack.packb(
                {
                    "v": 1,
                    "op": chance.choice(["step", "set", "override"]),
                    "inputs": {
                        "fetch_km": 9,
                        chance.choice(list(INPUTS)): chance.choice(NO_NUMBER),
                    },
                }
            ),
            lambda: msgpack.packb(
                {"v": 1, "op": op, chance.choice([*OPERATIONS[op], "seq"]): [[chance.random()]]}
            ),
            lambda: msgpack.packb(
                {"v": 1, "op": chance.choice(["load", "load_weather"]), "data": chance.randbytes(9)}
            ),
        ]
    )()


def test_a_hundred_thousand_malformed_messages_change_nothing(
    start_server, plain_host, gale, tmp_path
):
    path, chance = tmp_path / "quiet.rec", random.Random(11)
    server = start_server(gale, "--clock", "host", "--stale-after-s", "1e6", "--record", path)
    server.client.step(100)
    before = server.client.request("debrief")["debrief"], path.read_bytes()
    host = plain_host(server.address, zmq.DEALER)
    for _ in range(500):
        frames = [malformed(chance) for _ in range(200)]
        for frame in frames:
            host.socket.send(frame)
        for frame in frames:
            reply = host.receive()
            assert not reply["ok"], frame
            assert reply["error"]["code"] != "internal", frame
    assert server.client.request("status")["refused"] == 100_000
    assert (server.client.request("debrief")["debrief"], path.read_bytes()) == before
    assert server.client.step()["time_s"] == 101


@pytest.mark.skipif(sys.platform != "linux", reason="reads /proc")
def test_memory_stays_flat_over_a_million_ticks(start_server, gale, tmp_path):
    def resident_mb():
        time.sleep(0.2)
        return int(Path(f"/proc/{server.process.pid}/statm").read_text().split()[1]) * 4096 / 1e6

    server = start_server(gale, "--clock", "host", "--record", tmp_path / "long.rec")
    server.client.request("override", inputs={"wave_height_m": 1.5, "wind_speed_ms": 15})
    sizes_mb = []
    with server.client.subscribe() as states:
        for block in range(1000):
            with Client(server.address, timeout_s=60) as client:  # hosts come and go
                client.request("override", inputs={"air_temp_c": (-15, 10)[block % 2]}, ramp_s=99)
                for step in range(40):
                    inputs = {"heading_deg": step * 40 % 360, "deice_rate_kg_h": 500}
                    outputs = client.step(25, inputs, arrays=["element_ice_kg"][: step % 2])
                client.request("save", name=str(block % 5))
            while states.receive(0):
                pass
            if block % 100 == 99:
                sizes_mb.append(resident_mb())
    assert (outputs["time_s"], outputs["capsized"]) == (1_000_000, False)
    print("resident MB at each 100,000 ticks:", [round(size, 1) for size in sizes_mb])
    # By then the log, the trends and the kept replies have all reached their limits.
    assert np.mean(sizes_mb[7:]) - np.mean(sizes_mb[2:5]) < 5  # 10 bytes a tick
