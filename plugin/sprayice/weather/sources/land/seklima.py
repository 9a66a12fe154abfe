"""MET Norway's station observations from Seklima, in Norwegian or English."""

from sprayice.files.tables import Table
from sprayice.weather import quantities as q
from sprayice.weather.quantities import Meaning
from sprayice.weather.sources.clock import Times
from sprayice.weather.sources.table import Source, by_name, spelt

_NAMES = {
    "Lufttemperatur|Air temperature": Meaning(q.AIR, "C"),
    "Middeltemperatur|Mean air temperature": Meaning(q.AIR, "C", rank=1),
    "Duggpunktstemperatur|Dew point temperature": Meaning(q.DEW_POINT, "C"),
    "Relativ luftfuktighet|Relative air humidity|Relative humidity": Meaning(q.HUMIDITY, "%"),
    "Middelvind|Mean wind speed": Meaning(q.WIND, "m/s"),
    # -3 is a variable wind.
    "Vindretning|Wind direction": Meaning(q.WIND_FROM, "deg", missing=(-3,)),
    "Lufttrykk i havnivå|Air pressure at sea level": Meaning(q.PRESSURE, "hPa"),
    "Lufttrykk i stasjonsnivå|Air pressure at station level": Meaning(q.PRESSURE, "hPa", rank=1),
    "Sjøtemperatur|Sea temperature|Sea surface temperature": Meaning(q.SEA, "C"),
    "Signifikant bølgehøyde|Significant wave height": Meaning(q.WAVE_HEIGHT, "m"),
}


def _to_utc(table: Table, times: Times) -> Times:
    """Norwegian normal time is UTC+1 all the year."""
    if times.clock not in ("unsaid", "local"):
        return times
    return Times(times.times_s - 3600, "utc", times.columns)


SOURCE = Source(
    "MET Norway Seklima",
    by_name(_NAMES, brackets_are_units=False),  # they hold a period, as in "(1 t)"
    english=spelt({"time": "Tid", "station": "Navn|Name", "number": "Stasjon|Station"}),
    date_orders=("dmy",),
    to_utc=_to_utc,
)


def recognises(names: set[str]) -> bool:
    is_english = {"name", "station", "time"} <= names and "norwegianmeantime" in names
    return is_english or {"stasjon", "tid"} <= names or "norsknormaltid" in names
