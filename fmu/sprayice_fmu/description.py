"""modelDescription.xml, for FMI 2.0 and 3.0."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any
from xml.etree.ElementTree import Element, SubElement, indent, tostring

from sprayice import __version__
from sprayice.engine import Engine
from sprayice.files.export import one_line
from sprayice.physics.memory import layout
from sprayice.ships import Ship
from sprayice_fmu.layout import ERROR_CATEGORY, EVENT_CATEGORY
from sprayice_fmu.units import base_unit
from sprayice_fmu.variables import BY_ELEMENT, ROWS, Row
from sprayice_protocol.checks import NAMED_INPUTS
from sprayice_protocol.variables import OUTFIT_ARRAYS, TANK_ARRAYS, UNSET

MODEL_IDENTIFIER = "sprayice"

_TYPES = {
    2: {"real": "Real", "integer": "Integer", "boolean": "Boolean", "text": "String"},
    3: {"real": "Float64", "integer": "Int32", "boolean": "Boolean"},
}
_MOST_NAMED_CHOICES = 20


@dataclass(frozen=True)
class Entry:
    """One variable of one ship's FMU."""

    name: str
    reference: int
    causality: str
    kind: str
    unit: str
    meaning: str
    low: float
    high: float
    start: float | None = None
    length: int | None = None  # of an array

    @property
    def variability(self) -> str:
        if self.causality == "parameter":
            return "fixed"
        return "continuous" if self.kind == "real" else "discrete"

    def text(self, number: float) -> str:
        if self.kind == "boolean":
            return "true" if number else "false"
        return repr(float(number)).removesuffix(".0")


def _entry(row: Row, start: Engine) -> Entry:
    variable, parts, buffers = row.variable, start.ship.parts, start.buffers
    meaning, low, high, choices = variable.meaning, variable.low, variable.high, variable.choices
    if variable.name in NAMED_INPUTS:
        choices = start.ship.choices_of(variable.name)
        high = len(choices) - 1
    if 0 < len(choices) <= _MOST_NAMED_CHOICES:
        meaning += ". " + ", ".join(f"{i}: {one_line(name)}" for i, name in enumerate(choices))
    if variable.compass:  # An importer would hold it within any range that was declared.
        low, high = -math.inf, math.inf
        meaning += ". Any value is wrapped"
        if variable.default is None:
            meaning += f", but from {UNSET:g} to below {variable.low:g} it is unset"
    elif high < low:
        meaning += f". The ship has no tanks, so it stays at {UNSET:g}"
        low = high = UNSET
    elif variable.default is None:  # The declared range must hold the start value.
        meaning += f". From {low:g} to {high:g}, or {UNSET:g} for unset"
        low = UNSET
    starts: dict[str, Any] = {
        "parameter": buffers.settings.view(layout.SETTINGS),
        "input": buffers.inputs.view(layout.INPUT),
        "start_ice": {variable.name: [variable.default]},
    }
    if variable.name == "start_ice_kg":
        high = 1000 * start.ship.spec.loading.displacement_t
    lengths = {"part_ice": len(parts), **dict.fromkeys(BY_ELEMENT, buffers.element_count)}
    length = lengths.get(row.role, variable.size if variable.size > 1 else None)
    if variable.name in OUTFIT_ARRAYS:
        length = start.ship.length_of(variable.name)
    return Entry(
        name=variable.name,
        reference=row.reference,
        causality=row.causality,
        kind=variable.kind,
        unit=variable.unit,
        meaning=meaning,
        low=low,
        high=high,
        start=starts[row.role][variable.name][0] if row.role in starts else None,
        length=length,
    )


def entries(start: Engine, version: int) -> Iterator[Entry]:
    """The variables, with arrays still whole."""
    for row in ROWS:
        entry = _entry(row, start)
        if version == 2 and row.role in BY_ELEMENT:
            # Thousands of scalars would make every importer slow to open it.
            meaning = (
                f"{entry.meaning}, in {entry.unit}: base64 of {entry.length} little-endian float32"
            )
            yield replace(entry, kind="text", unit="", meaning=meaning, length=None)
        elif entry.length != 0 and (version == 3 or row.role != "time"):
            yield entry


def _scalars(entry: Entry, ship: Ship) -> Iterator[Entry]:
    """FMI 2 has no arrays, but names their members."""
    if entry.length is None:
        yield entry
    for i in range(entry.length or 0):
        meaning = (
            f"Ice on {one_line(ship.parts[i])}" if entry.name == "part_ice_kg" else entry.meaning
        )
        if entry.name in OUTFIT_ARRAYS:
            owners = ship.tanks if entry.name in TANK_ARRAYS else ship.equipment
            meaning += f". This is {one_line(owners[i])}"
        name = f"{entry.name}[{i + 1}]"
        yield replace(entry, name=name, reference=entry.reference + i, meaning=meaning)


def _add_variable(parent: Element, entry: Entry, version: int) -> None:
    common = {
        "name": entry.name,
        "valueReference": str(entry.reference),
        "description": entry.meaning,
        "causality": entry.causality,
        "variability": entry.variability,
    }
    typed = {"unit": entry.unit} if entry.unit and entry.kind == "real" else {}
    for attribute, number in (("min", entry.low), ("max", entry.high)):
        if entry.kind != "boolean" and math.isfinite(number):
            typed[attribute] = entry.text(number)
    if entry.start is not None:
        typed["start"] = entry.text(entry.start)
    tag = _TYPES[version][entry.kind]
    if version == 2:
        SubElement(SubElement(parent, "ScalarVariable", common), tag, typed)
    else:
        element = SubElement(parent, tag, common | typed)
        if entry.length is not None:
            SubElement(element, "Dimension", start=str(entry.length))


def _add_structure(root: Element, variables: list[Entry], version: int) -> None:
    """Outputs follow the inputs at once only in initialization, so a host meets no loop."""
    structure = SubElement(root, "ModelStructure")
    outputs = [(i, entry) for i, entry in enumerate(variables, 1) if entry.causality == "output"]
    for tag, dependencies in (("Output", {"dependencies": ""}), ("InitialUnknown", {})):
        if version == 2:
            group = SubElement(structure, f"{tag}s")
            for index, _ in outputs:
                SubElement(group, "Unknown", {"index": str(index)} | dependencies)
        else:
            for _, entry in outputs:
                SubElement(structure, tag, {"valueReference": str(entry.reference)} | dependencies)


def _capabilities(version: int) -> dict[str, str]:
    flags = ["canHandleVariableCommunicationStepSize"]
    if version == 2:
        flags += ["canGetAndSetFMUstate", "canSerializeFMUstate"]
        flags += ["canNotUseMemoryManagementFunctions"]
    else:
        flags += ["canGetAndSetFMUState", "canSerializeFMUState"]
    tick = {"fixedInternalStepSize": "1"} if version == 3 else {}
    return {"modelIdentifier": MODEL_IDENTIFIER} | dict.fromkeys(flags, "true") | tick


def model_description(start: Engine, version: int, token: str) -> bytes:
    ship_name = one_line(start.ship.name)
    variables = list(entries(start, version))
    if version == 2:
        variables = [one for entry in variables for one in _scalars(entry, start.ship)]
    root = Element(
        "fmiModelDescription",
        {
            "fmiVersion": f"{version}.0",
            "modelName": ship_name,
            "guid" if version == 2 else "instantiationToken": token,
            "description": f"Icing, stability and motion of {ship_name}. A training aid.",
            "generationTool": f"sprayice {__version__}",
            "variableNamingConvention": "structured",
        },
    )
    SubElement(root, "CoSimulation", _capabilities(version))
    units = SubElement(root, "UnitDefinitions")
    for unit in sorted({entry.unit for entry in variables} - {""}):
        attributes = {name: repr(value) for name, value in base_unit(unit).items()}
        SubElement(SubElement(units, "Unit", name=unit), "BaseUnit", attributes)
    categories = SubElement(root, "LogCategories")
    for name, meaning in (
        (ERROR_CATEGORY, "Why a call was refused"),
        (EVENT_CATEGORY, "Loading, downflooding, capsize, and models outside their range"),
    ):
        SubElement(categories, "Category", name=name, description=meaning)
    SubElement(root, "DefaultExperiment", startTime="0", stopTime="3600", stepSize="1")
    listed = SubElement(root, "ModelVariables")
    for entry in variables:
        _add_variable(listed, entry, version)
    _add_structure(root, variables, version)
    indent(root)
    return tostring(root, encoding="UTF-8", xml_declaration=True)
