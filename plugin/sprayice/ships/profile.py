"""Her outline from abeam and from above: what the wind presses on, and the IMO icing allowance."""

from collections.abc import Iterator
from itertools import product
from typing import NamedTuple

import numpy as np

from sprayice.ships.spec import Box, Deck, Part, Plate, ShipSpec, Stack, Tube
from sprayice.ships.topsides.elements import Elements, Floats
from sprayice.ships.topsides.meshing import solid_parts
from sprayice.ships.topsides.outline import DeckEdge

# IMO 2008 IS Code, part B, 6.3.1.
DECK_ALLOWANCE_KG_M2 = 30
SIDE_ALLOWANCE_KG_M2 = 7.5
RIGGING_AREA, RIGGING_MOMENT = 1.05, 1.10
SOLID_TUBE_M = 0.25  # a thinner one is rigging
_SIDE_STRIPS, _PLAN_STRIPS, _PLAN_LANES = 2000, 500, 120


class Side(NamedTuple):
    """An area seen from abeam, with its moments about midships and the baseline."""

    area_m2: float
    x_moment_m3: float
    z_moment_m3: float


class Allowance(NamedTuple):
    mass_kg: float
    x_m: float
    z_m: float


def _corners_m(part: Part) -> Floats | None:
    """Points that span a solid part, or None for rails and rigging."""
    if isinstance(part, Box | Stack):
        return np.array(list(product(*part.spans_m)))
    if isinstance(part, Plate):
        return np.array(part.corners_m)
    if isinstance(part, Tube) and part.diameter_m >= SOLID_TUBE_M:
        ends_m = np.array([part.from_m, part.to_m])
        axis = (ends_m[1] - ends_m[0]) / np.linalg.norm(ends_m[1] - ends_m[0])
        across = np.cross(axis, (0, 1, 0) if abs(axis[1]) < 0.99 else (1, 0, 0))
        across *= part.diameter_m / 2 / np.linalg.norm(across)
        rim_m = np.array([across, -across, np.cross(axis, across), -np.cross(axis, across)])
        return (ends_m[:, None] + rim_m).reshape(-1, 3)
    return None


def _extent(points_m: Floats, x_m: Floats) -> tuple[Floats, Floats]:
    """The lowest and highest value, at each x, of the convex figure round pairs of x and value."""
    one, other = (points_m[index, :, None] for index in np.triu_indices(len(points_m), 1))
    with np.errstate(all="ignore"):
        share = (x_m - one[:, 0]) / (other[:, 0] - one[:, 0])
        values = one[:, 1] + share * (other[:, 1] - one[:, 1])
    crossed = (share >= 0) & (share <= 1)
    return np.where(crossed, values, np.inf).min(0), np.where(crossed, values, -np.inf).max(0)


def _middles(ends_m: list[float], count: int) -> tuple[Floats, float]:
    step_m = (max(ends_m) - min(ends_m)) / count
    return min(ends_m) + (np.arange(count) + 0.5) * step_m, step_m


def _walls(spec: ShipSpec) -> Iterator[Floats]:
    """Sides that no part gives: under a buoyant deck, and the well's bulwark."""
    for deck in spec.built_parts:
        if isinstance(deck, Deck):
            ends_m = deck.outline_m[0][0], deck.outline_m[-1][0]
            if deck.buoyant:
                yield np.array(list(product(ends_m, [0], (0, deck.z_m))))
            if spec.well and spec.well.deck == deck.name:
                heights_m = deck.z_m, deck.z_m + spec.well.bulwark_m
                yield np.array(list(product(ends_m, [0], heights_m)))


def solid_side(spec: ShipSpec, edge: DeckEdge, draught_m: float, with_stacks: bool) -> Side:
    """Hull, houses, cargo, plates and masts above the water. What overlaps counts once."""
    parts = [part for part in solid_parts(spec) if with_stacks or not isinstance(part, Stack)]
    solids = [*_walls(spec), *(one for one in map(_corners_m, parts) if one is not None)]
    x_m, step_m = _middles([*edge.x_m, *(x for one in solids for x in one[:, 0])], _SIDE_STRIPS)
    is_hull = (edge.x_m[0] < x_m) & (x_m < edge.x_m[-1])
    extents = [(np.zeros_like(x_m), np.where(is_hull, edge.height_m(x_m), 0))]
    extents += [_extent(solid[:, ::2], x_m) for solid in solids]
    return _outline(extents, x_m, step_m, draught_m)


def front_area_m2(spec: ShipSpec, edge: DeckEdge, draught_m: float) -> float:
    """The same from ahead, with stacks. The hull is taken at its full breadth up to the stem."""
    half_m, top_m = edge.half_breadth_m.max(), edge.height_m(edge.x_m).max()
    solids = [np.array(list(product([0], (-half_m, half_m), (0, top_m))))]
    solids += [one for one in map(_corners_m, solid_parts(spec)) if one is not None]
    y_m, step_m = _middles([y for one in solids for y in one[:, 1]], _PLAN_LANES)
    return _outline([_extent(one[:, 1:], y_m) for one in solids], y_m, step_m, draught_m).area_m2


def _outline(
    extents: list[tuple[Floats, Floats]], x_m: Floats, step_m: float, draught_m: float
) -> Side:
    low_m, high_m = np.array(extents).transpose(1, 0, 2)
    order = np.argsort(low_m, axis=0)
    high_m = np.take_along_axis(high_m, order, axis=0)
    # Upward through each strip, each solid adds what stands above all that came before it.
    top_m = np.maximum.accumulate(np.vstack([np.full_like(x_m, draught_m), high_m]), axis=0)
    foot_m = np.clip(np.take_along_axis(low_m, order, axis=0), top_m[:-1], top_m[1:])
    areas_m2 = (top_m[1:] - foot_m) * step_m
    middles_m = (top_m[1:] + foot_m) / 2
    return Side(areas_m2.sum(), (areas_m2 * x_m).sum(), (areas_m2 * middles_m).sum())


def windage(spec: ShipSpec, elements: Elements, edge: DeckEdge, draught_m: float) -> Side:
    """The solid side, and every rail and wire. The kernel adds stacks and ice."""
    names = spec.part_names
    stacks = [names.index(part.name) for part in spec.parts if isinstance(part, Stack)]
    is_wire = (elements.diameter_m < SOLID_TUBE_M) & ~np.isin(elements.part, stacks)
    seen_m = elements.length_m * np.sqrt(np.maximum(1 - elements.direction[:, 1] ** 2, 0))
    wires_m2 = elements.diameter_m * seen_m * is_wire
    wires = wires_m2.sum(), *(wires_m2 @ elements.centre_m[:, ::2])
    return Side(*np.add(solid_side(spec, edge, draught_m, with_stacks=False), wires))


def _tops(spec: ShipSpec, x_m: Floats) -> Iterator[tuple[Floats, Floats, float]]:
    """For each part that ice can lie on, its least and greatest y at each x, and its height."""
    for part in solid_parts(spec):
        if isinstance(part, Deck):
            along_m, widths_m = np.array(sorted(part.outline_m)).T
            half_m = np.interp(x_m, along_m, widths_m, -1, -1)
            yield -half_m, half_m, part.z_m
        elif not isinstance(part, Tube) and (corners_m := _corners_m(part)) is not None:
            heights_m = corners_m[:, 2]
            z_m = heights_m.mean() if isinstance(part, Plate) else heights_m.max()
            yield *_extent(corners_m[:, :2], x_m), z_m


def _weather_decks(spec: ShipSpec, edge: DeckEdge) -> tuple[float, float, float]:
    """The area (m²), x and z of all that is open to the sky: decks, roofs and the top of cargo."""
    solids = [one for one in map(_corners_m, solid_parts(spec)) if one is not None]
    x_m, step_m = _middles([*edge.x_m, *(x for one in solids for x in one[:, 0])], _PLAN_STRIPS)
    widest_m = max([*edge.half_breadth_m, *(abs(y) for one in solids for y in one[:, 1])])
    y_m, lane_m = _middles([-widest_m, widest_m], _PLAN_LANES)
    y_m = y_m[:, None]
    on_hull = np.abs(y_m) < np.interp(x_m, edge.x_m, edge.half_breadth_m, 0, 0)
    top_m = np.where(on_hull, edge.height_m(x_m), -np.inf)
    for low_m, high_m, z_m in _tops(spec, x_m):
        top_m = np.where((low_m < y_m) & (y_m < high_m), np.maximum(top_m, z_m), top_m)
    covered = np.isfinite(top_m)
    overhang_m2 = np.count_nonzero(covered & ~on_hull) * step_m * lane_m
    return edge.area_m2 + overhang_m2, (covered * x_m).sum() / covered.sum(), top_m[covered].mean()


def icing_allowance(spec: ShipSpec, edge: DeckEdge, draught_m: float) -> Allowance:
    """The statutory ice and its centre. A stack counts as solid, as it soon becomes."""
    deck_m2, deck_x_m, deck_z_m = _weather_decks(spec, edge)
    deck_kg, both_sides_kg_m2 = DECK_ALLOWANCE_KG_M2 * deck_m2, 2 * SIDE_ALLOWANCE_KG_M2
    side = solid_side(spec, edge, draught_m, with_stacks=True)
    mass_kg = deck_kg + both_sides_kg_m2 * RIGGING_AREA * side.area_m2
    x_kgm = deck_kg * deck_x_m + both_sides_kg_m2 * RIGGING_AREA * side.x_moment_m3
    z_kgm = deck_kg * deck_z_m + both_sides_kg_m2 * RIGGING_MOMENT * side.z_moment_m3
    return Allowance(mass_kg, x_kgm / mass_kg, z_kgm / mass_kg)
