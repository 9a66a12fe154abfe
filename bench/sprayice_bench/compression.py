"""A served class under time compression, against the same ticks bare on one core."""

from contextlib import ExitStack
from statistics import median

from sprayice import Simulation
from sprayice.chart.coast import Coast, world_coast
from sprayice.scenarios.chart import NEEDS_EXTRA, has_chart_extra
from sprayice_bench import workload
from sprayice_bench.servers import quiet_server
from sprayice_bench.timing import Run, timed
from sprayice_protocol import Client

_ORDERS = {"autopilot_deg": 20.0, "telegraph": 0.8}
_TICKS_A_TURN = 3
_CHART = '\n[chart]\nstart = "56.2,-157.2"\ncoast = "world"'


def served_class(run: Run) -> None:
    """The server records, ramps its weather and publishes. The bare ships do none of that."""
    ships, rate = run.size(workload.CLASS_SIZE, 3), run.size(300, 30)
    scenario = workload.write_scenario(run.folder, workload.usual_size(), ramp_min=120)
    design = workload.ship_of_size(workload.usual_size())
    bare = [Simulation(design) for _ in range(ships)]
    options = ["--copies", str(ships), "--rate", str(rate), "--paused"]
    served_s, bare_s = list[float](), list[float]()
    with (
        quiet_server(scenario, *options, "--record", run.folder / "class.rec") as server,
        Client(server.address, timeout_s=60) as client,
        client.subscribe() as states,
    ):
        for sim, ship in zip(bare, client.request("hello", geometry=False)["ships"], strict=True):
            sim.set(**workload.START | _ORDERS)
            client.request("override", ship=ship["name"], inputs=_ORDERS)
        for _ in range(run.size(4, 1)):
            client.request("clock", paused=False)
            until = client.request("status")["tick"] + _TICKS_A_TURN + 1
            while (state := states.receive(timeout_s=60)) and state["tick"] < until:
                if state["outputs"]["capsized"]:
                    raise RuntimeError("a ship has capsized, so the timings mean nothing")
            served_s += client.request("status")["work_s"][1 - _TICKS_A_TURN :]
            client.request("clock", paused=True)
            bare_s += [sum(timed(sim.step, rate) for sim in bare) for _ in range(2)]
    subject = f"{rate} s of {ships} ships"
    run.results.time("class_served", f"Serving {subject}", served_s)
    run.results.time("class_bare", f"Bare ticks, {subject}", bare_s)
    title, ratio = "A served class, against bare ticks", median(bare_s) / median(served_s)
    run.results.figure("class_speedup", title, ratio, "x", at_least=1.2)
    title = f"Most time compression with {ships} ships"
    run.results.figure("class_rate", title, rate / median(served_s), "x", at_least=300)


def charted_class(run: Run) -> None:
    """The same class twice, on two servers: in the open sea, and off a coast with many islands."""
    if not has_chart_extra():
        return run.results.notes.append(f"No chart was measured: {NEEDS_EXTRA}.")
    ready_s = timed(lambda: Coast(world_coast.__wrapped__()))
    run.results.figure("coast_ready", "Reading the world's coast", ready_s, "s", at_most=3)
    plain = workload.write_scenario(run.folder, workload.usual_size(), ramp_min=120)
    charted = plain.with_name("charted.toml")
    charted.write_text(plain.read_text("utf-8") + _CHART, "utf-8")
    options = "--copies", str(run.size(workload.CLASS_SIZE, 3)), "--clock", "host"
    with ExitStack() as stack:
        servers = [stack.enter_context(quiet_server(path, *options)) for path in (plain, charted)]
        clients = [stack.enter_context(Client(each.address, timeout_s=60)) for each in servers]
        for client in clients:
            for ship in client.request("hello", geometry=False)["ships"]:
                client.request("override", ship=ship["name"], inputs=_ORDERS)
        turns_s = [[timed(each.step, 120) for each in clients] for _ in range(run.size(15, 2))]
    ratio = median(charted_s / plain_s for plain_s, charted_s in turns_s)
    run.results.figure("chart_cost", "A class on a chart, against none", ratio, "x", at_most=1.15)
