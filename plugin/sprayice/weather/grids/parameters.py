"""What the parameters of GRIB mean, in GRIB files and in NetCDF that was made from them."""

from dataclasses import replace

from sprayice.weather import quantities as q
from sprayice.weather.quantities import Meaning
from sprayice.weather.sources import era5

# The short names of ecCodes that ERA5 does not have. Each file gives its units.
_NAMES = {
    "t": Meaning(q.AIR),
    "dpt": Meaning(q.DEW_POINT),
    "r": Meaning(q.HUMIDITY),
    "u": Meaning(q.WIND_EAST),
    "v": Meaning(q.WIND_NORTH),
    "ws": Meaning(q.WIND),
    "wdir": Meaning(q.WIND_FROM),
    "mslet": Meaning(q.PRESSURE),
    "mslma": Meaning(q.PRESSURE),
    "wtmp": Meaning(q.SEA),
    "skt": Meaning(q.SURFACE),
    # WAVEWATCH III puts its peak period under the name of the primary wave's mean.
    "perpw": Meaning(q.PEAK_PERIOD),
    "mpps": Meaning(q.PEAK_PERIOD),
    "dirpw": Meaning(q.WAVE_FROM, rank=1),
    "mdps": Meaning(q.WAVE_FROM, rank=1),
    "pwd": Meaning(q.WAVE_FROM, rank=1),
    "pp1dw": Meaning(q.WIND_SEA_PERIOD),
    "wvdir": Meaning(q.WIND_SEA_FROM),
    "swell": Meaning(q.SWELL_HEIGHT),
    "pp1ds": Meaning(q.SWELL_PERIOD),
    "swper": q.mean_as_peak(q.SWELL_PERIOD, q.ENERGY_PERIOD),
    "swdir": Meaning(q.SWELL_FROM),
    "icec": Meaning(q.ICE_COVER),
    "sithick": Meaning(q.ICE_THICKNESS),
    "icetk": Meaning(q.ICE_THICKNESS),
    "prate": Meaning(q.PRECIPITATION, rank=-1),
    "tprate": Meaning(q.PRECIPITATION, rank=-1),
    "cfrzr": Meaning(q.IS_FREEZING, freezing=r"^1\.0$"),
    "fzra": Meaning(q.FREEZING_RAIN),
    "frzr": Meaning(q.FREEZING_RAIN),
    "lsm": Meaning(q.LAND),
}
# WMO's numbers: in edition 1, and as discipline, category and number in edition 2.
_NUMBERS = {
    "t": (11, (0, 0, 0)),
    "dpt": (17, (0, 0, 6)),
    "r": (52, (0, 1, 1)),
    "prate": (59, (0, 1, 7)),
    "cfrzr": (None, (0, 1, 34)),
    "wdir": (31, (0, 2, 0)),
    "ws": (32, (0, 2, 1)),
    "u": (33, (0, 2, 2)),
    "v": (34, (0, 2, 3)),
    "sp": (1, (0, 3, 0)),
    "msl": (2, (0, 3, 1)),
    "lsm": (81, (2, 0, 0)),
    "swh": (100, (10, 0, 3)),
    "wvdir": (101, (10, 0, 4)),
    "shww": (102, (10, 0, 5)),
    "mpww": (103, (10, 0, 6)),
    "swdir": (104, (10, 0, 7)),
    "swell": (105, (10, 0, 8)),
    "swper": (106, (10, 0, 9)),
    "dirpw": (107, (10, 0, 10)),
    "perpw": (108, (10, 0, 11)),
    "mwd": (None, (10, 0, 14)),
    "mwp": (None, (10, 0, 15)),
    "pp1d": (None, (10, 0, 34)),
    "icec": (91, (10, 2, 0)),
    "icetk": (92, (10, 2, 1)),
    "wtmp": (80, (10, 3, 0)),
}
SHORT_NAMES = {number: short for short, both in _NUMBERS.items() for number in both if number}
LAST_WMO_TABLE = 3  # in edition 1, later tables are a centre's own


def meaning(short: str, is_in_air: bool, is_noaa: bool) -> Meaning | None:
    """`is_in_air` says that the level is a height, and not the ground or the sea's surface."""
    if not is_in_air and short in ("t", "dpt", "r"):
        return Meaning(q.SURFACE) if short == "t" else None
    found = _NAMES.get(short) or era5.meaning(short)
    # NOAA's wave model gives the peak period of each part of the sea, whatever the name says.
    return replace(found, to_peak=1) if found and is_noaa else found
