"""A measured line as a few straight pieces."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from sprayice.ships.topsides.elements import Floats


def distances_m(points_m: Floats, start_m: Floats, end_m: Floats) -> Floats:
    """From each point to a straight piece."""
    way = end_m - start_m
    share = np.clip((points_m - start_m) @ way / max(float(way @ way), 1e-12), 0, 1)
    return np.linalg.norm(points_m - start_m - share[:, None] * way, axis=1)


def corners_of(points_m: Floats, tolerance_m: float) -> list[int]:
    """The points to keep, so that no other is far from the line (Douglas and Peucker 1973)."""
    kept, waiting = {0, len(points_m) - 1}, [(0, len(points_m) - 1)]
    while waiting:
        first, last = waiting.pop()
        off_m = distances_m(points_m[first : last + 1], points_m[first], points_m[last])
        if off_m.max() > tolerance_m:
            kept.add(corner := first + int(off_m.round(3).argmax()))
            waiting += [(first, corner), (corner, last)]
    return sorted(kept)


def rounded(values_m: ArrayLike) -> Any:
    """To the centimetre, as plain numbers for a ship file."""
    return (np.round(np.add(values_m, 1e-4), 2) + 0.0).tolist()
