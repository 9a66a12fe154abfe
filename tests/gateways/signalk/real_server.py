"""Sends an iced ship to a real signalk-server, and prints what its own API then gives.

That server listens on every address and calls out, so this runs in a network namespace of its own.
"""

import json
import socket
import subprocess
import sys
import time
from contextlib import ExitStack, suppress
from pathlib import Path
from urllib.request import ProxyHandler, build_opener

from sprayice.gateways.signalk import deltas
from sprayice.server.launch import ServerProcess
from sprayice_protocol import Client

# What the server's own page writes for the connection that the manual describes.
OPTIONS = {"type": "SignalK", "subOptions": {"type": "udp", "port": "4123"}}
ELEMENT = {"type": "providers/simple", "options": OPTIONS}
SETTINGS = {
    "mdns": False,
    "port": 3000,
    "pipedProviders": [{"id": "sprayice", "enabled": True, "pipeElements": [ELEMENT]}],
}
API = "http://127.0.0.1:3000/signalk/v1/api/"


def vessel_when(condition, context="vessels.self"):
    give_up_s, vessel = time.monotonic() + 240, None
    while time.monotonic() < give_up_s:
        with (
            suppress(OSError, KeyError),
            build_opener(ProxyHandler({})).open(
                API + context.replace(".", "/"), timeout=30
            ) as reply,
        ):
            if condition(vessel := json.load(reply)):
                return vessel
        time.sleep(0.3)
    sys.exit(f"it never happened: {vessel}")


def gm(vessel):
    return vessel["navigation"]["stability"]["metacentricHeight"]


def alarm(vessel):
    return vessel["notifications"]["icing"]["imo_gm"]["value"]


def main(program, folder, scenario):
    subprocess.run(["ip", "link", "set", "lo", "up"], check=True)
    interfaces = [name for _, name in socket.if_nameindex()]
    assert not subprocess.check_output(["ip", "route"]), f"not a closed network: {interfaces}"
    (Path(folder) / "settings.json").write_text(json.dumps(SETTINGS))
    with ExitStack() as stack:

        def start(*command):
            process = stack.enter_context(subprocess.Popen(command, stdout=sys.stderr))
            stack.callback(process.terminate)
            return process

        start(program, "-c", folder)
        server = stack.enter_context(ServerProcess(scenario, "--clock", "host"))
        client = stack.enter_context(Client(server.address, timeout_s=60))
        client.request("save", name="clean")
        client.request("add_ice", mass_kg=200_000)
        outputs = client.get()
        for options in ((), ("--other-vessel",)):
            start(
                sys.executable, "-m", "sprayice", "signalk", "--connect", server.address, *options
            )
        other = vessel_when(lambda v: alarm(v) and v["name"], deltas.vessel("yubari-simplified"))
        iced = vessel_when(lambda v: alarm(v) and gm(v)["meta"]["units"] and gm(v)["value"])
        client.request("rewind", name="clean")
        clean = vessel_when(lambda v: alarm(v)["state"] == "normal")
    print(json.dumps({"outputs": outputs, "iced": iced, "clean": clean, "other": other}))


if __name__ == "__main__":
    main(*sys.argv[1:])
