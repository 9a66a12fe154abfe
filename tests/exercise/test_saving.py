"""An improvised exercise, saved as a scenario and played again; and a school's own folder."""

import random
import shutil

import pytest

from sprayice.exercise.library import Library
from sprayice.scenarios import load_scenario
from sprayice_protocol import RequestError
from sprayice_protocol.variables import WEATHER_INPUTS

VALUES = {
    "wind_speed_ms": (5, 25),
    "wind_from_deg": (0, 360),
    "air_temp_c": (-20, 0),
    "wave_height_m": (1, 4),
    "wave_from_deg": (0, 360),
    "pressure_hpa": (970, 1020),
}
FILES = (
    b"time (h),wind speed (m/s),wind from\n0,9,350\n0.1,20,20\n0.5,12,200\n",
    b"time (h),air temp (C),wind speed (kn)\n0,-3,20\n1.5,-13,30\n",
)


def weather(desk):
    inputs = desk.world.first.sim.inputs
    return [inputs[name] for name in WEATHER_INPUTS]


def improvise(desk, chance):
    names, draw = chance.sample(list(VALUES), 2), chance.random()
    if draw < 0.5:
        inputs = {name: chance.uniform(*VALUES[name]) for name in names}
        if "wave_height_m" in inputs and chance.random() < 0.4:
            inputs["wave_height_m"] = None
        desk("override", inputs=inputs, ramp_s=chance.choice([0, 45, 400]))
    elif draw < 0.8:
        desk("release", inputs=chance.choice([names, list(VALUES)]))
    elif draw < 0.9:
        desk("load_weather", data=chance.choice(FILES))
    else:
        at_min = desk.world.time_s // 60 + 2
        desk("plan", event={"at_min": at_min, "ramp_min": 3, "set": {"wave_period_s": 9}})


@pytest.mark.parametrize("seed", range(4))
def test_it_gives_the_same_weather_at_every_second(desk, seed):
    chance, played = random.Random(seed), []
    for time_s in range(1500):
        if time_s == seed or chance.random() < 0.02:
            improvise(desk, chance)
        played.append(weather(desk))
        desk("step")
    desk("load", data=desk("export")["data"])
    for time_s, expected in enumerate(played):
        assert weather(desk) == pytest.approx(expected, abs=1e-6), time_s
        desk("step")


def test_it_keeps_the_instructors_changes_but_not_the_trainees_orders(desk):
    desk("trainee", allow=["crew"])
    desk("sign_on", name="Alfa")
    desk("step", dt_s=30)
    desk("override", inputs={"heading_deg": 40}, ramp_s=20)
    desk("add_ice", mass_kg=900)
    desk("add_weight", name="catch", mass_kg=2000, z_m=5)
    desk("message", text='Say "when"\nOver', sender="Master")
    desk("order", inputs={"heat_power_w": 1.0})
    desk("step", dt_s=30)
    desk("release")
    played = desk("step", dt_s=100)["outputs"]
    data = desk("export")["data"]
    assert b"heat_power_w" not in data and b"The front arrives" in data
    desk("trainee", allow=[])
    desk("load", data=data)
    assert desk("step", dt_s=55)["outputs"]["ship_heading_deg"] == 40
    again = desk("step", dt_s=105)["outputs"]
    for name in ("ship_heading_deg", "displacement_kg", "ice_mass_kg"):
        assert again[name] == pytest.approx(played[name], rel=0.02)
    assert 'Say "when"\nOver' in [entry["text"] for entry in desk("history")["log"]]
    assert desk("state")["trainee_orders"] == ["crew"]


def test_a_schools_folder_is_offered_and_saved_into(desk, gale, tmp_path):
    for kind in ("ships", "scenarios"):
        (tmp_path / kind).mkdir()
    shutil.copy(gale.with_name("boat.toml"), tmp_path / "ships" / "Nordkapp.toml")
    ours = gale.read_text().replace("boat.toml", "Nordkapp")
    (tmp_path / "scenarios" / "ours.toml").write_text(ours)
    (tmp_path / "broken.toml").write_text("format = ")
    with pytest.raises(RequestError, match="--library"):
        desk("store", name="mine")
    desk.exercise.library = Library(tmp_path)
    hello = desk("hello", geometry=False)
    assert (hello["scenario_titles"]["ours"], hello["designs"][0]) == ("A rising gale", "Nordkapp")
    with pytest.raises(RequestError, match="broken: line 1"):
        desk("load", scenario="broken")

    desk("sign_on", name="Alfa", seat="a")
    desk("load", scenario="ours", copies=2)
    assert desk("state", ship="Nordkapp-1")["watch"]["name"] == "Alfa"
    for name, cause in (("../out", "cannot name"), ("NUL", "cannot name"), ("OURS", "already")):
        with pytest.raises(RequestError, match=cause):
            desk("store", name=name)
    desk("store", name="Week 3")
    saved = load_scenario(tmp_path / "scenarios" / "Week 3.toml")
    assert saved.ship_file().samefile(tmp_path / "ships" / "Nordkapp.toml")
    desk("load", scenario="Week 3", design="yubari-simplified")
    assert desk("state")["ship"] == "yubari-simplified"
    with pytest.raises(RequestError, match="unknown ship"):
        desk("load", scenario="ours", design=str(gale.with_name("boat.toml")))
