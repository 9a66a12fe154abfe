"""The course of one input through time."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Iterator, MutableSequence, Sequence
from dataclasses import dataclass, field
from math import inf
from typing import NamedTuple

Value = float | bool | str | None


class Leg(NamedTuple):
    """A jump or a ramp. It rules from its start until the next leg starts."""

    start_s: int
    end_s: int
    target: Value  # in force from `end_s` on
    from_value: float = 0.0
    change: float = 0.0
    stride_s: int = 1  # the value moves this often


def ramp_leg(
    compass: bool, start_s: int, end_s: int, from_value: float, to_value: float, stride_s: int
) -> Leg:
    change = to_value - from_value
    if compass:
        change = 180 - (180 - change) % 360  # the short way; a half turn goes clockwise
    return Leg(start_s, end_s, to_value, from_value, change, stride_s)


@dataclass
class Track:
    compass: bool
    legs: Sequence[Leg] = field(default_factory=list)
    _starts_s: MutableSequence[int] = field(default_factory=list)

    def jump(self, at_s: int, target: Value) -> None:
        self._add(Leg(at_s, at_s, target))

    def ramp(
        self, start_s: int, end_s: int, from_value: float, to_value: float, stride_s: int = 1
    ) -> None:
        self._add(ramp_leg(self.compass, start_s, end_s, from_value, to_value, stride_s))

    def adopt(self, other: "Track") -> None:
        self.extend(other.legs)

    def extend(self, legs: Iterable[Leg]) -> None:
        for leg in legs:
            self._add(leg)

    def rejoin(self, other: "Track", at_s: int, until_begun: Value) -> None:
        """Follow another track from this time on, even from the middle of one of its ramps."""
        self.jump(at_s, other.value(at_s) if other.has_begun(at_s) else until_begun)
        if other.is_ramping(at_s):
            leg = other.leg_at(at_s)
            next_s = at_s + (leg.start_s - at_s) % leg.stride_s
            if next_s < leg.end_s:
                value = leg.from_value + leg.change * (next_s - leg.start_s) / (
                    leg.end_s - leg.start_s
                )
                left = leg.from_value + leg.change - value
                value = value % 360 if self.compass else value
                self._add(Leg(next_s, leg.end_s, leg.target, value, left, leg.stride_s))
            else:
                self.jump(leg.end_s, leg.target)
        self.extend(leg for leg in other.legs if leg.start_s > at_s)

    def _add(self, leg: Leg) -> None:
        """A leg takes over from all that would come after its start."""
        assert isinstance(self.legs, list), "a weather record's track never changes"
        while self.legs and self._starts_s[-1] >= leg.start_s:
            del self.legs[-1], self._starts_s[-1]
        self.legs.append(leg)
        self._starts_s.append(leg.start_s)

    def has_begun(self, time_s: int) -> bool:
        return bool(self.legs) and self._starts_s[0] <= time_s

    def is_ramping(self, time_s: int) -> bool:
        return self.has_begun(time_s) and time_s < self.leg_at(time_s).end_s

    def leg_at(self, time_s: int) -> Leg:
        return self.legs[bisect_right(self._starts_s, time_s) - 1]

    def starting(self, from_s: int, until_s: int) -> Iterator[Leg]:
        """The legs that start at the first time or later, and before the second."""
        span = range(bisect_left(self._starts_s, from_s), bisect_left(self._starts_s, until_s))
        return (self.legs[index] for index in span)

    def value(self, time_s: int) -> Value:
        """The value for the tick that starts at this time. The track must have begun."""
        leg = self.leg_at(time_s)
        if time_s >= leg.end_s:
            return leg.target
        done_s = (time_s - leg.start_s) // leg.stride_s * leg.stride_s
        value = leg.from_value + leg.change * (done_s / (leg.end_s - leg.start_s))
        return value % 360 if self.compass else value

    def values(self, start_s: int, ticks: int) -> list[Value]:
        return [self.value(time_s) for time_s in range(start_s, start_s + ticks)]

    def next_change_s(self, time_s: int) -> float:
        """The first time after this one at which the track sets its input; or infinity."""
        index = bisect_right(self._starts_s, time_s)
        following_s = self._starts_s[index] if index < len(self.legs) else inf
        if index == 0 or time_s >= (leg := self.legs[index - 1]).end_s:
            return following_s
        stride_ends_s = time_s + leg.stride_s - (time_s - leg.start_s) % leg.stride_s
        return min(stride_ends_s, leg.end_s, following_s)
