"""How long a host waits while another client asks for the slowest things that a server does."""

import math
from collections.abc import Iterator
from contextlib import closing
from datetime import datetime, timedelta
from pathlib import Path
from time import sleep
from typing import Any

import msgpack
import zmq

from sprayice_bench import workload
from sprayice_bench.servers import quiet_server
from sprayice_bench.timing import Run, no_collection, timed
from sprayice_protocol import Client
from sprayice_protocol.messages import VERSION, Message

_LONGEST_WAIT_S = 0.3
_FRAME_S = 0.02  # the host steps at 50 Hz
_PATIENCE_S = 600
_ELEMENT_ARRAYS = ["element_ice_kg", "element_thickness_m", "element_aboard", "part_ice_kg"]
_WATCHED = ("ice_mass_kg", "list_deg", "roll_deg", "trapped_water_kg", "roll_period_s")
_OBJECTIVES = [{"kind": "limit", "output": name, "at_most": 1e6} for name in _WATCHED]

Requests = Iterator[Message]


def _weather_file(rows: int) -> bytes:
    """A reading every two minutes: a year of them nearly fills the largest request."""
    lines = ["time,air temp (C),sea temp (C),wind speed (m/s),wind from (deg),pressure (hPa)"]
    for row in range(rows):
        time, swing = datetime(2025, 1, 1) + timedelta(minutes=2 * row), math.sin(row / 97)
        readings = (-10 + 2 * swing, 1 + swing, 15 + 2 * swing, 30 + 9 * swing, 1000 + 9 * swing)
        lines.append(f"{time:%Y-%m-%d %H:%M}," + ",".join(f"{value:.2f}" for value in readings))
    return "\n".join(lines).encode()


def _long_scenario(scenario: Path, events: int) -> bytes:
    event = "\n[[events]]\nat_min = {}\nset = {{ wind_speed_ms = {} }}"
    text = "".join(event.format(20 + n, 15 + n % 3) for n in range(events))
    return scenario.read_bytes() + text.encode()


def _a_lesson() -> Requests:
    yield {"op": "hello"}
    yield {"op": "override", "inputs": {"air_temp_c": -11}, "ramp_s": 600}
    yield {"op": "add_ice", "mass_kg": 1000, "wind_off_bow_deg": 20}
    yield {"op": "plan", "objectives": _OBJECTIVES}
    yield {"op": "save", "name": "point"}
    yield {"op": "state", "arrays": _ELEMENT_ARRAYS}
    yield {"op": "look_ahead", "horizon_s": 100}
    yield {"op": "icing_polar", "headings_deg": [0], "speeds_ms": [4]}
    yield {"op": "fleet"}
    yield {"op": "history"}
    yield {"op": "rewind", "name": "point"}
    yield {"op": "debrief"}
    yield {"op": "rewind", "name": "Start"}
    yield {"op": "export"}


def _long_files(run: Run, scenario: Path) -> Requests:
    yield {"op": "load", "data": _long_scenario(scenario, run.size(4000, 20))}
    yield from _a_lesson()
    yield {"op": "load_weather", "data": _weather_file(run.size(365 * 720, 720))}
    yield {"op": "save", "name": "weather"}
    yield {"op": "plan", "title": "A year"}
    yield {"op": "rewind", "name": "weather"}


def _loaded(scenario: Path, **fields: Any) -> Requests:
    yield {"op": "load", "scenario": scenario.stem, **fields}
    yield {"op": "step", "dt_s": 1100}  # which fills the trends
    yield from _a_lesson()
    yield {"op": "load", "scenario": "yubari-voyage", "copies": 1}


def _waits_during(request: Message, other: zmq.Socket, host: Client) -> list[float]:
    """Neither packing the request nor reading its reply falls within a sample."""
    other.send(msgpack.packb({"v": VERSION, **request}), copy=False)
    samples_s, changes = list[float](), workload.changes()
    with no_collection():
        while not (samples_s and other.poll(0)):
            samples_s.append(
                timed(host.step, _FRAME_S, {"heading_deg": next(changes)["heading_deg"]})
            )
            sleep(max(_FRAME_S - samples_s[-1], 0))
    reply = msgpack.unpackb(other.recv(copy=False).buffer)
    if not reply["ok"]:
        raise RuntimeError(f"{request['op']} did no work: {reply['error']['message']}")
    return samples_s


def _measure(run: Run, name: str, subject: str, scenario: Path, requests: Requests) -> None:
    options = ("--clock", "host", "--library", run.folder, "--record", run.folder / f"{name}.rec")
    samples_s, worst = list[float](), (0.0, "")
    other: zmq.Socket = zmq.Context.instance().socket(zmq.DEALER)
    with (
        quiet_server(scenario, *options) as server,
        Client(server.address, timeout_s=_PATIENCE_S) as host,
        closing(other),
    ):
        other.set(zmq.LINGER, 0)
        other.connect(server.address)
        for request in requests:
            if request["op"] == "step":  # Everyone waits for a step, so it is not a sample.
                host.step(request["dt_s"])
                continue
            host.step(1.0)  # so that a rewind has something to take back
            waits_s = _waits_during(request, other, host)
            samples_s += waits_s
            worst = max(worst, (max(waits_s), request["op"]))
    run.results.time(name, f"Host's step, others busy with {subject}", samples_s)
    title = f"Host's longest wait, with {subject} (in {worst[1]})"
    target = {} if name == "wait_elements" else {"at_most": _LONGEST_WAIT_S}
    run.results.figure(name, title, worst[0], "s", **target)


def host_waits(run: Run) -> None:
    usual = workload.write_scenario(run.folder, workload.usual_size())
    elements, ships = run.size(300_000, 10_000), run.size(workload.CLASS_SIZE, 3)
    large = workload.write_scenario(run.folder, elements)
    _measure(run, "wait_files", "long files", usual, _long_files(run, usual))
    _measure(run, "wait_elements", f"{elements:,} elements", usual, _loaded(large))
    _measure(run, "wait_ships", f"{ships:,} ships", usual, _loaded(usual, copies=ships))
