"""The debrief, from the command line and in a browser."""

import re
import subprocess
import sys

import numpy as np
import pytest
from playwright.sync_api import expect

from sprayice.exercise.exercise import Exercise
from sprayice.exercise.operations import apply
from sprayice.exercise.playback import unattended
from sprayice.exercise.script import Script
from sprayice.files.export import clock_time
from sprayice.scenarios import load_scenario
from sprayice.server.launch import ServerProcess
from sprayice.station.report import render
from sprayice.station.report.charts import time_axis, value_axis
from sprayice_protocol import Client

MARKUP = "</title></style><script>alert(1)</script><i x='\"&"


def report(*arguments, cwd):
    command = [sys.executable, "-m", "sprayice", "report", *map(str, arguments)]
    return subprocess.run(command, cwd=cwd, capture_output=True, text=True)


def figure_of(html, label):
    return re.search(f"<h3>{label}</h3><div><b>(.*?)</b>", html)[1]


def test_a_scenario_is_played_to_its_end(client, scenario_file, tmp_path):
    assert report(scenario_file, cwd=tmp_path).stdout == "Wrote breeze-debrief.html\n"
    html = (tmp_path / "breeze-debrief.html").read_text("utf-8")
    final = client.step(1800)
    assert figure_of(html, "Ice mass") == f"{final['ice_mass_kg'] / 1000:.1f}" != "0.0"
    assert figure_of(html, "GM") == f"{final['gm_m']:.2f}"
    assert " src=" not in html and "://" not in html


@pytest.mark.slow
def test_a_recording_gives_the_debrief_of_the_live_exercise(scenario_file, tmp_path):
    options = ("--clock", "host", "--stale-after-s", "9999", "--record", tmp_path / "a.rec")
    with ServerProcess(scenario_file, *options) as server, Client(server.address) as host:
        host.step(600)
        host.request("override", inputs={"air_temp_c": -20, "deice_rate_kg_h": 300})
        host.step(600)
        live = render(host.request("debrief")["debrief"])
    assert report("a.rec", "-o", "a.html", cwd=tmp_path).returncode == 0
    assert (tmp_path / "a.html").read_text("utf-8") == live

    recording = (tmp_path / "a.rec").read_bytes()
    for arguments, cause in (
        (["a.rec", "-o", "a.rec"], "not an HTML file"),
        (["a.rec", "-o", "nowhere/a.html"], "no folder"),
        (["a.rec", "--weather", "a.csv"], "its own weather"),
        (["a.rec", "--ship", "titanic"], "titanic"),
        (["missing.rec"], "missing.rec"),
    ):
        run = report(*arguments, cwd=tmp_path)
        assert run.returncode == 1 and cause in run.stderr and "Traceback" not in run.stderr
    assert (tmp_path / "a.rec").read_bytes() == recording


def test_names_and_notes_stay_text_and_nothing_is_fetched(browser, client, tmp_path):
    client.request("save", name=MARKUP)
    debrief = client.request("debrief")["debrief"]
    debrief["scenario"] |= {"title": MARKUP, "aim": MARKUP, "weather": MARKUP}
    debrief["scenario"]["briefing"] = MARKUP
    debrief["results"][0] |= {"ship": MARKUP, "trainee_name": MARKUP}
    debrief["ship"] |= {"name": MARKUP, "parts": [MARKUP] * len(debrief["ship"]["parts"])}
    path = tmp_path / "debrief.html"
    path.write_text(render(debrief), "utf-8")
    page = browser.visit(path.as_uri())
    for place in ("h1", ".aim", ".parts", ".log", ".prose", ".latest"):
        expect(page.locator(place)).to_contain_text(MARKUP)
    assert (page.locator("script").count(), page.locator("i").count()) == (2, 0)
    assert browser.requests == [path.as_uri()]


def test_a_capsize_is_the_headline(client):
    client.step(60)
    client.request("add_ice", mass_kg=250_000, wind_off_bow_deg=60)
    assert client.step(600)["capsized"]
    html = render(client.request("debrief")["debrief"])
    assert re.search(r'data-level="alarm" class="outcome">Capsized at 0:0\d<', html)
    assert re.search(r'<rect data-level="alarm"[^>]*><title>[\d:]+ Capsized', html)
    assert f"Duration: {clock_time(client.get()['capsize_time_s'])}" in html
    assert not re.search(r"\b(nan|inf|NaN)\b", re.sub(r'"[\w+/=]{40,}"', "", html))


def test_the_tile_and_the_replay_give_one_gm_at_a_capsize(browser, client, tmp_path):
    client.step(60)
    client.request("add_ice", mass_kg=250_000, wind_off_bow_deg=60)
    client.step(600)
    debrief = client.request("debrief")["debrief"]
    # As when she floods in the last seconds, after the last sample of the trends.
    debrief["outputs"] |= {"gm_m": 0.34, "flood_water_kg": 8200.0}
    path = tmp_path / "debrief.html"
    path.write_text(render(debrief), "utf-8")
    page = browser.visit(path.as_uri())
    expect(page.locator(".figures")).to_contain_text("GM0.34 m")
    expect(page.locator(".readings")).to_contain_text("GM0.34 m")
    expect(page.locator(".capsize")).to_contain_text("8.2 t of flood water. GM was")


def test_a_finely_meshed_ship_still_gives_a_small_file(client):
    debrief = client.request("debrief")["debrief"]
    plain_bytes = len(render(debrief))
    elements, outputs = debrief["ship"]["elements"], debrief["outputs"]
    elements |= {name: data * 40 for name, data in elements.items()}
    outputs["element_thickness_m"] *= 40
    outputs["element_aboard"] *= 40
    debrief["ice_frames"] = [f | {"thickness": f["thickness"] * 40} for f in debrief["ice_frames"]]
    assert len(render(debrief)) < 2 * plain_bytes


@pytest.mark.parametrize("span", [(0, 0), (0.803, 0.81), (-17.5, 1), (0, 449), (-0.3, -0.3)])
def test_an_axis_covers_its_values_with_a_few_distinct_labels(span):
    axis = value_axis(*span, least_span=0.1)
    assert axis.low <= span[0] + 1e-9 and span[1] <= axis.high + 1e-9
    labelled = [float(text.replace("−", "-")) for text in axis.ticks.values()]
    assert 3 <= len(labelled) <= 6 and np.allclose(labelled, list(axis.ticks))


@pytest.mark.parametrize("end_s", [0, 45, 1800, 72_000, 7 * 86_400, 366 * 86_400])
def test_a_time_axis_has_room_for_its_labels(end_s):
    labels = time_axis(end_s).ticks.values()
    assert 2 <= len(set(labels)) == len(labels) <= 9


def moments_of(html):
    return re.findall(r"<li><b>(.*?)</b><p>(.*?)</p>", html)


def test_the_order_that_stopped_the_ice_is_one_of_three_moments(client):
    client.request("override", inputs={"wind_speed_ms": 22, "air_temp_c": -18})
    client.step(600)
    client.request("message", text="Heavy freezing spray", sender="Coast radio")
    client.request("override", inputs={"heading_deg": 2})
    client.step(1200)
    before_kg = client.get()["ice_mass_kg"]
    client.request("override", inputs={"heading_deg": 200})
    after_t_h = (client.step(900)["ice_mass_kg"] - before_kg) * 4 / 1000
    client.request("override", inputs={"heading_deg": 202})
    client.step(900)
    _, (title, text), last = moments_of(render(client.request("debrief")["debrief"]))
    assert title == "0:30 Order by the instructor" and text.startswith("Heading 200°")
    assert f"by {after_t_h:.1f} t/h after it. Ice {before_kg / 1000:.1f} t" in text
    assert last[0].endswith("The lowest GM")


def test_nothing_is_met_or_decided_at_the_start_and_the_clock_is_not_logged():
    exercise = Exercise.start(unattended(Script(load_scenario("lesson-first-ice"))))
    for change in ({"paused": True}, {"paused": False}, {"rate": 30}, {"rate": 1}):
        apply(exercise, {"op": "clock", **change})
    debrief = apply(exercise, {"op": "debrief"})["debrief"]
    html = render(debrief)
    assert "✓ Met" not in html and ">Kept so far<" in html and moments_of(html) == []
    for text in ("Paused", "Continued", "Time × 30", "Real time"):
        assert text in [entry["text"] for entry in debrief["log"]] and f">{text}<" not in html


@pytest.mark.slow
def test_the_first_page_prints_on_one_sheet_with_a_trainees_attempts(browser, client, tmp_path):
    client.request("load", scenario="lesson-first-ice", copies=2)
    client.request("sign_on", name="Alfa", ship="yubari-2")
    for _ in range(2):
        client.request("clock", paused=False)
        client.step(60)
        client.request("rewind", name="Start")
    client.request("clock", paused=False)
    client.step(2500)
    client.request("remark", ship="yubari-2", text="No reaction to the warning.")
    path = tmp_path / "debrief.html"
    path.write_text(render(client.request("debrief", ship="yubari-2")["debrief"]), "utf-8")
    page = browser.visit(path.as_uri())
    names = [f"Alfa, attempt {number}yubari-2" for number in (1, 2, 3)]
    expect(page.locator(".first-page .compared th")).to_have_text(names)
    expect(page.locator(".compared").last.locator("th")).to_have_text(names)
    expect(page.locator(".plan .pin")).to_have_count(3)
    page.add_style_tag(content="body > :not(.first-page) { display: none }")
    for paper in ("A4", "Letter"):
        assert len(re.findall(rb"/Type /Page\b", page.pdf(format=paper))) == 1
