"""Shelter works, slowing down is no cure, and a swell hides no wind sea: on every bundled ship."""

import math

import numpy as np
import pytest
from pytest import approx

from sprayice import Simulation
from sprayice.files.bundled import bundled_names

each_ship = pytest.mark.parametrize("ship", bundled_names("ship"))


@pytest.fixture(scope="module")
def ice_kg(in_gale):
    """After five minutes in the gale."""

    def run(ship, **inputs):
        return in_gale(ship, size=3, **{"speed_ms": 4} | inputs).step(300)["ice_mass_kg"]

    return run


@each_ship
def test_a_lee_dries_her_in_a_quarter_of_an_hour_and_the_sea_waits_outside_it(in_gale, ship):
    sim = in_gale(ship, size=3, speed_ms=4)
    open_sea = sim.step(300)
    sim.set(fetch_km=1)
    assert sim.step(900)["icing_rate_kg_h"] < 0.1 * open_sea["icing_rate_kg_h"]
    sim.set(fetch_km=370.4)
    assert sim.step(900)["sea_height_m"] == approx(open_sea["sea_height_m"], rel=0.1)


@each_ship
@pytest.mark.parametrize("wind_ms", [20, 30])
def test_ice_never_falls_as_the_fetch_grows(ice_kg, ship, wind_ms):
    ice = [ice_kg(ship, wind_speed_ms=wind_ms, fetch_km=km) for km in (1, 5, 20, 80, 370, 2000)]
    assert ice == sorted(ice)


@each_ship
def test_a_stopped_ship_ices_on_every_heading(ice_kg, ship):
    head, beam, stern = (ice_kg(ship, speed_ms=0, wind_from_deg=deg) for deg in (0, 90, 180))
    assert head >= 0.15 * ice_kg(ship)
    assert beam <= 5 * head
    assert stern <= 1.6 * head


@each_ship
def test_under_way_no_heading_is_much_worse_than_a_head_sea(ice_kg, ship):
    ice = [ice_kg(ship, wind_from_deg=deg) for deg in range(0, 181, 15)]
    assert max(ice) <= 1.5 * ice[0]


@each_ship
def test_a_swell_neither_hides_the_wind_sea_nor_adds_much(ice_kg, ship):
    buoy = ice_kg(ship, wave_height_m=4.5, wave_period_s=14)
    assert 0.3 <= buoy / ice_kg(ship, wave_height_m=4.5) <= 1
    both = ice_kg(ship, wave_height_m=3, swell_height_m=3, swell_period_s=16)
    assert 1 < both / ice_kg(ship, wave_height_m=3) <= 1.4


def test_the_ice_has_no_jump_as_a_period_becomes_a_swells(ice_kg):
    ice = np.array([ice_kg("yubari", wave_height_m=4, wave_period_s=s / 4) for s in range(36, 54)])
    assert np.abs(np.diff(ice) / ice[1:]).max() < 0.1


def test_a_swell_moves_her_from_its_own_direction(remeshed):
    sim = Simulation(remeshed("yubari", 8))
    sim.set(wave_height_m=1, swell_height_m=3, swell_period_s=14, swell_from_deg=90)
    outs = [sim.step(1) for _ in range(1800)]
    whole = [outs[-1][f"sea_{name}"] for name in ("height_m", "period_s", "from_deg")]
    assert whole == approx([math.sqrt(10), 14, 90])
    assert np.std([out["heave_m"] for out in outs]) == approx(3 / 4, rel=0.15)
    assert np.std([out["roll_deg"] for out in outs]) > 1


@pytest.mark.parametrize("calm_s", [0, 100])
@pytest.mark.parametrize("seed", range(1, 11))
def test_a_storm_that_begins_at_once_gives_no_shock(remeshed, seed, calm_s):
    sim = Simulation(remeshed("crabber", 8), seed=seed)
    sim.step(calm_s)
    sim.set(wind_speed_ms=26, wave_height_m=9, wind_from_deg=90 * (seed % 3))
    assert max(sim.step(1)["trapped_water_kg"] for _ in range(10)) < 1000


def test_a_long_sea_still_has_waves_at_a_small_boats_roll_period(remeshed):
    sim = Simulation(remeshed("coastal-boat", 8))
    sim.set(swell_height_m=6, swell_period_s=20, swell_from_deg=90)
    own_hz = 1 / sim.step(100)["roll_period_s"]
    roll = np.array([sim.step(1)["roll_deg"] for _ in range(1024)])
    power, hz = np.abs(np.fft.rfft(roll * np.hanning(1024))) ** 2, np.fft.rfftfreq(1024)
    assert 0.85 * own_hz > 3 / 20
    assert power[hz > 0.85 * own_hz].sum() > 0.2 * power.sum()
