"""From a model's triangles in the ship frame to the parts of a ship file."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import TypeVar

import numpy as np
from scipy.spatial import KDTree

from sprayice.models3d.decks import Sheer, find_bulwarks, find_decks, find_sheer
from sprayice.models3d.houses import find_houses, inside_boxes
from sprayice.models3d.lines import rounded
from sprayice.models3d.rails import find_rails
from sprayice.models3d.rays import Caster, Views, X, Y, Z, area_vectors
from sprayice.models3d.remainder import find_remainder, masthead
from sprayice.models3d.tubes import Rod, find_rods, find_samples
from sprayice.ships.parts import Box, Deck, Plate, Rail, Stay, Tube
from sprayice.ships.topsides.elements import Floats
from sprayice.ships.topsides.meshing import along_path, run_of

_CELLS = 240  # along her length
_MOST_RAILS, _MOST_TUBES = 14, 24
_THICKEST_WIRE_M = 0.06
_TWIN_M = 0.3
_NEAR_A_WALL_M = np.array([[0.15, 0.15], [0.15, 0.15], [0, -0.15]])
Paired = TypeVar("Paired", Box, Rail, Tube)


@dataclass
class Survey:
    sheer: Sheer
    decks: list[Deck]
    bulwarks: list[Plate]
    others: list[Box | Plate | Rail | Tube | Stay]
    left_out: list[str]
    small_rods: list[Rod]  # left out, to keep the file short


def _stands_clear(rod: Rod, sheer: Sheer, boxes: list[Box]) -> bool:
    """A fender, a window frame or the cap of a bulwark is part of its wall."""
    points_m = rod.points_m(rod.length_m / 10)
    side, z_m = sheer.at(points_m[:, X]), points_m[:, Z]
    at_side = np.abs(points_m[:, Y]) > np.minimum(side.deck_half_m, side.top_half_m) - 0.3
    in_bulwark = at_side & (side.top_z_m > side.deck_z_m) & (z_m < side.top_z_m + 0.1)
    hidden = (
        in_bulwark | (z_m < side.deck_z_m - 0.1) | inside_boxes(boxes, points_m, _NEAR_A_WALL_M)
    )
    return bool(hidden.mean() < 0.7)


def _tube(rod: Rod, length_m: float) -> Tube:
    if rod.diameter_m < _THICKEST_WIRE_M and rod.steepness < 0.995 and rod.length_m > length_m / 12:
        name = "rigging"
    elif rod.steepness > 0.8:
        name = "masts" if rod.length_m > length_m / 20 else "posts"
    else:
        name = "booms and bars"
    top_m, foot_m = rounded([rod.end_m, rod.start_m])
    diameter_m = max(round(rod.diameter_m, 3), 0.005)
    return Tube(kind="tube", name=name, from_m=top_m, to_m=foot_m, diameter_m=diameter_m)


def _points_m(part: Box | Rail | Tube) -> Floats:
    if isinstance(part, Rail):
        plan_m = along_path(part, np.linspace(0, run_of(part)[-1], 200))
        return np.column_stack([plan_m, np.full(len(plan_m), part.z_m[1])])
    if isinstance(part, Box):
        return np.stack(np.meshgrid(*part.spans_m), axis=3).reshape(-1, 3)
    return np.array([part.from_m, part.to_m])


def _folded(parts: Sequence[Paired]) -> list[Paired]:
    """A part and its image on the other side become one entry, on the port side."""
    shapes_m = [_points_m(part) for part in parts]
    middles_m = np.array([shape_m.mean(axis=0) for shape_m in shapes_m]).reshape(-1, 3)
    kept = dict(enumerate(parts))
    for port in np.flatnonzero(middles_m[:, Y] > _TWIN_M / 2).tolist():
        other = int(np.linalg.norm(middles_m - middles_m[port] * (1, -1, 1), axis=1).argmin())
        pair_m = shapes_m[port] * (1, -1, 1), shapes_m[other]
        apart_m = max(KDTree(one).query(two)[0].max() for one, two in (pair_m, pair_m[::-1]))
        near_m = _TWIN_M + 0.03 * np.ptp(shapes_m[port], axis=0).max()
        if other in kept and middles_m[other, Y] < 0 and apart_m < near_m:
            kept[port] = parts[port].model_copy(update={"mirror": True})
            del kept[other]
    return list(kept.values())


def _run_m(part: Rail | Tube) -> float:
    if isinstance(part, Rail):
        return run_of(part)[-1] * (1 + part.mirror)
    return float(np.linalg.norm(np.subtract(part.from_m, part.to_m))) * (1 + part.mirror)


def _catch_m2(part: Rail | Tube) -> float:
    """Even the thinnest wire is soon 5 cm thick."""
    bars = part.bars if isinstance(part, Rail) else 1
    return round(bars * _run_m(part) * (part.diameter_m + 0.05), 2)


def _as_stays(tubes: list[Tube]) -> list[Tube | Stay]:
    """Wires with the same head are one entry."""
    stays: list[Stay] = []
    for wire in (tube for tube in tubes if tube.name == "rigging"):
        kind = "shroud" if wire.mirror else "stay"
        for stay in stays:
            near = np.allclose(np.array(stay.from_m), wire.from_m, 0, _TWIN_M)
            if near and stay.kind == kind and abs(stay.diameter_m - wire.diameter_m) < 0.005:
                stay.to_m.append(wire.to_m)
                break
        else:
            fields = wire.model_dump(include={"name", "from_m", "diameter_m"})
            stays.append(Stay.model_validate(fields | {"kind": kind, "to_m": [wire.to_m]}))
    return [
        *sorted((t for t in tubes if t.name != "rigging"), key=lambda t: t.name != "masts"),
        *stays,
    ]


def _rods_of(part: Rail | Tube) -> list[Rod]:
    if isinstance(part, Tube):
        line_m = np.array([part.to_m, part.from_m])
    else:
        line_m = np.array([(x_m, y_m, part.z_m[1]) for x_m, y_m in part.path_m])
    lines_m = [line_m, line_m * (1, -1, 1)][: 1 + part.mirror]
    return [Rod(*ends, part.diameter_m) for line in lines_m for ends in pairwise(line)]


def _unreached(triangles_m: Floats, caster: Caster, water_m: float) -> str:
    some = slice(None, None, len(triangles_m) // 100_000 + 1)
    centres_m = triangles_m[some].mean(axis=1)
    areas_m2 = np.linalg.norm(area_vectors(triangles_m[some]), axis=1)
    wet = centres_m[:, Z] < water_m
    inside = ~wet & (caster.open_side(centres_m, caster.normals[some]) == 0)
    return (
        f"what no spray can reach: {areas_m2 @ wet / areas_m2.sum():.0%} of the surface is under "
        f"water, and {areas_m2 @ inside / areas_m2.sum():.0%} is inside or hidden"
    )


def survey(triangles_m: Floats, caster: Caster, water_m: float, length_m: float) -> Survey:
    samples, is_tube = find_samples(triangles_m, length_m)
    if is_tube.all():
        raise ValueError("this is no ship: it has no hull")
    solids = Caster(triangles_m[~is_tube])
    low_m, high_m = triangles_m.min(axis=(0, 1)), triangles_m.max(axis=(0, 1))
    half_m = max(-low_m[Y], high_m[Y])
    low_m[1:], high_m[Y] = (-half_m, water_m), half_m
    views = Views.of(solids, low_m, high_m, length_m / _CELLS)

    sheer = find_sheer(solids, views, water_m, length_m)
    decks = find_decks(sheer, length_m)
    boxes = find_houses(views, decks, length_m)
    built_up, plates = find_remainder(views, sheer, boxes, length_m)
    rods = find_rods(samples, caster, length_m, water_m)
    clear = [rod for rod in rods if _stands_clear(rod, sheer, boxes)]
    all_rails, free = find_rails(clear, max([sheer.top_z_m.max(), *(b.z_m[1] for b in boxes)]))

    rails = sorted(_folded(all_rails), key=_catch_m2, reverse=True)
    tubes = _folded([_tube(rod, length_m) for rod in free + built_up])
    tallest = max(tubes, key=lambda tube: tube.from_m[Z], default=None)
    tubes.sort(key=lambda tube: (tube is tallest, _catch_m2(tube)), reverse=True)
    count = min(_MOST_TUBES, sum(t is tallest or _catch_m2(t) > length_m / 250 for t in tubes))
    small: list[Rail | Tube] = [*rails[_MOST_RAILS:], *tubes[count:]]
    rails, tubes = rails[:_MOST_RAILS], tubes[:count]

    tops_m = [
        sheer.top_z_m.max(),
        *(part.z_m[1] for part in boxes),
        *(part.z_m[1] for part in rails),
    ]
    tops_m += [tube.from_m[Z] for tube in tubes] + [plate.corners_m[0][Z] for plate in plates]
    if high_m[Z] - max(tops_m) > 0.2:
        corners_m = triangles_m.reshape(-1, 3)
        highest_m = corners_m[corners_m[:, Z].argmax()]
        pole = _tube(masthead(caster, highest_m, max(tops_m)), length_m)
        tubes.append(pole.model_copy(update={"name": "masts"}))

    left_out = [_unreached(triangles_m, caster, water_m)]
    if walled_m := sum(rod.length_m for rod in rods) - sum(rod.length_m for rod in clear):
        left_out.append(f"{walled_m:.0f} m of frames, fenders and pipes that lie against a wall")
    if small:
        kept_m = sum(map(_run_m, rails)) + sum(map(_run_m, tubes))
        small_m = sum(map(_run_m, small))
        left_out.append(
            f"the smallest rails and tubes, to keep the file short: {small_m:.0f} m, "
            f"where {kept_m:.0f} m were kept"
        )
    others = [*_folded(boxes), *plates, *rails, *_as_stays(tubes)]
    small_rods = [rod for part in small for rod in _rods_of(part)]
    return Survey(sheer, decks, find_bulwarks(sheer, length_m), others, left_out, small_rods)
