"""Airport observations (ASOS and METAR) from the Iowa Environmental Mesonet."""

from sprayice.weather import quantities as q
from sprayice.weather.quantities import Meaning
from sprayice.weather.sources.table import Source, by_name

_NAMES = {
    "tmpf": Meaning(q.AIR, "F"),
    "tmpc": Meaning(q.AIR, "C", rank=1),
    "dwpf": Meaning(q.DEW_POINT, "F"),
    "dwpc": Meaning(q.DEW_POINT, "C", rank=1),
    "relh": Meaning(q.HUMIDITY, "%"),
    "drct": Meaning(q.WIND_FROM, "deg"),
    "sknt": Meaning(q.WIND, "kn"),
    "sped": Meaning(q.WIND, "mph", rank=1),
    "mslp": Meaning(q.PRESSURE, "hPa"),
    "alti": Meaning(q.PRESSURE, "inHg", rank=1),
    "p01i": Meaning(q.PRECIPITATION, "in"),
    "p01m": Meaning(q.PRECIPITATION, "mm", rank=1),
    "wxcodes|presentwx": Meaning(q.IS_FREEZING, freezing=r"fz(ra|dz)"),
}

# The user chooses the time zone, and the file does not say which. UTC is the usual one.
SOURCE = Source("ASOS", by_name(_NAMES), english={"valid": "time"}, missing=("m",))


def recognises(names: set[str]) -> bool:
    return "valid" in names and bool(names & {"tmpf", "tmpc", "sknt", "sped", "drct", "relh"})
