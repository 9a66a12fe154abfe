"""What is neither a house nor a plain tube: built-up masts, screens, sails and breakwaters."""

from collections.abc import Iterator

import numpy as np
from scipy.ndimage import label

from sprayice.models3d.decks import Sheer
from sprayice.models3d.houses import inside_boxes
from sprayice.models3d.lines import rounded
from sprayice.models3d.rays import Caster, Flags, Views, X, Y, Z, middles
from sprayice.models3d.tubes import Rod, members_of
from sprayice.ships.parts import Box, Plate
from sprayice.ships.topsides.elements import Floats

_SMALLEST_PLATE = 0.04  # of her length: the side of a square
_MOST_PLATES = 6


def _patches(points_m: Floats, chosen: Flags) -> Iterator[Floats]:
    patch = label(chosen, np.ones((3, 3)))[0][chosen]
    for own in members_of(patch):
        if len(own) > 5:
            yield points_m[chosen][own]


def _plate(points_m: Floats, axis: int, cell_m: float) -> Plate:
    """Upright, and square to an axis. It has the patch's area and its centre."""
    along, middle_m = 1 - axis, points_m.mean(axis=0)
    sides_m = np.sqrt(12 * points_m[:, [along, Z]].var(axis=0) + cell_m**2)
    sides_m *= cell_m * np.sqrt(len(points_m) / sides_m.prod())
    corners_m = np.tile(middle_m, (4, 1))
    corners_m[:, [along, Z]] += np.array([(-1, 1), (1, 1), (1, -1), (-1, -1)]) * sides_m / 2
    return Plate(kind="plate", name="screens", corners_m=rounded(corners_m))


def find_remainder(
    views: Views, sheer: Sheer, boxes: list[Box], length_m: float
) -> tuple[list[Rod], list[Plate]]:
    """Each patch of her outline that no part explains is a rod if it is slender, or a plate."""
    (x_m, y_m, z_m), cell_m = views.places_m, views.cell_m
    least_cells = (_SMALLEST_PLATE * length_m / cell_m) ** 2
    rods, plates = [], []

    middle_m = (views.seen_m[Y, 1] + views.seen_m[Y, -1]) / 2
    points_m = np.stack(np.broadcast_arrays(x_m[:, None], middle_m, z_m), axis=2)
    is_left = np.isfinite(middle_m) & (z_m > sheer.at(x_m).top_z_m[:, None] + cell_m + 0.15)
    is_left &= ~inside_boxes(boxes, points_m, np.array([[cell_m], [np.inf], [cell_m]]))
    for patch_m in _patches(points_m, is_left):
        centre_m = patch_m.mean(axis=0)
        axis = np.linalg.eigh(np.cov(patch_m.T) * np.outer((1, 0, 1), (1, 0, 1)))[1][:, -1]
        along_m = (patch_m - centre_m) @ (axis := axis * np.copysign(1, axis[Z]))
        low_m, high_m = along_m.min() - cell_m / 2, along_m.max() + cell_m / 2
        width_m = len(patch_m) * cell_m**2 / (high_m - low_m)
        if axis[Z] > 0.5 and 2.5 * width_m < high_m - low_m and width_m < 0.04 * length_m:
            rods.append(Rod(centre_m + low_m * axis, centre_m + high_m * axis, width_m))
        elif len(patch_m) > least_cells and width_m > 2 * cell_m:
            plates.append((len(patch_m), _plate(patch_m, Y, cell_m)))

    points_m = np.stack(np.broadcast_arrays(views.seen_m[X, 1], y_m[:, None], z_m), axis=2)
    side = sheer.at(np.nan_to_num(points_m[:, :, X]))
    is_inboard = np.abs(points_m[:, :, Y]) < side.deck_half_m - 2 * cell_m
    is_left = is_inboard & (z_m > side.deck_z_m + 0.15) & np.isfinite(points_m[:, :, X])
    for patch_m in _patches(points_m, is_left & ~inside_boxes(boxes, points_m, 3 * cell_m)):
        flat_m = patch_m[np.abs(patch_m[:, X] - np.median(patch_m[:, X])) < 3 * cell_m]
        if len(flat_m) > max(least_cells, 0.4 * len(patch_m)):
            filled = len(flat_m) / np.prod(np.ptp(flat_m[:, 1:], axis=0) / cell_m + 1)
            if filled > 0.6:
                plates.append((len(flat_m), _plate(flat_m, X, cell_m)))
    plates.sort(key=lambda each: -each[0])
    return rods, [plate for _, plate in plates[:_MOST_PLATES]]


def masthead(caster: Caster, highest_m: Floats, reached_m: float) -> Rod:
    """What stands above all the parts, such as aerials and lights, as one pole of its width."""
    x_m = highest_m[X] + middles(-1.5, 1.5, 0.005)
    seen = caster.view(Y, 1, x_m, np.linspace(reached_m, highest_m[Z], 22)[1:-1])[1] >= 0
    width_m = max(float(np.median(seen.sum(axis=0))) * 0.005, 0.02)
    return Rod(np.append(highest_m[:2], reached_m), highest_m, width_m)
