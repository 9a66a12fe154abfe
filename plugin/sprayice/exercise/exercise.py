"""An exercise: a world, and all that a rewind leaves as it is."""

from dataclasses import dataclass, field
from threading import Event

from sprayice.exercise.library import Library
from sprayice.exercise.world import SavedWorld, World
from sprayice_protocol.lesson import TRAINEE_ORDERS
from sprayice_protocol.messages import LIMITS, Message

_NEWS_S = 10  # Time slows this long after the news, at most.


@dataclass(frozen=True)
class Attempt:
    """The exercise as it stood when it was rewound."""

    number: int
    end: SavedWorld
    roster: dict[str, Message]
    results: list[Message]  # of each ship


@dataclass
class Settings:
    """A checkpoint stores each field under its name. An older one may lack some."""

    keeps_fleet: bool = False  # whatever ship a loaded scenario names
    paused: bool = False
    rate: float = 1.0
    trainee: list[str] | None = None  # what trainees are shown
    trainee_orders: list[str] = field(default_factory=list)  # the kinds that they may give
    roster: dict[str, Message] = field(default_factory=dict)  # by ship: `name` and `seat`
    lesson: str = ""  # "class": it pauses at its end. "alone": it also slows for news.
    serial: int = 0  # counts the scenarios that have been started
    releases_gradually: bool = True  # not so in what the first release recorded


@dataclass(eq=False)
class Exercise:
    world: World
    settings: Settings = field(default_factory=Settings)
    points: dict[str, SavedWorld] = field(default_factory=dict)
    attempts: list[Attempt] = field(default_factory=list)
    # These belong to the running process, and are not stored.
    library: Library = field(default_factory=Library)
    stopping: Event = field(default_factory=Event)  # long work gives up when it is set
    jumps: int = 0  # loads, plans and rewinds, after which displays must ask again
    kernel_s: float = 0.0

    @classmethod
    def start(cls, world: World, keeps_fleet: bool = False) -> "Exercise":
        exercise = cls(world, Settings(keeps_fleet))
        exercise.start_scenario(world)
        return exercise

    def start_scenario(self, world: World) -> None:
        """Take a world at its start. The clock's settings and the trainees stay."""
        settings, sailing, granted = self.settings, self.world.ships, world.script.base.spec.trainee
        if list(sailing) != list(world.ships):  # each takes the ship in the same place of the list
            berths, roster = zip(sailing, world.ships, strict=False), settings.roster
            settings.roster = {new: roster[old] for old, new in berths if old in roster}
        if world.script.base.spec.objectives:  # What is marked is the same for every class.
            settings.trainee, settings.trainee_orders = None, list(TRAINEE_ORDERS)
        if granted.show is not None:
            settings.trainee = granted.show
        if granted.allow is not None:
            settings.trainee_orders = granted.allow
        self.world, self.points, self.attempts = world, {}, []
        settings.serial += 1
        self.jumps += 1
        self.limit_rate()

    @property
    def fastest_rate(self) -> int:
        return min(LIMITS["rate"], LIMITS["tick_work"] // self.world.element_count)

    def limit_rate(self) -> None:
        """Bring the compression down to what these ships allow."""
        if self.settings.rate > (fastest := self.fastest_rate):
            self.settings.rate = float(fastest)
            self.world.note(f"Time × {fastest}, the most that these ships allow")

    def advance(self, duration_s: float) -> None:
        settings, world = self.settings, self.world
        if settings.paused:
            return
        left_s = world.script.scenario.duration_s - world.time_s
        is_ending = settings.lesson and 0 < left_s <= duration_s + world.remainder_s
        if is_ending:
            duration_s = left_s - world.remainder_s
        if settings.lesson == "alone" and settings.rate > 1:
            self._advance_until_news(duration_s)
        else:
            self.kernel_s += world.advance(duration_s)
        if is_ending and world.time_s == world.script.scenario.duration_s:
            settings.paused = True
            world.tell(None, "Instructor", "The lesson has ended, and the marks are closed.")

    def _advance_until_news(self, duration_s: float) -> None:
        world, seen_id = self.world, self.world.log.last_id
        while duration_s > 0:
            self.kernel_s += world.advance(part_s := min(duration_s, _NEWS_S))
            duration_s -= part_s
            for entry in world.log.describe(world.first.name, seen_id):
                is_alarm = entry["kind"] == "alert" and entry["level"] == "alarm"
                if is_alarm:
                    world.tell(None, "Alarm", entry["text"])
                if is_alarm or entry["kind"] == "message":
                    self.settings.rate, duration_s = 1.0, 0
