"""A debrief's trends, log and marks as CSV."""

import csv
import io
from collections.abc import Iterable

from sprayice.files.export import csv_text
from sprayice_protocol.messages import Message

_POINTS = {"met": 1, "missed": 0, "open": ""}


def _table(header: Iterable[str], rows: Iterable[Iterable[object]]) -> str:
    text = io.StringIO()
    csv.writer(text).writerows([header, *rows])
    return "\ufeff" + text.getvalue()  # without the mark, Excel misreads the degree signs


def trends_csv(debrief: Message) -> str:
    return _table(debrief["trends"], zip(*debrief["trends"].values(), strict=True))


def log_csv(debrief: Message) -> str:
    texts = ("kind", "source", "text", "by", "sender")
    rows = ([e["time_s"], *(csv_text(e.get(name, "")) for name in texts)] for e in debrief["log"])
    return _table(("time_s", *texts), rows)


def marks_csv(debrief: Message) -> str:
    """A row for each ship in each attempt, and a column for each objective: 1 met, 0 missed."""
    results = debrief["results"]
    texts = list(dict.fromkeys(mark["text"] for row in results for mark in row["marks"]))

    def cells(row: Message) -> list[object]:
        points = {mark["text"]: _POINTS[mark["result"]] for mark in row["marks"]}
        met = sum(mark["result"] == "met" for mark in row["marks"])
        is_whole = row["time_s"] >= debrief["scenario"]["duration_s"] or row["outputs"]["capsized"]
        who = [csv_text(row["trainee_name"] or ""), csv_text(row["ship"]), row["attempt"]]
        totals = ["yes" if is_whole else "no", met, len(row["marks"])]
        return [*who, *totals, *(points.get(text, "") for text in texts)]

    header = ("trainee", "ship", "attempt", "finished", "met", "of", *map(csv_text, texts))
    return _table(header, map(cells, results))
