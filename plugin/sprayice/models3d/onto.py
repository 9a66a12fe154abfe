"""A user's own model, with an element for each vertex that spray can reach."""

import copy
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.spatial import KDTree

from sprayice.models3d.frame import find_frame
from sprayice.models3d.gltf import TRIANGLES, Document, Integers, Json, moved
from sprayice.models3d.rays import Caster, Flags, Z, area_vectors, dot, unit
from sprayice.models3d.reading import naming, read_whole, triangles_of
from sprayice.models3d.skin import (
    NO_ELEMENT,
    Exported,
    Skin,
    ice_attributes,
    mitred,
    sums_at_corners,
)
from sprayice.models3d.tubes import find_samples
from sprayice.ships import Ship
from sprayice.ships.spec import Model
from sprayice.ships.topsides.elements import Elements, Floats

_MOST_NEW_FACES = 1_000_000
_FAR = 0.08  # of her length, from a vertex to its element
_UNLIKE = 0.03  # of her length: how much farther an element counts, if it is of the other kind


class _Cut(NamedTuple):
    """Triangles cut smaller. The points that were there before come first."""

    faces: Integers
    source: Integers  # the triangle that each face is a piece of
    halved: list[Integers]  # in each round, the two ends of the edge that each new point halves

    def extend(self, values: NDArray[Any], blend: bool = True) -> NDArray[Any]:
        for ends in self.halved:
            values = np.vstack([values, values[ends].mean(axis=1) if blend else values[ends[:, 0]]])
        return values


def _cut(points_m: Floats, faces: Integers, chosen: Flags, size_m: float) -> _Cut:
    """Halve the longest edges of the chosen faces until none is long. Neighbours stay joined."""
    source, halved = np.arange(len(faces)), []
    done = [(faces[~chosen], source[~chosen])]
    faces, source = faces[chosen], source[chosen]
    while len(faces):
        edges_m = np.linalg.norm(points_m[faces] - points_m[np.roll(faces, -1, 1)], axis=2)
        long = edges_m.max(axis=1) > size_m
        done.append((faces[~long], source[~long]))
        turned = (edges_m[long].argmax(axis=1)[:, None] + np.arange(3)) % 3
        one, two, tip = np.take_along_axis(faces[long], turned, axis=1).T
        count = len(points_m)
        keys, new = np.unique(np.minimum(one, two) * count + np.maximum(one, two), False, True)
        halved.append(np.column_stack(np.divmod(keys, count)))
        points_m = np.vstack([points_m, points_m[halved[-1]].mean(axis=1)])
        faces = np.hstack([[one, new + count, tip], [new + count, two, tip]]).T
        source = np.tile(source[long], 2)
    faces, source = map(np.concatenate, zip(*done, strict=True))
    order = np.argsort(source, kind="stable")
    return _Cut(faces[order], source[order], halved)


class _Piece(NamedTuple):
    """One primitive, in the ship frame."""

    cut: _Cut
    skin: Skin
    normals: Floats  # of each face on its open side, or 0


class _Surface:
    """The whole model in the ship frame, and the elements that may show on it."""

    def __init__(self, triangles_m: Floats, elements: Elements, model: Model, size_m: float):
        self.caster, self.water_m = Caster(triangles_m), model.draught_m - model.baseline_m
        self.unlike_m = _UNLIKE * model.length_m
        # However fine her elements are, the model must stay of a size that can be drawn.
        longest_m = np.linalg.norm(triangles_m - np.roll(triangles_m, 1, 1), axis=2).max(axis=1)
        self.size_m = size_m
        while np.sum((longest_m / self.size_m).clip(1) ** 1.8 - 1) > _MOST_NEW_FACES:
            self.size_m *= 1.2
        backs = np.flatnonzero(elements.two_sided & ~elements.is_tube)
        self.elements = own = np.append(np.arange(len(elements)), backs)
        normals = np.vstack([elements.direction, -elements.direction[backs]])
        self.tree = KDTree(self._features(elements.centre_m[own], normals, elements.is_tube[own]))

    def _features(self, points_m: Floats, normals: Floats, is_tube: Flags) -> Floats:
        """A deck shows a deck's ice and not that of the rail on it, and a wall a wall's."""
        kind = np.column_stack([normals * ~is_tube[:, None], is_tube])
        return np.hstack([points_m, self.unlike_m * kind])

    def _open_normals(self, triangles_m: Floats) -> Floats:
        """On the side that spray reaches, or 0. Of two open sides, the outer or upper one."""
        centres_m, normals = triangles_m.mean(axis=1), unit(area_vectors(triangles_m))
        normals[dot(normals, centres_m * (0.1, 1, 1)) < 0] *= -1
        dry, side = triangles_m[:, :, Z].max(axis=1) > self.water_m, np.zeros(len(normals))
        side[dry] = self.caster.open_side(centres_m[dry], normals[dry])
        return normals * side[:, None]

    def match(self, points_m: Floats, faces: Integers, is_tube: Flags) -> _Piece:
        dry = points_m[faces, Z].max(axis=1) > self.water_m
        cut = _cut(points_m, faces, dry, self.size_m)
        normals = self._open_normals(cut.extend(points_m)[cut.faces])
        # Only a triangle that shows some ice is worth cutting. It is cut as it was before.
        shown = np.bincount(cut.source, normals.any(axis=1), len(faces)) > 0
        open_normals, cut = normals[shown[cut.source]], _cut(points_m, faces, shown, self.size_m)
        points_m, normals = cut.extend(points_m), np.zeros((len(cut.faces), 3))
        normals[shown[cut.source]] = open_normals

        is_open = normals.any(axis=1)
        terms = np.column_stack([normals, is_open, is_open & is_tube[cut.source]]).astype(float)
        sums = sums_at_corners(cut.faces, terms, len(points_m))
        iced = (sums[:, 3] > 0) & (points_m[:, Z] > self.water_m)
        sums, element = sums[iced], np.full(len(points_m), NO_ELEMENT)
        features = self._features(points_m[iced], unit(sums[:, :3]), 2 * sums[:, 4] > sums[:, 3])
        element[iced] = self.elements[self.tree.query(features)[1]]
        return _Piece(cut, Skin(points_m, cut.faces, element, 0 * points_m), normals)


def _own_primitives(document: Document) -> list[tuple[Json, Floats]]:
    """In the order of `triangles_of`. A mesh that stands in two places becomes two."""
    meshes, seen, placed = document.tree["meshes"], set(), []
    for node, matrix in document.placed_nodes():
        if node["mesh"] in seen:
            node["mesh"] = document.add("meshes", copy.deepcopy(meshes[node["mesh"]]))
        seen.add(node["mesh"])
        placed += [
            (p, matrix) for p in meshes[node["mesh"]]["primitives"] if document.face_count(p)
        ]
    return placed


def _extend(document: Document, accessors: Json, cut: _Cut, is_morph: bool) -> None:
    """Give the new vertices all that the old ones have."""
    for name, accessor in accessors.items():
        values = document.array(accessor)
        values = values if name.startswith("JOINTS") else values.astype(float)
        values = cut.extend(values, blend=not name.startswith(("JOINTS", "WEIGHTS", "_")))
        if name in ("NORMAL", "TANGENT") and not is_morph:
            values[np.linalg.norm(values[:, :3], axis=1) < 1e-6, :3] = (0, 1, 0)
            values[:, :3], values[:, 3:] = unit(values[:, :3]), np.copysign(1, values[:, 3:])
        accessors[name] = document.add_array(values)


def _rewrite(document: Document, primitive: Json, piece: _Piece, outward: Floats) -> None:
    if any(map(len, piece.cut.halved)):
        _extend(document, primitive["attributes"], piece.cut, False)
        for target in primitive.get("targets", ()):
            _extend(document, target, piece.cut, True)
        primitive.update(indices=document.add_faces(piece.cut.faces), mode=TRIANGLES)
    for name, values in ice_attributes(piece.skin.element, outward).items():
        primitive["attributes"][name] = document.add_array(values)


def onto_model(ship: Ship, path: Path, model: Model) -> Exported:
    """The model keeps its frame, its nodes and its materials."""
    document, notes = read_whole(path)
    with naming(path):
        triangles = triangles_of(document)
        to_ship = find_frame(triangles, model).matrix
        triangles_m = moved(triangles, to_ship)
        size_m = max(2 * ship.spec.meshing.plate_size_m, model.length_m / 200)
        surface = _Surface(triangles_m, ship.elements, model, size_m)
        is_tube = find_samples(triangles_m, model.length_m)[1]
        placed, pieces = _own_primitives(document), []
        for primitive, matrix in placed:
            points_m = moved(document.array(primitive["attributes"]["POSITION"]), to_ship @ matrix)
            faces = document.faces(primitive)
            pieces.append(surface.match(points_m, faces, is_tube[: len(faces)]))
            is_tube = is_tube[len(faces) :]

        points_m, faces, element, _ = Skin.join([piece.skin for piece in pieces])
        iced, to_file = element != NO_ELEMENT, np.linalg.inv(to_ship)
        normals = np.concatenate([piece.normals for piece in pieces])
        outward = (mitred(points_m, faces, normals) * iced[:, None]) @ to_file[:3, :3].T
        ends = np.cumsum([len(piece.skin.points) for piece in pieces])
        for (primitive, matrix), piece, own in zip(
            placed, pieces, np.split(outward, ends), strict=False
        ):
            _rewrite(document, primitive, piece, own @ np.linalg.pinv(matrix[:3, :3]).T)
    apart_m = np.linalg.norm(ship.elements.centre_m[element[iced]] - points_m[iced], axis=1)
    if np.mean(apart_m > _FAR * model.length_m) > 0.1:
        notes.append(
            f"much of {path.name} lies far from any part of {ship.name}. "
            "Is it the same ship, and are its length, draught and bow right?"
        )
    return Exported(
        document, Skin(moved(points_m, to_file.astype(float)), faces, element, outward), notes
    )
