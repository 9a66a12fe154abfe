"""The parts of an imported ship, drawn over her model from three sides."""

from itertools import product
from typing import Any

import numpy as np

from sprayice.models3d.importing import Imported
from sprayice.models3d.rays import X, Y, Z, middles
from sprayice.ships.parts import Box, Deck, Part, Plate, Rail, Tube
from sprayice.ships.picture import new_figure
from sprayice.ships.topsides.elements import Floats
from sprayice.ships.topsides.meshing import solid_parts

_STYLES = {
    Deck: ("Decks", "#009e73"),
    Box: ("Houses", "#0072b2"),
    Plate: ("Bulwarks and screens", "#e69f00"),
    Rail: ("Rails", "#cc3fa7"),
    Tube: ("Masts and stays", "#d52e00"),
}
_VIEWS = (("From starboard", Y, -1), ("From ahead", X, 1), ("From above", Z, 1))


def _lines_m(part: Part) -> list[Floats]:
    if isinstance(part, Deck):
        port_m = np.array([(x_m, y_m, part.z_m) for x_m, y_m in part.outline_m])
        return [np.vstack([port_m, port_m[::-1] * (1, -1, 1), port_m[:1]])]
    if isinstance(part, Plate):
        return [np.array([*part.corners_m, part.corners_m[0]])]
    if isinstance(part, Rail):
        heights_m = np.linspace(*part.z_m, part.bars)
        return [np.array([(*point_m, z_m) for point_m in part.path_m]) for z_m in heights_m]
    if isinstance(part, Tube):
        return [np.array([part.from_m, part.to_m])]
    corners_m = np.array(list(product(*part.spans_m)))
    return [corners_m[[i, i | bit]] for i in range(8) for bit in (1, 2, 4) if not i & bit]


def draw_import(imported: Imported) -> Any:
    """Raises ValueError if matplotlib is not installed."""
    low_m, high_m = imported.bounds_m + np.array([[-0.02], [0.02]]) * imported.model.length_m
    long_m, wide_m, tall_m = high_m - low_m
    figure = new_figure(15, min(15 * (tall_m + wide_m) / (long_m + wide_m) + 1.3, 15))
    from matplotlib.collections import LineCollection

    grid = figure.subplots(2, 2, width_ratios=(long_m, wide_m), height_ratios=(tall_m, wide_m))
    parts = list(solid_parts(imported.ship.spec))
    drawn = [
        (label, colour, [line for part in parts if type(part) is kind for line in _lines_m(part)])
        for kind, (label, colour) in _STYLES.items()
    ]
    drawn.insert(0, ("Left out", "#00c8e0", [np.array(rod[:2]) for rod in imported.small_rods]))
    for axes, (title, axis, side) in zip(grid.flat, _VIEWS, strict=False):
        shown = [other for other in (X, Y, Z) if other != axis]
        places_m = [middles(low_m[each], high_m[each], long_m / 1200) for each in shown]
        face = imported.caster.view(axis, side, *places_m)[1].T
        light = np.abs(imported.caster.normals[face] @ np.roll((0.8, 0.35, 0.45), axis))
        extent = np.column_stack([low_m, high_m])[shown].ravel()
        shade = np.where(face < 0, 1, 0.5 + 0.38 * light)
        axes.imshow(shade, cmap="gray", vmin=0, vmax=1, origin="lower", extent=extent)
        for label, colour, lines_m in drawn:
            lines = [line_m[:, shown] for line_m in lines_m]
            axes.add_collection(LineCollection(lines, colors=colour, linewidths=1.1, label=label))
        if axis != Z:
            axes.axhline(imported.water_m, color="#204080", linestyle="--", lw=1, label="Waterline")
        axes.set(title=title, xlabel=f"{'xyz'[shown[0]]} (m)", ylabel=f"{'xyz'[shown[1]]} (m)")
    grid[0, 0].set_title("From starboard: the bow must be on the right")
    grid[1, 1].set_axis_off()
    figure.legend(*grid[0, 0].get_legend_handles_labels(), loc="outside lower center", ncols=7)
    return figure
