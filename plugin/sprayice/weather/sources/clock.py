"""The time of each row of a table, however its date and clock are spread over columns."""

import re
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from sprayice.files.dates import DAY_S, ORDERS, DateError, full_year, read_dates
from sprayice.files.tables import Row, Table, is_empty
from sprayice.files.units import DURATION, Quantity, squash
from sprayice.weather.selection import HOW_TO_TELL
from sprayice.weather.sheet import Clock
from sprayice_protocol.variables import MAX_DURATION_S

_ELAPSED = Quantity("time", DURATION, "time t at elapsed elapsedtime")
_ELAPSED_WORDS = {"hours": 3600, "hour": 3600, "hr": 3600, "hh": 3600, "h": 3600, "days": DAY_S}
_ELAPSED_WORDS |= {"minutes": 60, "minute": 60, "min": 60, "seconds": 1}
_STAMP = re.compile(
    r"(utc|local)?(date|time|datetime|dateandtime|timestamp|validtime|hhmm|clock|epochtime|unixtime)"
    r"(utc\d*|gmt\d*|z|local|lt|lst)?|utc|gmt"
)
_PARTS = {
    "year": ("yy", "yyyy", "year", "yr"),
    "month": ("mm", "month", "mo", "mon"),
    "day": ("dd", "day", "dy", "dayno", "daynumber", "dayofmonth"),
    "day of year": ("doy", "dayofyear", "julianday", "jday"),
    "hour": ("hh", "hour", "hr", "h", "hours"),
    "minute": ("mm", "minute", "min", "mn", "minutes"),
    "second": ("ss", "second", "sec", "seconds"),
}
_OFFSET = re.compile(r"(?:utc|gmt) ?([-+−])(\d\d?)(?::?(\d\d)|(\.\d+))?", re.IGNORECASE)
_UTC = re.compile(r"utc|gmt|\bz\b", re.IGNORECASE)
_LOCAL = re.compile(r"local|(?<![a-z])(lst|lt|ship|[a-z]{1,2}[sd]t|[cew]et)(?![a-z])", re.I)
_ZONED_CELL = re.compile(r"\d ?(z|utc|gmt)$|:\d\d ?(utc|gmt)?[-+]\d\d(:?\d\d)?$", re.IGNORECASE)
_A_DATE = re.compile(r"\d{1,4}([-./ ])(\d\d?|[^\W\d]{3,9})\1\d{2,4}\b|(19|20)\d{6}$")
_MIDNIGHT = re.compile(r"[ T]0?0:00(:00)?$| 12:00(:00)? AM$")
_WEEKDAYS = ("mon", "tue", "wed", "thu", "fri", "sat", "sun")
_NO_TIME = "there is no column of time; name one 'time' for dates, or 'time (h)' for hours"
_FURTHEST_S = 1e11


class Times(NamedTuple):
    times_s: np.ndarray
    clock: Clock
    columns: set[int]  # those that were read


def bare_name(heading: str) -> str:
    """The squashed name, without what stands in brackets after it."""
    name = re.split(r"[(\[{（［]", heading)[0]
    return squash(name) or re.sub(r"[\W_]", "", name)  # one in another script stays as it is


def is_time(heading: str) -> bool:
    name = bare_name(heading)
    is_part = any(name in names for names in _PARTS.values())
    return is_part or bool(_STAMP.fullmatch(name) or _elapsed_unit_s(heading))


def row_times(table: Table, names: Sequence[str], orders: Sequence[str] = ORDERS) -> Times:
    """`names` are the bare names of the headings, in English."""
    parts = _parts(names)
    elapsed = [i for i, heading in enumerate(table.headings) if _elapsed_unit_s(heading)]
    stamps = [i for i, name in enumerate(names) if _STAMP.fullmatch(name)]
    # A column headed in hours may still hold 06:30, and one headed Day may hold dates.
    stamps += [i for i in (*elapsed, parts.get("hour")) if i is not None and _has_clock(table, i)]
    stamps += [i for i in (parts.get("day"),) if i is not None and _has_date(table, i)]
    stamps = [
        i
        for i in dict.fromkeys(stamps)
        if (i not in elapsed or _has_clock(table, i)) and _first_filled(table, i)
    ]
    stamps.sort(key=lambda i: not _UTC.search(table.headings[i]))
    parts = {part: i for part, i in parts.items() if i not in stamps}
    elapsed = [i for i in elapsed if i not in stamps]

    clocks = [i for i in stamps if _is_clock(table, i)]
    dates = [i for i in stamps if i not in clocks]
    whole = [i for i in dates if _has_clock(table, i) and not (clocks and _all_midnight(table, i))]
    if whole:
        texts = [_needed_text(table, row, whole[0]) for row in table.rows]
        times = _from_texts(table, texts, whole[:1], orders)
        if elapsed and times.clock == "elapsed" and not parts:
            return _from_elapsed(table, elapsed[0])
        calendar = parts.values() if {"year", "month"} <= parts.keys() else ()
        return times._replace(columns={*dates, *clocks, *calendar})
    hours = [parts[part] for part in ("hour", "minute", "second") if part in parts]
    if not dates and not {"day", "day of year"} & parts.keys():
        # Under any heading, a column of dates beside a clock must not be lost.
        dates = [i for i in range(len(names)) if i not in clocks and _has_date(table, i)][:1]
        if not dates and elapsed and not clocks:
            return _from_elapsed(table, *(hours if len(hours) > 1 else elapsed[:1]))
    return _from_day_and_clock(table, dates[:1], clocks[:1], hours or elapsed[:1], parts, orders)


def _from_day_and_clock(
    table: Table,
    dates: list[int],
    clocks: list[int],
    hours: list[int],
    parts: dict[str, int],
    orders: Sequence[str],
) -> Times:
    hours = [] if clocks else hours
    if dates:
        days, day_columns = _carried(table, dates[0]), dates
    elif {"day", "day of year"} & parts.keys():
        days, day_columns = _calendar_days(table, parts)
    elif clocks:
        days, day_columns = [""] * len(table.rows), []
    else:
        raise ValueError(f"{table.source}: {_NO_TIME}, or {HOW_TO_TELL}")
    if clocks:
        days = [
            f"{day} {_clock_text(_needed_text(table, row, clocks[0]))}".strip()
            for day, row in zip(days, table.rows, strict=True)
        ]
    times = _from_texts(table, days, [*clocks, *day_columns], orders, hours)
    times_s = times.times_s
    if hours:
        since_s = _from_elapsed(table, *hours).times_s
        if since_s.max() <= DAY_S:
            times_s = times_s + since_s
        elif len(hours) == 1 and (since_s % (100 * 3600) < 60 * 3600).all() and _hhmm(table, hours):
            times_s = times_s + since_s // 360_000 * 3600 + since_s % 360_000 // 60
        elif (np.abs(since_s - since_s[0] - (times_s - times_s[0])) <= DAY_S).all():
            return _from_elapsed(table, *hours)  # hours since the start, beside their dates
        else:
            row = table.rows[int(since_s.argmax())]
            raise table.error(row, hours[0], "this is not an hour of the day")
    for index in range(1, len(times_s)) if day_columns else ():
        # A log book's clock may pass midnight with no new date written.
        if times_s[index] < times_s[index - 1] and not table.rows[index].cells[day_columns[0]]:
            times_s[index] -= (times_s[index] - times_s[index - 1]) // DAY_S * DAY_S
    is_dated = bool(dates) or "year" in parts
    clock = times.clock if is_dated else "elapsed"
    if clock == "elapsed":
        times_s = times_s - times_s.min()
    return Times(times_s, clock, {*day_columns, *clocks, *hours, *parts.values()})


def _hhmm(table: Table, hours: list[int]) -> bool:
    """Whether a column of hours holds times such as 600 or 1830."""
    cells = [row.cells[hours[0]] for row in table.rows]
    is_clock = all(cell.isdecimal() and int(cell) <= 2400 for cell in cells)
    return is_clock and not any(0 < int(cell) < 60 and int(cell) % 5 for cell in cells)


def _parts(names: Sequence[str]) -> dict[str, int]:
    """The columns of year, month and so on. MM is the month, unless it follows the hour."""
    found: dict[str, int] = {}
    for part, spellings in _PARTS.items():
        free = [i for i, name in enumerate(names) if name in spellings and i not in found.values()]
        if part == "month":
            free = [i for i in free if not (i and names[i - 1] in _PARTS["hour"])]
        if free and (part not in ("minute", "second") or "hour" in found):
            found[part] = free[0]
    return found


def _elapsed_unit_s(heading: str) -> float | None:
    unit = _ELAPSED.unit_in(heading)
    if unit and unit in DURATION.converters:
        return DURATION.converters[unit](1)
    return _ELAPSED_WORDS.get(bare_name(heading))


def _first_filled(table: Table, column: int) -> str:
    return next((row.cells[column] for row in table.rows if not is_empty(row.cells[column])), "")


def _has_clock(table: Table, column: int) -> bool:
    return any(":" in row.cells[column] for row in table.rows)


def _has_date(table: Table, column: int) -> bool:
    return bool(_A_DATE.match(_first_filled(table, column)))


def _all_midnight(table: Table, column: int) -> bool:
    """A spreadsheet may add 00:00 to a column of plain dates."""
    cells = {row.cells[column] for row in table.rows}
    return all(":" not in cell or _MIDNIGHT.search(cell) for cell in cells)


def _is_clock(table: Table, column: int) -> bool:
    """Whether it holds times of day with no date. A small bare number could be anything."""
    first = _first_filled(table, column)
    if re.fullmatch(r"'?\d\d?([:h]\d\d.{0,16}|\s*[ap]\.?m\.?)", first, re.IGNORECASE):
        return not re.search(r"\d{4}$|/", first) or bool(_ZONED_CELL.search(first))
    if not re.fullmatch(r"'?\d{1,4}([.,]\d\d)?[zZ]?", first):
        return False
    cells = {row.cells[column].strip("'zZ") for row in table.rows} - {""}
    is_hhmm = all(re.fullmatch(r"([01]?\d|2[0-4])[.,]?[0-5]\d|[0-5]?[05]", cell) for cell in cells)
    others = [i for i, heading in enumerate(table.headings) if i != column and is_time(heading)]
    is_padded = all(len(cell) == 4 for cell in cells) and any(cell[0] == "0" for cell in cells)
    return is_hhmm and max(map(len, cells)) > 2 and bool(others or is_padded)


def _clock_text(cell: str) -> str:
    if ":" not in cell and (digits := re.fullmatch(r"'?(\d\d?)[.,](\d\d)|'?(\d{1,4})[zZ]?", cell)):
        padded = (digits[3] or digits[1] + digits[2]).zfill(4)
        return f"{padded[:2]}:{padded[2:]}"
    return cell


def _needed_text(table: Table, row: Row, column: int) -> str:
    if is_empty(row.cells[column]):
        raise table.error(row, column, "the time is missing")
    return row.cells[column]


def _carried(table: Table, column: int) -> list[str]:
    """In a log book, a date holds until the next one is written."""
    texts = [_needed_text(table, table.rows[0], column)]
    for row in table.rows[1:]:
        cell = row.cells[column]
        texts.append(cell if cell.strip('"〃') else texts[-1])
    plain = {text: _plain_date(text) for text in set(texts)}
    return [plain[text] for text in texts]


def _plain_date(text: str) -> str:
    """A date that a clock can be put after."""
    if re.fullmatch(r"(19|20)\d{6}", text, re.ASCII):
        return f"{text[:4]}-{text[4:6]}-{text[6:]}"
    if re.fullmatch(r"[2-7]\d{4}", text, re.ASCII):  # a spreadsheet's count of days
        return str(np.datetime64("1899-12-30") + int(text))
    return _MIDNIGHT.sub("", text)


def _whole_numbers(table: Table, column: int) -> list[int]:
    texts = _carried(table, column)
    numbers = {}
    for row, text in zip(table.rows, texts, strict=True):
        if text not in numbers:
            number = table.number(row, column)
            if number is None or number != int(number) or not 0 <= number < 10_000:
                raise table.error(row, column, f"{text!r} is not a part of a date")
            numbers[text] = int(number)
    return [numbers[text] for text in texts]


def _calendar_days(table: Table, parts: dict[str, int]) -> tuple[list[str], list[int]]:
    """Each row's date as text. With no year or month, the days are counted from any date."""
    day_column = parts.get("day", parts.get("day of year", 0))
    years = [*map(full_year, _whole_numbers(table, parts["year"]))] if "year" in parts else None
    if "month" in parts and "day" in parts:
        days = _whole_numbers(table, day_column)
        if _first_filled(table, parts["month"]).isalpha():
            months: list = _carried(table, parts["month"])
        else:
            months = _whole_numbers(table, parts["month"])
        years = years or _years_for(months, days)
        texts = [f"{y}-{m:0>2}-{d:02}" for y, m, d in zip(years, months, days, strict=True)]
        return texts, [day_column]
    if _first_filled(table, day_column).lower().startswith(_WEEKDAYS):
        counts = np.cumsum(np.diff(_weekdays(table, day_column), prepend=0) % 7)
    else:
        counts = np.array(_whole_numbers(table, day_column))
    steps = np.diff(counts)
    if not years and (steps < -1).any():
        raise table.error(
            table.rows[int((steps < -1).argmax()) + 1],
            day_column,
            "the day goes backwards; add a column for the month, or write whole dates",
        )
    firsts = np.array([f"{year:04}-01-01" for year in years or [2001]], "datetime64[D]")
    return (firsts + (counts - 1)).astype(str).tolist(), [day_column]


def _weekdays(table: Table, column: int) -> list[int]:
    names = [text[:3].lower() for text in _carried(table, column)]
    for row, name in zip(table.rows, names, strict=True):
        if name not in _WEEKDAYS:
            raise table.error(row, column, "this is not a day of the week")
    return [_WEEKDAYS.index(name) for name in names]


def _years_for(months: list, days: list[int]) -> list[int]:
    """Years that let a winter's log run from December into January."""
    spelt = [str(month).lower()[:3] for month in months]
    is_leap = any(m in ("2", "feb") and day == 29 for m, day in zip(spelt, days, strict=True))
    autumn = {"7", "8", "9", "10", "11", "12", "jul", "aug", "sep", "oct", "nov", "dec"}
    crosses = {"12", "dec"} & {*spelt} and {"1", "jan"} & {*spelt} and spelt[0] in autumn
    return [(2004 if is_leap else 2002) - bool(crosses and month in autumn) for month in spelt]


def _from_texts(
    table: Table,
    texts: list[str],
    columns: list[int],
    orders: Sequence[str],
    also: Sequence[int] = (),
) -> Times:
    try:
        moments_s, are_dated = read_dates(texts, MAX_DURATION_S, orders)
    except DateError as error:
        raise table.error(table.rows[error.index], columns[0], error) from None
    times_s = np.round(moments_s).astype(np.int64)
    if not are_dated:
        return Times(times_s - times_s.min(), "elapsed", set(columns))
    heading = " ".join(table.headings[column] for column in (*columns, *also))
    clock: Clock = "utc"
    if _ZONED_CELL.search(texts[0]) or re.fullmatch(r"1\d{9}(\d{3})?", texts[0]):
        pass
    elif offset := _OFFSET.search(heading):
        hours = int(offset[2]) + int(offset[3] or 0) / 60 + float(offset[4] or 0)
        times_s -= round(hours * 3600) * (1 if offset[1] == "+" else -1)
    elif not _UTC.search(heading):
        clock = "local" if _LOCAL.search(heading) else "unsaid"
    return Times(times_s, clock, set(columns))


def _from_elapsed(table: Table, *columns: int) -> Times:
    """The sum of columns of hours, minutes or seconds."""
    total_s = np.zeros(len(table.rows))
    for column, usual_s in zip(columns, (3600, 60, 1), strict=False):
        unit_s = _elapsed_unit_s(table.headings[column]) or usual_s
        for index, row in enumerate(table.rows):
            number = table.number(row, column)
            if number is None:
                raise table.error(row, column, "the time is missing")
            total_s[index] += max(-_FURTHEST_S, min(number * unit_s, _FURTHEST_S))
    return Times(np.round(total_s).astype(np.int64), "elapsed", set(columns))
