"""Open-Meteo's weather and marine exports, as CSV or JSON."""

import re
from dataclasses import replace
from typing import Any

import numpy as np

from sprayice.files.limits import check_json_table
from sprayice.files.tables import Row, Table
from sprayice.weather import quantities as q
from sprayice.weather.quantities import Meaning
from sprayice.weather.selection import Place, Selection
from sprayice.weather.sheet import Sheet
from sprayice.weather.sources import general
from sprayice.weather.sources.clock import Times, bare_name
from sprayice.weather.sources.table import Source, find_tables, place_in, read_sheet

_NAMES = {
    r"temperature_\d+m": Meaning(q.AIR),
    r"dew_?point_2m": Meaning(q.DEW_POINT),
    r"relative_?humidity_2m": Meaning(q.HUMIDITY),
    r"wind_?speed_\d+m": Meaning(q.WIND),
    r"wind_?direction_\d+m": Meaning(q.WIND_FROM),
    "pressure_msl": Meaning(q.PRESSURE),
    "surface_pressure": Meaning(q.PRESSURE, rank=1),
    "sea_surface_temperature": Meaning(q.SEA),
    "wave_height": Meaning(q.WAVE_HEIGHT),
    "wave_peak_period": Meaning(q.PEAK_PERIOD),
    "wave_period": Meaning(q.MEAN_PERIOD),
    "wave_direction": Meaning(q.WAVE_FROM),
    "wind_wave_height": Meaning(q.WIND_SEA_HEIGHT),
    "wind_wave_peak_period": Meaning(q.WIND_SEA_PERIOD),
    "wind_wave_period": q.mean_as_peak(q.WIND_SEA_PERIOD),
    "wind_wave_direction": Meaning(q.WIND_SEA_FROM),
    "swell_wave_height": Meaning(q.SWELL_HEIGHT),
    "swell_wave_peak_period": Meaning(q.SWELL_PERIOD),
    "swell_wave_period": q.mean_as_peak(q.SWELL_PERIOD),
    "swell_wave_direction": Meaning(q.SWELL_FROM),
    "precipitation": Meaning(q.PRECIPITATION),
    "rain": Meaning(q.PRECIPITATION, rank=1),
    # WMO codes for freezing drizzle and freezing rain.
    "weather_?code": Meaning(q.IS_FREEZING, freezing=r"^(56|57|66|67)([.,]0*)?$"),
}
# What may follow a name and is not the name of a model.
_STATISTIC = re.compile(r"_(max|min|mean|sum|dominant|hours|probability|spread|anomaly|type)")
_MAX_EXPORTS = 100
_HEADING = re.compile(r"([^ (\[]*) ?[(\[]?([^)\]]*)")


def _split(heading: str) -> tuple[Meaning, str] | None:
    """The meaning of a heading, and the model that it names."""
    name, unit = _HEADING.findall(heading)[0]
    for pattern, meaning in _NAMES.items():
        found = re.fullmatch(f"({pattern})(_.*)?", name.lower())
        if found and not _STATISTIC.match(found[2] or ""):
            unit = "" if meaning.key == q.IS_FREEZING else unit.replace("undefined", "")
            model = (found[2] or "").strip("_")
            return replace(meaning, unit=unit, height_m=general.height_m(found[1])), model
    return None


def _meaning(heading: str) -> Meaning | None:
    found = _split(heading)
    return found[0] if found and "undefined" not in heading else None


def recognises(names: set[str]) -> bool:
    return "utcoffsetseconds" in names or {"time", "temperature2m"} <= names


def read(text: str, name: str, selection: Selection) -> list[Sheet]:
    """Exports may be joined end to end, each with its own lines about its places."""
    lines = text.split("\n")
    exports: dict[int, list[dict[str, str]]] = {0: []}
    starts = [i for i, line in enumerate(lines) if "utc_offset_seconds" in line.lower()]
    if len(starts) > _MAX_EXPORTS:
        raise ValueError(f"{name}: it holds more than {_MAX_EXPORTS} exports")
    for start in starts:
        keys, exports[start] = _cells(lines[start].lower(), lines[start]), []
        heading, lines[start] = lines[start], ""
        for index in range(start + 1, len(lines)):
            cells = _cells(lines[index], heading)
            if any(re.match(r"'?[-+−]?\d", cell) for cell in cells):
                exports[start].append(dict(zip(keys, cells, strict=False)))
            elif any(cells):  # the next headings
                break
            lines[index] = ""
    source = Source("", _meaning, {"locationid": "locationid"})
    tables = find_tables("\n".join(lines), name, selection, source)
    useful = [t for t in tables if len(t.rows) > 1 and any(map(_meaning, t.headings))] or tables
    sheets = []
    for table in useful:
        start = max(line for line in exports if line < table.rows[0].line)
        sheets.append(_sheet(table, exports[start], selection))
    for table in tables:
        if not any(table is other for other in useful):
            sheets[0].unused += [h for h in table.headings if h and bare_name(h) != "time"]
    return sheets


def _cells(line: str, heading: str) -> list[str]:
    delimiter = next((mark for mark in "\t;|," if mark in heading), " ")
    cells = re.findall(rf'\s*(?:"([^"]*)"|([^{delimiter}]*))\s*(?:[{delimiter}]|$)', line)
    return [(quoted or plain).strip() for quoted, plain in cells]


def read_json(export: Any, name: str, selection: Selection) -> list[Sheet]:
    """One place is an object, and several are a list of them."""
    places = export if isinstance(export, list) else [export]
    block = "hourly" if "hourly" in places[0] else "minutely_15"
    columns, unit_of = places[0][block], places[0][f"{block}_units"]
    count = sum(max(map(len, place[block].values())) for place in places)
    check_json_table(count, len(columns), name)
    headings = ["location_id", *(f"{column} ({unit_of[column]})" for column in columns)]
    rows = [
        Row(line, [str(number), *map(str, cells)])
        for number, place in enumerate(places)
        for line, cells in enumerate(zip(*(place[block][c] for c in columns), strict=True), 1)
    ]
    about = [
        {key: str(place.get(key)) for key in ("latitude", "longitude", "utc_offset_seconds")}
        | {"location_id": str(number)}
        for number, place in enumerate(places)
    ]
    if not rows:
        raise ValueError(f"{name}: it holds no readings")
    return [_sheet(Table(name, headings, rows), about, selection)]


def _sheet(table: Table, places: list[dict[str, str]], selection: Selection) -> Sheet:
    by_id = {place.get("location_id", ""): place for place in reversed(places)}

    names = [bare_name(heading) for heading in table.headings]

    def about(row: Row) -> dict[str, str]:
        return by_id.get(row.cells[names.index("locationid")] if "locationid" in names else "", {})

    def site(table: Table, row: Row) -> Place | None:
        return place_in(about(row).get("latitude", ""), about(row).get("longitude", ""))

    def to_utc(table: Table, times: Times) -> Times:
        offset = about(table.rows[0]).get("utc_offset_seconds", "")
        if times.clock != "unsaid" or not re.fullmatch(r"[-+]?\d{1,5}([.,]0*)?", offset):
            return times
        return Times(times.times_s - int(re.split("[.,]", offset)[0]), "utc", times.columns)

    models = list(dict.fromkeys(found[1] for h in table.headings if (found := _split(h))))
    if len(models) > 1:
        table.notes.append(
            f"of {len(models)} models or members, took the first that has each reading, "
            f"beginning with {models[0] or 'the control'}"
        )
    sheet = read_sheet(table, selection, Source("Open-Meteo", _meaning, to_utc=to_utc, site=site))
    if len(steps_s := np.diff(np.unique(sheet.times_s))):
        for column in sheet.columns:
            if column.meaning.key == q.PRECIPITATION:  # the sum since the row before
                column.values[:] *= 3600 / np.median(steps_s)
    return sheet
