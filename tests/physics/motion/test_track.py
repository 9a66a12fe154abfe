"""Dead reckoning, turning, and the risk of broaching."""

import math

import pytest
from pytest import approx

from sprayice import Simulation

KNOT_MS = 1852 / 3600


@pytest.fixture
def sim(remeshed):
    return Simulation(remeshed("yubari", 8))


def test_dead_reckoning_follows_heading_and_sternway(sim):
    sim.set(heading_deg=30, speed_ms=5)
    sim.step(100)
    sim.set(heading_deg=90, speed_ms=-1)
    out = sim.step(50)
    track = out["position_north_m"], out["position_east_m"], out["distance_run_m"]
    assert track == approx((500 * math.cos(math.radians(30)), 200, 550))


def test_she_loses_speed_in_a_turn_and_gains_it_again(sim):
    sim.set(telegraph=1, speed_ms=14 * KNOT_MS)
    full_ms = sim.step(60)["ship_speed_ms"]
    sim.set(helm_deg=35)
    assert 0.45 < sim.step(300)["ship_speed_ms"] / full_ms < 0.8
    sim.set(helm_deg=0)
    assert sim.step(600)["ship_speed_ms"] == approx(full_ms, rel=0.01)


@pytest.mark.parametrize("every_s", [1, 2.5, 10])
def test_a_turn_that_the_host_steers_heels_her_as_our_own_does(sim, every_s):
    sim.set(speed_ms=6)
    own = sim.copy()
    own.set(helm_deg=35)
    turning = own.step(200)
    heels_deg = []
    for step in range(round(200 / every_s)):
        sim.set(heading_deg=step * every_s * turning["turn_rate_deg_s"])  # on past 360
        heels_deg.append(sim.step(every_s)["roll_deg"])
    settled = heels_deg[len(heels_deg) // 2 :]
    assert sum(settled) / len(settled) == approx(turning["roll_deg"], rel=0.05)
    assert turning["roll_deg"] < -3
    assert sim.step(120)["roll_deg"] == approx(0, abs=0.05)


@pytest.mark.parametrize("after_s", [10, 100])
def test_a_jump_of_heading_is_not_a_turn(sim, after_s):
    sim.set(speed_ms=6)
    sim.step(after_s)
    sim.set(heading_deg=90)
    assert [sim.step(1)["roll_deg"] for _ in range(10)] == approx([0] * 10, abs=1e-9)


@pytest.mark.parametrize(
    ("off_stern_deg", "speed_kn", "height_m", "risk"),
    [
        (0, 12.2, 4, True),  # 1.8 √45 is 12.07
        (0, 11.9, 4, False),
        (-40, 15.9, 4, True),
        (40, 15.6, 4, False),
        (50, 25, 4, False),
        (180, 14, 4, False),
        (0, 14, 0.5, False),
    ],
)
def test_the_risk_of_broaching(sim, off_stern_deg, speed_kn, height_m, risk):
    sim.set(heading_deg=100, speed_ms=speed_kn * KNOT_MS)
    sim.set(wave_from_deg=280 + off_stern_deg, wave_height_m=height_m)
    assert sim.step(1)["broaching_risk"] is risk
