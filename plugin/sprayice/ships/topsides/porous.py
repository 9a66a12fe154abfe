"""Rails and stacks as screens: numbered pieces that let through a share of the spray."""

from collections.abc import Hashable
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from sprayice.physics.memory.topsides import FIRST_SCREEN, MAX_SCREENS, MAX_STACKS, NO_SCREEN
from sprayice.ships.spec import Rail, ShipSpec, Stack
from sprayice.ships.topsides.elements import Elements, Floats
from sprayice.ships.topsides.meshing import along_path, run_of, solid_parts, stack_cells

Integers = NDArray[np.int64]
RAIL_PIECE_M = 2.5
_RAIL_PIECES = 400  # of a ship with so much rail that they must be longer
_LOWEST_GAP_M = 1.2  # under a rail; a lower one is taken to be a bulwark
USUAL_DESCENT = 0.25  # of coarse spray in a gale: the line along which it passes through a stack


class Lattice(NamedTuple):
    """The panels of one stack."""

    stack: Stack
    low_m: Floats
    cell_m: Floats
    cells: Integers
    screens: Integers  # by axis, then by place along x, y and z


class Porous(NamedTuple):
    screen_count: int
    rows: dict[str, Floats]  # for the shape blocks
    rail_lines: Floats  # a row for each: x and y of both ends, foot, top and screen
    lattices: list[Lattice]


def _rail_screens(
    rail: Rail, bar_m: Floats, piece_m: float, numbers: dict[Hashable, int], entry: int
) -> tuple[Integers, list[tuple[float, ...]]]:
    """The screen of each element of its bars, whose lengths are given, and its lines."""
    run_m = run_of(rail)
    count = max(int(run_m[-1] / piece_m + 1e-6), 1)
    cuts_m = np.linspace(0, run_m[-1], count + 1)
    ends = along_path(rail, cuts_m)
    screens = []
    for piece in range(count):
        # Pieces that meet on the centreline are one screen, so that neither side is favoured.
        meet = [x for x, y in ends[piece : piece + 2] if abs(y) < 1e-6]
        key = (meet[0], rail.z_m) if meet else (entry, piece)
        room = FIRST_SCREEN + len(numbers) < 2 * _RAIL_PIECES
        screens.append(numbers.setdefault(key, FIRST_SCREEN + len(numbers)) if room else NO_SCREEN)

    def screen_at(at_m: Floats) -> Integers:
        return np.array(screens)[np.minimum((at_m / cuts_m[1]).astype(int), count - 1)]

    joints_m = np.unique(np.append(cuts_m, run_m).round(6))
    joints, middles = along_path(rail, joints_m), screen_at((joints_m[:-1] + joints_m[1:]) / 2)
    foot_m, top_m = min(rail.z_m) - _LOWEST_GAP_M, max(rail.z_m) + rail.spacing_m / 2
    lines = [
        (*one, *other, foot_m, top_m, screen)
        for one, other, screen in zip(joints[:-1], joints[1:], middles, strict=True)
    ]
    return screen_at((np.cumsum(bar_m) - bar_m / 2) % run_m[-1]), lines


def _lattice(stack: Stack, elements: Elements, own: Integers, rows: dict[str, Floats]) -> Lattice:
    low_m, high_m = np.array([stack.x_m, stack.y_m, stack.z_m]).T
    cells = np.array(stack_cells(stack))
    cell_m = (high_m - low_m) / cells
    axis = np.abs(elements.direction[own]).argmax(axis=1)
    place = np.floor((elements.centre_m[own] - low_m) / cell_m + 1e-3).astype(int)
    screens = np.full((3, *(cells + 1)), NO_SCREEN)
    screens[(axis, *place.T)] = rows["screen"][own]
    rows["tier"][own], rows["tier_count"][own] = place[:, 2] - (axis == 2), cells[2]
    rows["solidity"][own], rows["layer_count"][own] = stack.solidity, np.take(cells, axis) + 1
    rows["front_m"][own] = (axis == 0) * elements.area_m2[own] / (cells[0] + 1)
    rows["windage_m"][own] = (axis == 1) * elements.area_m2[own] / (cells[1] + 1)
    return Lattice(stack, low_m, cell_m, cells, screens)


def find_porous(spec: ShipSpec, elements: Elements) -> Porous:
    names = ("screen", "solidity", "layer_count", "stack", "tier", "tier_count")
    rows = {name: np.zeros(len(elements)) for name in names}
    is_bar = elements.rail_spacing_m > 0
    abeam = np.sqrt(np.maximum(1 - elements.direction[:, 1] ** 2, 0))
    # As rails shut, the weather one hides the lee one.
    rows["windage_m"] = elements.is_tube * elements.length_m * abeam * np.where(is_bar, 0.5, 1)
    ahead = np.sqrt(np.maximum(1 - elements.direction[:, 0] ** 2, 0))
    rows["front_m"] = elements.is_tube * elements.length_m * ahead
    parts = list(solid_parts(spec))
    starts = np.searchsorted(elements.entry, np.arange(len(parts) + 1))
    piece_m = max(RAIL_PIECE_M, 1.5 * spec.meshing.tube_length_m)
    piece_m = max(piece_m, elements.length_m[is_bar].sum() / 3 / _RAIL_PIECES)
    numbers: dict[Hashable, int] = {}
    lines = []
    for entry, part in enumerate(parts):
        if isinstance(part, Rail):
            own = np.arange(starts[entry], starts[entry + 1])
            bars = own[is_bar[own]]
            rows["screen"][bars], more = _rail_screens(
                part, elements.length_m[bars], piece_m, numbers, entry
            )
            lines += more
    count = FIRST_SCREEN + len(numbers)
    lattices: list[Lattice] = []
    for entry, part in enumerate(parts):
        if isinstance(part, Stack):
            own = np.arange(starts[entry], starts[entry + 1])
            if count + len(own) > MAX_SCREENS or len(lattices) == MAX_STACKS:
                raise ValueError("there are too many stacks; join some of them into one")
            rows["screen"][own], rows["stack"][own] = count + np.arange(len(own)), len(lattices)
            lattices.append(_lattice(part, elements, own, rows))
            count += len(own)
    screen = rows["screen"].astype(int)
    amount = elements.length_m * (screen != NO_SCREEN)
    rows["screen_weight"] = amount / np.maximum(np.bincount(screen, amount)[screen], 1e-9)
    return Porous(count, rows, np.array(lines).reshape(-1, 7), lattices)


def next_panel(lattices: list[Lattice], points_m: Floats, upwind: Floats) -> Integers:
    """The first panel that lies upwind of each point along the usual descent."""
    ray = np.append(upwind, USUAL_DESCENT)
    # A ray that runs along a layer takes the outboard side of it, to port and starboard alike.
    aside = np.where(
        np.abs(points_m[:, 1]) < 1e-6, np.sign(ray[1].round(9)), np.sign(points_m[:, 1])
    )
    points_m = points_m + np.outer(aside, (0, 1e-5, 0)) + (2e-5, 0, 3e-5)
    screen, nearest_m = np.full(len(points_m), NO_SCREEN), np.full(len(points_m), np.inf)
    for _, low_m, cell_m, cells, screens in lattices:
        start = (points_m - low_m) / cell_m
        for axis in np.flatnonzero(np.abs(ray) > 1e-9):
            for layer in range(cells[axis] + 1):
                reach_m = (layer - start[:, axis]) * cell_m[axis] / ray[axis]
                near = np.flatnonzero((reach_m > 2e-3) & (reach_m < nearest_m))
                place = np.floor(start[near] + np.outer(reach_m[near], ray / cell_m)).astype(int)
                place[:, axis] = 0
                inside = np.all((place >= 0) & (place < cells), axis=1)
                place[:, axis] = layer
                hit = near[inside]
                screen[hit], nearest_m[hit] = screens[(axis, *place[inside].T)], reach_m[hit]
    return screen


def panel_chain(porous: Porous, elements: Elements, upwind: Floats) -> Integers:
    """Each panel's screen and that of the next upwind. Each comes after those upwind."""
    panels = np.flatnonzero(porous.rows["solidity"])
    own = porous.rows["screen"][panels].astype(int)
    before = np.full(porous.screen_count, NO_SCREEN)
    before[own] = next_panel(porous.lattices, elements.centre_m[panels], upwind)
    depth, reached = np.zeros(len(own), int), before[own]
    for _ in range(200):  # far more layers than any stack has
        if not reached.any():
            break
        depth += reached != NO_SCREEN
        reached = before[reached]
    before[own[reached != NO_SCREEN]] = NO_SCREEN  # a ring, in stacks that overlap
    own = own[np.argsort(depth, kind="stable")]
    return np.column_stack([own, before[own]])
