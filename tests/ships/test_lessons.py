"""Each scenario of the crabber, the coaster and the coastal boat teaches what its aim says."""

from dataclasses import replace

import numpy as np
import pytest

from sprayice.exercise import playback
from sprayice.exercise.script import Script
from sprayice.scenarios import load_scenario

SEEDS = [1, *(pytest.param(seed, marks=pytest.mark.slow) for seed in (2, 3))]
TURN_MIN, WRONG_PUMP_MIN = 120, 30


def watch(name, seed, at_min=None, **order):
    """The outputs at each minute. An order overrides the scenario from its minute on."""
    scenario = load_scenario(name)
    scenario = replace(scenario, models={**scenario.models, "seed": seed})
    world, samples = playback.unattended(Script(scenario)), []
    for minute, outputs in enumerate(playback.play(world)):
        samples.append(outputs)
        if minute == at_min:
            world.first.controls.override(world.first.sim, order, {}, world.time_s, 0)
    return {name: np.array([sample[name] for sample in samples]) for name in samples[0]}


@pytest.mark.parametrize("seed", SEEDS)
def test_the_wind_hides_the_list_of_one_sided_ice_until_the_turn_capsizes_her(seed):
    run = watch("scandies-rose", seed)
    assert run["ice_starboard_kg"][TURN_MIN] > 2 * run["ice_port_kg"][TURN_MIN]
    assert run["ice_allowance_fraction"][TURN_MIN] > 3
    before = slice(TURN_MIN - 30, TURN_MIN)
    assert run["roll_deg"][before].mean() < run["list_deg"][before].mean() - 3
    assert TURN_MIN < run["downflood_time_s"][-1] / 60 < run["capsize_time_s"][-1] / 60 < 140
    assert run["roll_deg"][-1] > 0  # toward the ice


@pytest.mark.slow
@pytest.mark.parametrize("seed", [1, 2, 3])
def test_she_survives_the_turn_if_the_pots_go_first(seed):
    run = watch("scandies-rose", seed, 20, jettison_rate_kg_h=30_000)
    assert run["gm_m"][TURN_MIN] > run["gm_m"][0] + 0.15
    assert not run["downflooded"][-1]


@pytest.mark.parametrize("seed", SEEDS)
def test_ballast_on_the_high_side_throws_the_lolling_coaster_further_over(seed):
    run = watch("ballast-the-list", seed)
    loll_deg = run["list_deg"][WRONG_PUMP_MIN]
    assert run["gm_m"][WRONG_PUMP_MIN] < 0 and 8 < loll_deg < 18
    assert run["ice_starboard_kg"][0] == pytest.approx(run["ice_port_kg"][0], rel=0.1)
    assert 0 < run["list_deg"][WRONG_PUMP_MIN + 2] < loll_deg - 0.5
    assert max(run["list_deg"][-1], run["roll_deg"][-1]) < -1.4 * loll_deg


@pytest.mark.slow
def test_bottom_ballast_brings_the_coaster_up():
    run = watch("ballast-the-list", 1, 25, pump_to="centre bottom")
    assert np.abs(run["list_deg"]).max() < 18
    assert run["gm_m"][-1] > 0.1 and abs(run["list_deg"][-1]) < 5


@pytest.mark.parametrize("seed", SEEDS)
def test_the_boat_loses_her_windows_and_then_her_radar_while_she_meets_the_criteria(seed):
    run = watch("radar-lost", seed)
    blind, lost = (np.argmax(run[name] == 2) for name in ("window_state", "radar_state"))
    assert 0 < blind < np.argmax(run["radar_state"] == 1) < lost
    assert run["imo_criteria_met"][: lost + 1].all()


@pytest.mark.slow
def test_slowing_down_and_heat_keep_the_boats_radar_and_windows():
    order = {"speed_ms": 1.6, "heat_part": "wheelhouse windows", "heat_power_w": 5000}
    run = watch("radar-lost", 1, 30, **order)
    assert run["radar_state"].max() < 2 and run["window_state"][-1] < 2
    assert run["position_north_m"][-1] > 16 * 1852
