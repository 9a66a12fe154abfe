"""A file's wave height is the whole sea. The inputs are its wind sea and its swell."""

import numpy as np
import pytest
import xarray as xr

from sprayice.physics.sea import sea_state
from sprayice.weather import read_weather, swell
from sprayice.weather.grids import netcdf
from sprayice.weather.record import merge
from sprayice.weather.selection import Selection

KEYS = [
    f"{part}_{name}" for part in ("wave", "swell") for name in ("height_m", "period_s", "from_deg")
]


def seas(weather):
    return [[value for _, value in weather.series.get(key, [])] for key in KEYS]


def read(headings, *rows):
    lines = [f"2025-01-14 0{hour}:00,{row}" for hour, row in enumerate(rows)]
    return read_weather([("w.csv", "\n".join([headings, *lines]).encode())])


def first(weather):
    return [values[0] if values else None for values in seas(weather)]


@pytest.mark.parametrize(
    ("headings", "row", "expected"),
    [
        (
            "valid_time,swh,pp1d,shww,mpww,mdww,shts,mpts,mdts",
            "5,13,4,8,10,3,12,270",
            [4, 8.88, 10, 3, 13.32, 270],
        ),
        (
            "time,temperature_2m (C),wave_height (m),wind_wave_height (m),wind_wave_period (s),"
            "swell_wave_height (m),swell_wave_peak_period (s),swell_wave_direction (°)",
            "-5,5,4,7,3,14,270",
            [4, 8.4, None, 3, 14, 270],
        ),
        (
            "time,VHM0,VHM0_WW,VMDR_WW,VHM0_SW1,VTM01_SW1,VMDR_SW1",
            "5,4,10,3,10,270",
            [4, None, 10, 3, 12, 270],
        ),
        (
            "time (UTC),lat (degrees_north),Thgt (m),whgt (m),wper (s),wdir (degrees),"
            "shgt (m),sper (s)",
            "57,5,4,8,10,3,14",
            [4, 8, 10, 3, 14, None],
        ),
        (
            "time,Hs (m),Tp (s),wave from,swell (m),swell (s),swell from",
            "5,9,N,3,14,W",
            [4, 9, 0, 3, 14, 270],
        ),
        # The swell is the higher part, so the whole sea's period and direction are its own.
        (
            "time,Hs (m),Tp (s),wave from,swell height (m),wind from",
            "5,14,W,4,N",
            [3, 4 * 3**0.5, 0, 4, 14, 270],
        ),
        # Lesser swells are in the whole, and join the first.
        (
            "time,Hs (m),wind sea height (m),swell height (m)",
            "5,3,3",
            [3, None, None, 4, None, None],
        ),
        ("time,wind sea height (m),swell height (m)", "3,4", [3, None, None, 4, None, None]),
        ("time,wave_height_m,wave_period_s,swell_height_m", "3,7,4", [3, 7, None, 4, None, None]),
        ("time,swell height (ft),swell period", "10,14", [None, None, None, 3.048, 14, None]),
        ("time,Hs (m),swell period", "5,14", [5, None, None, None, None, None]),
    ],
)
def test_each_source_gives_the_wind_sea_and_the_swell(headings, row, expected):
    assert first(read(headings, row, row)) == pytest.approx(expected)


def test_a_buoys_wave_summary():
    text = """#YY  MM DD hh mm WVHT  SwH  SwP  WWH  WWP SwD WWD  STEEPNESS  APD MWD
#yr  mo dy hr mn    m    m  sec    m  sec  -  degT     -      sec degT
2025 01 14 01 00  3.0  0.0   MM  3.0  7.1  MM NNE VERY_STEEP  5.5  20
2025 01 14 00 00  4.5  4.0 14.3  2.0  6.2   W   N      SWELL  8.0 270
"""
    found = seas(read_weather([("w.spec", text.encode())]))
    assert found == [[2, 3], [6.2, 7.1], [0, 22.5], [4, 0], [14.3], [270]]


def test_a_part_that_is_absent_has_no_period_and_leaves_the_rest_to_the_other():
    weather = read("valid_time,swh,shww,mpww,shts,mpts", "3,0,0,3,10", "3,,,3,10", "4,4,8,,")
    heights_m, periods_s, _, swells_m, *_ = seas(weather)
    assert (heights_m, periods_s, swells_m) == ([0, 0, 4], [8.88], [3, 3, 0])


def test_a_swell_from_another_file_never_raises_the_whole():
    buoy = "time,Hs (m)\n2025-01-14 00:00,5\n2025-01-14 02:00,2"
    model = "valid_time,shts\n2025-01-14 00:00,3\n2025-01-14 02:00,3"
    found = seas(read_weather([("a.csv", buoy.encode()), ("b.csv", model.encode())]))
    assert (found[0], found[3]) == ([4, 0], [3, 2])


def test_a_typed_swell_above_the_whole_sea_is_refused():
    with pytest.raises(ValueError, match=r"a swell of 4 m is higher.*'wind sea height'"):
        read("time,wave height (m),swell height (m)", "2,4", "2,4")


def test_netcdf_with_standard_names(tmp_path):
    def wave(name, value, unit):
        return "time", [value] * 2, {"standard_name": f"sea_surface_{name}", "units": unit}

    xr.Dataset(
        {
            "time": np.array(["2025-01-14T00", "2025-01-14T03"], "datetime64[s]"),
            "a": wave("wave_significant_height", 5, "m"),
            "b": wave("swell_wave_significant_height", 3, "m"),
            "c": wave("swell_wave_period_at_variance_spectral_density_maximum", 14, "s"),
            "d": wave("swell_wave_to_direction", 90, "degree"),
        }
    ).to_netcdf(tmp_path / "a.nc")
    sheet = netcdf.read((tmp_path / "a.nc").read_bytes(), "a.nc", Selection())
    assert first(merge([sheet], "a.nc", Selection()).weather()) == [4, None, None, 3, 14, 270]


def test_the_estimated_period_is_the_kernels():
    assert swell.WIND_SEA_PERIOD == sea_state.WIND_SEA_PERIOD
