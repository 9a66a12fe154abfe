"""Going fast through a scenario: the ice grows in strides, and Python looks on less often.

In a stride, spray and brine take one true tick, bursts and all, and the ice gains what that tick
gave it, times the stride. Mean spray would be simpler, but it can freeze a tenth more than bursts
do. Motion, water on deck and stability keep their tick.
"""

from bisect import bisect_right

from sprayice.engine import INPUT_SLOT, OUTPUT_SLOT, Engine
from sprayice.exercise.world import ROUND_S
from sprayice.scenarios import Scenario

STRIDE = 10  # ticks. The brine's clock runs this much slower, and the error grows with it.
SETTLING_S = 120  # of true ticks after an event, for the brine to find its new flow
# When the spray dies away, the brine that is left freezes once, and not once for each tick of a
# stride. So strides are short for a while after it has fallen to a share of its recent mean.
_DYING, _RECENT_S, _SHORT_STRIDE, _SHORT_S = 0.5, 1200, 2, 300
_TRACE_KG_H = 100.0  # of spray, which leaves too little brine to matter
_SPRAY, _ICE = OUTPUT_SLOT["spray_rate_kg_h"], OUTPUT_SLOT["ice_mass_kg"]
_AIR = INPUT_SLOT["air_temp_c"]


class Leaps:
    """Plans the calls of one ship's kernel from a time on. A leap never passes an event."""

    def __init__(self, sim: Engine, from_s: int, scenario: Scenario) -> None:
        self._sudden_s = sorted({from_s, *(event.at_s for event in scenario.events)})
        self._sim, self._recent_kg_h = sim, sim.output_values.item(_SPRAY)
        self._seen_s = self._short_until_s = from_s

    def next(self, time_s: int, until_s: int) -> tuple[int, int]:
        """The ticks to run in one call, and their stride."""
        spray_kg_h = self._sim.output_values.item(_SPRAY)
        self._recent_kg_h += (spray_kg_h - self._recent_kg_h) * (time_s - self._seen_s) / _RECENT_S
        self._seen_s = time_s
        if self._recent_kg_h > _TRACE_KG_H and spray_kg_h < _DYING * self._recent_kg_h:
            self._short_until_s = time_s + _SHORT_S
        passed = bisect_right(self._sudden_s, time_s)
        coming_s = self._sudden_s[passed : passed + 1]
        end_s = min(time_s + ROUND_S - time_s % ROUND_S, until_s, *coming_s)
        if time_s < (settled_s := self._sudden_s[passed - 1] + SETTLING_S):
            return min(end_s, settled_s) - time_s, 1
        if self._sim.input_values.item(_AIR) > 0 and self._sim.output_values.item(_ICE) == 0:
            return end_s - time_s, ROUND_S  # There is no ice to get wrong: most of a year's record.
        return end_s - time_s, _SHORT_STRIDE if time_s < self._short_until_s else STRIDE
