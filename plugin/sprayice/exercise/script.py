"""A scenario with its weather file, in a form that a recording can hold."""

import hashlib
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property, partial
from pathlib import PureWindowsPath
from typing import Any

from sprayice.scenarios import Scenario, parse_scenario
from sprayice.weather import Weather, restore_weather

Blobs = dict[str, bytes]


def blob_id(data: bytes) -> str:
    return hashlib.sha256(data).hexdigest()[:32]


def file_name(source: str) -> str:
    """The last part of a path from any system. Folders mean nothing at the far end of a wire."""
    return PureWindowsPath(source).name


def bare_name(source: str) -> str:
    """What a ship or a scenario from this file is called."""
    return file_name(source).removesuffix(".toml")


@dataclass(frozen=True, eq=False)
class Script:
    base: Scenario
    weather: Weather | None = None
    weather_start_s: int = 0

    @cached_property
    def scenario(self) -> Scenario:
        if self.weather is None:
            return self.base
        return self.base.with_weather(self.weather, self.weather_start_s)

    @cached_property
    def _ids(self) -> tuple[str, str]:
        return blob_id(self.base.data), blob_id(self.weather.data if self.weather else b"")

    @cached_property
    def _chart_blobs(self) -> dict[str, tuple[str, bytes]]:
        files = self.base.chart.files if self.base.chart else {}
        return {name: (blob_id(data), data) for name, data in files.items()}

    def describe(self) -> dict[str, Any]:
        return {
            "name": bare_name(self.base.source),
            "title": self.base.title,
            "aim": self.base.aim,
            "briefing": self.base.spec.briefing.strip(),
            "ship": self.base.ship and bare_name(self.base.ship),
            "duration_s": float(self.scenario.duration_s),
            "weather": file_name(self.weather.source) if self.weather else None,
        }

    def dump(self, blobs: Blobs) -> dict[str, Any]:
        scenario_id, weather_id = self._ids
        blobs[scenario_id] = self.base.data
        stored: dict[str, Any] = {"name": file_name(self.base.source), "blob": scenario_id}
        if self._chart_blobs:
            blobs.update(self._chart_blobs.values())
            stored["chart"] = {name: key for name, (key, _) in self._chart_blobs.items()}
        if self.weather:
            blobs[weather_id] = self.weather.data
            name = file_name(self.weather.source)
            stored["weather"] = {"name": name, "blob": weather_id, "start_s": self.weather_start_s}
        return stored

    @classmethod
    def load(cls, stored: dict[str, Any], blobs: Blobs, parsed: dict[Any, Any]) -> "Script":
        """`parsed` keeps the files that have been read, which many saved points may share."""

        def read(file: dict[str, Any], parse: Callable[[bytes, str], Any]) -> Any:
            key = file["blob"], file["name"], *file.get("chart", {}).values()
            if key not in parsed:
                parsed[key] = parse(blobs[file["blob"]], file["name"])
            return parsed[key]

        files = {name: blobs[key] for name, key in stored.get("chart", {}).items()}
        base = read(stored, partial(parse_scenario, chart_files=files))
        if weather := stored.get("weather"):
            script = cls(base, read(weather, restore_weather), weather["start_s"])
            return parsed.setdefault((id(base), id(script.weather), weather["start_s"]), script)
        return cls(base)
