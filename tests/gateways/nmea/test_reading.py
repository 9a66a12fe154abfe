"""Sentences in, without sockets."""

import math
from functools import reduce
from operator import xor

import pytest

from sprayice.gateways.nmea.instruments import Instruments
from sprayice.gateways.nmea.log import batches, read_log
from sprayice.gateways.nmea.readings import read
from sprayice.gateways.nmea.sentences import (
    BadSentence,
    DatagramJoiner,
    StreamSplitter,
    parse,
    split,
)

KN = 1852 / 3600


def framed(body):
    return b"$%s*%02X" % (body.encode(), reduce(xor, body.encode()))


def hear(instruments, now_s, *bodies):
    for body in bodies:
        instruments.hear(read(parse(framed(f"II{body}"))), now_s)
    return instruments.take_inputs(now_s)


def at(north_deg, east_deg):
    return {"latitude_deg": north_deg, "longitude_deg": east_deg}


def wind(speed_ms, from_deg):
    return {"wind_speed_ms": speed_ms, "wind_from_deg": from_deg}


EAST_AT_3 = ["HDT,90.0,T", "VHW,,T,,M,,N,10.8,K"]
SHORT_MDA = {"pressure_hpa": 1001, "air_temp_c": -4}
UNDER_WAY = {"heading_deg": 90, "speed_ms": 3}


@pytest.mark.parametrize(
    ("bodies", "inputs"),
    [
        (["HDT,274.1,T"], {"heading_deg": 274.1}),
        (["THS,12.5,S"], {"heading_deg": 12.5}),
        (["HDG,355.0,2.0,W,10.0,E"], {"heading_deg": 3}),
        (["HDG,100,,,,", "RMC,,A,,,,,,,,4.0,W"], {"heading_deg": 96}),
        (["VHW,182.4,T,181.7,M,6.0,N,11.1,K"], {"heading_deg": 182.4, "speed_ms": 6 * KN}),
        (["VBW,-2.0,0.1,A,5.0,0.0,A"], {"speed_ms": -2 * KN}),
        (["VBW,9.0,0.1,V,5.0,0.0,A"], {"speed_ms": 5 * KN}),
        (["VTG,224.4,T,220.0,M,5.8,N,,,D"], {"heading_deg": 224.4, "speed_ms": 5.8 * KN}),
        (["VTG,224.4,T,220.0,M,0.0,N,0.0,K"], {"speed_ms": 0}),
        (  # Bridge Command's date
            ["RMC,120000.00,A,5003.000,N,00958.000,W,8.0,45.0,20250131,,,A,S"],
            {"heading_deg": 45, "speed_ms": 8 * KN} | at(50.05, -9 - 58 / 60),
        ),
        (["GGA,1,5629.400,S,15700.600,E,1,12,,,M,,M,,"], at(-56.49, 157.01)),
        (["GLL,0030.0,N,00030.0,W"], at(0.5, -0.5)),
        (["GGA,1,5629.4,N,15700.6,E,0,0", "GLL,5629.4,N,15700.6,E,1,V"], {}),
        (["GLL,5679.4,N,15700.6,E", "GLL,9100,N,15700,E", "GLL,5629.4,N,,"], {}),
        (["RMC,,A,5629.4,,15700.6,W,0,,,,"], {"speed_ms": 0}),
        ([*EAST_AT_3, "MWV,300,T,20.0,M,A"], UNDER_WAY | wind(20, 30)),
        ([*EAST_AT_3, "MWV,0,R,13.0,M,A"], UNDER_WAY | wind(10, 90)),
        # Apparent wind of 4 m/s on the beam at 3 m/s: a 3-4-5 triangle, from the quarter.
        (["MWV,90,R,14.4,K,A", *EAST_AT_3], UNDER_WAY | wind(5, 216.869898)),
        ([*EAST_AT_3, "MWD,300.0,T,,M,20.0,N,,M"], UNDER_WAY | wind(20 * KN, 300)),
        (["HDG,0,,,5,W", "MWD,,T,300,M,,N,9.0,M"], {"heading_deg": 355} | wind(9, 295)),
        (["MWD,,,,,08.16,N,04.20,M"], {"wind_speed_ms": 8.16 * KN}),
        (["MWD,,,,,8.0,N,,M", "MWV,30,T,9,N,A"], wind(9 * KN, 30)),
        (
            ["MDA,29.53,I,0.9990,B,-10.0,C,1.5,C,,,-10.0,C,20.0,T,,M,,N,18.0,M"],
            wind(18, 20)
            | {"pressure_hpa": 999, "air_temp_c": -10, "sea_temp_c": 1.5, "humidity_pct": 100},
        ),
        (["HDT,361.5,T"], {"heading_deg": 1.5}),
        (["HDT,-725,"], {"heading_deg": 355}),
        (["HVM,4.0,W", "HDM,2.0,M"], {"heading_deg": 358}),
        (["OSD,80.0,A,95,P,6.0,W,,,N"], {"heading_deg": 80, "speed_ms": 6 * KN}),
        (["OSD,80.0,A,260,P,6.0,P,,,N"], {"heading_deg": 80, "speed_ms": -6 * KN}),
        (["VTG,054.7,034.4,005.5,010.2"], {"heading_deg": 54.7, "speed_ms": 5.5 * KN}),
        (["RMA,A,,,,,,,3.0,10.0,,"], {"heading_deg": 10, "speed_ms": 3 * KN}),
        (["HDT,10,T", "VTG,190,T,,M,0.5,N,,K"], {"heading_deg": 10, "speed_ms": -0.5 * KN}),
        ([*EAST_AT_3, "VWT,30,R,,N,,M,36,K"], UNDER_WAY | wind(10, 120)),
        ([*EAST_AT_3, "VWR,90,L,,N,4,M,,K"], UNDER_WAY | wind(5, 323.130102)),
        (["MMB,29.53,I,,B", "MHU,70,,,"], {"pressure_hpa": 1000.000967, "humidity_pct": 70}),
        (["MDA,,I,1.001,B,-4,C", "MWH,10,f,,M"], SHORT_MDA | {"wave_height_m": 3.048}),
        (["XDR,P,1001,B,AtmPress,C,269.15,K,Air#0"], SHORT_MDA),
        (["XDR,P,100100,P,ENV_ATMOS_P,C,-4,,Outside Temp"], SHORT_MDA),
        (["XDR,C,2,C,SST,H,60,,RH"], {"sea_temp_c": 2, "humidity_pct": 60}),
        (["XDR,C,20,C,ENV_INAIR_T,C,-25,C,WCHR,C,9,C,,C,9,C,0,P,1,B,OIL,C,40,C,ENGWATER"], {}),
        (["MTA,-12.5,C", "MTW,35.6,F"], {"air_temp_c": -12.5, "sea_temp_c": 2}),
        (
            ["XDR,C,-9.5,C,TempAir,P,99800,P,Baro,H,80,P,ENV_OUTSIDE_H,C,85.0,C,ENGINE#0"],
            {"air_temp_c": -9.5, "pressure_hpa": 998, "humidity_pct": 80},
        ),
        (  # groups out of step, and one that is broken
            ["XDR,C,C,-3.5,C,AIRTEMP,A,0.5,D,HEEL,A,-2.-1,D,TRIM,P,1.011,B,BARO"],
            {"air_temp_c": -3.5, "host_roll_deg": 0.5, "pressure_hpa": 1011},
        ),
        (["HDT,,T", "THS,10,V", "MWV,10,R,9,N,V", "RMC,,V,,,,,8,45,,,", "VTG,1,T,,,8,N,,,N"], {}),
    ],
)
def test_what_sentences_set(bodies, inputs):
    assert hear(Instruments(), 0, *bodies) == pytest.approx(inputs)


def test_the_best_source_rules_until_it_falls_silent():
    instruments = Instruments()
    course = "VTG,100,T,,M,,N,18,K"
    assert hear(instruments, 0, "HDT,90,T", course) == pytest.approx(
        {"heading_deg": 90, "speed_ms": 5 * math.cos(math.radians(10))}
    )
    assert "heading_deg" not in hear(instruments, 5, course)
    assert hear(instruments, 11, course)["heading_deg"] == 100
    assert hear(instruments, 12) == {}


def test_wind_off_the_bow_uses_the_ships_heading_when_no_sentence_gives_one():
    instruments = Instruments()
    instruments.ship_heading_deg, instruments.ship_speed_ms = 200, 4
    assert hear(instruments, 0, "MWV,0,R,14,M,A") == pytest.approx(wind(10, 200))


@pytest.mark.parametrize(
    ("piece", "cause"),
    [
        (b"$IIHDT,90.0,T*00", "wrong checksum"),
        (b"$IIHDT,90.0,T", "no checksum"),
        (b"\xff\xfe", "not a sentence"),
        (framed("IIHDT,nan,T"), "not a number"),
        (framed("IIHDT,999.9,T"), "out of range"),
        (framed("IIHDT,90,M"), "unknown unit"),
        (framed("IIMWV,10,T,20,X,A"), "unknown unit"),
        (framed("IIMWV,10,T,99,M,A"), "out of range"),
        (framed("IIMWV,10,Q,9,M,A"), "unknown status"),
        (framed("IIVHW,10,T"), "too few fields"),
    ],
)
def test_bad_sentences_name_their_cause(piece, cause):
    with pytest.raises(BadSentence, match=cause):
        read(parse(piece))


def test_sentences_are_found_however_they_are_packed():
    one, two = framed("HEHDT,1,T"), framed("WIMTA,2,C")
    assert split(one + b"\r\n" + two) == split(one + two + b"\n") == [one, two]
    assert split(b"UdPbC\0\\s:HE0001*45\\" + one + b"\r\n12:00:01 " + two) == [one, two]
    scrap, whole = split(b"$HEHDT,$HEHDT,3" + two)
    assert whole == two
    with pytest.raises(BadSentence):
        parse(scrap, need_checksum=False)
    stream, data = StreamSplitter(), one + b"\r\n" + two
    found = [piece for byte in data for piece in stream.feed(bytes([byte]))]
    assert found + stream.feed(b"") == [one, two]


def test_a_sentence_split_over_datagrams_is_joined_for_each_sender():
    one, two, joiner = framed("HEHDT,1,T"), framed("WIMTA,2,C"), DatagramJoiner()
    for cut in range(1, len(one)):
        assert joiner.feed("a", one[:cut], 0) == joiner.feed("b", two[:cut], 0) == []
        assert joiner.feed("a", one[cut:] + b"\0", 0) == [one]
        assert joiner.feed("b", two[cut:] + b"\r\n", 0) == [two]
    assert joiner.feed("a", one[:-3], 0) == joiner.overdue(0.5) == []
    assert joiner.feed("a", two[:-3], 0.5) == [one[:-3]]  # neither checksum nor line end
    assert joiner.overdue(2) == [two[:-3]]


@pytest.mark.parametrize(
    ("body", "readings"),
    [
        ("C,-3,C,4,C,15,C,5,P,990,H,4", {"air_temp_c": -3, "pressure_hpa": 990}),
        ("C,15,C,6,U,24,N,4", {}),
        ("C,-3,C,,C,15,C,", {}),  # which is the air?
        ("C,-3,C", {"air_temp_c": -3}),
    ],
)
def test_a_weather_sensor_need_not_name_the_air(body, readings):
    assert read(parse(framed(f"WIXDR,{body}"))) == readings


def test_a_log_is_paced_by_its_own_times(tmp_path):
    times = ("235958", "235958", "000001.5", "080000")
    lines = [line for at in times for line in (framed(f"GPZDA,{at},,,,,"), framed("HEHDT,1,T"))]
    (tmp_path / "log").write_text(b"\r\n".join(lines).decode(), encoding="utf-16")
    paced = [(len(batch), step_s) for batch, step_s in batches(read_log(tmp_path / "log"))]
    assert paced == [(4, 3.5), (4, 1)]  # One time alone, far off, may be another clock's.


def test_a_log_without_times_goes_at_4800_baud():
    line = framed("HEHDT,1,T")
    total_s = sum(step_s for _, step_s in batches([line] * 3200))
    assert total_s == pytest.approx(3200 * (len(line) + 2) * 10 / 4800, abs=1)


def test_a_pause_a_slow_sensor_and_a_stopped_ship_lose_no_sensor():
    instruments = Instruments()
    for now_s in [*range(100), *range(400, 500)]:
        wind = ["MWV,0,T,9,M,A"] * (now_s % 25 == 0 and now_s != 400)
        hear(instruments, now_s, f"VTG,90,T,,M,{8 * (now_s < 50)},N,,K", *wind)
        assert now_s < 25 or instruments.lost.names() == []
