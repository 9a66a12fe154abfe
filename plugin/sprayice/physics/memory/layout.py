"""Where the records lie in the kernel's flat buffers."""

from typing import Annotated

import numpy as np

from sprayice.physics.memory.blocks import ExposureBlock, IceBlock, Link, Panel, ShapeBlock
from sprayice.physics.memory.fields import ALIGN, BLOCK, Bytes, Record, Row, layout_of, view_record
from sprayice.physics.memory.hull import Hull
from sprayice.physics.memory.scratch import Fan, Handover, Lanes, Seaway, Splash
from sprayice.physics.memory.settings import Settings
from sprayice.physics.memory.state import State, Statics
from sprayice.physics.memory.table_records import Inputs, Outputs
from sprayice_protocol.variables import OUTPUTS


class Scalars(Record):
    """The head of the outputs, as one row."""

    values: Annotated[Row, "f8", len(OUTPUTS)]


def _aligned(size_bytes: int) -> int:
    return -(-size_bytes // ALIGN) * ALIGN


SETTINGS, INPUT, OUTPUT = layout_of(Settings), layout_of(Inputs), layout_of(Outputs)
SCALARS = layout_of(Scalars)

# The ship buffer: HULL, a SHAPE_BLOCK a block, an EXPOSURE_BLOCK a sector and block, the LINKs,
# and the PANELs of each sector.
HULL, SHAPE_BLOCK = layout_of(Hull), layout_of(ShapeBlock)
EXPOSURE_BLOCK, LINK = layout_of(ExposureBlock), layout_of(Link)
PANEL = layout_of(Panel)
SHAPE_BLOCKS_OFFSET = _aligned(HULL.itemsize)

# The state buffer: STATE, STATICS, an ICE_BLOCK a block.
STATE, STATICS, ICE_BLOCK = layout_of(State), layout_of(Statics), layout_of(IceBlock)
STATICS_OFFSET = _aligned(STATE.itemsize)
ICE_BLOCKS_OFFSET = STATICS_OFFSET + _aligned(STATICS.itemsize)

# The scratch buffer: LANES, SEAWAY, FAN, SPLASH, a HANDOVER a link.
LANES, SEAWAY = layout_of(Lanes), layout_of(Seaway)
FAN, SPLASH, HANDOVER = layout_of(Fan), layout_of(Splash), layout_of(Handover)
SEAWAY_OFFSET = _aligned(LANES.itemsize)
FAN_OFFSET = SEAWAY_OFFSET + _aligned(SEAWAY.itemsize)
SPLASH_OFFSET = FAN_OFFSET + _aligned(FAN.itemsize)
HANDOVERS_OFFSET = SPLASH_OFFSET + _aligned(SPLASH.itemsize)


def hull_record(ship: Bytes) -> Hull:
    """The head of a ship buffer, seen from Python."""
    return view_record(ship, HULL)


def state_bytes(block_count: int) -> int:
    return ICE_BLOCKS_OFFSET + block_count * ICE_BLOCK.itemsize


def scratch_bytes(link_count: int) -> int:
    return _aligned(HANDOVERS_OFFSET + link_count * HANDOVER.itemsize)


def aligned_zeros(size_bytes: int) -> Bytes:
    spare = np.zeros(size_bytes + ALIGN, np.uint8)
    start = -spare.ctypes.data % ALIGN
    return spare[start : start + size_bytes]


def in_blocks(values: Row) -> Row:
    """Per-element values as one row a block, padded with zeros."""
    return np.pad(values, (0, -len(values) % BLOCK)).reshape(-1, BLOCK)
