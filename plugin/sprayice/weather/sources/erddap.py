"""Tables from an ERDDAP server, as .csv, .csvp, .tsv or .json. Each column comes with its unit."""

import re
from dataclasses import replace
from typing import Any

from sprayice.files.limits import check_json_table
from sprayice.files.tables import Row, Table
from sprayice.weather import quantities as q
from sprayice.weather.quantities import Meaning
from sprayice.weather.selection import ASK_FOR_COLUMN, Selection
from sprayice.weather.sheet import Sheet
from sprayice.weather.sources import general
from sprayice.weather.sources.clock import bare_name
from sprayice.weather.sources.table import Source, by_name, find_tables, in_utc, read_sheet

# Most servers use CF's standard names. These are the others of NOAA and of Canada's buoys.
_short_names = by_name(
    {
        "wspu|uwnd|ugrd10m": Meaning(q.WIND_EAST),
        "wspv|vwnd|vgrd10m": Meaning(q.WIND_NORTH),
        "rhum|rh2m": Meaning(q.HUMIDITY),
        "slp|prmslmsl": Meaning(q.PRESSURE),
        "wind_spd_avg": Meaning(q.WIND),
        "wind_dir_avg": Meaning(q.WIND_FROM),
        "air_temp_avg|tmp2m": Meaning(q.AIR),
        "air_pressure_avg": Meaning(q.PRESSURE),
        "air_humidity_avg": Meaning(q.HUMIDITY),
        "surface_temp_avg|analysed_sst": Meaning(q.SEA),
        "wave_ht_sig|Thgt": Meaning(q.WAVE_HEIGHT),
        "wave_dir_avg|Tdir": Meaning(q.WAVE_FROM),
        "Tper": Meaning(q.PEAK_PERIOD),
        "whgt": Meaning(q.WIND_SEA_HEIGHT),
        "wper": Meaning(q.WIND_SEA_PERIOD),
        "shgt": Meaning(q.SWELL_HEIGHT),
        "sper": Meaning(q.SWELL_PERIOD),
        "sdir": Meaning(q.SWELL_FROM),
    }
)
_ITS_UNITS = re.compile(r"degrees?_(c|north|east|true|celsius)\b|\bm s-1", re.IGNORECASE)
_DEEPEST_M = 20.0


def meaning(heading: str) -> Meaning | None:
    found = _short_names(heading) or general.sure_meaning(heading)
    return replace(found, rank=found.rank % q.ADDED) if found and found.converter else None


def _of_wave_model(heading: str) -> Meaning | None:
    return Meaning(q.WIND_SEA_FROM) if bare_name(heading) == "wdir" else meaning(heading)


def flags(table: Table, column: int) -> tuple[int, str] | None:
    """In both OceanSITES and QARTOD flags, 3 is doubtful, 4 is bad and 9 is missing."""
    names = [bare_name(heading) for heading in table.headings]
    for suffix in ("qc", "qcagg"):
        if names[column] + suffix in names:
            return names.index(names[column] + suffix), "349"
    return None


SOURCE = Source("ERDDAP", meaning, to_utc=in_utc, flags=flags, is_buoy=True)


def has_its_units(head: str) -> bool:
    return bool(_ITS_UNITS.search(head))


def read(text: str, name: str, selection: Selection) -> list[Sheet]:
    return _sheets(find_tables(text, name, selection, SOURCE), name, selection)


def read_json(content: Any, name: str, selection: Selection) -> list[Sheet]:
    names, units, rows = (content["table"][key] for key in ("columnNames", "columnUnits", "rows"))
    check_json_table(len(rows), len(names), name)
    headings = [f"{n} ({unit})" if unit else str(n) for n, unit in zip(names, units, strict=True)]
    lines = [Row(n, [str(row[i]) for i in range(len(names))]) for n, row in enumerate(rows, 1)]
    if not lines:
        raise ValueError(f"{name}: it holds no readings")
    return _sheets([Table(name, headings, lines)], name, selection)


def _sheets(tables: list[Table], name: str, selection: Selection) -> list[Sheet]:
    sheets = []
    for table in tables:
        for heading in table.headings:
            if general.is_air_or_sea(heading) and selection.told(heading) is None:
                keys = {found.key for found in map(meaning, table.headings) if found}
                if not {q.AIR, q.SEA} <= keys:
                    raise ValueError(
                        f"{name}: the column {heading!r} may be the air or the sea; "
                        f"{ASK_FOR_COLUMN}, as in '{heading}=sea temp'"
                    )
        # Beside WAVEWATCH III's wind sea, `wdir` is the direction of that, and not of the wind.
        is_wave_model = {"whgt", "wper", "thgt", "tdir"} & {*map(bare_name, table.headings)}
        source = replace(SOURCE, meaning=_of_wave_model) if is_wave_model else SOURCE
        sheets.append(read_sheet(shallowest_first(table), selection, source))
    return sheets


def shallowest_first(table: Table) -> Table:
    """A mooring gives a row for each depth, and the first reading at each time is used."""
    depths = [i for i, h in enumerate(table.headings) if bare_name(h) in ("depth", "deph")]
    if depths and len({row.cells[depths[0]] for row in table.rows}) > 1:

        def depth_m(row: Row) -> float:
            return table.number(row, depths[0]) or 0.0

        near = sorted((row for row in table.rows if depth_m(row) <= _DEEPEST_M), key=depth_m)
        if near:
            table.rows = near
            table.notes.append("of several depths, took the one nearest the surface")
    return table
