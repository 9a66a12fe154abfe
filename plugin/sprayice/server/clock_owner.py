"""Which host moves the clock, of those that each have a simulator's time to give."""

from time import perf_counter

from sprayice.recording.file import Sender
from sprayice_protocol.messages import RequestError


class ClockOwner:
    def __init__(self, patience_s: float) -> None:
        self._patience_s = patience_s
        self._owner: Sender | None = None
        self.ship: str | None = None  # the owner's
        self._wanted_s: float | None = None  # since when others have asked, and the owner has not

    def claim(self, sender: Sender, ship: str) -> None:
        """Raises RequestError if another owns the clock, and has not let it stand too long."""
        if self._owner not in (None, sender):
            now_s = perf_counter()
            self._wanted_s = now_s if self._wanted_s is None else self._wanted_s
            if now_s - self._wanted_s < self._patience_s:
                raise RequestError("clock_owned", f"another host, of {self.ship}, owns the clock")
        self._owner, self.ship, self._wanted_s = sender, ship, None

    def give_up(self, sender: Sender) -> None:
        if self._owner == sender:
            self.free()

    def free(self) -> None:
        self._owner = self.ship = None
