"""Each source, in small files with invented values."""

import json
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from sprayice.weather import load_record, load_weather, parse_weather, read_weather
from sprayice.weather.quantities import PEAK_RATIOS
from sprayice_protocol.variables import WEATHER_INPUTS

SAMPLES = Path(__file__).parent / "samples"
EXPECTED = json.loads((SAMPLES / "expected.json").read_text("utf-8"))
TEXTS = {
    name: (SAMPLES / name).read_text("cp932" if "jma" in name else "utf-8-sig")
    for name in (*EXPECTED, "pair_air.csv", "pair_marine.csv")
    if name.endswith((".csv", ".txt", ".json"))
}


def read(text, **selection):
    return read_weather([("w.csv", text.encode())], **selection)


def values(weather):
    return {name: [value for _, value in series] for name, series in weather.series.items()}


def said(weather):
    return "\n".join(weather.notes)


def start_of(text, tmp_path):
    (tmp_path / "w.csv").write_text(text, "utf-8")
    return str(load_record(tmp_path / "w.csv").timeline)


@pytest.mark.parametrize("name", EXPECTED)
def test_each_sample_gives_its_values(name):
    window = ("2025-01-14 00:00", "2025-01-14 06:00") if name == "over_a_year.csv" else ()
    expected = EXPECTED[name]
    weather = load_weather(SAMPLES / name, *window, at=expected.get("at"))
    assert weather.duration_s == 3600 * expected["hours"]
    for key, ends in expected["want"].items():
        found = values(weather).get(key, [WEATHER_INPUTS[key].default])
        assert [found[0], found[-1]] == pytest.approx(ends, abs=1e-3), key
    assert not weather.series.keys() & set(expected.get("absent", ()))


@pytest.mark.parametrize(
    ("name", "words"),
    [
        ("openmeteo_two_places.csv", "of 2 places"),
        ("openmeteo_two_models.csv", "beginning with ecmwf_ifs025"),
        ("ndbc_zero_waves.txt", "dead sensor"),
        ("ndbc_zero_waves.txt", "columns not used: APD, GST, VIS, MWD (empty)"),
        ("era5_timeseries.csv", "columns not used: tp"),
        ("meds_buoy.csv", "the second WSPD"),
        ("icing_log.csv", "'ice thickness (cm)' is left out, as it may be the ice on the ship"),
        ("erddap_mean_and_peak.csv", "columns not used: WavePeriod"),
        ("spotter.csv", "Humidity (%rel)"),
    ],
)
def test_choices_and_what_is_left_out_are_said(name, words):
    assert words in said(load_weather(SAMPLES / name))


@pytest.mark.parametrize(
    ("headings", "first", "second"),
    [
        ("Year,Month,Day,Time", "2025,1,14,00:00", "2025,1,16,03:00"),
        ("Year,Month,Day,Time", "2025,Jan,14,0000", "2025,Jan,16,0300"),
        ("Year,Month,Day,Hour", "2025,1,14,600", "2025,1,16,900"),
        ("Year,DOY,Hour", "2024,366,0", "2025,2,3"),
        ("Month,Day,Time", "12,31,00:00", "1,2,03:00"),
        ("Day,Hour", "1,6", "3,9"),
        ("Day,Hour,Minute", "1,6,30", "3,9,30"),
        ("Day,Time", "Sat,06:00", "Mon,09:00"),
        ("Day,Time", "14.01.2025,06:00", "16.01.2025,09:00"),
        ("Time,Dato", "06:00,14.01.2025", "09:00,16.01.2025"),
        ("Date,Hour", "2025-01-14,06:00", "2025-01-16,09:00"),
        ("Date,Hour", "2025-01-14,6", "2025-01-16,9"),
        ("Date,Time", "20250114,0600", "20250116,0900"),
        ("Date,Time", "45671,06:00", "45673,09:00"),
        ("Date,Time", "2025-01-14 00:00:00,06:00", "2025-01-16 00:00:00,09:00"),
        ("Date,time (h)", "2025-01-14,0", "2025-01-16,51"),
    ],
)
def test_a_date_in_its_own_columns_is_never_lost(headings, first, second):
    assert read(f"{headings},wind (kn)\n{first},10\n{second},20").duration_s == 51 * 3600


def test_a_log_book_runs_past_midnight_with_no_new_date():
    weather = read("Date,Time,wind (m/s)\n14.01.2025,2000,1\n,0000,2\n,0400,3\n15.01.2025,0800,4")
    assert weather.series["wind_speed_ms"] == [(4 * 3600 * n, n + 1) for n in range(4)]


def test_erddap_json():
    rows = [[HOURS[0], 10.0], [HOURS[1], None], ["2025-01-14 02:00", 20.0]]
    table = {"columnNames": ["time", "wspd"], "columnUnits": ["UTC", "m s-1"], "rows": rows}
    assert values(read(json.dumps({"table": table}))) == {"wind_speed_ms": [10, 20]}


def test_a_day_of_the_month_that_starts_again_is_refused():
    with pytest.raises(ValueError, match="line 3, column 'Day': the day goes backwards"):
        read("Day,Time,wind (kn)\n30,06:00,10\n1,06:00,20")


@pytest.mark.parametrize(
    ("text", "span"),
    [
        (TEXTS["seklima.csv"], "2025-01-14 00:00 to 2025-01-14 01:00 UTC"),
        (TEXTS["jma_hourly.csv"], "2025-01-14 00:00 to 2025-01-14 01:00 UTC"),
        (TEXTS["spotter.csv"], "2025-01-14 00:00 to 2025-01-14 01:00 UTC"),
        (
            "2025/02/01 00:02\nXXXX 312350Z 34020KT\n\n2025/02/01 00:52\nXXXX 010050Z 01040KT\n",
            "2025-01-31 23:50 to 2025-02-01 00:50 UTC",
        ),
        (TEXTS["eccc_hourly.csv"], "2025-01-14 00:00 to 2025-01-14 02:00 local time"),
        (TEXTS["eccc_hourly.csv"].replace("(LST)", "(UTC-3:30)"), "2025-01-14 03:30 to"),
        (TEXTS["pair_air.csv"].replace(",0,GMT", ",3600,CET"), "2025-01-13 23:00 to"),
        (TEXTS["meds_buoy.csv"].replace("01/14", "01/02"), "2025-01-02 00:20 to"),
        (TEXTS["fmi_gap.csv"].replace("[UTC]", "[Local time]"), "2025-01-13 22:00 to"),
        (
            "Vuosi,Kuukausi,Päivä,Aika [Paikallinen aika],Tuulen nopeus [m/s]\n"
            "2024,10,27,03:00,5\n2024,10,27,03:00,6\n",
            "2024-10-27 00:00 to 2024-10-27 01:00 UTC",
        ),
    ],
)
def test_time_zones(text, span, tmp_path):
    assert start_of(text, tmp_path).startswith(span)


ERDDAP = """station,time,wd,wspd,dpd,atmp,wtmp,wtmp_qc_agg
,UTC,degrees_true,m s-1,s,degree_C,degree_C,
a,2025-01-14T00:00:00Z,340,10.0,8.0,-6.0,2.0,1
a,2025-01-14T01:00:00Z,10,20.0,NaN,-10.0,9.0,4
"""
TOOLBOX = """variable,platform_id,time,longitude,latitude,depth,value,value_qc
DRYT,1,2025-01-14T00:00:00Z,25,73,-2,-6,1
TEMP,1,2025-01-14T00:00:00Z,25,73,15,4,1
TEMP,1,2025-01-14T00:00:00Z,25,73,1,2,1
DRYT,1,2025-01-14T01:00:00Z,25,73,-2,-10,1
TEMP,1,2025-01-14T01:00:00Z,25,73,1,9,4
"""
NORA3_WAVES = """#NORA3_wave_sub;LONGITUDE:25.0;LATITUDE:73.0
#Variable_name;standard_name;long_name;units
#hs_sea;sea_surface_wind_wave_significant_height;-;m
#hs;sea_surface_wave_significant_height;-;m
#thq;sea_surface_wave_to_direction;-;degree
#tp;sea_surface_wave_period_at_variance_spectral_density_maximum;-;s
time,hs_sea,hs,thq,tp
2025-01-14 00:00:00,1,3,160,8
2025-01-14 01:00:00,1,5,190,10
"""
HOURS = ("2025-01-14 00:00", "2025-01-14 01:00")


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (ERDDAP, {"wind_speed_ms": [10, 20], "air_temp_c": [-6, -10], "sea_temp_c": [2]}),
        (TOOLBOX, {"air_temp_c": [-6, -10], "sea_temp_c": [2]}),
        (
            "time (UTC),air_temperature (degree_Celsius),wind_speed (m s-1)\n{},-6,10\n{},-10,20",
            {"air_temp_c": [-6, -10], "wind_speed_ms": [10, 20]},
        ),
        ("time,WSPD,TEMP\nUTC,m s-1,degrees_C\n{},10,2\n{},20,1", {"sea_temp_c": [2, 1]}),
        (
            NORA3_WAVES,
            {"wave_height_m": [3, 5], "wave_from_deg": [340, 10], "wave_period_s": [8, 10]},
        ),
        (
            "2025-01-14,00,-6.0,,80,,,340,36.0,,1002.0,,\n2025-01-14,01,-10.0,,90,,,10,72.0,,,,\n",
            {"air_temp_c": [-6, -10], "wind_speed_ms": [10, 20]},
        ),
        (
            "x,y,CLIMATE_IDENTIFIER,LOCAL_DATE,UTC_DATE,TEMP,WIND_SPEED,WIND_DIRECTION\n"
            "-53,47,1,2025-01-13 20:30:00,{},-6,0,0\n-53,47,1,2025-01-13 21:30:00,{},-10,72,36",
            {"wind_speed_ms": [0, 20], "wind_from_deg": [360]},
        ),
        (
            '"Date/Heure (HNL)","Temp (°C)","Dir. du vent (10s deg)","Vit. du vent (km/h)"\n'
            '"{}","-6,5","34","36"\n"{}","-10,0","1","72"',
            {"air_temp_c": [-6.5, -10], "wind_from_deg": [340, 10], "wind_speed_ms": [10, 20]},
        ),
        (
            "Name;Station;Time(norwegian mean time);Mean wind speed;Wind direction\n"
            "A;SN1;14.01.2025 01:00;1,5;-3\nA;SN1;14.01.2025 02:00;20;10",
            {"wind_speed_ms": [1.5, 20], "wind_from_deg": [10]},
        ),
        (
            "Datum Tid (UTC);Havstemperatur;Kvalitet;Mätdjup (m)\n{};2.0;G;1\n{};1.0;G;1",
            {"sea_temp_c": [2, 1]},
        ),
        (
            TEXTS["meds_buoy.csv"].replace(",1,47.0,53.0,100.0,3.00,8.00", ",4,47,53,100,9,28"),
            {"wave_height_m": [5], "air_temp_c": [-6, -10]},
        ),
        (TEXTS["meds_buoy.csv"].replace("5.00,10.00", ","), {"wave_period_s": [8, 10]}),
        ("valid_time,t2m,sea temp (C)\n{},267.15,2\n{},263.15,1", {"sea_temp_c": [2, 1]}),
        ("time,RH\n{},0.80\n{},0.90", {"humidity_pct": [80, 90]}),
        ("time,Hs (m),Tp\n{},3,8\n{},5,10", {"wave_period_s": [8, 10]}),
        ("time,u wind (m/s),v wind (m/s)\n{},-10,0\n{},0,10", {"wind_from_deg": [90, 180]}),
        ("time,Hs (m),Tp (s)\n{},3,8\n{},0,0", {"wave_height_m": [3]}),
        ("time,T2m (C),Tp (s)\n{},-6,8\n{},-10,9", {"wave_period_s": [8, 9]}),
        ("time,wind (m/s),Beaufort\n{},10,5\n{},20,8", {"wind_speed_ms": [10, 20]}),
        (NORA3_WAVES.replace("thq", "dd"), {"wave_from_deg": [340, 10]}),
        (
            "time,relative_humidity,atmp\nUTC,1,degree_C\n{},0.8,-6\n{},0.9,-9",
            {"humidity_pct": [80, 90]},
        ),
        ("time,TEMP (degrees_C),WSPD (m s-1)\n{},2,10\n{},1,20", {"sea_temp_c": [2, 1]}),
        ("time,2m_temperature\n{},267.15\n{},263.15", {"air_temp_c": [-6, -10]}),
        ("time,wind dir\n{},N by W\n{},SE by E", {"wind_from_deg": [348.75, 123.75]}),
    ],
    ids=range(24),
)
def test_other_layouts_of_the_sources(text, expected):
    found = values(read(text.format(*HOURS)))
    assert {key: found.get(key) for key in expected} == expected


ISD = """"STATION","DATE","REPORT_TYPE","WND","TMP","DEW","SLP","MA1","SA1"
"1","2025-01-14T00:00:00","FM-12","340,1,N,0100,1","-0060,1","-0060,1","10020,1",,"+020,1"
"1","2025-01-14T00:30:00","FM-15","999,9,V,0120,1","+0250,3","+9999,9","99999,9","10010,1,99999,9",
"1","2025-01-14T01:00:00","SOD  ","999,9,9,9999,9","-0100,1","+9999,9","99999,9",,"+999,9"
"""
JMA = """,,,,甲,甲,乙,乙,乙,乙
年,月,日,時,気温(℃),気温(℃),気温(℃),気温(℃),風速(m/s),風速(m/s)
,,,,,,,,,風向
,,,,,品質情報,,品質情報,,
2025,1,14,23,5.0,8,-6.0,8,10.0,西南西
2025,1,14,24,5.0,8,30.0,2,0.1,静穏
2025,1,15,1,5.0,8,-10.0,5,20.0,南
"""
OGIMET = """# Query made at 01/15/2025
202501140100 METAR COR XXXX 140100Z 01020MPS 2000 -FZRA BKN010 M10/M12 A2953
             RMK AO2 P0010 T11041120=
202501140030 METAR XXXX 140030Z NIL=
202501140000 SPECI XXXX 140000Z VRB10MPS 9999 M06/M09 Q1002 TEMPO 27050KT FZRA=
202501140000 METAR YYYY 140000Z 18005KT 9999 05/01 Q1020=
202501140200 TAF XXXX 140200Z 1403/1412 18060KT 9999=
"""


@pytest.mark.parametrize(
    ("text", "at", "expected"),
    [
        (
            ISD,
            None,
            {"wind_speed_ms": [10, 12], "wind_from_deg": [340], "air_temp_c": [-6, -10]}
            | {"pressure_hpa": [1002, 1001], "sea_temp_c": [2], "humidity_pct": [100]},
        ),
        (JMA, None, {"air_temp_c": [5, 5, 5]}),
        (
            JMA,
            "乙",
            {
                "air_temp_c": [-6, -10],
                "wind_speed_ms": [10, 0.1, 20],
                "wind_from_deg": [247.5, 180],
            },
        ),
        (
            OGIMET,
            "XXXX",
            {"wind_speed_ms": [10, 20], "wind_from_deg": [10], "air_temp_c": [-6, -10.4]}
            | {"pressure_hpa": [1002, 1000], "freezing_rain_mm_h": [0, 0, 2.54]},
        ),
        ("XXXX 142350Z 34010MPS\nXXXX 150050Z 01020MPS", None, {"wind_speed_ms": [10, 20]}),
        (TEXTS["spotter.csv"].replace("%rel", "%"), None, {"humidity_pct": []}),
    ],
    ids=["ISD", "JMA", "JMA's second", "METAR", "bare METAR", "Spotter"],
)
def test_flags_gaps_and_stations_in_station_records(text, at, expected):
    found = values(read(text, at=at))
    for key, wanted in expected.items():
        assert found.get(key, []) == pytest.approx(wanted, rel=1e-4), key


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("time,Hs (m),Tp (s)\n{},3,8\n{},5,1.6", "a sea of 5 m cannot have a period of 1.6 s"),
        ("valid_time,swh,pp1d\n{},3,1.2\n{},5,1.6", "cannot have a period"),
        ("time,air (C),dew point (C)\n{},-6,-8\n{},-10,2", "cannot have a dew point of 2 C"),
        ("time,RH (%)\n{},0.80\n{},0.90", "air is never as dry as 0.9 %"),
        ("valid_time,t2m\n{},-6\n{},-10", "check its unit"),
        ("valid_time,u100,v10\n{},1,1\n{},2,2", "at different heights"),
        (
            "year,month,day,hour,wdir,wspd\n2025,1,1,0,9,36\n2025,1,1,1,9,36",
            "does not say its unit",
        ),
        ("time,temperature\nUTC,degree_C\n{},2\n{},1", "may be the air or the sea"),
        ("XXXX 302350Z 34010KT\nXXXX 010050Z 01020KT", "pass the end of a month"),
        ("STATION,DATE,WND,TMP\n1,{},10,-6\n1,{},20,-9", "whole tenths and a flag"),
        ("time,wind force\n{},6\n{},35", "Beaufort force must be from 0 to 12"),
        ("time,wind from\n{},999\n{},10", "must be from -360 to 360"),
    ],
)
def test_what_cannot_be_right_is_refused(text, message):
    with pytest.raises(ValueError, match=message):
        read(text.format(*HOURS))


def test_a_mean_period_becomes_a_peak_period_with_a_note():
    text = TEXTS["pair_marine.csv"].replace("sea_surface_temperature (°C)", "wave_period (s)")
    weather = read(text.replace("3.0,2.0", "3.0,6.0").replace("5.0,1.0", "5.0,8.0"))
    assert values(weather)["wave_period_s"] == [7.2, 9.6]
    assert "1.20 times the mean wave period" in said(weather)


def test_the_ratios_of_periods_are_those_of_the_spectrum():
    f = np.geomspace(0.3, 100, 20_000)
    peak = np.exp(-((f - 1) ** 2) / (2 * np.where(f < 1, 0.07, 0.09) ** 2))
    spectrum = np.exp(-1.25 / f**4) / f**5 * 3.3**peak
    m = {n: np.trapezoid(spectrum * f**n, f) for n in (-1, 0, 1, 2)}
    ratios = [m[0] / m[-1], m[1] / m[0], np.sqrt(m[2] / m[0])]
    assert list(PEAK_RATIOS.values()) == pytest.approx(ratios, abs=0.005)


@pytest.mark.parametrize(
    ("text", "snow"),
    [
        ("valid_time,t2m,tp,ptype\n{},270,0.001,5\n{},270,0.00254,@", "5|3"),
        ("time,temp,rhum,prcp,coco\n{},-3,90,1,15\n{},-3,90,2.54,@", "15|10"),
        ("station,valid,tmpf,p01i,wxcodes\nX,{},28,T,FZFG\nX,{},28,0.1,@", "-SN|-FZRA BR"),
        (
            "Date/Time,Temp (C),Temp Flag,Precip. Amount (mm),Weather\n"
            "{},-3,,1,Freezing Fog\n{},-3,,2.54,@",
            "Snow|Freezing Rain",
        ),
        (
            "time,temperature_2m (°C),precipitation (mm),weather_code (wmo code)\n"
            "{},-3,1,71\n{},-3,2.54,@",
            "71|66",
        ),
    ],
    ids=["ERA5", "Meteostat", "ASOS", "Canada", "Open-Meteo"],
)
def test_precipitation_in_frost_is_freezing_rain_only_where_the_file_says_so(text, snow):
    dry, wet = (read(text.format(*HOURS).replace("@", code)) for code in snow.split("|"))
    assert "freezing_rain_mm_h" not in dry.series
    assert values(wet)["freezing_rain_mm_h"] == [0, 2.54]


def test_open_meteo_json_for_several_places():
    def place(north, speed):
        hourly = {"time": [*HOURS], "wind_speed_10m": [speed, speed]}
        units = {"time": "iso8601", "wind_speed_10m": "m/s"}
        return {"latitude": north, "longitude": 25, "hourly": hourly, "hourly_units": units}

    text = json.dumps([place(73, 10), place(74, 20)])
    assert values(read(text, at="74.1,25")) == {"wind_speed_ms": [20, 20]}


@pytest.mark.slow
@settings(max_examples=300, derandomize=True, deadline=None)
@given(
    st.sampled_from(sorted(TEXTS)),
    st.lists(st.tuples(st.integers(0, 900), st.text('09.,;-e:/" \n#([{T', max_size=4)), max_size=3),
)
def test_a_damaged_file_of_any_source_is_read_or_refused_by_name(name, edits):
    text = TEXTS[name]
    for place, insert in edits:
        place %= len(text) + 1
        text = text[:place] + insert + text[place + 1 :]
    try:
        assert parse_weather(text.encode(), "w.csv").series
    except ValueError as error:
        assert str(error).startswith("w.csv: ")
