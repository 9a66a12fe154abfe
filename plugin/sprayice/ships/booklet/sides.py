"""The letters that stand for a sign: aft, forward, starboard and port."""

import re

from sprayice.files.tables import Row, Table, is_empty
from sprayice.ships.booklet import headings

FORE_OR_AFT = re.compile(r"\(?(a|aft|abaft|f|fwd|fore|ford|for'd|forward)\.?\)?", re.IGNORECASE)
_AFTER = re.compile(rf"(?P<figure>.*\d) ?(?P<side>{FORE_OR_AFT.pattern}|[sp])", re.IGNORECASE)
_BEFORE = re.compile(rf"(?P<side>{FORE_OR_AFT.pattern}) ?(?P<figure>[.,]?\d.*)", re.IGNORECASE)


def split_side(cell: str) -> tuple[str, str]:
    """The figure, and a, f, s, p or nothing. GHS writes 0.600a, and booklets 0.6 A or A 0.6."""
    found = _AFTER.fullmatch(cell) or _BEFORE.fullmatch(cell)
    return (found["figure"], found["side"].lstrip("(")[0].lower()) if found else (cell, "")


def are_sides(cells: list[str]) -> bool:
    filled = [cell for cell in cells if not is_empty(cell)]
    return bool(filled) and all(map(FORE_OR_AFT.fullmatch, filled))


def with_side(figure: str, side: str) -> str:
    return figure if is_empty(side) else f"{figure} {side}"


def _is_centre(text: str) -> bool:
    return bool((heading := headings.parse(text)) and heading.key in ("LCB", "LCF"))


def join_side_columns(table: Table) -> None:
    """Move each A or F that has a column of its own to its figure, and drop that column."""
    names = table.headings
    sides = [i for i in range(len(names)) if are_sides([row.cells[i] for row in table.rows])]
    figures = [i for i in range(len(names)) if i not in sides]

    def serves(side: int, step: int) -> bool:
        """One heading may span the letter and its figure."""
        return side + step in figures and _is_centre(names[side + step] or names[side])

    # All the letters stand on the same side of their figures. Others belong to trim or LCG.
    step = max((-1, 1), key=lambda step: sum(serves(side, step) for side in sides))
    for side in [side for side in sides if serves(side, step)][::-1]:
        names[side + step] = names[side + step] or names[side]
        del names[side]
        rows, table.rows = table.rows, []
        for line, cells in rows:
            joined = list(cells)
            joined[side + step] = with_side(cells[side + step], cells[side])
            table.rows.append(Row(line, joined[:side] + joined[side + 1 :]))
