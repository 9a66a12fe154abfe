"""What the CF conventions say of times, places, levels and flags. The reader runs in-process."""

import numpy as np
import pytest
import xarray as xr

from sprayice.weather.grids import netcdf
from sprayice.weather.record import merge
from sprayice.weather.selection import Selection

TIMES = np.array(["2025-01-14T00", "2025-01-14T03"], "datetime64[s]")
WIND = {"standard_name": "wind_speed", "units": "m s-1"}
AIR = {"standard_name": "air_temperature", "units": "degC"}
SEA = {"standard_name": "sea_water_temperature", "units": "degC"}
STATIONS = {
    "lat": ("station", [72.0, 73.0]),
    "lon": ("station", [25.0, 25.0]),
    "name": ("station", ["South", "North"], {"cf_role": "timeseries_id"}),
}


@pytest.fixture
def read(tmp_path):
    def read(at=None, **variables):
        xr.Dataset({"time": TIMES} | variables).to_netcdf(tmp_path / "a.nc")
        selection = Selection.parse(None, None, at)
        sheet = netcdf.read((tmp_path / "a.nc").read_bytes(), "a.nc", selection)
        weather = merge([sheet], "a.nc", selection).weather()
        found = {key: [round(v, 2) for _, v in series] for key, series in weather.series.items()}
        return found | {"notes": "\n".join(weather.notes)}

    return read


@pytest.mark.parametrize("at", ["73,25", "north"])
@pytest.mark.parametrize(
    "variables",
    [
        {"w": (("station", "time"), [[1, 2], [10, 20]], WIND)},
        {
            "time": ("obs", np.tile(TIMES, 2)),
            "count": ("station", [2, 2], {"sample_dimension": "obs"}),
            "w": ("obs", [1, 2, 10, 20], WIND),
        },
        {
            "time": ("obs", np.repeat(TIMES, 2)),
            "index": ("obs", [0, 1, 1, 0], {"instance_dimension": "station"}),
            "w": ("obs", [1, 10, 20, 2], WIND),
        },
        {
            "time": (("station", "obs"), [TIMES, TIMES]),
            "w": (("station", "obs"), [[1, 2], [10, 20]], WIND),
        },
    ],
    ids=["orthogonal", "contiguous", "indexed", "incomplete"],
)
def test_each_layout_of_stations(variables, at, read):
    assert read(at, **STATIONS, **variables)["wind_speed_ms"] == [10, 20]


def test_each_variable_has_its_own_times(read):
    later = TIMES + np.timedelta64(1, "h")
    found = read(time1=later, w=("time", [10, 20], WIND), t=("time1", [-6, -10], AIR))
    assert (found["wind_speed_ms"], found["air_temp_c"]) == ([10, 20], [-6, -10])


@pytest.mark.parametrize(
    ("levels", "about", "sea_c"),
    [
        ([50, 10, 1], {"units": "m", "positive": "down"}, [2, 1]),
        ([-50, -10, -1], {"units": "m", "positive": "up"}, [2, 1]),
        ([5000, 1000, 500], {"units": "cm", "positive": "down"}, [2, 1]),
        ([0.05, 0.5, 0.95], {"positive": "down"}, [7, 7]),
        ([1, 2, 3], {"positive": "up"}, [2, 1]),
        ([-0.95, -0.9, -0.8], {"positive": "up"}, None),
        ([30, 50, 90], {"units": "m", "positive": "down"}, None),
        ([1, 2, 3], {}, None),
    ],
)
def test_only_the_top_of_the_sea_is_its_surface(levels, about, sea_c, read):
    water = (("time", "lev"), [[7, 5, 2], [7, 4, 1]], SEA)
    found = read(lev=("lev", levels, about), water=water, w=("time", [10, 20], WIND))
    assert found.get("sea_temp_c") == sea_c


@pytest.mark.parametrize(
    ("long_name", "key"),
    [
        ("Air temperature", "air_temp_c"),
        ("Sea water temperature", "sea_temp_c"),
        ("Sea bottom temperature", None),
        ("Temperature", None),
    ],
)
def test_a_bare_temperature_must_say_what_it_is(long_name, key, read):
    temp = ("time", [2, 1], {"units": "degC", "long_name": long_name})
    found = read(temp=temp, w=("time", [10, 20], WIND))
    assert found.keys() - {"notes", "wind_speed_ms"} == {key} - {None}
    assert ("may be the air or the sea" in found["notes"]) == (long_name == "Temperature")


@pytest.mark.parametrize(("height_m", "speed_ms"), [(2, 10), (4, 11.06)])
def test_a_single_height_is_the_winds_unless_it_is_the_thermometers(height_m, speed_ms, read):
    both = {"coordinates": "height"}
    found = read(
        height=((), height_m, {"units": "m", "positive": "up"}),
        w=("time", [10, 10], WIND | both),
        t=("time", [-6, -6], AIR | both),
    )
    assert found["wind_speed_ms"] == [speed_ms] * 2


@pytest.mark.parametrize(
    ("codes", "about"),
    [
        ([3, 0], {"flag_values": [0, 3], "flag_meanings": "bad_data best_quality"}),
        ([1, 6], {"flag_masks": [1, 2, 4], "flag_meanings": "not_bad heated sensor_failed"}),
    ],
)
def test_flags_mean_what_the_file_says(codes, about, read):
    air = ("time", [-6, 21], AIR | {"ancillary_variables": "status"})
    assert read(t=air, status=("time", codes, about))["air_temp_c"] == [-6]


@pytest.mark.parametrize("dims", [("y", "x"), ("x", "y")])
@pytest.mark.parametrize(("name", "from_deg"), [("unknown", 180), ("eastward_wind", 270)])
def test_wind_on_a_map_follows_its_axes_unless_it_says_east(name, from_deg, dims, read):
    x, y = np.meshgrid([0.0, 0.1], [0.0, 0.1], indexing="xy" if dims[0] == "y" else "ij")
    names = [name, name.replace("east", "north")]
    u, v = (
        (("time", *dims), np.full((2, 2, 2), speed), {"units": "m/s", "standard_name": word})
        for speed, word in zip((10, 0), names, strict=True)
    )
    found = read("73,25", lat=(dims, 73 + x), lon=(dims, 25 - y), u10=u, v10=v)
    assert found["wind_from_deg"] == [from_deg] * 2


@pytest.mark.parametrize(("members", "rate"), [(0, 3), (10, 1)])
def test_the_rain_of_era5s_ensemble_is_a_sum_over_three_hours(members, rate, read):
    rain = ("time", [0.003] * 2, {"units": "m", "GRIB_totalNumber": members})
    assert read(tp=rain, ptype=("time", [3, 3]))["freezing_rain_mm_h"] == [rate] * 2


@pytest.mark.parametrize("thickness_m", [-0.00015, 0.00015])
def test_a_packed_zero_is_no_ice(thickness_m, read):
    ice = ("time", [thickness_m, 0.3], {"units": "m", "standard_name": "sea_ice_thickness"})
    assert read(hice=ice)["sea_ice_thickness_m"] == [0, 0.3]
