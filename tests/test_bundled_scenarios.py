"""The lessons that the bundled scenarios promise come out of the physics."""

import re
from dataclasses import replace
from functools import cache

import numpy as np
import pytest

from sprayice.exercise import playback
from sprayice.exercise.fleet import start
from sprayice.exercise.script import Script
from sprayice.exercise.world import World
from sprayice.files.bundled import bundled_names
from sprayice.scenarios import load_scenario
from sprayice.ships import build_ship, load_ship

SEEDS = [1, *(pytest.param(seed, marks=pytest.mark.slow) for seed in (2, 3))]


@cache
def trace(name, seed=1, coarser=3):
    """The outputs at each half minute. Larger elements save time."""
    scenario = load_scenario(name)
    scenario = replace(scenario, models={**scenario.models, "seed": seed})
    files = dict(load_ship(scenario.ship).files)
    source, sizes = next(iter(files)), rb"((?:plate_size|tube_length)_m = )([0-9.]+)"
    files[source] = re.sub(
        sizes, lambda at: b"%s%g" % (at[1], float(at[2]) * coarser), files[source]
    )
    world = World.start(Script(scenario), {name: build_ship(files)})
    samples = list(playback.play(world, 30))
    return {name: np.array([sample[name] for sample in samples]) for name in samples[0]}


def hour_of(run, happened):
    assert happened.any()
    return run["time_s"][np.argmax(happened)] / 3600


@pytest.mark.parametrize("name", bundled_names("scenario"))
def test_each_has_an_aim_and_starts(name):
    scenario = load_scenario(name)
    assert len(scenario.aim) > 40
    assert not scenario.warnings
    assert start(scenario).step(60)["ice_mass_kg"] > 0


@pytest.mark.parametrize("seed", SEEDS)
def test_rails_close_then_water_collects_then_stability_goes(seed):
    run = trace("yubari-rails-close", seed, 1 if seed == 2 else 3)
    hours, gm_m = run["time_s"] / 3600, run["gm_m"]
    closed = np.argmax(run["dimension_a_m"] >= 0.5)
    wet = np.argmax(run["lasting_water_kg"] > 1000)
    failed = np.argmax(gm_m < 0.15)
    assert 0 < closed < wet < failed < np.argmax(run["capsized"])
    assert run["trapped_water_kg"][-1] > 1000  # She is not left looking sound.
    slow_m_h = (gm_m[0] - gm_m[wet]) / hours[wet]
    assert (gm_m[wet] - gm_m[failed]) / (hours[failed] - hours[wet]) > 5 * slow_m_h
    assert hours[failed] - hours[wet] < 1


@pytest.mark.parametrize("seed", SEEDS)
def test_the_crew_that_turns_away_survives(seed):
    run = trace("yubari-turns-away", seed)
    assert run["dimension_a_m"].max() >= 0.5 > run["dimension_a_m"][-1]
    assert not run["downflooded"][-1]
    assert run["imo_criteria_met"][-1]


def test_the_twins_meet_the_same_gale():
    one, other = (load_scenario(name) for name in ("yubari-rails-close", "yubari-turns-away"))
    assert one.inputs_at(0) == other.inputs_at(0)
    assert not one.events


@pytest.mark.slow
def test_the_pack_stops_the_spray_and_slows_the_katmai_bay():
    run = trace("great-lakes")
    open_lake, pack = (np.searchsorted(run["time_s"], hour * 3600) for hour in (2, 6.5))
    assert run["icing_rate_kg_h"][open_lake] > 1000
    assert run["spray_rate_kg_h"][pack] == 0
    assert 0 < run["ship_speed_ms"][pack] < 0.6 * run["ship_speed_ms"][open_lake]


@pytest.mark.slow
def test_the_polar_low_ices_her_in_its_storm_and_the_glass_falls_first():
    run, scenario = trace("polar-low"), load_scenario("polar-low")
    morning, storm = (run["icing_rate_kg_h"][hour * 120] for hour in (1, 5))
    assert storm > 10 * morning
    assert scenario.inputs_at(3 * 3600)["pressure_hpa"] < scenario.inputs_at(0)["pressure_hpa"] - 15
    assert run["ice_mass_kg"][3 * 120] < 1000
    assert run["gm_m"][-1] < 0.15


@pytest.mark.slow
def test_blue_mist_is_lost_on_every_heading_and_sooner_off_the_wind():
    runs = [trace(f"blue-mist-{angle}") for angle in (0, 15, 45)]
    listing_h = [hour_of(run, np.abs(run["list_deg"]) > 3) for run in runs]
    lost_h = [hour_of(run, run["capsized"]) for run in runs]
    assert listing_h[0] > 24 > listing_h[1] > listing_h[2]
    assert lost_h[0] > lost_h[1] > lost_h[2]
    assert runs[0]["trim_m"][24 * 120] > 1
    assert runs[1]["list_deg"][20 * 120] < 0  # to windward


@pytest.mark.slow
def test_the_beaufort_series_shuts_the_rails_as_it_says():
    light, breeze, gale = (trace(f"beaufort-{force}") for force in (3, 6, 9))
    assert light["ice_mass_kg"][-1] < 0.1 * breeze["ice_mass_kg"][-1]
    assert hour_of(gale, gale["dimension_a_m"] >= 0.5) < 6
    assert 12 < hour_of(breeze, breeze["dimension_a_m"] >= 0.5) < 20
