"""Headings that may mean two things, and what the user says of a column."""

import pytest
import xarray as xr

from sprayice.cli.options.weather import chosen_weather
from sprayice.scenarios import load_scenario
from sprayice.weather import load_weather, read_weather
from sprayice.weather.apart import read_weather_apart


def read(data, *columns, **how):
    data = data.encode() if isinstance(data, str) else data
    weather = read_weather([("w.csv", data)], columns=columns, **how)
    found = {name: [value for _, value in series] for name, series in weather.series.items()}
    return found, "\n".join(weather.notes)


def table(*headings):
    cells = ",".join("5" for _ in headings)
    return f"time (h),pressure,{','.join(headings)}\n0,990,{cells}\n1,990,{cells}"


@pytest.mark.parametrize(
    ("heading", "beside", "key"),
    [
        ("ice thickness (cm)", [], "sea_ice_thickness_m"),
        ("Ice_thickness_mm", [], "sea_ice_thickness_m"),
        ("ice thicknes (cm)", [], "sea_ice_thickness_m"),
        ("icing thickness (cm)", [], "sea_ice_thickness_m"),
        ("freezing rain (mm)", [], "freezing_rain_mm_h"),
        ("force (kN)", [], "wind_speed_ms"),
        ("HS (cm)", [], "wave_height_m"),
        ("WD", [], "wind_from_deg"),
        ("Tm", [], "wave_period_s"),
        ("DPD", [], "wave_period_s"),
        ("average period (s)", [], "wave_period_s"),
        ("temperature (C)", ["salinity"], "air_temp_c"),
        ("temp (C)", ["air temp (F)"], "sea_temp_c"),
        ("sea temp 50m (C)", [], "sea_temp_c"),
    ],
)
def test_a_heading_in_doubt_is_left_out_and_named(heading, beside, key):
    found, notes = read(table(heading, *beside))
    assert key not in found and heading in notes.partition("columns not used")[2]


@pytest.mark.parametrize(
    ("headings", "key", "value"),
    [
        (["sea ice thickness (cm)"], "sea_ice_thickness_m", 0.05),
        (["ice thickness (cm)", "ice concentration (tenths)"], "sea_ice_thickness_m", 0.05),
        (["Hs (cm)", "Tp (s)"], "wave_height_m", 0.05),
        (["WD", "wind (kn)"], "wind_from_deg", 5),
        (["Tm", "Hs (m)"], "wave_period_s", 6),
        (["temperature (C)", "wind (kn)"], "air_temp_c", 5),
        (["temp (C)", "air temp (F)"], "air_temp_c", -15),
    ],
)
def test_the_other_columns_settle_a_doubt(headings, key, value):
    assert read(table(*headings))[0][key] == [value] * 2


def test_ice_thickness_added_to_a_download_is_in_doubt_too():
    found, notes = read("valid_time,t2m,ice thickness (m)\n2025-01-14,267,0.1\n2025-01-15,263,0.2")
    assert found.keys() == {"air_temp_c"} and "may be the ice on the ship" in notes


@pytest.mark.slow
@pytest.mark.parametrize(
    ("long_name", "columns", "is_read"),
    [
        ("sea ice thickness", [], True),
        ("", [], False),
        ("", ["ice_thickness=sea ice thickness"], True),
    ],
)
def test_ice_thickness_in_netcdf(long_name, columns, is_read, tmp_path):
    time = ("time", [0, 1], {"units": "hours since 2025-01-14"})
    ice = ("time", [0.1, 0.2], {"units": "m", "long_name": long_name})
    air = ("time", [267, 263], {"units": "K"})
    xr.Dataset({"time": time, "ice_thickness": ice, "t2m": air}).to_netcdf(tmp_path / "a.nc")
    weather = load_weather(tmp_path / "a.nc", columns=columns)
    assert ("sea_ice_thickness_m" in weather.series) == is_read
    assert ("may be the ice on the ship" in " ".join(weather.notes)) != is_read


FOREIGN = (
    "Станция;Срок;Ветер;Т (°C);P\nА;14.01.2025 03:00;100;-6,5;-999\nА;14.01.2025 04:00;200;-10;1000"
)
TOLD = ("срок=time (UTC+3)", "Ветер=wind speed (0.1 m/s)", "Т=air temp", "P=pressure, missing -999")
FOUND = {"air_temp_c": [-6.5, -10], "wind_speed_ms": [10, 20], "pressure_hpa": [1000]}


def test_the_user_explains_a_table_in_another_language():
    data = FOREIGN.encode("cp1251")
    found, notes = read(data, *TOLD, encoding="cp1251", start="2025-01-13")
    assert found == FOUND and "2025-01-14 00:00 to 2025-01-14 01:00 UTC" in notes
    assert read(FOREIGN, *TOLD, encoding="cp1251")[0] == FOUND  # Unicode is known as such


def test_a_server_passes_the_users_words_to_its_reader():
    data = (FOREIGN + "\n" * 100_000).encode("cp1251")
    weather = read_weather_apart([("w.csv", data)], columns=TOLD, encoding="cp1251")
    assert weather.series.keys() == FOUND.keys()


def test_a_refusal_shows_how(tmp_path):
    scenario = load_scenario("polar-low")
    (path := tmp_path / "w.csv").write_bytes(FOREIGN.encode("cp1251"))
    with pytest.raises(ValueError, match=r"'FF=wind speed \(m/s\)'.*--column and --encoding"):
        chosen_weather([path], None, None, None)(scenario)
    assert chosen_weather([path], None, None, None, TOLD, "cp1251")(scenario).duration_s == 3600


def test_the_users_word_beats_the_heading_and_the_source():
    found, _ = read(
        table("ice thickness (cm)", "wind (kn)"), "ice thickness=sea ice thickness", "wind="
    )
    assert found == {"pressure_hpa": [990] * 2, "sea_ice_thickness_m": [0.05] * 2}
    era5 = "valid_time,t2m,mine\n2025-01-14,267,-1\n2025-01-15,263,-2"
    assert read(era5, "mine=air temp (C)")[0] == {"air_temp_c": [-1, -2]}


@pytest.mark.parametrize(
    ("column", "encoding", "message"),
    [
        ("GG=wind speed (kn)", "", "there is no column 'GG'; it has time .h., pressure, FF"),
        ("FF=wind sped (kn)", "", "did you mean 'wind_speed_ms'"),
        ("FF=wind speed", "", "does not say its unit"),
        ("FF", "", "cannot read 'FF'"),
        ("FF=pressure", "", "missing -999"),
        ("FF=", "hex", "the encoding 'hex' is not known"),
    ],
)
def test_a_mistake_in_the_users_words_is_named(column, encoding, message):
    with pytest.raises(ValueError, match=message):
        read(table("FF"), column, encoding=encoding)
