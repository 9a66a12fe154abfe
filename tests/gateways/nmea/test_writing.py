"""Sentences out, read back by an independent parser."""

import numpy as np
import pytest
from pynmeagps import NMEAReader

from sprayice.exercise.alerts import RULES
from sprayice.gateways.nmea.alert_numbers import ALERT_NUMBERS
from sprayice.gateways.nmea.alert_panel import AlertPanel
from sprayice.gateways.nmea.inclinometer import Inclinometer, stability_sentence
from sprayice.gateways.nmea.sentences import field_text, parse


def by_kind(sentences):
    assert all(len(s) <= 82 and s.endswith(b"\r\n") for s in sentences)
    parsed = [NMEAReader.parse(sentence) for sentence in sentences]
    return {message.msgID: message for message in parsed}


def state(time_s, amplitude_deg, epoch="a", period_s=8.0):
    """A list of 2 degrees to starboard, and a roll about it."""
    times_s = time_s - 0.9 + np.arange(10) / 10
    rolls_deg = 2 + amplitude_deg * np.sin(2 * np.pi * times_s / 8)
    outputs = {
        "roll_deg": rolls_deg[-1],
        "pitch_deg": -1.26,
        "roll_period_s": period_s,
        "roll_samples_deg": rolls_deg.astype("<f4").tobytes(),
    }
    return {"epoch": epoch, "time_s": time_s, "outputs": outputs}


def test_xdr_has_the_names_and_signs_that_opencpn_reads():
    xdr, _ = Inclinometer().sentences(state(2, 10))
    assert xdr.startswith(b"$IIXDR,A,-1.3,D,PTCH,A,12.0,D,ROLL*")
    assert by_kind([xdr])["XDR"].data_02 == 12


def test_hrm_gives_the_last_roll_and_holds_the_peaks_until_a_rewind():
    inclinometer = Inclinometer()
    for time_s in range(23):
        hrm = by_kind(inclinometer.sentences(state(time_s, 20 if time_s < 9 else 5)))["HRM"]
    assert (hrm.heel, hrm.rollperiod, hrm.status) == (-3, 8, "A")
    assert (hrm.rollamplitudeport, hrm.rollpeakport, hrm.rollpeakstbd) == (3, 18, 22)
    hrm = by_kind(inclinometer.sentences(state(0, 0, epoch="b", period_s=120)))["HRM"]
    assert (hrm.rollperiod, hrm.rollpeakport, hrm.rollpeakstbd) == ("", 0, 2)


def alert(name="imo_gm", acknowledged=False):
    text = "GM, at 0.1 m, is *below* the limit° $!\r\n" * 3
    return {"name": name, "level": "alarm", "text": text, "acknowledged": acknowledged}


def test_an_alert_is_raised_repeated_acknowledged_and_cleared():
    panel = AlertPanel()

    def said(alerts, now_s):
        sent = by_kind(panel.sentences(alerts, now_s))
        alr, alf = sent["ALR"], sent["ALF"]
        assert (alr.alarmnum, alf.alertid, alf.alertpriority) == ("903", "10903", "A")
        return alr.alarmcond + alr.alarmstate, alf.alertstate, alf.revisionctr

    assert by_kind(panel.sentences([], 0))["ALC"].numAlerts == 0
    assert said([alert()], 1) == ("AV", "V", "1")
    assert panel.sentences([alert()], 2) == []
    assert said([alert()], 31) == ("AV", "V", "1")
    assert said([alert(acknowledged=True)], 32) == ("AA", "A", "2")
    assert said([], 33) == ("VA", "N", "3")


def test_every_alert_of_the_server_is_listed_under_its_own_number_and_title():
    names = [*RULES, "one_of_a_later_release", "and another!"]
    sent = [by_kind([line]) for line in AlertPanel().sentences([alert(n) for n in names], 0)]
    described = [each["ALF"] for each in sent if "ALF" in each]
    assert sum(each["ALC"].numAlerts for each in sent if "ALC" in each) == len(names)
    assert len({alf.alertid for alf in described}) == len(names)
    assert len({alf.alerttxt for alf in described}) == len(names)


def test_no_alert_text_is_cut_short_on_a_panel():
    alerts = [
        {"name": name, "level": rule.level, "text": rule.text, "acknowledged": False}
        for name, rule in RULES.items()
    ]
    sent = [parse(line.strip()) for line in AlertPanel().sentences(alerts, 0)]
    texts = {sentence.fields[-1] for sentence in sent if sentence.kind == "ALR"}
    assert texts == {field_text(rule.text, 1000) for rule in RULES.values()}


def test_the_released_numbers_stay():
    released = """capsized downflooded imo_gm rails_closed imo_area_30 imo_area_40 imo_area_30_40
    imo_gz imo_peak list water_on_deck ports_iced host_stale recording_failed rails_closing
    heavy_icing"""
    assert [ALERT_NUMBERS[name] for name in released.split()] == list(range(901, 917))


def test_a_panel_with_no_alerts_hears_that_we_are_alive():
    panel = AlertPanel()
    for now_s, is_due in ((0, True), (24, False), (25, True)):
        sent = panel.sentences([], now_s)
        assert set(by_kind(sent)) == ({"ALR", "ALC", "HBT"} if is_due else set())
    assert sent[0].startswith(b"$IIALR,,,V,V,*")


@pytest.mark.parametrize("state_every_s", [1.0, 1.1, 3.0])
def test_heartbeats_come_within_the_time_that_they_announce(state_every_s):
    panel, beats_s = AlertPanel(), []
    for now_s in np.arange(0, 200, state_every_s):
        if beat := by_kind(panel.sentences([], now_s)).get("HBT"):
            beats_s.append(now_s)
            announced_s = float(beat.payload[0])
    assert max(np.diff(beats_s)) < announced_s == 30


class Console:
    """A panel's commands to a gateway with one alarm and one caution."""

    def __init__(self, server_agrees=True):
        self.alerts = [alert(), alert("heavy_icing") | {"level": "caution"}]
        self.panel, self.told, self._server_agrees = AlertPanel(), [], server_agrees
        self.panel.sentences(self.alerts, 0)

    def __call__(self, body):
        def acknowledge(name):
            self.told.append(name)
            return self._server_agrees

        sent = self.panel.obey(parse(f"$BN{body}".encode(), False), acknowledge, now_s=1)
        return None if sent is None else by_kind(sent)


@pytest.mark.parametrize("body", ["ACK,903", "ACN,,SPI,10903,1,A,C", "ACN,120000,SPI,10903,,A,C"])
def test_an_acknowledgement_goes_to_the_server(body):
    console = Console()
    assert (console(body), console.told) == ({}, ["imo_gm"])


@pytest.mark.parametrize("which", ["SPI,10903,1", "SPI,0,0", ",0,"])
def test_a_silenced_alarm_sounds_again_after_half_a_minute(which):
    console = Console()
    console(f"ACN,,{which},S,C")
    asked = console("ACN,,SPI,10903,1,Q,C")
    assert (asked["ALF"].alertstate, asked["ALF"].revisionctr) == ("S", "2")
    assert (asked["ALR"].alarmstate, console.told) == ("V", [])
    for time_s, state in (29, "S"), (31, "V"):
        console.panel.sentences(console.alerts, time_s)
        assert console("ACN,,SPI,10903,1,Q,C")["ALF"].alertstate == state


def test_a_query_for_an_alert_that_is_not_active_is_answered():
    assert Console()("ACN,,SPI,10901,1,Q,C")["ALF"].alertstate == "N"


@pytest.mark.parametrize(
    "command",
    [
        "10903,1,O",  # hand over
        "10903,2,A",  # no such instance
        "10901,1,A",  # not active
        "10916,1,A",  # a caution
        "12345,1,Q",  # no such alert
        "0,0,A",  # all at once
    ],
)
def test_a_command_that_cannot_be_obeyed_is_refused(command):
    console = Console()
    refusal = console(f"ACN,,SPI,{command},C")["ARC"]
    assert (f"{refusal.alertid},{refusal.alertinst},{refusal.alertcmd}", console.told) == (
        command,
        [],
    )


def test_an_acknowledgement_that_the_server_refuses_is_refused():
    assert "ARC" in Console(server_agrees=False)("ACN,,SPI,10903,1,A,C")


@pytest.mark.parametrize("body", ["ACK,003", "ACK", "ACN,,FEC,10903,1,A,C", "ACN,,,3031,1,S,C"])
def test_commands_for_other_equipment_are_left_alone(body):
    assert Console()(body) is None


def test_stability_and_ice_go_out_as_xdr():
    outputs = {"gm_m": -0.0424, "ice_mass_kg": 1_234_567.8, "dimension_a_m": 0.25}
    xdr = by_kind([stability_sentence(outputs)])["XDR"]
    assert (xdr.tdrid_01, xdr.data_01, xdr.dataunit_01) == ("GM", -0.042, "M")
    assert (xdr.tdrid_02, xdr.data_02) == ("ICE_KG", 1_234_568)
    assert (xdr.tdrid_03, xdr.data_03, xdr.dataunit_03) == ("DIM_A", 0.25, "M")
