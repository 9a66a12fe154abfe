"""What the C shim must know of the kernel: its header `layout.h`, and a ship's resource file."""

import hashlib
import json
import math
import struct
import uuid
import zlib
from pathlib import Path

import numpy as np

from sprayice.engine import GALE_S, ICING_GALE, Engine
from sprayice.physics.constants import ICE_DENSITY_KG_M3
from sprayice.physics.kernel import SOURCE_DIGEST
from sprayice.physics.memory import layout
from sprayice.physics.memory.fields import BLOCK, offset_of
from sprayice_fmu.variables import REFERENCE_STRIDE, ROWS, Row
from sprayice_protocol.checks import PART_INPUTS, TANK_INPUTS
from sprayice_protocol.variables import (
    EQUIPMENT_ARRAYS,
    INPUTS,
    ORDERS_OF,
    OUTPUTS,
    PARAMETERS,
    TANK_ARRAYS,
    UNSET,
)

SHIM = Path(__file__).parent / "shim"
RESOURCE_NAME = "ship.bin"
ERROR_CATEGORY, EVENT_CATEGORY = "logStatusError", "logEvents"

_RESOURCE_MAGIC = "SPRAYSHP"
_RESOURCE_FORMAT = 1
_KERNEL_ID = SOURCE_DIGEST[:16]
_TOKEN_BYTES = 40
_C_TYPES = {"float32": "float", "float64": "double", "int32": "int32_t"}


def _c_number(number: float) -> str:
    return repr(float(number)) if math.isfinite(number) else f"{'-' * (number < 0)}INFINITY"


def _counted_in(name: str) -> str:
    """What of the ship an input names one of, or an array has a value for each of."""
    if name in PART_INPUTS:
        return "PARTS"
    if name in TANK_INPUTS or name in TANK_ARRAYS:
        return "TANKS"
    return "EQUIPMENT" if name in EQUIPMENT_ARRAYS else "NOTHING"


def _c_row(row: Row) -> str:
    variable = row.variable
    unit = "" if variable.unit in ("", "1") else f" {variable.unit}"
    fields = [row.reference, json.dumps(variable.name), json.dumps(unit), row.role.upper()]
    fields += [f"TYPE_{variable.kind.upper()}", row.slot, variable.size]
    fields += [_c_number(variable.low), _c_number(variable.high)]
    fields += [int(variable.default is None), int(variable.compass), _counted_in(variable.name)]
    return "{" + ", ".join(map(str, fields)) + "}"


def header() -> str:
    """The text of layout.h."""
    slots = list(INPUTS)
    orders = [
        f"{{{slots.index(names[0])}, {slots.index(names[-1])}, {slots.index(ruled)}, "
        f"{offset_of(layout.STATE, ruled)}}}"
        for ruled, names in ORDERS_OF.items()
    ]
    texts = {
        "RESOURCE_NAME": RESOURCE_NAME,
        "RESOURCE_MAGIC": _RESOURCE_MAGIC,
        "KERNEL_ID": _KERNEL_ID,
        "ERROR_CATEGORY": ERROR_CATEGORY,
        "EVENT_CATEGORY": EVENT_CATEGORY,
        "UNSET_TEXT": f"{UNSET:g}",
    }
    macros = {
        **{name: json.dumps(text) for name, text in texts.items()},
        "RESOURCE_FORMAT": _RESOURCE_FORMAT,
        "KERNEL_ID_BYTES": len(_KERNEL_ID),
        "TOKEN_BYTES": _TOKEN_BYTES,
        "ALIGNMENT": 64,
        "UNSET": f"({UNSET})",
        "REFERENCE_STRIDE": REFERENCE_STRIDE,
        "SETTING_COUNT": layout.SETTINGS.itemsize // 8,
        "INPUT_COUNT": layout.INPUT.itemsize // 8,
        "OUTPUT_COUNT": layout.OUTPUT.itemsize // 8,
        "BLOCK": BLOCK,
        "ICE_TYPE": _C_TYPES[layout.ICE_BLOCK["ice_kg"].base.name],
        "ICE_ROW_OFFSET": layout.ICE_BLOCKS_OFFSET + offset_of(layout.ICE_BLOCK, "ice_kg"),
        "ICE_BLOCK_BYTES": layout.ICE_BLOCK.itemsize,
        "PART_TYPE": _C_TYPES[layout.SHAPE_BLOCK["part"].base.name],
        "PART_ROW_OFFSET": layout.SHAPE_BLOCKS_OFFSET + offset_of(layout.SHAPE_BLOCK, "part"),
        "SALT_ROW_OFFSET": layout.ICE_BLOCKS_OFFSET + offset_of(layout.ICE_BLOCK, "ice_salt_kg"),
        "SALT_TYPE": _C_TYPES[layout.ICE_BLOCK["ice_salt_kg"].base.name],
        "PORT_ICE_OFFSET": offset_of(layout.STATE, "port_ice_m"),
        **{
            f"{name.upper()}_OFFSET": layout.SHAPE_BLOCKS_OFFSET
            + offset_of(layout.SHAPE_BLOCK, name)
            for name in ("area_m2", "diameter_m", "length_m")
        },
        "ICE_DENSITY_KG_M3": ICE_DENSITY_KG_M3,
        "GALE": ", ".join(
            f"{{{slots.index(name)}, {value}}}" for name, value in ICING_GALE.items()
        ),
        "GALE_S": GALE_S,
        "WIND_FROM_SLOT": slots.index("wind_from_deg"),
        "MOTION_SLOT": offset_of(layout.SETTINGS, "motion") // 8,
        "STATIC_MOTION": PARAMETERS["motion"].choices.index("static"),
        "SHAPE_BLOCK_BYTES": layout.SHAPE_BLOCK.itemsize,
        **{f"SLOT_{name.upper()}": offset_of(layout.OUTPUT, name) // 8 for name in OUTPUTS},
        "ORDERS": ", ".join(orders),
        "VARIABLES": ", \\\n".join(map(_c_row, sorted(ROWS, key=lambda row: row.reference))),
    }
    lines = [f"#define {name} {value}\n" for name, value in macros.items()]
    return "".join(["#include <math.h>\n", *lines])


def shim_digest() -> str:
    """Tells one build of the shim from another."""
    sources = [path.read_bytes() for path in sorted(SHIM.glob("*.[ch]"))]
    return hashlib.sha256(header().encode() + b"".join(sources)).hexdigest()


def resource(start: Engine) -> tuple[bytes, str]:
    """The resource file of a ship at time 0, laid out as the shim's `Resource`, and its GUID."""
    buffers = start.buffers
    sizes = [len(buffers.ship), len(buffers.state), len(buffers.scratch)]
    sizes += [buffers.element_count, len(start.ship.parts)]
    sizes += [len(start.ship.tanks), len(start.ship.equipment)]
    sizes += [round(1000 * start.ship.spec.loading.displacement_t)]
    arrays = (np.array(sizes, "<u8"), buffers.settings, buffers.inputs, buffers.ship)
    body = b"".join(array.tobytes() for array in arrays)
    digest = hashlib.sha256(shim_digest().encode() + body).digest()
    token = f"{{{uuid.UUID(bytes=digest[:16], version=5)}}}"
    checked = _KERNEL_ID.encode() + token.encode().ljust(_TOKEN_BYTES, b"\0") + body
    head = struct.pack("<8sII", _RESOURCE_MAGIC.encode(), _RESOURCE_FORMAT, zlib.crc32(checked))
    return head + checked, token
