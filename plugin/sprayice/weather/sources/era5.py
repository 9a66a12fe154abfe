"""ECMWF's short names, as ERA5 has them in CSV and NetCDF from the Climate Data Store."""

from sprayice.weather import quantities as q
from sprayice.weather.quantities import Meaning
from sprayice.weather.selection import Selection
from sprayice.weather.sheet import Column, Sheet
from sprayice.weather.sources.clock import bare_name
from sprayice.weather.sources.table import Source, by_name, find_tables, in_utc, read_sheet

# Precipitation types 3 and 12 of WMO's code table 4.201 are freezing rain and freezing drizzle.
FREEZING_TYPES = r"^(3|12)([.,]0*)?$"
meaning = by_name(
    {
        "t2m|2t|2m_temperature": Meaning(q.AIR, "K"),
        "d2m|2d|2m_dewpoint_temperature": Meaning(q.DEW_POINT, "K"),
        "r2|2r": Meaning(q.HUMIDITY, "%"),
        "sst|sea_surface_temperature": Meaning(q.SEA, "K"),
        "u10|10u|10m_u_component_of_wind": Meaning(q.WIND_EAST, "m/s"),
        "v10|10v|10m_v_component_of_wind": Meaning(q.WIND_NORTH, "m/s"),
        "u100|100u": Meaning(q.WIND_EAST, "m/s", height_m=100),
        "v100|100v": Meaning(q.WIND_NORTH, "m/s", height_m=100),
        "si10|10si": Meaning(q.WIND, "m/s"),
        "wdir10|10wdir": Meaning(q.WIND_FROM, "deg"),
        "msl|prmsl|mean_sea_level_pressure": Meaning(q.PRESSURE, "Pa"),
        "sp": Meaning(q.PRESSURE, "Pa", rank=1),
        "swh|significant_height_of_combined_wind_waves_and_swell": Meaning(q.WAVE_HEIGHT, "m"),
        "pp1d": Meaning(q.PEAK_PERIOD, "s"),
        "mwp": Meaning(q.ENERGY_PERIOD, "s"),
        "mp1": Meaning(q.MEAN_PERIOD, "s"),
        "mp2": Meaning(q.CROSSING_PERIOD, "s"),
        "mwd": Meaning(q.WAVE_FROM, "deg"),
        "shww": Meaning(q.WIND_SEA_HEIGHT, "m"),
        "mpww": q.mean_as_peak(q.WIND_SEA_PERIOD, q.ENERGY_PERIOD),
        "p1ww": q.mean_as_peak(q.WIND_SEA_PERIOD),
        "mdww": Meaning(q.WIND_SEA_FROM, "deg"),
        "shts": Meaning(q.SWELL_HEIGHT, "m"),
        "mpts": q.mean_as_peak(q.SWELL_PERIOD, q.ENERGY_PERIOD),
        "p1ps": q.mean_as_peak(q.SWELL_PERIOD),
        "mdts": Meaning(q.SWELL_FROM, "deg"),
        "swh1": Meaning(q.SWELL_HEIGHT, "m", rank=1),
        "mwd1": Meaning(q.SWELL_FROM, "deg", rank=1),
        "siconc|ci": Meaning(q.ICE_COVER, "fraction"),
        "tp": Meaning(q.PRECIPITATION, "m"),  # in the hour before
        "ptype": Meaning(q.IS_FREEZING, freezing=FREEZING_TYPES),
    }
)
SOURCE = Source("ERA5", meaning, to_utc=in_utc)
_ENSEMBLE_STEP_H = 3


def read(text: str, name: str, selection: Selection) -> list[Sheet]:
    sheets = []
    for table in find_tables(text, name, selection, SOURCE):
        members = [i for i, heading in enumerate(table.headings) if bare_name(heading) == "number"]
        is_ensemble = any(table.number(row, i) for i in members for row in table.rows)
        sheets.append(sheet := read_sheet(table, selection, SOURCE))
        for column in sheet.columns:
            if is_ensemble and column.meaning.key == q.PRECIPITATION:
                spread_ensemble_rain(column, sheet.notes)
    return sheets


def spread_ensemble_rain(rain: Column, notes: list[str]) -> None:
    rain.values[:] /= _ENSEMBLE_STEP_H
    notes.append(f"{rain.heading}: taken as a sum over {_ENSEMBLE_STEP_H} h, as in ERA5's ensemble")


def recognises(names: set[str]) -> bool:
    if names & {"2mtemperature", "10mucomponentofwind"}:
        return True
    if (
        names & {"t2m", "d2m", "pp1d", "siconc", "shww", "shts"}
        or {"u10", "v10"} <= names
        or "u100" in names
    ):
        return True
    its_own = {"swh", "mwp", "mwd", "sst", "msl", "sp", "tp", "ptype", "u10", "v10", "v100"}
    its_own |= {"shww", "mpww", "mdww", "shts", "mpts", "mdts"}
    others = {"validtime", "latitude", "longitude", "number", "expver"}
    return "validtime" in names and (names <= its_own | others or {"swh", "mwp"} <= names)
