"""Each published case meets its targets, or is a known miss."""

import json
import re
import subprocess
import sys
from pathlib import Path

import pytest

from sprayice.engine import Engine
from sprayice.validation import CASES
from sprayice.validation.scoring import Row, Score, rank_correlation

PAGE = Path(__file__).parents[2] / "docs" / "validation.md"
SLOW = {"chung-ice", "chung-ice-warm-film", "zandberg-motion", "voyage-range", "unseen-rates"}
SLOW |= {"yubari-voyage", "observed-rates"}
KNOWN_MISSES = {
    ("chung-ice-warm-film", "Largest error"),
    ("zandberg-motion", "The share of capsizes rises with the ice, in steps of 2"),
}


@pytest.mark.parametrize(
    "name", [pytest.param(name, marks=[pytest.mark.slow] * (name in SLOW)) for name in CASES]
)
def test_case(name):
    scores = CASES[name]().scores
    missed = {(name, score.name) for score in scores if score.met is False}
    assert missed == {miss for miss in KNOWN_MISSES if miss[0] == name}
    assert f"`{name}`" in PAGE.read_text("utf-8")


def test_flood_water_is_no_ballast_to_an_iced_ship():
    sim = Engine("zandberg")
    sim.add_weight(67.5e3, 15, 0, 11.5)
    before = sim.outputs
    state = sim.buffers.state_record
    state.space_gain_m3[0] = state.space_flood_m3[0] = 50
    state.space_gain_kg[0] = 50 * 1025
    sim.advance(0)
    assert sim.outputs["righting_energy_j"] < before["righting_energy_j"]


def test_scores_can_miss():
    assert Score("", 2, "", 1).met is False
    assert Score("", 0.5, "", 1, "at least").met is False


def test_rank_correlation_shares_ranks_among_ties():
    pairs = [(1, 10), (2, 20), (3, 20), (40, 5)]
    assert rank_correlation([Row("", *pair, "") for pair in pairs]) == pytest.approx(
        -0.316, abs=1e-3
    )


def test_the_command_prints_and_plots(tmp_path):
    def run(*arguments):
        command = [sys.executable, "-m", "sprayice", "validate", *arguments]
        return subprocess.run(command, cwd=tmp_path, capture_output=True, encoding="utf-8")

    assert re.search(
        r"4\.051\d* +4\.051 +m\b.*Targets: 1 met, 0 missed", run("sea-state").stdout, re.S
    )
    assert (tmp_path / "validation.png").read_bytes().startswith(b"\x89PNG")
    assert len(json.loads(run("katmai-bay", "--json").stdout)["katmai-bay"]["rows"]) == 16
    refused = run("sea-stat")
    assert (refused.returncode, "did you mean 'sea-state'" in refused.stderr) == (1, True)
