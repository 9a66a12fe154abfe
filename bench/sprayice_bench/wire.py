"""Round trips to a server in another process, beside a bare echo of the same messages."""

import subprocess
import sys
from collections.abc import Iterator
from contextlib import ExitStack, closing, contextmanager
from time import perf_counter
from typing import Any

import msgpack
import zmq

from sprayice_bench import workload
from sprayice_bench.results import percentile
from sprayice_bench.servers import quiet_server
from sprayice_bench.timing import Run, at_fixed_rate
from sprayice_protocol.messages import VERSION

_PERIOD_S = 0.002
_TURN = 100  # requests to one side, before the other has its turn
_PAYLOADS = {"": ("", {}), "_elements": (" with elements", {"arrays": ["element_ice_kg"]})}


class _Host:
    """Steps with new inputs each time, using only pyzmq and msgpack."""

    def __init__(self, address: str, fields: dict[str, Any]) -> None:
        self._socket: zmq.Socket = zmq.Context.instance().socket(zmq.REQ)
        self._socket.set(zmq.LINGER, 0)
        self._socket.set(zmq.RCVTIMEO, 60_000)
        self._socket.connect(address)
        self._request = {
            "v": VERSION,
            "op": "step",
            "seq": 0,
            "dt_s": 1.0,
            "timing": True,
            **fields,
        }
        self._pack, self._changes = msgpack.Packer().pack, workload.changes()
        self.reply: dict[str, Any] = {}
        self.trips_s: list[float] = []  # from the real sending, not the intended one
        self.kernel_s: list[float] = []
        for _ in range(5):  # not samples: the first of them connects
            self.step()
        self.trips_s, self.kernel_s = [], []

    def step(self) -> None:
        self._request["seq"] += 1
        self._request["inputs"] = next(self._changes)
        sent_s = perf_counter()
        self._socket.send(self._pack(self._request))
        try:
            reply = msgpack.unpackb(self._socket.recv())
        except zmq.Again:
            raise TimeoutError("the benchmark's server has stopped answering") from None
        self.trips_s.append(perf_counter() - sent_s)
        if not reply["ok"] or reply["outputs"]["capsized"]:
            raise RuntimeError(f"the step did no work: {reply.get('error', 'it has capsized')}")
        self.reply = reply
        self.kernel_s.append(reply["kernel_s"])

    def close(self) -> None:
        self._socket.close()


@contextmanager
def _echo_process(reply: dict[str, Any]) -> Iterator[str]:
    command = [sys.executable, "-m", "sprayice_bench.echo"]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as process:
        try:
            assert process.stdin and process.stdout
            process.stdin.write(msgpack.packb(reply))
            process.stdin.close()
            yield process.stdout.readline().decode().strip()
        finally:
            process.kill()


def round_trips(run: Run) -> None:
    scenario = workload.write_scenario(run.folder, workload.usual_size())
    with ExitStack() as stack:
        server = stack.enter_context(quiet_server(scenario, "--clock", "host"))
        hosts = {}
        for payload, (_, fields) in _PAYLOADS.items():
            ours = stack.enter_context(closing(_Host(server.address, fields)))
            address = stack.enter_context(_echo_process(ours.reply))
            hosts[f"round_trip{payload}"] = ours
            hosts[f"echo{payload}"] = stack.enter_context(closing(_Host(address, fields)))
        samples: dict[str, list[float]] = {name: [] for name in hosts}
        for _ in range(run.size(20, 1)):
            for name, host in hosts.items():
                samples[name] += at_fixed_rate(host.step, _TURN, _PERIOD_S)

    for payload, (words, _) in _PAYLOADS.items():
        trip, echo = f"round_trip{payload}", f"echo{payload}"
        run.results.time(trip, f"ZeroMQ step{words}", samples[trip], budgeted=True)
        run.results.time(echo, f"Bare echo{words}", samples[echo])
        ours = hosts[trip]
        beyond_s = [whole - part for whole, part in zip(ours.trips_s, ours.kernel_s, strict=True)]
        ratio = percentile(beyond_s, 0.5) / percentile(hosts[echo].trips_s, 0.5)
        title = f"Round trip{words} less kernel, against the echo"
        run.results.figure(f"wire_overhead{payload}", title, ratio, "x", at_most=2)


def by_ships(run: Run) -> None:
    scenario = workload.write_scenario(run.folder, workload.usual_size())
    for ships in (10,) if run.quick else (10, 50, 200):
        with (
            quiet_server(scenario, "--clock", "host", "--copies", str(ships)) as server,
            closing(_Host(server.address, {})) as host,
        ):
            samples_s = at_fixed_rate(host.step, run.size(50, 5), ships * 0.0004)
        run.results.time(f"ships_{ships}", f"ZeroMQ step of {ships} ships", samples_s)
        title = f"Time per ship with {ships} ships"
        each_ms = 1000 * percentile(host.trips_s, 0.5) / ships
        run.results.figure(f"per_ship_{ships}", title, each_ms, "ms")
