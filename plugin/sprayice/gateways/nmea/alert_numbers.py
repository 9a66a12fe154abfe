"""The number by which an alert panel knows each alert."""

from collections.abc import Collection
from zlib import crc32

# Panels are set up by these numbers, so they never change. Add new ones at the end.
ALERT_NUMBERS = {
    "capsized": 901,
    "downflooded": 902,
    "imo_gm": 903,
    "rails_closed": 904,
    "imo_area_30": 905,
    "imo_area_40": 906,
    "imo_area_30_40": 907,
    "imo_gz": 908,
    "imo_peak": 909,
    "list": 910,
    "water_on_deck": 911,
    "ports_iced": 912,
    "host_stale": 913,
    "recording_failed": 914,
    "rails_closing": 915,
    "heavy_icing": 916,
    "flooding": 917,
    "broaching": 918,
    "imo_weather_heel": 919,
    "imo_weather_area": 920,
    "radar_degraded": 921,
    "radar_disabled": 922,
    "aerial_degraded": 923,
    "aerial_disabled": 924,
    "window_degraded": 925,
    "window_disabled": 926,
    "light_degraded": 927,
    "light_disabled": 928,
    "lifesaving_degraded": 929,
    "lifesaving_disabled": 930,
    "crew_exposed": 931,
    "crew_overworked": 932,
    "broached": 933,
    "engine_failed": 934,
    "steering_failed": 935,
    "steerage_lost": 936,
    "heavy_rolling": 937,
    "high_waves": 938,
    "synchronous_roll": 939,
    "parametric_roll": 940,
    "aground": 941,
    "land_ahead": 942,
    "lee_shore": 943,
    "off_grid": 944,
    "sensor_lost": 945,
}
_SPARE = range(960, 1000)


def spare_number(name: str, taken: Collection[int]) -> int | None:
    """For an alert of a later server. It follows from the name, unless that number is taken."""
    start = crc32(name.encode()) % len(_SPARE)
    numbers = (*_SPARE[start:], *_SPARE[:start])
    return next((number for number in numbers if number not in taken), None)
