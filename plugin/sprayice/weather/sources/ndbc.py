"""NOAA's National Data Buoy Center: standard data in every layout, and wave summaries."""

from sprayice.weather import quantities as q
from sprayice.weather.quantities import Meaning
from sprayice.weather.sources.table import Source, by_name, in_utc

# Each column has its own run of nines for a missing reading. 999 hPa is a real pressure.
NAMES = {
    "WD|WDIR": Meaning(q.WIND_FROM, "deg", missing=(999,)),
    "WSPD|SPD": Meaning(q.WIND, "m/s", missing=(99,)),
    "WVHT": Meaning(q.WAVE_HEIGHT, "m", missing=(99,)),
    "DPD": Meaning(q.PEAK_PERIOD, "s", missing=(99,)),
    "APD": Meaning(q.CROSSING_PERIOD, "s", missing=(99,)),
    "MWD": Meaning(q.WAVE_FROM, "deg", missing=(999,)),
    "WWH": Meaning(q.WIND_SEA_HEIGHT, "m", missing=(99,)),
    "WWP": Meaning(q.WIND_SEA_PERIOD, "s", missing=(99,)),
    "WWD": Meaning(q.WIND_SEA_FROM, "deg", missing=(999,)),
    "SwH": Meaning(q.SWELL_HEIGHT, "m", missing=(99,)),
    "SwP": Meaning(q.SWELL_PERIOD, "s", missing=(99,)),
    "SwD": Meaning(q.SWELL_FROM, "deg", missing=(999,)),
    "BAR|BARO|PRES": Meaning(q.PRESSURE, "hPa", missing=(9999,)),
    "ATMP": Meaning(q.AIR, "C", missing=(999, 99)),
    "WTMP": Meaning(q.SEA, "C", missing=(999, 99)),
    "DEWP": Meaning(q.DEW_POINT, "C", missing=(999, 99)),
}
_ONLY_ITS_OWN = {"wvht", "dpd", "apd", "atmp", "wtmp", "gst", "wwh", "swp"}
_SHARED = {"wd", "wdir", "wspd", "mwd", "bar", "baro", "pres", "dewp"}
_CALENDAR = {"yy", "yyyy", "mm", "dd", "hh"}

SOURCE = Source("NOAA NDBC", by_name(NAMES), to_utc=in_utc, is_buoy=True)


def recognises(names: set[str]) -> bool:
    if {"mm", "dd", "hh"} <= names and names <= _CALENDAR | _SHARED | _ONLY_ITS_OWN:
        return len(names - _CALENDAR) > 1 or bool(names & _ONLY_ITS_OWN)
    has_date = {"mm", "dd"} <= names or {"month", "day"} <= names
    return has_date and len(names & _ONLY_ITS_OWN) > 1
