"""Tells our own roll, which a multiplexer may send back, from a host's roll that equals it."""

from collections import deque

_REMEMBERED = 8  # states


class Echoes:
    """No host sends our stability sentence. When one comes back, the roll behind it will too."""

    def __init__(self) -> None:
        self._stability: deque[bytes] = deque(maxlen=_REMEMBERED)
        self._rolls: deque[bytes] = deque(maxlen=_REMEMBERED)
        self._is_roll_due = False
        self._host_rolls = False

    def sent(self, stability: bytes, roll: bytes) -> None:
        """In that order."""
        self._stability.append(stability.rstrip())
        self._rolls.append(roll.rstrip())

    def hear_host_roll(self) -> None:
        self._host_rolls = True

    def is_echo(self, piece: bytes) -> bool:
        if piece in self._stability:
            self._is_roll_due = True
            return True
        if piece in self._rolls and (self._is_roll_due or not self._host_rolls):
            self._is_roll_due = False
            return True
        return False
