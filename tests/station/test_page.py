"""Working the pages in headless Chromium, against a real server."""

import os
import signal

import pytest
from playwright.sync_api import expect

from sprayice.files.units import KNOT_MS
from sprayice.scenarios import load_scenario
from sprayice.server.launch import ServerProcess
from sprayice.station.trainee import INSTRUMENTS
from sprayice_protocol import INPUTS, Client, floats

from .browsing import icy_share, open_tab, press, reading, type_in

slow = pytest.mark.slow
MARKUP = "<img src=x onerror=alert(1)><b>bold</b>"
COLD_CRABBER = 'format = 1\nship = "crabber"\nduration_h = 1\n[start]\nair_temp_c = -5'


def test_a_change_of_weather_shows_after_one_tick(browser, station, client):
    page = browser.visit(station.url)
    expect(page.get_by_label("Wind speed", exact=True)).to_have_value("23")
    now = client.step(1, {"wind_speed_ms": 45 * KNOT_MS})
    expect(page.locator(".wind-dial")).to_contain_text("45 kn · Bft 9")
    expect(page.locator("[data-input=wind_speed_ms] .owner")).to_have_text("Host")
    height = page.get_by_label("Wave height", exact=True)
    expect(height).to_have_value(f"{now['sea_height_m']:.1f}")
    expect(page.locator(".clock .time")).to_have_text("00:00:01")
    offered = page.locator("[data-input]").evaluate_all("all => all.map(n => n.dataset.input)")
    assert set(offered) == {
        name for name in INPUTS if not name.startswith(("host_", "extra_weight", "lati", "longi"))
    }


@slow
def test_an_instructor_runs_an_exercise(browser, launch, scenario_file, tmp_path, wait_for):
    record = ("--record", tmp_path / "exercise.rec")
    with (
        ServerProcess(scenario_file, "--paused", *record) as server,
        Client(server.address, timeout_s=60) as client,
        launch("station", "--connect", server.address, "--port", "0") as station,
    ):

        def run_until(condition):
            press(page, "Run")
            wait_for(lambda: condition(client.get()))
            press(page, "Pause")
            expect(page.locator(".pace")).to_have_text("Paused")
            now = client.get()
            expect(ice).to_have_text(f"{now['ice_mass_kg'] / 1000:.1f}")
            return now

        page = browser.visit(station.url)
        page.emulate_media(reduced_motion="no-preference")
        ice = reading(page, "ice_mass_kg")
        expect(ice).to_have_text("0.0")
        clean = client.get()
        assert icy_share(page) < 0.002
        open_tab(page, "Exercise")
        page.get_by_label("Name of the point").fill("Before the storm")
        press(page, "Save point")

        # A storm
        open_tab(page, "Weather")
        press(page, "Storm")
        expect(page.locator(".wind-dial")).to_contain_text("52 kn · Bft 10")
        page.get_by_label("Time compression").select_option("120")
        iced = run_until(lambda now: now["ice_mass_kg"] > 5000)
        assert iced["gm_m"] < clean["gm_m"]
        expect(reading(page, "gm_m")).to_have_text(f"{iced['gm_m']:.2f}")
        expect(reading(page, "dimension_a_m")).to_have_text(f"{iced['dimension_a_m'] * 100:.0f}")
        wait_for(lambda: icy_share(page) > 0.01)
        paused_at = client.request("state")["tick"]
        wait_for(lambda: client.request("state")["tick"] > paused_at + 1)
        assert client.get()["time_s"] == iced["time_s"]

        # De-icing, in a calm that is too cold to melt anything
        press(page, "Calm")
        open_tab(page, "Crew")
        press(page, "Start de-icing")
        type_in(page, "De-icing rate", "9,5")
        wait_for(lambda: client.request("state")["inputs"]["deice_rate_kg_h"] == 9500)
        cleared = run_until(lambda now: now["ice_mass_kg"] < iced["ice_mass_kg"] - 1000)

        # The server is lost, and comes back.
        server.process.kill()
        expect(page.locator(".lost")).to_contain_text("No reply from the server")
        assert page.locator("main").evaluate("node => node.inert")
        server.stop()
        same_ports = ("--bind", server.address, "--pub", server.pub_address)
        with ServerProcess("--resume", *record, *same_ports):
            expect(page.locator(".lost")).to_be_hidden()
            expect(ice).to_have_text(f"{cleared['ice_mass_kg'] / 1000:.1f}")

            with browser.context.expect_page() as opened:
                page.locator(".top-bar").get_by_role("link", name="Debrief").click()
            expect(opened.value.locator("h1")).to_have_text("A cold breeze")
            expect(opened.value.locator(".log")).to_contain_text("Wind 52 kn")
            opened.value.close()

            open_tab(page, "Exercise")
            press(page, "Rewind to Before the storm")
            press(page, "Rewind")
            expect(ice).to_have_text("0.0")
            expect(page.locator(".clock .time")).to_have_text("00:00:00")
            expect(page.locator(".wind-dial")).to_contain_text("23 kn")
            wait_for(lambda: icy_share(page) < 0.002)


@slow
def test_an_override_ramps_and_holds_against_the_host_until_released(browser, station, client):
    page = browser.visit(station.url)
    field, wind = page.locator("[data-input=wind_speed_ms]"), page.locator(".wind-dial")
    client.step(1, {"wind_speed_ms": 20 * KNOT_MS})
    type_in(page, "Wind speed", "lots")
    expect(page.locator(".notice")).to_contain_text("from 0 to 136 kn")
    page.get_by_label("Weather changes").select_option("600")
    type_in(page, "Wind speed", "40")
    expect(field).to_contain_text("→ 40 in 10 min")
    client.step(300, {"wind_speed_ms": 10 * KNOT_MS})
    expect(wind).to_contain_text("30 kn")
    press(page, "Release Wind speed")
    expect(wind).to_contain_text("10 kn")
    expect(field.locator(".owner")).to_have_text("Host")


@slow
def test_helm_telegraph_ice_and_alerts(browser, station, client, wait_for):
    page = browser.visit(station.url)
    open_tab(page, "Helm")
    press(page, "Port 20")
    press(page, "Full")
    wait_for(lambda: client.request("state")["inputs"]["telegraph"] == 1)
    now = client.step(20)
    assert 180 < now["ship_heading_deg"] < 360 and now["ship_speed_ms"] > 3

    open_tab(page, "Exercise")
    page.get_by_label("Ice to add").fill("30")
    page.get_by_label("Side of the ice").select_option(label="Port bow")
    press(page, "Add ice")
    expect(page.get_by_role("region", name="List")).to_contain_text("To port")
    client.step(120)
    expect(page.locator(".clock .time")).to_have_text("00:02:20")
    page.locator(".alert-banner").get_by_role("button").click()
    wait_for(lambda: all(alert["acknowledged"] for alert in client.request("state")["alerts"]))
    expect(page.locator(".alert-banner")).to_be_empty()


@slow
def test_the_look_ahead_is_the_servers(browser, station, client):
    client.request("override", inputs={"wind_speed_ms": 22, "air_temp_c": -18})
    while client.get()["imo_area_30_margin_mrad"] > 0.004:  # so that a slow machine sees as far
        client.request("add_ice", mass_kg=2000)
    page = browser.visit(station.url)
    until_s = client.request("look_ahead", horizon_s=4 * 3600, follow_scenario=True)["until_s"]
    hours, minutes = divmod(int(-(-until_s["imo_area_30"] // 60)), 60)
    wanted = f"{hours} h {minutes:02}" if hours else f"{minutes} min"
    row = page.locator(".imo .rows > div", has_text="Area to 30°")
    expect(row.locator(".when")).to_have_text(wanted)
    rate_t_h = client.request("icing_polar")["icing_rate_kg_h"][2][1] / 1000
    cell = page.locator(".polar title", has_text="015° at 8 kn")
    expect(cell).to_have_text(f"015° at 8 kn: {rate_t_h:.1f} t/h")


@slow
def test_files_are_loaded_and_their_words_stay_text(browser, station, client, scenario_file):
    def upload(op, name, text):
        file = {"name": name, "mimeType": "text/plain", "buffer": text.encode("utf-16")}
        page.locator(f"[data-op={op}]").set_input_files(file)

    page = browser.visit(station.url)
    open_tab(page, "Exercise")
    text = scenario_file.read_text()
    upload("load", "typo.toml", text.replace("air_temp_c", "air_tmp_c"))
    expect(page.locator(".notice.refused")).to_contain_text("air_temp_c")
    upload("load", "a.toml", text.replace("A cold breeze", MARKUP).replace("Known", MARKUP))
    expect(page.locator("h1")).to_have_text(MARKUP)
    weather = "time,wind speed (kn),air temperature (C)\n"
    weather += "2024-01-05 00:00,33,-4\n2024-01-05 01:00,33,-4"
    upload("load_weather", f"{MARKUP[:28]}.csv", weather)
    expect(page.locator(".wind-dial")).to_contain_text("33 kn")
    client.request("save", name=MARKUP)
    expect(page.locator(".points")).to_contain_text(MARKUP)
    expect(page.locator(".log")).to_contain_text(MARKUP)
    assert page.locator("img[onerror], b").count() == 0

    client.step(1)
    expect(page.locator(".clock .time")).to_have_text("00:00:01")
    page.get_by_label("Scenario", exact=True).select_option("polar-low")
    press(page, "Load")
    page.locator("dialog").get_by_role("button", name="Load").click()
    expect(page.locator("h1")).to_contain_text("polar low")


@slow
def test_the_instructor_chooses_what_the_trainee_sees(browser, station, client):
    client.request("trainee", show=["list"])
    page = browser.visit(station.url)
    open_tab(page, "Trainee")
    with browser.context.expect_page() as opened:
        page.get_by_role("link", name="Open the trainee display").click()
    trainee = opened.value
    expect(trainee.locator(".inclinometer")).to_have_count(1)
    page.get_by_role("checkbox", name="GM", exact=True).check()
    expect(reading(trainee, "gm_m")).to_have_text(f"{client.get()['gm_m']:.2f}")
    page.close()
    for name in INSTRUMENTS:  # each must be drawn from what it alone is sent
        client.request("trainee", show=[])
        expect(trainee.locator("main")).to_contain_text("showing no instruments")
        client.request("trainee", show=[name])
        expect(trainee.locator("main :not(.desk) > .card")).to_have_count(1)
        assert "NaN" not in trainee.content() and "undefined" not in trainee.content()
    assert trainee.locator("main").locator("input, select, button").count() == 0


@slow
def test_each_ship_is_offered_and_a_lost_station_is_plain(browser, launch, scenario_file):
    fleet = ("--ship", "One=yubari", "--ship", "Two=zandberg", "--paused")
    with (
        ServerProcess(scenario_file, *fleet) as server,
        Client(server.address) as client,
        launch("station", "--connect", server.address, "--port", "0") as station,
    ):
        page = browser.visit(station.url)
        page.get_by_label("Own ship").select_option("Two")
        expect(reading(page, "gm_m")).to_have_text(f"{client.get(ship='Two')['gm_m']:.2f}")
        if os.name != "nt":  # a frozen station is as silent as a pulled cable
            station.process.send_signal(signal.SIGSTOP)
            try:
                expect(page.locator(".lost")).to_contain_text("No connection to the station")
            finally:
                station.process.send_signal(signal.SIGCONT)
            expect(page.locator(".lost")).to_be_hidden()
        page.close()


def test_fields_take_a_unit(browser, station, client, wait_for):
    page = browser.visit(station.trainee_url)
    cases = [
        ("20 m/s", "kn", "force", 38.877),
        ("F8", "kn", "force", 36.771),
        ("8 Bft", "kn", "force", 36.771),
        ("12 ft", "m", None, 3.6576),
        ("NE", "°", "points", 45),
        ("−4 °F", "°C", None, -20),
        ("port 20", "°", "sides", -20),
        ("9,5", "t/h", None, 9.5),
        ("500kg", "t", None, 0.5),
        *((text, "kn", "force", None) for text in ("", "F13", "12 ft", "1,500", "NE", "2 0 x")),
    ]
    read = page.evaluate(
        """async (cases) => {
          const { quantity } = await import("/static/js/units.js");
          return cases.map((each) => quantity(...each.slice(0, 3))).map((n) => isNaN(n) ? null : n);
        }""",
        cases,
    )
    assert read == pytest.approx([case[3] for case in cases], abs=1e-3)


@slow
def test_a_heading_typed_while_paused_stays_and_a_refusal_leaves(browser, station, client):
    client.step(1)
    client.request("clock", paused=True)
    page = browser.visit(station.url)
    type_in(page, "Wind speed", "lots")
    notice, views = page.locator(".notice"), page.locator(".views")
    assert notice.bounding_box()["y"] > views.bounding_box()["y"] + 100
    expect(notice).to_have_count(0)
    open_tab(page, "Helm")
    type_in(page, "Heading", "SW")
    expect(page.locator("[data-input=heading_deg] .owner")).to_contain_text("You")
    page.reload()
    expect(page.get_by_label("Heading", exact=True)).to_have_value("225")


@slow
def test_the_rose_is_never_taken_for_another_ships_or_weathers(browser, station, client):
    page = browser.visit(station.url)
    rose, held = page.locator(".polar"), []
    expect(rose).to_contain_text("Advice")
    page.route("**/order*", lambda route: held.append(route))  # no new rose can come
    client.request("override", inputs={"wind_from_deg": 200})
    expect(rose).to_contain_text("Out of date")
    expect(rose).not_to_contain_text("Advice")
    client.request("load", scenario="blue-mist-15")
    expect(rose.locator(".cell")).to_have_count(0)
    for name in ("Rails: dimension A", "Trapped water"):  # she has neither
        expect(page.get_by_role("region", name=name)).to_be_hidden()


@slow
def test_the_plan_is_edited_and_saved_with_no_file_typed(browser, station, client, wait_for):
    def events():
        return client.request("hello", geometry=False)["scenario"]["events"]

    page = browser.visit(station.url)
    type_in(page, "Wind speed", "F8")
    press(page, "Plan")
    press(page, "Add event")
    page.get_by_label("Time, h:mm").fill("0:10")
    page.get_by_label("Add a change").select_option(label="Wave height")
    page.locator("dialog").get_by_label("Wave height", exact=True).fill("12 ft")
    page.get_by_label("Message to the trainees").fill(MARKUP)
    page.get_by_label("Name, for an objective").fill("the swell")
    press(page, "Keep event")
    marker, line = page.get_by_label("Event at 0:10"), page.locator(".timeline").bounding_box()
    marker.hover()
    page.mouse.down()
    page.mouse.move(line["x"] + line["width"] / 2, line["y"], steps=3)
    page.mouse.up()
    wait_for(lambda: events()[0]["at_s"] == 900)
    expect(page.locator(".event-list").first).to_contain_text(MARKUP)

    open_tab(page, "Objectives")
    page.get_by_label("Kind of objective").select_option("An order in time")
    press(page, "Add objective")
    expect(page.locator("dialog")).to_contain_text("within 30 min of “the swell”")
    open_tab(page, "Briefing")
    page.get_by_role("textbox", name="Briefing").fill("Keep her upright.")
    open_tab(page, "Save")
    with page.expect_download() as saved:
        press(page, "Download scenario")
    scenario = load_scenario(saved.value.path())
    assert (scenario.spec.briefing, len(scenario.spec.objectives)) == ("Keep her upright.", 1)
    assert "wave_height_m" not in scenario.inputs_at(899)
    later = scenario.inputs_at(900)
    assert (later["wind_speed_ms"], later["wave_height_m"]) == pytest.approx((18.917, 3.6576), 1e-4)


@slow
def test_tanks_pots_and_weights_are_worked_from_the_page(browser, station, client, wait_for):
    client.request("load", data=COLD_CRABBER)
    clean, tank = client.get(arrays=["tank_fill"]), client.request("hello")["ship"]["tanks"][0]
    page = browser.visit(station.url)
    open_tab(page, "Weights")
    page.get_by_label("Pump from").select_option(tank["name"])
    press(page, "Start pump")
    press(page, "Start jettison")
    page.get_by_label("Above the keel").fill("20 ft")
    press(page, "Load weight")
    wait_for(lambda: client.request("state")["weights"])
    now = client.step(600, arrays=["tank_fill"])
    assert floats(now["tank_fill"])[0] < floats(clean["tank_fill"])[0]
    assert now["stack_mass_kg"] < clean["stack_mass_kg"]
    expect(page.locator(".tanks")).to_contain_text(f"{floats(now['tank_fill'])[0] * 100:.0f} %")
    press(page, "Land")
    wait_for(lambda: not client.request("state")["weights"])
    expect(page.locator(".log")).to_contain_text(f"Empty {tank['name']}")
