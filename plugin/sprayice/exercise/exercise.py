"""An exercise: a world, and all that a rewind leaves as it is."""

from dataclasses import dataclass, field
from threading import Event

from sprayice.exercise.library import Library
from sprayice.exercise.world import SavedWorld, World
from sprayice_protocol.messages import LIMITS, Message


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
        if not self.settings.paused:
            self.kernel_s += self.world.advance(duration_s)
