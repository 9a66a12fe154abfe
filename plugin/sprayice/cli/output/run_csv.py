"""The table that `sprayice run --csv` writes."""

import csv
from collections.abc import Mapping
from typing import Any, TextIO

from sprayice.engine import Engine
from sprayice.files.export import csv_text
from sprayice.scenarios import Scenario
from sprayice_protocol.variables import CHART_OUTPUTS, KERNEL_INPUTS, OUTPUTS


class CsvLog:
    def __init__(self, file: TextIO, sim: Engine, scenario: Scenario) -> None:
        self._writer, self._sim, self._scenario = csv.writer(file), sim, scenario
        self._last_s = -1
        parts = [csv_text(f"ice_kg[{part}]") for part in sim.part_ice_kg]
        self._writer.writerow(
            [*OUTPUTS, *(CHART_OUTPUTS if scenario.chart else ()), *KERNEL_INPUTS, *parts, "note"]
        )

    def write(self, outputs: Mapping[str, Any]) -> None:
        notes = self._scenario.notes(self._last_s, outputs["time_s"])
        self._last_s = outputs["time_s"]
        inputs = map(self._sim.inputs.get, KERNEL_INPUTS)
        values = [*outputs.values(), *inputs, *self._sim.part_ice_kg.values()]
        self._writer.writerow(map(_cell, [*values, " / ".join(text for _, text in notes)]))


def _cell(value: float | str | None) -> str:
    if value is None or isinstance(value, str):
        return csv_text(value or "")
    return f"{float(value):z.9g}"
