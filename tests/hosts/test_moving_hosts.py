"""Hosts that move the ship themselves: our example, and a six-degree model by other people."""

import math
import runpy
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from MCSimPython.simulator.gunnerus import RVG_DP_6DOF
from scipy.signal import find_peaks

from sprayice import Simulation

EXAMPLES = Path(__file__).parents[2] / "protocol" / "examples"
SHIP = Path(__file__).with_name("gunnerus.toml")
GRAVITY_MS2, KG_M, STEPS_PER_S = 9.81, 2.786, 10


class Gunnerus:
    """MCSimPython's model, loaded as the manual says. It has y to starboard and z down."""

    def __init__(self, roll_deg=0.0):
        self.model = RVG_DP_6DOF(1 / STEPS_PER_S, method="RK4")
        self.model.set_eta(np.radians([0, 0, 0, roll_deg, 0, 0]))
        self.clean_mass = self.model._M.copy()
        self.yaw_deg = 0.0  # never wrapped, as in many hosts
        self.rolls_deg = []

    def sail_a_second(self, load, thrust_n=0.0, turning_nm=0.0, lagging=False):
        mass_kg, model = load["load_mass_kg"], self.model
        inertia_kgm2 = load["load_roll_inertia_kgm2"] + load["load_moment_y_kgm"] * load["load_y_m"]
        inertia_kgm2 += (
            load["load_moment_z_kgm"] * (load["load_z_m"] - 2 * KG_M) + mass_kg * KG_M**2
        )
        model._Minv = np.linalg.inv(self.clean_mass + np.diag([mass_kg] * 3 + [inertia_kgm2, 0, 0]))
        above_kgm = load["load_moment_z_kgm"] - mass_kg * KG_M
        for _ in range(STEPS_PER_S):
            # The model holds a force for a whole step, so it gets that of the step's middle.
            roll = model.get_eta()[3] + model.get_nu()[3] / STEPS_PER_S / 2
            lever_kgm = above_kgm * math.sin(roll) - load["load_moment_y_kgm"] * math.cos(roll)
            heeling_nm = load["heeling_moment_nm"] if lagging else GRAVITY_MS2 * lever_kgm
            forces = [thrust_n, 0, mass_kg * GRAVITY_MS2, heeling_nm, 0, turning_nm]
            model.integrate(0, 0, np.array(forces))
            self.yaw_deg += math.degrees(model.get_nu()[5]) / STEPS_PER_S
            self.rolls_deg.append(math.degrees(model.get_eta()[3]))
        return {
            "heading_deg": self.yaw_deg,
            "speed_ms": model.get_nu()[0],
            "host_roll_deg": self.rolls_deg[-1],
            "host_pitch_deg": math.degrees(model.get_eta()[4]),
        }


@pytest.mark.slow
def test_another_model_turns_for_ten_minutes_and_takes_our_list(start_server, tmp_path):
    scenario = tmp_path / "turn.toml"
    scenario.write_text(
        f"format = 1\nship = '{SHIP}'\nduration_h = 1\nmodels.motion = 'host'\n"
        "start = { air_temp_c = -15, wind_speed_ms = 15 }"
    )
    client, host = start_server(scenario, "--clock", "host").client, Gunnerus()
    client.request("add_ice", mass_kg=40_000, wind_off_bow_deg=70)
    outputs = client.get()
    for _ in range(600):
        outputs = client.step(1, host.sail_a_second(outputs, thrust_n=4e5, turning_nm=2e6))
    list_deg = np.mean(host.rolls_deg[-100:])
    print(f"turned {host.yaw_deg:.0f}; list {list_deg:.2f}, ours {outputs['list_deg']:.2f}")
    assert host.yaw_deg > 720
    assert outputs["ship_heading_deg"] == pytest.approx(host.yaw_deg % 360)
    assert outputs["list_deg"] > 2
    assert list_deg == pytest.approx(outputs["list_deg"], rel=0.15)


def damping_ratio(ice_kg, lagging=False):
    """From the fall of the first swing to the next, after release at 8 degrees."""
    sim, host = Simulation(SHIP, motion="host"), Gunnerus(roll_deg=8)
    sim.set(air_temp_c=-5, host_roll_deg=8)
    if ice_kg:
        sim.add_ice(ice_kg)
    outputs = sim.step(1)
    for _ in range(20):
        sim.set(**host.sail_a_second(outputs, lagging=lagging))
        outputs = sim.step(1)
    rolls_deg = np.array(host.rolls_deg)
    swings_deg = rolls_deg[find_peaks(rolls_deg)[0][:2]] - rolls_deg[find_peaks(-rolls_deg)[0][:2]]
    decrement = math.log(swings_deg[0] / swings_deg[1])
    return decrement / math.hypot(decrement, 2 * math.pi)


@pytest.mark.slow
def test_a_roll_decay_keeps_its_damping_when_iced():
    clean, iced, lagging = damping_ratio(0), damping_ratio(40_000), damping_ratio(40_000, True)
    print(f"clean {clean:.3f}, iced {iced:.3f}, with heeling_moment_nm {lagging:.3f}")
    assert iced == pytest.approx(clean, rel=0.1)
    assert lagging > 1.3 * iced  # which is why the manual warns against that output


def test_the_example_settles_at_our_list(start_server):
    server = start_server(EXAMPLES / "moving_host.toml", "--clock", "host")
    command = [sys.executable, EXAMPLES / "moving_host.py", server.address]
    printed = subprocess.run(command, capture_output=True, text=True, check=True).stdout
    print(printed)
    time_s, _, roll_deg, list_deg = map(float, printed.splitlines()[-1].split())
    assert time_s == 120
    assert list_deg > 1
    assert roll_deg == pytest.approx(list_deg, rel=0.1)


@pytest.fixture
def example(make_desk, tmp_path):
    """The example's own model, and a ship with a wide slack tank."""
    tank = (
        "[[tanks]]\nname = 'slack'\nx_m = [-2, 2]\ny_m = [-2.1, 2.1]\nz_m = [0.3, 2.3]\nfill = 0.5"
    )
    (tmp_path / "ship.toml").write_text(f"{SHIP.read_text('utf-8')}\n{tank}")
    scenario = tmp_path / "calm.toml"
    scenario.write_text("format = 1\nship = 'ship.toml'\nduration_h = 1\nmodels.motion = 'host'")
    desk = make_desk(scenario)
    model = runpy.run_path(str(EXAMPLES / "moving_host.py"))["RollingShip"]
    return desk, model(desk("hello")["ship"]["clean"])


def test_the_example_counts_a_free_surface_once(example):
    """An inclining test: a weight is moved across, and the heel gives the GM."""
    desk, host = example
    desk("add_weight", mass_kg=4000, y_m=-2, z_m=5)
    desk("add_weight", mass_kg=-4000, y_m=2, z_m=5)
    outputs = desk("get")["outputs"]
    for _ in range(300):
        for _ in range(50):
            host.advance(outputs, 0.02)
        outputs = desk("step", inputs={"host_roll_deg": math.degrees(host.roll_rad)})["outputs"]
    gm_m = 4000 * 4 / (outputs["displacement_kg"] * math.tan(host.roll_rad))
    print(
        f"GM {gm_m:.3f}, ours {outputs['gm_m']:.3f}, free surface {outputs['free_surface_m']:.3f}"
    )
    assert outputs["free_surface_m"] > 0.04
    assert gm_m == pytest.approx(outputs["gm_m"], abs=0.005)


@pytest.mark.parametrize("landed_kg", [0, 9_999, 10_000, 12_000])
def test_the_examples_inertia_when_a_weight_only_moves(landed_kg, example):
    desk, host = example
    desk("add_weight", mass_kg=10_000, y_m=1, z_m=8)
    if landed_kg:
        desk("add_weight", mass_kg=-landed_kg, y_m=0, z_m=1)
    added_kgm2 = 10_000 * (1 + (8 - KG_M) ** 2) - landed_kg * (1 - KG_M) ** 2
    inertia_kgm2 = host.inertia_kgm2(desk("get")["outputs"])
    assert inertia_kgm2 - host.clean["roll_inertia_kgm2"] == pytest.approx(added_kgm2)
