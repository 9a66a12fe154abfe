"""A study's CSV file. Each row is one line, written whole, so a stopped study can go on."""

import csv
import io
import os
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any

from sprayice.files.export import csv_text
from sprayice.studies.one_run import Row
from sprayice.studies.plan import Plan


class Table:
    def __init__(self, path: Path, plan: Plan) -> None:
        """Refuses a file from another study. Failed runs leave its own, to be tried again."""
        self._path, self._plan, self._heading = path, plan, _line(plan.columns)
        if path.exists() and not path.is_file():
            raise ValueError(f"{path}: a study's table must be an ordinary file")
        if path.exists() and path.stat().st_size:
            self.put_in_order(keep_failed=False)
        else:
            path.write_bytes(self._heading)

    def rows(self) -> Iterator[Row]:
        return (row for _, row in self._read())

    def add(self, row: Row) -> None:
        with self._path.open("ab") as file:
            file.write(_line(row.values()))

    def put_in_order(self, keep_failed: bool = True) -> None:
        """So that the file is the same however the runs were shared out."""
        offsets = {row["run"]: at for at, row in self._read() if keep_failed or not row["error"]}
        path = self._path.resolve()
        spare = path.with_name(f"{path.name}.{self._plan.id}")
        try:
            with path.open("rb") as old, spare.open("wb") as new:
                new.write(self._heading)
                for run in sorted(offsets):
                    old.seek(offsets[run])
                    new.write(old.readline())
                new.flush()
                os.fsync(new.fileno())
            spare.replace(path)
        finally:
            spare.unlink(missing_ok=True)

    def _read(self) -> Iterator[tuple[int, Row]]:
        """Each row with its place in the file. A last line that was cut short is left out."""
        with self._path.open("rb") as file:
            if file.readline(len(self._heading)).rstrip() != self._heading.rstrip():
                raise self._refusal("its columns differ")
            number = 1
            while line := file.readline():
                number += 1
                if line.endswith(b"\n") and line.strip():
                    yield file.tell() - len(line), self._row(line, number)

    def _row(self, line: bytes, number: int) -> Row:
        plan = self._plan
        try:
            cells = dict(zip(plan.columns, next(csv.reader([line.decode()])), strict=True))
            if cells["study"] == plan.id:
                results = {k: _value(cells[k], kind) for k, kind in plan.result_columns.items()}
                return dict.fromkeys(plan.columns) | plan.labels(int(cells["run"])) | results
        except (ValueError, csv.Error):
            raise ValueError(
                f"{self._path}: line {number} is damaged; delete it, and that run is played again"
            ) from None
        raise self._refusal("the options, a file's content or the release differ")

    def _refusal(self, cause: str) -> ValueError:
        return ValueError(
            f"{self._path} is from another study, or was saved by another program: {cause}. "
            "Name a new file, or delete this one"
        )


def _line(values: Iterable[Any]) -> bytes:
    text = io.StringIO()
    csv.writer(text).writerow(map(_cell, values))
    return text.getvalue().encode()


def _cell(value: Any) -> Any:
    if isinstance(value, str):
        return csv_text(value)
    return int(value) if isinstance(value, bool) else value


def _value(cell: str, kind: type) -> Any:
    if not cell:
        return None
    return bool(int(cell)) if kind is bool else kind(cell)
