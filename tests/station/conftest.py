import os
import subprocess
import sys
from contextlib import contextmanager
from types import SimpleNamespace

import pytest

from sprayice.server.launch import ServerProcess
from sprayice.station.feed import Link
from sprayice.station.web import Station
from sprayice_protocol import Client

PATIENCE_S = 120
COLD_BREEZE = """
format = 1
title = "A cold breeze"
aim = "Known only to the instructor."
ship = "yubari"
duration_h = 0.5

[start]
air_temp_c = -8
sea_temp_c = 1
wind_speed_ms = 12
wind_from_deg = 20
speed_ms = 3
"""


@pytest.fixture(scope="session")
def scenario_file(tmp_path_factory):
    path = tmp_path_factory.mktemp("station") / "breeze.toml"
    path.write_text(COLD_BREEZE)
    return path


@pytest.fixture(scope="session")
def server(scenario_file):
    """Under the host's clock, so that time moves only when a test steps."""
    with ServerProcess(scenario_file, "--clock", "host", "--stale-after-s", "9999") as process:
        yield process


@pytest.fixture
def client(server):
    """The exercise at its start."""
    with Client(server.address, timeout_s=PATIENCE_S) as connection:
        connection.request("load", data=COLD_BREEZE.encode(), name="breeze.toml", copies=1)
        connection.request("clock", paused=False)
        connection.request("trainee", allow=[])
        connection.request("sign_off")
        yield connection


@pytest.fixture(scope="module")
def station(server):
    with Station(Link(server.address)) as pages:
        yield pages


@pytest.fixture(scope="session")
def launch():
    """Runs a command that serves the pages, and reads their addresses from what it prints."""

    @contextmanager
    def start(*arguments):
        command = [sys.executable, "-m", "sprayice", *arguments, "--no-browser"]
        pipes = {"stdin": subprocess.DEVNULL, "stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
        with subprocess.Popen(
            command, text=True, start_new_session=os.name != "nt", **pipes
        ) as run:
            try:
                lines = []
                for line in run.stdout:
                    lines.append(line)
                    if line.startswith("Trainee:"):
                        break
                else:
                    pytest.fail(run.stderr.read())
                url, trainee_url = (line.split()[1] for line in lines[-2:])
                yield SimpleNamespace(process=run, lines=lines, url=url, trainee_url=trainee_url)
            finally:
                run.terminate()

    return start


@pytest.fixture(scope="module")
def chromium(need_program):
    from playwright.sync_api import expect, sync_playwright

    expect.set_options(timeout=PATIENCE_S * 1000)
    program = need_program("chromium", "chromium-browser", "google-chrome", "chrome")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=program)


@pytest.fixture
def browser(chromium):
    """Opens pages. The test fails on any console error, and on any request beyond loopback."""
    # With less motion the sea stands still, so that drawing it does not starve the other tests.
    context = chromium.new_context(viewport={"width": 1280, "height": 720}, reduced_motion="reduce")
    context.set_default_timeout(PATIENCE_S * 1000)
    errors, requests = [], []
    context.on("console", lambda line: line.type == "error" and errors.append(line.text))
    context.on("weberror", lambda event: errors.append(str(event.error)))
    context.on("request", lambda request: requests.append(request.url))
    context.on("page", lambda page: page.on("websocket", lambda ws: requests.append(ws.url)))

    def visit(url):
        page = context.new_page()
        page.goto(url)
        return page

    yield SimpleNamespace(visit=visit, context=context, errors=errors, requests=requests)
    seen = list(errors)
    context.close()
    assert seen == []
    local = ("blob:http://127.0.0.1:", "http://127.0.0.1:", "ws://127.0.0.1:", "file:")
    assert [url for url in requests if not url.startswith(local)] == []
