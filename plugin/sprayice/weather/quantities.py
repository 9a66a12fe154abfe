"""What a column of weather can hold, in which units, and within which limits."""

import math
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from sprayice.files import units
from sprayice.files.units import MAX_BEAUFORT, Convert, Units, beaufort_ms, squash
from sprayice.weather.selection import HOW_TO_TELL
from sprayice_protocol.variables import WEATHER_INPUTS, Variable

WIND_HEIGHT_M, AIR_HEIGHT_M = 10.0, 2.0
TOLD, ADDED = -1000, 50  # the ranks of a column that the user explains, and adds to a download
_WIND_PROFILE_EXPONENT = 0.11  # over the sea: Hsu, Meindl and Gilhousen (1994)

AIR, SEA = "air_temp_c", "sea_temp_c"
WIND, WIND_FROM = "wind_speed_ms", "wind_from_deg"
WAVE_HEIGHT, PEAK_PERIOD, WAVE_FROM = "wave_height_m", "wave_period_s", "wave_from_deg"
HUMIDITY, PRESSURE, SALINITY = "humidity_pct", "pressure_hpa", "salinity_ppt"
ICE_THICKNESS, ICE_COVER = "sea_ice_thickness_m", "sea_ice_concentration"
FREEZING_RAIN = "freezing_rain_mm_h"
SWELL_HEIGHT, SWELL_PERIOD, SWELL_FROM = "swell_height_m", "swell_period_s", "swell_from_deg"
SWELL = (SWELL_HEIGHT, SWELL_PERIOD, SWELL_FROM)
# These are not inputs, but inputs follow from them.
DEW_POINT = "dew_point_c"
WIND_EAST, WIND_NORTH = "wind_east_ms", "wind_north_ms"
WIND_X, WIND_Y = "wind_x_ms", "wind_y_ms"  # along the axes of a grid that may be turned
MEAN_PERIOD, ENERGY_PERIOD, CROSSING_PERIOD = "mean_period_s", "energy_period_s", "zero_period_s"
PRECIPITATION, IS_FREEZING = "precipitation_mm_h", "is_freezing_rain"
# A file's waves are the whole sea. If it has a swell too, the inputs of that name get this part.
WIND_SEA_HEIGHT, WIND_SEA_PERIOD = "wind_sea_height_m", "wind_sea_period_s"
WIND_SEA_FROM = "wind_sea_from_deg"
WIND_SEA_OF = {WAVE_HEIGHT: WIND_SEA_HEIGHT, PEAK_PERIOD: WIND_SEA_PERIOD, WAVE_FROM: WIND_SEA_FROM}
SURFACE, LAND = "surface_temp_c", "land_share"  # of a model, whether it is sea, ice or land

IN_THE_AIR = (AIR, DEW_POINT, HUMIDITY, WIND, WIND_FROM, WIND_EAST, WIND_NORTH, WIND_X, WIND_Y)
# The peak period over each mean period, from the moments of a JONSWAP spectrum with a peak
# enhancement of 3.3, which is the sea that the ship meets.
PEAK_RATIOS = {ENERGY_PERIOD: 1.11, MEAN_PERIOD: 1.20, CROSSING_PERIOD: 1.29}


def _also(base: Units, spellings: dict[str, str], **others: float) -> Units:
    """The same units with more spellings, and other units by their factor."""
    more = {word: base.converters[unit] for unit in spellings for word in spellings[unit].split()}
    scaled = units.units("", {word.strip("_"): factor for word, factor in others.items()})
    return Units(base.shown, {**base.converters, **more, **scaled.converters})


def _beaufort_ms(forces: Any) -> Any:
    return np.array(
        [beaufort_ms(f) if 0 <= f <= MAX_BEAUFORT else f * math.inf for f in forces.tolist()]
    )


_METRES_A_SECOND = " ".join(
    metre + per
    for metre in ("meter", "meters", "metre", "metres")
    for per in ("second", "persecond", "second1", "s1")
)
SPEED = _also(
    units.units(units.SPEED.shown, {**units.SPEED.converters, "beaufort bft bf": _beaufort_ms}),
    {"ms": f"{_METRES_A_SECOND} meterpersekund"},
    cms=0.01,
    cms1=0.01,
)
TEMPERATURE = _also(
    units.TEMPERATURE,
    {"c": "degreecelsius degreescelsius degcelsius", "k": "degk degreek degreesk degreeskelvin"},
)
ANGLE = _also(
    units.ANGLE,
    {
        "deg": "degreetrue grader compass points degreesclockwisefromnorth "
        "degreesclockwisefromnorthmeteorological"
    },
    _10sdeg=10,
)
PERIOD = _also(units.PERIOD, {"s": "second"})
PERCENT = _also(units.PERCENT, {"pct": "procent pctrel pctrh"}, _1=100, _01=100, fraction=100)
SHARE = _also(units.SHARE, {"1": "01 fraction proportion"})
PRESSURE_UNITS = _also(
    units.PRESSURE,
    {"hpa": "hectopascal hectopascals millibar millibars", "pa": "pascal pascals"},
)
RAIN_RATE = units.units(
    "mm/h or in/h",
    {
        "mmh mmh1 mmhr mm kgm2": 1,
        "inh inhr in inch": 25.4,
        "m": 1000,
        "kgm2s1 mms mms1": 3600,
        "ms ms1": 3.6e6,
    },
)
_SALINITY = units.units("ppt", {"ppt psu gkg gkg1 1e3 0001 1 pss78": 1}, optional=True)
_LABELS = (
    "m/s, kn, km/h, mph, Beaufort, C, F, K, mm/h, in/h, m, cm, mm, ft, km, nmi, s, deg, 10s deg, "
    "%, fraction, tenths, hPa, kPa, Pa, bar, inHg, mmHg, ppt, g/m3, kg m-2 s-1"
)

UNITS = {
    **dict.fromkeys((AIR, SEA, DEW_POINT, SURFACE), TEMPERATURE),
    **dict.fromkeys((WIND, WIND_EAST, WIND_NORTH, WIND_X, WIND_Y), SPEED),
    **dict.fromkeys((WIND_FROM, WAVE_FROM, WIND_SEA_FROM, SWELL_FROM, "wave_spread_deg"), ANGLE),
    **dict.fromkeys((WAVE_HEIGHT, WIND_SEA_HEIGHT, SWELL_HEIGHT, ICE_THICKNESS), units.LENGTH),
    **dict.fromkeys((PEAK_PERIOD, WIND_SEA_PERIOD, SWELL_PERIOD, *PEAK_RATIOS), PERIOD),
    **dict.fromkeys((FREEZING_RAIN, PRECIPITATION), RAIN_RATE),
    HUMIDITY: PERCENT,
    PRESSURE: PRESSURE_UNITS,
    SALINITY: _SALINITY,
    ICE_COVER: SHARE,
    **dict.fromkeys((IS_FREEZING, LAND), units.units("", {}, optional=True)),
    "fetch_km": units.DISTANCE,
    "sea_ice_strength_kpa": units.units("kPa", {"kpa": 1}),
    "fog_g_m3": units.units("g/m3", {"gm3": 1}),
}
LIMITS = WEATHER_INPUTS | {
    variable.name: variable
    for variable in (
        Variable(DEW_POINT, "degC", "Dew point", -80, 45),
        Variable(WIND_EAST, "m/s", "Wind toward the east", -70, 70),
        Variable(WIND_NORTH, "m/s", "Wind toward the north", -70, 70),
        Variable(WIND_X, "m/s", "Wind along the grid's x axis", -70, 70),
        Variable(WIND_Y, "m/s", "Wind along the grid's y axis", -70, 70),
        Variable(MEAN_PERIOD, "s", "Mean wave period", 1, 25),
        Variable(ENERGY_PERIOD, "s", "Mean wave period, by energy", 1, 27),
        Variable(CROSSING_PERIOD, "s", "Zero-crossing wave period", 1, 23),
        Variable(WIND_SEA_HEIGHT, "m", "Height of the wind sea", 0, 25),
        Variable(WIND_SEA_PERIOD, "s", "Peak period of the wind sea", 1, 30),
        replace(WEATHER_INPUTS[WAVE_FROM], name=WIND_SEA_FROM, meaning="Direction of the wind sea"),
        Variable(PRECIPITATION, "mm/h", "Precipitation", 0, 500),
        Variable(IS_FREEZING, "", "Whether the rain is freezing rain", 0, 1),
    )
}


@dataclass(frozen=True)
class Meaning:
    """What a source means by one of its names."""

    key: str
    unit: str = ""
    rank: float = 0  # of several columns for one key, the lowest with any readings is used
    is_spare: bool = False  # it fills the gaps in a better column
    missing: tuple[float, ...] = ()  # numbers that stand for no reading
    height_m: float | None = None  # above the sea
    points_to: bool = False  # a direction toward which the wind or the waves go
    freezing: str = ""  # for IS_FREEZING: a pattern that the codes of freezing rain match
    scale: float = 1  # for numbers in tenths of the unit
    to_peak: float = 1  # for a mean period that stands in for a peak period

    @property
    def converter(self) -> Convert | None:
        return UNITS[self.key].converters.get(squash(self.unit))

    @property
    def unit_label(self) -> str:
        known, convert = UNITS[self.key].converters, self.converter
        labels = (label for label in _LABELS.split(", ") if known.get(squash(label)) is convert)
        return next(labels, self.unit) if self.unit else ""

    @property
    def best_height_m(self) -> float:
        return WIND_HEIGHT_M if self.key.startswith("wind") else AIR_HEIGHT_M

    @property
    def full_rank(self) -> float:
        return self.rank + (0 if self.height_m is None else abs(self.height_m - self.best_height_m))

    @property
    def is_scaled_to_10_m(self) -> bool:
        return UNITS[self.key] is SPEED and self.height_m not in (None, 0, WIND_HEIGHT_M)

    def check_unit(self, heading: str) -> None:
        if self.converter is None:
            fault = "has a unit that is not known" if self.unit else "does not say its unit"
            raise ValueError(
                f"the column {heading!r} {fault}; give one of {UNITS[self.key].shown} in "
                f"brackets, or {HOW_TO_TELL}"
            )

    def in_our_units(self, numbers: np.ndarray) -> np.ndarray:
        convert: Any = self.converter
        with np.errstate(over="ignore", invalid="ignore"):
            values = convert(np.where(np.isin(numbers, self.missing), np.nan, numbers) * self.scale)
            if self.is_scaled_to_10_m and self.height_m:
                values = values * (WIND_HEIGHT_M / self.height_m) ** _WIND_PROFILE_EXPONENT
            if self.points_to:
                values = np.where(np.abs(values) <= 360, (values + 180) % 360, values)
            return np.round(values * self.to_peak, 9)


def mean_as_peak(key: str, mean: str = MEAN_PERIOD) -> Meaning:
    """A mean period of the swell or of the wind sea."""
    return Meaning(key, "s", rank=PEAK_RATIOS[mean], to_peak=PEAK_RATIOS[mean])
