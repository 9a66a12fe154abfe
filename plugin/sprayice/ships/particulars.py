"""The kernel's hull record: the ship file's figures, and estimates for those that it leaves out."""

import numpy as np

from sprayice.physics.constants import GRAVITY_MS2
from sprayice.physics.memory.hull import Hull
from sprayice.ships import profile
from sprayice.ships.handling import fill_handling
from sprayice.ships.hull.hydrostatics import COLUMNS, Hydrostatics
from sprayice.ships.outfit_packing import fill_outfit
from sprayice.ships.spec import ShipSpec
from sprayice.ships.topsides.elements import Elements
from sprayice.ships.topsides.outline import DeckEdge

# Usual values for small working ships.
ROLL_GYRATION = 0.4  # of the breadth, added inertia included
PITCH_GYRATION = 0.25  # of the length
# IMO 2008 IS Code, part A, 2.2.4 and 2.3.4, and part B, 2.1.3.
GM_LIMIT_M, FISHING_GM_LIMIT_M = 0.15, 0.35
SHARP_BILGE_FACTOR = 0.7
_BILGE_KEELS_PCT = (0, 1, 1.5, 2, 2.5, 3, 3.5, 4)  # of length times breadth
_BILGE_FACTORS = (1, 0.98, 0.95, 0.88, 0.79, 0.74, 0.72, 0.70)


def _fill_tables(hull: Hull, tables: Hydrostatics) -> None:
    rows = hull.row_count = len(tables.displacement_kg)
    for name in ("displacement_kg", "residuary_m", "heel_rise_m", "heel_tilt", *COLUMNS):
        getattr(hull, name)[:rows] = getattr(tables, name)
    hull.crest_gain, hull.trough_gain = tables.crest_gain, tables.trough_gain
    hull.valid_kg[:] = tables.valid_kg
    hull.gz_known_deg = tables.known_deg


def _fill_loading(hull: Hull, spec: ShipSpec, tables: Hydrostatics) -> None:
    loading = spec.loading
    mass_kg = hull.mass_kg = loading.displacement_t * 1000
    lcg_m = tables.at("lcb_m", mass_kg) if loading.lcg_m is None else loading.lcg_m
    hull.centre_m[:] = lcg_m, loading.tcg_m, loading.kg_m
    roll_m = loading.roll_gyration_m or ROLL_GYRATION * spec.hull.breadth_m
    pitch_m = loading.pitch_gyration_m or PITCH_GYRATION * spec.hull.length_m
    hull.inertia_kgm2 = mass_kg * np.square([roll_m, pitch_m, pitch_m])
    hull.gm_limit_m = FISHING_GM_LIMIT_M if loading.fishing_vessel else GM_LIMIT_M
    # Damping comes from the hull, so it keeps its clean value as GM falls.
    gm_m = max(tables.at("km_m", mass_kg) - loading.kg_m, GM_LIMIT_M)
    hull.roll_rad_s = np.sqrt(GRAVITY_MS2 * gm_m) / roll_m
    critical_nms = 2 * mass_kg * roll_m**2 * hull.roll_rad_s
    hull.roll_damping_nms = spec.roll.damping_ratio * critical_nms
    hull.roll_drag_per_rad = spec.roll.drag_per_rad


def _fill_profile(hull: Hull, spec: ShipSpec, elements: Elements, edge: DeckEdge) -> None:
    side = profile.windage(spec, elements, edge, hull.clean_draught_m)
    hull.side_area_m2, hull.side_moment_m3 = side.area_m2, side.z_moment_m3
    solid = profile.solid_side(spec, edge, hull.clean_draught_m, with_stacks=True)
    hull.side_x_m = solid.x_moment_m3 / max(solid.area_m2, 1e-9)
    hull.front_area_m2 = profile.front_area_m2(spec, edge, hull.clean_draught_m)
    ice = profile.icing_allowance(spec, edge, hull.clean_draught_m)
    hull.ice_allowance_kg, hull.ice_allowance_x_m, hull.ice_allowance_z_m = ice
    given = spec.weather_criterion
    keels_pct = 100 * given.bilge_keel_area_m2 / (hull.length_m * hull.breadth_m)
    keeled = float(np.interp(keels_pct, _BILGE_KEELS_PCT, _BILGE_FACTORS))
    hull.bilge_factor = SHARP_BILGE_FACTOR if given.sharp_bilges else keeled
    hull.wind_pressure_pa = given.wind_pressure_pa


def fill_hull(
    hull: Hull, spec: ShipSpec, elements: Elements, edge: DeckEdge, tables: Hydrostatics
) -> None:
    for name in ("length_m", "breadth_m", "depth_m"):
        setattr(hull, name, getattr(spec.hull, name))
    hull.stem_x_m = edge.x_m[-1]
    hull.water_density_kg_m3 = spec.water_density_kg_m3
    hull.lowest_element_z_m = elements.centre_m[:, 2].min()
    hull.rail_length_m = elements.length_m[elements.rail_spacing_m > 0].sum()
    hull.total_area_m2 = elements.area_m2.sum()
    hull.part_area_m2 = np.bincount(elements.part, elements.area_m2, len(hull.part_area_m2))
    _fill_tables(hull, tables)
    _fill_loading(hull, spec, tables)
    hull.clean_draught_m = tables.at("draught_m", hull.mass_kg)
    fill_handling(hull, spec)
    _fill_profile(hull, spec, elements, edge)
    fill_outfit(hull, spec, elements)
