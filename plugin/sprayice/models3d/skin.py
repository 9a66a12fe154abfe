"""The surface of an exported model that shows ice, and the ice on it as a mesh of its own."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from sprayice.models3d.gltf import Document, Integers, Json
from sprayice.models3d.rays import unit
from sprayice.models3d.tubes import welded
from sprayice.ships.topsides.elements import Floats

NO_ELEMENT = -1
_THINNEST_M = 0.004  # thinner ice is not drawn: it would flicker against the paint
_WHITE_M, _THIN_COLOUR = 0.08, np.array([0.42, 0.6, 0.75])
_LONGEST_MITRE = 1.8


class Skin(NamedTuple):
    points: Floats
    faces: Integers
    element: Integers  # for each point
    outward: Floats  # the move of each point for a metre of ice

    @staticmethod
    def join(skins: "Sequence[Skin]") -> "Skin":
        starts = np.cumsum([0, *(len(skin.points) for skin in skins)])
        shifted = [s._replace(faces=s.faces + n) for s, n in zip(skins, starts, strict=False)]
        return Skin(*map(np.concatenate, zip(*shifted, strict=True)))


def ice_attributes(element: Integers, outward: Floats) -> dict[str, Floats]:
    """glTF has no attribute of 32-bit integers, so the element is a float."""
    return {"_ELEMENT": element.astype(float), "_OUTWARD": outward}


class Exported(NamedTuple):
    document: Document
    skin: Skin  # all of it, in the frame and units of the scene
    notes: list[str]


def sums_at_corners(faces: Integers, values: Floats, count: int) -> Floats:
    """For each of `count` points, the sum of the values of the faces that meet there."""
    return np.column_stack([np.bincount(faces.ravel(), np.repeat(v, 3), count) for v in values.T])


def mitred(points_m: Floats, faces: Integers, normals: Floats) -> Floats:
    """The move of each point that lifts all its faces by 1, so that ice is closed at a corner."""
    place = welded(points_m)
    terms = np.hstack([normals, (normals[:, :, None] * normals[:, None]).reshape(-1, 9)])
    sums = sums_at_corners(place[faces], terms, place.max() + 1)
    solved = np.linalg.solve(sums[:, 3:].reshape(-1, 3, 3) + 0.01 * np.eye(3), sums[:, :3, None])
    moves = solved[place, :, 0].astype(float)
    return unit(moves) * np.linalg.norm(moves, axis=1, keepdims=True).clip(1, _LONGEST_MITRE)


def material(document: Document, name: str, colour: Sequence[float], **more: object) -> Json:
    """What to add to a primitive to give it a new material."""
    paint = {"baseColorFactor": [*colour, 1], "metallicFactor": 0, "roughnessFactor": 0.5}
    fields = {"name": name, "pbrMetallicRoughness": paint, "doubleSided": True}
    return {"material": document.add("materials", fields | more)}


def add_ice(exported: Exported, thickness_m: Floats) -> None:
    """As the node `ice`, unless there is none to see. `thickness_m` is for each element."""
    skin = exported.skin
    shown, place = skin.element != NO_ELEMENT, welded(skin.points / np.abs(skin.outward).max())
    # Neighbours share their mean thickness where they meet, or there would be a crack.
    sums_m = np.bincount(place, thickness_m[skin.element] * shown)
    depth_m = shown * (sums_m / np.bincount(place, shown).clip(1))[place]
    faces = skin.faces[depth_m[skin.faces].max(axis=1) > _THINNEST_M]
    if not len(faces):
        return
    used, faces = np.unique(faces, return_inverse=True)
    depth_m = depth_m[used, None]
    colour = _THIN_COLOUR + (1 - _THIN_COLOUR) * np.sqrt(depth_m / _WHITE_M).clip(0, 1)
    attributes = {
        "POSITION": skin.points[used] + skin.outward[used] * depth_m,
        "COLOR_0": np.hstack([colour, (depth_m / (2 * _THINNEST_M)).clip(0, 1)]),
    }
    ice = material(exported.document, "ice", (1, 1, 1), alphaMode="MASK")
    exported.document.add_node("ice", exported.document.primitive(attributes, faces) | ice)
