"""The records of the elements.

Elements come in blocks, with one short row a field. A block's rows sit at fixed offsets, so the
compiler knows that they do not overlap, and the working rows stay in the first-level cache for
any size of ship. Elements past the end of the last block have no area.
"""

from typing import Annotated

from sprayice.physics.memory.fields import (
    ALIGN,
    Doubles,
    Flags,
    Indices,
    Int32,
    Record,
    Row,
    Shorts,
    Single,
    Singles,
)

SECTORS = 24
SECTOR_DEG = 360.0 / SECTORS
NORMAL_SCALE = 32000.0
SLOPE_SCALE = 500.0


class ShapeBlock(Record):
    first_link: int
    end_link: int
    has_rails: int
    has_well: int
    has_tubes: int
    has_stacks: int
    has_plates: int
    padding: Annotated[Row, "u1", ALIGN - 56]
    x_m: Singles
    y_m: Singles
    z_m: Singles
    direction_x: Singles  # a plate's normal, or a tube's axis
    direction_y: Singles
    direction_z: Singles
    area_m2: Singles
    diameter_m: Singles  # 0 for a plate
    length_m: Singles
    face_size_m: Singles  # root of the area of a plate's whole face
    rail_spacing_m: Singles  # 0 unless it is a bar of a rail
    slope_per_m: Singles  # sine of the slope, over the way that brine runs
    starboard_share: Singles
    two_sided: Flags
    drains_to_next: Flags
    sheds: Flags  # its runoff leaves the elements
    # From here on, rows that most blocks in most ticks do not read.
    in_well: Flags
    sheds_in_well: Flags
    well_deck_weight: Singles  # times the area, these sum to 1 on each side
    well_rail_weight: Singles  # these sum to 1 on each side
    part: Singles
    windage_m: Singles  # times a tube's iced width, its lateral area; for a panel, that area
    front_m: Singles  # likewise, from ahead
    screen: Indices  # that it belongs to
    screen_weight: Singles  # these sum to 1 over each screen
    solidity: Singles  # of a stack's bare panel; 0 for any other element
    layer_count: Singles  # of its stack, one behind another as this panel faces
    stack: Flags
    tier: Flags  # counted from 0 at the foot
    tier_count: Flags


class ExposureBlock(Record):
    """Looking upwind from each element, in one sector. It is kept small, because a large ship's
    speed is set by the bytes that a tick reads."""

    distance_m: Singles  # to the deck edge
    horizon_slope: Singles  # up to the highest structure
    edge_z_cm: Shorts
    screen: Indices  # the rail, stack or raised structure that shelters it most
    screen_foot: Shorts  # slopes up to that, in units of 1 / SLOPE_SCALE
    screen_top: Shorts
    edge_point: Flags  # the nearest of the hull's points to where the wind comes aboard
    # From here on, rows that only Chung's spray reads.
    edge_x: Shorts  # the edge's outward normal, in units of 1 / NORMAL_SCALE
    edge_y: Shorts


class Panel(Record):
    """A panel of a stack, and the next one upwind in one sector."""

    screen: Annotated[int, "u2"]
    upwind_screen: Annotated[int, "u2"]


class Link(Record):
    """Runoff that goes anywhere but to the next element of the same block."""

    source: Int32
    target: Int32
    share: Single


class IceBlock(Record):
    """Snapshots store each field under its name."""

    ice_kg: Doubles
    ice_salt_kg: Doubles
    film_kg: Singles
    film_salt_kg: Singles
    film_heat_kgc: Singles  # mass times temperature
