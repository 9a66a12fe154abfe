"""Rails: level bars that lie one above another, and the posts along them."""

from itertools import pairwise
from typing import NamedTuple

import numpy as np
from scipy.spatial import KDTree

from sprayice.models3d.lines import corners_of, distances_m, rounded
from sprayice.models3d.rays import Y, Z
from sprayice.models3d.tubes import Rod, members_of
from sprayice.ships.parts import Rail
from sprayice.ships.topsides.elements import Floats

_STEP_M, _IN_LINE_M = 0.2, 0.22
_GAPS_M = (0.13, 1.05)  # between one bar and the next
_THICKEST_M, _STEEPEST = 0.2, 0.35
_LEVEL_M = 0.35  # a rail is level, so one that rises more than this is cut
_WIDEST_BREAK_M = 1.0


class _Stretch(NamedTuple):
    ends_m: Floats  # of its top bar
    bars: int
    drop_m: float  # to the lowest
    diameter_m: float

    @property
    def length_m(self) -> float:
        return float(np.linalg.norm(np.diff(self.ends_m, axis=0)))

    def is_like(self, other: "_Stretch") -> bool:
        (_, y_m, z_m), (_, other_y_m, other_z_m) = self.ends_m.mean(0), other.ends_m.mean(0)
        same_side = (y_m > 0) == (other_y_m > 0)
        return bool(same_side and self.bars == other.bars and abs(z_m - other_z_m) < _LEVEL_M)


def _bars_under(z_m: float, others_m: Floats) -> list[float]:
    """The height of each, downward; or none if this is not the top one."""
    if np.any((_GAPS_M[0] < others_m - z_m) & (others_m - z_m < _GAPS_M[1])):
        return []
    heights_m = [z_m]
    for other_m in np.sort(others_m)[::-1]:
        if _GAPS_M[0] < heights_m[-1] - other_m < _GAPS_M[1]:
            heights_m.append(other_m)
    return heights_m


def _cut(start_m: Floats, end_m: Floats) -> list[Floats]:
    """At the centreline, and wherever it has risen too far."""
    shares = np.linspace(0, 1, int(abs(end_m[Z] - start_m[Z]) / (2 * _LEVEL_M)) + 2).tolist()
    if start_m[Y] * end_m[Y] < 0 and min(abs(start_m[Y]), abs(end_m[Y])) > _IN_LINE_M:
        shares.append(start_m[Y] / (start_m[Y] - end_m[Y]))
    return [start_m + np.outer(pair, end_m - start_m) for pair in pairwise(sorted(shares))]


def _stretches(bars: list[Rod]) -> list[_Stretch]:
    along = [bar.points_m(_STEP_M) for bar in bars]
    points_m = np.concatenate(along)
    owner = np.repeat(np.arange(len(bars)), [len(each) for each in along])
    tree = KDTree(points_m[:, :2])
    in_line, stretches = tree.query_ball_tree(tree, _IN_LINE_M), []
    diameters_m = np.array([bar.diameter_m for bar in bars])[owner]
    for bar, own in zip(bars, members_of(owner), strict=True):
        columns = [_bars_under(points_m[i, Z], points_m[in_line[i], Z]) for i in own]
        tops = [i for i, column in enumerate(columns) if len(column) > 1]
        if len(tops) > 0.4 * len(own):
            usual = sorted((columns[i] for i in tops), key=len)[len(tops) // 2][:20]
            shares = np.array([tops[0], tops[-1] + 1]) / len(own)
            ends_m = bar.start_m + np.outer(shares, bar.end_m - bar.start_m)
            diameter_m = float(np.median(diameters_m[[j for i in tops for j in in_line[own[i]]]]))
            stretches += [
                _Stretch(piece_m, len(usual), usual[0] - usual[-1], diameter_m)
                for piece_m in _cut(*ends_m)
            ]
    return sorted(stretches, key=lambda each: -round(each.length_m, 2))


def _chained(waiting: list[_Stretch]) -> Rail | None:
    """Take the first, and all that go on from its ends."""
    chain = [waiting.pop(0)]
    path_m, alike = list(chain[0].ends_m[:, :2]), [s for s in waiting if s.is_like(chain[0])]
    for _ in range(2):
        while alike:
            gaps_m = np.linalg.norm(np.array([s.ends_m[:, :2] for s in alike]) - path_m[-1], axis=2)
            nearest, end = divmod(int(gaps_m.argmin()), 2)
            if gaps_m.min() > _WIDEST_BREAK_M:
                break
            chain.append(alike.pop(nearest))
            path_m[-1] = (path_m[-1] + chain[-1].ends_m[end, :2]) / 2
            path_m.append(chain[-1].ends_m[1 - end, :2])
        path_m.reverse()
    waiting[:] = [each for each in waiting if not any(each is taken for taken in chain)]
    lengths_m = [each.length_m for each in chain]
    figures = [(each.ends_m[:, Z].mean(), each.drop_m, each.diameter_m) for each in chain]
    top_m, drop_m, diameter_m = np.average(figures, axis=0, weights=lengths_m)
    line_m = np.array(path_m if path_m[0][0] < path_m[-1][0] else path_m[::-1])
    if np.ptp(line_m, axis=0).max() < 1 or drop_m / (chain[0].bars - 1) < 2 * diameter_m:
        return None
    return Rail(
        kind="rail",
        name="rails",
        path_m=rounded(line_m[corners_of(line_m, 0.1)]),
        z_m=rounded([top_m - drop_m, top_m]),
        bars=chain[0].bars,
        diameter_m=round(diameter_m, 3),
    )


def _is_on(rail: Rail, points_m: Floats, reach_m: float) -> Floats:
    off_m = np.min(
        [distances_m(points_m[:, :2], *ends) for ends in pairwise(np.array(rail.path_m))], 0
    )
    z_m = points_m[:, Z]
    return (off_m < 0.35) & (rail.z_m[0] - reach_m < z_m) & (z_m < rail.z_m[1] + reach_m)


def find_rails(rods: list[Rod], highest_floor_m: float) -> tuple[list[Rail], list[Rod]]:
    """And the rods that are no part of them. Two wires high over every floor are no rail."""
    bars = [rod for rod in rods if rod.steepness < _STEEPEST and rod.diameter_m < _THICKEST_M]
    bars = [bar for bar in bars if bar.start_m[Z] < highest_floor_m + 2]
    if not bars:
        return [], rods
    waiting, rails = _stretches(bars), []
    shares = np.linspace(0.05, 0.95, 7)
    points_m = np.concatenate([r.start_m + np.outer(shares, r.end_m - r.start_m) for r in rods])
    is_post = np.array([rod.steepness > 0.8 for rod in rods])
    is_thin = np.array([rod.diameter_m < _THICKEST_M for rod in rods])
    taken = np.zeros((len(rods), len(shares)), bool)
    while waiting:
        if rail := _chained(waiting):
            on = _is_on(rail, points_m, 1.5 * _LEVEL_M).reshape(taken.shape) & ~taken
            on &= is_thin[:, None]
            posts = int(np.sum(is_post & (on.mean(axis=1) > 0.6)))
            rails.append(rail.model_copy(update={"stanchions": posts}))
            taken |= on
    return rails, [rod for rod, own in zip(rods, taken, strict=True) if own.mean() < 0.6]
