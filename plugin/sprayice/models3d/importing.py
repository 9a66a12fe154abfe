"""A ship file from a 3-D model."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np

from sprayice.files.export import one_line
from sprayice.models3d.frame import Frame, find_frame
from sprayice.models3d.gltf import moved
from sprayice.models3d.lines import rounded
from sprayice.models3d.rays import Caster, Y, Z, middles
from sprayice.models3d.reading import naming, read_shape
from sprayice.models3d.ship_text import ship_text
from sprayice.models3d.survey import survey
from sprayice.models3d.tubes import Rod
from sprayice.ships import Ship
from sprayice.ships.loading import build_ship
from sprayice.ships.profile import windage
from sprayice.ships.spec import Model
from sprayice.ships.topsides.elements import Floats
from sprayice.ships.topsides.outline import deck_edge

_FINEST_BLOCK = 0.3  # that a generated hull can have


@dataclass
class Imported:
    text: str  # the ship file
    ship: Ship
    model: Model
    caster: Caster  # the model, in the ship frame
    bounds_m: Floats  # its lowest and highest x, y and z
    left_out: list[str]
    small_rods: list[Rod]

    @property
    def water_m(self) -> float:
        return self.model.draught_m - self.model.baseline_m

    def side_areas_m2(self) -> tuple[float, float]:
        """Above the water: what the wind presses on, and the model's outline."""
        (aft_m, _, _), (fore_m, _, top_m) = self.bounds_m
        cell_m, spec = self.model.length_m / 600, self.ship.spec
        grid = middles(aft_m, fore_m, cell_m), middles(self.water_m, top_m, cell_m)
        outline_m2 = np.sum(self.caster.view(Y, 1, *grid)[1] >= 0) * cell_m**2
        return windage(spec, self.ship.elements, deck_edge(spec), self.water_m).area_m2, outline_m2


def _above_any_fin(frame: Frame) -> Frame:
    """A fin, a skeg or a propeller may hang far under the hull. The baseline then lies higher."""
    hull, model = frame.underwater, frame.model
    deepest_m = hull.volume_m3 / (_FINEST_BLOCK * hull.length_m * hull.beam_m)
    baseline_m = rounded(max(model.draught_m - deepest_m, 0))
    matrix = frame.matrix.copy()
    matrix[Z, 3] -= baseline_m
    return Frame(matrix, model.model_copy(update={"baseline_m": baseline_m}), hull)


def import_model(
    path: Path,
    model: Model,
    name: str,
    displacement_t: float | None = None,
    gm_m: float | None = None,
) -> Imported:
    """The ship has been built from the text, so the file is known to open."""
    triangles = read_shape(path)
    with naming(path):
        frame = _above_any_fin(find_frame(triangles, model))
        model, triangles_m = frame.model, moved(triangles, frame.matrix)
        caster = Caster(triangles_m)
        found = survey(triangles_m, caster, model.draught_m - model.baseline_m, model.length_m)
        name, source = one_line(name)[:80], one_line(path.name)
        text = ship_text(name, source, frame, found, displacement_t, gm_m)
        ship = build_ship({"the ship made from it": text.encode()})
    bounds_m = np.array([triangles_m.min(axis=(0, 1)), triangles_m.max(axis=(0, 1))])
    return Imported(text, ship, model, caster, bounds_m, found.left_out, found.small_rods)
