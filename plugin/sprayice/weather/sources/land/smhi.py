"""The Swedish Meteorological and Hydrological Institute's weather and sea observations."""

import re
from dataclasses import replace

from sprayice.files.tables import Row, Table
from sprayice.weather import quantities as q
from sprayice.weather.quantities import Meaning
from sprayice.weather.selection import Place, Selection
from sprayice.weather.sheet import Sheet
from sprayice.weather.sources.table import Source, by_name, in_utc, place_in, read_sheets, spelt

_NAMES = {
    "Lufttemperatur": Meaning(q.AIR, "C"),
    "Daggpunktstemperatur": Meaning(q.DEW_POINT, "C"),
    "Relativ Luftfuktighet": Meaning(q.HUMIDITY, "%"),
    "Vindhastighet": Meaning(q.WIND, "m/s"),
    # 360 is north, and 0 is a calm.
    "Vindriktning": Meaning(q.WIND_FROM, "deg", missing=(0,)),
    "Lufttryck reducerat havsytans nivå": Meaning(q.PRESSURE, "hPa"),
    "Havstemperatur": Meaning(q.SEA, "C"),
    "Salthalt": Meaning(q.SALINITY, "psu"),
    "Våghöjd, signifikant 30 min": Meaning(q.WAVE_HEIGHT, "m"),
    "Vågperiod, peakvärde 30 min": Meaning(q.PEAK_PERIOD, "s"),
    "Vågperiod, medelvärde 30 min": Meaning(q.MEAN_PERIOD, "s"),
    "Vågriktning, medelvärde 30 min": Meaning(q.WAVE_FROM, "deg"),
}
_ENGLISH = spelt({"date": "Datum|Representativt dygn", "time": "Tid", "datetime": "Datum Tid"})
_SOURCE = Source("SMHI", by_name(_NAMES), _ENGLISH, to_utc=in_utc)
_HEADINGS = re.compile(r"^\W*(Datum|Fr.{1,2}n Datum)\b.*$", re.MULTILINE | re.IGNORECASE)
_STATION = re.compile(r"^\W*Stationsnamn\b", re.MULTILINE | re.IGNORECASE)
_POSITION = re.compile(r"(\d\d[.,]\d{3,})\W+(\d\d?[.,]\d{3,})\W*$", re.MULTILINE)


def recognises(names: set[str]) -> bool:
    has_time = {"datum", "tid"} <= names or bool(names & {"datumtid", "frndatumtid"})
    return has_time and bool(names & {"kvalitet", "lufttemperatur", "vindhastighet"})


def read(text: str, name: str, selection: Selection) -> list[Sheet]:
    """Small tables about the station stand above the readings, and remarks beside them."""
    places: list[Place | None] = []
    parts, end = [], 0
    for headings in _HEADINGS.finditer(text):
        station = _STATION.search(text, end, headings.start())
        start = station.start() if station else headings.start() if end else 0
        about = text[start : headings.start()]
        places += [place_in(*position) for position in _POSITION.findall(about)]
        parts += [text[end:start], "\n" * about.count("\n")]
        end = headings.start()

    def site(table: Table, row: Row) -> Place | None:
        return places[-1] if places else None

    return read_sheets("".join(parts) + text[end:], name, selection, replace(_SOURCE, site=site))
