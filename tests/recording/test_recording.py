import json
import shutil
import subprocess
import sys
from pathlib import Path

import msgpack
import pytest

from sprayice.recording.debrief import debrief_of_recording
from sprayice.recording.file import CHANGE, Writer, read_records
from sprayice.recording.recorder import Recorder
from sprayice.recording.replay import replay, restore
from sprayice.recording.survey import scan
from sprayice.server.launch import FREE_PORT, ServerProcess
from sprayice_protocol import Client

SAMPLE = Path(__file__).parent / "samples" / "format-1.rec"
FREE_PORTS = ("--bind", FREE_PORT, "--pub", FREE_PORT)
linux_only = pytest.mark.skipif(sys.platform != "linux", reason="needs prlimit and /dev/full")


def drill(client):
    """One of each change. The stored sample is a recording of this, ended by a kill."""
    client.request("add_ice", mass_kg=300, wind_off_bow_deg=30)
    client.step(20, {"heading_deg": 15})
    client.request("override", inputs={"air_temp_c": -25}, ramp_s=100)
    client.request("save", name="early")
    client.request("save", name="spare")
    client.request("trainee", show=["roll"])
    weather = b"time (h),wind speed (m/s)\n0,18\n1,20\n"
    client.request("load_weather", data=weather, name="buoy.csv")
    client.step(10.5)
    client.request("forget", name="spare")
    client.request("save", name="later")
    client.step(30)
    client.request("rewind", name="later")
    client.set({"deice_rate_kg_h": 200, "deice_side": "port"})
    client.request("release", owner="host", inputs=["heading_deg"])
    client.request("acknowledge")
    client.request("clock", paused=True)
    client.request("clock", paused=False)
    client.step(9.5)


@pytest.fixture(scope="module")
def killed(gale, tmp_path_factory):
    """A recording whose server was killed, and the debrief that it gave just before."""
    path = tmp_path_factory.mktemp("killed") / "drill.rec"
    options = ("--clock", "host", "--stale-after-s", "1e6", "--record", path)
    with ServerProcess(gale, *options) as server, Client(server.address, timeout_s=60) as client:
        drill(client)
        client.step(1900)
        while len([r for r in read_records(path) if r.kind == b"C"]) < 1:
            client.get()
        for heading_deg in range(5):
            client.step(3, {"heading_deg": heading_deg})
        debrief = client.request("debrief")["debrief"]
        server.process.kill()
    return path, debrief


def test_a_recording_gives_the_live_debrief(killed):
    path, debrief = killed
    assert debrief_of_recording(path)[0] == debrief


def test_a_replay_from_the_start_is_exact(killed, sprayice_command):
    path, debrief = killed
    done = replay(scan(path))
    assert (done.checkpoints, done.differs_at_s) == (1, None)
    outputs = json.loads(sprayice_command("replay", path, "--json").stdout)
    assert outputs == {name: debrief["outputs"][name] for name in outputs}


def test_a_replay_that_goes_another_way_is_found_out(killed, sprayice_command, tmp_path):
    with Writer(tmp_path / "altered.rec") as writer:
        for kind, payload, *_ in read_records(killed[0]):
            writer.append(kind, payload.replace(b"port", b"both") if kind == CHANGE else payload)
    result = sprayice_command("replay", writer.path)
    assert result.returncode == 1
    assert "differs from the recording at 0:32:20" in result.stderr


def test_a_tail_torn_at_any_byte_loses_only_its_own_record(killed, tmp_path):
    path, torn = killed[0], tmp_path / "torn.rec"
    *_, before, last = read_records(path)
    for size in range(last.start, last.end):
        torn.write_bytes(path.read_bytes()[:size])
        assert scan(torn).end == before.end
    for tail in (b"", bytes(4096), b"\xff" * 20):
        torn.write_bytes(path.read_bytes()[: last.end - 1] + tail)
        assert restore(scan(torn)).world.time_s == killed[1]["time_s"] - 3


def test_a_resume_goes_on_from_a_torn_tail_and_knows_repeats(
    killed, start_server, plain_host, tmp_path
):
    path, whole = tmp_path / "drill.rec", killed[0].read_bytes()
    path.write_bytes(whole + b"half a rec")
    server = start_server("--resume", path, "--stale-after-s", "1e6")
    debrief = server.client.request("debrief")["debrief"]
    assert "resumed" in debrief["log"].pop()["text"].lower()
    assert debrief == killed[1]
    assert path.with_name(f"drill.rec.cut-{len(whole)}").read_bytes() == b"half a rec"
    stepped = plain_host(server.address)("step", seq=41)
    server.process.kill()
    server.process.wait()

    server = start_server("--resume", path, "--stale-after-s", "1e6")
    assert plain_host(server.address)("step", seq=41) == stepped
    server.client.request("rewind", name="early")
    assert server.client.step(5)["time_s"] == 25
    server.stop()
    done = replay(scan(path))
    assert (done.exercise.world.time_s, done.differs_at_s) == (25, None)


@pytest.mark.slow
def test_wall_ticks_and_silences_replay_exactly(start_server, wait_for, gale, tmp_path):
    path = tmp_path / "wall.rec"
    options = ("--rate", "20", "--copies", "2", "--stale-after-s", "0.3")
    server = start_server(gale, *options, "--record", path, "--resume")
    server.client.set({"heading_deg": 30}, ship="boat-2")
    wait_for(lambda: server.client.get()["time_s"] >= 40)
    wait_for(lambda: server.client.request("get", ship="boat-2")["stale"])
    server.client.request("clock", paused=True)
    live = server.client.request("debrief", ship="boat-2")["debrief"]
    server.stop()
    done = replay(scan(path))
    assert done.differs_at_s is None
    assert done.exercise.world.log.describe("boat-2") == live["log"]
    assert debrief_of_recording(path, "boat-2")[0] == live


@pytest.mark.slow
def test_a_recording_is_never_harmed(killed, start_server, sprayice_command, gale, tmp_path):
    def refusal(*arguments):
        result = sprayice_command("serve", *arguments, *FREE_PORTS)
        assert result.returncode == 1
        return result.stderr

    path, other = tmp_path / "drill.rec", tmp_path / "notes.txt"
    shutil.copy(killed[0], path)
    other.write_text("not a recording at all")
    assert "exists" in refusal(gale, "--record", path)
    assert "another ship" in refusal(gale, "--ship", "yubari", "--record", path, "--resume")
    assert "not a sprayice recording" in refusal(gale, "--record", other, "--resume")
    assert (path.read_bytes(), other.stat().st_size) == (killed[0].read_bytes(), 22)
    start_server(gale, "--record", path, "--resume")
    assert "another server" in refusal("--resume", path)


def test_a_snapshot_from_another_ship_is_refused(killed, make_desk):
    contents = scan(killed[0])
    foreign = make_desk(ships=["boat=yubari-simplified"]).world.dump().data
    contents.checkpoint["world"] = foreign
    with pytest.raises(ValueError, match=r"drill\.rec: .*ship"):
        restore(contents)


def test_a_later_format_is_refused_by_name(tmp_path):
    path = tmp_path / "future.rec"
    path.write_bytes(b"sprayice recording\n\x02\0\0\0")
    with pytest.raises(ValueError, match="later release"):
        scan(path)


@linux_only
def test_a_disk_that_fills_is_reported_and_recording_comes_back(
    start_server, wait_for, gale, tmp_path
):
    import resource

    def alerts():
        return [alert["name"] for alert in client.request("state")["alerts"]]

    path = tmp_path / "full.rec"
    server = start_server(gale, "--clock", "host", "--record", path, stderr=subprocess.PIPE)
    client, pid = server.client, server.process.pid
    limits = resource.prlimit(pid, resource.RLIMIT_FSIZE)
    resource.prlimit(pid, resource.RLIMIT_FSIZE, (path.stat().st_size + 500, limits[1]))
    assert [client.step()["time_s"] for _ in range(20)] == list(range(1, 21))
    client.request("save", name="while full")
    wait_for(lambda: "recording_failed" in alerts())
    assert client.request("state")["recording"] == "failed"
    assert scan(path).unread_bytes == 0

    resource.prlimit(pid, resource.RLIMIT_FSIZE, limits)
    wait_for(lambda: "recording_failed" not in alerts())
    last = client.step(5)
    server.process.kill()
    assert (
        "recording failed: File too large. The exercise goes on" in server.process.communicate()[1]
    )
    exercise = restore(scan(path))
    assert (exercise.world.first.sim.outputs, list(exercise.points)) == (last, ["while full"])
    assert replay(scan(path)).exercise.world.first.sim.outputs == last


@linux_only
def test_a_disk_that_is_full_from_the_start(start_server, gale):
    server = start_server(gale, "--clock", "host", "--record", "/dev/full", stderr=subprocess.PIPE)
    assert server.client.step()["time_s"] == 1
    assert server.client.request("state")["recording"] == "failed"
    server.process.terminate()
    assert "No space left on device" in server.process.communicate()[1]
    assert server.process.returncode == 1


@linux_only
def test_stopping_with_the_disk_full_is_an_error(start_server, gale, tmp_path):
    import resource

    path = tmp_path / "full.rec"
    server = start_server(gale, "--clock", "host", "--record", path, stderr=subprocess.PIPE)
    server.client.step(5)
    resource.prlimit(server.process.pid, resource.RLIMIT_FSIZE, (path.stat().st_size,) * 2)
    server.client.step(5)
    server.process.terminate()
    assert "the end of the exercise could not be recorded" in server.process.communicate()[1]
    assert (server.process.returncode, restore(scan(path)).world.time_s) == (1, 5)


def test_a_resume_has_a_line_in_the_debrief(start_server, sprayice_command, gale, tmp_path):
    path, page = tmp_path / "twice.rec", tmp_path / "debrief.html"
    for _ in range(2):
        server = start_server(gale, "--clock", "host", "--record", path, "--resume")
        server.client.step(65)
        log = server.client.request("debrief")["debrief"]["log"]
        server.stop()
        assert server.process.returncode == 0
    assert [entry["time_s"] for entry in log if "Resumed from" in entry["text"]] == [65]
    assert replay(scan(path)).differs_at_s is None
    assert sprayice_command("report", path, "-o", page).returncode == 0
    assert "Resumed from the recording" in page.read_text("utf-8")


def test_the_stored_sample_opens_whole_and_resumes(start_server, tmp_path):
    contents = scan(SAMPLE)
    stored = msgpack.unpackb(contents.checkpoint["moment"])
    assert contents.unread_bytes == 0
    assert replay(contents).exercise.world.time_s == 40

    server = start_server("--resume", shutil.copy(SAMPLE, tmp_path))
    state, debrief = server.client.request("state"), server.client.request("debrief")["debrief"]
    assert (state["ship"], state["clock"], state["time_s"]) == ("boat", "host", 40)
    assert [point["name"] for point in state["points"]] == ["early", "later"]
    assert (state["inputs"]["air_temp_c"], state["owners"]["air_temp_c"]) == (-17, "instructor")
    assert (state["inputs"]["deice_side"], state["trainee"]) == ("port", ["roll"])
    assert (debrief["scenario"]["title"], debrief["scenario"]["weather"]) == (
        "A rising gale",
        "buoy.csv",
    )
    assert debrief["log"][: len(stored["log"])] == stored["log"]
    server.client.request("rewind", name="early")
    stored_ice_kg = debrief["trends"]["ice_mass_kg"][20]
    assert server.client.get()["ice_mass_kg"] == pytest.approx(stored_ice_kg, rel=1e-5)
    assert server.client.step(10)["time_s"] == 30


def test_a_recording_with_too_high_a_rate_resumes(make_desk, start_server, tmp_path):
    desk = make_desk(ships=[f"{n}=yubari-simplified" for n in range(5)])
    desk.exercise.settings.rate, desk.exercise.settings.paused = 3600.0, True  # as 0.2 left it
    with Writer(tmp_path / "fast.rec") as writer:
        Recorder(writer, desk.exercise, list, "wall", set()).close()
    assert start_server("--resume", writer.path).client.request("state")["rate"] == 3137
