"""The records of the scratch buffer: working memory, which no snapshot holds."""

from typing import Annotated

from sprayice.physics.memory.blocks import SECTORS
from sprayice.physics.memory.fields import BLOCK, BySide, Record, Row, Single, Singles
from sprayice.physics.memory.state import SYSTEMS, WAVES
from sprayice.physics.memory.topsides import MAX_SCREENS

MAX_SUBSTEPS = 40
FAN_PATHS = 48
FAN_STATIONS = 64

ByWave = Annotated[Row, "f8", SYSTEMS * WAVES]
ByMoment = Annotated[Row, "f8", 2 * MAX_SUBSTEPS + 1]  # each half substep of a tick
BySubstep = Annotated[Row, "f8", MAX_SUBSTEPS + 1]
ByStationAndPath = Annotated[Row, "f8", FAN_STATIONS, FAN_PATHS]
# Four terms side by side, so that one move fetches them: see `spray/trajectory.py`.
Sources = Annotated[Row, "f4", BLOCK, 4]


class Lanes(Record):
    """The block that is being worked on."""

    width_m: Singles
    height_m: Singles
    wet_area_m2: Singles
    transfer_w_m2k: Singles
    heater_w: Singles
    catch_kg_s: Singles  # mean over the bursts
    drop_temp_c: Singles
    flight_s: Singles
    grown_kg: Singles
    closed_share: Singles  # of a rail's gap
    rail_a_m: Singles
    ice_kg: Singles  # the ice, in single precision
    ice_salt_kg: Singles
    salt_gained_kg: Singles
    fallen_m: Singles
    descent: Singles  # slope of the drops' path
    flux_kg_m2s: Singles  # of coarse drops
    mist_kg_m2s: Singles
    halvings: Singles  # of the coarse drops' flux, from the deck edge up
    mist_halvings: Singles
    level_kg_m2s: Singles  # coarse drops, and the mist that would strike
    source: Sources  # upwind of each element
    passes: Singles  # the share that the screen upwind lets through
    efficiency: Singles  # of collision
    coarse_kg_s: Singles  # the part of the catch that is not mist
    fresh_kg_s: Singles  # rain and fog
    size_m: Singles  # that the air must flow round
    standing: Singles  # the share of a stack's panel that is still aboard
    strand_m: Singles
    filled: Singles  # the share of a panel or a rail that stops drops
    windage_m2: Singles
    gained: Singles  # by ice: a tube's width (m), or the share of the wind that a stack stops
    runoff_kg: Singles
    runoff_salt_kg: Singles
    runoff_heat_kgc: Singles
    # Totals over the blocks so far in this tick
    all_catch_kg_s: float
    all_fresh_kg_s: float
    all_grown_kg: float
    all_shed_kg: float
    all_shed_salt_kg: float
    to_well_kg: float
    well_thaw_w_m2: float
    well_gain_kg_m2: BySide


class Splash(Record):
    """The sea and the spray at each point of the deck edge, and what the screens let through."""

    level_variance_m2: Singles  # of the sea against the edge
    speed_variance_m2s2: Singles
    flux_kg_m2s: Singles  # at the height of the edge, mean over the bursts
    per_rise_m: Singles  # the flux falls by 1/e in one rise
    mist_height_m: Singles  # likewise for the mist
    per_min: Singles  # bursts
    source: Sources  # as the flight needs it
    passes: Annotated[Row, "f4", 3, MAX_SCREENS]  # in each of the sectors round the wind


class Seaway(Record):
    count: int  # of the waves in use
    rad_s: ByWave
    amplitude_m: ByWave
    phase_rad: ByWave
    off_bow_rad: ByWave
    along: ByWave  # wave numbers, 1/m
    across: ByWave
    met_rad_s: ByWave
    felt: ByWave  # the share of it that the hull feels
    abreast: ByWave  # and that is left in the mean along the well
    cos: ByWave  # of each wave's phase
    sin: ByWave
    turn_cos: ByWave  # of its advance in half a substep
    turn_sin: ByWave
    # Each wave's part in each signal
    heave_push_cos: ByWave
    heave_push_sin: ByWave
    pitch_push_cos: ByWave
    pitch_push_sin: ByWave
    slope_rad_sin: ByWave
    crest_m_cos: ByWave
    well_level_m_cos: ByWave
    well_level_m_sin: ByWave
    push_ahead_sin: ByWave
    push_turn_cos: ByWave
    water_ahead_cos: ByWave
    water_side_cos: ByWave
    water_turn_sin: ByWave
    water_at_stern_cos: ByWave
    water_at_stern_sin: ByWave
    # The signals
    heave_push: ByMoment  # m/s²
    pitch_push: ByMoment  # rad/s²
    slope_rad: ByMoment  # across her
    crest_m: ByMoment  # of the effective wave, amidships
    well_level_m: ByMoment  # of the sea abreast of the well
    # The acceleration that the waves' pressure gives her, and the speed of the water round her
    push_ahead_ms2: BySubstep
    push_side_ms2: BySubstep  # to starboard
    push_turn_rad_s2: BySubstep
    water_ahead_ms: BySubstep
    water_side_ms: BySubstep
    water_turn_rad_s: BySubstep
    water_at_stern_ms: BySubstep  # ahead
    # Her run in this tick so far
    run_ahead_m: float
    run_side_m: float


class Fan(Record):
    """Chung's drop paths, and the wind and speed that they were traced for."""

    wind_ms: float
    wind_off_bow_rad: float
    speed_ms: float
    height_m: ByStationAndPath
    slope: ByStationAndPath
    cooling: ByStationAndPath  # time constants so far
    sector: ByStationAndPath
    sector_used: Annotated[Row, "f8", SECTORS]


class Handover(Record):
    """The runoff on one link."""

    water_kg: Single
    salt_kg: Single
    heat_kgc: Single
