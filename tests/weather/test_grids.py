"""NetCDF written by xarray and GRIB written by ecCodes, read by the real child process."""

import sys
from pathlib import Path

import eccodes
import h5py
import netCDF4
import numpy as np
import pytest
import xarray as xr

from sprayice.weather import load_weather, parse_weather

SAMPLES = Path(__file__).parent / "samples"
TIMES = np.array(["2025-01-14T00", "2025-01-14T01"], "datetime64[s]")
GRID = ("valid_time", "latitude", "longitude")


def values(weather):
    return {name: [round(v, 2) for _, v in series] for name, series in weather.series.items()}


def save(path, coordinates, **variables):
    xr.Dataset(variables, coordinates).to_netcdf(path)
    return path


def field(dims, data, units, standard_name="unknown"):
    return dims, np.array(data, float), {"units": units, "standard_name": standard_name}


def era5(path):
    """Air that is colder by a degree for each point east, and land at 73 N 20 W."""
    axes = {"valid_time": TIMES, "latitude": [73.25, 73.0], "longitude": [339.75, 340.0, 340.25]}
    ones = np.ones((2, 2, 3))
    waves = 3 * ones
    waves[:, 1, 1] = np.nan
    return save(
        path,
        axes | {"pressure_level": [850.0]},
        t2m=field(GRID, 268.15 * ones - [0, 1, 2], "K"),
        t=field((*GRID, "pressure_level"), 240 * ones[..., None], "K", "air_temperature"),
        swh=field(GRID, waves, "m"),
        mwp=field(GRID, 7 * ones, "s"),
        tp=field(GRID, 0.002 * ones, "m"),
    )


def test_a_point_in_a_grid(tmp_path):
    heat = save(tmp_path / "accum.nc", {"time": TIMES}, ssr=field(["time"], [0, 0], "J m**-2"))
    weather = load_weather([heat, era5(tmp_path / "a.nc")], at="73.05,-20.02")
    assert values(weather) == {
        "air_temp_c": [-6, -6],
        "wave_height_m": [3, 3],
        "wave_period_s": [7.77, 7.77],
    }
    notes = "\n".join(weather.notes)
    for words in ("73.00 N 20.00 W, 6 km", "swh: none at the nearest", "used: tp, t", "accum.nc"):
        assert words in notes


@pytest.mark.parametrize(
    ("at", "message"),
    [(None, "20.25 W to 73.25 N 19.75 W; choose a place"), ("73,20", "is outside its grid")],
)
def test_a_grid_needs_a_place_inside_it(at, message, tmp_path):
    with pytest.raises(ValueError, match=message):
        load_weather(era5(tmp_path / "a.nc"), at=at)


def test_a_buoy_with_depths_and_flags(tmp_path):
    dims = ("TIME", "DEPTH")
    path = save(
        tmp_path / "buoy.nc",
        {"TIME": TIMES, "LATITUDE": [73.0, 73.0], "LONGITUDE": [25.0, 25.0]},
        DEPH=field(dims, [[-4, 10, 1]] * 2, "m"),
        TEMP=field(dims, [[np.nan, 4, 2], [np.nan, 4, 9]], "degrees_C", "sea_water_temperature"),
        TEMP_QC=(dims, [[9, 1, 1], [9, 1, 4]]),
        DRYT=field(dims, [[-6, np.nan, np.nan]] * 2, "degrees_C"),
        dd=field(["TIME"], [160, 190], "degree", "wind_to_direction"),
    )
    assert values(load_weather(path)) == {
        "air_temp_c": [-6, -6],
        "sea_temp_c": [2],
        "wind_from_deg": [340, 10],
    }


def test_stations_in_one_list_of_rows(tmp_path):
    path = save(
        tmp_path / "rows.nc",
        {},
        time=(["row"], np.tile(TIMES, 2)),
        latitude=(["row"], [73.0, 73.0, 74.0, 74.0]),
        longitude=(["row"], [25.0] * 4),
        wspd=field(["row"], [1, 2, 10, 20], "m s-1", "wind_speed"),
    )
    assert values(load_weather(path, at="74,25")) == {"wind_speed_ms": [10, 20]}


def test_wind_along_the_axes_of_a_turned_grid(tmp_path):
    # The x axis points north, so the y axis points west.
    x, y = np.meshgrid([0.0, 0.1], [0.0, 0.1])
    dims = ("time", "y", "x")
    path = save(
        tmp_path / "meps.nc",
        {"time": TIMES, "x": [0, 1], "lat": (dims[1:], 73 + x), "lon": (dims[1:], 25 - y)},
        x_wind_10m=field(dims, np.ones((2, 2, 2)) * [[[10]], [[0]]], "m/s", "x_wind"),
        y_wind_10m=field(dims, np.ones((2, 2, 2)) * [[[0]], [[20]]], "m/s", "y_wind"),
    )
    found = values(load_weather(path, at="73,25"))
    assert found == {"wind_speed_ms": [10, 20], "wind_from_deg": [180, 90]}


def test_a_netcdf_file_may_not_name_another_file(tmp_path):
    (tmp_path / "other.bin").write_bytes(np.array([260.0, 261.0]).tobytes())
    path = save(tmp_path / "a.nc", {"time": TIMES})
    with h5py.File(path, "a") as file:
        t2m = file.create_dataset("t2m", (2,), float, external=[(tmp_path / "other.bin", 0, 16)])
        t2m.dims[0].attach_scale(file["time"])
    with pytest.raises(ValueError, match="points to other files"):
        load_weather(path)


@pytest.mark.parametrize(
    ("sizes", "chunks", "message"),
    [
        ((10**9, 1, 1), (1000, 1, 1), "more than 400,000 times"),
        ((2, 10**5, 10**5), (1, 10, 10), "more than 7,000,000 points"),
        ((100, 1000, 1000), (100, 1000, 1000), "chunks of over 128 MB"),
    ],
)
def test_a_small_file_that_declares_a_huge_grid_is_refused(sizes, chunks, message, tmp_path):
    with netCDF4.Dataset(tmp_path / "a.nc", "w") as file:
        for name, size in zip(GRID, sizes, strict=True):
            file.createDimension(name, size)
            axis = file.createVariable(name, "f8", (name,), chunksizes=(min(size, 1000),))
            if size <= 1000:
                axis[:] = np.linspace(0, 80, size)
        file["valid_time"].units = "hours since 2025-01-01"
        file.createVariable("t2m", "f4", GRID, zlib=True, chunksizes=chunks).units = "K"
    with pytest.raises(ValueError, match=message):
        load_weather(tmp_path / "a.nc", at="10,10")


def test_a_file_that_is_cut_short_is_refused():
    with pytest.raises(ValueError, match=r"a\.nc: the file is cut short"):
        parse_weather((SAMPLES / "era5_point.nc").read_bytes()[:-4], "a.nc")


def message(short_name, step_h, value, since_h=None, **more):
    """One field on a grid of 2 by 2, which has `value` at 73 N 25 E and more elsewhere."""
    handle = eccodes.codes_grib_new_from_samples("regular_ll_sfc_grib2")
    keys = {"dataDate": 20250114, "dataTime": 0, "Ni": 2, "Nj": 2, "bitsPerValue": 24}
    for axis, first, last in (("latitude", 74, 73), ("longitude", 24, 25)):
        keys |= {f"{axis}OfFirstGridPointInDegrees": first, f"{axis}OfLastGridPointInDegrees": last}
    keys |= {"iDirectionIncrementInDegrees": 1, "jDirectionIncrementInDegrees": 1}
    keys |= {"shortName": short_name} if isinstance(short_name, str) else {"paramId": short_name}
    keys |= {"step": step_h} if since_h is None else {"stepRange": f"{since_h}-{step_h}"}
    for key, setting in (keys | more).items():
        eccodes.codes_set(handle, key, setting)
    eccodes.codes_set_values(handle, [value + 1.0] * 3 + [float(value)])
    data = eccodes.codes_get_message(handle)
    eccodes.codes_release(handle)
    return data


def test_a_forecast_with_a_swell(tmp_path):
    fields = {"swh": 5, "shww": 4, "mpww": 8, "shts": 3, "mpts": 12, "mdts": 270}
    data = b"".join(message(name, hour, fields[name]) for hour in (0, 3) for name in fields)
    (tmp_path / "waves.grb2").write_bytes(data)
    found = values(load_weather(tmp_path / "waves.grb2", at="73,25"))
    assert {name: series[0] for name, series in found.items()} == {
        "wave_height_m": 4,
        "wave_period_s": 8.88,
        "swell_height_m": 3,
        "swell_period_s": 13.32,
        "swell_from_deg": 270,
    }


def test_a_forecast_in_one_file_for_each_step(tmp_path):
    steps = {3: (6, -8, 267.15, 3, 5), 6: (-12, -16, 263.15, 9, 3)}
    for hour, (east, north, air_k, rain_mm, kind) in steps.items():
        fields = {"10u": east, "10v": north, "2t": air_k, "ptype": kind, "skt": 250}
        data = b"".join(message(name, hour, value) for name, value in fields.items())
        (tmp_path / f"f{hour}.grb2").write_bytes(data + message(228228, hour, rain_mm, since_h=0))
    weather = load_weather(sorted(tmp_path.iterdir()), at="73.1N,24.9E")
    assert weather.duration_s == 3 * 3600
    assert values(weather) == {
        "air_temp_c": [-6, -10],
        "wind_speed_ms": [10, 20],
        "wind_from_deg": [323.13, 36.87],
        "freezing_rain_mm_h": [0, 2],
    }
    assert "columns not used: skt" in weather.notes


@pytest.mark.parametrize(
    ("surface_k", "more", "sea_c"),
    [
        ((275.15, 274.15), {}, [2, 1]),
        ((275.15, 280.15), {}, None),  # only land warms so fast
        ((275.15, 260.15), {"lsm": 0}, [2]),  # ice has come
        ((275.15, 274.15), {"lsm": 1}, None),
        ((275.15, 274.15), {34: 277.15}, [4, 4]),
    ],
)
def test_the_surface_is_the_sea_but_not_over_land_or_ice(surface_k, more, sea_c, tmp_path):
    data = b"".join(
        message("t", hour, kelvin, typeOfLevel="surface")
        + b"".join(message(name, hour, value) for name, value in ({"2t": 260} | more).items())
        for hour, kelvin in zip((0, 3), surface_k, strict=True)
    )
    (tmp_path / "gfs.grb2").write_bytes(data)
    found = values(load_weather(tmp_path / "gfs.grb2", at="73,25"))
    assert found.get("sea_temp_c") == sea_c
    assert found["air_temp_c"] == [-13.15, -13.15]


def test_a_damaged_grib_file_is_refused():
    with pytest.raises(ValueError, match=r"a\.grb: the file is damaged"):
        parse_weather(message("2t", 0, 260)[:-20], "a.grb")


@pytest.mark.parametrize(
    ("module", "data"),
    [
        ("netCDF4", (SAMPLES / "era5_point.nc").read_bytes()),
        ("openpyxl", (SAMPLES / "logbook.xlsx").read_bytes()),
        ("eccodes", b"GRIB\x00\x00\x00\x02"),
    ],
    ids=["NetCDF", "workbook", "GRIB"],
)
def test_without_the_extra_the_error_names_it(module, data, monkeypatch):
    monkeypatch.setitem(sys.modules, module, None)
    with pytest.raises(ValueError, match=r"install sprayice with the extra \[weather\]"):
        parse_weather(data)
