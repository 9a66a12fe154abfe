"""Finds the inputs whose sensors have gone void or silent while the others still talk."""

from collections.abc import Iterable

# How long each may be missed. A slow talker gets three of its own intervals.
_PATIENCE_S = dict.fromkeys(("wind_speed_ms", "wind_from_deg", "heading_deg", "speed_ms"), 10.0)
_PATIENCE_S |= dict.fromkeys(("air_temp_c", "sea_temp_c"), 120.0)
_LONGEST_GAP_S = 2.0  # for the rest of a longer one, all were silent, as in a pause


class LostSensors:
    def __init__(self) -> None:
        self._talked_s = self._last_s = 0.0
        self._heard_s: dict[str, float] = {}
        self._patience_s = dict(_PATIENCE_S)

    def hear(self, inputs: Iterable[str], now_s: float) -> None:
        self._talked_s += min(max(now_s - self._last_s, 0.0), _LONGEST_GAP_S)
        self._last_s = now_s
        for name in _PATIENCE_S.keys() & inputs:
            interval_s = self._talked_s - self._heard_s.get(name, self._talked_s)
            self._patience_s[name] = max(_PATIENCE_S[name], 3 * interval_s)
            self._heard_s[name] = self._talked_s

    def forget(self, name: str) -> None:
        self._heard_s.pop(name, None)

    def names(self) -> list[str]:
        heard = sorted(self._heard_s.items())
        return [name for name, at_s in heard if self._talked_s - at_s > self._patience_s[name]]
