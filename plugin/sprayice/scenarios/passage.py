"""A scenario that sails a route from a file, in place of its own courses."""

from dataclasses import replace
from pathlib import Path

from sprayice.chart.route_files import read_route
from sprayice.chart.routes import Route
from sprayice.files.text import read_bytes
from sprayice.scenarios.chart import NEEDS_EXTRA, WORLD, has_chart_extra, waypoint_tables
from sprayice.scenarios.document import document_of, file_of
from sprayice.scenarios.scenario import Scenario, parse_scenario
from sprayice.scenarios.spec import STEERING
from sprayice_protocol.variables import MAX_DURATION_S

_SLOW_MS = 1.0  # At this speed she would still arrive before the scenario ends.


def on_route(scenario: Scenario, path: Path | None) -> Scenario:
    """She starts at the first waypoint, and the run ends when she is at the last."""
    if path is None:
        return scenario
    if not has_chart_extra():
        raise ValueError(f"{path}: for a route, {NEEDS_EXTRA}")
    waypoints, notes = read_route(read_bytes(path), str(path))
    document = document_of(scenario.spec)
    chart = document.setdefault("chart", {"coast": WORLD})
    chart.pop("start", None)
    chart |= {"route": waypoint_tables(waypoints), "ends_on_arrival": True}
    for values in (document["start"], *(event.get("set", {}) for event in document["events"])):
        for name in STEERING:
            values.pop(name, None)
    timing = {"at_min", "ramp_min", "step_s"}
    kept = [e for e in document["events"] if e.get("set") or e.keys() - timing - {"set"}]
    for event in kept:
        for key in () if event.get("set") else ("set", "ramp_min", "step_s"):
            event.pop(key, None)
    if any(name in event.set for event in scenario.events for name in STEERING):
        notes.append("the route steers, so the scenario's own changes of course are left out")
    if not (waypoints[1].speed_ms or any(map(document["start"].get, ("speed_ms", "telegraph")))):
        raise ValueError(f"{path}: it gives no speed, so give speed_kn in the scenario's [start]")
    try:
        passage_s = min(sum(Route(waypoints).lengths_m) / _SLOW_MS + 3600, MAX_DURATION_S)
        document |= {"events": kept, "duration_min": passage_s // 60}
        sailed = parse_scenario(file_of(document), scenario.source, scenario.folder)
        assert sailed.chart
        sailed.chart.check()
    except ValueError as error:
        raise ValueError(f"{path}: {error}") from None
    return replace(sailed, warnings=tuple(notes))
