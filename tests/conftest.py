import copy
import os
import shutil
import signal
import subprocess
import sys
import time
from pathlib import Path

import msgpack
import pytest
import zmq

from sprayice.engine import Engine
from sprayice.exercise.exercise import Exercise
from sprayice.exercise.fleet import choose_fleet
from sprayice.exercise.script import Script
from sprayice.exercise.world import World
from sprayice.scenarios import load_scenario
from sprayice.server.answers import Service
from sprayice.server.jobs import Slow
from sprayice.server.launch import ServerProcess
from sprayice_protocol import Client, RequestError

PATIENCE_S = 60

# A shell's background job ignores Ctrl-C, and so would every process that the tests send it to.
if signal.getsignal(signal.SIGINT) is signal.SIG_IGN:
    signal.signal(signal.SIGINT, signal.default_int_handler)


@pytest.fixture(scope="session")
def need_program():
    """Find a program on PATH. A missing one is a skip at a desk and a failure in CI."""

    def find(*names):
        for name in names:
            if path := shutil.which(name):
                return path
        (pytest.fail if os.environ.get("CI") else pytest.skip)(f"{names[0]} is not installed")

    return find


@pytest.fixture(scope="session")
def wait_for():
    def wait(condition):
        give_up_s = time.monotonic() + 120
        while not (found := condition()):
            assert time.monotonic() < give_up_s, "it never happened"
            time.sleep(0.02)
        return found

    return wait


@pytest.fixture(scope="session")
def gale():
    """A scenario file: a small ship of the tests' own, in a gale that rises."""
    return Path(__file__).parent / "data" / "gale.toml"


@pytest.fixture(scope="session")
def step_through():
    """Play a scenario tick by tick with no exercise, as a reference for one."""

    def step(sim, scenario, from_s, to_s):
        for time_s in range(from_s, to_s):
            outputs = sim.step(1)
            sim.set(**scenario.changes(time_s, time_s + 1))
        return outputs

    return step


def _all_of(value):
    if isinstance(value, Engine):
        own = value.buffers
        read = value.outputs, value.inputs, value.parameters, value.ship.fingerprint
        state = own.state_record.tobytes(), own.ice_blocks.tobytes(), value._remainder_s
        return read, state
    if isinstance(value, Script):
        return value.base.data, value.weather and value.weather.data, value.weather_start_s
    if isinstance(value, dict):
        return {key: _all_of(item) for key, item in value.items()}
    return _all_of(vars(value)) if hasattr(value, "__dict__") else value


@pytest.fixture(scope="session")
def all_of():
    """Every attribute of a live world, found without `dump`, in a form that can be compared."""
    return lambda world: copy.deepcopy(_all_of(world))


class Desk:
    """A service in this process, spoken to in frames."""

    def __init__(self, scenario, clock="host", ships=()):
        script = Script(load_scenario(scenario))
        world = World.start(script, choose_fleet(script.base, ships))
        self.exercise = Exercise.start(world, bool(ships))
        self.service = Service(self.exercise, clock)

    @property
    def world(self):
        return self.exercise.world

    def send(self, frame, socket=b"socket"):
        answer = self.service.answer(socket, frame)
        if isinstance(answer, Slow):
            try:
                answer = answer.finish(answer.prepare()())
            except ValueError as error:
                answer = self.service.refusal(answer.seq, error)
        return msgpack.unpackb(answer)

    def __call__(self, op, socket=b"socket", **fields):
        reply = self.send(msgpack.packb({"v": 1, "op": op, **fields}), socket)
        if not reply["ok"]:
            raise RequestError(reply["error"]["code"], reply["error"]["message"])
        return reply


@pytest.fixture
def make_desk(gale):
    return lambda scenario=gale, **options: Desk(scenario, **options)


@pytest.fixture
def desk(make_desk):
    return make_desk()


@pytest.fixture
def start_server():
    """Start `sprayice serve` with these arguments. Its `client` is connected."""
    servers = []

    def start(*arguments, key=None, **options):
        server = ServerProcess(*arguments, **options)
        server.client = Client(server.address, key=key, timeout_s=PATIENCE_S, retries=0)
        servers.append(server)
        return server

    yield start
    for server in servers:
        server.client.close()
        server.stop()


class PlainHost:
    """Only pyzmq and msgpack, and no field that it is not given."""

    def __init__(self, address, kind):
        self.socket = zmq.Context.instance().socket(kind)
        self.socket.set(zmq.LINGER, 0)
        self.socket.set(zmq.RCVTIMEO, PATIENCE_S * 1000)
        self.socket.connect(address)

    def send(self, op, **fields):
        self.socket.send(msgpack.packb({"v": 1, "op": op, **fields}))

    def receive(self):
        return msgpack.unpackb(self.socket.recv())

    def __call__(self, op, **fields):
        self.send(op, **fields)
        return self.receive()


@pytest.fixture
def plain_host():
    hosts = []

    def connect(address, kind=zmq.REQ):
        hosts.append(PlainHost(address, kind))
        return hosts[-1]

    yield connect
    for host in hosts:
        host.socket.close()


@pytest.fixture(scope="session")
def sprayice_command():
    def run(*arguments):
        command = [sys.executable, "-m", "sprayice", *map(str, arguments)]
        return subprocess.run(command, capture_output=True, text=True, timeout=300, check=False)

    return run
