"""What a plotter draws. Points are longitude and latitude, and run on past 180°."""

from collections.abc import Callable, Iterable
from math import cos, radians

import numpy as np

from sprayice.exercise import results
from sprayice.exercise.aboard.voyage import Surroundings
from sprayice.exercise.exercise import Exercise
from sprayice.exercise.own_ship import OwnShip
from sprayice.files.positions import Position, wrapped_deg
from sprayice.files.units import MILE_M
from sprayice.scenarios.chart import Chart
from sprayice_protocol.checks import check_value
from sprayice_protocol.messages import Message
from sprayice_protocol.variables import CHART_INPUTS, Variable

_RANGE = Variable("range_nmi", "", "", 0.1, 3000)
_CELLS = 40  # of the fetches, along each side
_DETAIL = 1 / 300  # of the range
_LOOKOUT_DEG = np.arange(0.0, 360.0, 2.0)


def _points(centre: Position, positions: Iterable[Position]) -> list[list[float]]:
    return [[centre[1] + wrapped_deg(east - centre[1]), north] for north, east in positions]


def _box(centre: Position, range_nmi: float) -> tuple[float, float, float, float]:
    """West, south, east and north."""
    north_deg = range_nmi / 60
    east_deg = min(north_deg / cos(radians(min(abs(centre[0]), 89))), 180)
    return centre[1] - east_deg, centre[0] - north_deg, centre[1] + east_deg, centre[0] + north_deg


def _sheet(chart: Chart, centre: Position, range_nmi: float) -> Message:
    box, coast = _box(centre, range_nmi), chart.coast
    steps = chart.route.steps if chart.route else []
    rings = coast.rings_within(*box, _DETAIL * range_nmi / 60) if coast else []
    return {
        "box_deg": list(box),
        "land": [ring.round(5).tolist() for ring in rings],
        "places": dict(zip(chart.places, _points(centre, chart.places.values()), strict=True)),
        "route": _points(centre, [chart.start, *(step.end for step in steps)] if steps else ()),
    }


def _areas(chart: Chart, centre: Position, time_s: int) -> list[Message]:
    rows = []
    for area, spec in zip(chart.areas, chart.spec.areas, strict=True):
        north_deg, east_deg = area.drift_deg(time_s)
        ring = _points(centre, (Position(n + north_deg, e + east_deg) for n, e in area.ring))
        rows.append(
            {"name": area.name, "ring": ring, "table": spec.model_dump(exclude_defaults=True)}
        )
    return rows


def _fetches_km(chart: Chart, box: list[float], from_deg: float, time_s: int) -> list[list[float]]:
    """In the middle of each cell of the box, by rows from the south."""
    shares = (np.arange(_CELLS) + 0.5) / _CELLS
    easts, norths = (box[axis] + shares * (box[axis + 2] - box[axis]) for axis in (0, 1))
    return [
        [
            round(float(around.open_water_m(from_deg).mean()) / 1000, 1)
            for east in easts.tolist()
            for around in [Surroundings.of(chart, Position(north, wrapped_deg(east)), time_s)]
        ]
        for north in norths.clip(-90, 90).tolist()
    ]


def round_track(chart: Chart, trends: Message) -> Message:
    """For a debrief: a sheet that holds her track."""
    norths, easts = (np.array(trends[name]) for name in results.POSITION)
    easts = easts[0] + (easts - easts[0] + 180) % 360 - 180
    centre = Position(*(float(each.min() + each.max()) / 2 for each in (norths, easts)))
    span_nmi = 60 * max(np.ptp(norths), np.ptp(easts) * cos(radians(centre[0])))
    return _sheet(chart, centre, min(2 * max(float(span_nmi), 10), _RANGE.high))


def chart(exercise: Exercise, ship: OwnShip, request: Message) -> Callable[[], Message]:
    world, now = exercise.world, ship.outputs
    sailed, time_s = world.script.base.chart, world.time_s
    if sailed is None:
        raise ValueError("this scenario has no chart")
    given = ((row, request.get(name, now[f"ship_{name}"])) for name, row in CHART_INPUTS.items())
    centre = Position(*(check_value(*each) for each in given))
    range_nmi = check_value(_RANGE, request.get("range_nmi", 12))
    wind_deg, has_shelter = ship.sim.inputs["wind_from_deg"], request.get("shelter", False)
    tracks = results.tracks(world) if request.get("tracks", False) else None

    def work() -> Message:
        sheet, coast = _sheet(sailed, centre, range_nmi), sailed.coast
        land_m = coast.seen_from(centre).ranges_m(_LOOKOUT_DEG) if coast else np.zeros(0)
        sheet["land_nmi"] = (land_m / MILE_M).round(2).tolist()
        if has_shelter:
            sheet["fetch_km"] = _fetches_km(sailed, sheet["box_deg"], wind_deg, time_s)
        if tracks is not None:
            sheet |= {"tracks": tracks, "areas": _areas(sailed, centre, time_s)}
        return sheet

    return work
