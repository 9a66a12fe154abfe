"""The head of the ship buffer: all that is fixed about a ship, but for her elements."""

from typing import Annotated

from sprayice.physics.memory.fields import ByAxis, Row
from sprayice.physics.memory.topsides import Topsides
from sprayice_protocol.variables import GZ_POINTS, MAX_EQUIPMENT, MAX_PARTS, MAX_TANKS

TABLE_ROWS = 64
HEELS = GZ_POINTS // 2 + 1  # each degree from 0 to 90
SPACES = MAX_TANKS + 1  # her tanks, and then the inside of the hull
MAX_OPENINGS = 64

Pair = Annotated[Row, "f8", 2]
ByDisplacement = Annotated[Row, "f8", TABLE_ROWS]
ByHeel = Annotated[Row, "f8", HEELS]
ByDisplacementAndHeel = Annotated[Row, "f8", TABLE_ROWS, HEELS]
BySpace = Annotated[Row, "f8", SPACES]
ByOpening = Annotated[Row, "f8", MAX_OPENINGS]
ByItem = Annotated[Row, "f8", MAX_EQUIPMENT]


class Hull(Topsides):
    row_count: int  # of the hydrostatic table
    length_m: float  # between perpendiculars
    breadth_m: float
    depth_m: float
    water_density_kg_m3: float
    stem_x_m: float
    clean_draught_m: float
    # The clean ship's loading and limits
    mass_kg: float
    downflooding_deg: float  # of an opening that her file does not place; 90 if there is none
    unplaced_opening_m2: float
    gm_limit_m: float
    ice_allowance_kg: float
    ice_allowance_x_m: float
    ice_allowance_z_m: float
    centre_m: ByAxis
    inertia_kgm2: ByAxis
    roll_rad_s: float  # natural
    roll_damping_nms: float
    roll_drag_per_rad: float
    side_area_m2: float  # above her clean waterline, without ice and stacks
    side_moment_m3: float  # of that area, about the baseline
    wind_pressure_pa: float  # of the weather criterion
    bilge_factor: float  # its k
    # Propulsion
    top_speed_ms: float
    bollard_pull_n: float
    thrust_fall_ns_m: float  # with her speed
    ice_resistance_factor: float  # full scale over model scale
    waterline_beam_m: float
    open_water_coefficient: Pair  # of two laws, resistance (N) = coefficient · speed ^ power
    open_water_power: Pair
    # Manoeuvring
    added_surge_kg: float
    added_sway_kg: float
    added_yaw_kgm2: float
    side_per_sway: float  # Y′v, Y′r, N′v and N′r
    side_per_yaw: float
    yaw_per_sway: float
    yaw_per_yaw: float
    cross_drag: float
    wake: float
    propeller_m2: float
    rudder_m2: float
    rudder_rate_deg_s: float
    flow_straightening: float  # γ: the share of the cross flow that reaches the rudder
    hull_help: float  # aH: the side force that the rudder raises on the hull, over its own
    # Wind
    side_x_m: float  # the centre of her side area
    front_area_m2: float
    side_drag: float
    front_drag: Pair  # from ahead, and from astern
    cross_force: float
    # The elements as a whole
    lowest_element_z_m: float
    rail_length_m: float
    total_area_m2: float
    # The deck well; its length is 0 if she has none
    well_length_m: float
    well_breadth_m: float
    well_side_m: float  # longer than the well, if a house stands in it
    well_x_m: float
    well_z_m: float
    bulwark_m: float
    wall_m: float  # to the top of the rails
    port_area_m2: float  # freeing ports, on each side
    port_height_m: float
    # Hydrostatics
    valid_kg: Pair  # the least and the greatest displacement that the source covers
    displacement_kg: ByDisplacement
    draught_m: ByDisplacement
    km_m: ByDisplacement
    lcb_m: ByDisplacement
    lcf_m: ByDisplacement
    trim_moment_kgm_m: ByDisplacement
    waterplane_m2: ByDisplacement
    residuary_m: ByDisplacementAndHeel  # KN - KM sin(heel)
    gz_known_deg: float
    # Heeled, the sea stands this much higher than a waterline that only turned about the centreline
    heel_rise_m: ByDisplacementAndHeel  # amidships
    heel_tilt: ByDisplacementAndHeel  # and more for each metre forward
    crest_gain: ByHeel  # change of GZ for a metre of wave amplitude
    trough_gain: ByHeel
    part_area_m2: Annotated[Row, "f8", MAX_PARTS]
    # Spaces that hold liquid
    tank_count: int
    space_low_m: Annotated[Row, "f8", SPACES, 3]  # the corner of least x, y and z
    space_size_m: Annotated[Row, "f8", SPACES, 3]
    space_m3: BySpace
    space_start_m3: BySpace  # the contents that her loading includes
    space_start_kg: BySpace
    tank_rate_m3_h: BySpace
    # Openings
    opening_count: int
    opening_m: Annotated[Row, "f8", MAX_OPENINGS, 3]  # of the sill
    opening_m2: ByOpening
    opening_closable: ByOpening
    opening_space: Annotated[Row, "i8", MAX_OPENINGS]
    # Equipment
    equipment_count: int
    equipment_kind: Annotated[Row, "i8", MAX_EQUIPMENT]
    equipment_elements: Annotated[Row, "i8", MAX_EQUIPMENT, 2]  # the first, and one past the last
    equipment_surface_m2: ByItem
    equipment_curvature_per_m: ByItem  # 1 over the radius of a tube; 0 for a pane
    equipment_limits_m: Annotated[Row, "f8", MAX_EQUIPMENT, 2]  # degraded, disabled
