"""From users' files to weather. Only `load_weather` and `load_record` open a path."""

import re
from collections.abc import Iterable, Iterator, Sequence
from os import PathLike
from pathlib import Path, PureWindowsPath
from typing import Any, Literal, NamedTuple

from sprayice.files import archives, workbook
from sprayice.files.limits import check_json_size, check_table_size
from sprayice.files.text import MAX_FILE_BYTES, decode, looks_misread, read_bytes
from sprayice.weather import grids, sources
from sprayice.weather.grids.whole import with_whole_grids
from sprayice.weather.record import LONGEST, ZONES, Record, Timeline, merge, too_long
from sprayice.weather.released.reader import read_as_released
from sprayice.weather.selection import ASK_FOR_COLUMN, ASK_FOR_ENCODING, Selection, is_named
from sprayice.weather.sheet import NoWeatherError, Sheet
from sprayice.weather.sources.land import jma
from sprayice.weather.weather import MARK, Weather, unpack
from sprayice_protocol.variables import MAX_DURATION_S

MAX_FILES = 200  # a forecast may come as one file for each hour
_MAX_TOTAL_BYTES = 2 * MAX_FILE_BYTES
_END_BYTES = 30_000
_NETCDF = (b"CDF\x01", b"CDF\x02", b"CDF\x05", grids.HDF5)
_GRIB = re.compile(rb"GRIB...[\x01\x02]", re.DOTALL)  # a bulletin's heading may come first
_JSON = re.compile(rb"[\s\x00\xef\xbb\xbf\xfe\xff]*(\[[\s\x00]*)?\{")
_NOT_DATA = re.compile(r"__MACOSX/|(^|/)\.|readme|licen[cs]e|\.(pdf|png|html?|md|xml)$", re.I)

Paths = str | PathLike[str] | Sequence[str | PathLike[str]]


class _File(NamedTuple):
    name: str
    data: bytes
    kind: Literal["netcdf", "grib", "json", "table"]
    is_part: bool  # of an archive or a workbook, where not every part need hold weather


def load_weather(
    paths: Paths,
    start: str | None = None,
    end: str | None = None,
    at: str | None = None,
    **how: Any,
) -> Weather:
    """`how` is the `columns`, `encoding` and `chart_start` of `Selection.parse`, here and below."""
    return _load(paths, Selection.parse(start, end, at, **how), is_to_play=True).weather()


def load_record(
    paths: Paths,
    start: str | None = None,
    end: str | None = None,
    at: str | None = None,
    **how: Any,
) -> Record:
    """A record of any length, with what was understood of each file."""
    return _load(paths, Selection.parse(start, end, at, **how), is_to_play=False)


def read_weather(
    files: Sequence[tuple[str, bytes]],
    start: str | None = None,
    end: str | None = None,
    at: str | None = None,
    **how: Any,
) -> Weather:
    """Merge files, each a name and its bytes. The window and place are as the user wrote them."""
    if len(files) == 1 and files[0][1].startswith(MARK) and not (start or end or at):
        return unpack(files[0][1], files[0][0])
    names = [name for name, _ in files]
    return _read(names, files, Selection.parse(start, end, at, **how), is_to_play=True).weather()


def parse_weather(data: bytes, source: str = "weather") -> Weather:
    return read_weather([(source, data)])


def restore_weather(data: bytes, source: str = "weather") -> Weather:
    """Weather out of a recording, just as it was played."""
    return unpack(data, source) if data.startswith(MARK) else read_as_released(data, source)


def _load(paths: Paths, selection: Selection, is_to_play: bool) -> Record:
    names = [str(path) for path in ([paths] if isinstance(paths, str | PathLike) else paths)]
    return _read(names, ((name, read_bytes(Path(name))) for name in names), selection, is_to_play)


def _read(
    names: Sequence[str], files: Iterable[tuple[str, bytes]], selection: Selection, is_to_play: bool
) -> Record:
    if not 0 < len(names) <= MAX_FILES:
        raise ValueError(f"give from 1 to {MAX_FILES} weather files, not {len(names)}")
    source, left_out = _joined(names), list[str]()
    # Every file is measured before any is read, so that a refusal comes at once.
    plain, total_bytes = list[_File](), 0
    for name, data in files:
        shown = name if len(names) == 1 else PureWindowsPath(name).name
        for file in _unpack(shown, data, left_out):
            plain.append(file)
            total_bytes += len(file.data)
            if total_bytes > _MAX_TOTAL_BYTES or len(plain) > MAX_FILES:
                raise ValueError(
                    f"{source}: unpacked, that is more than {MAX_FILES} files "
                    f"or {_MAX_TOTAL_BYTES // 2**20} MB in all"
                )
    if is_to_play and not (selection.start or selection.end):
        for file in plain:
            _check_span_by_ends(file, selection)
    sheets = list(_sheets(plain, selection, left_out))
    if not sheets:
        raise ValueError(left_out[0] if left_out else f"{source}: it holds no files")
    headings = list(dict.fromkeys(heading for sheet in sheets for heading in sheet.headings))
    for name, _ in selection.columns:
        if not any(is_named(heading, name) for heading in headings):
            listed = ", ".join(headings)[:500] or "none that can be named"
            raise ValueError(f"{source}: there is no column {name!r}; it has {listed}")
    sheets[0].notes += [f"passed over {reason}" for reason in left_out]
    record = merge(sheets, source, selection)
    return with_whole_grids(record, _grid_jobs(plain), selection) if selection.is_start else record


def _joined(names: Sequence[str]) -> str:
    if len(names) == 1:
        return names[0]
    bare = [PureWindowsPath(name).name for name in names]
    joined = " + ".join(bare)
    return joined if len(joined) <= 100 else f"{bare[0][:80]} + {len(bare) - 1} more"


def _unpack(name: str, data: bytes, left_out: list[str], depth: int = 0) -> Iterator[_File]:
    if len(data) > MAX_FILE_BYTES:
        raise ValueError(f"{name}: the file is larger than {MAX_FILE_BYTES // 2**20} MB")
    if archives.is_compressed(data):
        data = archives.decompress(data, name)
    if not data.startswith(archives.ZIP):
        yield _measured(name, data, is_part=depth > 0)
        return
    members = archives.unzip(data, name)
    if workbook.is_workbook(members):
        texts = {k: text for k, text in workbook.sheet_texts(members, name).items() if text.strip()}
        for title, text in texts.items():
            sheet_name = f"{name}, sheet {title}" if len(texts) > 1 else name
            yield _measured(sheet_name, text.encode(), is_part=True)
    elif depth:
        raise ValueError(f"{name}: it is a zip file inside another; unpack the outer one")
    else:
        for inner, content in members.items():
            if not _NOT_DATA.search(inner):
                yield from _unpack(f"{name}, {PureWindowsPath(inner).name}", content, left_out, 1)
            elif "__MACOSX" not in inner:
                left_out.append(f"{name}, {inner}: it is not a data file")


def _measured(name: str, data: bytes, is_part: bool) -> _File:
    if data.startswith(_NETCDF):
        return _File(name, data, "netcdf", is_part)
    if _GRIB.search(data[:1000]):
        return _File(name, data, "grib", is_part)
    if _JSON.match(data[:1000]):
        check_json_size(data, name)
        return _File(name, data, "json", is_part)
    if not data.startswith((b"\xd0\xcf\x11\xe0", b"%PDF", b"BZh", archives.GZIP)):
        check_table_size(data, name)
        return _File(name, data, "table", is_part)
    raise ValueError(
        f"{name}: this kind of file is not read; unpack it, or save it as CSV or .xlsx"
    )


def _check_span_by_ends(file: _File, selection: Selection) -> None:
    """The two ends of a long table show, with no wait, whether it is too long to play."""
    if file.kind != "table" or len(file.data) < 20 * _END_BYTES:
        return
    head, tail = file.data[:_END_BYTES], file.data[-_END_BYTES:]
    try:
        ends = head.rpartition(b"\n")[0] + tail[tail.index(b"\n") :]
        (sheet,) = _text_sheets(file._replace(data=ends), selection)
    except ValueError:
        return  # reading it whole will give the right line and cause
    if not sheet.notes and sheet.span_s[1] - sheet.span_s[0] > MAX_DURATION_S:
        span = Timeline(*sheet.span_s, ZONES[sheet.clock])
        raise too_long(file.name, f"it runs from {span}, which is more than {LONGEST}")


def _grid_jobs(files: Sequence[_File]) -> list[grids.Job]:
    """A forecast's rain is summed from its start, so its GRIB files are one job, the last."""
    jobs = [grids.Job("netcdf", f.name, f.data) for f in files if f.kind == "netcdf"]
    if gribs := [file for file in files if file.kind == "grib"]:
        name = _joined([file.name for file in gribs])
        jobs.append(grids.Job("grib", name, b"".join(file.data for file in gribs)))
    return jobs


def _sheets(files: Sequence[_File], selection: Selection, left_out: list[str]) -> Iterator[Sheet]:
    gribs = [file for file in files if file.kind == "grib"]
    gridded = grids.read_grids(_grid_jobs(files), selection)
    netcdf_sheets = iter(gridded)
    for file in files:
        if file.kind == "netcdf" or (gribs and file is gribs[0]):
            sheet = next(netcdf_sheets) if file.kind == "netcdf" else gridded[-1]
            if isinstance(sheet, Sheet):
                yield sheet
            else:  # one download may come as several files, some with nothing that we use
                left_out.append(str(sheet))
        elif file.kind != "grib":
            try:
                yield from _text_sheets(file, selection)
            except NoWeatherError as error:
                if not file.is_part:
                    raise
                left_out.append(str(error))


def _text_sheets(file: _File, selection: Selection) -> list[Sheet]:
    text = decode(file.data, file.name, selection.encoding or jma.code_page(file.data))
    read = sources.read_json if file.kind == "json" else sources.read_text
    is_misread = text.code_page_assumed and looks_misread(text.content[:_END_BYTES])
    advice = f"the file is not in UTF-8, so {ASK_FOR_ENCODING}, such as cp1251 or cp932"
    try:
        sheets = read(text.content, file.name, selection)
    except ValueError as error:
        if is_misread and ASK_FOR_COLUMN in str(error):
            raise type(error)(f"{error}; {advice}") from None
        raise
    for sheet in sheets:
        if is_misread and any(map(looks_misread, sheet.unused)):
            sheet.notes.append(f"some headings cannot be read: {advice}")
    return sheets
