"""The headings of people's own tables. Where a heading is in doubt, it asks."""

import re
from collections.abc import Collection, Mapping
from dataclasses import replace
from functools import lru_cache

from sprayice.files.units import Quantity, nearest_quantity, squash
from sprayice.weather import quantities as q
from sprayice.weather.quantities import Meaning
from sprayice.weather.selection import ASK_FOR_COLUMN, HOW_TO_TELL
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
    q.WIND_SEA_HEIGHT: "windseaheight windwaveheight windsea",
    q.WIND_SEA_PERIOD: "windseaperiod windwaveperiod",
    q.WIND_SEA_FROM: "windseafrom windseadirection windwavedirection",
    q.SWELL_HEIGHT: "swellheight swellwaveheight swell",
    q.SWELL_PERIOD: "swellperiod swellwaveperiod",
    q.SWELL_FROM: "swellfrom swelldirection swelldir swellwavedirection",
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
# Headings that may mean something else, as a pattern of the squashed name and unit; what they may
# be; and the other columns that would show that they are ours.
_DOUBTS: tuple[tuple[str, str, set[str]], ...] = (
    (r"icethickness.*", "the ice on the ship or the sea ice", {q.ICE_COVER}),
    (r"freezingrain(mm|m|in|inch|kgm2)", "a rate or a sum over some hours", set()),
    (r"forcekn", "the wind or a load", set()),
    (r"hs(cm|mm)", "the waves or the snow", {q.PEAK_PERIOD, q.WAVE_FROM, *q.PEAK_RATIOS}),
    (r"wd", "the wind or the depth of water", {q.WIND}),
    (r"tm|dpd|averageperiods?", "a period of the waves or something else", {q.WAVE_HEIGHT}),
)
_DEEPEST_M = 20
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
            if name == "swell" and unit and not found.converter:  # "swell (s)", "swell (deg)"
                others = (replace(found, key=key) for key in (q.SWELL_PERIOD, q.SWELL_FROM))
                return next((other for other in others if other.converter), found)
            if name == "swell" and not unit:  # a log book describes it in words
                return None
            if found.key in (q.SEA, q.SALINITY) and (found.height_m or 0) > _DEEPEST_M:
                return None
            if (name in _ONLY_WITH_UNIT or name == "tp") and not found.converter:
                return None
            return None if name == "tz" and not unit and heading[:2] != "Tz" else found
    standard = cf.meaning(re.split(r"[(\[]", plain)[0].strip().lower().replace(" ", "_"))
    unit = "".join(re.findall(r"[(\[](.*)[)\]]", plain)[:1])
    return standard and replace(standard, unit=unit, height_m=height_m(heading))


def sure_meaning(heading: str) -> Meaning | None:
    """For a column that was added to a source's file: only what can mean nothing else."""
    found, name = meaning(heading), bare_name(heading)
    if not found or not found.converter or doubt(heading) or (name == "tp" and not found.unit):
        return None
    return replace(found, rank=found.rank + q.ADDED)


def is_air_or_sea(heading: str) -> bool:
    return bare_name(heading) in _AIR_OR_SEA


def doubt(heading: str, beside: Collection[str] = (q.AIR,)) -> str | None:
    """A note, if the heading may mean two things. `beside` is what one's own table holds."""
    choices = [
        choice
        for pattern, choice, signs in _DOUBTS
        if re.fullmatch(pattern, squash(heading)) and signs.isdisjoint(beside)
    ]
    # In one's own table a plain temperature is the air, unless all else is about the water.
    is_wet = {q.WAVE_HEIGHT, q.SALINITY} & {*beside} and not {q.SEA, q.WIND} & {*beside}
    if is_air_or_sea(heading) and (q.AIR in beside or is_wet):
        choices.append("the air or the sea")
    if not choices:
        return None
    return f"{heading!r} is left out, as it may be {choices[0]}; to use it, {ASK_FOR_COLUMN}"


def told_meaning(heading: str, told: str, own_unit: str) -> Meaning | None:
    """What the user says that a column is, in the words of our own headings."""
    if not told:
        return None
    words, *missing = re.split(r"[,;]? *\bmissing\b", told, maxsplit=1)
    scale = re.search(r"(?<=[(\[]) *(0\.0*1) ", words)
    if not (found := meaning(words.replace(scale[0], "") if scale else words)):
        advice = f"did you mean {key!r}?" if (key := meant(words)) else HOW_TO_TELL
        raise ValueError(f"{heading!r} cannot be read as {told!r}; {advice}")
    found = replace(
        found,
        unit=found.unit or own_unit,
        rank=q.TOLD,
        scale=float(scale[1]) if scale else 1,
        missing=tuple(map(float, re.findall(r"-?\d+(?:\.\d+)?", "".join(missing)))),
    )
    found.check_unit(heading)
    return found


@lru_cache(maxsize=1000)
def meant(heading: str) -> str | None:
    """The key of which a heading may be a misspelling."""
    nearest = nearest_quantity(heading, _QUANTITIES)
    return nearest.key if nearest else None


def meanings(
    headings: Mapping[int, str], told: Mapping[int, Meaning], notes: list[str]
) -> dict[int, Meaning]:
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
    given = {known.key for known in told.values()}
    beside = given | {known.key for i, known in found.items() if not is_air_or_sea(headings[i])}
    left_out = {i: note for i in found if (note := doubt(headings[i], beside))}
    notes += left_out.values()
    for index in found.keys() - left_out.keys():
        if is_air_or_sea(headings[index]) and q.SEA not in beside:
            notes.append(f"{headings[index]!r} is taken as the air; if it is not, {ASK_FOR_COLUMN}")
    found = {i: known for i, known in found.items() if i not in left_out and known.key not in given}
    if q.SWELL_HEIGHT in headings.values():  # then the names of the inputs mean what inputs do
        for index in found.keys() & {i for i, h in headings.items() if h in q.WIND_SEA_OF}:
            found[index] = replace(found[index], key=q.WIND_SEA_OF[headings[index]])
    best: dict[str, int] = {}
    for index in sorted(found, key=lambda index: found[index].full_rank):
        first = best.setdefault(found[index].key, index)
        if first != index and found[first].full_rank == found[index].full_rank:
            raise ValueError(
                f"the columns {headings[first]!r} and {headings[index]!r} both give "
                f"{found[index].key}; keep one, or {HOW_TO_TELL}"
            )
    for index in best.values():
        if re.match(r"wave_period ?\(", headings[index]):  # in Open-Meteo, this name is a mean
            notes.append(
                f"{headings[index]!r} is taken as the peak period; "
                "name it 'mean period (s)' if it is a mean"
            )
        found[index].check_unit(headings[index])
    for index, heading in headings.items():
        key = (
            None if meaning(heading) or names[index] in ("tp", *_ONLY_WITH_UNIT) else meant(heading)
        )
        if key and key not in {*best, *given} and not _names_something_else(heading):
            raise ValueError(
                f"unknown column {heading!r}; did you mean {key!r}? Correct it, or {HOW_TO_TELL}"
            )
    return dict(sorted([*told.items(), *((index, found[index]) for index in best.values())]))


def note_plain_period(
    headings: Mapping[int, str], found: Mapping[int, Meaning], notes: list[str]
) -> None:
    """In a download, a plain wave period is as often a mean as the peak."""
    peaks = [index for index, known in found.items() if known.key == q.PEAK_PERIOD]
    if len(peaks) == 1 and bare_name(heading := headings.get(peaks[0], "")) == "waveperiod":
        notes.append(f"{heading!r} is taken as the peak period; if it is a mean, {ASK_FOR_COLUMN}")


def _is_rain(heading: str, names: Mapping[int, str], found: Mapping[int, Meaning]) -> bool:
    has_waves = any(meaning.key == q.WAVE_HEIGHT for meaning in found.values())
    if "hs" in names.values():
        return False
    is_like_era5 = any(name in _ECMWF for name in names.values())
    return "validtime" in names.values() or (heading == "tp" and (is_like_era5 or not has_waves))


def _names_something_else(heading: str) -> bool:
    """'Wind gust' begins like one of ours, but is no misspelling."""
    other = r"gust|chill|max|min|flag|qc|source|swell|trend|tendency|apparent|state|remark"
    is_deep = (height_m(heading) or 0) > _DEEPEST_M
    return is_deep or bool(re.search(f"{other}|^ic(e|ing)t", squash(heading)))
