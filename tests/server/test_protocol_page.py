"""docs/protocol.md must name all that the server takes and gives."""

import re
from pathlib import Path

from sprayice.exercise.alerts import RULES
from sprayice_protocol.messages import LIMITS, OPERATIONS

PAGE = (Path(__file__).parents[2] / "docs" / "protocol.md").read_text(encoding="utf-8")
ROWS = [[cell.strip() for cell in line.split("|")[1:-1]] for line in PAGE.splitlines()]


def names(text):
    return set(re.findall(r"`(\w+)`", text))


def second_cells(name):
    return [row[1] for row in ROWS if row and name in names(row[0])]


def test_each_operation_has_its_row():
    for op, fields in OPERATIONS.items():
        assert set(fields) in [names(cell) for cell in second_cells(op)], op


def test_each_limit_and_alert_has_its_row():
    for name, limit in LIMITS.items():
        assert f"{limit:,}" in second_cells(name), name
    for name, rule in RULES.items():
        assert f"`{rule.level}`" in second_cells(name), name


def test_each_key_of_each_reply_is_named(desk):
    hello, history = desk("hello"), desk("history")
    maps = [hello, hello["ship"], hello["ship"]["elements"], hello["ship"]["hull"]]
    maps += [hello["scenario"], hello["variables"], hello["variables"]["inputs"]["speed_ms"]]
    maps += [history, history["trends"], history["log"][0], desk("debrief")["debrief"]]
    maps += [desk("state"), desk("status"), desk("step", timing=True)]
    maps += [desk("look_ahead", horizon_s=1), desk("icing_polar", speeds_ms=[])]
    assert {key for each in maps for key in each} - names(PAGE) == {"ok"}
