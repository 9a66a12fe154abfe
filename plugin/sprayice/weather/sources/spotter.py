"""Sofar's Spotter buoys, as CSV from their dashboard."""

from sprayice.weather import quantities as q
from sprayice.weather.quantities import Meaning
from sprayice.weather.sources.table import Source, by_name, in_utc

_NAMES = {
    "Peak Direction": Meaning(q.WAVE_FROM, "deg", rank=1),
    "Mean Direction": Meaning(q.WAVE_FROM, "deg"),
    "Surface Temperature": Meaning(q.SEA, "C"),
    "Mean Barometric Pressure": Meaning(q.PRESSURE, "hPa"),
}

# Its humidity is that inside the hull.
SOURCE = Source("Spotter", by_name(_NAMES), not_weather=("humidity",), to_utc=in_utc, is_buoy=True)


def recognises(names: set[str]) -> bool:
    return "significantwaveheight" in names and bool(names & {"epochtime", "batteryvoltage"})
