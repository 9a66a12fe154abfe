"""Houses, hatches and cargo: the few boxes that best fill what is solid above the deck."""

import numpy as np
from scipy.ndimage import binary_closing, binary_opening, distance_transform_cdt

from sprayice.models3d.decks import deck_z_m
from sprayice.models3d.gltf import Integers
from sprayice.models3d.lines import rounded
from sprayice.models3d.rays import Flags, Views, X, Y, Z
from sprayice.ships.parts import Box, Deck
from sprayice.ships.topsides.elements import Floats

_MOST_BOXES = 16
_SMALLEST = 0.02  # of her length: the side of a cube
_WINDOW_M = 1.3
_TAKEN = -1e4


def _solid(views: Views, above_deck: Flags) -> Flags:
    """The cells that cannot be seen from any side."""
    seen, cell_m = views.seen_m, views.cell_m
    x_m, y_m, z_m = np.meshgrid(*views.places_m, indexing="ij", sparse=True)
    under_m = seen[Z, 1][:, :, None] - z_m
    solid = (under_m > 0) & (seen[Y, -1][:, None] < y_m) & (y_m < seen[Y, 1][:, None])
    solid &= (seen[X, -1] < x_m) & (x_m < seen[X, 1])
    # A row of open windows does not part a house from its roof.
    reach = int(_WINDOW_M / cell_m) + 1
    roofed = np.pad(solid | ((under_m > 0) & (under_m < cell_m)), ((0, 0), (0, 0), (0, reach)))
    closed = binary_closing(roofed, np.ones((1, 1, reach + 1)))[:, :, :-reach]
    solid |= closed & binary_opening(closed, np.ones((1, 1, reach + 1)))
    return binary_opening(solid & above_deck, np.ones((2, 2, 1)))


def _slices(spans: Integers) -> list[slice]:
    return [slice(low, high) for low, high in spans]


def _grown(worth: Floats, seed: Integers, order: tuple[int, ...]) -> tuple[float, Integers]:
    """From one cell, give the box its best span along each axis in turn."""
    spans, best = np.column_stack([seed, seed + 1]), 0.0
    for axis in order * 3:
        cut = _slices(spans)
        cut[axis] = slice(None)
        sums = np.append(0, worth[tuple(cut)].sum(axis=tuple({X, Y, Z} - {axis})).cumsum())
        gains = sums - np.minimum.accumulate(sums)
        high = int(gains.argmax())
        spans[axis], best = (sums[:high].argmin(), high), gains[high]
    return best, spans


def _best_box(worth: Floats) -> tuple[float, Integers]:
    depth = distance_transform_cdt(np.pad(worth > 0, 1))[1:-1, 1:-1, 1:-1]
    found = []
    for _ in range(6):
        if depth.any():
            seed = np.array(np.unravel_index(depth.argmax(), depth.shape))
            found += [_grown(worth, seed, order) for order in ((Y, X, Z), (Z, Y, X), (X, Z, Y))]
            depth[tuple(seed)] = 0
            for _, spans in found[-3:]:
                depth[tuple(_slices(spans))] = 0
    return max(found, key=lambda each: round(each[0], 3), default=(0.0, np.zeros((3, 2), int)))


def _measured_m(views: Views, spans: Integers) -> Floats:
    """Each face lies where the model's own surface is, if that can be seen."""
    faces_m = np.array([places[0] for places in views.places_m])[:, None]
    faces_m = faces_m + (spans - 0.5) * views.cell_m
    for (axis, side), seen_m in views.seen_m.items():
        patch_m = seen_m[tuple(_slices(np.delete(spans, axis, axis=0)))]
        near = np.abs(patch_m - faces_m[axis, max(side, 0)]) < 0.9 * views.cell_m
        if near.mean() > 0.1:
            faces_m[axis, max(side, 0)] = np.median(patch_m[near])
    if abs(faces_m[Y].sum()) < 1.1 * views.cell_m:
        faces_m[Y] -= faces_m[Y].mean()
    return faces_m


def find_houses(views: Views, decks: list[Deck], length_m: float) -> list[Box]:
    """The largest first. They do not overlap."""
    x_m, _, z_m = views.places_m
    floor_m = deck_z_m(decks, x_m)
    above_deck = z_m > floor_m[:, None, None] + 0.15
    worth = np.where(_solid(views, above_deck), 1, np.where(above_deck, -1.1, -0.01))
    fitted: list[tuple[Integers, Floats]] = []
    while len(fitted) < _MOST_BOXES:
        cells, spans = _best_box(worth)
        if cells * views.cell_m**3 < (_SMALLEST * length_m) ** 3:
            break
        worth[tuple(_slices(spans))] = _TAKEN
        faces_m, under_m = _measured_m(views, spans), floor_m[slice(*spans[X])]
        if faces_m[Z, 0] < under_m.max() + 0.15 + 1.5 * views.cell_m:
            faces_m[Z, 0] = under_m.min()
        for others, others_m in fitted:  # Neighbours leave no crack between them.
            shared = np.minimum(spans, others)[:, 1] - np.maximum(spans, others)[:, 0]
            if np.sum(shared > 0) == 2 and shared.min() >= -1:
                axis = shared.argmin()
                end = int(spans[axis, 0] < others[axis, 0])
                faces_m[axis, end] = others_m[axis, 1 - end]
        if np.diff(faces_m).min() > 0.05:
            fitted.append((spans, faces_m))
    spans_m = [rounded(faces_m) for _, faces_m in fitted]
    return [Box(kind="box", name="houses", x_m=x, y_m=y, z_m=z) for x, y, z in spans_m]


def inside_boxes(boxes: list[Box], points_m: Floats, margin_m: Floats | float) -> Flags:
    """`margin_m` widens them, and may differ by axis and end."""
    inside = np.zeros(points_m.shape[:-1], bool)
    for box in boxes:
        low_m, high_m = (np.array(box.spans_m) + margin_m * np.array([-1, 1])).T
        inside |= np.all((low_m < points_m) & (points_m < high_m), axis=-1)
    return inside
