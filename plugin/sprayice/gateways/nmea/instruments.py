"""From the readings of several instruments to one heading, one speed and one true wind."""

import math

from sprayice.gateways.nmea.lost_sensors import LostSensors
from sprayice.gateways.nmea.readings import Readings
from sprayice_protocol.variables import INPUTS

FRESH_S = 10.0  # a better source that is silent for this long gives way to the next
_STEERAGE_MS = 0.5  # below this, a course over ground is noise
# Best first.
_HEADINGS = (
    "gyro_deg",
    "radar_true_deg",
    "log_true_deg",
    "attitude_true_deg",
    "magnetic_deg",
    "plain_magnetic_deg",
    "log_magnetic_deg",
    "course_deg",
)
_SPEEDS = ("doppler_speed_ms", "log_speed_ms", "ground_ahead_ms", "ground_speed_ms")
_WINDS = ("true_wind_ms", "bow_wind_ms", "magnetic_wind_ms", "apparent_wind_ms", "lone_wind_ms")


class Instruments:
    """The latest readings. Times are on any clock that does not go back."""

    def __init__(self) -> None:
        # Those of the ship, for a wind off the bow when no sentence gives them.
        self.ship_heading_deg = 0.0
        self.ship_speed_ms = 0.0
        self.lost = LostSensors()
        self._values: Readings = {}
        self._track_deg: float | None = None  # the course that came with the last ground speed
        self._heard_s: dict[str, float] = {}
        self._new: set[str] = set()

    def hear(self, readings: Readings, now_s: float) -> None:
        if "ground_speed_ms" in readings:
            self._track_deg = readings.get("course_deg")
        if readings.get("ground_speed_ms", math.inf) < _STEERAGE_MS:
            readings = {name: value for name, value in readings.items() if name != "course_deg"}
        self._values |= readings
        self._heard_s |= dict.fromkeys(readings, now_s)
        self._new |= readings.keys()

    def take_inputs(self, now_s: float) -> dict[str, float]:
        """The inputs whose best source has spoken since the last call."""
        values, new, self._new = self._values, self._new, set()
        inputs = {name: values[name] for name in new if name in INPUTS}
        heading, speed, wind = (self._best(names, now_s) for names in (_HEADINGS, _SPEEDS, _WINDS))
        heading_deg = self._from_true_north(heading) if heading else self.ship_heading_deg
        speed_ms = values[speed] if speed else self.ship_speed_ms
        has_compass = heading not in (None, "course_deg")
        if speed == "ground_speed_ms" and has_compass and self._track_deg is not None:
            # Speed over the ground has no sign: only the course shows that she goes astern.
            ahead_ms = speed_ms * math.cos(math.radians(self._track_deg - heading_deg))
            speed_ms = max(ahead_ms, INPUTS["speed_ms"].low)
        if heading in new:
            inputs["heading_deg"] = heading_deg
        if speed in new:
            inputs["speed_ms"] = speed_ms
        if wind and wind in new:
            inputs |= self._true_wind(wind, heading_deg, speed_ms)
        if new:
            self.lost.hear(inputs, now_s)
        if heading == "course_deg":  # she has none when she stops, and no sensor has failed
            self.lost.forget("heading_deg")
        return inputs

    def _best(self, names: tuple[str, ...], now_s: float) -> str | None:
        fresh = (name for name in names if now_s - self._heard_s.get(name, -math.inf) < FRESH_S)
        return next(fresh, None)

    def _from_true_north(self, name: str) -> float:
        variation_deg = self._values.get("variation_deg", 0.0) if "magnetic" in name else 0.0
        return (self._values[name] + variation_deg) % 360

    def _true_wind(self, source: str, heading_deg: float, speed_ms: float) -> dict[str, float]:
        wind_ms, angle = self._values[source], source.removesuffix("_ms") + "_deg"
        if source == "lone_wind_ms":
            return {"wind_speed_ms": wind_ms}
        if source in ("true_wind_ms", "magnetic_wind_ms"):
            return {"wind_speed_ms": wind_ms, "wind_from_deg": self._from_true_north(angle)}
        off_bow_deg = self._values[angle]
        if source == "apparent_wind_ms":
            ahead_ms = wind_ms * math.cos(math.radians(off_bow_deg)) - speed_ms
            abeam_ms = wind_ms * math.sin(math.radians(off_bow_deg))
            wind_ms = min(math.hypot(ahead_ms, abeam_ms), INPUTS["wind_speed_ms"].high)
            off_bow_deg = math.degrees(math.atan2(abeam_ms, ahead_ms))
        return {"wind_speed_ms": wind_ms, "wind_from_deg": (heading_deg + off_bow_deg) % 360}
