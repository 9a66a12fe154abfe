"""From a file to its tables, each with a row a draught, however they were laid out."""

import csv
import re
from collections.abc import Callable
from dataclasses import dataclass, field
from itertools import pairwise

from sprayice.files import archives, workbook
from sprayice.files.limits import check_table_size
from sprayice.files.tables import Row, Table, read_tables
from sprayice.files.text import decode
from sprayice.ships.booklet import headings, remarks
from sprayice.ships.booklet.sides import FORE_OR_AFT, are_sides, split_side, with_side

HEEL = re.compile(
    r"(?:kn|gz|lk|heel|[θφϕ])?[ _(=]*(\d\d?\d?(?:[.,]\d+)?(?:e\+?\d\d?)?)(?![\d.,])(.*)",
    re.IGNORECASE,
)
_NUMBER = re.compile(r"[-+−]?[.,]?\d[\d.,' ]*(e[-+]?\d+)?( ?°| \(fixed\))?", re.IGNORECASE)
_ANGLES = re.compile(r"heel|angle|^[θφϕ]|^deg", re.IGNORECASE)
_SPACED_SIDE = re.compile(rf"(?<=\d) (?={FORE_OR_AFT.pattern}(\s|$))", re.IGNORECASE)
_WIDE_SPACES = "  "
_MAX_LAID_OUT_LINES = 3000  # a longer table is read only as it stands

Grid = list[list[str]]


@dataclass
class Page:
    table: Table
    remarks: list[str]  # the lines of its file or sheet that are not part of a table
    sheet: str = ""
    notes: list[str] = field(default_factory=list)


@dataclass
class _Turned(Table):
    """A table that was written with a line for each quantity. A row's `line` is its place."""

    lines: list[int] = field(default_factory=list)

    def error(self, row: Row, column: int, cause: object) -> ValueError:
        place = f"line {self.lines[column]}, value {row.line} of {self.headings[column]!r}"
        return ValueError(f"{self.source}: {place}: {cause}")


def read_page(
    data: bytes,
    source: str,
    known: Callable[[str], bool],
    fits: Callable[[Table], bool],
    wanted: str,
) -> Page:
    """The table that `fits`; of several, the one for an even keel."""
    if data.startswith(archives.ZIP) and workbook.is_workbook(
        members := archives.unzip(data, source)
    ):
        texts = workbook.sheet_texts(members, source)
    else:
        check_table_size(data, source)
        texts = {"": decode(data, source).content}
    if not any(text.strip() for text in texts.values()):
        raise ValueError(f"{source}: the file is empty")
    pages, faults = [], []
    for sheet, text in texts.items():
        try:
            pages += _pages(
                text, f"{source}, sheet {sheet}" if len(texts) > 1 else source, sheet, known
            )
        except ValueError as error:
            faults.append(error)
    fitting = [page for page in pages if fits(page.table)]
    if faults and not any(_trim(page) == 0 for page in fitting) and len(fitting) != 1:
        raise faults[0]
    if not pages:
        raise ValueError(f"{source}: found no row of headings; it needs {wanted}")
    if len(fitting) > 1:
        fitting = [page for page in fitting if _trim(page) == 0]
        if len(fitting) != 1:
            raise ValueError(
                f"{source}: it holds several tables; give the one for an even keel its own file"
            )
    page = (fitting or pages)[0]
    if page.table.notes:
        raise ValueError(f"{source}: it holds several tables; give each its own file")
    if others := len(pages) + len(faults) - 1:
        page.notes.append(f"took this table, and passed over {others} more")
    if trim := _trim(page):
        page.notes.append(f"it is for a trim of {trim:g}, and is used as if for an even keel")
    return page


def _trim(page: Page) -> float | None:
    is_number = re.fullmatch(r"-?\d+[.,]\d+|0", page.sheet)
    lines = [f"trim {page.sheet}" if is_number else page.sheet, *page.table.titles[::-1]]
    return next((trim for line in lines if (trim := remarks.trim_in(line)) is not None), None)


def _pages(text: str, source: str, sheet: str, known: Callable[[str], bool]) -> list[Page]:
    lines = text.split("\n")
    if len(lines) > _MAX_LAID_OUT_LINES:
        return [Page(table, table.titles, sheet) for table in read_tables(text, source, known)]
    # GHS joins its headings with dashes.
    lines = [re.sub("--+", _WIDE_SPACES, x) if re.search(r"\w--+\w", x) else x for x in lines]
    # Where spaces set the cells apart, the letter of 0.6 A is not a cell.
    lines = [_SPACED_SIDE.sub("", x) if re.match(r"\s*\d", x) else x for x in lines]
    delimiter = max(("\t", ";", ",", "|", _WIDE_SPACES), key=lambda d: _count_numbers(lines, d))
    grid = [_cells(line, delimiter) for line in lines]
    prose = {
        index: " ".join(filter(None, cells))
        for index, cells in enumerate(grid)
        if _is_prose(cells, lines[index], known)
    }
    said, notes = list(prose.values()), list[str]()
    titles = _keep_even_keel(lines, grid, list(prose), notes) or said
    _join_angles_to_headings(lines, grid, delimiter)
    if table := _turned(grid, said, source, delimiter) or _pivoted(grid, source, delimiter):
        table.titles = titles
        return [Page(table, said, sheet, notes)]
    kept = ["" if index in prose else line for index, line in enumerate(lines)]
    tables = [
        table
        for start, end in pairwise([0, *_later_headings(grid), len(lines)])
        for table in read_tables("\n" * start + "\n".join(kept[start:end]), source, known)
    ]
    after = 0
    for table in tables:
        above = [i for i in prose if after <= i < table.rows[0].line]
        table.titles = titles if notes else [prose[index] for index in above]
        after = table.rows[-1].line
    return [Page(table, said, sheet, list(notes)) for table in tables]


def _later_headings(grid: Grid) -> list[int]:
    """The lines where a table with other headings begins, below the figures of the last."""
    starts, current, has_figures = [], list[str](), False
    for index, cells in enumerate(grid):
        filled = [cell.lower() for cell in cells if cell]
        if len(filled) > 2 and _is_number(filled[0]):
            has_figures = bool(current)
        elif len(filled) > 2 and len(filled[0]) > 2 and headings.parse(filled[0]):
            if has_figures and filled != current:
                starts.append(index)
            current, has_figures = filled, has_figures and filled == current
    return starts[:20]


def _cells(line: str, delimiter: str) -> list[str]:
    if delimiter == _WIDE_SPACES:
        return re.split(r"\s{2,}", line.strip())[:500]
    cells = next(csv.reader([line[:20_000]], delimiter=delimiter, skipinitialspace=True), [])
    return [" ".join(cell.split()) for cell in cells[:500]]


def _is_number(cell: str) -> bool:
    return len(cell) < 40 and bool(_NUMBER.fullmatch(split_side(cell)[0]))


def _count_numbers(lines: list[str], delimiter: str) -> int:
    """Split at decimal commas, a row falls into more pieces than its headings do."""
    rows = [cells for line in lines[:200] if len(cells := _cells(line, delimiter)) > 2]
    return sum(sum(map(_is_number, cells)) for cells in rows) * (3 if delimiter in "\t;|" else 1)


def _is_prose(cells: list[str], line: str, known: Callable[[str], bool]) -> bool:
    """A title or a footnote: words, and neither headings nor a row of figures."""
    filled = [cell for cell in cells if cell]
    if not filled or _is_number(filled[0]) or not re.search(r"[^\W\d]{2}", line):
        return False
    if re.match(r"\W*lc[bf]\W+lc[bf]", line, re.IGNORECASE) and not re.search(r"\d|disp", line):
        return True
    if len(filled) > 1 and (sum(map(known, filled)) > 1 or sum(map(_is_number, filled)) > 1):
        return False
    words = re.split(r"\s+(?![(\[])", filled[0])
    if len(filled) == 1:  # perhaps a row whose cells are set apart by single spaces
        is_sentence = re.search(r"\b(from|and|of|is|are|in|for|at)\b|[=:]", line, re.IGNORECASE)
        return bool(is_sentence) or sum(known(w) or _is_number(w) for w in words) < 2
    return len(words) > 2 and not known(filled[0]) and not _ANGLES.search(filled[0])


def _keep_even_keel(lines: list[str], grid: Grid, prose: list[int], notes: list[str]) -> list[str]:
    """Blank out the blocks for other trims. Returns the title of the block that is left."""
    trims = {i: trim for i in prose if (trim := remarks.trim_in(lines[i])) is not None}
    starts = [*trims, len(lines)]
    blocks = {
        start: range(start + 1, end)
        for start, end in pairwise(starts)
        if any(sum(map(_is_number, cells)) > 1 for cells in grid[start + 1 : end])
    }
    found = {trims[start] for start in blocks}
    if len(found) < 2 or 0 not in found:
        return []
    for start, block in blocks.items():
        for index in block if trims[start] else ():
            if sum(map(_is_number, grid[index])) > 1:
                lines[index], grid[index] = "", []
    notes.append("took the rows for an even keel, and passed over those for other trims")
    return ["even keel"]


def _are_angles(cells: list[str]) -> bool:
    found = [HEEL.fullmatch(cell) for cell in cells]
    angles = [float(match[1].replace(",", ".")) for match in found if match]
    return len(angles) == len(cells) > 2 and 30 <= max(angles) <= 180


def _join_angles_to_headings(lines: list[str], grid: Grid, delimiter: str) -> None:
    """Cross curves often have their angles on a line below 'Displacement' and 'Heel'."""
    for index in range(1, len(grid)):
        above, cells = grid[index - 1], grid[index]
        count = next((i for i, cell in enumerate(cells) if HEEL.fullmatch(cell)), 0)
        names = [f"{a} {b}".strip() for a, b in zip(above[:count], cells, strict=False)]
        if not count or len(names) < count or any(map(_is_number, above)):
            continue
        if headings.parse(names[0]) and _are_angles([cell for cell in cells[count:] if cell]):
            grid[index - 1], grid[index] = [], names + cells[count:]
            quote = "" if delimiter == _WIDE_SPACES else '"'
            lines[index - 1] = ""
            lines[index] = delimiter.join(f"{quote}{cell}{quote}" for cell in grid[index])
            return


def _labelled(cells: list[str]) -> tuple[str, list[str]] | None:
    """A line's label and its figures. Maxsurf numbers its lines, and a unit may have a cell."""
    while cells and not cells[-1]:
        cells = cells[:-1]
    has_number = len(cells) > 3 and cells[0].isdecimal() and re.match(r"[^\W\d]{2}", cells[1])
    cells = cells[1:] if has_number or cells[:1] == [""] else cells
    if len(cells) < 3:
        return None
    if not _is_number(cells[1]) and len(cells[1]) < 12 and not re.search(r"\d\d", cells[1]):
        unit = cells[1].strip("()[]-")
        cells = [f"{cells[0]} ({unit})" if unit else cells[0], *cells[2:]]
    figures = [cell for cell in cells[1:] if re.match(r"[-+−]?[.,]?\d", split_side(cell)[0])]
    return (cells[0], cells[1:]) if 2 * len(figures) > len(cells) - 1 > 1 else None


def _with_sides(grid: Grid) -> Grid:
    """In a table with a line for each quantity, A or F may have the line below its figures."""
    joined = [list(cells) for cells in grid]
    for above, cells in pairwise(joined):
        if are_sides(cells[1:]) and not any(map(FORE_OR_AFT.fullmatch, above)):
            for place in range(1, min(len(above), len(cells) + 1)):  # its label may be missing
                if _is_number(above[-place]):
                    above[-place] = with_side(above[-place], cells[-place])
    return joined


def _turned(grid: Grid, said: list[str], source: str, delimiter: str) -> Table | None:
    """The table, if its quantities or its angles of heel run down the first column."""
    numbered = enumerate(_with_sides(grid), 1)
    found = [(number, *row) for number, cells in numbered if (row := _labelled(cells))]
    if len(found) < 3:
        return None
    _, corner, across = found[0]
    labels = [label for _, label, _ in found]
    keys = {heading.key for label in labels if (heading := headings.parse(label))}
    is_by_quantity = len(keys) > 2 or sum(bool(re.match("kn|gz", x, re.I)) for x in labels[1:]) > 2
    if not (is_by_quantity and keys):
        down = [label for label in labels[1:] if not headings.parse(label)]
        is_named = _ANGLES.match(corner) and not headings.parse(corner)
        if not _are_angles(down) or not (is_named or not _are_angles(across)):
            return None
        if any(HEEL.fullmatch(x) and re.search("[^\\d.,°]", x) for x in across) and not is_named:
            return None
        if not headings.parse(corner) or _ANGLES.match(corner):
            name, across = _named_across(corner, across, said, source)
            found[0] = (found[0][0], name, across)
    columns: dict[str, list[str]] = {}
    lines: dict[str, int] = {}
    for number, label, cells in found:  # a wide table may go on in a second block
        columns.setdefault(label, []).extend(cells)
        lines.setdefault(label, number)
    count = max(map(len, columns.values()))
    rows = [
        Row(place + 1, [cells[place] if place < len(cells) else "" for cells in columns.values()])
        for place in range(count)
    ]
    return _Turned(source, list(columns), rows, delimiter, lines=list(lines.values()))


def _named_across(
    corner: str, across: list[str], said: list[str], source: str
) -> tuple[str, list[str]]:
    """The heading for the figures that stand over each column of arms, and those figures."""
    unit = "" if _is_number(across[0]) else re.sub(r"^[\d., ]+", "", across[0])
    figures = [cell.removesuffix(unit).strip() if unit else cell for cell in across]
    if unit and (heading := headings.parse(f"Displacement ({unit})")) and heading.factor:
        return f"Displacement ({unit})", figures
    if unit:
        return f"Draught ({unit})", figures
    for text in (corner, *said[::-1]):
        if named := re.search(r"(displ\w*|dra(?:ugh|f)ts?)", text, re.I):
            full = re.search(rf"{named[1]}\W*(?:in )?(t|tonnes|lt|kg|m|ft)\b", text, re.I)
            name = "Displacement" if named[1].lower().startswith("disp") else "Draught"
            return (f"{name} ({full[1]})" if full else name), figures
    raise ValueError(
        f"{source}: say what the figures over the columns are, as in 'Heel \\ Displacement (t)'"
    )


def _pivoted(grid: Grid, source: str, delimiter: str) -> Table | None:
    """The table, if it has a line for each pair of displacement and angle."""
    head = next((i for i, cells in enumerate(grid) if 3 <= len(cells) <= 6), 0)
    names = grid[head]
    heel = [i for i, name in enumerate(names) if _ANGLES.match(name) and not HEEL.fullmatch(name)]
    arm = [i for i, name in enumerate(names) if re.fullmatch(r"(?i)(kn|gz)\W*(m|ft|cm)?\W*", name)]
    by = [i for i, name in enumerate(names) if (h := headings.parse(name)) and h.key != "Trim"]
    if not (heel and arm and by):
        return None
    arms: dict[tuple[str, ...], Row] = {}
    body = [
        (n, c) for n, c in enumerate(grid[head + 1 :], head + 2) if len(c) >= len(names) and any(c)
    ]
    angles = list(dict.fromkeys(cells[heel[0]] for _, cells in body))[:200]
    for number, cells in body:
        key = tuple(cells[i] for i in by)
        row = arms.setdefault(key, Row(number, [*key, *[""] * len(angles)]))
        place = len(by) + angles.index(cells[heel[0]]) if cells[heel[0]] in angles else None
        if place is None or row.cells[place] not in ("", cells[arm[0]]):
            raise ValueError(f"{source}: line {number} repeats an angle, or is one too many")
        row.cells[place] = cells[arm[0]]
    titles = [names[i] for i in by] + [f"{angle} deg {names[arm[0]][2:]}" for angle in angles]
    return Table(source, titles, list(arms.values()), delimiter)
