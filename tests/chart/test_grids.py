"""A forecast's grid, read at each ship's own position and time."""

import eccodes
import netCDF4
import numpy as np
import pyproj
import pytest
from pytest import approx

from sprayice.exercise.world import World
from sprayice.weather import load_weather, restore_weather

NORTHS, EASTS = np.arange(61, 58.9, -0.25), np.arange(-2, 2.1, 0.25)


def air_c(hours, north, east):
    return -10 - hours + 2 * (north - 60) + east


def write_grid(path, norths, easts, hours=(0, 3, 6), **fields):
    """Each field is a standard name, with its unit and a function of hours, north and east."""
    with netCDF4.Dataset(path, "w") as file:
        is_map = norths.ndim == 2
        dims = ("y", "x") if is_map else ("lat", "lon")
        shape = norths.shape if is_map else (len(norths), len(easts))
        for dim, size in zip(("time", *dims), (len(hours), *shape), strict=True):
            file.createDimension(dim, size)
        file.createVariable("time", "f8", "time")[:] = hours
        file["time"].units = "hours since 2025-01-14"
        for name, values, own in ("lat", norths, dims[:1]), ("lon", easts, dims[1:]):
            file.createVariable(name, "f8", dims if is_map else own)[:] = values
        at = np.reshape(hours, (-1, 1, 1)), norths if is_map else norths[:, None], easts
        for name, (unit, value) in fields.items():
            variable = file.createVariable(name, "f4", ("time", *dims))
            variable.standard_name, variable.units = name, unit
            variable[:] = np.broadcast_to(value(*at), variable.shape)
    return path


@pytest.fixture
def forecast(tmp_path):
    return write_grid(
        tmp_path / "forecast.nc",
        NORTHS,
        EASTS,
        air_temperature=("degC", air_c),
        eastward_wind=("m/s", lambda h, north, east: np.clip(40 * east - 5, -5, 5)),
        northward_wind=("m/s", lambda *_: -20),
        sea_surface_temperature=("degC", lambda h, north, east: np.where(north < 60, 3, np.nan)),
    )


def test_it_is_read_between_its_points_and_times_and_beside_land(forecast):
    weather = load_weather(forecast, chart_start=(59.5, 0))
    here, is_covered = restore_weather(weather.data).by_place.at((59.9, 0.125), 5400)
    assert is_covered and here["air_temp_c"] == approx(air_c(1.5, 59.9, 0.125), abs=1e-3)
    assert here["wind_speed_ms"] == approx(20, abs=1e-3)  # as a vector; each side has 20.6
    assert (here["wind_from_deg"] + 180) % 360 == approx(180, abs=0.01)
    assert here["sea_temp_c"] == 3
    assert load_weather(forecast, at="59.5,0", chart_start=(60, 0)).by_place is None
    with pytest.raises(ValueError, match=r"the start, 50\.00 N 0\.00 E, is outside its grid"):
        load_weather(forecast, chart_start=(50, 0))


def test_two_ships_get_their_own_weather_and_keep_it_past_the_edge(
    make_desk, charted, gale, forecast
):
    ships = [f"{name}={gale.with_name('boat.toml')}" for name in "ab"]
    desk = make_desk(charted("59.5,0", coast="", heading_deg=90, speed_ms=10), ships=ships)
    desk("load_weather", data=forecast.read_bytes())
    desk("override", ship="b", inputs={"latitude_deg": 60.5, "longitude_deg": 1.9})
    desk("step", dt_s=300)
    for ship in "ab":
        state = desk("state", ship=ship)
        position = (state["outputs"][f"ship_{name}_deg"] for name in ("latitude", "longitude"))
        assert state["inputs"]["air_temp_c"] == approx(air_c(1 / 12, *position), abs=0.05)
    desk("step", dt_s=1500)
    last_c = desk("state", ship="b")["inputs"]["air_temp_c"]
    desk.exercise.world = World.load(desk.world.dump())
    desk("step", dt_s=600)
    assert desk("state", ship="b")["inputs"]["air_temp_c"] == last_c
    has_alert = ["off_grid" in str(desk("state", ship=ship)["alerts"]) for ship in "ab"]
    assert has_alert == [False, True]
    desk("override", inputs={"air_temp_c": -1})
    assert desk("state", ship="b")["inputs"]["air_temp_c"] == -1


def test_the_winds_of_a_polar_grid_are_turned_at_each_point(tmp_path):
    x_m, y_m = np.meshgrid(np.arange(-6e5, 6.1e5, 2e4), np.arange(-16e5, -8e5, 2e4))
    easts, norths = pyproj.Proj("+proj=stere +lat_0=90 +lon_0=180")(x_m, y_m, inverse=True)
    winds = {"x_wind": ("m/s", lambda *_: 0), "y_wind": ("m/s", lambda *_: -15)}
    path = write_grid(tmp_path / "polar.nc", norths, easts, **winds)
    grid = load_weather(path, chart_start=(79, 180)).by_place
    for east, from_deg in (160, 340), (-160, 20):
        assert grid.at((79, east), 0)[0]["wind_from_deg"] == approx(from_deg, abs=1)
    assert grid.at((75, 150), 0) == ({}, False)


def test_a_world_wide_grib_is_cut_to_what_she_can_reach(tmp_path):
    norths, easts = np.meshgrid(np.arange(90, -90.1, -0.5), np.arange(0, 360, 0.5), indexing="ij")
    keys = {"Ni": 720, "Nj": 361, "shortName": "2t", "dataDate": 20250114}
    keys |= {f"{way}DirectionIncrementInDegrees": 0.5 for way in "ij"}
    for end, north, east in ("First", 90, 0), ("Last", -90, 359.5):
        keys[f"latitudeOf{end}GridPointInDegrees"] = north
        keys[f"longitudeOf{end}GridPointInDegrees"] = east
    with (path := tmp_path / "world.grib2").open("wb") as file:
        for hours in 0, 6:
            message = eccodes.codes_grib_new_from_samples("regular_ll_sfc_grib2")
            for key, value in (keys | {"step": hours}).items():
                eccodes.codes_set(message, key, value)
            kelvin = 273.15 + air_c(hours, norths, (easts + 180) % 360 - 180).clip(-40, 20)
            eccodes.codes_set_values(message, kelvin.ravel())
            eccodes.codes_write(message, file)
    grid = load_weather(path, chart_start=(60, 0)).by_place
    assert grid.at((60.7, -0.3), 7200)[0] == {"air_temp_c": approx(air_c(2, 60.7, -0.3), abs=0.01)}
    assert grid.lattice.north_step_deg == 0.5 and grid.lattice.size < 2000


def test_a_grids_sea_ice_ends_the_fetch(make_desk, charted, tmp_path):
    ice = {"sea_ice_area_fraction": ("1", lambda h, north, east: 1.0 * (north >= 60))}
    desk = make_desk(charted("59.5,0", coast="", fetch_km=400))
    desk("load_weather", data=write_grid(tmp_path / "ice.nc", NORTHS, EASTS, **ice).read_bytes())
    assert 40 < desk("step")["outputs"]["sea_fetch_km"] < 56
