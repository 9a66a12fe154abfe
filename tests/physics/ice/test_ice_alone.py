"""What a host's own model of the ship needs to know of the ice."""

import numpy as np
import pytest
from pytest import approx

from sprayice import Simulation
from sprayice.files.bundled import bundled_names


@pytest.mark.parametrize("ship", bundled_names("ship"))
def test_its_inertia_and_the_area_that_it_adds(ship):
    sim = Simulation(ship, motion="static")
    clean = sim.outputs
    assert (clean["ice_side_area_m2"], clean["ice_front_area_m2"]) == approx((0, 0), abs=1e-3)
    sim.add_ice(0.02 * clean["displacement_kg"], 40)
    iced, ice_kg = sim.outputs, sim.element_ice_kg
    xx, yy, zz = ice_kg @ (sim.element_centre_m - np.average(sim.element_centre_m, 0, ice_kg)) ** 2
    inertias = [iced[f"ice_{axis}_inertia_kgm2"] for axis in ("roll", "pitch", "yaw")]
    assert inertias == approx([yy + zz, xx + zz, xx + yy], rel=1e-4)
    # With the same weight in place of the ice she floats as deep, so the rest is the ice's area.
    laden = Simulation(ship, motion="static")
    laden.add_weight(iced["ice_mass_kg"], iced["load_x_m"], iced["load_y_m"], iced["load_z_m"])
    added_m2 = iced["windage_area_m2"] - laden.outputs["windage_area_m2"]
    assert iced["ice_side_area_m2"] == approx(added_m2, rel=0.02, abs=0.05)
    if added_m2 > 0.05:
        assert iced["ice_front_area_m2"] > 0 >= iced["ice_front_y_m"]
        assert min(iced["ice_side_z_m"], iced["ice_front_z_m"]) > iced["draught_m"]
