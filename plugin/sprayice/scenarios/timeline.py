"""From a scenario's events, or a weather record, to a track for each input."""

from array import array
from collections.abc import Mapping, Sequence
from typing import Any

from sprayice.scenarios.spec import Event, ScenarioSpec
from sprayice.scenarios.tracks import Leg, Track, Value, ramp_leg
from sprayice.weather import Series, Weather
from sprayice_protocol.variables import INPUTS, ORDERS_OF, order_in_use

_RECORD_STRIDE_S = 60


def event_tracks(spec: ScenarioSpec) -> dict[str, Track]:
    """Raises ValueError, naming the event, for a ramp that has nowhere to start."""
    timeline = _Timeline()
    for name, value in spec.start.items():
        timeline.tracks[name].jump(0, value)
    for number, event in sorted(enumerate(spec.events, 1), key=lambda pair: pair[1].at_s):
        try:
            timeline.add(event)
        except ValueError as error:
            raise ValueError(f"events #{number}: {error}") from None
    return {name: track for name, track in timeline.tracks.items() if track.legs}


class _RecordLegs(Sequence[Leg]):
    """Made when they are asked for: a year of readings has half a million."""

    def __init__(self, first: list[Leg], series: Series, start_s: int, compass: bool) -> None:
        self._first, self._series, self._start_s, self._compass = first, series, start_s, compass

    def __len__(self) -> int:
        return len(self._first) + len(self._series) - 1

    def __getitem__(self, index: Any) -> Any:
        index = range(len(self))[index] - len(self._first)
        if index < 0:
            return self._first[index]
        (from_s, from_value), (to_s, to_value) = self._series[index], self._series[index + 1]
        stride_s = max(1, min(_RECORD_STRIDE_S, (to_s - from_s) // 60))
        times_s = self._start_s + from_s, self._start_s + to_s
        return ramp_leg(self._compass, *times_s, from_value, to_value, stride_s)


def record_track(name: str, weather: Weather, start_s: int, before: Track | None) -> Track:
    """Straight lines between the readings, moving once a minute or 60 times, whichever is finer."""
    series = weather.series[name]
    first = [leg for leg in (before.legs if before else ()) if leg.start_s < start_s]
    if series[0][0] or len(series) == 1:
        first.append(Leg(start_s, start_s, series[0][1]))
    starts_s = array("q", [leg.start_s for leg in first])
    starts_s.frombytes((weather.times_s[name][:-1].astype("q") + start_s).tobytes())
    compass = INPUTS[name].compass
    return Track(compass, _RecordLegs(first, series, start_s, compass), starts_s)


class _Timeline:
    def __init__(self) -> None:
        self.tracks = {name: Track(variable.compass) for name, variable in INPUTS.items()}
        self._displaced_by: dict[str, str] = {}  # the order since which heading or speed is unknown

    def value(self, name: str, time_s: int) -> Value:
        track = self.tracks[name]
        return track.value(time_s) if track.has_begun(time_s) else INPUTS[name].default

    def add(self, event: Event) -> None:
        at_s = event.at_s
        self._hand_over(event)
        for name, target in event.set.items():
            origin = self._origin(name, event) if event.ramp_s else None
            if isinstance(origin, int | float) and isinstance(target, float):
                self.tracks[name].ramp(at_s, at_s + event.ramp_s, origin, target, event.step_s)
            else:
                self.tracks[name].jump(at_s, target)

    def _hand_over(self, event: Event) -> None:
        """Keep heading and helm, and speed and telegraph, from undoing each other."""
        at_s = event.at_s
        for ruled, orders in ORDERS_OF.items():
            in_use = [name for name in orders if self.value(name, at_s) is not None]
            if in_use:
                self._displaced_by[ruled] = in_use[0]
            if ruled in event.set:
                if (order := self._displaced_by.pop(ruled, None)) and event.ramp_s:
                    raise ValueError(
                        f"{ruled} cannot be ramped after {order} has been in use, because it is "
                        "not known what it will be by then; set it without a ramp first"
                    )
            elif not order_in_use(ruled, event.set):
                continue
            elif self.tracks[ruled].is_ramping(at_s):
                self.tracks[ruled].jump(at_s, self.value(ruled, at_s))
            for name in in_use:
                if name not in event.set:
                    self.tracks[name].jump(at_s, None)

    def _origin(self, name: str, event: Event) -> Value:
        """Where a ramp starts. None if the input can only jump."""
        if INPUTS[name].kind != "real" or order_in_use(name, event.set):
            return None
        value = self.value(name, event.at_s)
        if value is not None:
            return value
        if name == "autopilot_deg" and "heading_deg" not in self._displaced_by:
            return self.value("heading_deg", event.at_s)
        return unset_value(name, {key: self.value(key, event.at_s) for key in INPUTS})


def unset_value(name: str, inputs: Mapping[str, Any]) -> Value:
    """What an unset input amounts to, where the other inputs settle that."""
    if name == "wave_from_deg":
        return inputs["wind_from_deg"]
    if name == "swell_from_deg":
        return inputs["wind_from_deg" if inputs["wave_from_deg"] is None else "wave_from_deg"]
    if name == "sea_ice_concentration":
        return 1.0 if inputs["sea_ice_thickness_m"] else 0.0
    if name == "helm_deg":
        return 0.0
    if name in ("wave_height_m", "wave_period_s"):
        from sprayice.physics.sea.sea_state import bretschneider  # late, as it brings in numba

        sea = bretschneider(float(inputs["wind_speed_ms"]), inputs["fetch_km"] * 1000.0)
        developed = sea[0] if name == "wave_height_m" else sea[1]
        return min(max(developed, INPUTS[name].low), INPUTS[name].high)
    return None
