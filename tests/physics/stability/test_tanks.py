"""Tanks, pumps and weights, on a barge whose figures can be worked by hand."""

import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

from sprayice import Simulation
from sprayice_protocol import INPUTS

SHIP_KG = 1640e3
WINGS = """tanks = [
{ name = "port", x_m = [-5, 5], y_m = [4, 5], z_m = [0, 6], fill = 0.5, pump_m3_h = 60 },
{ name = "starboard", x_m = [-5, 5], y_m = [-5, -4], z_m = [0, 6], fill = 0.5, pump_m3_h = 90 },
{ name = "fuel", x_m = [8, 12], y_m = [-1, 1], z_m = [0, 2], fill = 0.5, density_kg_m3 = 850 },
{ name = "bottom", x_m = [-15, 15], y_m = [-1.5, 1.5], z_m = [0, 1] },
]"""


def one_tank(fill, density=""):
    spans = "x_m = [-5, 5], y_m = [-4, 4], z_m = [1, 4]"
    return f'tanks = [{{ name = "tank", {spans}, fill = {fill}{density} }}]'


@pytest.mark.parametrize(("fill", "density"), [(0.1, 1025), (0.5, 1025), (0.9, 850)])
def test_a_slack_tank_loses_the_textbook_gm(barge, fill, density):
    out = barge(one_tank(fill, f", density_kg_m3 = {density}" * (density != 1025))).outputs
    lost_m = density * (10 * 8**3 / 12) / SHIP_KG
    assert barge().outputs["gm_m"] - out["gm_m"] == approx(lost_m, abs=1e-4)
    assert out["free_surface_m"] == approx(lost_m, abs=1e-4)
    assert (out["displacement_kg"], out["kg_m"], out["load_mass_kg"]) == approx((SHIP_KG, 3, 0))
    assert out["tank_contents_kg"] == approx(fill * 240 * density)


@pytest.mark.parametrize("fill", [0, 1])
def test_an_empty_or_pressed_tank_loses_nothing(barge, fill):
    sim, plain = barge(one_tank(fill)), barge()
    assert sim.outputs["gm_m"] == plain.outputs["gm_m"]
    assert np.array_equal(sim.gz_curve_m, plain.gz_curve_m)


@pytest.mark.parametrize("fill", [0.15, 0.5, 0.8])
def test_the_liquid_lies_where_it_would_at_every_heel(barge, fill):
    """Against the lowest of many small cells."""
    y_m, z_m = np.meshgrid((np.arange(400) + 0.5) / 50 - 4, (np.arange(300) + 0.5) / 100)
    y_m, z_m = y_m.ravel(), z_m.ravel()
    lost_m = barge().gz_curve_m - barge(one_tank(fill)).gz_curve_m
    for heel_deg in (-70, 5, 20, 45, 90):
        sin, cos = math.sin(math.radians(heel_deg)), math.cos(math.radians(heel_deg))
        wet = np.argsort(z_m * cos + y_m * sin)[: round(fill * len(y_m))]
        moved_m = -y_m[wet].mean() * cos + (z_m[wet].mean() - 1.5 * fill) * sin
        assert lost_m[90 + heel_deg] == approx(moved_m * fill * 240 * 1025 / SHIP_KG, abs=1e-4)


def test_filling_runs_at_the_pumps_rate_and_stops_when_pressed(barge):
    sim = barge(one_tank(0))
    sim.set(pump_to="tank")
    half = sim.step(1800)
    assert (sim.tank_fill["tank"], half["pump_flow_m3_h"]) == approx((0.5, 240))
    assert half["kg_m"] == approx((1640 * 3 + 123 * 1.75) / 1763)
    full = sim.step(1900)
    assert (sim.tank_fill["tank"], full["pump_flow_m3_h"]) == (1, 0)
    assert (full["load_mass_kg"], full["load_z_m"], full["draught_m"]) == approx((246e3, 2.5, 4.6))
    assert full["free_surface_m"] == approx(0, abs=1e-12)
    sim.set(pump_to=None, pump_from="tank", pump_rate_m3_h=3600)
    assert sim.step(300)["displacement_kg"] == approx(SHIP_KG)
    assert sim.tank_mass_kg == {"tank": 0}


def test_a_transfer_lists_her_at_the_slower_pumps_rate_and_a_host_is_told_its_moment(barge):
    sim = barge(WINGS)
    sim.set(pump_from="port", pump_to="starboard")
    out = sim.step(600)
    assert (sim.tank_fill["port"], sim.tank_fill["starboard"]) == approx((1 / 3, 2 / 3))
    assert out["displacement_kg"] == approx(SHIP_KG)
    assert out["tcg_m"] == approx(-10 * 1025 * 9 / SHIP_KG)
    assert out["list_deg"] == approx(math.degrees(math.atan(-out["tcg_m"] / out["gm_m"])), rel=0.01)
    assert out["load_mass_kg"] == approx(0, abs=1e-6)
    assert out["load_moment_y_kgm"] == approx(-10 * 1025 * 9, rel=0.01)
    assert sim.inputs["pump_to"] == "starboard"


def test_liquids_mix_and_keep_their_mass(barge):
    sim = barge(WINGS)
    before_kg = sim.outputs["tank_contents_kg"]
    sim.set(pump_from="fuel", pump_to="port", pump_rate_m3_h=3600)
    assert sim.step(60)["tank_contents_kg"] == approx(before_kg)
    assert sim.tank_mass_kg["port"] == approx(30 * 1025 + 8 * 850)


def test_a_host_feels_the_free_surface_in_the_load(barge):
    sim, plain = barge(one_tank(0.5), motion="host"), barge()
    sim.set(host_roll_deg=30)
    lost_m = plain.gz_curve_m[120] - sim.gz_curve_m[120]
    assert sim.step(1)["heeling_moment_nm"] == approx(lost_m * SHIP_KG * 9.81)


def lists_deg(sim, minutes):
    return np.array([sim.step(10)["roll_deg"] for _ in range(6 * minutes)])


@pytest.mark.parametrize("motion", ["static", "waves"])
def test_counter_flooding_a_loll_throws_her_over_and_bottom_ballast_cures_it(barge, motion):
    wrong = barge(WINGS, kg_m=4.15, motion=motion)
    loll_deg = wrong.step(1)["list_deg"]
    assert math.tan(math.radians(loll_deg)) ** 2 == approx(
        -2 * wrong.outputs["gm_m"] / 2.083, rel=0.01
    )
    right = wrong.copy()
    wrong.set(pump_to="port", pump_rate_m3_h=20)
    heels_deg = lists_deg(wrong, 30)
    assert heels_deg[-1] < -loll_deg
    assert 5 < heels_deg[12] < loll_deg - 0.5  # At first it seems to work.
    assert np.count_nonzero(np.abs(heels_deg) < 5) <= 2  # She never lies upright on the way.
    right.set(pump_to="bottom", pump_rate_m3_h=200)
    assert lists_deg(right, 40)[-1] == approx(0, abs=0.2)
    assert right.outputs["gm_m"] > 0


def test_a_lolling_ship_is_reported_on_the_side_where_she_lies(barge):
    sim = barge(kg_m=4.15, motion="waves")
    sim.step(60)
    sim.add_weight(1000, 0, 4, 4.15)
    out = sim.step(600)
    assert out["tcg_m"] > 0
    assert out["list_deg"] == approx(out["roll_deg"], abs=0.1)
    assert out["list_deg"] > 10


def test_the_extra_weight_is_an_added_weight_that_can_be_set_again(barge):
    added, given_ = barge(), barge()
    added.add_weight(30e3, 5, -2, 11)
    given_.set(extra_weight_kg=9e3)
    given_.step(1)
    given_.set(extra_weight_kg=30e3, extra_weight_x_m=5, extra_weight_y_m=-2, extra_weight_z_m=11)
    remembered = {"roll_amplitude_deg": 0}
    assert given_.step(1) | remembered == approx(added.step(2) | remembered)


def test_reading_the_outputs_does_not_change_the_run(barge):
    read, unread = barge(motion="waves"), barge(motion="waves")
    for sim in (read, unread):
        sim.step(5)
        sim.set(extra_weight_kg=30e3, extra_weight_y_m=-4, extra_weight_z_m=11)
    assert read.outputs["list_deg"] > 1
    assert read.step(5) == unread.step(5)


def test_a_snapshot_holds_the_tanks_and_the_order(barge):
    sim, other = barge(WINGS), barge(WINGS)
    sim.set(pump_from="fuel", pump_to="bottom")
    sim.step(100)
    other.restore(sim.snapshot())
    assert other.step(100) == sim.step(100)
    assert other.tank_mass_kg == sim.tank_mass_kg


def test_an_order_for_a_tank_that_she_lacks_is_refused(barge):
    with pytest.raises(ValueError, match="did you mean 'starboard'"):
        barge(WINGS).set(pump_to="starbord")
    with pytest.raises(ValueError, match="pump_to must be from 0 to 3"):
        barge(WINGS).set(pump_to=4)
    with pytest.raises(ValueError, match="this ship has no tanks"):
        barge().set(pump_from=0)


def extremes(name):
    row = INPUTS[name]
    return st.sampled_from([row.low, row.high, row.high / 300, 1])


ORDERS = st.fixed_dictionaries(
    {name: st.sampled_from([None, 0, 1, 2, 3]) for name in ("pump_from", "pump_to")}
    | {name: extremes(name) for name in ("pump_rate_m3_h", "bilge_rate_m3_h")},
    optional={name: extremes(name) for name in INPUTS if name.startswith(("extra_", "host_roll"))},
)


@settings(max_examples=100, derandomize=True, deadline=None, database=None)
@given(motion=st.sampled_from(["waves", "static", "host"]), orders=st.lists(ORDERS, max_size=4))
def test_no_order_gives_nan_or_overfills_a_tank(remeshed, motion, orders):
    sim = Simulation(remeshed("coastal-boat", 4), motion=motion)
    for order in orders:
        sim.set(**order)
        out = sim.step(10)
        assert np.isfinite([*out.values(), *sim.gz_curve_m]).all()
        assert all(0 <= fill <= 1 for fill in sim.tank_fill.values())
        assert min(out["flood_water_kg"], *sim.tank_mass_kg.values()) >= 0
