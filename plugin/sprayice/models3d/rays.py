"""Measuring a model with rays. Which way a face is wound, and what is inside, then do not count."""

from typing import NamedTuple

import numpy as np
from embreex.mesh_construction import TriangleMesh
from embreex.rtcore_scene import EmbreeScene
from numpy.typing import NDArray

from sprayice.models3d.gltf import Integers
from sprayice.ships.topsides.elements import Floats

Flags = NDArray[np.bool_]
X, Y, Z = range(3)
_CLEAR_M = 0.003  # a ray starts this far off its surface, and so clears a doubled face
_OPEN_RAYS = 2  # one alone may have slipped through a crack


def unit(vectors: Floats) -> Floats:
    return vectors / np.maximum(np.linalg.norm(vectors, axis=-1, keepdims=True), 1e-30)


def dot(one: Floats, other: Floats) -> Floats:
    return np.einsum("...i,...i->...", one, other)


def area_vectors(triangles: Floats) -> Floats:
    return np.cross(triangles[:, 1] - triangles[:, 0], triangles[:, 2] - triangles[:, 0]) / 2


def _sky() -> Floats:
    """Evenly spread, and alike to port and starboard. Spray also rises, so some point down."""
    rise, turn = np.linspace(0.95, -0.3, 16), np.arange(16) * 2.39996 + 0.4
    level = np.sqrt(1 - rise**2)
    port = np.column_stack([level * np.cos(turn), level * np.abs(np.sin(turn)), rise])
    return np.stack([port, port * (1, -1, 1)], axis=1).reshape(-1, 3)


class Caster:
    def __init__(self, triangles: Floats) -> None:
        self.normals = unit(area_vectors(triangles))
        self._scene = EmbreeScene(robust=True)
        self._mesh = TriangleMesh(self._scene, np.ascontiguousarray(triangles, np.float32))
        self._beyond = float(np.abs(triangles).max()) * 1.01

    def cast(self, starts: Floats, ways: Floats) -> tuple[Floats, Integers]:
        """The distance to the first triangle on each ray, and its index; or NaN and -1."""
        if not len(starts):
            return np.zeros(0), np.zeros(0, np.int64)
        ways = np.broadcast_to(ways, starts.shape)
        hits = self._scene.run(
            np.ascontiguousarray(starts, np.float32),
            np.ascontiguousarray(ways, np.float32),
            output=1,
        )
        missed = hits["geomID"] < 0
        return np.where(missed, np.nan, hits["tfar"]), np.where(missed, -1, hits["primID"])

    def view(self, axis: int, side: int, rows: Floats, columns: Floats) -> tuple[Floats, Integers]:
        """Look along an axis from its high (1) or low (-1) side, over a grid of the other two.

        Gives the coordinate of the surface that is seen, and its triangle; or NaN and -1.
        """
        grid = np.broadcast_arrays(rows[:, None], np.atleast_2d(columns))
        starts = np.insert(np.stack(grid, axis=2).reshape(-1, 2), axis, side * self._beyond, axis=1)
        distance, face = self.cast(starts, -side * np.eye(3)[axis])
        shape = grid[0].shape
        return (side * (self._beyond - distance.astype(float))).reshape(shape), face.reshape(shape)

    def is_open(self, points_m: Floats, normals: Floats) -> Flags:
        """Whether spray could reach each point of a surface, on the side of its normal."""
        escaped = np.zeros(len(points_m), int)
        for way in _sky():
            asked = np.flatnonzero((escaped < _OPEN_RAYS) & (normals @ way > 0.05))
            escaped[asked] += self.cast(points_m[asked] + _CLEAR_M * normals[asked], way)[1] < 0
        return escaped >= _OPEN_RAYS

    def open_side(self, points_m: Floats, normals: Floats) -> Floats:
        """1 if that side is open, or else -1 if the other is, or else 0."""
        side = self.is_open(points_m, normals).astype(float)
        shut = side == 0
        side[shut] -= self.is_open(points_m[shut], -normals[shut])
        return side


def middles(low: float, high: float, step: float) -> Floats:
    """Of cells that cover a span, set a little off so that no ray runs along a model's edge."""
    count = max(int(np.ceil((high - low) / step - 0.013)), 1)
    return (low + high) / 2 + (np.arange(count) - (count - 1) / 2 + 0.0037) * step


class Views(NamedTuple):
    """A model above the water on one grid, from five sides. NaN where there is nothing."""

    cell_m: float
    places_m: tuple[Floats, Floats, Floats]
    seen_m: dict[tuple[int, int], Floats]  # by axis and side

    @classmethod
    def of(cls, caster: Caster, low_m: Floats, high_m: Floats, cell_m: float) -> "Views":
        x_m, y_m, z_m = (
            middles(low, high, cell_m) for low, high in zip(low_m, high_m, strict=True)
        )
        grids = {X: (y_m, z_m), Y: (x_m, z_m), Z: (x_m, y_m)}
        sides = (X, 1), (X, -1), (Y, 1), (Y, -1), (Z, 1)
        seen_m = {(axis, side): caster.view(axis, side, *grids[axis])[0] for axis, side in sides}
        return cls(cell_m, (x_m, y_m, z_m), seen_m)
