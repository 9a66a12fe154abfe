"""The head of the state buffer: what a tick remembers, and what follows from it."""

from typing import Annotated

from sprayice.physics.memory.fields import ByAxis, Row
from sprayice.physics.memory.hull import HEELS, BySpace
from sprayice.physics.memory.topsides import IceState, Weighed
from sprayice_protocol.variables import GZ_POINTS, MOTION_SAMPLES

WAVES = 48  # in each system
SYSTEMS = 2  # the wind sea and the swell
PORT, STARBOARD = 0, 1

ByWave = Annotated[Row, "f8", WAVES]
Samples = Annotated[Row, "f8", MOTION_SAMPLES]


class State(IceState):
    """Snapshots store each field under its name. A new field must start well from zero."""

    time_s: float
    out_of_range: float  # the last tick's range flags
    heading_deg: float
    speed_ms: float
    sway_ms: float  # to starboard
    turn_rate_rad_s: float
    given_heading_deg: float  # the input as last seen, to tell when it changes
    given_speed_ms: float
    given_turn_rad_s: float  # from the last three given headings
    given_step_rad: float  # between the last two
    given_step_s: float
    given_turn_left_s: float  # for which that rate holds
    heading_fresh_s: float  # counts down from each change of the given heading
    rudder_deg: float
    weather_helm_deg: float  # that the autopilot has learnt
    held: float  # 1 while something outside the kernel, such as the ground, holds her fast
    yaw_deg: float  # from her mean heading
    surge_ms: float  # from her mean speed
    defied_deg: float  # that she has swung against her rudder
    broach_left_s: float  # for which a broach is still shown
    unanswered_s: float  # for which she has not answered her helm
    wind_run_m: float  # of the air, which carries the gusts
    north_m: float
    east_m: float
    distance_m: float
    # The sea
    wave_height_m: float
    wave_period_s: float
    wave_from_deg: float
    wave_phase_rad: ByWave
    wave_frequency_ratio: ByWave  # to the peak frequency
    wave_amplitude_ratio: ByWave  # to the significant height
    wave_offset: ByWave  # of direction, in standard deviations
    swell_phase_rad: ByWave  # how far each has moved on since the start
    felt_height_m: Annotated[Row, "f8", SYSTEMS]  # which moves her: it follows each with no jump
    sea_fetch_m: float  # which follows a fetch that grows
    # Motion
    roll_rad: float
    lean_rad: float  # roll, with the waves smoothed out
    roll_amplitude_rad: float  # about that lean; it fades
    pitch_rad: float  # without the trim
    heave_m: float
    roll_rate_rad_s: float
    pitch_rate_rad_s: float
    heave_rate_ms: float
    roll_samples_rad: Samples
    pitch_samples_rad: Samples
    heave_samples_m: Samples
    capsized: float  # 0 or 1
    capsize_time_s: float
    downflooded: float  # 0 or 1
    downflood_time_s: float
    # Water on deck
    well_water_kg: float  # all that is in the well
    trapped_water_kg: float  # what the ship carries of that
    upright_water_kg: float  # what she carried when the well last stood clear of the sea
    lasting_water_kg: float  # what stays aboard from sea to sea, and what it is found from
    smoothed_water_kg: float
    least_water_kg: float
    earlier_least_water_kg: float
    # Tanks and flooding
    space_gain_m3: BySpace  # over the contents that her loading includes
    space_gain_kg: BySpace
    space_flood_m3: BySpace  # of the contents, what came in through openings
    pump_m3_s: float
    flooding_kg_s: float
    openings_closed: float  # the input as last seen
    # Added weights
    extra_kg: float  # the inputs as last seen
    extra_m: ByAxis
    weight_kg: float
    weight_moment_kgm: ByAxis
    weight_spread_kgm2: ByAxis


class Statics(Weighed):
    """Follows from the rest of the state, and is kept only to save working it out twice a tick."""

    liquid_kg: float  # gained in tanks and by flooding
    liquid_moment_kgm: ByAxis
    liquid_spread_kgm2: ByAxis
    table_row: float  # her place in the hydrostatic table
    table_share: float
    first_opening_deg: float
    centre_m: ByAxis
    inertia_kgm2: ByAxis
    mass_kg: float
    draught_m: float
    km_m: float
    gm_m: float
    lcf_m: float
    trim_m: float
    trim_moment_kgm_m: float
    waterplane_m2: float
    list_deg: float
    side: float  # of the list: 1 to starboard, -1 to port
    gz_m: Annotated[Row, "f8", GZ_POINTS]
    change_m: Annotated[Row, "f8", HEELS]  # working memory for that curve
