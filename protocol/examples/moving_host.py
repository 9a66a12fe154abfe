"""A host that rolls the ship itself, and takes only the weight of the ice from sprayice.

    sprayice serve moving_host.toml --clock host
    python moving_host.py tcp://127.0.0.1:5750

The ship starts upright with ice on one side. She rolls, and settles at a list. The host's own
model is one equation of roll: a real host has six, and adds the load to them in the same way.
"""

import math
import sys
from dataclasses import dataclass
from typing import Any

from sprayice_protocol import Client

GRAVITY_MS2 = 9.81
STEPS_PER_S = 50
DAMPING = 0.06  # of critical, for the clean ship

Outputs = dict[str, Any]


@dataclass
class RollingShip:
    clean: Outputs  # the ship with no ice. A real host has these figures in its own model.
    roll_rad: float = 0.0  # positive starboard down
    rate_rad_s: float = 0.0

    @property
    def solid_gm_m(self) -> float:
        """With no free surface: the load already holds the liquid that runs to the low side."""
        return self.clean["km_m"] - self.clean["kg_m"]

    def inertia_kgm2(self, load: Outputs) -> float:
        """About the clean ship's G. By moments, since a weight that only moves adds no mass."""
        inertia_kgm2 = self.clean["roll_inertia_kgm2"] + load["load_roll_inertia_kgm2"]
        for axis, g_m in (("y", self.clean["tcg_m"]), ("z", self.clean["kg_m"])):
            moment_kgm, centre_m = load[f"load_moment_{axis}_kgm"], load[f"load_{axis}_m"]
            inertia_kgm2 += moment_kgm * (centre_m - 2 * g_m) + load["load_mass_kg"] * g_m**2
        return inertia_kgm2

    def advance(self, load: Outputs, dt_s: float) -> None:
        clean, mass_kg = self.clean, load["load_mass_kg"]
        sine, cosine = math.sin(self.roll_rad), math.cos(self.roll_rad)

        # The load's place is up to a second old. The roll must be the host's own, of this instant.
        above_g_kgm = load["load_moment_z_kgm"] - mass_kg * clean["kg_m"]
        heeling_nm = GRAVITY_MS2 * (above_g_kgm * sine - load["load_moment_y_kgm"] * cosine)

        # The host's own hull. She floats deeper, and the new buoyancy acts at the waterline.
        clean_kgm = clean["displacement_kg"] * self.solid_gm_m
        deeper_kgm = mass_kg * (clean["draught_m"] - clean["kg_m"])
        righting_nm = GRAVITY_MS2 * (clean_kgm + deeper_kgm) * sine
        critical_nms = 2 * math.sqrt(GRAVITY_MS2 * clean_kgm * clean["roll_inertia_kgm2"])
        damping_nm = DAMPING * critical_nms * self.rate_rad_s

        self.rate_rad_s += (heeling_nm - righting_nm - damping_nm) / self.inertia_kgm2(load) * dt_s
        self.roll_rad += self.rate_rad_s * dt_s


def main(address: str) -> None:
    with Client(address) as client:
        ship = RollingShip(client.request("hello", geometry=False)["ship"]["clean"])
        outputs = client.get()
        print("time_s  load_mass_kg  host_roll_deg  list_deg")
        for second in range(1, 121):
            for _ in range(STEPS_PER_S):
                ship.advance(outputs, 1 / STEPS_PER_S)
            roll_deg = math.degrees(ship.roll_rad)
            outputs = client.step(1.0, {"host_roll_deg": roll_deg})
            if second <= 8 or second % 30 == 0:
                mass_kg, list_deg = outputs["load_mass_kg"], outputs["list_deg"]
                print(f"{second:6d} {mass_kg:13.0f} {roll_deg:14.2f} {list_deg:9.2f}")


if __name__ == "__main__":
    main(sys.argv[1] if len(sys.argv) > 1 else "tcp://127.0.0.1:5750")
