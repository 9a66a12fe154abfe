"""Routes as chart systems save them: RTZ (IEC 61174), its zipped form, and GPX."""

import re
import reprlib
from contextlib import suppress
from datetime import UTC, datetime
from itertools import pairwise
from typing import Any

from sprayice.chart.routes import MAX_WAYPOINTS, Route, Waypoint
from sprayice.files import archives
from sprayice.files.positions import Position, wrapped_deg
from sprayice.files.text import decode
from sprayice.files.units import KNOT_MS
from sprayice_protocol.variables import INPUTS

MAX_ROUTE_BYTES = 4 * 2**20
FASTEST_KN = int(INPUTS["speed_ms"].high / KNOT_MS)
_DECLARATION = re.compile(r"\s*<\?xml[^>]*>")
_ENCODING = re.compile(rb"""<\?xml[^>]*encoding=["']([\w-]+)""")


def _text(data: bytes, source: str) -> str:
    """Editors change the encoding and leave the declaration, so that is only the second choice."""
    text = decode(data, source)
    if text.code_page_assumed and (declared := _ENCODING.match(data)):
        with suppress(LookupError, ValueError):
            return data.decode(declared[1].decode())
    return text.content


def _root(text: str) -> Any:
    from defusedxml import DefusedXmlException
    from defusedxml.ElementTree import ParseError, fromstring

    if declared := _DECLARATION.match(text):
        text = "\n" * declared[0].count("\n") + text[declared.end() :]
    try:
        return fromstring(text)
    except ParseError as error:
        raise ValueError(f"it is not an RTZ or GPX file, or it is damaged: {error}") from None
    except DefusedXmlException:
        raise ValueError("it declares XML entities, which a route does not need") from None


def _number(text: str | None, what: str, low: float, high: float) -> float:
    with suppress(ValueError):
        if low <= (number := float((text or "").replace(",", "."))) <= high:
            return number
    raise ValueError(f"{what} must be from {low} to {high}, not {reprlib.repr(text)}")


def _position(element: Any, number: int) -> Position:
    if element is None:
        raise ValueError(f"waypoint {number} has no position")
    north = _number(element.get("lat"), f"the latitude of waypoint {number}", -90, 90)
    east = _number(element.get("lon"), f"the longitude of waypoint {number}", -180, 360)
    return Position(north, wrapped_deg(east))


def _speed_ms(text: str | None, number: int) -> float | None:
    """Some programs write 0 where no speed is planned."""
    what = f"the speed to waypoint {number}, in knots,"
    return _number((text or "").strip() or "0", what, 0, FASTEST_KN) * KNOT_MS or None


def _time_s(entry: dict[str, str], *keys: str) -> float | None:
    for key in keys:
        with suppress(KeyError, ValueError):
            time = datetime.fromisoformat(entry[key])
            return time.replace(tzinfo=time.tzinfo or UTC).timestamp()
    return None


def _schedule(root: Any, notes: list[str]) -> dict[str, dict[str, str]]:
    """By waypoint id. What the officer entered goes before what the system calculated."""
    entries: dict[str, dict[str, str]] = {}
    schedules = root.findall("{*}schedules/{*}schedule")
    if len(schedules) > 1:
        notes.append(f"of {len(schedules)} schedules, took the first")
    for kind in ("calculated", "manual") if schedules else ():
        for entry in schedules[0].findall(f"{{*}}{kind}/*"):  # RTZ 1.0 spells it sheduleElement
            entries.setdefault(entry.get("waypointId"), {}).update(entry.attrib)
    return entries


def _read_rtz(root: Any, notes: list[str]) -> list[Waypoint]:
    elements, schedule = root.findall("{*}waypoints/{*}waypoint"), _schedule(root, notes)
    default = root.find("{*}waypoints/{*}defaultWaypoint/{*}leg")
    entries = [schedule.get(element.get("id", ""), {}) for element in elements]
    if schedule and len({element.get("id") for element in elements}) < len(elements):
        raise ValueError("two waypoints have one id, so the schedule cannot be read")
    waypoints = []
    for number, (element, entry) in enumerate(zip(elements, entries, strict=True), 1):
        legs = [leg for leg in (element.find("{*}leg"), default) if leg is not None]
        kind = next(filter(None, (leg.get("geometryType") for leg in legs)), "Loxodrome")
        if kind.lower() not in ("loxodrome", "orthodrome"):
            raise ValueError(f"the leg to waypoint {number} is of no known kind: {kind[:40]!r}")
        position = _position(element.find("{*}position"), number)
        name, speed_ms = element.get("name", ""), _speed_ms(entry.get("speed"), number)
        waypoints.append(Waypoint(position, name, speed_ms, kind.lower() == "orthodrome"))
    for index, (before, entry) in enumerate(pairwise(entries), 1):
        left_s, due_s = _time_s(before, "etd", "eta"), _time_s(entry, "eta", "etd")
        if waypoints[index].speed_ms is None and left_s and due_s and due_s > left_s:
            with suppress(ValueError):  # the leg has no length
                speed_ms = sum(Route(waypoints[index - 1 : index + 1]).lengths_m) / (due_s - left_s)
                speed_ms = min(speed_ms, FASTEST_KN * KNOT_MS)
                waypoints[index] = waypoints[index]._replace(speed_ms=speed_ms)
    return waypoints


def _read_gpx(root: Any, notes: list[str]) -> list[Waypoint]:
    """A point's time is when it was drawn, so only OpenCPN's planned speeds are read."""
    routes = [each for each in root.findall("{*}rte") if each.find("{*}rtept") is not None]
    if not routes:
        raise ValueError("it has no route; a track or loose waypoints are not one")
    if len(routes) > 1:
        name = routes[0].findtext("{*}name", "").strip()
        notes.append(f"of {len(routes)} routes, took the first{name and f', “{name[:100]}”'}")
    planned, waypoints = routes[0].findtext("{*}extensions/{*}planned_speed"), []
    for number, point in enumerate(routes[0].findall("{*}rtept"), 1):
        own = point.find("{*}extensions/{*}rte_properties")
        speed_ms = _speed_ms(None if own is None else own.get("planned_speed"), number)
        name, speed_ms = point.findtext("{*}name", ""), speed_ms or _speed_ms(planned, number)
        waypoints.append(Waypoint(_position(point, number), name, speed_ms))
    return waypoints


def read_route(data: bytes, source: str) -> tuple[list[Waypoint], list[str]]:
    """The waypoints, and notes on what was chosen. Raises ValueError with the cause."""
    notes: list[str] = []
    if data.startswith(archives.ZIP):
        members = archives.unzip(data, source)
        names = [n for n in members if n.lower().endswith((".rtz", ".gpx")) and "__MACOSX" not in n]
        if len(names) != 1:
            raise ValueError(f"{source}: it holds {len(names)} routes; unpack it, and give one")
        data = members[names[0]]
    if len(data) > MAX_ROUTE_BYTES:
        raise ValueError(f"{source}: a route file may have up to {MAX_ROUTE_BYTES // 2**20} MB")
    text = _text(data, source)
    try:
        root = _root(text)
        read = {"route": _read_rtz, "gpx": _read_gpx}.get(root.tag.rpartition("}")[2])
        if read is None:
            raise ValueError("it is XML, but not an RTZ or GPX route")
        waypoints = read(root, notes)
        if not 2 <= len(waypoints) <= MAX_WAYPOINTS:
            raise ValueError(f"a route has 2 to {MAX_WAYPOINTS} waypoints, not {len(waypoints)}")
    except ValueError as error:
        raise ValueError(f"{source}: {error}") from None
    named = [each._replace(name=" ".join(each.name.split())[:100]) for each in waypoints]
    return named, [f"{source}: {note}" for note in notes]
