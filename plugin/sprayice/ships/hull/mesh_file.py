"""A hull from an STL or OBJ file, brought to metres and to the ship frame."""

import io
import re
from pathlib import PurePath

import numpy as np

from sprayice.files.text import decode
from sprayice.files.units import FOOT_M
from sprayice.ships.hull.hydrostatics import Mesh
from sprayice.ships.hull.mesh_datums import LOPSIDED, to_origin
from sprayice.ships.spec import Hull
from sprayice.ships.topsides.elements import Floats

MAX_TRIANGLES = 300_000
_UNITS_M = {"metres": 1, "millimetres": 1e-3, "centimetres": 0.01, "feet": FOOT_M, "inches": 0.0254}
_OVERALL_LENGTH = (0.9, 1.35)  # times length_m, which is usually between perpendiculars
_SCALED_LENGTH = (0.8, 1.6)
_BREADTH_TOLERANCE = 0.15


def read_mesh(
    data: bytes, source: str, hull: Hull, lcg_given: bool = False, stored: bool = False
) -> tuple[Mesh, tuple[str, ...]]:
    """The hull in the ship frame, and a note for each repair.

    What can be read in two ways is refused. A mesh that is `stored` gets a note instead.
    """
    try:
        from sprayice.ships.hull.mesh_repair import looks_upside_down, make_solid

        triangles = read_triangles(data, source)
    except ImportError:
        raise ValueError(
            f"{source}: a hull mesh needs trimesh and scipy: install sprayice with the extra [mesh]"
        ) from None
    if not 0 < len(triangles) <= MAX_TRIANGLES:
        raise ValueError(
            f"{source}: it has {len(triangles)} triangles; a hull needs from 4 to {MAX_TRIANGLES}"
        )
    notes: list[str] = []

    def doubt(cause: str) -> None:
        if not stored:
            raise ValueError(cause)
        notes.append(cause)

    try:
        triangles_m = _to_metres(_bow_forward(triangles, hull), hull, notes)
        triangles_m = _whole_and_upright(triangles_m, hull, notes)
        triangles_m = to_origin(triangles_m, hull, lcg_given, notes, doubt)
        mesh = make_solid(triangles_m, hull.depth_m, notes)
        if hull.mesh_up is None and looks_upside_down(mesh, hull.depth_m):
            doubt(
                "it seems to be upside down, with a flat deck underneath; "
                'say which way is up in the file, as in mesh_up = "-z"'
            )
    except ValueError as error:
        raise ValueError(f"{source}: {error}") from None
    return mesh, tuple(f"{source}: {note}" for note in notes)


def read_triangles(data: bytes, source: str) -> Floats:
    import trimesh

    kind = PurePath(source).suffix[1:].lower()
    if kind not in ("stl", "obj"):
        raise ValueError(f"{source}: a hull mesh must be an .stl or an .obj file")
    binary_bytes = 84 + 50 * int.from_bytes(data[80:84], "little")
    if kind == "stl" and 84 < binary_bytes <= len(data):
        data = data[:binary_bytes]
    else:
        try:
            text = decode(data, source).content
        except ValueError:
            raise ValueError(f"{source}: the file is cut short, or is not {kind.upper()}") from None
        if kind == "obj":  # only the shape: materials would name other files
            lines = re.findall(r"^[ \t]*+([vf])[ \t]++([^#\n]*)", text.replace("\\\n", " "), re.M)
            text = "\n".join(f"{key} {' '.join(rest.split())}" for key, rest in lines)
            text = re.sub(r"/\S*", "", text)
        else:  # normals are not needed, and some exporters write 1.#QNAN there
            text = re.sub(r"(?i)facet normal.*", "facet normal 0 0 0", text)
        data = (text.lower().replace(",", ".") + "\n").encode("ascii", "replace")
    try:
        with np.errstate(all="ignore"):
            loaded = trimesh.load_mesh(io.BytesIO(data), file_type=kind, process=False)
        triangles = np.array(loaded.vertices, float)[loaded.faces].reshape(-1, 3, 3)
    except Exception as error:  # trimesh's parsers raise whatever they run into
        raise ValueError(f"{source}: the {kind.upper()} file is damaged: {error}") from None
    if not np.isfinite(triangles).all():
        raise ValueError(f"{source}: a coordinate is not a finite number")
    return triangles


def _bounds(triangles: Floats) -> tuple[Floats, Floats]:
    return triangles.min(axis=(0, 1)), triangles.max(axis=(0, 1))


def unit_vector(axis: str) -> Floats:
    return np.eye(3)["xyz".index(axis[1])] * int(f"{axis[0]}1")


def _bow_forward(triangles: Floats, hull: Hull) -> Floats:
    """Turn her, never mirroring. With no `mesh_up`: about z, or about y if she lies along z."""
    forward, up = unit_vector(hull.mesh_bow), unit_vector(hull.mesh_up or "+z")
    if forward @ up:
        up = np.cross(forward, (0, 1, 0))
    return triangles @ np.column_stack([forward, np.cross(up, forward), up])


def _to_metres(triangles: Floats, hull: Hull, notes: list[str]) -> Floats:
    size = np.ptp(triangles, axis=(0, 1))
    shown = " by ".join(f"{side:.4g}" for side in size)
    if size[0] < size.max():
        raise ValueError(
            f"it measures {shown}, so the ship's length is not along {hull.mesh_bow}; "
            'say where the bow points in the file, as in mesh_bow = "-y"'
        )
    if hull.mesh_scale is not None:
        length_m = size[0] * hull.mesh_scale
        if not _SCALED_LENGTH[0] <= length_m / hull.length_m <= _SCALED_LENGTH[1]:
            raise ValueError(
                f"mesh_scale makes it {length_m:.4g} m long, but length_m is {hull.length_m:g}"
            )
        return triangles * hull.mesh_scale
    for unit, metres in _UNITS_M.items():
        if _OVERALL_LENGTH[0] <= size[0] * metres / hull.length_m <= _OVERALL_LENGTH[1]:
            if metres != 1:
                notes.append(f"converted from {unit}")
            return triangles * metres
    raise ValueError(
        f"it measures {shown}, which is not a ship of {hull.length_m:g} m in {', '.join(_UNITS_M)}"
        "; give the metres in one of its units as mesh_scale"
    )


def _is_symmetric(triangles_m: Floats, axis: int) -> bool:
    sides = np.diff(triangles_m, axis=1)
    areas = np.linalg.norm(np.cross(sides[:, 0], sides[:, 1]), axis=1)
    across_m = triangles_m[:, :, axis]
    offsets_m = across_m.mean(axis=1) - (across_m.min() + across_m.max()) / 2
    return bool(abs(areas @ offsets_m) <= LOPSIDED * np.ptp(across_m) * areas.sum())


def _whole_and_upright(triangles_m: Floats, hull: Hull, notes: list[str]) -> Floats:
    low_m, high_m = _bounds(triangles_m)
    _, wide_m, high_size_m = high_m - low_m

    def is_breadth(size_m: float) -> bool:
        return abs(size_m / hull.breadth_m - 1) <= _BREADTH_TOLERANCE

    # With y up, z is the breadth, and the hull is the same on both sides of z = 0.
    z_is_across = is_breadth(high_size_m) and _is_symmetric(triangles_m, 2)
    z_is_centred = abs(low_m[2] + high_m[2]) < LOPSIDED * hull.breadth_m
    z_may_be_up = is_breadth(wide_m) or is_breadth(2 * wide_m)
    if (
        z_is_across
        and not hull.mesh_up
        and (not z_may_be_up or (z_is_centred and low_m[1] > -wide_m / 4))
    ):
        notes.append("turned so that z is up in place of y")
        return triangles_m[:, :, [0, 2, 1]] * (1, -1, 1)
    if is_breadth(2 * wide_m) and min(abs(low_m[1]), abs(high_m[1])) < 1e-3:
        notes.append("it is half a hull, and was mirrored")
        return np.concatenate([triangles_m, triangles_m[:, ::-1] * (1, -1, 1)])
    if not is_breadth(wide_m):
        raise ValueError(f"it is {wide_m:.3g} m wide, but breadth_m is {hull.breadth_m:g}")
    return triangles_m
