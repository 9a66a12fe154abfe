"""Fresh installs outside the checkout, at both ends of what pyproject.toml allows."""

import json
import os
import re
import shutil
import subprocess
import sys
import tomllib
from contextlib import contextmanager
from http.client import HTTPConnection
from pathlib import Path
from urllib.parse import urlsplit

import pytest
from packaging.requirements import Requirement
from packaging.specifiers import SpecifierSet
from websockets.sync.client import connect

from sprayice import __version__
from sprayice.cli import app

ROOT = Path(__file__).parents[1]
PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]
EXTRAS = PROJECT["optional-dependencies"]
# The extras that read and draw files. The others would each cost a build of the FMU, or a host.
TRIED_EXTRAS = ("plots", "mesh", "weather", "chart")
WEATHER = ROOT / "tests" / "weather" / "samples"
ASK_VERSION = "import ensurepip, sys; print(sys.implementation.name, *sys.version_info[:4])"
WRITE_GRIB = """
import eccodes
with open("air.grib", "wb") as file:
    for hour in (0, 600):
        message = eccodes.codes_grib_new_from_samples("regular_ll_sfc_grib2")
        eccodes.codes_set(message, "shortName", "2t")
        eccodes.codes_set(message, "dataTime", hour)
        eccodes.codes_set_values(message, [263.15] * eccodes.codes_get_size(message, "values"))
        eccodes.codes_write(message, file)
"""
WRITE_MESH = """
import trimesh
trimesh.creation.box(bounds=[[-20, -5, 0], [20, 5, 6]]).export("hull.stl")
"""
STEP_BY_CLIENT = """
import sys
from sprayice_protocol import Client
with Client(sys.argv[1]) as client:
    print(round(client.step(60.0, {})["time_s"]))
"""
BARGE = """
format = 1
name = "barge"
hull = { length_m = 40, breadth_m = 10, depth_m = 6, mesh = "hull.stl" }
loading = { displacement_t = 1640, kg_m = 3 }
parts = [{ kind = "deck", name = "deck", z_m = 6, outline_m = [[-20, 5], [20, 5]] }]
"""


def lower_bound(requirement):
    wanted = Requirement(requirement)
    (bound,) = (each.version for each in wanted.specifier if each.operator == ">=")
    return f"{wanted.name}=={bound}"


def printed(*command):
    done = subprocess.run(command, capture_output=True, text=True)
    return done.stdout if done.returncode == 0 else ""


@pytest.fixture(scope="module")
def pythons():
    """The supported Pythons on PATH, in pyenv and in Windows's launcher, the oldest first."""
    folders = [Path(folder) for folder in os.get_exec_path()]
    if pyenv := shutil.which("pyenv"):
        folders += Path(printed(pyenv, "root").strip()).glob("versions/*/bin")
    programs = [path for folder in folders for path in folder.glob("python3.*")]
    programs = [sys.executable, *(p for p in programs if p.suffix[1:].isdigit() and p.exists())]
    if launcher := shutil.which("py"):
        programs += re.findall(r"\w:\\.*\.exe", printed(launcher, "--list-paths"))
    found = {}
    for program in programs:
        answer = re.fullmatch(r"cpython 3 (\d+) \d+ final\n", printed(program, "-c", ASK_VERSION))
        if answer and f"3.{answer[1]}" in SpecifierSet(PROJECT["requires-python"]):
            found.setdefault(int(answer[1]), program)
    return {f"3.{minor}": found[minor] for minor in sorted(found)}


def oldest_supported():
    return PROJECT["requires-python"].removeprefix(">=")


def lacking(what):
    (pytest.fail if os.environ.get("CI") else pytest.skip)(f"this machine has no {what}")


class Install:
    """A new venv, whose programs run in an empty folder with nothing of the checkout."""

    def __init__(self, python, folder):
        self.folder = folder
        self.scripts = folder / "venv" / ("Scripts" if os.name == "nt" else "bin")
        clean = {name: value for name, value in os.environ.items() if name != "PYTHONPATH"}
        self.options = {"cwd": folder, "env": clean, "text": True}
        subprocess.run([python, "-m", "venv", "venv"], check=True, **self.options)

    def run(self, program, *arguments, status=0):
        command = [self.scripts / program, *arguments]
        done = subprocess.run(command, capture_output=True, **self.options)
        assert done.returncode == status, done.stderr
        assert "Traceback" not in done.stderr and "Warning:" not in done.stderr, done.stderr
        return done.stdout

    @contextmanager
    def start(self, *arguments):
        """A command that keeps running. Gives the first line that it prints."""
        command = [self.scripts / "sprayice", *arguments]
        with subprocess.Popen(command, stdout=subprocess.PIPE, **self.options) as process:
            try:
                yield process.stdout.readline()
            finally:
                process.terminate()

    def check_commands(self):
        assert self.run("sprayice", "--version") == f"sprayice {__version__}\n"
        listed = self.run("sprayice", "--help")
        for command in app.registered_commands:
            assert command.name in listed
            assert "Usage" in self.run("sprayice", command.name, "--help")
        self.run("sprayice", "ship", status=2)  # a missing argument must not arrive as None

    def check_typed(self, *packages):
        found = {path.parent.name for path in self.folder.glob("venv/**/sprayice*/py.typed")}
        assert found == set(packages)

    def check_main_job(self):
        for ship in ("yubari-simplified", "zandberg"):
            out = json.loads(self.run("sprayice", "run", "beaufort-6", "--ship", ship, "--json"))
            assert out["time_s"] == 20 * 3600
            assert out["ice_mass_kg"] > 10_000
        assert "capsized at" in self.run("sprayice", "run", "yubari-rails-close")
        assert "capsized at" in self.run("sprayice", "run", "scandies-rose")  # with no chart too
        assert "Mean absolute error" in self.run("sprayice", "validate", "observed-rates")
        self.run("sprayice", "report", "beaufort-3", "-o", "debrief.html")
        assert (self.folder / "debrief.html").stat().st_size > 10_000

    def check_server_and_station(self):
        free = "tcp://127.0.0.1:*"
        options = "--clock", "host", "--bind", free, "--pub", free, "--record", "host.rec"
        with self.start("serve", "yubari-rails-close", *options) as ready:
            address = re.search(r"bind=(\S+)", ready)[1]
            rows = self.run("python", ROOT / "protocol" / "examples" / "host.py", address, "5")
            time_s, *_, ice_kg = rows.splitlines()[-1].split()
            assert time_s == "300" and float(ice_kg) > 0
            with self.start("station", "--connect", address, "--port", "0", "--no-browser") as line:
                place = urlsplit(line.split()[1]).netloc
                assert "<script" in page_at(place, "/")
                assert "The rails close" in page_at(place, "/debrief")
                options = {"origin": f"http://{place}", "max_size": None, "proxy": None}
                with connect(f"ws://{place}/feed", **options) as feed:
                    while not (state := json.loads(feed.recv(120)).get("state")):
                        pass
                assert state["time_s"] == 300
        assert "to 0:05:00" in self.run("sprayice", "replay", "host.rec")

    def check_extras(self):
        assert "Nearest land" in self.run("sprayice", "run", "scandies-rose")
        self.run("python", "-c", WRITE_MESH)
        (self.folder / "barge.toml").write_text(BARGE)
        assert "4.083, 3.000, 1.083 m" in self.run("sprayice", "ship", "barge.toml", "-o", "s.png")
        self.run("python", "-c", WRITE_GRIB)
        for file in ("air.grib", WEATHER / "era5_point.nc", WEATHER / "logbook.xlsx"):
            place = ["--at", "50,10"] if file == "air.grib" else []
            assert "air_temp_c" in self.run("sprayice", "weather", file, "-o", "w.png", *place)


def page_at(place, path):
    connection = HTTPConnection(place, timeout=120)
    try:
        connection.request("GET", path)
        return connection.getresponse().read().decode()
    finally:
        connection.close()


def test_all_that_a_user_installs_has_a_lower_bound():
    extras = [each for name in EXTRAS if name != "dev" for each in EXTRAS[name]]
    assert all(">=" in requirement for requirement in PROJECT["dependencies"] + extras)


def test_the_version_is_read_without_loading_any_library():
    code = "import sys, sprayice; print(sprayice.__version__, *sys.modules)"
    version, *loaded = printed(sys.executable, "-c", code).split()
    assert version == __version__
    assert not {"numba", "numpy", "pydantic", "zmq"} & set(loaded)


def test_the_client_alone_has_the_same_bounds_as_the_whole():
    client = tomllib.loads((ROOT / "protocol" / "pyproject.toml").read_text("utf-8"))["project"]
    assert set(client["dependencies"]) < set(PROJECT["dependencies"])
    assert client["requires-python"] == PROJECT["requires-python"]


@pytest.mark.slow
def test_the_client_installs_alone_and_steps_a_server(tmp_path):
    install = Install(sys.executable, tmp_path)
    install.run("python", "-m", "pip", "install", "--quiet", ROOT / "protocol")
    listed = json.loads(install.run("python", "-m", "pip", "list", "--format", "json"))
    versions = {each["name"].replace("_", "-"): each["version"] for each in listed}
    assert versions.keys() - {"pip", "setuptools"} == {"sprayice-protocol", "pyzmq", "msgpack"}
    assert versions["sprayice-protocol"] == __version__
    install.check_typed("sprayice_protocol")
    free = "tcp://127.0.0.1:*"
    serve = [sys.executable, "-m", "sprayice", "serve", "yubari-rails-close", "--clock", "host"]
    serve += ["--bind", free, "--pub", free]
    with subprocess.Popen(serve, stdout=subprocess.PIPE, text=True, cwd=tmp_path) as server:
        try:
            address = re.search(r"bind=(\S+)", server.stdout.readline())[1]
            assert install.run("python", "-c", STEP_BY_CLIENT, address) == "60\n"
        finally:
            server.terminate()


@pytest.mark.slow
def test_the_wheel_runs_on_the_oldest_python_and_the_lower_bounds(pythons, tmp_path):
    if oldest_supported() not in pythons:
        lacking(f"Python {oldest_supported()}")
    build = [sys.executable, "-m", "build", "--outdir", tmp_path, ROOT]  # by way of the sdist
    subprocess.run(build, check=True, cwd=tmp_path)
    (wheel,) = tmp_path.glob("*.whl")
    install = Install(pythons[oldest_supported()], tmp_path)
    wanted = PROJECT["dependencies"] + [each for name in TRIED_EXTRAS for each in EXTRAS[name]]
    pip = "python", "-m", "pip", "install", "--quiet", "--only-binary", ":all:"
    install.run(*pip, f"{wheel}[{','.join(TRIED_EXTRAS)}]", *map(lower_bound, wanted))
    install.check_commands()
    install.check_main_job()
    install.check_server_and_station()
    install.check_extras()
    install.check_typed("sprayice", "sprayice_protocol", "sprayice_fmu", "sprayice_bench")


@pytest.mark.slow
def test_git_installs_on_the_newest_python_with_no_extras(pythons, tmp_path, need_program):
    need_program("git")
    *_, newest = pythons  # It may be the oldest too. The libraries are still the newest.
    install = Install(pythons[newest], tmp_path)
    install.run("python", "-m", "pip", "install", "--quiet", f"git+{ROOT.as_uri()}")
    install.check_commands()
    install.check_main_job()
    install.check_server_and_station()
