"""A ship's hull and elements as a glTF model, in metres: +y is up, +z forward and +x to port."""

from itertools import pairwise

import numpy as np

from sprayice.models3d.gltf import Document, Integers
from sprayice.models3d.rays import Flags, Z, area_vectors, unit
from sprayice.models3d.skin import NO_ELEMENT, Exported, Skin, ice_attributes, material, mitred
from sprayice.ships import Ship
from sprayice.ships.parts import Deck
from sprayice.ships.topsides.elements import Elements, Floats

_GLTF_AXES = [1, 2, 0]
_QUAD = np.array([[0, 1, 2], [0, 2, 3]])
_SIDES = 8  # of a tube
_HULL_COLOUR, _PAINT = (0.03, 0.06, 0.13), (0.55, 0.16, 0.06)


def _repeated(points_m: Floats, faces: Integers, element: Integers, outward: Floats) -> Skin:
    """A row of points for each element, and the faces that join the points of any one row."""
    count = points_m.shape[1]
    faces = (np.arange(len(element))[:, None, None] * count + faces).reshape(-1, 3)
    outward = np.broadcast_to(outward, points_m.shape).reshape(-1, 3)
    return Skin(points_m.reshape(-1, 3), faces, np.repeat(element, count), outward)


def _plates(elements: Elements, chosen: Integers) -> list[Skin]:
    """One that spray wets from both sides is two sheets, with half of the ice on each."""
    one, two = chosen[~elements.two_sided[chosen]], chosen[elements.two_sided[chosen]]
    corners_m, normals = elements.corners_m.astype(float), elements.direction[:, None]
    walls = _repeated(corners_m[one], _QUAD, one, normals[one])
    if len(one):
        walls = walls._replace(outward=mitred(*walls[:2], walls.outward[walls.faces[:, 0]]))
    return [
        walls,
        _repeated(corners_m[two], _QUAD, two, normals[two] / 2),
        _repeated(corners_m[two], _QUAD[:, ::-1], two, -normals[two] / 2),
    ]


def _tubes(elements: Elements, chosen: Integers) -> Skin:
    axis, turns = elements.direction[chosen], np.arange(_SIDES)[:, None] * 2 * np.pi / _SIDES
    one = unit(np.cross(axis, np.where(np.abs(axis[:, Z:]) > 0.9, (0, 1, 0), (0, 0, 1))))
    ring = one[:, None] * np.cos(turns) + np.cross(axis, one)[:, None] * np.sin(turns)
    outward = np.tile(ring, (1, 2, 1))
    ends_m = np.repeat(elements.corners_m[chosen, 1:3], _SIDES, axis=1)
    here, beside = np.arange(_SIDES), (np.arange(_SIDES) + 1) % _SIDES
    faces = np.column_stack([here, beside, beside + _SIDES, here + _SIDES])[:, _QUAD].reshape(-1, 3)
    radii_m = elements.diameter_m[chosen, None, None] / 2
    return _repeated(ends_m + outward * radii_m, faces, chosen, outward)


def _hull(ship: Ship) -> Skin:
    """Its own top lies just under the decks, and a wall closes each step between them."""
    triangles_m = ship.hull.triangles_m.copy()
    decks = [part for part in ship.spec.parts if isinstance(part, Deck)]
    lowest_m = min((deck.z_m for deck in decks), default=np.inf)
    if decks and not ship.spec.hull.mesh:
        triangles_m[:, :, Z] = np.minimum(triangles_m[:, :, Z], lowest_m)
    triangles_m[area_vectors(triangles_m)[:, Z] > 1e-6, :, Z] -= 0.02 * bool(decks)
    walls_m = [triangles_m]
    for deck in decks:
        if deck.z_m > lowest_m and not ship.spec.hull.mesh:
            port_m = sorted(deck.outline_m, reverse=True)
            round_m = [*port_m, *((x, -y) for x, y in port_m[::-1]), port_m[0]]
            for one, two in pairwise(round_m):
                wall_m = [(*one, lowest_m), (*two, lowest_m), (*two, deck.z_m), (*one, deck.z_m)]
                walls_m.append(np.array(wall_m)[_QUAD])
    points_m = np.concatenate(walls_m)
    bare = np.full(len(points_m), NO_ELEMENT)
    return _repeated(points_m, np.array([[0, 1, 2]]), bare, np.zeros(3))


def own_model(ship: Ship, aboard: Flags | None = None) -> Exported:
    """A node for the hull, and one for each part. Elements that are not `aboard` are left out."""
    elements, document, skins = ship.elements, Document(), []

    def add(name: str, skin: Skin, paint: dict[str, int]) -> None:
        points, outward = skin.points[:, _GLTF_AXES], skin.outward[:, _GLTF_AXES]
        skins.append(skin._replace(points=points, outward=outward))
        attributes = {"POSITION": points} | ice_attributes(skin.element, outward)
        document.add_node(name, document.primitive(attributes, skin.faces) | paint)

    add("hull", _hull(ship), material(document, "hull", _HULL_COLOUR))
    paint = material(document, "topsides", _PAINT)
    for number, name in enumerate(ship.parts):
        own = np.flatnonzero((elements.part == number) & (True if aboard is None else aboard))
        if len(own):
            is_tube = elements.is_tube[own]
            pieces = [*_plates(elements, own[~is_tube]), _tubes(elements, own[is_tube])]
            add(name, Skin.join(pieces), paint)
    return Exported(document, Skin.join(skins), [])
