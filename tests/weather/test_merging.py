"""Several files, a window, a place, and the stored form of the result."""

import gzip
import io
import json
import zipfile
import zlib
from pathlib import Path

import msgpack
import pytest

from sprayice.weather import load_weather, parse_weather, read_weather, restore_weather
from sprayice.weather.selection import Selection
from sprayice.weather.weather import MARK

SAMPLES = Path(__file__).parent / "samples"
PAIR = [SAMPLES / "pair_air.csv", SAMPLES / "pair_marine.csv"]
RELEASED = json.loads((SAMPLES / "released.json").read_text("utf-8"))


def table(heading, day=14, first_hour=0, *readings):
    rows = (f"2025-01-{day} {first_hour + n:02}:00,{cell}\n" for n, cell in enumerate(readings))
    return f"time,{heading}\n{''.join(rows)}"


def read(*texts, **selection):
    files = [(f"{number}.csv", text.encode()) for number, text in enumerate(texts, 1)]
    return read_weather(files, **selection)


def test_the_air_and_the_sea_merge():
    weather = load_weather(PAIR)
    assert weather.source == "pair_air.csv + pair_marine.csv"
    assert weather.series == {
        "air_temp_c": [(0, -6), (3600, -8), (7200, -10)],
        "wind_speed_ms": [(0, 10), (3600, 15), (7200, 20)],
        "sea_temp_c": [(0, 2), (7200, 1)],
        "wave_height_m": [(0, 3), (7200, 5)],
    }


def test_files_merge_by_their_dates_and_the_first_rules():
    weather = read(table("wind (m/s)", 14, 1, 11, 12), table("wind (m/s)", 14, 0, 20, 21, 22, 23))
    assert weather.series["wind_speed_ms"] == [(0, 20), (3600, 11), (7200, 12), (10800, 23)]
    assert "2.csv: an earlier table is used where both give wind_speed_ms" in weather.notes


def test_parts_of_one_input_may_come_from_different_files():
    weather = read(table("u wind (m/s)", 14, 0, -3, -3), table("v wind (m/s)", 14, 0, -4, 4))
    assert weather.series["wind_speed_ms"] == [(0, 5), (3600, 5)]


def test_a_zip_is_merged_and_what_is_no_weather_in_it_is_named():
    with zipfile.ZipFile(file := io.BytesIO(), "w") as archive:
        archive.writestr("a/air.csv.gz", gzip.compress(PAIR[0].read_bytes()))
        archive.write(PAIR[1], "a/sea.csv")
        archive.writestr("terms.txt", "Free to use")
    weather = parse_weather(file.getvalue(), "w.zip")
    assert weather.series == load_weather(PAIR).series
    assert any("passed over w.zip, terms.txt" in note for note in weather.notes)


WIND = table("wind (m/s),wind from", 14, 0, "10,350", "20,10", "30,10")
LOCAL = (SAMPLES / "eccc_hourly.csv").read_text("utf-8")
PLACES = (SAMPLES / "openmeteo_two_places.csv").read_text("utf-8")
STATIONS = "station,time,wind (m/s)\n" + "".join(
    f"{name},2025-01-14 0{hour}:{minute},{speed}\n"
    for name, minute, speed in (("North Cape", 20, 10), ("Bear Island", 50, 20))
    for hour in range(3)
)


@pytest.mark.parametrize(
    ("texts", "selection", "message"),
    [
        ((WIND, table("Hs (m)", 20, 0, 3, 4)), {}, "no time in common"),
        ((WIND, "hours,Hs (m)\n0,3\n1,4"), {}, "2.csv: its dates are not complete"),
        ((LOCAL, PLACES), {}, "1.csv: it is in local time and 2.csv is in UTC"),
        ((WIND,), {"start": "2025-02-01"}, "outside the record, which runs from 2025-01-14 00:00"),
        (
            (WIND,),
            {"start": "2025-01-14 02:00", "end": "2025-01-14 01:00"},
            "must come after the start",
        ),
        ((WIND,), {"start": "01/02/2025"}, "cannot read the start '01/02/2025'"),
        (("hours,Hs (m)\n0,3\n1,4",), {"end": "2025-01-14"}, "give the times in hours"),
        ((PLACES,), {"at": "25,73"}, "its nearest place, 0, 73.00 N 25.00 E, is 6054 km"),
        ((PLACES,), {"at": "95,20"}, "not on the Earth"),
        ((PLACES,), {"at": "73,5,25,0"}, "cannot read the place"),
        ((STATIONS,), {"at": "73,25"}, "by name, as the file has no positions"),
        ((STATIONS,), {"at": "Hopen"}, "must name one of its places: North Cape; Bear Island"),
        ((WIND + "2027-01-01 00:00,5,5",), {}, "choose a start and an end"),
    ],
)
def test_what_cannot_be_merged_or_chosen_is_refused(texts, selection, message):
    with pytest.raises(ValueError, match=message):
        read(*texts, **selection)


@pytest.mark.parametrize(
    ("start", "end"),
    [
        ("2025-01-14 00:30", "2025-01-14T01:30Z"),
        ("2025-01-14T01:30+01:00", "14.01.2025 01:30"),
        ("30 min", "1.5h"),
    ],
)
def test_a_window_starts_between_readings(start, end):
    assert read(WIND, start=start, end=end).series == {
        "wind_speed_ms": [(0, 15), (1800, 20), (3600, 25)],
        "wind_from_deg": [(0, 0), (1800, 10), (3600, 10)],
    }


def test_a_date_alone_takes_in_the_whole_day():
    text = table("wind (m/s)", 13, 23, 1) + "2025-01-14 12:00,2\n2025-01-15 01:00,3"
    assert read(text, start="2025-01-14", end="2025-01-14").duration_s == 86400


def test_a_fault_far_outside_the_window_does_not_matter():
    assert read(WIND + "2025-03-01 00:00,oops,5", end="2025-01-14 01:00").duration_s == 3600


def test_a_place_is_chosen_by_position_or_by_name():
    assert read(PLACES, at="74.2N 20E").series["air_temp_c"] == [(0, -12), (3600, -13)]
    assert {speed for _, speed in read(STATIONS, at="bear").series["wind_speed_ms"]} == {20}
    assert {speed for _, speed in read(STATIONS).series["wind_speed_ms"]} == {10}


def test_a_ship_on_passage_is_one_place():
    log = table("lat,lon,wind (m/s)", 14, 0, "70,20,1", "70,20,2", "71,21,3", "71,21,4")
    named = table("place,wind (m/s)", 14, 0, "Port,1", "Bank,2", "Bank,3", "Port,4")
    assert [len(read(text).series["wind_speed_ms"]) for text in (log, named)] == [4, 4]


@pytest.mark.parametrize(
    "text", ["-60.5,-20.25", "60.5S 20.25W", "60°30'S, 20°15'W", "-60.5 -20.25"]
)
def test_spellings_of_a_position(text):
    assert Selection.parse(None, None, text).place == (-60.5, -20.25)


def test_the_stored_form_gives_the_same_weather_back():
    weather = load_weather(PAIR, "2025-01-14 00:30")
    for data in (weather.data, (SAMPLES / "format-1.weather").read_bytes()):
        for again in (restore_weather(data), parse_weather(data)):
            assert (again.series, again.duration_s) == (weather.series, 5400)
    assert restore_weather(weather.data).notes == weather.notes


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"format": 3}, "needs a newer sprayice"),
        ({"duration_s": 60}, "out of range or out of order"),
        ({"series": {"helm_deg": [b"\0" * 4, b"\0" * 8]}}, "helm_deg"),
        ({"series": {"air_temp_c": [b"\0" * 4, b"\xff" * 8]}}, "out of range"),
    ],
)
def test_a_stored_form_is_not_trusted(change, message):
    content = msgpack.unpackb(zlib.decompress(load_weather(PAIR).data[len(MARK) :]))
    with pytest.raises(ValueError, match=message):
        parse_weather(MARK + zlib.compress(msgpack.packb(content | change)))


@pytest.mark.parametrize("name", RELEASED)
def test_a_raw_file_in_an_old_recording_plays_as_it_did(name):
    """released.json is what release 0.1 made of these files, right or wrong."""
    weather = restore_weather((SAMPLES / name).read_bytes())
    found = {"duration_s": weather.duration_s, "series": weather.series}
    assert json.loads(json.dumps(found)) == RELEASED[name]


def test_an_old_recording_opens_with_a_file_that_is_now_refused():
    data = b"hours,Hs (m),Tp (s)\n0,5,1.6\n1,5,1.6\n" + b"," * 200_000
    for refused in (data, data.rstrip(b",")):
        with pytest.raises(ValueError, match=r"longer than|cannot have a period"):
            parse_weather(refused)
    assert restore_weather(gzip.compress(data)).series["wave_period_s"] == [(0, 1.6), (3600, 1.6)]
