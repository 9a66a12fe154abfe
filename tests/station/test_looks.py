"""How the pages look in headless Chromium: the layout, the palettes and the ship's picture."""

import numpy as np
import pytest
from playwright.sync_api import expect

from sprayice.station.trainee import INSTRUMENTS, SHOWN_AT_FIRST

from .browsing import icy_share, pixels, press

slow = pytest.mark.slow
NO_WEBGL = """
const get = HTMLCanvasElement.prototype.getContext;
HTMLCanvasElement.prototype.getContext = function (kind) {
  return kind === "2d" ? get.call(this, kind) : null;
};
"""


# Boxes whose content does not fit. Only panes and a narrow page scroll, and
# only users' own names may be cut short.
OVERFLOWING = """() => [document.documentElement, ...document.querySelectorAll(
    ".top-bar, .card, .card header, .tile .note, .rows, .label, button, .button, .summary, .entry input")]
  .filter((node) => node.checkVisibility())
  .filter((node) => node.scrollWidth > node.clientWidth + 1
    || (node.scrollHeight > node.clientHeight + 1 && (node.tagName !== "HTML" || innerWidth > 1000)))
  .map((node) => `${node.tagName}.${node.className}: ${node.textContent.slice(0, 40)}`)"""  # noqa: E501


@slow
def test_nothing_overflows_and_night_is_dark(browser, station, client):
    client.request("add_ice", mass_kg=45_000, wind_off_bow_deg=40)
    client.step(120, {"wind_speed_ms": 24, "air_temp_c": -17.5})
    client.request("trainee", show=list(INSTRUMENTS))
    for url in (station.url, station.trainee_url):
        page = browser.visit(url)
        expect(page.locator(".alert").first).to_be_attached()
        if url == station.url:
            expect(page.locator(".polar .cell").first).to_be_visible()
        for width, height in ((1920, 1080), (1280, 720), (1024, 768), (820, 1180)):
            page.set_viewport_size({"width": width, "height": height})
            for tab in page.get_by_role("tab").all() or [page.locator("h1")]:
                tab.click()
                assert page.evaluate(OVERFLOWING) == [], (width, height)
            for ack in page.locator(".alert-banner button").all():
                expect(ack).to_be_in_viewport(ratio=1)
        page.set_viewport_size({"width": 1280, "height": 720})
        press(page, "Night")
        page.reload()
        expect(page.locator("canvas").first).to_be_visible()
        brightness = pixels(page).mean(axis=2)
        assert brightness.mean() < 0.15 and brightness.max() < 0.8
        page.close()


@slow
def test_she_is_drawn_and_orbited_without_webgl(browser, station, client, wait_for):
    client.request("clock", paused=True)
    browser.context.add_init_script(NO_WEBGL)
    page = browser.visit(station.url)
    assert icy_share(page) < 0.002
    client.request("add_ice", mass_kg=20_000)
    from_ahead = wait_for(lambda: (share := icy_share(page)) > 0.01 and share)
    box = page.locator("canvas").bounding_box()
    page.mouse.move(box["x"] + 100, box["y"] + 200)
    page.mouse.down()
    page.mouse.move(box["x"] + 470, box["y"] + 200)
    wait_for(lambda: icy_share(page) < from_ahead / 2)  # from astern, most of the ice is hidden


@slow
def test_she_rolls_smoothly_through_the_samples(browser, station):
    page = browser.visit(station.trainee_url)
    rolls_deg = page.evaluate("""async () => {
      const motion = new (await import("/static/js/ship/motion.js")).Motion();
      const rolls = [], still = Array(10).fill(0);
      for (let tick = 0; tick < 20; tick++) {
        const roll = still.map((_, i) => 20 * Math.sin(tick + (i + 1) / 10));
        const outputs = {roll_samples_deg: roll, pitch_samples_deg: still, heave_samples_m: still};
        motion.take({time_s: tick, outputs});
        for (let frame = 0; frame < (tick % 2 ? 55 : 65); frame++) {  // ticks come unevenly
          motion.advance(1 / 60);
          rolls.push(motion.attitude[0]);
        }
      }
      return rolls.slice(120);
    }""")
    assert (min(rolls_deg), max(rolls_deg)) == pytest.approx((-20, 20), abs=0.5)
    assert np.abs(np.diff(rolls_deg)).max() < 1.4 * 20 / 60


@slow
def test_trapped_water_is_drawn_on_deck(browser, station, client, wait_for):
    def green_share():
        red, green, blue = pixels(page, clip=page.locator("canvas").bounding_box()).transpose(
            2, 0, 1
        )
        return np.mean((green - red > 0.2) & (green >= blue))

    client.request("load", scenario="yubari-rails-close")
    page = browser.visit(station.url)
    page.get_by_role("button", name="Above").click()
    assert green_share() < 0.001
    while client.step(120)["trapped_water_kg"] < 5000:
        assert not client.get()["capsized"]
    wait_for(lambda: green_share() > 0.003)


@slow
@pytest.mark.parametrize("size", [(360, 600), (844, 340)])
def test_a_phone_shows_the_view_the_stopwatch_and_the_wind_together(browser, station, client, size):
    client.request("trainee", show=list(SHOWN_AT_FIRST), allow=["helm"])
    client.request("message", text="Freezing spray warning")
    page = browser.visit(station.trainee_url)
    page.set_viewport_size(dict(zip(("width", "height"), size, strict=True)))
    expect(page.locator(".wind-dial")).to_contain_text("23 kn")
    for part in (".bridge", ".wind-dial .readings", ".stopwatch .buttons", ".stopwatch output"):
        expect(page.locator(part)).to_be_in_viewport(ratio=0.99, timeout=10_000)
    assert page.evaluate(OVERFLOWING) == []
