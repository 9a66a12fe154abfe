"""Raw METAR and SPECI reports from airports, with or without a date before each."""

import re
import warnings
from datetime import date, timedelta
from typing import Any

from sprayice.files.extras import need_weather_extra
from sprayice.files.tables import Row, Table
from sprayice.weather import quantities as q
from sprayice.weather.quantities import Meaning
from sprayice.weather.selection import Selection
from sprayice.weather.sheet import Sheet
from sprayice.weather.sources.table import Source, by_name, in_utc, read_sheet

# A forecast (TAF) begins in the same way, and then gives the days and hours that it is for.
_REPORT = re.compile(
    r"\b([A-Z][A-Z\d]{3}) +(\d\d)(\d\d)(\d\d)Z +(?! |\d{4}/\d{4} |\d{6} )"
    r"((?:[A-Z\d/+$. -]|\n +(?=[A-Z\d/+-])(?!\d{12}|METAR|SPECI|\w{4} \d{6}Z)){0,500})"
)
_STAMP = re.compile(r"(?<!\d)((?:19|20)\d\d)[-/]?(\d\d)[-/]?(\d\d)(?:\d{4})?(?!\d)")
# The library's name for each reading, its word for the unit, and what it means to us.
_READINGS = {
    "wind direction": ("wind_dir", (), Meaning(q.WIND_FROM, "deg")),
    "wind speed": ("wind_speed", ("KT",), Meaning(q.WIND, "kn")),
    "temperature": ("temp", ("C",), Meaning(q.AIR, "C")),
    "dew point": ("dewpt", ("C",), Meaning(q.DEW_POINT, "C")),
    "QNH": ("press", ("HPA",), Meaning(q.PRESSURE, "hPa")),
    "precipitation": ("precip_1hr", ("IN",), Meaning(q.PRECIPITATION, "in")),
}
_MEANINGS = {name: meaning for name, (_, _, meaning) in _READINGS.items()}
_MEANINGS["weather"] = Meaning(q.IS_FREEZING, freezing=r"fz(ra|dz)")
_SOURCE = Source("METAR", by_name(_MEANINGS), to_utc=in_utc)


def has_reports(text: str) -> bool:
    return any(re.search(r"\d(KT|MPS)\b", found[5]) for found in _REPORT.finditer(text))


def read(text: str, name: str, selection: Selection) -> list[Sheet]:
    need_weather_extra(name, "a file of METAR reports", "metar")
    from metar.Metar import Metar

    rows, line, end, damaged = [], 1, 0, []
    stamp = _STAMP.search(text)
    for found in _REPORT.finditer(text):
        line += text.count("\n", end, found.start())
        stamp = [stamp, *_STAMP.finditer(text, end, found.start())][-1]
        station, day, hour, minute, groups = found.groups()
        if stamp and not (day := _date(int(day), stamp)):
            raise ValueError(f"{name}: line {line}: the report is not for the date before it")
        with warnings.catch_warnings(action="ignore"):  # it warns of each group that it passes over
            report = Metar(" ".join([station, "010000Z", *groups.split()]), 1, 2000, strict=False)
        if not report.decode_completed:
            damaged.append(line)
        rows.append(Row(line, [station, day, f"{hour}:{minute}", *_cells(report)]))
        line, end = line + groups.count("\n"), found.end()
    table = Table(name, ["station", "date" if stamp else "day", "time", *_MEANINGS], rows)
    if damaged:
        table.notes.append(
            f"{len(damaged)} reports were read only in part, as on line {damaged[0]}"
        )
    if not stamp:
        days = [int(row.cells[1]) for row in rows]
        if max(days) - min(days) > len(set(days)) + 20:
            raise ValueError(
                f"{name}: its reports pass the end of a month; write the date before each, "
                "as 202501140000"
            )
        table.notes.append("the reports give no month, so times count from the first")
    return [read_sheet(table, selection, _SOURCE)]


def _date(day: int, stamp: re.Match[str]) -> str:
    """A report gives only the day of the month. Empty if that is not near the stamp's."""
    try:
        stamped = date(*map(int, stamp.groups()))
    except ValueError:
        return ""
    near = (stamped + timedelta(days) for days in sorted(range(-14, 15), key=abs))
    return next((str(found) for found in near if found.day == day), "")


def _cells(report: Any) -> list[str]:
    readings = [(getattr(report, name), unit) for name, unit, _ in _READINGS.values()]
    numbers = ["" if found is None else f"{found.value(*unit):.6f}" for found, unit in readings]
    return [*numbers, " ".join("".join(filter(None, parts)) for parts in report.weather)]
