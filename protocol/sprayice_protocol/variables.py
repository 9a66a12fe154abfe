"""The variable table: the one source for checks, kernel records, the wire, the FMU and forms.

Ship frame: x forward of midships, y to port, z above the baseline.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from math import inf
from typing import Literal, NamedTuple

# What an unset optional input holds where None cannot be said: in the kernel and the FMU.
UNSET = -999.0
ROLL_PERIOD_CAP_S = 120.0
MAX_DURATION_S = 366 * 86400
CLOSE_PACK = 0.7  # Sea ice that is more open than this lets the sea through.
MAX_PARTS = 1000
MAX_TANKS = 64
MAX_EQUIPMENT = 64
EQUIPMENT_KINDS = ("radar", "aerial", "window", "light", "lifesaving")
EQUIPMENT_STATES = ("working", "degraded", "disabled")
MOTION_SAMPLES = 10
GZ_POINTS = 181


@dataclass(frozen=True)
class Variable:
    """One row of the table. An input whose default is None may be unset."""

    name: str
    unit: str
    meaning: str
    low: float = -inf
    high: float = inf
    default: float | None = 0.0
    kind: Literal["real", "integer", "boolean"] = "real"
    choices: tuple[str, ...] = ()  # names of the integers 0, 1, 2 ...
    compass: bool = False  # any finite value is wrapped, and ramps take the short way round
    size: int = 1


def _bearing(name: str, meaning: str, default: float | None = 0.0) -> Variable:
    return Variable(name, "deg", meaning, -360, 360, default, compass=True)


def _choice(name: str, meaning: str, *choices: str) -> Variable:
    return Variable(name, "", meaning, 0, len(choices) - 1, kind="integer", choices=choices)


def _flag(name: str, meaning: str) -> Variable:
    return Variable(name, "", meaning, 0, 1, kind="boolean")


def _part(name: str, meaning: str) -> Variable:
    return Variable(name, "", meaning, 0, MAX_PARTS - 1, None, kind="integer")


def _tank(name: str, meaning: str) -> Variable:
    return Variable(name, "", meaning, 0, MAX_TANKS - 1, None, kind="integer")


def _table(*rows: Variable) -> dict[str, Variable]:
    return {row.name: row for row in rows}


# The first choice is the default. Choices are stored by position, so only ever append.
PARAMETERS = _table(
    _choice(
        "spray",
        "Spray model",
        "trajectory",
        "chung",
        "stallabrass",
        "kachurin",
        "preobrazhenskii",
        "horjen-wind",
        "horjen-vefsnmo",
        "horjen-wave",
        "horjen-wave-exp",
        "horjen-carstens",
    ),
    _choice("freezing", "Freezing model", "film", "steady"),
    _choice(
        "motion", "Who moves the ship: our waves, nobody, or the host", "waves", "static", "host"
    ),
    _choice(
        "sea_state",
        "How unset waves follow from wind and fetch",
        "bretschneider",
        "polynomial",
        "polynomial-5",
    ),
    _choice(
        "ice_resistance", "Level-ice predictor", "tatinclaux-3", "tatinclaux-1", "tatinclaux-2"
    ),
    Variable("seed", "", "Seed of the irregular sea", 0, 2**31 - 1, 1, kind="integer"),
)

# Shared by all ships in one exercise.
WEATHER_INPUTS = _table(
    Variable("air_temp_c", "degC", "Air temperature", -60, 45, 0),
    Variable("sea_temp_c", "degC", "Sea surface temperature", -3, 35, 2),
    Variable("wind_speed_ms", "m/s", "True wind speed at 10 m", 0, 70),
    _bearing("wind_from_deg", "Where the true wind comes from, clockwise from north"),
    Variable(
        "wave_height_m", "m", "Significant wave height; unset: from wind and fetch", 0, 25, None
    ),
    Variable("wave_period_s", "s", "Peak wave period; unset: that of a wind sea", 1, 30, None),
    _bearing("wave_from_deg", "Where the waves come from; unset: they follow the wind", None),
    Variable("wave_spread_deg", "deg", "Standard deviation of wave direction", 0, 45, 2),
    Variable("fetch_km", "km", "Open water upwind", 0, 5000, 370.4),
    Variable("humidity_pct", "%", "Relative humidity", 0, 100, 75),
    Variable("pressure_hpa", "hPa", "Air pressure", 850, 1100, 1000),
    Variable("salinity_ppt", "ppt", "Salinity of the sea; 0 on a lake", 0, 45, 33),
    Variable("sea_ice_thickness_m", "m", "Thickness of the sea ice", 0, 5),
    Variable(
        "sea_ice_concentration", "1", "Ice cover; unset: 1 if the ice has thickness", 0, 1, None
    ),
    Variable("sea_ice_strength_kpa", "kPa", "Flexural strength of the sea ice", 10, 3000, 600),
    Variable("freezing_rain_mm_h", "mm/h", "Freezing rain or drizzle, as depth of water", 0, 100),
    Variable("fog_g_m3", "g/m3", "Liquid water in fog or sea smoke; dense is about 0.5", 0, 5),
    Variable("swell_height_m", "m", "Significant height of a swell, on top of the waves", 0, 25),
    Variable("swell_period_s", "s", "Peak period of the swell", 1, 30, 12),
    _bearing("swell_from_deg", "Where the swell comes from; unset: with the waves", None),
)

SHIP_INPUTS = _table(
    _bearing("heading_deg", "Heading from true north; rules while helm and autopilot are unset"),
    Variable(
        "speed_ms", "m/s", "Speed through the water; rules while the telegraph is unset", -10, 30
    ),
    Variable(
        "helm_deg",
        "deg",
        "Rudder order, positive to starboard; unset: the autopilot or the host steers",
        -35,
        35,
        None,
    ),
    Variable(
        "telegraph",
        "1",
        "Engine order, -1 full astern to 1 full ahead; unset: the host's speed",
        -1,
        1,
        None,
    ),
    _flag("broken_channel", "The ship follows a channel already broken through the sea ice"),
    Variable("host_roll_deg", "deg", "The host's own roll, read when motion is host", -180, 180),
    Variable("host_pitch_deg", "deg", "The host's own pitch, read when motion is host", -90, 90),
    Variable("host_heave_m", "m", "The host's own heave, read when motion is host", -30, 30),
    _bearing("autopilot_deg", "Course for the autopilot, while the helm is unset", None),
    _flag("engine_failed", "The engine gives no thrust, whatever the telegraph says"),
    _flag("steering_failed", "The rudder stays where it is, whatever helm and autopilot say"),
)

CREW_INPUTS = _table(
    Variable("deice_rate_kg_h", "kg/h", "Rate at which the crew knocks ice off", 0, 1e6),
    _part("deice_part", "Part that the crew works on; unset: all parts"),
    _choice("deice_side", "Side that the crew works on", "both", "port", "starboard"),
    Variable("heat_power_w", "W", "Heating power, spread over the heated part", 0, 1e8),
    _part("heat_part", "Part that is heated; unset: all parts"),
    _flag("clear_ports", "The crew keeps the freeing ports clear"),
    Variable(
        "jettison_rate_kg_h", "kg/h", "Dry weight of stack that the crew puts over the side", 0, 1e6
    ),
    _part("jettison_part", "Stack that is jettisoned, from the top down; unset: all stacks"),
    _tank("pump_from", "Tank that the pump draws from; unset: the sea"),
    _tank("pump_to", "Tank that the pump fills; unset: overboard. With both unset it is stopped"),
    Variable(
        "pump_rate_m3_h", "m3/h", "Rate of the pump; unset: as in the ship file", 0, 1e5, None
    ),
    Variable("bilge_rate_m3_h", "m3/h", "Rate at which flood water is pumped out", 0, 1e5),
    _flag("close_openings", "The crew keeps shut the doors and hatches that can be shut"),
    Variable(
        "extra_weight_kg",
        "kg",
        "One weight on top of the ship's loading; negative: landed",
        -1e9,
        1e9,
    ),
    Variable("extra_weight_x_m", "m", "Centre of that weight, forward of midships", -1000, 1000),
    Variable("extra_weight_y_m", "m", "Centre of that weight, to port", -1000, 1000),
    Variable("extra_weight_z_m", "m", "Centre of that weight, above the baseline", -1000, 1000),
)

# These and the chart's outputs belong to an exercise. The kernel and the FMU know no coast.
CHART_INPUTS = _table(
    Variable("latitude_deg", "deg", "Her latitude, north positive", -90, 90, None),
    Variable("longitude_deg", "deg", "Her longitude, east positive", -360, 360, None),
)

KERNEL_INPUTS = WEATHER_INPUTS | SHIP_INPUTS | CREW_INPUTS
INPUTS = KERNEL_INPUTS | CHART_INPUTS


class Wording(NamedTuple):
    """An input in a seafarer's words and units, for the log and the instructor's page."""

    label: str
    unit: str = ""
    digits: int = 0
    worth_logging: float = 0.0  # the least change by a host or a scenario that is logged
    scale: float = 1.0  # from the table's unit to this one
    unset: str = "unset"


_KNOT_MS = 1852 / 3600
WORDINGS = {
    "air_temp_c": Wording("air", "°C", 1, 2),
    "sea_temp_c": Wording("sea", "°C", 1, 1),
    "wind_speed_ms": Wording("wind", "kn", 0, 5 * _KNOT_MS, 1 / _KNOT_MS),
    "wind_from_deg": Wording("wind from", "°", 0, 20),
    "wave_height_m": Wording("waves", "m", 1, 1, unset="follow the wind"),
    "wave_period_s": Wording("wave period", "s", 1, 3, unset="follows the wind"),
    "wave_from_deg": Wording("waves from", "°", 0, 30, unset="the wind's direction"),
    "wave_spread_deg": Wording("wave spread", "°", 0, 10),
    "swell_height_m": Wording("swell", "m", 1, 1),
    "swell_period_s": Wording("swell period", "s", 1, 3),
    "swell_from_deg": Wording("swell from", "°", 0, 30, unset="the waves' direction"),
    "fetch_km": Wording("fetch", "nmi", 0, 50, 1 / 1.852),
    "humidity_pct": Wording("humidity", "%", 0, 20),
    "pressure_hpa": Wording("pressure", "hPa", 0, 10),
    "salinity_ppt": Wording("salinity", "ppt", 0, 5),
    "sea_ice_thickness_m": Wording("sea ice", "m", 2, 0.1),
    "sea_ice_concentration": Wording("ice cover", "/10", 0, 0.2, 10),
    "sea_ice_strength_kpa": Wording("ice strength", "kPa", 0, 200),
    "heading_deg": Wording("heading", "°", 0, 15),
    "speed_ms": Wording("speed", "kn", 1, 2 * _KNOT_MS, 1 / _KNOT_MS),
    "helm_deg": Wording("helm", "°", 0, 10, unset="steady"),
    "telegraph": Wording("telegraph", "%", 0, 0.1, 100, unset="off, speed unchanged"),
    "autopilot_deg": Wording("steer", "°", 0, 15, unset="without the autopilot"),
    "engine_failed": Wording("engine failed"),
    "steering_failed": Wording("steering failed"),
    "broken_channel": Wording("broken channel"),
    "deice_rate_kg_h": Wording("de-icing", "kg/h", 0, 50),
    "deice_part": Wording("take ice off", unset="all parts"),
    "deice_side": Wording("de-icing side"),
    "heat_power_w": Wording("heating", "kW", 1, 500, 1e-3),
    "heat_part": Wording("heat", unset="all parts"),
    "freezing_rain_mm_h": Wording("freezing rain", "mm/h", 1, 0.5),
    "fog_g_m3": Wording("fog", "g/m³", 2, 0.1),
    "jettison_rate_kg_h": Wording("jettison", "t/h", 1, 100, 1e-3),
    "jettison_part": Wording("jettison from", unset="all stacks"),
    "pump_from": Wording("pump from", unset="the sea"),
    "pump_to": Wording("pump to", unset="the sea"),
    "pump_rate_m3_h": Wording("pump rate", "m³/h", 0, 5, unset="as in the ship file"),
    "bilge_rate_m3_h": Wording("bilge pump", "m³/h", 0, 5),
    "close_openings": Wording("shut doors and hatches"),
    "extra_weight_kg": Wording("extra weight", "t", 1, 500, 1e-3),
    "extra_weight_x_m": Wording("extra weight forward", "m", 1, 1),
    "extra_weight_y_m": Wording("extra weight to port", "m", 1, 0.5),
    "extra_weight_z_m": Wording("extra weight above the keel", "m", 1, 0.5),
    "clear_ports": Wording("clear the freeing ports"),
}

# An order displaces the input that it rules and that input's other order, until one is set again.
ORDERS_OF = {"heading_deg": ("helm_deg", "autopilot_deg"), "speed_ms": ("telegraph",)}
ORDERS = {ruled: orders[0] for ruled, orders in ORDERS_OF.items()}  # those given by hand


def order_in_use(ruled: str, inputs: Mapping[str, object]) -> str | None:
    """Which of these inputs displaces `ruled`, if any does."""
    return next((name for name in ORDERS_OF.get(ruled, ()) if inputs.get(name) is not None), None)


# Bit n of the output `out_of_range` says that model n runs outside its valid range.
RANGE_FLAGS = ("sea_state", "spray", "freezing", "overland", "hydrostatics", "ice_resistance")

OUTPUTS = _table(
    Variable("time_s", "s", "Simulated time of these outputs, in whole ticks"),
    # Ice
    Variable("ice_mass_kg", "kg", "Ice on the ship"),
    Variable("icing_rate_kg_h", "kg/h", "Freezing less melting, averaged over the spray bursts"),
    Variable("spray_rate_kg_h", "kg/h", "Spray that reaches the ship, averaged over the bursts"),
    Variable("ice_port_kg", "kg", "Ice on the port side; centreline ice counts half"),
    Variable("ice_starboard_kg", "kg", "Ice on the starboard side; centreline ice counts half"),
    Variable("ice_x_m", "m", "Centre of the ice, forward of midships; 0 with no ice"),
    Variable("ice_y_m", "m", "Centre of the ice, to port; 0 with no ice"),
    Variable("ice_z_m", "m", "Centre of the ice, above the baseline; 0 with no ice"),
    Variable("ice_allowance_fraction", "1", "Ice carried, as a share of the IMO icing allowance"),
    Variable(
        "dimension_a_m",
        "m",
        "Height of the most iced rail bar with its ice; at most twice the spacing",
    ),
    Variable("gap_closed_fraction", "1", "Share of all the space between rail bars that ice fills"),
    Variable("ports_closed_fraction", "1", "Share of the freeing ports that ice has closed"),
    Variable("trapped_water_kg", "kg", "Water in the deck well"),
    # Statics
    Variable("displacement_kg", "kg", "The ship as loaded, and the load"),
    Variable("gm_m", "m", "Metacentric height, less free surfaces; passing seas do not count"),
    Variable("kg_m", "m", "Centre of gravity above the baseline"),
    Variable("km_m", "m", "Metacentre above the baseline"),
    Variable("lcg_m", "m", "Centre of gravity forward of midships"),
    Variable("tcg_m", "m", "Centre of gravity to port"),
    Variable("roll_inertia_kgm2", "kg.m2", "Roll inertia about G, with added inertia"),
    Variable("pitch_inertia_kgm2", "kg.m2", "Pitch inertia about G, dry"),
    Variable("yaw_inertia_kgm2", "kg.m2", "Yaw inertia about G, dry"),
    Variable(
        "roll_period_s",
        "s",
        f"Natural roll period; holds {ROLL_PERIOD_CAP_S:g} s as GM reaches 0 and below",
    ),
    Variable("draught_m", "m", "Draught at the centre of flotation"),
    Variable("trim_m", "m", "Trim, positive by the head"),
    Variable(
        "list_deg",
        "deg",
        "List or loll in still water, positive starboard down; 90 if there is none",
    ),
    Variable("gz_max_m", "m", "Largest righting arm, on the side of the list"),
    Variable("gz_max_deg", "deg", "Heel at the largest righting arm"),
    Variable(
        "stability_range_deg", "deg", "From the list to where the righting arm vanishes, or to 90"
    ),
    Variable("righting_energy_j", "J", "Work needed to heel the ship through that range"),
    # IMO 2008 IS Code: each margin is the value less its limit, so a negative one fails.
    Variable("imo_area_30_margin_mrad", "m.rad", "Area under GZ to 30 deg, less 0.055"),
    Variable(
        "imo_area_40_margin_mrad", "m.rad", "Area under GZ to 40 deg or downflooding, less 0.090"
    ),
    Variable(
        "imo_area_30_40_margin_mrad", "m.rad", "Area under GZ between those angles, less 0.030"
    ),
    Variable("imo_gz_margin_m", "m", "Largest GZ at 30 deg or more, less 0.20"),
    Variable("imo_peak_margin_deg", "deg", "Heel at the largest GZ, less 25"),
    Variable("imo_gm_margin_m", "m", "GM less 0.15, or less 0.35 for a single-deck fishing vessel"),
    _flag("imo_criteria_met", "None of these six margins is negative"),
    # Motion
    Variable("roll_deg", "deg", "Roll, list included, positive starboard down"),
    Variable("pitch_deg", "deg", "Pitch, trim included, positive bow up"),
    Variable("heave_m", "m", "Heave about the present draught, positive up"),
    _flag("capsized", "Capsized or sunk. It stays true, and ice and water no longer change"),
    Variable("capsize_time_s", "s", "Time of the capsize; -1 until then"),
    _flag("downflooded", "An opening has gone under water. It stays true"),
    Variable("downflood_time_s", "s", "When an opening first went under; -1 until then"),
    # For a host that integrates motion itself
    Variable("load_mass_kg", "kg", "The load: ice, water, and all changes to tanks and weights"),
    Variable("load_x_m", "m", "Centre of the load, forward of midships"),
    Variable("load_y_m", "m", "Centre of the load at the present roll, to port"),
    Variable("load_z_m", "m", "Centre of the load at the present roll, above the baseline"),
    Variable("load_roll_inertia_kgm2", "kg.m2", "Roll inertia of the load about its centre"),
    Variable("load_pitch_inertia_kgm2", "kg.m2", "Pitch inertia of the load about its centre"),
    Variable("load_yaw_inertia_kgm2", "kg.m2", "Yaw inertia of the load about its centre"),
    Variable(
        "heeling_moment_nm",
        "N.m",
        "The load's moment about the clean ship's G, positive starboard down; not for a roll model",
    ),
    # Navigation and sea
    Variable(
        "ship_heading_deg", "deg", "Heading in force, from the host, the helm or the autopilot"
    ),
    Variable("ship_speed_ms", "m/s", "Speed in force, from the host or the telegraph"),
    Variable("ice_resistance_n", "N", "Resistance of the sea ice, without that of open water"),
    Variable("relative_wind_ms", "m/s", "Apparent wind speed"),
    Variable("relative_wind_from_deg", "deg", "Apparent wind off the bow, positive from starboard"),
    Variable("sea_height_m", "m", "Significant height of the whole sea, swell included"),
    Variable("sea_period_s", "s", "Peak period of the whole sea"),
    Variable("sea_from_deg", "deg", "Where the waves of that period come from"),
    Variable("sprays_per_min", "1/min", "Bursts of spray a minute"),
    # Advisory
    Variable("overland_1986_predictor", "m.K/s", "Icing predictor of Overland et al. (1986)"),
    _choice("overland_1986_class", "Its icing class", "none", "light", "moderate", "heavy"),
    Variable("overland_1986_rate_cm_h", "cm/h", "Its icing rate"),
    Variable("overland_1990_predictor", "m.K/s", "Icing predictor of Overland (1990)"),
    _choice(
        "overland_1990_class", "Its icing class", "none", "light", "moderate", "heavy", "extreme"
    ),
    Variable(
        "out_of_range",
        "",
        "Models outside their valid range, as a sum of "
        + ", ".join(f"{1 << bit} {name}" for bit, name in enumerate(RANGE_FLAGS)),
        0,
        2 ** len(RANGE_FLAGS) - 1,
        kind="integer",
    ),
    Variable("stack_mass_kg", "kg", "Dry weight of the stacks of pots or nets still aboard"),
    # Water and tanks
    Variable("gm_instant_m", "m", "GM with all the water that is on deck at this instant"),
    Variable("lasting_water_kg", "kg", "Water that stays in the deck well from sea to sea"),
    Variable("free_surface_m", "m", "GM lost to slack tanks, flood water and that lasting water"),
    Variable("tank_contents_kg", "kg", "Liquid in all the tanks"),
    Variable("pump_flow_m3_h", "m3/h", "What the pump moves; 0 once a tank is full or empty"),
    Variable("flood_water_kg", "kg", "Water aboard that came in through openings"),
    Variable("flooding_rate_kg_h", "kg/h", "Water that came in through openings in the last tick"),
    Variable("downflooding_deg", "deg", "Heel at which the first opening goes under; 90 if none"),
    Variable("gz_known_deg", "deg", "GZ beyond this heel is only an estimate"),
    _flag("gz_estimated", "The range of stability reaches into that estimate"),
    # Equipment: the worst of each kind, and working if she has none
    _choice("radar_state", "State of the worst iced radar", *EQUIPMENT_STATES),
    _choice("aerial_state", "State of the worst iced aerial", *EQUIPMENT_STATES),
    _choice("window_state", "State of the worst iced bridge window", *EQUIPMENT_STATES),
    _choice("light_state", "State of the worst iced navigation light", *EQUIPMENT_STATES),
    _choice("lifesaving_state", "State of the worst iced life-saving gear", *EQUIPMENT_STATES),
    # The weather criterion and the icing allowance of the IS Code
    Variable("windage_area_m2", "m2", "Side area above the water, with ice and stacks"),
    Variable("imo_weather_arm_m", "m", "Weather criterion: heeling arm of the steady wind, lw1"),
    Variable("imo_weather_heel_deg", "deg", "Heel in that wind, list included; 90 for a capsize"),
    Variable("imo_weather_roll_deg", "deg", "Roll to windward from that heel"),
    Variable("imo_weather_area_a_mrad", "m.rad", "Area a: the work of the gust and the roll"),
    Variable("imo_weather_area_b_mrad", "m.rad", "Area b: the reserve against them"),
    Variable(
        "imo_weather_heel_margin_deg",
        "deg",
        "The lesser of 16 deg and 80 % of the deck edge's angle, less the heel in that wind",
    ),
    Variable("imo_weather_area_margin_mrad", "m.rad", "Area b less area a"),
    _flag("imo_weather_met", "Neither margin of the weather criterion is negative"),
    _flag("imo_weather_valid", "The proportions and roll period are within the criterion's range"),
    Variable("ice_allowance_kg", "kg", "The IMO icing allowance"),
    Variable("ice_allowance_x_m", "m", "Centre of the allowance, forward of midships"),
    Variable("ice_allowance_z_m", "m", "Centre of the allowance, above the baseline"),
    # The load's moments also hold when liquid has moved and the load's mass is 0
    Variable("load_moment_x_kgm", "kg.m", "Moment of the load forward of midships"),
    Variable("load_moment_y_kgm", "kg.m", "Moment of the load to port, at the present roll"),
    Variable("load_moment_z_kgm", "kg.m", "Moment of the load above the baseline, likewise"),
    # Track
    Variable("position_north_m", "m", "North of the start, drift included"),
    Variable("position_east_m", "m", "East of the start, drift included"),
    Variable("distance_run_m", "m", "Distance run through the water"),
    Variable("turn_rate_deg_s", "deg/s", "Rate of turn, positive to starboard"),
    _flag("broaching_risk", "The ship runs fast enough before the sea to surf-ride and broach"),
    Variable("rudder_deg", "deg", "Rudder angle, positive to starboard; 0 with a given heading"),
    Variable("sway_ms", "m/s", "Speed sideways, positive to starboard"),
    Variable("course_over_ground_deg", "deg", "Direction in which the ship moves, drift included"),
    Variable("speed_over_ground_ms", "m/s", "Speed in that direction"),
    # Handling
    _flag("broached", "In the last minute, a sea from astern swung the ship against her rudder"),
    _flag("steerage_lost", "The ship has not answered her helm for a minute"),
    _flag("engine_lost", "The engine has failed, and no host gives the speed"),
    _flag("steering_lost", "The steering has failed, and no host gives the heading"),
    Variable("roll_amplitude_deg", "deg", "Largest recent roll to one side, from the mean heel"),
    _flag("high_waves_risk", "The ship keeps pace with groups of high waves from astern"),
    _flag("synchronous_roll_risk", "The ship meets one wave in each roll"),
    _flag("parametric_roll_risk", "The ship meets two high waves in each roll"),
    # The ice alone, for a host's own model of the ship
    Variable("ice_roll_inertia_kgm2", "kg.m2", "Roll inertia of the ice about its centre"),
    Variable("ice_pitch_inertia_kgm2", "kg.m2", "Pitch inertia of the ice about its centre"),
    Variable("ice_yaw_inertia_kgm2", "kg.m2", "Yaw inertia of the ice about its centre"),
    Variable("ice_side_area_m2", "m2", "Side area that ice adds to rails, rigging and stacks"),
    Variable("ice_side_x_m", "m", "Centre of that area, forward of midships"),
    Variable("ice_side_z_m", "m", "Centre of that area, above the baseline"),
    Variable("ice_front_area_m2", "m2", "Front area that ice adds, with no part hiding another"),
    Variable("ice_front_y_m", "m", "Centre of that area, to port"),
    Variable("ice_front_z_m", "m", "Centre of that area, above the baseline"),
)

CHART_OUTPUTS = _table(
    Variable("ship_latitude_deg", "deg", "Latitude, north positive"),
    Variable("ship_longitude_deg", "deg", "Longitude, east positive, from -180 to 180"),
    Variable("sea_fetch_km", "km", "Fetch in force, from the land and the ice upwind"),
    Variable("land_distance_km", "km", "To the nearest land; at most 500"),
    _flag("aground", "She has touched land"),
)

# Arrays of a fixed length. In the kernel's output record they follow the scalars.
ARRAY_OUTPUTS = _table(
    Variable(
        "gz_curve_m",
        "m",
        "Righting arm at each degree from -90 to 90; positive rolls the ship to port",
        size=GZ_POINTS,
    ),
    Variable("roll_samples_deg", "deg", "Roll at each tenth of the last tick", size=MOTION_SAMPLES),
    Variable(
        "pitch_samples_deg", "deg", "Pitch at each tenth of the last tick", size=MOTION_SAMPLES
    ),
    Variable("heave_samples_m", "m", "Heave at each tenth of the last tick", size=MOTION_SAMPLES),
)

ELEMENT_ICE = Variable("element_ice_kg", "kg", "Ice on each element", size=0)  # sized by the ship
SHIP_ARRAYS = _table(
    ELEMENT_ICE,
    Variable("element_thickness_m", "m", "Thickness of that ice, for pictures", size=0),
    Variable("part_ice_kg", "kg", "Ice on each part", size=0),
)

# One value for each of her tanks or items of equipment. `size` is the most that a ship may have.
TANK_ARRAYS = _table(
    Variable("tank_fill", "1", "Share of each tank that is full", size=MAX_TANKS),
    Variable("tank_mass_kg", "kg", "Liquid in each tank", size=MAX_TANKS),
)
EQUIPMENT_ARRAYS = _table(
    Variable("equipment_ice_m", "m", "Thickness of the ice on each item", size=MAX_EQUIPMENT),
    Variable(
        "equipment_state",
        "",
        "State of each item: 0 working, 1 degraded, 2 disabled",
        kind="integer",
        size=MAX_EQUIPMENT,
    ),
)
OUTFIT_ARRAYS = TANK_ARRAYS | EQUIPMENT_ARRAYS
