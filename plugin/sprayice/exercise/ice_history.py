"""Where a ship's ice lay at a few times through an exercise, for the debrief's replay."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import NDArray

from sprayice.engine import OUTPUT_SLOT, Engine
from sprayice.ships.packing import standing_share
from sprayice_protocol.lesson import THICKEST_ICE_M

_MOST_FRAMES = 12


def element_aboard(sim: Engine) -> NDArray[np.float64]:
    """The share of each element that has not been jettisoned."""
    return standing_share(sim.ship.packed, sim.buffers.state_record.stack_gone)


@dataclass
class IceHistory:
    """A frame is one byte an element: 255 times the root of its share of the thickest ice.

    255 itself marks an element that has been jettisoned.
    """

    interval_s: int = 300
    frames: list[dict[str, Any]] = field(default_factory=list)

    def observe(self, sim: Engine, time_s: int) -> None:
        if time_s % self.interval_s or sim.output_values.item(OUTPUT_SLOT["capsized"]):
            return
        self.frames = self.until_now(sim, time_s)
        if len(self.frames) > _MOST_FRAMES:
            self.interval_s *= 2
            self.frames = [each for each in self.frames if each["time_s"] % self.interval_s == 0]

    def until_now(self, sim: Engine, time_s: int) -> list[dict[str, Any]]:
        ice_kg = sim.element_ice_kg
        share = np.clip(sim.ship.elements.thickness_m(ice_kg) / THICKEST_ICE_M, 0, 1)
        codes = np.minimum(np.rint(255 * np.sqrt(share)), 254).astype(np.uint8)
        codes[element_aboard(sim) < 0.5] = 255
        frame = {
            "time_s": float(time_s),
            "ice_mass_kg": float(ice_kg.sum()),
            "thickness": codes.tobytes(),
        }
        return [*(each for each in self.frames if each["time_s"] != time_s), frame]
