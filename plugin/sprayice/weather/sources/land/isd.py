"""NOAA's Integrated Surface Database as CSV. A cell holds several numbers, each with its flag."""

from dataclasses import replace

from sprayice.files.tables import Table
from sprayice.weather import quantities as q
from sprayice.weather.quantities import Meaning
from sprayice.weather.selection import Selection
from sprayice.weather.sheet import Sheet
from sprayice.weather.sources.clock import bare_name
from sprayice.weather.sources.table import Source, by_name, find_tables, in_utc, read_sheet

_PRESSURE = Meaning(q.PRESSURE, "hPa", missing=(99999,), scale=0.1, is_spare=True)
# The column, the place of the number in its cell, and what that is.
_PARTS = {
    "WND direction": ("wnd", 0, Meaning(q.WIND_FROM, "deg", missing=(999,))),
    "WND speed": ("wnd", 3, Meaning(q.WIND, "m/s", missing=(9999,), scale=0.1)),
    "TMP": ("tmp", 0, Meaning(q.AIR, "C", missing=(9999,), scale=0.1)),
    "DEW": ("dew", 0, Meaning(q.DEW_POINT, "C", missing=(9999,), scale=0.1)),
    "SLP": ("slp", 0, _PRESSURE),
    "MA1 altimeter": ("ma1", 0, replace(_PRESSURE, rank=1)),
    "SA1": ("sa1", 0, Meaning(q.SEA, "C", missing=(999,), scale=0.1)),
}
_SUSPECT_OR_WRONG = "2367"
_SOURCE = Source(
    "NOAA ISD",
    by_name({name: meaning for name, (_, _, meaning) in _PARTS.items()}),
    english={"wnd": "wnd"},
    to_utc=in_utc,
    flags=lambda table, i: (i + 1, _SUSPECT_OR_WRONG) if table.headings[i] in _PARTS else None,
)


def recognises(names: set[str]) -> bool:
    return {"station", "date"} <= names and (
        {"wnd", "tmp"} <= names or bool("reporttype" in names and names & {"wnd", "tmp"})
    )


def read(text: str, name: str, selection: Selection) -> list[Sheet]:
    tables = find_tables(text, name, selection, _SOURCE)
    return [read_sheet(_split(table), selection, _SOURCE) for table in tables]


def _split(table: Table) -> Table:
    """Give each number a column, with its flag in the next."""
    names = [bare_name(heading) for heading in table.headings]
    parts = {h: (names.index(name), at) for h, (name, at, _) in _PARTS.items() if name in names}
    kept = sorted({*range(len(names))} - {index for index, _ in parts.values()})
    for row in table.rows:
        cells = [row.cells[index] for index in kept]
        for index, at in parts.values():
            pair = row.cells[index].split(",")[at : at + 2] if row.cells[index] else ["", ""]
            if len(pair) < 2 or "." in pair[0]:
                raise table.error(row, index, "ISD has whole tenths and a flag here, as '-0060,1'")
            cells += [part.strip() for part in pair]
        row.cells[:] = cells
    table.headings = [table.headings[index] for index in kept]
    table.headings += [heading for part in parts for heading in (part, f"{part} flag")]
    return table
