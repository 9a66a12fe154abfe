"""Logs as talkers and recorders write them. The values in `logs/` are invented."""

from functools import reduce
from operator import xor
from pathlib import Path

import pytest

from sprayice.gateways.link import ServerLink
from sprayice.gateways.nmea.gateway import Gateway, check_log
from sprayice.gateways.nmea.log import batches, read_log
from sprayice.gateways.nmea.ports import Ports
from sprayice.gateways.nmea.sentences import parse
from sprayice.gateways.nmea.talker_clock import TalkerClock
from sprayice.gateways.nmea.tally import Tally

LOGS = Path(__file__).with_name("logs")
RECORDED = {"heading_deg": 90, "wind_from_deg": 350, "wind_speed_ms": 20.58, "air_temp_c": -12.5}
EXPECTED = {
    "hdm.log": {"heading_deg": 90, "speed_ms": 0, "wind_from_deg": 120, "wind_speed_ms": 20}
    | {"latitude_deg": 73, "longitude_deg": 25},
    "vwr.log": {"heading_deg": 90, "speed_ms": 0, "wind_from_deg": 30, "wind_speed_ms": 20.58},
    "mmb_mhu.log": {"pressure_hpa": 990, "humidity_pct": 88},
    "xdr_airt.log": {"air_temp_c": -12.5, "pressure_hpa": 990},
    "xdr_unnamed.log": {"air_temp_c": -12.5},
    "xdr_vaisala.log": {"air_temp_c": -12.5, "humidity_pct": 88, "pressure_hpa": 990},
    "xdr_no_unit.log": {"pressure_hpa": 990, "host_roll_deg": -7, "host_pitch_deg": 2},
    "xdr_instance.log": {"air_temp_c": -9.5, "host_roll_deg": -5, "host_pitch_deg": 3},
    "psxn23.log": {"heading_deg": 90, "host_roll_deg": -6.5, "host_pitch_deg": 1.8}
    | {"host_heave_m": -0.4},
    "pashr_plain.log": {"heading_deg": 90, "host_roll_deg": -7, "host_pitch_deg": 2},
    "opencpn_vdr.csv": RECORDED,
    "opencpn_monitor.csv": RECORDED,
    "astern.log": {"heading_deg": 144.4, "speed_ms": -2.8}
    | {"latitude_deg": 50.03, "longitude_deg": -9.98},
}


def framed(body):
    return f"${body}*{reduce(xor, body.encode()):02X}"


@pytest.fixture
def play(server, client):
    def inputs_from(path):
        tally = Tally()
        with ServerLink(server.address, None, None, print) as link, Ports([], [], [], print) as out:
            Gateway(link, out, tally, print, follow_time=False).replay(read_log(path))
        assert not tally.bad
        state = client.request("state")
        return {n: state["inputs"][n] for n, owner in state["owners"].items() if owner == "host"}

    return inputs_from


@pytest.mark.parametrize("name", EXPECTED)
def test_a_log_sets_these_inputs_and_no_others(name, play):
    inputs = {name: value for name, value in play(LOGS / name).items() if value is not None}
    assert inputs == pytest.approx(EXPECTED[name], abs=0.01)


@pytest.mark.parametrize(
    ("said", "readings"),
    [
        ("PSXN,20,0,2,2,0 PSXN,23,1,2,3,4", {"host_roll_deg": 1, "host_pitch_deg": 2}),
        ("PSXN,20,0,0,1,2 PSXN,23,1,2,3,4", {"attitude_true_deg": 3, "host_heave_m": -4}),
        ("PSXN,20,2,2,2,2 PSXN,20,0,0,0,0 PSXN,23,1,,,", {"host_roll_deg": 1}),
        ("PSXN,24,1,2,3,4", {}),  # rates
        ("PASHR,,,T,1,2,3", {"host_roll_deg": 1, "host_pitch_deg": 2}),
        ("PASHR,120000,90,T,1,2,3,0.1,0.1,0.1,1,0", {}),
        ("PASHR,ATT,88536,345,1,2,0.1,0.1,0", {}),  # another sentence, with pitch first
        ("IIXDR,C,3,C,WaterTemp#0,C,20,C,Cabin#Air", {"sea_temp_c": 3}),
        ("WIXDR,C,-3,C,Temp#0,P,1,B,Press#1", {"air_temp_c": -3, "pressure_hpa": 1000}),
        ("WIXDR,C,30,C,Temp#Heater", {}),
    ],
)
def test_motion_sensors_and_tagged_names(said, readings):
    tally = Tally()
    assert [tally.read(framed(body).encode()) for body in said.split()][-1][1] == readings


def test_the_compass_still_rules_in_a_log_of_compressed_time(play, tmp_path):
    bodies = ["GPRMC,120000,A,,,,,4,270,,,", "HEHDT,90,T", "GPRMC,120100,A,,,,,4,270,,,"]
    (tmp_path / "log").write_text("\n".join(map(framed, bodies)))
    inputs = play(tmp_path / "log")
    assert (inputs["heading_deg"], inputs["speed_ms"]) == pytest.approx((90, -2.058), abs=0.01)


@pytest.mark.parametrize(
    "form",
    [
        '2025-01-14T12:00:{second:02}.000Z,NMEA0183,,"{sentence}"',
        "17368560{second:02}000;N;{sentence}",
        "17368560{second:02}.000 {sentence}",
        "{sentence},17368560{second:02}",
        "[14/01/2025 12:00:{second:02}] RX: {sentence}<CR><LF>",
        '{{"at": "12:00:{second:02}", "line": "{sentence}\\r\\n"}}',
        "\\s:HE0001,c:17368560{second:02}*00\\{sentence}",
        "12:00:{second:02}\t{sentence}\tCOM3",
    ],
)
@pytest.mark.parametrize("has_checksum", [True, False])
def test_a_recorders_wrapping_is_removed_and_its_time_is_kept(form, has_checksum, tmp_path):
    sentence = framed("HEHDT,90.0,T") if has_checksum else "$HEHDT,90.0,T"
    lines = [form.format(second=second, sentence=sentence) for second in (0, 5, 25)]
    (tmp_path / "log").write_text("\n".join(["Recorded on board!", *lines]))
    pieces = read_log(tmp_path / "log")
    assert [parse(piece, has_checksum).fields[:2] for piece in pieces] == [["90.0", "T"]] * 3
    if has_checksum:
        assert [step_s for _, step_s in batches(pieces)] == [5, 20, 1]


def test_a_log_that_gives_nothing_fails_and_names_what_it_holds(
    sprayice_command, server, client, tmp_path
):
    bodies = ["GPZDA,120000,,,,,", "SDDPT,7.8,,", "PGRME,1,M", "IIHDT,,T", "ERXDR,C,85,C,ENGINE#0"]
    (tmp_path / "log").write_text("\n".join(map(framed, bodies)))
    done = sprayice_command("nmea", "--connect", server.address, "--log", tmp_path / "log")
    assert (done.returncode, client.get()["time_s"]) == (1, 0)
    assert "gives no heading, speed or weather" in done.stderr
    assert "1 DPT, 1 PGRME, 1 HDT (empty or void), 1 XDR C ENGINE#0" in done.stderr
    with pytest.raises(ValueError, match="try --no-checksum"):
        check_log([b"$HEHDT,90.0,T"], Tally(), "log")


@pytest.mark.parametrize(
    ("said", "elapsed_s"),
    [
        ("GPZDA,235959 GPZDA,000004", 5),
        ("GPRMC,110000 GPGGA,110003 GPZDA,110004", 4),  # one talker takes turns
        ("GPZDA,110000 RAZDA,140000 GPZDA,110002 RAZDA,140002", 2),  # two clocks
        ("GPZDA,110000 GPZDA,110018 GPZDA,110001 GPZDA,110019", 19),  # and under one name
        ("GPZDA,110000 RAZDA,090000 GPZDA,110000 RAZDA,090007", 7),  # one has stopped
        ("GPZDA,110000 GPZDA,110010 GPZDA,080000 GPZDA,080005", 16),  # a new exercise
        ("GPZDA,110000 GPZDA, GPZDA,996100 GPZDA,110001", 1),
    ],
)
def test_the_talkers_time(said, elapsed_s):
    clock = TalkerClock()
    assert sum(clock.hear(parse(framed(body).encode())) for body in said.split()) == elapsed_s


def zda(time_s):
    return framed(f"GPZDA,{time_s // 3600:02}{time_s // 60 % 60:02}{time_s % 60:02}").encode()


@pytest.mark.parametrize(
    ("times_s", "elapsed_s"),
    [
        ([t + ahead for t in range(21) for ahead in (0, 45)], 20),
        ([t + ahead for t in range(21) for ahead in (45, 0)], 20),
        ([t + ahead for t in range(21) for ahead in (0, 45, 90)], 20),
        ([t + ahead for t in range(21) for ahead in (0, 300, 300, 300)], 20),  # a faster talker
        ([t + ahead for t in range(21) for ahead in (0, 7200)], 20),
        ([t + ahead for t in range(21) for ahead in (0, 45)[t > 10 :]], 20),  # the first stops
        ([t + ahead for t in range(21) for ahead in (0, 45)[: 1 + (t > 10)]], 20),  # one joins
        ([0, 1, 2, 500, 3, 4], 4),  # one wrong time
        ([0, 1, 2, 62, 122, 182, 242, 243], 243),  # one clock, accelerated
        ([0, 1, 2, 152, 153, 154], 154),
        ([600, 660, 720, 780, 0, 60, 120, 180], 361),  # and started again
    ],
)
def test_clocks_that_share_a_name_add_no_time(times_s, elapsed_s):
    clock, pieces = TalkerClock(), [zda(time_s) for time_s in times_s]
    assert sum(clock.hear(parse(piece)) for piece in pieces) == elapsed_s
    assert clock.held_s == 0
    assert sum(step_s for _, step_s in batches(pieces)) == elapsed_s + 1


def test_a_gap_in_a_log_stays_where_it_is():
    found = batches([zda(time_s) for time_s in (0, 1, 101, 102, 103, 403)])
    assert [step_s for _, step_s in found] == [1, 100, 1, 1, 300, 1]


@pytest.mark.parametrize("failed", ["WIMWV,,T,,M,V", "WIMWV,10,T,20,M,V", "SDDPT,7.8,,"])
def test_a_wind_sensor_that_fails_raises_an_alert_until_it_is_back(failed, play, client, tmp_path):
    def alerts_after(*winds):
        bodies = [(f"GPZDA,1200{t:02}", "HEHDT,90,T", wind) for t, wind in enumerate(winds)]
        (tmp_path / "log").write_text("\n".join(framed(b) for batch in bodies for b in batch))
        assert play(tmp_path / "log")["wind_speed_ms"] == 20
        return [alert["name"] for alert in client.request("state")["alerts"]]

    good = "WIMWV,10,T,20,M,A"
    assert alerts_after(good, good, *[failed] * 5) == []
    assert alerts_after(good, good, *[failed] * 15) == ["sensor_lost"]
    texts = [entry["text"] for entry in client.request("history")["log"]]
    assert any(text.startswith("No data from the sensor for wind") for text in texts)
    assert alerts_after(good) == []
