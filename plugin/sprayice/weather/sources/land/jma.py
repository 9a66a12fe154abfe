"""The Japan Meteorological Agency's past observations. Up to four rows head each column."""

import re
from dataclasses import replace

from sprayice.files.tables import Row, Table
from sprayice.weather import quantities as q
from sprayice.weather.quantities import Meaning
from sprayice.weather.selection import Selection, Site
from sprayice.weather.sheet import Sheet
from sprayice.weather.sources.clock import Times, bare_name
from sprayice.weather.sources.table import Source, by_name, find_tables, read_sheet, spelt

_named = by_name(
    {
        "気温|平均気温": Meaning(q.AIR, "C"),
        "露点温度": Meaning(q.DEW_POINT, "C"),
        "相対湿度|平均湿度": Meaning(q.HUMIDITY, "%"),
        "風速|平均風速": Meaning(q.WIND, "m/s"),
        "海面気圧|平均海面気圧": Meaning(q.PRESSURE, "hPa"),
        "現地気圧|平均現地気圧": Meaning(q.PRESSURE, "hPa", rank=1),
    },
    brackets_are_units=False,
)
_ENGLISH = {"datetime": "年月日時|年月日", "year": "年", "month": "月", "day": "日", "hour": "時"}
_DIRECTION, _QUALITY, _CALM = "風向", "品質情報", "静穏"
_NO_READINGS = re.compile(f"{_QUALITY}|均質番号|現象なし")  # notes on the column before
_POINTS = str.maketrans("北東南西", "NESW")
_BAD = "0124"  # not observed, missing, doubtful, and from too few readings
_UTC_OFFSET_S = 9 * 3600


def _meaning(heading: str) -> Meaning | None:
    found = None if _NO_READINGS.search(heading) else _named(heading)
    return Meaning(q.WIND_FROM, "deg") if found and _DIRECTION in heading else found


def _flags(table: Table, column: int) -> tuple[int, str] | None:
    return (column + 1, _BAD) if _QUALITY in "".join(table.headings[column + 1 :][:1]) else None


def _to_utc(table: Table, times: Times) -> Times:
    if times.clock != "unsaid":
        return times
    return Times(times.times_s - _UTC_OFFSET_S, "utc", times.columns)


_SOURCE = Source("JMA", _meaning, spelt(_ENGLISH), missing=(_CALM,), to_utc=_to_utc, flags=_flags)


def code_page(data: bytes) -> str:
    """Its files are in Shift-JIS. Empty for any other file."""
    marks = (word.encode("cp932") for word in ("ダウンロード", "年月日", "気温", "風速"))
    return "cp932" if any(mark in data[:4000] for mark in marks) else ""


def recognises(names: set[str]) -> bool:
    has_time = bool(names & {"年月日時", "年月日"}) or {"年", "月", "日"} <= names
    return has_time and any(map(_named, names))


def read(text: str, name: str, selection: Selection) -> list[Sheet]:
    sheets = []
    for table in find_tables(text, name, selection, _SOURCE):
        site = _keep_one_station(table, selection)
        for index, heading in enumerate(table.headings):
            cells = [row.cells[index] for row in table.rows]
            if bare_name(heading) == "風速" and any(re.match("[北東南西静]", c) for c in cells):
                table.headings[index] += "" if _DIRECTION in heading else f" ({_DIRECTION})"
                for row in table.rows:
                    row.cells[index] = row.cells[index].translate(_POINTS)
        sheet = read_sheet(
            table, selection if site is None else replace(selection, station=""), _SOURCE
        )
        sheet.unused = [heading for heading in sheet.unused if not _NO_READINGS.search(heading)]
        sheet.site = site
        sheets.append(sheet)
    return sheets


def _keep_one_station(table: Table, selection: Selection) -> Site | None:
    """Stations stand side by side, each named above its columns."""
    above = next((line for line in reversed(table.titles) if line.strip()), "")
    names = [cell.strip(' "') for cell in above.split(table.delimiter)][: len(table.headings)]
    sites = [Site(name, None) for name in dict.fromkeys(names) if name]
    if len(names) < len(table.headings) or names[0] or not sites:
        return None
    try:
        site = sites[selection.choose(sites, table.notes)]
    except ValueError as error:
        raise ValueError(f"{table.source}: {error}") from None
    kept = [index for index, name in enumerate(names) if name in ("", site.name)]
    table.headings = [table.headings[index] for index in kept]
    table.rows = [Row(row.line, [row.cells[index] for index in kept]) for row in table.rows]
    return site
