"""Where the ship lies in a model: which way is up and forward, its scale and its waterline."""

from typing import NamedTuple

import numpy as np

from sprayice.models3d.gltf import moved
from sprayice.models3d.rays import Caster, X, Y, Z, middles
from sprayice.ships.hull.mesh_file import unit_vector
from sprayice.ships.spec import Model
from sprayice.ships.topsides.elements import Floats

_STATIONS = 200
_LOPSIDED = 0.04  # of the breadth: how far the middle between her sides may wander
_SLENDERNESS = (1.5, 20)  # length over breadth
_SHORTEST_WATERLINE, _LEAST_BLOCK = 0.6, 0.08


class Underwater(NamedTuple):
    """Heights are above the model's lowest point."""

    length_m: float
    middle_m: float
    beam_m: float  # of all her hulls together
    volume_m3: float
    km_m: float


class Frame(NamedTuple):
    matrix: Floats  # from the file into the ship frame
    model: Model  # with its bow and up filled in
    underwater: Underwater


def _name(way: Floats) -> str:
    axis = int(np.abs(way).argmax())
    return f"{'+' if way[axis] > 0 else '-'}{'xyz'[axis]}"


def _athwartships(caster: Caster, size: Floats, taken: list[int]) -> tuple[int, float]:
    """The axis across which she is alike on both sides, and where her centreline is on it."""
    found = []
    for axis in sorted({X, Y, Z} - {int(size.argmax()), *taken}):
        grid = [middles(-0.5, 0.5, 1 / _STATIONS) * side for side in np.delete(size, axis)]
        high, low = (caster.view(axis, side, *grid)[0] for side in (1, -1))
        thick = high - low > 0.02 * size[axis]  # so no sail, and no flat sea under her
        if thick.sum() > 5 * _STATIONS:
            middle = (high + low)[thick] / 2
            wander = np.quantile(np.abs(middle - np.median(middle)), 0.7) / np.mean(
                (high - low)[thick]
            )
            found.append((round(wander, 3), -size[axis], axis, float(np.median(middle))))
    if not found or min(found)[0] > _LOPSIDED:
        raise ValueError(
            "this is no ship, or she is not alone, upright and along an axis of the file: "
            "it has no hull that is alike on both sides"
        )
    return min(found)[2:]


def _underwater(triangles_m: Floats, draught_m: float) -> Underwater | None:
    """None if what lies under this waterline is no hull."""
    (aft_m, fore_m), wet = _span(triangles_m, X), triangles_m[:, :, Z].min(axis=1) < draught_m
    x_m = middles(aft_m, fore_m, step_m := (fore_m - aft_m) / (2 * _STATIONS))
    half_m = np.abs(triangles_m[wet, :, Y]).max()
    if half_m < 1e-3:
        return None
    y_m = middles(-half_m, half_m, lane_m := half_m / 60)
    depth_m = np.fmax(draught_m - Caster(triangles_m[wet]).view(Z, -1, x_m, y_m)[0], 0)
    afloat = x_m[depth_m.any(axis=1)]
    if len(afloat) * step_m < _SHORTEST_WATERLINE * (fore_m - aft_m):
        return None
    length_m, beam_m = np.ptp(afloat) + step_m, (depth_m > 0).sum(axis=1).max() * lane_m
    volume_m3 = depth_m.sum() * step_m * lane_m
    if volume_m3 < _LEAST_BLOCK * length_m * draught_m * max(beam_m, _span(triangles_m, Y)[1]):
        return None
    moments = depth_m * (draught_m - depth_m / 2) + (depth_m > 0) * y_m**2
    middle_m = (afloat[0] + afloat[-1]) / 2
    return Underwater(length_m, middle_m, beam_m, volume_m3, moments.sum() / depth_m.sum())


def _span(triangles: Floats, axis: int) -> tuple[float, float]:
    return triangles[:, :, axis].min(), triangles[:, :, axis].max()


def _bow_sign(triangles_m: Floats, draught_m: float, forward: Floats) -> int:
    """A bow is finer than a stern, from above and at the waterline, and no lower."""
    caster, (aft_m, fore_m) = Caster(triangles_m), _span(triangles_m, X)
    x_m = middles(aft_m, fore_m, (fore_m - aft_m) / _STATIONS)
    z_m = np.linspace(draught_m, min(draught_m + 0.15 * np.ptp(x_m), _span(triangles_m, Z)[1]), 60)
    half_m = np.nan_to_num(caster.view(Y, 1, x_m, z_m)[0]).clip(0)
    is_hull = np.logical_and.accumulate(np.maximum.accumulate(half_m > 0, 1) == (half_m > 0), 1)
    half_m *= is_hull

    def fore_less_aft(values: Floats) -> float:
        values = np.trim_zeros(values)
        end = max(len(values) // 8, 1)
        return (values[-end:].mean() - values[:end].mean()) / values.max() if len(values) else 0

    plan, waterline = -fore_less_aft(half_m.max(axis=1)), -fore_less_aft(half_m[:, 0])
    sign = 1 if plan > 0 else -1
    if sign * plan > 0.15 and sign * waterline > -0.05:
        return sign
    highest_m = triangles_m.reshape(-1, 3)[triangles_m[:, :, Z].argmax(), X]
    share = (highest_m - aft_m) / (fore_m - aft_m)
    raise ValueError(
        f"her shape does not show which end is the bow: give --bow {_name(forward)} or "
        f"--bow {_name(-forward)}. Her highest point is {100 * (1 - share):.0f} % of her length "
        f"from the {_name(forward)} end"
    )


def _turned(triangles: Floats, forward: Floats, up: Floats, length_m: float) -> Floats:
    """The matrix that turns and scales her, and puts her lowest point at z = 0."""
    matrix = np.eye(4)
    matrix[:3, :3] = np.array([forward, np.cross(up, forward), up])
    matrix[:3, :3] *= length_m / np.ptp(triangles @ forward)
    matrix[Z, 3] = -(triangles @ matrix[Z, :3]).min()
    return matrix


def find_frame(triangles: Floats, model: Model) -> Frame:
    """Raises ValueError if it is no ship, or if the bow is not given and is not clear."""
    low, high = triangles.min(axis=(0, 1)), triangles.max(axis=(0, 1))
    size, shown = high - low, " by ".join(f"{side:.4g}" for side in high - low)
    if size.min() <= 1e-3 * size.max():
        raise ValueError(f"this is no ship: it is flat, {shown}")
    centring = np.diag([*np.full(3, 1 / size.max()), 1])
    centring[:3, 3] = -(low + high) / 2 / size.max()
    size /= size.max()
    taken = ["xyz".index(way[1]) for way in (model.bow, model.up) if way]
    across, centre = _athwartships(Caster(moved(triangles, centring)), size, taken)
    centring[across, 3] -= centre
    triangles = moved(triangles, centring)

    # Her length is the longer way, unless her mast is. Most files have up as +y or +z.
    longer, shorter = sorted({X, Y, Z} - {across}, key=lambda axis: -size[axis])
    cause = f"this is no ship: it measures {shown}"
    for along, upward in (longer, shorter), (shorter, longer):
        for up in np.eye(3)[upward], -np.eye(3)[upward]:
            forward = unit_vector(model.bow) if model.bow else np.eye(3)[along]
            if model.up not in (None, _name(up)) or not forward[along]:
                continue
            slenderness = size[along] / size[across]
            if not _SLENDERNESS[0] <= slenderness <= _SLENDERNESS[1]:
                continue
            matrix = _turned(triangles, forward, up, model.length_m)
            triangles_m = moved(triangles, matrix)
            height_m = _span(triangles_m, Z)[1]
            underwater = _underwater(triangles_m, model.draught_m)
            if underwater is None or model.draught_m >= height_m:
                if cause.startswith("this is no ship: it measures"):
                    cause = (
                        f"at a length of {model.length_m:g} m it is {height_m:.3g} m high, and no "
                        f"hull floats at a draught of {model.draught_m:g} m. It is no ship, or "
                        "the length or the draught is wrong"
                    )
                continue
            matrix[X, 3], matrix[Z, 3] = -underwater.middle_m, matrix[Z, 3] - model.baseline_m
            if not model.bow and _bow_sign(triangles_m, model.draught_m, forward) < 0:
                matrix[:2], forward = -matrix[:2], -forward
            found = model.model_copy(update={"bow": _name(forward), "up": _name(up)})
            return Frame(matrix @ centring, found, underwater)
    raise ValueError(cause)
