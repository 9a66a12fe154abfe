"""The parts of the hull, state and statics records that spray and ice look after."""

from typing import Annotated

from sprayice.physics.memory.fields import ByAxis, BySide, Record, Row, Singles

MAX_STACKS = 64
# A screen is a piece of rail or a panel of a stack: it lets through a share of what meets it.
MAX_SCREENS = 4096
NO_SCREEN, SOLID_SCREEN, FIRST_SCREEN = 0, 1, 2

ByStack = Annotated[Row, "f8", MAX_STACKS]


class Topsides(Record):
    element_count: int
    block_count: int
    link_count: int
    screen_count: int
    panel_count: int  # the screens that belong to stacks
    stack_count: int
    # The deck edge, as one block of points: from the stem, down the starboard side and round
    edge_x_m: Singles
    edge_y_m: Singles
    edge_z_m: Singles
    edge_normal_x: Singles  # outward
    edge_normal_y: Singles
    edge_well_weight: Singles  # abreast of the well; these sum to 1
    well_flare_per_m: float  # growth of the waterplane under the well, for a metre of immersion
    stack_part: ByStack
    stack_mass_kg: ByStack  # dry, and whole
    stack_low_m: Annotated[Row, "f8", MAX_STACKS, 3]  # two opposite corners
    stack_high_m: Annotated[Row, "f8", MAX_STACKS, 3]


class IceState(Record):
    burst_phase: float  # through the spray cycle, from 0 to 1
    sprays_per_min: float
    spray_kg_s: float
    icing_kg_s: float
    icing_first_pass_kg_s: float  # smoothed once; `icing_kg_s` is smoothed twice
    well_inflow_kg_s: float
    port_ice_m: BySide  # in the freeing ports
    stack_gone: ByStack  # the share of its height that has been jettisoned
    # Running totals, which with the ice and the film close the water and salt budgets
    caught_kg: float
    caught_salt_kg: float
    shed_kg: float
    shed_salt_kg: float
    removed_kg: float
    removed_salt_kg: float


class Weighed(Record):
    ice_kg: float
    ice_starboard_kg: float
    rail_ice_a_m: float  # the largest dimension A
    rail_closed_m: float  # length of bar, times the share of its gap that is closed
    ice_moment_kgm: ByAxis
    ice_spread_kgm2: ByAxis
    well_rail_closed: BySide  # share
    # Lateral area that ice and stacks add to the solid profile, and its moment about the baseline
    added_windage_m2: float
    added_windage_m3: float
    # What ice alone adds, from abeam and from ahead: the area, and its moments across and up
    ice_side: ByAxis
    ice_front: ByAxis
    has_screens: float  # 1 if the row below is up to date
    screen_shut: Annotated[Row, "f4", MAX_SCREENS]  # the share that each stops
