"""A class on a chart, self-study, and pages that anyone can use."""

import sys
from pathlib import Path
from urllib.parse import urlsplit

import pytest
from playwright.sync_api import expect

from sprayice.server.launch import ServerProcess
from sprayice.station.feed import Link
from sprayice.station.web import Station
from sprayice_protocol import RequestError

from .browsing import open_tab, press, type_in

AXE = Path(sys.prefix, "javascript", "node_modules", "axe-core", "axe.min.js")  # from dev.py


@pytest.fixture
def at_sutwik(client):
    client.request("load", scenario="scandies-rose", copies=2)
    client.step(120)
    return client


def take_watch(page, name):
    page.keyboard.press("Escape")
    type_in(page, "Your name", name)
    expect(page.get_by_role("tab", name="Helm")).to_be_visible()


def test_the_plotter_shows_coast_and_shelter_and_draws_an_area(station, at_sutwik, browser):
    page = browser.visit(station.url)
    for shape in ".land", ".shelter", ".wake", ".vessel.own":
        expect(page.locator(f".map {shape}").first).to_be_attached()
    expect(page.locator(".map .land")).not_to_have_attribute("d", "")
    expect(page.locator(".map")).to_contain_text("Sutwik Island")
    expect(page.locator(".tiles")).to_be_hidden()
    box = page.locator(".drawing.map").bounding_box()
    x, y = box["x"] + box["width"] / 2, box["y"] + box["height"] / 2
    page.get_by_label("Draw an area").select_option("Warmer water")
    page.mouse.move(x, y)
    page.mouse.down()
    page.mouse.move(x, y - box["height"] / 4)
    expect(page.locator(".plotter")).to_contain_text("000°, 6.0 nmi")
    page.mouse.up()
    expect(page.locator(".map")).to_contain_text("Warmer water")
    assert at_sutwik.request("state")["inputs"]["sea_temp_c"] == 7
    press(page, "Remove the area Warmer water")
    expect(page.locator(".map")).not_to_contain_text("Warmer water")

    open_tab(page, "Helm")
    page.locator(".class-row").last.click()
    expect(page.locator(".class-row").last).to_have_attribute("aria-current", "true")
    expect(page.get_by_role("tab", name="Helm")).to_have_attribute("aria-selected", "true")


def test_a_sheet_needs_a_chart(client):
    with pytest.raises(RequestError, match="no chart"):
        client.request("chart")


def test_arrow_keys_make_one_order_and_a_trainee_gets_the_seat_back(
    station, client, browser, wait_for
):
    client.request("trainee", allow=["helm"])
    take_watch(page := browser.visit(station.trainee_url), "Alfa")
    page.get_by_label("Steer slider").evaluate(
        """(slider) => [1, 2, 3].map(() =>
            slider.dispatchEvent(new KeyboardEvent("keydown", { key: "ArrowLeft" })))"""
    )

    def orders():
        return [e["text"] for e in client.request("history")["log"] if e["source"] == "trainee"]

    wait_for(orders)
    assert orders() == ["Steer 357°"]
    page.close()
    page = browser.visit(station.trainee_url)
    press(page, "Go on as Alfa")
    expect(page.get_by_role("tab", name="Helm")).to_be_visible()


def test_one_page_on_a_phone_runs_a_lesson_alone(browser):
    with (
        ServerProcess("lesson-first-ice", "--paused", "--lesson=alone") as server,
        Station(Link(server.address, is_alone=True)) as pages,
    ):
        page = browser.context.new_page()
        page.set_viewport_size({"width": 390, "height": 844})
        page.goto(pages.trainee_url)
        expect(page.locator("dialog")).to_be_visible()
        page.keyboard.press("Escape")
        page.get_by_label("Lesson", exact=True).select_option("lesson-storm-astern")
        expect(page.locator("dialog")).to_contain_text("A storm astern")
        take_watch(page, "Alfa")
        page.locator(".alone select").last.select_option("300")
        page.locator(".alone .pause").click()
        expect(page.locator(".message-banner")).to_contain_text("Storm warning")
        expect(page.locator(".pace")).to_have_text("Real time")
        with page.expect_popup() as debrief:
            page.get_by_role("link", name="Debrief").click()
        expect(debrief.value.get_by_text("Do not capsize").first).to_be_visible()


@pytest.mark.slow
@pytest.mark.parametrize("palette", ["day", "night"])
def test_axe_finds_no_serious_fault(palette, station, at_sutwik, browser):
    faults = set()
    browser.context.add_init_script(
        f"try {{ localStorage['sprayice-palette'] = '{palette}' }} catch {{}}"
    )

    def check(page):
        page.evaluate(AXE.read_text("utf-8"))
        for fault in page.evaluate("axe.run({ preload: false })")["violations"]:
            if fault["impact"] in ("serious", "critical"):
                faults.update((fault["id"], node["html"][:150]) for node in fault["nodes"])

    def check_each_tab(page, within):
        for tab in page.locator(f"{within} [role=tab]:visible").all():
            tab.click()
            check(page)

    page = browser.visit(station.url)
    press(page, "Engineering")
    check_each_tab(page, "main")
    press(page, "Plan")
    check_each_tab(page, "dialog")
    page.close()
    take_watch(page := browser.visit(station.trainee_url), "Alfa")
    check_each_tab(page, "main")
    page.close()
    for path in "/debrief", "/briefing":
        check(browser.visit(urlsplit(station.url)._replace(path=path).geturl()))
    assert sorted(faults) == []
