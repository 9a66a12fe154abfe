"""A scenario: a ship, her models, and her inputs as a function of time."""

from bisect import bisect_right
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from math import floor, inf
from os import PathLike
from pathlib import Path
from typing import Any

from sprayice.files.bundled import bundled_folder, bundled_path, find_file
from sprayice.files.text import read_bytes
from sprayice.files.toml import read_toml
from sprayice.scenarios.chart import NEEDS_EXTRA, Chart, has_chart_extra
from sprayice.scenarios.document import document_of, file_of
from sprayice.scenarios.spec import Event, ScenarioSpec, StartIce
from sprayice.scenarios.timeline import event_tracks, record_track
from sprayice.scenarios.tracks import Track, Value
from sprayice.weather import Weather
from sprayice_protocol.checks import NAMED_INPUTS, PART_INPUTS, unknown_name
from sprayice_protocol.variables import WEATHER_INPUTS


@dataclass(frozen=True, eq=False)
class Scenario:
    """Holds no state of a run, so rewind and resume need nothing from it.

    Time is in seconds from its start. The inputs at time t are those of the tick from t to t + 1.
    """

    source: str  # names it in messages
    data: bytes  # the file, as `parse_scenario` takes it
    folder: Path | None  # where its ship file is looked for; None: bundled ships only
    title: str
    aim: str
    ship: str | None
    duration_s: int
    models: Mapping[str, Any]  # keyword arguments of Simulation
    start_ice: StartIce | None
    events: tuple[Event, ...]  # in order of time
    tracks: Mapping[str, Track]
    spec: ScenarioSpec  # the file, checked
    chart: Chart | None = None
    weather: Weather | None = None
    weather_start_s: int = 0
    warnings: tuple[str, ...] = ()

    def ship_file(self) -> Path:
        """The file of the ship that it names."""
        try:
            if self.ship is None:
                raise ValueError('no ship is named; add a line such as `ship = "yubari"`')
            if self.folder is None:
                return bundled_path("ship", self.ship)
            return find_file("ship", self.ship.replace("\\", "/"), self.folder)
        except ValueError as error:
            raise ValueError(f"{self.source}: {error}") from None

    def check_parts(self, parts: Sequence[str], tanks: Sequence[str] = ()) -> None:
        """Refuse, before the run, work on a part or a tank that this ship lacks."""
        for name in NAMED_INPUTS:
            what, known = ("part", parts) if name in PART_INPUTS else ("tank", tanks)
            for leg in self.tracks[name].legs if name in self.tracks else ():
                if leg.target is not None and leg.target not in known:
                    cause = (
                        unknown_name(what, leg.target, known) if known else "the ship has no tanks"
                    )
                    raise ValueError(f"{self.source}: {name} at {leg.start_s / 3600:g} h: {cause}")

    def inputs_at(self, time_s: float) -> dict[str, Value]:
        """Every input that it has set by this time, in the form that `Simulation.set` takes."""
        return self.changes(-1, time_s)

    def changes(self, after_s: float, time_s: float) -> dict[str, Value]:
        """The inputs that it sets after one time and up to another, as they then stand.

        Having stepped from `after_s` to `time_s`, set these. The others keep a host's values.
        """
        after, now = floor(after_s), floor(time_s)
        return {
            name: track.value(now)
            for name, track in self.tracks.items()
            if track.next_change_s(after) <= now
        }

    @cached_property
    def own_tracks(self) -> Mapping[str, Track]:
        """Those of a ship's own inputs, which are all but the weather."""
        return {name: track for name, track in self.tracks.items() if name not in WEATHER_INPUTS}

    @cached_property
    def cues_s(self) -> Mapping[str, int]:
        """The time of each event that has a name."""
        return {event.name: event.at_s for event in self.events if event.name}

    @cached_property
    def _event_times_s(self) -> list[float]:
        return sorted({self.duration_s, inf, *(event.at_s for event in self.events)})

    def next_event_s(self, time_s: int) -> float:
        """The first time after this one with an event, or the end; infinity if there is none."""
        return self._event_times_s[bisect_right(self._event_times_s, time_s)]

    def notes(self, after_s: float, time_s: float) -> list[tuple[int, str]]:
        """Time and text of the events' notes and messages, after one time and up to another."""
        events = (event for event in self.events if after_s < event.at_s <= time_s)
        return [(e.at_s, text) for e in events for text in (e.note, e.message) if text]

    @cached_property
    def happenings(self) -> Mapping[int, list[Event]]:
        """By their time, the events that do more than set inputs."""
        by_time: dict[int, list[Event]] = {}
        for event in self.events:
            if event.note or event.message or event.ice or event.weight or event.overrides:
                by_time.setdefault(event.at_s, []).append(event)
        return by_time

    @property
    def chart_start(self) -> tuple[float, float] | None:
        return self.chart.start if self.chart else None

    def with_weather(self, weather: Weather, start_s: int = 0) -> "Scenario":
        """From `start_s`, the record rules the inputs that it holds; the run ends with it."""
        recorded = {
            name: record_track(name, weather, start_s, self.tracks.get(name))
            for name in weather.series
        }
        later = [event for event in self.events if event.at_s >= start_s and not event.overrides]
        overruled = sorted({name for event in later for name in event.set if name in recorded})
        duration_s = start_s + weather.duration_s
        warnings = tuple(
            w for w in self.warnings if w not in _late_events(self.events, self.duration_s)
        )
        warnings += _late_events(self.events, duration_s)
        if overruled:
            warnings += (
                f"the weather file replaces what the events set for {', '.join(overruled)}",
            )
        return replace(
            self,
            duration_s=duration_s,
            tracks={**self.tracks, **recorded},
            weather=weather,
            weather_start_s=start_s,
            warnings=warnings,
        )


def parse_scenario(
    data: bytes,
    source: str = "scenario",
    folder: Path | None = None,
    chart_files: Mapping[str, bytes] | None = None,
) -> Scenario:
    """Read a scenario from the bytes of its file. It opens nothing."""
    spec, warnings = read_toml(data, ScenarioSpec, source), tuple[str, ...]()
    if spec.chart and folder == bundled_folder("scenario") and not has_chart_extra():
        # The bundled scenarios must run on any installation.
        document = document_of(spec)
        del document["chart"]
        document["objectives"] = [
            o.model_dump(exclude_none=True) for o in spec.objectives if not o.needs_chart
        ]
        data, warnings = file_of(document), (f"it runs without its chart: {NEEDS_EXTRA}",)
        spec = read_toml(data, ScenarioSpec, source)
    try:
        tracks = event_tracks(spec)
    except ValueError as error:
        raise ValueError(f"{source}: {error}") from None
    events = tuple(sorted(spec.events, key=lambda event: event.at_s))
    return Scenario(
        source=source,
        data=data,
        folder=folder,
        title=spec.title or Path(source).stem,
        aim=spec.aim.strip(),
        ship=spec.ship,
        duration_s=spec.duration_s,
        models=spec.models,
        start_ice=spec.start_ice,
        events=events,
        tracks=tracks,
        spec=spec,
        chart=Chart(spec.chart, folder, chart_files or {}) if spec.chart else None,
        warnings=warnings + _late_events(events, spec.duration_s),
    )


def load_scenario(name_or_path: str | PathLike[str]) -> Scenario:
    """Read a bundled scenario or a scenario file."""
    path = find_file("scenario", name_or_path)
    return parse_scenario(read_bytes(path), str(name_or_path), path.parent)


def _late_events(events: Sequence[Event], duration_s: int) -> tuple[str, ...]:
    late = [event.at_s for event in events if event.at_s > duration_s]
    return (f"the events from {late[0] / 3600:g} h on come after the end",) if late else ()
