import os
import subprocess
import sys

import pytest

LESSON = """
[[events]]
at_min = 2
name = "the turn"
set = { helm_deg = 15, telegraph = 0.3 }

[[objectives]]
kind = "limit"
output = "ice_mass_kg"
at_most = 20

[[objectives]]
kind = "order"
orders = ["helm"]
after = "the turn"
within_min = 5
"""


@pytest.fixture(scope="session")
def lesson(gale, tmp_path_factory):
    """Half an hour of the gale, with helm and telegraph orders, and two objectives."""
    folder = tmp_path_factory.mktemp("lesson")
    (folder / "boat.toml").write_bytes(gale.with_name("boat.toml").read_bytes())
    text = gale.read_text().replace("duration_h = 2", "duration_min = 30")
    (folder / "lesson.toml").write_text(text + LESSON)
    return folder / "lesson.toml"


@pytest.fixture
def start_study(tmp_path):
    started = []

    def start(*arguments):
        command = [sys.executable, "-m", "sprayice", "study", *map(str, arguments)]
        pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
        own_group = {"start_new_session": os.name == "posix"}
        started.append(subprocess.Popen(command, cwd=tmp_path, **pipes, **own_group))
        return started[-1]

    yield start
    for process in started:
        process.kill()
        process.communicate()
