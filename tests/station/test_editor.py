"""What the plan shows is what plays, and what is saved."""

import pytest
from playwright.sync_api import expect

from sprayice.scenarios import load_scenario, parse_scenario
from sprayice.server.launch import ServerProcess
from sprayice.station.feed import Link
from sprayice.station.web import Station
from sprayice_protocol import Client

from .browsing import open_tab, press, type_in


def saved(page):
    open_tab(page, "Save")
    with page.expect_download() as download:
        press(page, "Download scenario")
    return parse_scenario(download.value.path().read_bytes(), "saved")


def test_an_event_plays_and_is_saved_over_a_wind_set_by_hand(station, client, browser, wait_for):
    client.request("override", inputs={"wind_speed_ms": 20})
    page = browser.visit(station.url)
    press(page, "Plan")
    press(page, "Add event")
    page.get_by_label("Time, h:mm").fill("0:02")
    page.get_by_label("Change takes, h:mm").fill("0:02")
    page.get_by_label("Add a change").select_option("wind_speed_ms")
    page.locator(".settings input").fill("30 m/s")
    press(page, "Keep event")
    expect(page.locator(".event-list").first).to_contain_text("Wind")
    before = saved(page)
    winds_ms = []
    for _ in range(5):
        client.step(60)
        winds_ms.append(client.request("state")["inputs"]["wind_speed_ms"])
    assert winds_ms == pytest.approx([20, 20, 25, 30, 30], abs=0.1)
    for scenario in before, saved(page):
        assert [scenario.inputs_at(60 * n)["wind_speed_ms"] for n in range(1, 6)] == winds_ms


def test_the_plan_says_when_a_scenarios_event_will_not_play(station, client, browser):
    client.request("load", scenario="lesson-first-ice")
    client.request("override", inputs={"air_temp_c": -3})
    page = browser.visit(station.url)
    press(page, "Plan")
    expect(page.locator(".overruled:not(:empty)")).to_contain_text("you have set it by hand")


def test_a_typed_briefing_an_aim_and_an_objective_are_saved(station, client, browser):
    client.request("plan", objectives=[{"kind": "limit", "output": "gm_m", "at_least": 0.3}])
    page = browser.visit(station.url)
    press(page, "Plan")
    open_tab(page, "Briefing")
    page.get_by_label("Briefing", exact=True).fill("Mind the ice.")
    page.keyboard.press("Escape")
    press(page, "Plan")
    open_tab(page, "Briefing")
    page.get_by_label("Aim, for the instructor").fill("Turn in time.")
    open_tab(page, "Objectives")
    press(page, "Edit: GM never under 0.30 m")
    page.get_by_label("At least, m").fill("0.5")
    press(page, "Keep objective")
    expect(page.get_by_text("GM never under 0.50 m")).to_be_visible()
    spec = saved(page).spec
    assert (spec.briefing, spec.aim) == ("Mind the ice.", "Turn in time.")
    assert spec.objectives[0].at_least == 0.5


def test_ones_own_file_can_be_saved_over(scenario_file, browser, tmp_path):
    (own := tmp_path / "mine.toml").write_text(scenario_file.read_text())
    with (
        ServerProcess("mine", "--paused", "--library", tmp_path) as server,
        Station(Link(server.address)) as pages,
        Client(server.address) as client,
    ):
        page = browser.visit(pages.url)
        press(page, "Plan")
        open_tab(page, "Briefing")
        type_in(page, "Title", "Colder")
        open_tab(page, "Save")
        press(page, "Save in the school's folder")
        press(page, "Replace")
        expect(page.get_by_text("Saved as “mine”")).to_be_visible()
        with pytest.raises(ValueError, match="already called"):
            client.request("store", name="polar-low", replace=True)
    assert load_scenario(own).title == "Colder"
