"""Standard names of the CF conventions, which NetCDF files and ERDDAP servers use."""

import re
from dataclasses import replace

from sprayice.weather import quantities as q
from sprayice.weather.quantities import Meaning

_WAVE = "sea_surface_wave_"
_MOMENT = f"{_WAVE}mean_period_from_variance_spectral_density_"
_NAMES = {
    "air_temperature": Meaning(q.AIR),
    "dew_point_temperature": Meaning(q.DEW_POINT),
    "relative_humidity": Meaning(q.HUMIDITY),
    "air_pressure_at_mean_sea_level": Meaning(q.PRESSURE),
    "air_pressure_at_sea_level": Meaning(q.PRESSURE),
    "surface_air_pressure": Meaning(q.PRESSURE, rank=1),
    "air_pressure": Meaning(q.PRESSURE, rank=2),
    "wind_speed": Meaning(q.WIND),
    "wind_from_direction": Meaning(q.WIND_FROM),
    "wind_to_direction": Meaning(q.WIND_FROM, points_to=True),
    "eastward_wind": Meaning(q.WIND_EAST),
    "northward_wind": Meaning(q.WIND_NORTH),
    "x_wind": Meaning(q.WIND_X),
    "y_wind": Meaning(q.WIND_Y),
    "grid_eastward_wind": Meaning(q.WIND_X),
    "grid_northward_wind": Meaning(q.WIND_Y),
    "sea_surface_temperature": Meaning(q.SEA),
    "sea_surface_foundation_temperature": Meaning(q.SEA),
    "sea_water_temperature": Meaning(q.SEA, rank=1),
    "sea_water_potential_temperature": Meaning(q.SEA, rank=1),
    "sea_surface_salinity": Meaning(q.SALINITY),
    "sea_water_salinity": Meaning(q.SALINITY, rank=1),
    "sea_water_practical_salinity": Meaning(q.SALINITY, rank=1),
    "sea_ice_area_fraction": Meaning(q.ICE_COVER),
    "sea_ice_thickness": Meaning(q.ICE_THICKNESS),
    f"{_WAVE}significant_height": Meaning(q.WAVE_HEIGHT),
    "significant_height_of_wind_and_swell_waves": Meaning(q.WAVE_HEIGHT),
    f"{_WAVE}period_at_variance_spectral_density_maximum": Meaning(q.PEAK_PERIOD),
    f"{_WAVE}mean_period": Meaning(q.MEAN_PERIOD),
    f"{_WAVE}zero_upcrossing_period": Meaning(q.CROSSING_PERIOD),
    f"{_MOMENT}first_frequency_moment": Meaning(q.MEAN_PERIOD),
    f"{_MOMENT}second_frequency_moment": Meaning(q.CROSSING_PERIOD),
    f"{_MOMENT}inverse_frequency_moment": Meaning(q.ENERGY_PERIOD),
    f"{_WAVE}from_direction": Meaning(q.WAVE_FROM),
    f"{_WAVE}to_direction": Meaning(q.WAVE_FROM, points_to=True),
    f"{_WAVE}from_direction_at_variance_spectral_density_maximum": Meaning(q.WAVE_FROM, rank=1),
    f"{_WAVE}to_direction_at_variance_spectral_density_maximum": Meaning(
        q.WAVE_FROM, rank=1, points_to=True
    ),
}
_PARTS = {
    "wind": (tuple(q.WIND_SEA_OF.values()), 0),
    "swell": (q.SWELL, 0),
    "primary_swell": (q.SWELL, 3),
}
_PART = re.compile(rf"sea_surface_({'|'.join(_PARTS)})_wave_(.*)")
_HEIGHT = re.compile(r"(.*?)_(?:at_)?(\d+)m(?:_above_\w+)?")  # not CF's own, but SWAN adds it


def meaning(standard_name: str) -> Meaning | None:
    """With no unit: CF gives that beside the name."""
    if (high := _HEIGHT.fullmatch(standard_name)) and high[1] in _NAMES:
        found = _NAMES[high[1]]
        return replace(found, height_m=float(high[2])) if found.key in q.IN_THE_AIR else None
    if part := _PART.fullmatch(standard_name):
        return _of_part(*part.groups())
    return _NAMES.get(standard_name)


def _of_part(part: str, ending: str) -> Meaning | None:
    """The wind sea and the swell have the names of the whole sea, with a word put in."""
    (height, period, direction), rank = _PARTS[part]
    whole = Meaning(q.PEAK_PERIOD, rank=2) if ending == "period" else _NAMES.get(_WAVE + ending)
    if whole is None:
        return None
    if whole.key in q.PEAK_RATIOS:
        whole = q.mean_as_peak(period, whole.key)
    key = {q.WAVE_HEIGHT: height, q.WAVE_FROM: direction}.get(whole.key, period)
    return replace(whole, key=key, unit="", rank=whole.rank + rank)
