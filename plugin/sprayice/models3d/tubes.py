"""Masts, booms, wires and bars: found from the inside, so also where they are bent or welded.

From a point inside a tube, rays meet a wall close by in every direction but one.
"""

from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components
from scipy.spatial import KDTree

from sprayice.models3d.gltf import Integers
from sprayice.models3d.lines import corners_of
from sprayice.models3d.rays import Caster, Flags, area_vectors, dot, unit
from sprayice.ships.topsides.elements import Floats

_WELD_M = 0.0005
_INSIDE_M = 0.001
_WIDEST_RIBBON_M = 0.15
_SHORTEST = 3  # diameters
_MOST_SAMPLES = 1_500_000


class Rod(NamedTuple):
    """A straight piece of tube."""

    start_m: Floats
    end_m: Floats
    diameter_m: float

    @property
    def length_m(self) -> float:
        return float(np.linalg.norm(self.end_m - self.start_m))

    @property
    def steepness(self) -> float:
        """The sine of its slope."""
        return abs(self.end_m[2] - self.start_m[2]) / self.length_m

    def points_m(self, step_m: float) -> Floats:
        count = int(self.length_m / step_m) + 1
        return self.start_m + np.outer((np.arange(count) + 0.5) / count, self.end_m - self.start_m)


class Samples(NamedTuple):
    """Points on the axes of tubes."""

    face: Integers
    centre_m: Floats
    axis: Floats
    diameter_m: Floats
    reach_m: Floats  # of the stretch that it stands for, each way
    outward: Floats  # to the place on the surface that it was found from

    def only(self, chosen: Flags | Integers) -> "Samples":
        return Samples._make(values[chosen] for values in self)


def groups_of(count: int, one: Integers, other: Integers) -> Integers:
    """A number for each item, the same for all that the pairs join."""
    links = coo_array((np.ones(len(one), bool), (one, other)), (count, count))
    return connected_components(links, directed=False)[1]


def members_of(group: Integers) -> list[Integers]:
    order = np.argsort(group, kind="stable")
    return np.split(order, np.flatnonzero(np.diff(group[order])) + 1) if len(group) else []


def _cell_keys(points: Floats) -> Integers:
    cells = np.floor(points + 0.371).astype(np.int64)
    cells -= cells.min(axis=0)
    return np.ravel_multi_index(tuple(cells.T), cells.max(axis=0) + 1)


def welded(points_m: Floats) -> Integers:
    """A number for each point, the same for all that lie at one place."""
    return np.unique(_cell_keys(points_m / _WELD_M), return_inverse=True)[1]


def _shifts_apart_m(triangles_m: Floats, gap_m: float) -> Floats:
    """A move for each triangle that parts the loose bodies, so that none passes through another."""
    corners = welded(triangles_m.reshape(-1, 3)).reshape(-1, 3)
    body = groups_of(corners.max() + 1, corners[:, :2].ravel(), corners[:, 1:].ravel())
    body = body[corners[:, 0]]
    low_m, high_m = np.full((2, body.max() + 1, 3), [[[np.inf]], [[-np.inf]]])
    np.minimum.at(low_m, body, triangles_m.min(axis=1))
    np.maximum.at(high_m, body, triangles_m.max(axis=1))
    # Each size has a cube of cells to itself. So all stay near the origin, and keep their digits.
    pitch_m = 2 ** np.ceil(np.log2((high_m - low_m).max(axis=1) + gap_m))
    place_m, start_m = np.zeros_like(low_m), 0.0
    for pitch in np.unique(pitch_m):
        own = np.flatnonzero(pitch_m == pitch)
        side = int(np.ceil(len(own) ** (1 / 3)))
        place_m[own] = pitch * np.column_stack(np.unravel_index(np.arange(len(own)), (side,) * 3))
        place_m[own, 0] += start_m
        start_m += side * pitch
    return (place_m - low_m)[body]


def _surface_points(
    triangles_m: Floats, step_m: float, thickest_m: float
) -> tuple[Integers, Floats, Floats]:
    """Along each triangle that is narrow enough: its index, the point, and the stretch between."""
    edges_m = np.linalg.norm(np.roll(triangles_m, 1, 1) - np.roll(triangles_m, 2, 1), axis=2)
    longest_m, areas_m2 = edges_m.max(axis=1), np.linalg.norm(area_vectors(triangles_m), axis=1)
    narrow = np.flatnonzero((areas_m2 > 1e-9) & (2 * areas_m2 < thickest_m * longest_m))
    step_m = max(step_m, longest_m[narrow].sum() / _MOST_SAMPLES)
    counts = (longest_m[narrow] / step_m + 0.613).astype(int).clip(1)
    face = np.repeat(narrow, counts)
    order = np.arange(len(face)) - np.repeat(np.cumsum(counts) - counts, counts)
    tip_m = triangles_m[face, edges_m.argmin(axis=1)[face]]
    stretch_m = 1.5 * (triangles_m.mean(axis=1)[face] - tip_m) / np.repeat(counts, counts)[:, None]
    return face, tip_m + (order[:, None] + 0.5) * stretch_m, stretch_m


def _ring(caster: Caster, centre_m: Floats, one: Floats, other: Floats) -> tuple[Floats, Floats]:
    """From each centre, in the plane of two directions: the way to each wall, and its normal."""
    turns = (np.arange(8) + 0.3) * np.pi / 4
    ways = one[:, None] * np.cos(turns)[:, None] + other[:, None] * np.sin(turns)[:, None]
    distance_m, face = caster.cast(np.repeat(centre_m, 8, axis=0), ways.reshape(-1, 3))
    normals = caster.normals[face] * (face >= 0)[:, None]
    return ways * distance_m.reshape(-1, 8, 1), normals.reshape(-1, 8, 3)


def _inside_tubes(
    caster: Caster, face: Integers, at_m: Floats, stretch_m: Floats, side: int, thickest_m: float
) -> Samples:
    inward = side * caster.normals[face]
    chord_m = caster.cast(at_m + _INSIDE_M * inward, inward)[0] + _INSIDE_M
    thin = chord_m < thickest_m
    face, inward, stretch_m, chord_m = face[thin], inward[thin], stretch_m[thin], chord_m[thin]
    centre_m = at_m[thin] + inward * chord_m[:, None] / 2

    # The nearest wall beside the chord gives the axis, and a ring round that axis proves it.
    along = unit(stretch_m)
    walls_m, normals = _ring(caster, centre_m, along, np.cross(inward, along))
    nearest = np.nan_to_num(dot(walls_m, walls_m), nan=np.inf).argmin(axis=1)
    axis = np.cross(inward, normals[np.arange(len(face)), nearest])
    axis = np.where(dot(axis, axis)[:, None] > 0.05, unit(axis), along)
    walls_m, normals = _ring(caster, centre_m, inward, np.cross(axis, inward))
    radii_m = np.linalg.norm(walls_m, axis=2)
    diameter_m = 2.05 * radii_m.mean(axis=1)  # as wide as the round tube that its facets stand for
    is_tube = (radii_m.max(axis=1) < 2 * chord_m) & (radii_m.min(axis=1) > chord_m / 8)
    is_tube &= (np.abs(dot(normals, axis[:, None])).max(axis=1) < 0.3) & (diameter_m < thickest_m)
    centre_m += 1.5 * walls_m.mean(axis=1)
    reach_m = np.abs(dot(stretch_m, axis)) / 2
    found = Samples(face, centre_m, axis, diameter_m, reach_m, -inward).only(is_tube)
    run_m = sum(
        np.nan_to_num(caster.cast(found.centre_m, way * found.axis)[0], nan=np.inf)
        for way in (1, -1)
    )
    return found.only(run_m > 1.5 * found.diameter_m)


def _on_ribbons(triangles_m: Floats, face: Integers, at_m: Floats, stretch_m: Floats) -> Samples:
    """Light models draw a bar as a flat strip, or as two that cross. It has air all round it."""
    corners_m, caster = triangles_m[face], Caster(triangles_m)
    edges_m = np.roll(corners_m, 1, 1) - np.roll(corners_m, 2, 1)
    order = np.argsort(dot(edges_m, edges_m), axis=1)[:, :, None]
    end_m, side_m, _ = np.take_along_axis(edges_m, order, axis=1).transpose(1, 0, 2)
    axis, normal = unit(side_m), caster.normals[face]
    across = np.cross(axis, normal)
    width_m = np.abs(dot(end_m, across))
    tip_m = np.take_along_axis(corners_m, order[:, :1], axis=1)[:, 0]
    middle_m = (corners_m.sum(axis=1) - tip_m) / 2
    centre_m = middle_m + axis * dot(at_m - middle_m, axis)[:, None]
    normal *= np.copysign(1, dot(normal, centre_m * (0.1, 1, 1)))[:, None]
    found = Samples(face, centre_m, axis, width_m, np.abs(dot(stretch_m, axis)) / 2, normal)
    found = found.only((width_m < _WIDEST_RIBBON_M) & (width_m > 0.005))
    for aside, start in (0.8, -2), (-0.8, -2), (0.25, 0.1), (0.25, -4.1):
        offsets = aside * np.cross(found.axis, found.outward) + start * found.outward
        starts_m = found.centre_m + offsets * found.diameter_m[:, None]
        found = found.only(~(caster.cast(starts_m, found.outward)[0] < 4 * found.diameter_m))
    return found


def _step_m(length_m: float) -> float:
    return float(np.clip(length_m / 250, 0.08, 0.4))


def find_samples(triangles_m: Floats, length_m: float) -> tuple[Samples, Flags]:
    """And which triangles belong to tubes."""
    thickest_m = float(np.clip(0.016 * length_m, 0.4, 1.6))
    shift_m = _shifts_apart_m(triangles_m, 4 * thickest_m)
    caster = Caster(triangles_m + shift_m[:, None])
    face, at_m, stretch_m = _surface_points(triangles_m, _step_m(length_m), thickest_m)
    ribbons = _on_ribbons(triangles_m, face, at_m, stretch_m)
    at_m += shift_m[face]
    batches = [slice(start, start + 100_000) for start in range(0, len(face) + 1, 100_000)]
    found = [
        _inside_tubes(caster, face[some], at_m[some], stretch_m[some], side, thickest_m)
        for side in (1, -1)
        for some in batches
    ]
    found = [each._replace(centre_m=each.centre_m - shift_m[each.face]) for each in found]
    samples = Samples(*map(np.concatenate, zip(*found, ribbons, strict=True)))
    tried, passed = (np.bincount(each, minlength=len(triangles_m)) for each in (face, samples.face))
    return samples, 3 * passed > tried


def _straight_pieces(samples: Samples) -> Iterator[Rod]:
    axis = np.linalg.eigh(samples.axis.T @ samples.axis)[1][:, -1]
    samples = samples.only(np.argsort(samples.centre_m @ axis))
    diameter_m = float(np.median(samples.diameter_m))
    corners = corners_of(samples.centre_m, max(diameter_m, 0.1))
    for first, last in pairwise(corners):
        own = samples.only(np.arange(first, last + 1))
        middle_m = own.centre_m.mean(axis=0)
        offsets_m = own.centre_m - middle_m
        spread = offsets_m.T @ offsets_m + (own.axis.T * own.diameter_m**2) @ own.axis
        axis = np.linalg.eigh(spread)[1][:, -1]
        low_m, high_m = min(offsets_m @ axis - own.reach_m), max(offsets_m @ axis + own.reach_m)
        ends_m = sorted((middle_m + low_m * axis, middle_m + high_m * axis), key=lambda end: end[2])
        yield Rod(ends_m[0], ends_m[1], float(own.diameter_m.mean()))


def find_rods(samples: Samples, caster: Caster, length_m: float, water_m: float) -> list[Rod]:
    """Those that spray can reach, each from its lower end."""
    step_m, samples = _step_m(length_m), samples.only(samples.centre_m[:, 2] > water_m)
    surface_m = samples.centre_m + samples.outward * 0.6 * samples.diameter_m[:, None]
    samples = samples.only(caster.is_open(surface_m, samples.outward))
    if not len(samples.face):
        return []
    # One for each short stretch, as the mean of all that were found round it.
    main = np.abs(samples.axis * (1, 1.01, 1.02)).argmax(axis=1)
    signed = samples.axis * np.sign(samples.axis[np.arange(len(main)), main])[:, None]
    size = np.floor(np.log2(samples.diameter_m) + 0.137)
    keys = _cell_keys(np.column_stack([samples.centre_m / (step_m / 2), main, size]))
    _, first, cell, counts = np.unique(keys, True, True, True)
    columns = np.column_stack([samples.centre_m, signed, samples.diameter_m, samples.reach_m])
    means = np.column_stack([np.bincount(cell, column) / counts for column in columns.T])
    centre_m, axis, diameter_m = means[:, :3], unit(means[:, 3:6]), means[:, 6]
    samples = Samples(first, centre_m, axis, diameter_m, means[:, 7], axis)

    one, other = KDTree(centre_m).query_pairs(3.3 * step_m, output_type="ndarray").T
    thinner_m, thicker_m = np.sort([diameter_m[one], diameter_m[other]], axis=0)
    apart_m = centre_m[other] - centre_m[one]
    aside_m = np.minimum(
        *(np.linalg.norm(np.cross(apart_m, axis[each]), axis=1) for each in (one, other))
    )
    joined = (np.abs(dot(axis[one], axis[other])) > 0.97) & (thicker_m < 1.5 * thinner_m)
    joined &= aside_m < 0.6 * thicker_m + 0.01
    groups = members_of(groups_of(len(axis), one[joined], other[joined]))
    rods = [rod for own in groups if len(own) > 1 for rod in _straight_pieces(samples.only(own))]
    return [rod for rod in rods if rod.length_m > max(_SHORTEST * rod.diameter_m, 0.3)]
