"""The assessment: objectives, the instructor's remarks, and ships or attempts side by side."""

from itertools import groupby
from math import hypot

from sprayice.files.units import MILE_M
from sprayice.station.report import summary
from sprayice.station.report.charts import Series, chart, time_axis, value_axis
from sprayice.station.report.markup import Markup, tag
from sprayice.station.words import clock, figure
from sprayice_protocol.messages import Message

_VERDICTS = {"met": "✓ Met", "missed": "✗ Missed", "open": "Not yet", "so_far": "Kept so far"}
_COLUMNS = 5
_MOST_LINES = 8
_MOST_COMPARED = 100


def own_result(debrief: Message) -> Message:
    wanted = debrief["attempt"], debrief["ship"]["name"]
    return next(row for row in debrief["results"] if (row["attempt"], row["ship"]) == wanted)


def _verdict(mark: Message) -> Markup:
    result = "so_far" if mark.get("so_far") else mark["result"]
    return tag("span.kind", _VERDICTS[result], data_result=result)


def objectives_table(result: Message) -> Markup | None:
    rows = [
        tag("tr", tag("td", _verdict(m)), tag("td.half", m["text"]), tag("td.half", m["detail"]))
        for m in result["marks"]
    ]
    return tag("table.objectives", rows) if rows else None


def remarks(result: Message) -> list[Markup]:
    return [
        tag("p.prose.remark", tag("span.note", f"{clock(entry['time_s'])} "), entry["text"])
        for entry in result["remarks"]
    ]


def _name(row: Message, results: list[Message]) -> str:
    attempt = f", attempt {row['attempt']}" if results[-1]["attempt"] > 1 else ""
    return f"{row['trainee_name'] or row['ship']}{attempt}"


def _table(rows: list[Message], results: list[Message], own: Message) -> Markup:
    def line(label: str, cells: list[object]) -> Markup:
        return tag("tr", tag("td", label), [tag("td", cell) for cell in cells])

    def mark(row: Message, text: str) -> list[Markup]:
        found = [each for each in row["marks"] if each["text"] == text][:1]
        return [tag("div", _verdict(each), tag("div.note", each["detail"])) for each in found]

    def made_good(final: Message) -> str:
        return f"{hypot(final['position_north_m'], final['position_east_m']) / MILE_M:.1f} nmi"

    heads = [
        tag("th.own" if row is own else "th", _name(row, results), tag("div.note", row["ship"]))
        for row in rows
    ]
    texts = dict.fromkeys(each["text"] for row in rows for each in row["marks"])
    return tag(
        "table.compared",
        tag("tr", tag("td"), heads),
        line("Outcome", [summary.outcome(row["outputs"], "span.kind") for row in rows]),
        line("Duration", [clock(row["time_s"]) for row in rows]),
        line("Lowest GM", [f"{figure(row['lowest_gm_m'], 2)} m" for row in rows]),
        line(
            "Ice at the end", [f"{figure(r['outputs']['ice_mass_kg'] / 1000, 1)} t" for r in rows]
        ),
        line("Made good", [made_good(row["outputs"]) for row in rows]),
        [line(text, [mark(row, text) for row in rows]) for text in texts],
        any(row["remarks"] for row in rows) and line("Remarks", [remarks(row) for row in rows]),
    )


def _charts(rows: list[Message], results: list[Message]) -> list[Markup]:
    time = time_axis(max(row["time_s"] for row in rows))
    charts = []
    for title, name, scale, span in (("GM, m", "gm_m", 1, 0.2), ("Ice, t", "ice_mass_kg", 1e-3, 1)):
        lines = [
            Series(
                _name(row, results),
                [value * scale for value in row["trends"][name]],
                f"run-{index}",
                at=row["trends"]["time_s"],
            )
            for index, row in enumerate(rows)
        ]
        values = [0, *(value for each in lines for value in each.values)]
        charts.append(chart(title, time, value_axis(min(values), max(values), span), (), *lines))
    return charts


def _whose(row: Message, results: list[Message]) -> str:
    """A trainee may change ships between attempts, or sign on only after the first."""
    on_her = (each["trainee_name"] for each in results if each["ship"] == row["ship"])
    return row["trainee_name"] or next(filter(None, on_her), row["ship"])


def attempts(debrief: Message) -> Markup | None:
    """This trainee's own: the one that is debriefed, and those nearest to it."""
    results, own = debrief["results"], own_result(debrief)
    name = _whose(own, results)
    rows = [r | {"remarks": []} for r in results if _whose(r, results) == name]
    # Two of a class may have one name.
    taken = {row["attempt"] for row in rows if row["ship"] == own["ship"]}
    rows = [row for row in rows if row["ship"] == own["ship"] or row["attempt"] not in taken]
    nearest = sorted(rows, key=lambda row: abs(row["attempt"] - own["attempt"]))[:_COLUMNS]
    if len(nearest) < 2:
        return None
    return _table(sorted(nearest, key=lambda row: row["attempt"]), results, nearest[0])


def _in_tables(rows: list[Message]) -> list[list[Message]]:
    """A trainee's attempts stand together, in one table if they fit."""
    tables: list[list[Message]] = [[]]
    names = [_whose(row, rows) for row in rows]
    by_name = sorted(zip(map(names.index, names), rows, strict=True), key=lambda pair: pair[0])
    for _, pairs in groupby(by_name, lambda pair: pair[0]):
        own = [row for _, row in pairs]
        for part in (own[n : n + _COLUMNS] for n in range(0, len(own), _COLUMNS)):
            if len(tables[-1]) + len(part) > _COLUMNS:
                tables.append([])
            tables[-1] += part
    return tables


def comparison(debrief: Message) -> list[Markup]:
    results, own = debrief["results"], own_result(debrief)
    if len(results) < 2:
        return []
    # Her own attempts matter most, and then the class in this attempt.
    nearest = sorted(
        results, key=lambda r: (r["ship"] != own["ship"], r["attempt"] != own["attempt"])
    )
    listed, drawn = (
        [row for row in results if any(row is each for each in nearest[:most])]
        for most in (_MOST_COMPARED, _MOST_LINES)
    )
    is_on_first_page = len(results) <= _COLUMNS and all(r["ship"] == own["ship"] for r in results)
    parts = [] if is_on_first_page else [_table(rows, results, own) for rows in _in_tables(listed)]
    parts.append(tag("div.pairs", _charts(drawn, results)))
    if len(drawn) < len(results):
        note = f"Of {len(results)} runs, {len(listed)} are listed and {len(drawn)} are drawn."
        parts.append(tag("p.note", note))
    return parts
