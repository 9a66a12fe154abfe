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
