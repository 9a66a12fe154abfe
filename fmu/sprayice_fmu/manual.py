"""What an FMU carries for people to read: its page, and the list of its elements."""

import csv
import io
import math
from collections.abc import Iterable
from html import escape
from pathlib import Path
from string import Template

import numpy as np

from sprayice.engine import Engine
from sprayice.files.export import csv_text
from sprayice.ships import Ship
from sprayice_fmu.description import Entry, entries
from sprayice_protocol.variables import UNSET


def _table(heads: Iterable[str], rows: Iterable[Iterable[object]]) -> str:
    lines = ["".join(f"<th>{head}</th>" for head in heads)]
    lines += ["".join(f"<td>{escape(str(cell))}</td>" for cell in row) for row in rows]
    return "<table>\n" + "".join(f"<tr>{line}</tr>\n" for line in lines) + "</table>"


def _numbered(names: tuple[str, ...]) -> str:
    return _table(["Number", "Name"], enumerate(names)) if names else "<p>She has none.</p>"


def _variables(listed: list[Entry], causality: str) -> str:
    rows = []
    for entry in listed:
        if entry.causality != causality:
            continue
        name = entry.name if entry.length is None else f"{entry.name}[{entry.length}]"
        rows.append([name, entry.reference, entry.unit.removesuffix("1"), entry.meaning])
        if entry.start is not None:
            bounded = entry.kind != "boolean" and entry.low != UNSET and math.isfinite(entry.high)
            limits = f"{entry.text(entry.low)} to {entry.text(entry.high)}" if bounded else ""
            rows[-1] += [limits, entry.text(entry.start)]
    return _table(["Name", "Reference", "Unit", "Meaning", "Range", "Start"][: len(rows[0])], rows)


def page(start: Engine, version: int) -> bytes:
    ship, listed = start.ship, list(entries(start, version))
    counts = np.bincount(ship.elements.part, minlength=len(ship.parts))
    parts = zip(range(len(counts)), ship.parts, counts, strict=True)
    template = Template(Path(__file__).with_name("manual.html").read_text(encoding="utf-8"))
    return template.substitute(
        ship=escape(ship.name),
        note=escape(ship.spec.note or ""),
        version=version,
        unset=f"{UNSET:g}",
        parts=_table(["Number", "Name", "Elements"], parts),
        loading=escape(ship.loading),
        tanks=_numbered(ship.tanks),
        equipment=_numbered(ship.equipment),
        parameters=_variables(listed, "parameter"),
        inputs=_variables(listed, "input"),
        outputs=_variables(listed, "output"),
    ).encode()


def element_list(ship: Ship) -> bytes:
    """One row an element, in the order of `element_ice_kg`."""
    elements, names = ship.elements, [csv_text(name) for name in ship.parts]
    figures = np.column_stack([elements.centre_m.round(4), elements.area_m2.round(8)]).tolist()
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(["x_m", "y_m", "z_m", "area_m2", "part"])
    writer.writerows([*row, names[part]] for row, part in zip(figures, elements.part, strict=True))
    return text.getvalue().encode()


def element_shapes(ship: Ship) -> bytes:
    """All that is needed to draw each element, in the same order."""
    elements, text = ship.elements, io.StringIO()
    columns = [f"{axis}{corner}_m" for corner in "1234" for axis in "xyz"]
    columns += ["normal_x", "normal_y", "normal_z", "diameter_m", "two_sided"]
    shapes = elements.corners_m.reshape(-1, 12), elements.direction, elements.diameter_m
    table = np.column_stack([*shapes, elements.two_sided])
    np.savetxt(text, table, "%.7g", ",", header=",".join(columns), comments="")
    return text.getvalue().encode()
