"""Text and JSON, one module a source. A source is known by its headings, and never by one alone.

To add a source, give it `recognises` and a `Source`, or a `read` of its own, and list it here.
"""

import json
import re
from collections.abc import Callable, Iterator
from functools import partial

from sprayice.files.units import squash
from sprayice.weather.selection import Selection
from sprayice.weather.sheet import NoWeatherError, Sheet
from sprayice.weather.sources import (
    copernicus,
    era5,
    erddap,
    general,
    meds,
    met_norway,
    ndbc,
    nora3,
    open_meteo,
    spotter,
)
from sprayice.weather.sources.clock import bare_name
from sprayice.weather.sources.land import asos, eccc, fmi, isd, jma, metar, meteostat, seklima, smhi
from sprayice.weather.sources.table import (
    Source,
    find_tables,
    read_sheet,
    read_sheets,
)

Reader = Callable[[str, str, Selection], list[Sheet]]

_HEAD_LINES, _HEAD_CHARS = 100, 40_000
_OWN = Source("a table of your own", general.meaning, is_typed=True)
_READERS: tuple[tuple[Callable[[set[str]], bool], Reader], ...] = (
    (nora3.recognises, nora3.read),
    (open_meteo.recognises, open_meteo.read),
    (smhi.recognises, smhi.read),
    (isd.recognises, isd.read),
    (jma.recognises, jma.read),
    *(
        (module.recognises, partial(read_sheets, source=module.SOURCE))
        for module in (meds, ndbc, eccc, seklima, fmi, meteostat, asos, spotter)
    ),
    (era5.recognises, era5.read),
    (copernicus.recognises, copernicus.read),
)


def read_text(text: str, name: str, selection: Selection) -> list[Sheet]:
    if not text or text.isspace():
        raise NoWeatherError(f"{name}: the file is empty")
    text = meteostat.with_headings(text)
    head = text[:_HEAD_CHARS].split("\n")[:_HEAD_LINES]
    rows = [names for line in head for names in _names_in(line)]
    for recognises, read in _READERS:
        if any(map(recognises, rows)):
            return read(text, name, selection)
    has_headings = any(general.meaning(name) for names in rows for name in names)
    if not has_headings and metar.has_reports(text[:_HEAD_CHARS]):
        return metar.read(text, name, selection)
    if erddap.has_its_units(top := "\n".join(head[:10])):
        if re.search(r"\bTEMP\b", top) and re.search(r"\bW(SPD|DIR)\b", top):
            return copernicus.read(text, name, selection)
        if "UTC" in top.upper():
            return erddap.read(text, name, selection)
    tables = find_tables(text, name, selection, _OWN)
    longest = max(tables, key=lambda table: len(table.rows))
    if len(tables) > 1:
        first, last = longest.rows[0].line, longest.rows[-1].line
        longest.notes = [f"of several tables, only lines {first} to {last} were read"]
    return [read_sheet(longest, selection, _OWN)]


def _names_in(line: str) -> Iterator[set[str]]:
    """The names in a line, if it may be a row of headings. Words in a title are not names."""
    splits = [re.split(r"[,;\t|]", line)]
    if re.match(r"\W*(yy|yyyy|year|time|station|valid_time|date) ", line, re.IGNORECASE):
        splits.append(re.split(r"\s+(?![(\[])", line.strip()) if len(splits[0]) < 3 else [])
    zones = set(map(squash, re.findall(r"norsk normaltid|norwegian mean time", line.lower())))
    for cells in splits:
        if len(names := {bare_name(cell) for cell in cells} - {""}) > 1:
            yield names | zones


def read_json(text: str, name: str, selection: Selection) -> list[Sheet]:
    try:
        content = json.loads(text)
    except (ValueError, RecursionError) as error:
        raise ValueError(f"{name}: the JSON is damaged: {error}") from None
    try:
        reader = (
            met_norway if "properties" in content else erddap if "table" in content else open_meteo
        )
        return reader.read_json(content, name, selection)
    except (LookupError, TypeError, AttributeError, ValueError) as error:
        if isinstance(error, ValueError) and str(error).startswith(name):
            raise
        raise NoWeatherError(
            f"{name}: this JSON is not an Open-Meteo export with hourly data, "
            "a MET Norway forecast or an ERDDAP table"
        ) from None
