"""The hydrostatic table: draught, KM and the rest, for each displacement."""

import math
import re
from collections.abc import Mapping

import numpy as np

from sprayice.files.tables import Table
from sprayice.ships.booklet import headings, remarks
from sprayice.ships.booklet.columns import Columns
from sprayice.ships.booklet.headings import DISPLACEMENT, DRAUGHT, PER_DEGREE, VOLUME, WATERPLANE
from sprayice.ships.booklet.layouts import read_page
from sprayice.ships.booklet.remarks import AP, FP, MIDSHIPS
from sprayice.ships.spec import ShipSpec
from sprayice.ships.topsides.elements import Floats

_WANTED = "'Draught (m)', 'Displacement (t)' and 'KM (m)'"
_FURTHEST_CENTRE = 0.3  # from midships, in ship lengths
_ORIGINS = {AP: "the aft perpendicular", MIDSHIPS: "midships", FP: "the forward perpendicular"}
# Maxsurf, NAPA and the IMO's symbols all count forward, even where a heading does not say so.
_COUNTS_FORWARD = re.compile(r"\b(MTc|TPc|(?i:X[BF]|TK|VOL[MT]))\b|^T\b.*\bDISP\b|zero p|\bNAPA\b")


def read_hydrostatics(
    data: bytes, source: str, spec: ShipSpec, notes: list[str] | None = None
) -> dict[str, Floats]:
    """displacement_kg (rising), draught_m, km_m, and any other of `hydrostatics.COLUMNS`.

    What was scaled, assumed or passed over is added to `notes`.
    """
    table = Columns(read_page(data, source, _is_known, _fits, _WANTED), spec)
    keys = table.places.keys()
    needed = [DISPLACEMENT] * (VOLUME not in keys) + [DRAUGHT] + ["KM"] * bool({"KB", "BM"} - keys)
    for key in needed:
        if key not in keys:
            raise table.missing(key, _WANTED)
    displacement_kg = table.rising_displacement_kg()
    draught_m = table.column(DRAUGHT)
    rises = np.diff(draught_m, prepend=0) > 0
    table.require(table.places[DRAUGHT], rises, "the draught must rise with the displacement")
    km_m = _positive(table, "KM") if "KM" in keys else table.column("KB") + _positive(table, "BM")
    columns = {"displacement_kg": displacement_kg, "draught_m": draught_m, "km_m": km_m}
    _check_fit(table, columns)
    for name, options in (
        ("lcb_m", ("LCB",)),
        ("lcf_m", ("LCF",)),
        ("trim_moment_kgm_m", ("MCTC", PER_DEGREE)),
        ("waterplane_m2", ("TPC", WATERPLANE)),
    ):
        given = sorted((k for k in options if k in keys), key=lambda k: table.parsed[k].rank > 0)
        for key in given:
            if (values := _optional(table, key, displacement_kg)) is not None:
                columns[name] = values
                break
    table.report(notes)
    return columns


def _is_known(text: str) -> bool:
    return headings.parse(text) is not None


def _fits(table: Table) -> bool:
    keys = {heading.key for text in table.headings if (heading := headings.parse(text))}
    return DRAUGHT in keys and ("KM" in keys or {"KB", "BM"} <= keys)


def _positive(table: Columns, key: str) -> Floats:
    values = table.column(key)
    table.require(table.places[key], values > 0, "it must be more than 0")
    return values


class _DoubtError(ValueError):
    """The column can be read, but does not fit the ship."""


def _optional(table: Columns, key: str, displacement_kg: Floats) -> Floats | None:
    try:
        if key in ("LCB", "LCF"):
            return _from_midships_m(table, key)
        return _of_waterplane(table, key, displacement_kg)
    except ValueError as error:
        if table.parsed[key].rank == 0 and not isinstance(error, _DoubtError):
            raise
        cause = str(error).removeprefix(f"{table.source}: ")
        table.notes.append(f"{table.heading(key)!r} is left out: {cause}")
        table.used.add(table.places[key])
        return None


def _of_waterplane(table: Columns, key: str, displacement_kg: Floats) -> Floats:
    """Its area in m2, or the moment in kg m that trims her a metre."""
    hull, hers = table.spec.hull, table.spec.water_density_kg_m3
    values, box = _positive(table, key), hull.length_m * hull.breadth_m
    if key == "TPC":
        values = values / table.water_kg_m3(key)
    elif key != WATERPLANE:
        metres_a_unit = hull.length_m * math.radians(1) if key == PER_DEGREE else 1.0
        values, box = (
            values * table.to_her_water(key) / metres_a_unit,
            hers * box * hull.length_m / 12,
        )
    share = table.at_her_displacement(displacement_kg, values) / box
    if not 0.03 < share < 2:
        raise _DoubtError(
            f"it is {share:.2g} times that of a box of the ship's size; check its unit"
        )
    return values


def _from_midships_m(table: Columns, key: str) -> Floats:
    index, length_m = table.places[key], table.spec.hull.length_m
    given_m = table.column(key)
    own = remarks.datum_in_heading(table.heading(key))
    said = remarks.datum_in_remarks(table.remarks, key)
    origin = said.origin if own.origin is None else own.origin
    sides = np.array(table.sides(index), bool)
    if sides.any() and (given_m[~sides] > 0).any():  # a ditto, or the other side
        raise _DoubtError("only some of its figures have A or F; give the letter in every row")
    forward = 1 if sides.any() else own.forward
    if forward is None and own.origin in (None, MIDSHIPS, said.origin):
        forward = said.forward
    if forward is None and origin is not None:
        forward = -1 if origin == FP and given_m.max() > 0 else 1
    if forward is None and _COUNTS_FORWARD.search(" ".join(table.table.headings + table.remarks)):
        forward = 1
    if origin is None:
        # With the sign known, only one of the usual origins puts the centre near midships.
        middle = (forward or 1) * float(np.median(given_m)) / length_m
        is_far = np.abs(given_m).max() >= _FURTHEST_CENTRE * length_m
        origin = (AP if middle > 0 else FP) if forward and is_far else MIDSHIPS
        way = "aft" if forward == -1 else "forward"
        if origin != MIDSHIPS or forward is None:
            table.notes.append(
                f"{table.heading(key)!r} is taken as measured {way} from {_ORIGINS[origin]}"
            )
    centre_m = origin * length_m + (forward or 1) * given_m
    is_near = np.abs(centre_m) < _FURTHEST_CENTRE * length_m
    if not is_near.all() and own.origin is None and said.origin is not None:
        raise _DoubtError(f"it cannot be from {_ORIGINS[said.origin]}, as the title says")
    cause = "it is too far from midships; say where it is measured from, as in 'LCB from AP (m)'"
    table.require(index, is_near, cause)
    return centre_m


def _check_fit(table: Columns, columns: Mapping[str, Floats]) -> None:
    """Catch a wrong unit, column or ship, by limits that no hull of her size can pass."""
    spec = table.spec
    hull, mass_t = spec.hull, spec.loading.displacement_t
    draught_m, km_m = (
        table.at_her_displacement(columns["displacement_kg"], columns[name])
        for name in ("draught_m", "km_m")
    )
    volume_m3 = mass_t * 1000 / spec.water_density_kg_m3
    block = volume_m3 / (hull.length_m * hull.breadth_m * draught_m)
    box_bm_m = hull.length_m * hull.breadth_m**3 / 12 / volume_m3
    if draught_m >= hull.depth_m:
        fault = f"a draught of {draught_m:.3g} m, which puts the deck under water"
    elif not 0.1 < block < 1.1:
        fault = f"a draught of {draught_m:.3g} m, which makes the block coefficient {block:.2f}"
    elif not draught_m / 2 < km_m < draught_m + 1.2 * box_bm_m:
        fault = f"a KM of {km_m:.3g} m, which no hull of this breadth can have"
    else:
        return
    raise ValueError(
        f"{table.source}: at {mass_t:g} t it gives {fault}; check the units and headings"
    )
