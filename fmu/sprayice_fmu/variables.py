"""The variable table as an FMU shows it."""

import zlib
from dataclasses import dataclass
from typing import Literal

import numpy as np

from sprayice.physics.memory import layout
from sprayice.physics.memory.fields import offset_of
from sprayice_protocol.variables import (
    ARRAY_OUTPUTS,
    ELEMENT_ICE,
    KERNEL_INPUTS,
    OUTFIT_ARRAYS,
    OUTPUTS,
    PARAMETERS,
    SHIP_ARRAYS,
    Variable,
)

# Member i of an FMI 2 array has the array's reference plus i.
REFERENCE_STRIDE = 1024

TIME = Variable("time", "s", "The host's time")

# Over the wire and in Python, `add_ice` does what these do.
START_ICE = (
    Variable("start_ice_kg", "kg", "Ice aboard at the start, laid as a gale lays it", 0, 1e9, 0),
    Variable(
        "start_ice_off_bow_deg", "deg", "That gale's wind, to starboard of the bow", -360, 360, 0
    ),
)

Role = Literal[
    "parameter", "start_ice", "input", "output", "part_ice", "element_ice", "thickness", "time"
]
BY_ELEMENT = ("element_ice", "thickness")


def reference_of(name: str) -> int:
    """Depends on the name alone, so it is the same for every ship, FMI version and release."""
    return zlib.crc32(name.encode()) % 2**21 * REFERENCE_STRIDE


@dataclass(frozen=True)
class Row:
    variable: Variable
    role: Role
    slot: int = 0  # index into the kernel's buffer of doubles for this role

    @property
    def reference(self) -> int:
        return reference_of(self.variable.name)

    @property
    def causality(self) -> str:
        if self.role in ("parameter", "start_ice", "input"):
            return "input" if self.role == "input" else "parameter"
        return "independent" if self.role == "time" else "output"


def _rows() -> list[Row]:
    tables: list[tuple[Role, dict[str, Variable], np.dtype[np.void]]] = [
        ("parameter", PARAMETERS, layout.SETTINGS),
        ("input", KERNEL_INPUTS, layout.INPUT),
        ("output", OUTPUTS | ARRAY_OUTPUTS | OUTFIT_ARRAYS, layout.OUTPUT),
    ]
    rows = [Row(TIME, "time")]
    for role, table, record in tables:
        rows += [Row(row, role, offset_of(record, name) // 8) for name, row in table.items()]
    rows += [Row(SHIP_ARRAYS["part_ice_kg"], "part_ice"), Row(ELEMENT_ICE, "element_ice")]
    rows += [Row(SHIP_ARRAYS["element_thickness_m"], "thickness")]
    rows += [Row(row, "start_ice", slot) for slot, row in enumerate(START_ICE)]
    owners: dict[int, str] = {}
    for row in rows:
        name = row.variable.name
        if owners.setdefault(row.reference, name) != name:
            raise RuntimeError(f"{name} has the reference of {owners[row.reference]}: rename one")
    return rows


ROWS = _rows()
