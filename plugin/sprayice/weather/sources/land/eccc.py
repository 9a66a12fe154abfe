"""Environment and Climate Change Canada: hourly climate data, from the site or from GeoMet."""

import re

from sprayice.files.tables import Row, Table
from sprayice.weather import quantities as q
from sprayice.weather.quantities import Meaning
from sprayice.weather.selection import Place
from sprayice.weather.sources.clock import Times
from sprayice.weather.sources.table import Source, by_name, place_in, spelt

_NAMES = {
    "Temp": Meaning(q.AIR, "C"),
    "Dew Point Temp|Point de rosée": Meaning(q.DEW_POINT, "C"),
    "Rel Hum|Hum. rel|RELATIVE_HUMIDITY": Meaning(q.HUMIDITY, "%"),
    # 36 is north, and 0 is a calm.
    "Wind Dir|Dir. du vent|WIND_DIRECTION": Meaning(q.WIND_FROM, "10s deg", missing=(0,)),
    "Wind Spd|Vit. du vent|WIND_SPEED": Meaning(q.WIND, "km/h"),
    "Stn Press|Pression à la station|STATION_PRESSURE": Meaning(q.PRESSURE, "kPa"),
    "Precip. Amount|Hauteur de précip.": Meaning(q.PRECIPITATION, "mm"),
    "Weather|Temps|WEATHER_ENG_DESC": Meaning(
        q.IS_FREEZING, freezing=r"freezing (rain|drizzle)|(pluie|bruine)[^,]* vergla"
    ),
}
_ENGLISH = {
    "datetime": "Date/Heure",
    "year": "Année",
    "month": "Mois",
    "day": "Jour",
    "time": "Heure",
    "station": "Station Name|Nom de la Station",
    "longitude": "x",
    "latitude": "y",
}


def _to_utc(table: Table, times: Times) -> Times:
    """Its times are local standard time, unless they say otherwise."""
    return times._replace(clock="local") if times.clock == "unsaid" else times


def _site(table: Table, row: Row) -> Place | None:
    """Older files give the position above the headings."""
    found = [
        re.search(rf"{word}\W+?(-?\d+[.,]\d+)", "\n".join(table.titles), re.IGNORECASE)
        for word in ("latitude", "longitude")
    ]
    return place_in(found[0][1], found[1][1]) if found[0] and found[1] else None


SOURCE = Source(
    "Environment Canada",
    by_name(_NAMES),
    spelt(_ENGLISH),
    missing=("m",),
    to_utc=_to_utc,
    site=_site,
)


def recognises(names: set[str]) -> bool:
    its_own = {"climateid", "climateidentifier", "idclimatologique", "tempflag", "tempindicateur"}
    return bool(names & its_own and names & {"temp", "windspd", "windspeed"}) or bool(
        {"stnpress", "windspd"} <= names or "vitduvent" in names
    )
