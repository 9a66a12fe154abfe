"""Meteostat's hourly data: bulk files, and exports from its site or its Python library."""

import re

from sprayice.weather import quantities as q
from sprayice.weather.quantities import Meaning
from sprayice.weather.sources.table import Source, by_name, in_utc

_NAMES = {
    "temp|tavg": Meaning(q.AIR, "C"),
    "dwpt": Meaning(q.DEW_POINT, "C"),
    "rhum": Meaning(q.HUMIDITY, "%"),
    "wspd": Meaning(q.WIND, "km/h"),
    "wdir": Meaning(q.WIND_FROM, "deg"),
    "pres": Meaning(q.PRESSURE, "hPa"),
    "prcp": Meaning(q.PRECIPITATION, "mm"),
    "coco": Meaning(q.IS_FREEZING, freezing=r"^1[01]([.,]0*)?$"),
}
_ONLY_ITS_OWN = {"dwpt", "rhum", "coco", "wpgt", "tsun", "tavg", "tempsource", "wspdsource"}
# The older bulk files have these columns, and no headings.
_OLD_HEADINGS = "date,hour,temp,dwpt,rhum,prcp,snow,wdir,wspd,wpgt,pres,tsun,coco"
_OLD_ROW = re.compile(r"\d{4}-\d\d-\d\d,\d\d(,-?[\d.]*){11}\n")

SOURCE = Source("Meteostat", by_name(_NAMES), to_utc=in_utc)


def recognises(names: set[str]) -> bool:
    its_own = names & _ONLY_ITS_OWN
    return len(its_own) > 1 or bool(its_own and names & {"wspd", "prcp", "year"})


def with_headings(text: str) -> str:
    return f"{_OLD_HEADINGS}\n{text}" if _OLD_ROW.match(text) else text
