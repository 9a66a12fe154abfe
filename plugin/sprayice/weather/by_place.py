"""Weather that differs from place to place, as a ship on a chart meets it."""

from bisect import bisect_right
from cmath import phase, rect
from collections.abc import Mapping
from dataclasses import dataclass
from math import cos, degrees, floor, radians
from typing import Any, NamedTuple

import numpy as np

from sprayice.weather import quantities as q
from sprayice.weather.lattice import DEGREE_M, Lattice
from sprayice_protocol.variables import CLOSE_PACK, WEATHER_INPUTS

NO_GRID, SOME_GRIDS, ALL_GRIDS = range(3)
_CODE, _TOP_CODE = np.dtype("<u2"), 2**16 - 1
_RAY_SAMPLES = 200


class Layer(NamedTuple):
    """One input. Each value is kept in 16 bits, between the lowest and the highest."""

    times_s: list[int]
    low: float
    high: float
    codes: np.ndarray  # by node, then by time

    @classmethod
    def of(cls, times_s: np.ndarray, values: np.ndarray) -> "Layer":
        low, high = float(values.min()), float(values.max())
        codes = np.rint((values - low) * (_TOP_CODE / ((high - low) or 1))).astype(_CODE)
        return cls(times_s.tolist(), low, high, codes)

    def values(self, codes: Any) -> Any:
        return self.low + codes * ((self.high - self.low) / _TOP_CODE)

    def around(self, nodes: list[tuple[int, float]], time_s: int) -> list[tuple[float, float]]:
        """The readings at these nodes before and after this time, each with its weight."""
        after = min(bisect_right(self.times_s, time_s), len(self.times_s) - 1)
        before = max(after - 1, 0)
        span_s = self.times_s[after] - self.times_s[before]
        share = min(max((time_s - self.times_s[before]) / (span_s or 1), 0), 1)
        return [
            (self.values(self.codes.item(node, index)), weight * part)
            for node, weight in nodes
            for index, part in ((before, 1 - share), (after, share))
        ]


@dataclass(frozen=True, eq=False)
class WeatherByPlace:
    lattice: Lattice
    cover: bytes  # of each node: NO_GRID, SOME_GRIDS or ALL_GRIDS
    layers: Mapping[str, Layer]

    def at(self, position: tuple[float, float], time_s: int) -> tuple[dict[str, float], bool]:
        """The inputs here, none past the edge of every grid; and whether all grids reach here."""
        lattice, (row, column) = self.lattice, self.lattice.indices(*position)
        if not (-0.5 < row < lattice.rows - 0.5 and -0.5 < column < lattice.columns - 0.5):
            return {}, False
        cover = self.cover[round(row) * lattice.columns + round(column)]
        if cover == NO_GRID:
            return {}, False
        nodes = [
            (r * lattice.columns + c, north * east)
            for r, north in _sides(row, lattice.rows)
            for c, east in _sides(column, lattice.columns)
        ]
        readings = {name: layer.around(nodes, time_s) for name, layer in self.layers.items()}
        found = {name: _mean(name, each) for name, each in readings.items()}
        if q.WIND in found and q.WIND_FROM in found:  # as a vector
            pairs = zip(readings[q.WIND], readings[q.WIND_FROM], strict=True)
            wind = sum(rect(speed * part, radians(way)) for (speed, part), (way, _) in pairs)
            found |= {q.WIND: abs(wind), q.WIND_FROM: degrees(phase(wind)) % 360}
        # Rounded, so that the last bits, which differ between processors, do not reach a replay.
        return {name: round(value, 4) for name, value in found.items()}, cover == ALL_GRIDS

    def ice_from(self, position: tuple[float, float], time_s: int) -> "IceOutlook | None":
        layer = self.layers.get(q.ICE_COVER)
        if layer is None or layer.high < CLOSE_PACK:
            return None
        now = max(bisect_right(layer.times_s, time_s) - 1, 0)
        return IceOutlook(self.lattice, layer._replace(codes=layer.codes[:, now]), position)

    def dump(self) -> dict[str, Any]:
        layers = {
            name: [np.array(layer.times_s, "<i4").tobytes(), *layer[1:3], layer.codes.tobytes()]
            for name, layer in self.layers.items()
        }
        return {"lattice": list(self.lattice), "cover": self.cover, "layers": layers}

    @classmethod
    def load(cls, stored: Mapping[str, Any]) -> "WeatherByPlace":
        """It may come over the wire, so nothing in it is trusted."""
        lattice, layers = Lattice(*stored["lattice"]), {}
        is_whole = type(lattice.rows) is type(lattice.columns) is int and min(lattice[2:]) > 0
        if not (is_whole and np.isfinite(lattice).all() and len(stored["cover"]) == lattice.size):
            raise ValueError("its grid is damaged")
        for name, (times, low, high, data) in stored["layers"].items():
            times_s, limits = np.frombuffer(times, "<i4").tolist(), WEATHER_INPUTS[name]
            if not (times_s and limits.low <= low <= high <= limits.high):
                raise ValueError(f"{name} is out of range")
            codes = np.frombuffer(data, _CODE).reshape(lattice.size, len(times_s))
            layers[name] = Layer(times_s, low, high, codes)
        return cls(lattice, bytes(stored["cover"]), layers)


class IceOutlook(NamedTuple):
    """The sea ice of a grid, as seen from one position."""

    lattice: Lattice
    layer: Layer  # at one time
    position: tuple[float, float]

    def ranges_m(self, bearings_deg: np.ndarray) -> np.ndarray:
        """To the first close pack along each bearing, or infinity."""
        north, east = self.position
        away_deg = np.arange(_RAY_SAMPLES) * max(self.lattice.north_step_deg / 4, 0.02)
        steps = np.exp(1j * np.radians(bearings_deg))[:, None] * away_deg
        nodes = self.lattice.nodes(north + steps.real, east + steps.imag / cos(radians(north)))
        is_pack = (nodes >= 0) & (self.layer.values(self.layer.codes[nodes]) >= CLOSE_PACK)
        return np.where(is_pack.any(axis=1), DEGREE_M * away_deg[is_pack.argmax(axis=1)], np.inf)


def _sides(index: float, count: int) -> list[tuple[int, float]]:
    index = min(max(index, 0), count - 1)
    first = floor(index)
    return [(first, 1 - (index - first)), (min(first + 1, count - 1), index - first)]


def _mean(name: str, readings: list[tuple[float, float]]) -> float:
    if WEATHER_INPUTS[name].compass:
        return degrees(phase(sum(rect(part, radians(way)) for way, part in readings))) % 360
    return sum(value * part for value, part in readings)
