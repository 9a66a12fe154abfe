"""The Finnish Meteorological Institute's observations, in English or Finnish."""

import numpy as np

from sprayice.files.tables import Table
from sprayice.weather import quantities as q
from sprayice.weather.quantities import Meaning
from sprayice.weather.sources.clock import Times, bare_name
from sprayice.weather.sources.table import Source, by_name, spelt

_NAMES = {
    "Air temperature|Average temperature|Air temperature mean|Ilman lämpötila|"
    "Lämpötilan keskiarvo|Ilman lämpötila keskiarvo|Ilman keskilämpötila": Meaning(q.AIR, "C"),
    "Dew-point temperature|Dew-point temperature mean|Kastepistelämpötila|"
    "Kastepistelämpötila keskiarvo": Meaning(q.DEW_POINT, "C"),
    "Relative humidity|Average relative humidity|Relative humidity mean|Suhteellinen kosteus|"
    "Suhteellisen kosteuden keskiarvo|Suhteellinen kosteus keskiarvo": Meaning(q.HUMIDITY, "%"),
    "Wind speed|Average wind speed|Wind speed mean|Tuulen nopeus|Keskituulen nopeus|"
    "Tuulen nopeus keskiarvo": Meaning(q.WIND, "m/s"),
    "Wind direction|Average wind direction|Wind direction mean|Tuulen suunta|"
    "Tuulen suunnan keskiarvo|Tuulen suunta keskiarvo": Meaning(q.WIND_FROM, "deg"),
    "Pressure|Air pressure|Average air pressure|Air pressure mean|Ilmanpaine|"
    "Ilmanpaineen keskiarvo|Ilmanpaine merenpinnan tasolla": Meaning(q.PRESSURE, "hPa"),
    "Water temperature|Veden lämpötila": Meaning(q.SEA, "C"),
    "Significant wave height|Wave height|Merkitsevä aallonkorkeus": Meaning(q.WAVE_HEIGHT, "m"),
    "Modal period|Modaalinen periodi": Meaning(q.PEAK_PERIOD, "s"),
    "Direction of waves|Aallon suunta": Meaning(q.WAVE_FROM, "deg"),
}
_ENGLISH = spelt(
    {
        "station": "Observation station|Havaintoasema",
        "year": "Vuosi",
        "month": "m|Kk|Kuukausi",
        "day": "d|Pv|Päivä",
        "time": "Klo|Aika",
        "zone": "Time zone|Aikavyöhyke",
    }
)


def _to_utc(table: Table, times: Times) -> Times:
    """Finland is at UTC+2, and UTC+3 from the last Sunday of March to that of October."""
    zones = [i for i, h in enumerate(table.headings) if _ENGLISH.get(bare_name(h)) == "zone"]
    if times.clock in ("utc", "elapsed"):
        return times
    if zones and table.rows[0].cells[zones[0]].upper() == "UTC":
        return Times(times.times_s, "utc", times.columns | {zones[0]})
    if not any(word in " ".join(table.headings).lower() for word in ("local", "paikallinen")):
        return times
    winter_s = times.times_s - 2 * 3600
    years = winter_s.astype("datetime64[s]").astype("datetime64[Y]")
    begin_s, end_s = (_last_sunday_s(years, month) + 3600 for month in (3, 10))
    summer_s = winter_s - 3600
    is_summer = (summer_s >= begin_s) & (summer_s < end_s)
    # In October one hour comes twice, and the second time it is winter.
    is_repeat = np.r_[False, times.times_s[1:] <= np.maximum.accumulate(times.times_s)[:-1]]
    is_summer &= ~(is_repeat & (winter_s >= end_s))
    return Times(np.where(is_summer, summer_s, winter_s), "utc", times.columns)


def _last_sunday_s(years: np.ndarray, month: int) -> np.ndarray:
    last_day = (years.astype("datetime64[M]") + month).astype("datetime64[D]") - 1
    sunday = np.busday_offset(last_day, 0, roll="backward", weekmask="Sun")
    return sunday.astype("datetime64[s]").astype(np.int64)


SOURCE = Source("FMI", by_name(_NAMES), _ENGLISH, to_utc=_to_utc)


def recognises(names: set[str]) -> bool:
    is_old = {"year", "m", "d", "time"} <= names
    return is_old or "vuosi" in names or {"observationstation", "year"} <= names
