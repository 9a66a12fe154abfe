"""A ship's history over a whole exercise, in a fixed amount of memory."""

from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

from sprayice.engine import INPUT_SLOT, OUTPUT_SLOT, Engine
from sprayice.exercise.aboard.voyage import Voyage

MAX_SAMPLES = 1024
_OUTPUTS = (
    "ice_mass_kg",
    "ice_port_kg",
    "ice_starboard_kg",
    "icing_rate_kg_h",
    "gm_m",
    "roll_period_s",
    "list_deg",
    "trim_m",
    "trapped_water_kg",
    "dimension_a_m",
    "gap_closed_fraction",
    "ports_closed_fraction",
    "gz_max_m",
    "stability_range_deg",
    "ship_heading_deg",
    "ship_speed_ms",
    "relative_wind_from_deg",
    "sea_height_m",
    "position_north_m",
    "position_east_m",
)
_INPUTS = ("air_temp_c", "sea_temp_c", "wind_speed_ms", "wind_from_deg", "pressure_hpa")
ON_CHART = ("ship_latitude_deg", "ship_longitude_deg", "sea_fetch_km")
_COLUMNS = [*_OUTPUTS, *_INPUTS, *ON_CHART, "roll_peak_deg"]
_OUTPUT_SLOTS = np.array([OUTPUT_SLOT[name] for name in _OUTPUTS])
_INPUT_SLOTS = np.array([INPUT_SLOT[name] for name in _INPUTS])
_SINGLE = np.dtype("<f4")
_ROW_BYTES = len(_COLUMNS) * _SINGLE.itemsize

Rows = NDArray[np.float64]


def _sample(inputs: Rows, outputs: Rows, voyage: Voyage, roll_peak_deg: float) -> bytes:
    north, east = voyage.position_at(inputs, outputs) if voyage.position else (0.0, 0.0)
    rest = [north, east, inputs.item(INPUT_SLOT["fetch_km"]), roll_peak_deg]
    values = (outputs[_OUTPUT_SLOTS], inputs[_INPUT_SLOTS], rest)
    return np.concatenate(values, dtype=_SINGLE).tobytes()


@dataclass
class Trends:
    """Row n is the sample at n intervals. When the rows run out, every other one goes."""

    interval_s: int = 1
    roll_peak_deg: float = 0.0  # since the last sample
    columns: list[str] = field(default_factory=_COLUMNS.copy)
    data: bytes = b""

    def __post_init__(self) -> None:
        if self.columns != _COLUMNS:  # An earlier release stored it. What it lacks reads as 0.
            old = np.frombuffer(self.data, _SINGLE).reshape(-1, len(self.columns))
            found = dict(zip(self.columns, old.T, strict=True))
            new = [found.get(name, np.zeros(len(old))) for name in _COLUMNS]
            self.columns, self.data = _COLUMNS.copy(), np.array(new, _SINGLE).T.tobytes()

    def _rows(self) -> NDArray[np.float32]:
        return np.frombuffer(self.data, _SINGLE).reshape(-1, len(_COLUMNS))

    def observe(self, times_s: range, inputs: Rows, outputs: Rows, voyage: Voyage) -> None:
        """Take the ticks that ended at these times. A leap gives only its last."""
        due_s = len(self.data) // _ROW_BYTES * self.interval_s
        if times_s[0] == due_s - self.interval_s:  # She has changed since the last sample.
            self.roll_peak_deg = max(self.roll_peak_deg, self._rows().item(-1))
            self.data, due_s = self.data[:-_ROW_BYTES], times_s[0]
        rolls_deg = np.abs(outputs[:, OUTPUT_SLOT["roll_deg"]], dtype=_SINGLE).tolist()
        samples, seen = [], 0
        for time_s in range(due_s, times_s[-1] + 1, self.interval_s):
            row = max(time_s - times_s[0], 0)
            peak_deg = max(self.roll_peak_deg, rolls_deg[row], *rolls_deg[seen:row])
            samples.append(_sample(inputs[row], outputs[row], voyage, peak_deg))
            self.roll_peak_deg, seen = 0.0, row + 1
        self.roll_peak_deg = max([self.roll_peak_deg, *rolls_deg[seen:]])
        self.data += b"".join(samples)
        if len(self.data) > MAX_SAMPLES * _ROW_BYTES:
            self._thin()

    def _thin(self) -> None:
        rows = self._rows().copy()
        peaks = rows[:, -1]
        if len(rows) % 2 == 0:
            self.roll_peak_deg = max(self.roll_peak_deg, peaks.item(-1))
        peaks[2::2] = np.maximum(peaks[2::2], peaks[1:-1:2])
        self.data, self.interval_s = rows[::2].tobytes(), 2 * self.interval_s

    def extremes(self, name: str, until_s: float, unsigned: bool) -> list[list[float]]:
        """A column's first lowest and first highest, each with its time; or none."""
        if name not in _COLUMNS or not self.data:
            return []
        values = self._rows()[: int(until_s // self.interval_s) + 1, _COLUMNS.index(name)]
        values = np.abs(values) if unsigned else values
        rows = int(values.argmin()), int(values.argmax())
        return [[values.item(row), float(row * self.interval_s)] for row in rows]

    def columns_of(
        self, voyage: Voyage, sim: Engine | None = None, time_s: int = 0
    ) -> dict[str, Rows]:
        """They end with the engine as it stands, if this time lies between samples."""
        rows = self._rows()
        times_s = np.arange(len(rows), dtype=float) * self.interval_s
        if sim and time_s % self.interval_s:
            sim.refresh()
            now = _sample(sim.input_values, sim.output_values, voyage, self.roll_peak_deg)
            rows = np.vstack([rows, np.frombuffer(now, _SINGLE)])
            times_s = np.append(times_s, time_s)
        columns = {"time_s": times_s, **dict(zip(_COLUMNS, rows.T, strict=True))}
        return {n: column for n, column in columns.items() if voyage.position or n not in ON_CHART}
