"""What the first release stored. Never remake these samples: they stand for what users have."""

import json
import lzma
from pathlib import Path

import msgpack
import pytest
from pytest import approx

from sprayice import Simulation
from sprayice.recording.replay import replay, restore
from sprayice.recording.survey import scan
from sprayice.ships import load_ship

SAMPLES = Path(__file__).with_name("samples")
# The outputs that the first release gave, when it wrote each sample.
EXPECTED = json.loads((SAMPLES / "expected.json").read_text())
SHIPS = list(EXPECTED["snapshots"])


def unpacked(name):
    return lzma.decompress((SAMPLES / f"{name}.xz").read_bytes())


@pytest.mark.parametrize("name", SHIPS)
def test_a_snapshot_opens_whole_on_the_bundled_ship_and_on_her_old_file(name):
    saved = unpacked(f"{name}.snapshot")
    assert load_ship(name).fingerprint == msgpack.unpackb(saved)["fingerprint"]
    sim = Simulation(SAMPLES / f"{name}.toml")
    sim.restore(saved)
    expected = EXPECTED["snapshots"][name]
    assert {key: sim.outputs[key] for key in expected} == approx(expected, rel=1e-6)
    stored, now = (msgpack.unpackb(msgpack.unpackb(one)["body"]) for one in (saved, sim.snapshot()))
    for section in ("parameters", "inputs", "state", "elements"):
        assert {key: now[section][key] for key in stored[section]} == stored[section]
    assert sim.step(0.5)["time_s"] == 61


def test_a_recording_of_all_four_ships_and_a_doubtful_mesh_opens(tmp_path):
    """The hull of "keeled" would be refused as a file: its baseline was a guess."""
    (path := tmp_path / "five-ships.rec").write_bytes(unpacked("five-ships.rec"))
    contents = scan(path)
    assert contents.unread_bytes == 0
    ships = restore(contents).world.ships
    assert list(ships) == [*SHIPS, "keeled"]
    for name, expected in EXPECTED["recording"].items():
        assert {key: ships[name].sim.outputs[key] for key in expected} == approx(expected, rel=1e-6)
    assert "its baseline is in doubt" in ships["keeled"].design.hydrostatics.notes[0]
    done = replay(contents)
    assert (done.exercise.world.time_s, done.differs_at_s) == (60, None)
    assert done.taken_on_trust == done.checkpoints > 0
    assert done.exercise.world.first.sim.outputs == ships[SHIPS[0]].sim.outputs
