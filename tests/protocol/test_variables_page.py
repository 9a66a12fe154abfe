"""docs/variables.md is made from the variable table. Run this file to write it again."""

from math import isfinite
from pathlib import Path

from sprayice_protocol import variables
from sprayice_protocol.checks import TANK_INPUTS

PAGE = Path(__file__).parents[2] / "docs" / "variables.md"
INTRODUCTION = """\
# Variables

Names, units and signs are the same in Python, in scenario files, on the wire and in the FMU.

- The ship frame is right-handed: x forward of midships, y to port, z above the baseline.
- Roll and list are positive starboard down, pitch bow up, trim by the head, and heave up.
- Heading is clockwise from true north. Wind and waves are named by where they come from.
- An input whose default is *unset* may be unset again: `None` in Python, `nil` on the wire, \
`"auto"` in a scenario file, and -999 in the FMU.
- No output is ever NaN or infinite.
"""


def values(row):
    if row.choices:
        return ", ".join(f"`{choice}`" for choice in row.choices)
    if row.kind == "boolean":
        return "true or false"
    if row.name.endswith("_part"):
        return "a part's name"
    if row.name in TANK_INPUTS:
        return "a tank's name"
    if row.compass:
        return "any; it is wrapped"
    return f"{row.low:,.10g} to {row.high:,.10g}" if isfinite(row.low) else ""


def default(row):
    if row.default is None:
        return "unset"
    if row.choices:
        return f"`{row.choices[int(row.default)]}`"
    return str(bool(row.default)).lower() if row.kind == "boolean" else f"{row.default:g}"


def output_meaning(row):
    if row.choices:
        return f"{row.meaning}: " + ", ".join(f"{n} {name}" for n, name in enumerate(row.choices))
    return row.meaning + (" (true or false)" if row.kind == "boolean" else "")


def length(row):
    if row.name in variables.OUTFIT_ARRAYS:
        return "tanks" if row.name in variables.TANK_ARRAYS else "equipment"
    return str(row.size or ("parts" if row.name.startswith("part") else "elements"))


def section(title, table, **columns):
    lines = [["Name", "Unit", *columns], ["---"] * (2 + len(columns))]
    for row in table.values():
        unit = "" if row.unit == "1" else row.unit
        lines.append([f"`{row.name}`", unit, *(cell(row) for cell in columns.values())])
    return f"\n## {title}\n\n" + "".join(f"| {' | '.join(line)} |\n" for line in lines)


def render():
    given = {"Values": values, "Default": default, "Meaning": lambda row: row.meaning}
    arrays = variables.ARRAY_OUTPUTS | variables.SHIP_ARRAYS | variables.OUTFIT_ARRAYS
    return (
        INTRODUCTION
        + section("Parameters, fixed for a run", variables.PARAMETERS, **given)
        + section("Weather inputs, shared by all ships", variables.WEATHER_INPUTS, **given)
        + section("Ship inputs", variables.SHIP_INPUTS, **given)
        + section("Crew inputs", variables.CREW_INPUTS, **given)
        + section("Outputs", variables.OUTPUTS, Meaning=output_meaning)
        + section("Inputs on a [chart](chart.md), not in the FMU", variables.CHART_INPUTS, **given)
        + section("Outputs on a chart", variables.CHART_OUTPUTS, Meaning=output_meaning)
        + section("Arrays", arrays, Length=length, Meaning=output_meaning)
    )


def test_the_page_equals_the_variable_table():
    assert PAGE.read_text(encoding="utf-8") == render(), f"run `python {__file__}`"


if __name__ == "__main__":
    PAGE.write_text(render(), encoding="utf-8", newline="\n")
