"""Copernicus Marine: the parameter codes of its in-situ data, and those of its models."""

import re

from sprayice.files.tables import Row, Table
from sprayice.weather import quantities as q
from sprayice.weather.quantities import Meaning
from sprayice.weather.selection import Selection
from sprayice.weather.sheet import Sheet
from sprayice.weather.sources import erddap
from sprayice.weather.sources.clock import bare_name
from sprayice.weather.sources.table import Source, by_name, find_tables, in_utc, read_sheet

# TEMP is the sea, and PRES is the pressure in the sea.
meaning = by_name(
    {
        "DRYT": Meaning(q.AIR, "C"),
        "DEWT": Meaning(q.DEW_POINT, "C"),
        "RELH": Meaning(q.HUMIDITY, "%"),
        "TEMP|thetao": Meaning(q.SEA, "C"),
        "PSAL|so": Meaning(q.SALINITY, "psu"),
        "WSPD": Meaning(q.WIND, "m/s"),
        "WDIR": Meaning(q.WIND_FROM, "deg"),
        "WSPE": Meaning(q.WIND_EAST, "m/s"),
        "WSPN": Meaning(q.WIND_NORTH, "m/s"),
        "ATMS": Meaning(q.PRESSURE, "hPa"),
        "ATMP": Meaning(q.PRESSURE, "hPa", rank=1),
        "VHM0": Meaning(q.WAVE_HEIGHT, "m"),
        "VAVH|VGHS|VTDH": Meaning(q.WAVE_HEIGHT, "m", rank=1),
        "VTPK": Meaning(q.PEAK_PERIOD, "s"),
        "VTM10": Meaning(q.ENERGY_PERIOD, "s"),
        "VTM02|VTZA": Meaning(q.CROSSING_PERIOD, "s"),
        "VMDR|VDIR": Meaning(q.WAVE_FROM, "deg"),
        "VPED": Meaning(q.WAVE_FROM, "deg", rank=1),
        "VHM0_WW": Meaning(q.WIND_SEA_HEIGHT, "m"),
        "VTM01_WW": q.mean_as_peak(q.WIND_SEA_PERIOD),
        "VMDR_WW": Meaning(q.WIND_SEA_FROM, "deg"),
        "VHM0_SW1": Meaning(q.SWELL_HEIGHT, "m"),
        "VTM01_SW1": q.mean_as_peak(q.SWELL_PERIOD),
        "VMDR_SW1": Meaning(q.SWELL_FROM, "deg"),
    }
)
_ONLY_ITS_OWN = {"dryt", "dewt", "psal", "atms", "vhm0", "vavh", "vtpk", "vtm02", "vtm10", "vtza"}
_ONLY_ITS_OWN |= {"vmdr", "vped", "tempqc", "wspdqc", "deph", "thetao", "vhm0ww", "vhm0sw1"}


def _meaning(heading: str) -> Meaning | None:
    return meaning(heading) or (None if bare_name(heading) == "pres" else erddap.meaning(heading))


SOURCE = Source(
    "Copernicus Marine",
    _meaning,
    english={"platformid": "station", "platformcode": "station"},
    to_utc=in_utc,
    flags=erddap.flags,
    is_buoy=True,
)


def recognises(names: set[str]) -> bool:
    return bool(names & _ONLY_ITS_OWN) or {"variable", "platformid", "value"} <= names


def read(text: str, name: str, selection: Selection) -> list[Sheet]:
    is_long = re.search(r"\bvariable\b.*\bvalue\b", text[:5000], re.IGNORECASE)
    tables = find_tables(text, name, selection, SOURCE)
    tables = [_widened(table) for table in tables] if is_long else tables
    return [read_sheet(erddap.shallowest_first(table), selection, SOURCE) for table in tables]


def _widened(table: Table) -> Table:
    """The toolbox gives a row for each reading. This gives each variable its column."""
    names = [bare_name(heading) for heading in table.headings]
    if not {"variable", "value"} <= set(names):
        return table
    kept = [i for i, n in enumerate(names) if n in ("platformid", "time", "latitude", "longitude")]
    kept += [i for i, name in enumerate(names) if name == "depth"]
    code, value = names.index("variable"), names.index("value")
    flag = names.index("valueqc") if "valueqc" in names else None
    codes = list(dict.fromkeys(row.cells[code] for row in table.rows))
    known = [found for found in codes if meaning(found)][:40]
    rows: dict[tuple[str, ...], Row] = {}
    for row in table.rows:
        if row.cells[code] in known:
            key = tuple(row.cells[i] for i in kept)
            cells = rows.setdefault(key, Row(row.line, [*key, *[""] * 2 * len(known)])).cells
            place = len(kept) + 2 * known.index(row.cells[code])
            cells[place : place + 2] = row.cells[value], "" if flag is None else row.cells[flag]
    if not rows:
        raise ValueError(f"{table.source}: none of its variables is weather: {codes[:20]}")
    headings = [table.headings[i] for i in kept] + [h for c in known for h in (c, f"{c}_QC")]
    others = [found for found in codes if found not in known]
    notes = [f"variables not used: {', '.join(others)}"] if others else []
    return Table(table.source, headings, list(rows.values()), table.delimiter, notes=notes)
