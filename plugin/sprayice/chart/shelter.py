"""What land and ice upwind leave of the sea."""

from math import sqrt
from typing import Any

import numpy as np

from sprayice.chart.outline import HORIZON_M, Floats
from sprayice.physics.sea.sea_state import bretschneider

# Nine rays, 3° apart. A wider fan would let more sea round an island.
FAN_DEG = np.arange(-12.0, 13.0, 3.0)
_WINDS_MS = np.arange(1, 71)


def wind_sea_m(wind_ms: float, fetch_m: float) -> float:
    """The kernel's own formula, run as plain Python so that nothing need be compiled."""
    formula: Any = bretschneider
    return float(formula.py_func(wind_ms, fetch_m)[0])


_OPEN_SEAS_M = np.array([wind_sea_m(wind_ms, HORIZON_M) for wind_ms in _WINDS_MS.tolist()])


def share_left(height_m: float, wind_ms: float, ranges_m: Floats) -> float:
    """Of the height of given waves, which come down rays with so much open water.

    Along each ray they are no higher than a wind can raise from the shore: the wind that blows,
    or the one that would raise them in the open sea, if that is stronger. So waves that suit their
    fetch, as a buoy's on a lake do, are not cut twice. This rule is our own.
    """
    if height_m <= 0:
        return 1.0
    wind_ms = max(wind_ms, float(np.interp(height_m, _OPEN_SEAS_M, _WINDS_MS)))
    shares = [
        1.0 if range_m >= HORIZON_M else min(wind_sea_m(wind_ms, range_m) / height_m, 1.0)
        for range_m in ranges_m.tolist()
    ]
    return sqrt(sum(share**2 for share in shares) / len(shares))
