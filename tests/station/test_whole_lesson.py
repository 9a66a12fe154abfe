"""One lesson from its command to its debrief: an instructor and two trainees, in Chromium."""

import re

import pytest
from playwright.sync_api import expect

from .browsing import press

MARKUP = "<img src=x onerror=alert(1)><b>Bravo</b>"
# The instructor lays the ice, so that the outcome does not hang on how fast ice grows.
LESSON = f"""
format = 1
title = "Top heavy"
aim = "Known only to the instructor."
briefing = "Keep her upright. {MARKUP}"
ship = "boat"
duration_min = 600

[trainee]
allow = ["helm", "telegraph", "crew"]

[start]
air_temp_c = -2
wind_speed_kn = 12
speed_kn = 8

[[events]]
at_min = 1
name = "the warning"
sender = "Coast radio"
message = "Freezing spray warning"
ramp_min = 30
set = {{ pressure_hpa = 995 }}

[[objectives]]
kind = "afloat"

[[objectives]]
kind = "order"
orders = ["helm"]
after = "the warning"
within_min = 600
"""
SEND = """([path, body]) => fetch(path + location.search, {method: "POST", body: JSON.stringify(body)})
  .then((reply) => reply.json()).then((reply) => reply.error.message)"""  # noqa: E501


def take_the_watch(browser, url, name, ship):
    page = browser.visit(url)
    briefing = page.locator("dialog")
    expect(briefing).to_contain_text(f"Keep her upright. {MARKUP}")
    expect(briefing.locator("li").first).to_have_text("Do not capsize")
    press(page, "Understood")
    page.get_by_label("Your name").fill(name)
    page.get_by_role("combobox", name="Your ship").select_option(ship)
    press(page, "Take the watch")
    expect(page.get_by_role("region", name="Orders", exact=True)).to_be_visible()
    expect(page.locator(".ship-name")).to_have_text(f"{ship} · {name}")
    assert "Known only" not in page.content()
    return page


@pytest.mark.slow
def test_a_whole_lesson(browser, launch, gale, tmp_path, sprayice_command):
    (tmp_path / "boat.toml").write_bytes(gale.with_name("boat.toml").read_bytes())
    (tmp_path / "top-heavy.toml").write_text(LESSON)
    record = tmp_path / "class.rec"
    options = ("--trainees", "2", "--library", tmp_path, "--record", record, "--port", "0")
    with launch("lesson", "top-heavy", *options) as lesson:
        alfa = take_the_watch(browser, lesson.trainee_url, "Alfa", "boat-1")
        bravo = take_the_watch(browser, lesson.trainee_url, MARKUP, "boat-2")
        press(alfa, "Briefing")
        with browser.context.expect_page() as opened:
            alfa.get_by_role("link", name="Open to print").click()
        expect(opened.value.locator(".prose")).to_have_text(f"Keep her upright. {MARKUP}")
        opened.value.close()
        press(alfa, "Understood")

        desk = browser.visit(lesson.url)
        rows = desk.locator(".class-row")
        expect(rows).to_contain_text(["Alfa", MARKUP])
        desk.get_by_label("Time compression").select_option("60")
        press(desk, "Run")
        for page in (alfa, bravo):
            expect(page.locator(".message-banner")).to_contain_text("Freezing spray warning")
        expect(alfa.locator(".barometer")).to_contain_text(re.compile("Falling|Now steady"))

        # Alfa acts. Bravo's page can order neither the weather nor her ship.
        alfa.get_by_label("Steer", exact=True).fill("SSW")
        alfa.get_by_label("Steer", exact=True).press("Enter")
        expect(alfa.locator(".conditions")).to_contain_text("203°")
        for fields, cause in (
            ({"ship": "boat-2", "inputs": {"wind_speed_ms": 0}}, "may not order wind"),
            ({"ship": "boat-1", "inputs": {"helm_deg": 35}}, "do not have the watch"),
        ):
            assert cause in bravo.evaluate(SEND, ["/act", {"op": "order", **fields}])

        # The instructor writes to Bravo, overrules his engine, and ices his ship until she goes.
        rows.nth(1).click()
        expect(desk.get_by_label("Own ship")).to_have_value("boat-2")
        desk.get_by_role("tab", name="Trainee").click()
        desk.get_by_role("textbox", name="Message").fill(f"Report! {MARKUP}")
        desk.get_by_label("Send to").select_option(label="This ship")
        press(desk, "Send")
        expect(bravo.locator(".messages")).to_contain_text(f"Report! {MARKUP}")
        desk.get_by_role("textbox", name="Remark").fill(f"No reaction. {MARKUP}")
        press(desk, "Keep remark")
        desk.get_by_role("tab", name="Helm").click()
        press(desk, "Stop")
        expect(bravo.locator("[data-input=telegraph] .owner")).to_have_text("Instructor")
        press(bravo, "Full")
        expect(bravo.locator(".notice")).to_contain_text("instructor has taken over")
        desk.get_by_role("tab", name="Exercise").click()
        desk.get_by_label("Ice to add").fill("250")
        desk.get_by_label("Side of the ice").select_option(label="Port bow")
        press(desk, "Add ice")
        expect(bravo.locator(".capsized")).to_be_visible()
        rows.nth(0).click()
        expect(desk.get_by_label("Own ship")).to_have_value("boat-1")
        expect(desk.locator(".alert-banner")).to_contain_text(f"{MARKUP} · boat-2: Capsized")
        expect(rows.nth(1)).to_contain_text("Capsized")
        assert "Report!" not in alfa.content()

        # A rewind asks first, and keeps the attempt.
        press(desk, "Pause")
        desk.get_by_role("tab", name="Exercise").click()
        press(desk, "Rewind to Start")
        press(desk, "Cancel")
        expect(bravo.locator(".capsized")).to_be_visible()
        press(desk, "Rewind to Start")
        press(desk, "Rewind")
        expect(desk.get_by_label("Debrief of attempt 1")).to_be_visible()
        expect(bravo.locator(".capsized")).to_be_hidden()
        for page in (alfa, bravo, desk):
            assert page.locator("img[onerror], b").count() == 0
            page.close()
        lesson.process.terminate()
        assert f"sprayice report {record}" in lesson.process.stdout.read()

    file = tmp_path / "debrief.html"
    sprayice_command("report", record, "--attempt", "1", "--ship", "boat-2", "-o", file)
    debrief = browser.visit(file.as_uri())
    expect(debrief.locator("header")).to_contain_text(f"Trainee: {MARKUP}")
    expect(debrief.locator(".objectives .kind")).to_have_text(["✗ Missed", "✗ Missed"])
    expect(debrief.locator(".remark").first).to_contain_text(f"No reaction. {MARKUP}")
    compared = debrief.locator("body > section .compared tr")
    expect(compared.first).to_contain_text("Alfa, attempt 1")
    for objective, first in (("Do not capsize", "Kept so far"), ("Give a helm order", "✓ Met")):
        marks = compared.filter(has_text=objective).locator(".kind").all_text_contents()
        assert marks[::2] == [first, "✗ Missed"]
    assert debrief.locator("img").count() == 0

    # The slider moves the ship, her ice and the plots. Paper has the plots without it.
    def replayed():
        cursor = debrief.locator(".replay .cursor").first.get_attribute("transform")
        picture = debrief.locator(".scene").evaluate("canvas => canvas.toDataURL()")
        return cursor, picture, debrief.locator(".readings").inner_text()

    at_the_end = replayed()
    debrief.get_by_label("Time", exact=True).fill("0")
    assert all(now != then for now, then in zip(replayed(), at_the_end, strict=True))
    assert "Capsized" in at_the_end[2] and "0.0 t" in replayed()[2]
    debrief.emulate_media(media="print")
    expect(debrief.locator(".player")).to_be_hidden()
    expect(debrief.get_by_role("img", name="GM, m").last).to_be_visible()
