"""Positions as they are typed, and the coast by itself."""

import json

import numpy as np
import pyproj
import pytest
import shapely

from sprayice.chart.coast import read_geojson, stored_coast, world_coast
from sprayice.chart.shelter import FAN_DEG
from sprayice.files.positions import Position, read_position


@pytest.fixture(scope="module")
def world():
    return stored_coast(world_coast())


@pytest.mark.parametrize(
    "text",
    [
        "56°29.4'N 157°00.6'W",
        "56.49,-157.01",
        "56.49 −157.01",
        "56,49; -157,01",
        "56,49, -157,01",
        "56.49, 202.99",
        "56.49N,157.01W",
        "56.49° N, 157.01° W",
        "56 29.4 N 157 00.6 W",
        "56º29,4’N 157º00,6’W",
        "56°29'.4N, 157°00'.6W",
        "56°29′24″N 157°0′36″W",
        "56-29.4N 157-00.6W",
        "56:29:24N/157:00:36W",
        "5629.4N 15700.6W",
        "562924N1570036W",
        "N56°29.4' W157°00.6'",
        "157°00.6'w 56°29.4'n",
        "Lat 56 29.4 North, Long 157 0.6 West",
        "(56.49, -157.01)",
    ],
)
def test_a_position_is_read_as_seafarers_type_it(text):
    assert read_position(text) == pytest.approx((56.49, -157.01))
    assert str(read_position(text)) == "56°29.4'N 157°00.6'W"


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("-157.01,56.49", "latitude, then the longitude"),
        ("56°61'N 157°W", "under 60"),
        ("56.5 29 N 157 W", "decimals"),
        ("56N 157S", "one of E and W"),
        ("-56.49S 157W", "not both"),
        ("56 29.4 157 00.6", "write it as"),
        ("Sutwik", "write it as"),
    ],
)
def test_a_doubtful_position_is_refused(text, cause):
    with pytest.raises(ValueError, match=cause):
        read_position(text)


@pytest.mark.parametrize(
    ("position", "fetches_km"),
    [
        ((56.49, -157.01), {0: 5.9, 270: 63, 315: 9.4, 180: 500}),
        ((56.50, -157.15), {0: 4.6, 315: 3.9}),
        ((66.15, -23.0), {45: 4.8, 315: 370}),
        ((47.5, -87.5), {90: 187, 270: 140}),
    ],
)
def test_fetches_that_were_worked_out_separately(world, position, fetches_km):
    outlook = world.seen_from(Position(*position))
    found = {wind: outlook.ranges_m(wind + FAN_DEG).mean() / 1000 for wind in fetches_km}
    assert found == pytest.approx(fetches_km, rel=0.05)


def test_lakes_are_water_and_their_islands_land(world):
    water = [
        (47.5, -87.5),
        (44, -87),
        (42.2, -81.2),
        (43.6, -78),
        (45, -82.3),
        (65, 180),
        (89.9, 0),
    ]
    land = [(48, -88.8), (56.55, -157.17), (67, 180), (67, -179.9), (-80, 10), (72, -40)]
    assert [world.is_land(Position(*at)) for at in water + land] == [False] * 7 + [True] * 6


@pytest.mark.parametrize("at", [(51.7, 179.98), (51.7, -179.98), (80.6, 15), (61, 4.5), (-63, -60)])
def test_the_nearest_land_is_where_a_projection_finds_it(world, at):
    plane = pyproj.Proj(proj="aeqd", lat_0=at[0], lon_0=at[1], ellps="WGS84")
    rings = world.rings_within(at[1] - 9, at[0] - 2, at[1] + 9, at[0] + 2, 0)
    lines = [shapely.LineString(np.transpose(plane(*ring.T))) for ring in rings]
    nearest_m = shapely.distance(lines, shapely.Point(0, 0)).min()
    assert world.seen_from(Position(*at)).nearest_m() == pytest.approx(nearest_m, rel=0.006)


def square(west, south, side):
    return shapely.get_coordinates(shapely.box(west, south, west + side, south + side)).tolist()


def test_land_may_overlap_have_lakes_and_cross_180():
    shapes = [
        {"type": "Polygon", "coordinates": [square(179, 0, 2), square(179.2, 0.2, 0.3)]},
        {"type": "MultiPolygon", "coordinates": [[square(180.5, 1.5, 1)]]},
        {"type": "Point", "coordinates": [0, 0]},
        None,
    ]
    features = [{"type": "Feature", "geometry": shape} for shape in shapes]
    data = json.dumps({"type": "FeatureCollection", "features": features}).encode("utf-16")
    coast = stored_coast(read_geojson(data, "land.geojson"))
    for each in (coast, stored_coast(read_geojson(coast.geojson().encode(), "again"))):
        places = [(1, -179.5), (1.7, -179.3), (0.3, 179.3), (1, -178)]
        assert [each.is_land(Position(*at)) for at in places] == [True, True, False, False]
        assert each.seen_from(Position(1, -178)).nearest_m() == pytest.approx(78_600, rel=0.01)


@pytest.mark.parametrize(
    ("shape", "cause"),
    [
        ('{"type": "Polygon",', "line 1: it is not GeoJSON"),
        ("[1]", "not GeoJSON"),
        ('{"coordinates": []}', "'type' is missing"),
        ('{"type": "Polygon", "coordinates": [[[0, 0], [1, 1]]]}', "not GeoJSON"),
        ('{"type": "LineString", "coordinates": [[0, 0], [1, 1]]}', "as polygons"),
        (json.dumps({"type": "Polygon", "coordinates": [square(5e5, 6e6, 900)]}), "in degrees"),
    ],
)
def test_a_bad_coast_is_refused_with_the_cause(shape, cause):
    with pytest.raises(ValueError, match=f"land.geojson: .*{cause}"):
        read_geojson(shape.encode(), "land.geojson")
