"""The gateway as a process, between real sockets and a real server."""

import random
import signal
import socket
import subprocess
import sys
import time
from contextlib import contextmanager
from functools import reduce
from operator import xor
from urllib.parse import urlsplit

import pytest
from pynmeagps import NMEAReader

from sprayice.server.launch import ServerProcess
from sprayice_protocol import Client

COMMAND = [sys.executable, "-m", "sprayice", "nmea", "--connect"]
WAIT_S = 60


def framed(*bodies):
    return b"".join(b"$%s*%02X\r\n" % (b.encode(), reduce(xor, b.encode(), 0)) for b in bodies)


@contextmanager
def gateway(server, *options):
    """Yields the process, then its UDP and its TCP address."""
    ports = ["--listen", "udp://127.0.0.1:0", "--listen", "tcp://127.0.0.1:0"]
    command = [*COMMAND, server.address, *ports, *options]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as process:
        try:
            ready, *places = process.stdout.readline().replace("listen=", "").split()
            assert ready == "ready"
            yield process, *(("127.0.0.1", urlsplit(place).port) for place in places)
        finally:
            process.kill()


def wait_for(client, condition):
    deadline = time.monotonic() + WAIT_S
    while not condition(state := client.request("state")):
        assert time.monotonic() < deadline, state["inputs"]
        time.sleep(0.05)
    return state


def wait_for_inputs(client, **inputs):
    return wait_for(
        client, lambda state: {k: state["inputs"][k] for k in inputs} == pytest.approx(inputs)
    )


def line_with(text, lines):
    deadline = time.monotonic() + WAIT_S
    while text not in (line := next(lines)):
        assert time.monotonic() < deadline, line
    return line


def test_sentences_steer_the_ship_and_her_motion_comes_back(server, client):
    with socket.socket(type=socket.SOCK_DGRAM) as plotter:
        plotter.bind(("127.0.0.1", 0))
        plotter.settimeout(WAIT_S)
        send = f"udp://127.0.0.1:{plotter.getsockname()[1]}"
        with gateway(server, "--send", send, "--ignore", "mtw") as (_, udp, tcp):
            plotter.sendto(framed("HEHDT,90.0,T", "YXMTW,20,C", "WIMWV,270,T,20.0,M,A"), udp)
            wait_for_inputs(client, heading_deg=90, wind_from_deg=0, wind_speed_ms=20, sea_temp_c=2)
            with socket.create_connection(tcp) as talker:
                talker.sendall(framed("WIMTA,-14.5,C"))
                wait_for_inputs(client, air_temp_c=-14.5)
            outputs = client.step(33)
            wanted = (round(outputs["pitch_deg"], 1), round(outputs["roll_deg"], 1))
            assert any(wanted)
            for _ in range(WAIT_S):
                xdr = NMEAReader.parse(line_with(b"PTCH", iter(lambda: plotter.recv(100), b"")))
                if (xdr.data_01, xdr.data_02) == wanted:
                    break
            assert (xdr.data_01, xdr.data_02) == wanted


def test_a_panel_gets_an_alert_and_acknowledges_it(server, client):
    with gateway(server) as (_, _, tcp), socket.create_connection(tcp, WAIT_S) as panel:
        lines = panel.makefile("rb")
        line_with(b"HRM", lines)
        client.request("add_ice", mass_kg=200_000)
        client.step(1)
        assert b",903,A,V," in line_with(b",903,", lines)
        panel.sendall(framed("BNACK,903"))
        assert b",903,A,A," in line_with(b",903,", lines)
        acknowledged = [a["name"] for a in client.request("state")["alerts"] if a["acknowledged"]]
        assert acknowledged == ["imo_gm"]


def test_a_panel_silences_an_alert_and_is_refused_a_hand_over(server, client):
    client.request("add_ice", mass_kg=200_000)
    with gateway(server) as (_, _, tcp), socket.create_connection(tcp, WAIT_S) as panel:
        lines = panel.makefile("rb")
        gm_m = NMEAReader.parse(line_with(b",GM,", lines)).data_01
        assert gm_m == round(client.get()["gm_m"], 3)
        panel.sendall(framed("CAACN,,SPI,10903,1,S,C", "CAACN,,SPI,10903,1,O,C"))
        line_with(b",B,A,S,SPI,10903,", lines)
        assert b",SPI,10903,1,O*" in line_with(b"ARC", lines)
        assert not any(alert["acknowledged"] for alert in client.request("state")["alerts"])


def test_the_talkers_time_moves_the_clock_live(server, client):
    with (
        gateway(server, "--follow-time") as (_, udp, _),
        socket.socket(type=socket.SOCK_DGRAM) as to,
    ):

        def time_after(heading_deg, *times):
            stream = framed(*(f"GPZDA,{at},,,,," for at in times), f"HEHDT,{heading_deg},T")
            for start in range(0, len(stream), 7):  # as a serial-to-network converter may cut it
                to.sendto(stream[start : start + 7], udp)
            return wait_for_inputs(client, heading_deg=heading_deg % 360)["time_s"]

        assert time_after(10, "235950", "235951", "235952") == 2
        assert time_after(20, "235952", "235952") == 2  # paused
        time_after(361, "235957", "000002", "000232")
        # So long a step goes in parts, and the heading comes with the first of them.
        assert wait_for(client, lambda state: state["time_s"] >= 162)["time_s"] == 162


@pytest.mark.slow
def test_following_the_time_needs_the_hosts_clock(start_server, scenario, sprayice_command):
    options = ("--listen", "udp://127.0.0.1:0", "--follow-time")
    done = sprayice_command("nmea", "--connect", start_server(scenario).address, *options)
    assert done.returncode == 1
    assert "start it with --clock host" in done.stderr


@pytest.mark.parametrize("options", [(), ("--ship", "yubari-simplified")])
def test_it_follows_the_ship_of_a_new_scenario(server, client, options):
    with (
        gateway(server, *options) as (process, _, tcp),
        socket.create_connection(tcp, WAIT_S) as talker,
    ):
        client.request("load", scenario="yubari-voyage")
        talker.sendall(framed("HEHDT,77.0,T"))
        assert wait_for_inputs(client, heading_deg=77)["ship"] == "yubari"
        line_with("now following yubari", process.stdout)
        client.request("add_ice", mass_kg=1234)
        line_with(b",1234,,ICE_KG", talker.makefile("rb"))


def malformed(count):
    """Each is wrong in its frame, or has a right checksum over a wrong field."""
    chance = random.Random(1)
    forms = ["HEHDT,{},T", "WIMWV,10,R,{},N,A", "WIMWD,{},T,,M,9,N,,M", "IIXDR,C,{},C,AIRTEMP"]
    forms += ["GPRMC,,A,,,,,{},45,,,", "VWVHW,{},T,,M,5,N,,K", "YXMTW,{},C", "VDVBW,{},0,A,,,V"]
    wrong = ["nan", "inf", "1e9", "-999", "9" * 400, "1.2.3", "0x1F", "1_0", "-", ".", "١", "%s"]
    for _ in range(count):
        form = chance.choice(forms)
        good = framed(form.format(5)).strip()
        place = chance.randrange(1, len(good) - 3)
        yield chance.choice(
            [
                framed(form.format(chance.choice(wrong))).strip(),
                good[:place],
                good[:place] + b"~" + good[place + 1 :],
                b"?" + chance.randbytes(40).translate(None, b"\r\n$!"),
            ]
        )


@pytest.mark.slow
def test_100000_malformed_sentences_change_nothing(server, client):
    before = client.request("state")
    with gateway(server) as (process, udp, tcp):
        with socket.create_connection(tcp, WAIT_S) as talker:
            talker.sendall(b"\r\n".join(malformed(100_000)) + b"\r\n")
            status = line_with(" 100000 bad", process.stdout)
        assert "0 used, 0 not needed" in status
        after = client.request("state")
        assert all(after[key] == before[key] for key in ("inputs", "owners", "outputs", "stale"))
        with socket.socket(type=socket.SOCK_DGRAM) as talker:
            talker.sendto(framed("HEHDT,33.0,T"), udp)
        wait_for_inputs(client, heading_deg=33)
        if sys.platform != "win32":
            process.send_signal(signal.SIGINT)
            assert process.wait(WAIT_S) == 0


def test_a_log_steps_a_server_under_the_hosts_clock(server, client, tmp_path):
    """No compass, so the course over ground stands in; the wind is apparent."""
    log = b"".join(
        framed(f"GPZDA,1200{second:02},,,,,", "IIHDT,,T", "IIVTG,200,T,,M,,N,18,K")
        + framed("IIMWV,0,R,17,M,A")
        + b"$IIMWV,0,R,99\r\n"
        for second in range(0, 60, 2)
    )
    (tmp_path / "boat.nmea").write_bytes(log)
    command = [*COMMAND, server.address, "--log", tmp_path / "boat.nmea"]
    printed = subprocess.run(command, capture_output=True, text=True, check=True).stdout
    assert "60 used, 60 not needed, 30 bad (30 no checksum)" in printed
    state = wait_for_inputs(client, heading_deg=200, wind_from_deg=200, wind_speed_ms=12)
    assert state["time_s"] == 59
    assert state["outputs"]["relative_wind_ms"] == pytest.approx(17)


@pytest.mark.slow
def test_it_outlives_a_silent_talker_and_a_lost_server(scenario):
    talker = socket.socket(type=socket.SOCK_DGRAM)
    with talker, ServerProcess(scenario) as first, gateway(first) as (process, udp, _):
        talker.sendto(framed("HEHDT,10.0,T"), udp)
        with Client(first.address, timeout_s=WAIT_S) as client:
            assert wait_for(client, lambda state: state["stale"])["inputs"]["heading_deg"] == 10
        first.stop()
        talker.sendto(framed("HEHDT,20.0,T"), udp)
        line_with("no reply from", process.stdout)
        with (
            ServerProcess(scenario, "--bind", first.address, "--pub", first.pub_address),
            Client(first.address, timeout_s=WAIT_S) as client,
        ):
            wait_for_inputs(client, heading_deg=20)


@pytest.mark.parametrize("is_echoed", [False, True])
def test_a_hosts_roll_is_taken_and_our_own_is_not(is_echoed, server, client):
    """The host writes its roll just as we do, and a multiplexer may send ours back late."""
    scenario = b"format = 1\nship = 'yubari-simplified'\nduration_h = 1\nmodels.motion = 'host'"
    client.request("load", data=scenario, name="host.toml")
    with gateway(server) as (_, _, tcp), socket.create_connection(tcp, WAIT_S) as host:
        lines, ours = host.makefile("rb"), []
        for heading_deg, roll_deg in enumerate([0, 2, 4, 2, 0], 1):
            roll = framed(f"IIXDR,A,0.0,D,PTCH,A,{roll_deg:.1f},D,ROLL")
            host.sendall(roll + b"".join(ours * is_echoed) + framed(f"HEHDT,{heading_deg},T"))
            state = wait_for_inputs(client, heading_deg=heading_deg)
            assert state["inputs"]["host_roll_deg"] == roll_deg
            client.step(1)
            while ours[1:2] != [roll]:
                ours = [line_with(b",GM,", lines), next(lines), next(lines)]


def test_two_clocks_on_one_input_live(server, client):
    with gateway(server, "--follow-time") as (_, _, tcp), socket.create_connection(tcp) as talker:
        times = [f"12{t // 60:02}{t % 60:02}" for s in range(21) for t in (s, s + 45)]
        talker.sendall(framed(*(f"GPZDA,{at}" for at in times), "HEHDT,7,T"))
        assert wait_for_inputs(client, heading_deg=7)["time_s"] == 20
