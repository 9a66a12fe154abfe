"""The headings of people's own tables. Where a heading is in doubt, it asks."""

import re
from collections.abc import Mapping
from dataclasses import replace
from functools import lru_cache

from sprayice.files.units import Quantity, nearest_quantity, squash
from sprayice.weather import quantities as q
from sprayice.weather.quantities import Meaning
from sprayice.weather.sources import cf
from sprayice.weather.sources.clock import bare_name

_NAMES = {
    q.AIR: "airtemp airtemperature temperature temp air atmp airt tair drybulb",
    q.SEA: "seatemp seatemperature seasurfacetemperature watertemp watertemperature sst wtmp "
    "seat tsea seawatertemp",
    q.DEW_POINT: "dewpoint dewpointtemperature dewpointtemp dewp",
    q.WIND: "windspeed wind windforce truewindspeed tws wspd windspd force beaufort bft",
    q.WIND_FROM: "windfrom winddirection winddir truewinddirection twd wdir wd",
    q.WIND_EAST: "uwind windu eastwardwind",
    q.WIND_NORTH: "vwind windv northwardwind",
    q.WAVE_HEIGHT: "waveheight significantwaveheight hs hm0 swh wvht",
    q.PEAK_PERIOD: "waveperiod wavepeakperiod peakperiod peakwaveperiod tp dpd",
    q.MEAN_PERIOD: "meanperiod meanwaveperiod wavemeanperiod averageperiod averagewaveperiod "
    "tm tm01",
    q.CROSSING_PERIOD: "zerocrossingperiod zeroupcrossingperiod tz tm02 apd",
    q.ENERGY_PERIOD: "energyperiod tm10 mwp",
    q.WAVE_FROM: "wavefrom wavedirection wavedir meanwavedirection mwd",
    "wave_spread_deg": "wavespread",
    "fetch_km": "fetch",
    q.HUMIDITY: "humidity relativehumidity relhum rh",
    q.PRESSURE: "pressure airpressure pressuremsl sealevelpressure mslp surfacepressure barometer "
    "baro bar pres",
    q.SALINITY: "salinity",
    q.ICE_THICKNESS: "seaicethickness icethickness",
    q.ICE_COVER: "seaiceconcentration iceconcentration",
    "sea_ice_strength_kpa": "seaicestrength icestrength",
    q.FREEZING_RAIN: "freezingrain",
    "fog_g_m3": "fog",
}
_QUANTITIES = tuple(Quantity(key, q.UNITS[key], names) for key, names in _NAMES.items())
_BEAUFORT = ("windforce", "force", "beaufort", "bft")
# Beside a better name for the same thing, these are passed over and are no mistake.
_SECOND_BEST = (
    *_BEAUFORT,
    *("surfacepressure", "sealevelpressure", "mslp", "waveperiod", "meanwavedirection", "hm0"),
    *("airt", "tair", "drybulb", "seat", "tsea", "relhum", "windspd"),
)
# These name other things too, so only their unit shows that they are ours.
_ONLY_WITH_UNIT = ("fog", "freezingrain", "seat", "tz", "tm")
_AIR_OR_SEA = ("temp", "temperature")
_ECMWF = ("validtime", "swh", "sst", "mwd", "mwp", "msl", "u10", "t2m")
_HEIGHT = re.compile(r"[ _]*(?:at )?\(?(?<![a-z\d])(\d+(?:\.\d+)?) ?m(?![a-z/])\)?", re.IGNORECASE)


def height_m(name: str) -> float | None:
    """The height in a name such as wind_speed_100m."""
    found = _HEIGHT.search(name) or re.search(r"(?<=[a-z]{4})(\d+)m\b", name, re.IGNORECASE)
    return float(found[1]) if found else None


@lru_cache(maxsize=1000)
def meaning(heading: str) -> Meaning | None:
    """What a heading names, with whatever unit it gives."""
    plain = re.sub(r"(?<=[a-z]{4})\d+m\b", "", _HEIGHT.sub(" ", heading), flags=re.IGNORECASE)
    name = bare_name(plain)
    for quantity in _QUANTITIES:
        if (unit := quantity.unit_in(plain)) is not None:
            found = Meaning(quantity.key, unit, name in _SECOND_BEST, height_m=height_m(heading))
            if name in _BEAUFORT and unit in ("", "force", "012"):
                return replace(found, unit="Beaufort")
            if name == "wind" and unit and unit in q.ANGLE.converters:
                return replace(found, key=q.WIND_FROM)
            if (name in _ONLY_WITH_UNIT or name == "tp") and not found.converter:
                return None
            return None if name == "tz" and not unit and heading[:2] != "Tz" else found
    standard = cf.meaning(re.split(r"[(\[]", plain)[0].strip().lower().replace(" ", "_"))
    unit = "".join(re.findall(r"[(\[](.*)[)\]]", plain)[:1])
    return standard and replace(standard, unit=unit, height_m=height_m(heading))


def sure_meaning(heading: str) -> Meaning | None:
    """For a column that was added to a source's file: only what can mean nothing else."""
    found, name = meaning(heading), bare_name(heading)
    is_doubtful = name in _AIR_OR_SEA or (name == "tp" and not (found and found.unit))
    return replace(found, rank=50) if found and found.converter and not is_doubtful else None


def is_air_or_sea(heading: str) -> bool:
    return bare_name(heading) in _AIR_OR_SEA


def in_doubt(heading: str) -> str:
    return f"{heading!r} is left out, as it may be the air or the sea"


def told_meaning(heading: str, told: str, own_unit: str) -> Meaning | None:
    """What the user says that a column is, in the words of our own headings."""
    if not (found := meaning(told)):
        return None
    found = replace(found, unit=found.unit or own_unit, rank=-100)
    found.check_unit(heading)
    return found


@lru_cache(maxsize=1000)
def meant(heading: str) -> str | None:
    """The key of which a heading may be a misspelling."""
    nearest = nearest_quantity(heading, _QUANTITIES)
    return nearest.key if nearest else None


def meanings(headings: Mapping[int, str], notes: list[str]) -> dict[int, Meaning]:
    """By column. Raises ValueError for two columns of one kind, a misspelling or a missing unit."""
    names = {index: bare_name(heading) for index, heading in headings.items()}
    found = {i: known for i, heading in headings.items() if (known := meaning(heading))}
    for index, known in list(found.items()):
        if names[index] == "tp" and not known.unit and _is_rain(headings[index], names, found):
            notes.append(
                f"{headings[index]!r} is taken as ERA5's precipitation and left out; "
                "name it 'Tp (s)' if it is the wave period"
            )
            del found[index]
    best: dict[str, int] = {}
    for index in sorted(found, key=lambda index: found[index].full_rank):
        first = best.setdefault(found[index].key, index)
        if first != index and found[first].full_rank == found[index].full_rank:
            raise ValueError(
                f"the columns {headings[first]!r} and {headings[index]!r} both give "
                f"{found[index].key}; keep one, or rename it"
            )
    for index in best.values():
        if re.match(r"wave_period ?\(", headings[index]):  # in Open-Meteo, this name is a mean
            notes.append(
                f"{headings[index]!r} is taken as the peak period; "
                "name it 'mean period (s)' if it is a mean"
            )
        found[index].check_unit(headings[index])
    for index, heading in headings.items():
        key = None if index in found or names[index] in ("tp", *_ONLY_WITH_UNIT) else meant(heading)
        if key and key not in best and not _names_something_else(heading):
            raise ValueError(f"unknown column {heading!r}; did you mean {key!r}?")
    return {index: found[index] for index in sorted(best.values())}


def _is_rain(heading: str, names: Mapping[int, str], found: Mapping[int, Meaning]) -> bool:
    has_waves = any(meaning.key == q.WAVE_HEIGHT for meaning in found.values())
    if "hs" in names.values():
        return False
    is_like_era5 = any(name in _ECMWF for name in names.values())
    return "validtime" in names.values() or (heading == "tp" and (is_like_era5 or not has_waves))


def _names_something_else(heading: str) -> bool:
    """'Wind gust' begins like one of ours, but is no misspelling."""
    other = r"gust|chill|max|min|flag|qc|source|swell|trend|tendency|apparent|state|remark"
    return bool(re.search(other, squash(heading)))
