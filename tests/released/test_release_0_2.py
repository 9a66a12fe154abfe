"""What release 0.2 stored. Never remake these samples: they stand for what users have."""

import json
import lzma
import shutil
from pathlib import Path

import msgpack
import pytest
from pytest import approx

from sprayice import Simulation
from sprayice.exercise import playback
from sprayice.exercise.script import Script
from sprayice.recording.debrief import debrief_of_recording
from sprayice.recording.file import CHANGE, PIECE, read_records
from sprayice.recording.replay import replay
from sprayice.recording.survey import scan
from sprayice.scenarios import load_scenario
from sprayice.server.keys import AllowedKeys, make_keys
from sprayice.ships import load_ship

SAMPLES = Path(__file__).with_name("samples") / "0.2"
EXPECTED = json.loads((SAMPLES / "expected.json").read_text("utf-8"))
ALFA, BRAVO, HOSTED = EXPECTED["recording"]["ships"]


def unpacked(name):
    return lzma.decompress((SAMPLES / f"{name}.xz").read_bytes())


@pytest.fixture
def recording(tmp_path):
    """Two exercises; the second has twelve ships, checkpoints in pieces, and ends in a kill."""
    (path := tmp_path / "class.rec").write_bytes(unpacked("class.rec"))
    return path


@pytest.mark.parametrize("name", EXPECTED["snapshots"])
def test_a_snapshot_opens_whole_on_the_bundled_ship_and_on_her_old_file(name):
    saved, expected = unpacked(f"{name}.snapshot"), EXPECTED["snapshots"][name]
    for ship in (name, SAMPLES / "ships" / f"{name}.toml"):
        sim = Simulation(ship)
        sim.restore(saved)
        assert {key: sim.outputs[key] for key in expected} == approx(expected, rel=1e-6)
    stored, now = (msgpack.unpackb(msgpack.unpackb(one)["body"]) for one in (saved, sim.snapshot()))
    for section in ("parameters", "inputs", "state", "elements"):
        assert {key: now[section][key] for key in stored[section]} == stored[section]
    assert sim.step(0.5)["time_s"] == 61


@pytest.mark.parametrize("name", EXPECTED["fingerprints"])
def test_each_loading_keeps_its_fingerprint(name):
    ship = load_ship(name)
    for loading, fingerprint in EXPECTED["fingerprints"][name].items():
        assert msgpack.unpackb(Simulation(ship, loading=loading).snapshot())["fingerprint"] == (
            fingerprint
        )


@pytest.mark.parametrize("path", sorted(SAMPLES.glob("scenarios/*.toml")), ids=lambda p: p.stem)
def test_a_scenario_plays(path):
    world = playback.unattended(Script(load_scenario(path)))
    world.advance(60)
    assert world.first.sim.outputs["time_s"] == 60


def test_a_key_keeps_its_role(tmp_path):
    make_keys(tmp_path, ["teacher"])
    admission = Path(shutil.copy(SAMPLES / "bridge.pub", tmp_path / "allowed"))
    key = json.loads(admission.read_text())["public"].encode()
    assert AllowedKeys(tmp_path).role_of(key) == "host"


def test_a_recording_reports(recording):
    expected, (debrief, _) = EXPECTED["recording"], debrief_of_recording(recording)
    marks = [
        [r["attempt"], r["ship"], [m["result"] for m in r["marks"]]] for r in debrief["results"]
    ]
    assert [row for row in marks if row[1] in expected["ships"]] == expected["marks"]
    # The last order is given again, and now goes to the autopilot.
    assert [e["text"].replace("Steer", "Heading") for e in debrief["log"]] == expected["log"]
    assert debrief["time_s"] == expected["time_s"]
    # The last seconds are run again, with today's physics.
    assert debrief["outputs"]["ice_mass_kg"] == approx(expected["ships"][ALFA]["ice_mass_kg"], 0.02)
    assert [r["text"] for row in debrief["results"] for r in row["remarks"]] == [
        "Turned in good time",
        "Kept her course",
    ]
    assert debrief_of_recording(recording, attempt=1)[0]["time_s"] == 155
    assert debrief_of_recording(recording, exercise=1)[0]["time_s"] == 30
    done = replay(scan(recording))
    assert (done.differs_at_s, done.exercise.world.time_s) == (None, expected["time_s"])


def test_a_recording_resumes_and_rewinds(recording, start_server):
    client = start_server("--resume", recording, "--stale-after-s", "1e6").client
    for ship in (BRAVO, HOSTED):
        state, expected = client.request("state", ship=ship), EXPECTED["recording"]["state"][ship]
        for key in ("inputs", "owners"):
            assert {name: state[key][name] for name in expected[key]} == expected[key]
        for key in ("ramps", "weights", "points", "watch"):
            assert state[key] == expected[key]
    assert client.request("state")["steering_to"] == {"heading_deg": 90}
    client.request("rewind", name="turning")
    assert client.request("state")["steering_to"] == {"heading_deg": 200}
    assert client.step(200)["ship_heading_deg"] == approx(200, abs=25)
    client.request("rewind", name="Start")
    state = client.request("state")
    assert (state["outputs"]["ice_mass_kg"], state["inputs"]["sea_temp_c"]) == (approx(200), 1)
    assert len(client.request("hello", geometry=False)["attempts"]) == 3


def test_damage_in_a_checkpoints_pieces_falls_back_to_the_one_before(recording):
    records = list(read_records(recording))
    piece = next(each for each in records if each.kind == PIECE)
    assert any(each.kind == CHANGE for each in records if each.start > piece.start)
    data = bytearray(recording.read_bytes())
    data[piece.start + 100] ^= 0xFF
    recording.write_bytes(data)
    debrief = debrief_of_recording(recording)[0]
    assert "damaged" in debrief["warnings"][0]
    assert 0 < debrief["time_s"] < EXPECTED["recording"]["time_s"]
