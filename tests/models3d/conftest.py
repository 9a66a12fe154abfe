import json
import os
import subprocess
import sys
from itertools import pairwise
from pathlib import Path

import numpy as np
import pytest
import trimesh
from trimesh.creation import box, cylinder
from typer.testing import CliRunner

from sprayice.cli import app

VALIDATE = """
const [validator, file] = process.argv.slice(1);
require(validator).validateBytes(new Uint8Array(require("fs").readFileSync(file)))
  .then((report) => console.log(JSON.stringify(report.issues.messages)));
"""


def loft(rows):
    """Quadrilaterals between rows of points."""
    rows = np.array(rows, float)
    index = np.arange(rows[:, :, 0].size).reshape(rows.shape[:2])
    quads = np.stack([index[:-1, :-1], index[1:, :-1], index[1:, 1:], index[:-1, 1:]], axis=2)
    faces = quads.reshape(-1, 4)[:, [[0, 1, 2], [0, 2, 3]]].reshape(-1, 3)
    return trimesh.Trimesh(rows.reshape(-1, 3), faces, process=False)


def tube(start, end, diameter):
    return cylinder(diameter / 2, segment=[start, end], sections=8)


def trawler_bodies(pointed_stern=False):
    """30 by 8 m, in the ship frame. Her deck is at 4 m, and she floats at 2.5 m."""
    half = {-15: 0.01 if pointed_stern else 3.6, -11: 2.4 if pointed_stern else 3.9, -6: 4}
    half |= {0: 4, 6: 4, 11: 2.4, 15: 0.01}
    section = [(1, 4), (1, 1), (0.6, 0), (-0.6, 0), (-1, 1), (-1, 4), (1, 4)]
    rings = [[(x, share * y, z) for share, z in section] for x, y in half.items()]
    transom = [(-15, 0, 2)] * len(section)
    bodies = {
        "hull": loft([transom, *rings]),
        "house": box(bounds=[(0, -2.5, 4), (6, 2.5, 6.5)]),
        "bridge": box(bounds=[(2, -2, 6.5), (5, 2, 9)]),
        "mast": tube((-4, 0, 4), (-4, 0, 14), 0.3),
        "stay": tube((-4, 0, 13.5), (-14, 0, 4), 0.02),
    }
    for side in 1, -1:
        aft = [(x, side * y) for x, y in half.items() if x <= 0]
        bodies[f"bulwark {side}"] = loft([[(*p, 4), (*p, 5)] for p in aft])
        fore = [(x, side * y) for x, y in half.items() if x >= 6]
        bars = [tube((*a, z), (*b, z), 0.04) for a, b in pairwise(fore) for z in (4.4, 4.7, 5)]
        posts = [tube((*p, 4), (*p, 5), 0.04) for p in fore[:2]]
        bodies[f"rail {side}"] = trimesh.util.concatenate(bars + posts)
    return bodies


@pytest.fixture
def bodies():
    return trawler_bodies()


@pytest.fixture(scope="session")
def make_bodies():
    return trawler_bodies


@pytest.fixture(scope="session")
def command():
    """`sprayice model ...` in this process. Gives what it printed, or raises its error."""

    def run(*arguments):
        result = CliRunner().invoke(app, ["model", *map(str, arguments)], catch_exceptions=False)
        assert result.exit_code == 0, result.output
        return " ".join(result.output.split())

    return run


@pytest.fixture(scope="session")
def trawler(tmp_path_factory, command):
    """Her model, her imported ship file, and what the import printed."""
    folder = tmp_path_factory.mktemp("trawler")
    model, ship = folder / "trawler.glb", folder / "trawler.toml"
    trimesh.Scene(trawler_bodies()).export(model)
    return model, ship, command("import", model, "--length-m", 30, "--draught-m", 2.5, "-o", ship)


@pytest.fixture(scope="session")
def gltf_errors(need_program):
    """What Khronos's validator finds wrong with a file."""
    validator = Path(sys.prefix, "javascript", "node_modules", "gltf-validator")
    if not validator.is_dir():
        (pytest.fail if os.environ.get("CI") else pytest.skip)("run `python dev.py check` first")

    def errors(path):
        arguments = [need_program("node"), "-e", VALIDATE, validator, path]
        messages = json.loads(subprocess.run(arguments, capture_output=True, check=True).stdout)
        return [message for message in messages if message["severity"] == 0]

    return errors
