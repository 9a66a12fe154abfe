"""The columns of one booklet table, as numbers in our units and for the water she floats in."""

import re

import numpy as np

from sprayice.files.tables import Row, is_empty
from sprayice.ships.booklet import headings, remarks
from sprayice.ships.booklet.headings import DISPLACEMENT, DRAUGHT, TRIM, VOLUME, Heading
from sprayice.ships.booklet.layouts import HEEL, Page
from sprayice.ships.booklet.sides import join_side_columns, split_side
from sprayice.ships.spec import ShipSpec
from sprayice.ships.topsides.elements import Floats

_LENGTHS = (DRAUGHT, "KM", "KB", "BM", "LCB", "LCF")
_METRIC = {DISPLACEMENT: "t", VOLUME: "m3", "MCTC": "tmcm", "TPC": "tcm", headings.WATERPLANE: "m2"}
_IMPERIAL = {DISPLACEMENT: "lt", VOLUME: "ft3", "MCTC": "ltftin", "TPC": "ltin"}


class Columns:
    def __init__(self, page: Page, spec: ShipSpec) -> None:
        self.table, self.remarks, self.notes = page.table, page.remarks, page.notes
        self.source, self.spec = page.table.source, spec
        self.places: dict[str, int] = {}
        self.parsed: dict[str, Heading] = {}
        self.used: set[int] = set()
        join_side_columns(self.table)
        self._find()
        self._keep_even_keel()
        self.length_unit = self._usual_length_unit()

    def _find(self) -> None:
        table, hers = self.table, self.spec.water_density_kg_m3
        options: dict[str, list[tuple[bool, int, int, Heading]]] = {}
        for index, text in enumerate(table.headings):
            heading = headings.parse(text)
            if heading and not all(is_empty(row.cells[index]) for row in table.rows):
                is_other_water = remarks.water_in_heading(text) not in (None, hers)
                options.setdefault(heading.key, []).append(
                    (is_other_water, heading.rank, index, heading)
                )
        for key, found in options.items():
            best, *others = sorted(found, key=lambda option: option[:3])
            if others and best[:2] == others[0][:2] and best[1] == 0:
                first, second = (table.headings[option[2]] for option in (best, others[0]))
                raise ValueError(
                    f"{self.source}: the columns {first!r} and {second!r} both give {key}; keep one"
                )
            self.places[key], self.parsed[key] = best[2], best[3]
        masses = [table.headings[option[2]] for option in options.get(DISPLACEMENT, [])]
        waters = {water for text in masses if (water := remarks.water_in_heading(text))}
        # Beside displacements for both waters, a booklet's other columns are for the sea.
        said = max(waters) if len(waters) == len(masses) > 0 else None
        self._usual_water = said or remarks.water_in_remarks(self.remarks) or hers

    def _keep_even_keel(self) -> None:
        """Some tables have a block of rows for each trim."""
        if TRIM not in self.places or DRAUGHT not in self.places:
            return
        rows, trim, draught = self.table.rows, self.places[TRIM], self.places[DRAUGHT]
        level = [row for row in rows if re.match(r"[-+]?0*[.,]?0*(?![\d.,])", row.cells[trim])]
        if len(level) > 1 and len({row.cells[draught] for row in rows}) <= len(rows) / 2:
            if len(level) < len(rows):
                self.notes.append("took the rows for an even keel, and passed over the others")
            self.table.rows = level
        elif not level and len({row.cells[trim] for row in rows}) == 1:
            self.notes.append(
                f"it is for a trim of {rows[0].cells[trim]}, and is used as if for an even keel"
            )

    def _usual_length_unit(self) -> str | None:
        """For headings that give none. If some lengths give their unit, all of them must."""
        said = remarks.length_unit_in(self.remarks)
        if said or any(self.parsed[key].unit for key in _LENGTHS if key in self.parsed):
            return said
        is_imperial = DISPLACEMENT in self.parsed and self.parsed[DISPLACEMENT].unit.startswith("l")
        return None if is_imperial else "m"

    def missing(self, key: str, wanted: str) -> ValueError:
        hint = f"it needs {wanted}"
        for text in self.table.headings:
            if headings.meant(text) == key:
                hint = "it is empty" if headings.parse(text) else f"is {text!r} a misspelling?"
        return ValueError(f"{self.source}: there is no column of {key}; {hint}")

    def heading(self, key: str) -> str:
        return self.table.headings[self.places[key]]

    def sides(self, index: int) -> list[str]:
        return [split_side(row.cells[index])[1] for row in self.table.rows]

    def numbers(self, index: int, negative_side: str = "") -> Floats:
        numbers = []
        for row in self.table.rows:
            sign, (figure, side) = 1, split_side(row.cells[index])
            if side and side in {"a": "af", "s": "sp", "p": "sp"}.get(negative_side, ""):
                sign = -1 if side == negative_side else 1
                figure = figure.lstrip("-−") if side in "af" else figure  # -0.6 A is aft too
                row = Row(row.line, [*row.cells[:index], figure, *row.cells[index + 1 :]])
            if (number := self.table.number(row, index)) is None:
                cause = "the number is missing; fill it in or delete the row"
                raise self.table.error(row, index, cause)
            numbers.append(sign * number)
        self.used.add(index)
        return np.array(numbers, float)

    def column(self, key: str) -> Floats:
        """In metres, tonnes and kilograms, for the water of the table."""
        heading = self.parsed[key]
        if not heading.unit:
            draught_unit = self.parsed[DRAUGHT].unit if DRAUGHT in self.parsed else ""
            is_metric = (self.length_unit or draught_unit) == "m"
            is_imperial = self.length_unit == "ft"
            usual = _METRIC if is_metric else _IMPERIAL if is_imperial else {}
            unit = self.length_unit if key in _LENGTHS else usual.get(key)
            if key == headings.PER_DEGREE and usual:
                unit = "tm" if is_metric else "ltft"
            heading = heading._replace(unit=unit or "")
            note = f"headings with no unit are taken as {'metric' if is_metric else 'ft and LT'}"
            if unit and note not in self.notes and not remarks.length_unit_in(self.remarks):
                self.notes.append(note)
        if heading.factor is None:
            fault = "has a unit that is not known" if heading.unit else "does not say its unit"
            raise ValueError(
                f"{self.source}: the column {self.heading(key)!r} {fault}; "
                f"give one of {heading.units.shown} in brackets"
            )
        return heading.factor * self.numbers(self.places[key], "a" if key[:2] == "LC" else "")

    def water_kg_m3(self, key: str) -> float:
        return remarks.water_in_heading(self.heading(key)) or self._usual_water

    def to_her_water(self, key: str) -> float:
        return 1.0 if key == VOLUME else self.spec.water_density_kg_m3 / self.water_kg_m3(key)

    def require(self, index: int, holds: np.ndarray, cause: str) -> None:
        if not holds.all():
            row = self.table.rows[int(np.argmin(holds))]
            raise self.table.error(row, index, f"{row.cells[index]} cannot be right: {cause}")

    def _drop_repeats(self) -> None:
        """A page may begin with the last row of the one before, with other differences or notes."""
        table = self.table
        read = [i for i, text in enumerate(table.headings) if HEEL.fullmatch(text)]
        read += self.places.values()

        def value(row: Row, index: int) -> object:
            try:
                return table.number(row, index)
            except ValueError:
                return split_side(row.cells[index])

        table.rows = list({tuple(value(row, i) for i in read): row for row in table.rows}.values())

    def rising(self, key: str) -> Floats:
        """Also puts the table's rows in that order, less repeats and a row for the bare keel."""
        table, index = self.table, self.places[key]
        self._drop_repeats()
        values = self.column(key)
        self.require(index, values >= 0, "it must be more than 0")
        order = [row for row in np.argsort(values, kind="stable") if values[row] > 0]
        table.rows, values = [table.rows[row] for row in order], values[order]
        if len(order) < 2:
            raise ValueError(f"{self.source}: it needs rows for two displacements or more")
        self.require(index, np.diff(values, prepend=0) > 0, f"another row has this {key.lower()}")
        return values

    def rising_displacement_kg(self) -> Floats:
        hers = self.spec.water_density_kg_m3
        key = DISPLACEMENT if DISPLACEMENT in self.places else VOLUME
        scale = self.to_her_water(key)
        mass_kg = self.rising(key) * (hers if key == VOLUME else 1000)
        if scale != 1:
            water = self.water_kg_m3(key)
            name = {remarks.FRESH_KG_M3: "fresh water", remarks.SEA_KG_M3: "sea water"}
            self.notes.append(
                f"{self.heading(key)!r} is for {name.get(water, f'water of {water:g} kg/m3')}, "
                f"so it is multiplied by {scale:.4g} for the {name[hers]} that the ship floats in"
            )
        self.check_cover(mass_kg * [[1], [scale]])
        return mass_kg * scale

    def check_cover(self, displacement_kg: Floats) -> None:
        low_t, high_t = displacement_kg.min() / 1000, displacement_kg.max() / 1000
        if not low_t <= self.spec.loading.displacement_t <= high_t:
            raise ValueError(
                f"displacement_t is {self.spec.loading.displacement_t:g}, "
                f"but {self.source} covers only {low_t:g} to {high_t:g} t"
            )

    def at_her_displacement(self, displacement_kg: Floats, column: Floats) -> float:
        return float(np.interp(self.spec.loading.displacement_t * 1000, displacement_kg, column))

    def report(self, notes: list[str] | None) -> None:
        """Hand over the notes, and name every column that was passed over."""
        unused = [
            text or f"column {index + 1}"
            for index, text in enumerate(self.table.headings)
            if index not in self.used and (text or any(row.cells[index] for row in self.table.rows))
        ]
        if notes is not None:
            remarks = self.notes + [f"columns not used: {', '.join(unused)}"] * bool(unused)
            notes += [f"{self.source}: {remark}" for remark in remarks]
