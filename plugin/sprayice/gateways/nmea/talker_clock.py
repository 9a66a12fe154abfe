"""The time that has passed, by the times of day in the sentences."""

import re
from dataclasses import dataclass

from sprayice.files.dates import DAY_S
from sprayice.gateways.nmea.sentences import Sentence

TIME_FIELD = {"RMC": 0, "ZDA": 0, "GGA": 0, "GNS": 0, "GLL": 4}
LONGEST_STEP_S = 600  # a longer one is a break, and takes a second
_TIME = re.compile(r"([01]\d|2[0-3])([0-5]\d)([0-5]\d(?:\.\d+)?)", re.ASCII)
_SAME_CLOCK_S = 30  # a time this far back is a late sentence, not a new start
_TAKES_OVER_S = 2  # another clock must run this long alone
_TAKES_OVER_COUNT = 3  # or, in long steps, give this many times in a row


def time_of_day_s(sentence: Sentence) -> float | None:
    index = TIME_FIELD.get(sentence.kind, len(sentence.fields))
    if index < len(sentence.fields) and (found := _TIME.fullmatch(sentence.fields[index])):
        return int(found[1]) * 3600 + int(found[2]) * 60 + float(found[3])
    return None


def _between_s(earlier_s: float, later_s: float) -> float:
    """The short way round midnight."""
    return (later_s - earlier_s + DAY_S / 2) % DAY_S - DAY_S / 2


@dataclass
class _Jump:
    """Times that do not follow from the last. Either it has jumped, or they are another clock's."""

    first_s: float
    run_s: float = 0.0
    steps: int = 0


@dataclass
class _Source:
    time_of_day_s: float
    elapsed_s: float
    step_s: float = 0.0  # the last, which shows the acceleration
    jump: _Jump | None = None
    other_clock_s: float = 0.0  # how far another under the same name is ahead

    def jump_s(self, jump: _Jump) -> float:
        """Changing to the other clock takes no time."""
        jump_s = _between_s(self.time_of_day_s, jump.first_s)
        is_other = abs(jump_s - self.other_clock_s) <= _SAME_CLOCK_S
        return jump_s - self.other_clock_s * is_other


class TalkerClock:
    """Each kind of sentence from each talker is timed against itself, and the furthest leads.

    So clocks that disagree add no time, and one that stops or falls silent holds nothing up.
    Two clocks may also share a name, so a jump is held until the next times bear it out.
    """

    def __init__(self) -> None:
        self.elapsed_s = 0.0
        self.breaks = 0
        self._sources: dict[tuple[str, str], _Source] = {}

    def hear(self, sentence: Sentence) -> float:
        """The seconds by which this sentence moves the clock on."""
        time_s = time_of_day_s(sentence)
        return 0.0 if time_s is None else self.mark(time_s, sentence.talker, sentence.kind)

    def mark(self, time_s: float, talker: str = "", kind: str = "") -> float:
        if (talker, kind) not in self._sources:
            self._sources[talker, kind] = self._new_source(talker, time_s)
        source = self._sources[talker, kind]
        step_s, jump = _between_s(source.time_of_day_s, time_s), source.jump
        if -_SAME_CLOCK_S <= step_s <= min(_SAME_CLOCK_S + 2 * source.step_s, LONGEST_STEP_S):
            if jump:
                source.other_clock_s = _between_s(source.time_of_day_s, jump.first_s)
            source.time_of_day_s, source.jump = time_s, None
            source.elapsed_s += step_s
            source.step_s = step_s if step_s > 0 else source.step_s
        elif jump is None or (run_s := _between_s(jump.first_s, time_s)) < 0:
            source.jump = _Jump(time_s)
        elif run_s != jump.run_s:
            jump.run_s, jump.steps = run_s, jump.steps + 1
            is_repeated = jump.steps + 1 >= _TAKES_OVER_COUNT
            if run_s >= _TAKES_OVER_S and (run_s <= _SAME_CLOCK_S or is_repeated):
                self._take(source, jump)
        return self._catch_up()

    @property
    def held_s(self) -> float:
        """The time that would pass if the forward jumps that are held were real."""
        ends_s = (each.elapsed_s + each.jump_s(jump) + jump.run_s for each, jump in self._held())
        return max([self.elapsed_s, *ends_s]) - self.elapsed_s

    def take_held(self) -> float:
        """For when nothing has spoken against them. The seconds by which that moves the clock."""
        for source, jump in self._held():
            self._take(source, jump)
        return self._catch_up()

    def _held(self) -> list[tuple[_Source, _Jump]]:
        return [
            (source, source.jump)
            for source in self._sources.values()
            if source.jump and _SAME_CLOCK_S < source.jump_s(source.jump) <= LONGEST_STEP_S
        ]

    def _take(self, source: _Source, jump: _Jump) -> None:
        for step_s, steps in ((source.jump_s(jump), 1), (jump.run_s, jump.steps)):
            if -_SAME_CLOCK_S <= step_s <= LONGEST_STEP_S * steps:
                source.elapsed_s += step_s
                source.step_s = step_s / steps if step_s > 0 else source.step_s
            else:
                source.elapsed_s = max(source.elapsed_s + 1, self.elapsed_s)
                self.breaks += source.elapsed_s > self.elapsed_s
        source.time_of_day_s, source.jump = (jump.first_s + jump.run_s) % DAY_S, None
        source.other_clock_s = 0.0

    def _catch_up(self) -> float:
        before_s = self.elapsed_s
        self.elapsed_s = round(max(before_s, *(s.elapsed_s for s in self._sources.values())), 6)
        return self.elapsed_s - before_s

    def _new_source(self, talker: str, time_s: float) -> _Source:
        """A talker that takes turns with several kinds of sentence has one clock for them all."""
        for (other, _), sister in self._sources.items():
            if other == talker and abs(_between_s(sister.time_of_day_s, time_s)) <= _SAME_CLOCK_S:
                return _Source(sister.time_of_day_s, sister.elapsed_s)
        return _Source(time_s, self.elapsed_s)
