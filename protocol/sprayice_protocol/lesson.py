"""What a trainee may be shown and may order. Scenarios store these names: never rename one."""

INSTRUMENT_LABELS = {
    "bridge": "View from the wheelhouse",
    "weather": "Weather, heading and speed",
    "barometer": "Barometer",
    "stopwatch": "Stopwatch and roll card",
    "list": "Inclinometer",
    "ship": "The ship from outside, with ice thickness",
    "roll_period": "Roll period",
    "gm": "GM",
    "ice_mass": "Ice mass",
    "trapped_water": "Trapped water",
    "icing_rate": "Icing rate and class",
    "rails": "Rails",
    "gz": "GZ curve",
    "imo": "IMO margins",
    "alerts": "Alerts",
    "tanks": "Tanks",
    "equipment": "Radar, lights and other equipment",
    "track": "Plotter",
}

# The inputs of each kind of order.
TRAINEE_ORDERS = {
    "helm": ("helm_deg", "heading_deg", "autopilot_deg"),
    "telegraph": ("telegraph", "speed_ms"),
    "crew": (
        "deice_rate_kg_h",
        "deice_part",
        "deice_side",
        "clear_ports",
        "heat_power_w",
        "heat_part",
        "close_openings",
    ),
    "pumps": ("pump_from", "pump_to", "pump_rate_m3_h", "bilge_rate_m3_h"),
    "jettison": ("jettison_rate_kg_h", "jettison_part"),
}

# Where a trainee's report may go, and the outputs of which it may give a figure.
REPORTS = {"master": "To the master", "log": "Logged", "mayday": "Mayday"}
REPORTED_FIGURES = ("roll_period_s", "gm_m", "ice_mass_kg", "dimension_a_m")

# The point that every exercise has, unless another is saved under this name.
START_POINT = "Start"

THICKEST_ICE_M = 2.0  # the top of the scale of a debrief's `ice_frames`
