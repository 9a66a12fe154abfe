"""Alerts as sentences: ALF and ALC for bridge alert management, and ALR for older panels."""

from collections.abc import Callable
from dataclasses import dataclass
from datetime import UTC, datetime
from math import inf

from sprayice.gateways.nmea.alert_numbers import ALERT_NUMBERS, spare_number
from sprayice.gateways.nmea.sentences import Sentence, compose, field_text
from sprayice_protocol.messages import Message

_OWN_RANGE = 10_000  # ALF and ALC add this, which gives the range for makers' own alerts
_MAKER = "SPI"
_ANNOUNCED_S = 30
_REPEAT_S = 25  # they go out with a state, so they must be due well before the time announced
_SILENCE_S = 30.0
_ALERTS_PER_LIST = 3  # more would not fit in a sentence
_PRIORITIES = {"alarm": "A", "warning": "W", "caution": "C"}
_SOUNDING, _SILENCED, _ACKNOWLEDGED, _NORMAL = "VSAN"
_TITLE_LENGTH = 16


@dataclass
class _Shown:
    number: int
    priority: str = "W"
    text: str = ""
    state: str = _NORMAL
    revision: int = 1
    changed: str = ""
    silenced_until_s: float = -inf

    def change_to(self, state: str) -> None:
        self.state, self.revision = state, self.revision % 99 + 1 if self.changed else 1
        self.changed = _time_of_day()


class AlertPanel:
    """Sends each change at once, and all that is active within each half minute."""

    def __init__(self) -> None:
        self._shown = {name: _Shown(number) for name, number in ALERT_NUMBERS.items()}
        self._repeat_s = -inf
        self._lists_sent = 0

    def sentences(self, alerts: list[Message], now_s: float) -> list[bytes]:
        states = dict.fromkeys(self._shown, _NORMAL)
        for alert in alerts:
            if shown := self._shown.get(alert["name"]) or self._add(alert["name"]):
                shown.priority, shown.text = _PRIORITIES.get(alert["level"], "W"), alert["text"]
                states[alert["name"]] = _state_of(alert, now_s < shown.silenced_until_s)
        repeat = now_s >= self._repeat_s
        out = []
        for name, state in states.items():
            shown = self._shown[name]
            if state != _SILENCED:
                shown.silenced_until_s = -inf  # an alert that is raised again sounds again
            if state != shown.state:
                shown.change_to(state)
            elif state == _NORMAL or not repeat:
                continue
            out += _describe(name, shown)
        if repeat:
            self._repeat_s = now_s + _REPEAT_S
            out += self._signs_of_life()
        return out

    def obey(
        self, sentence: Sentence, acknowledge: Callable[[str], bool], now_s: float
    ) -> list[bytes] | None:
        """The answer to a panel's ACK or ACN, or None if the sentence is not meant for us.

        `acknowledge` tells the server, and says whether it agreed. Its next state shows that.
        """
        if sentence.kind == "ACK":
            for name in self._named(_whole(sentence.fields[:1])):
                if self._shown[name].state in (_SOUNDING, _SILENCED):
                    acknowledge(name)
                return []
        if sentence.kind != "ACN" or len(sentence.fields) < 5 or sentence.fields[5:6] == ["R"]:
            return None
        _, maker, identifier, instance, command = sentence.fields[:5]
        number = _whole([identifier])
        if number == 0 and maker in ("", _MAKER):  # every alert
            names = [name for name, shown in self._shown.items() if shown.state != _NORMAL]
            is_refused = command not in ("Q", "S")
        elif maker == _MAKER:
            names = self._named(number - _OWN_RANGE)
            is_refused = not names or _whole([instance or "0"]) not in (0, 1)
            is_refused = is_refused or not self._can(names[0], command, acknowledge)
        else:
            return None
        if is_refused:
            echoed = (field_text(field, 7) for field in (maker, identifier, instance, command))
            return [compose("ARC", _time_of_day(), *echoed)]
        return [line for name in names for line in self._answer(name, command, now_s)]

    def _can(self, name: str, command: str, acknowledge: Callable[[str], bool]) -> bool:
        """Responsibility cannot be handed over, and a caution has nothing to acknowledge."""
        shown = self._shown[name]
        if command == "Q":
            return True
        if command not in ("A", "S") or shown.state == _NORMAL or shown.priority == "C":
            return False
        return command == "S" or shown.state == _ACKNOWLEDGED or acknowledge(name)

    def _answer(self, name: str, command: str, now_s: float) -> list[bytes]:
        shown = self._shown[name]
        if command == "A" and shown.state != _ACKNOWLEDGED:
            return []
        if command == "S" and shown.state == _SOUNDING:
            shown.silenced_until_s = now_s + _SILENCE_S
            shown.change_to(_SILENCED)
        return _describe(name, shown)

    def _named(self, number: int) -> list[str]:
        return [name for name, shown in self._shown.items() if shown.number == number]

    def _add(self, name: str) -> _Shown | None:
        number = spare_number(name, {shown.number for shown in self._shown.values()})
        return None if number is None else self._shown.setdefault(name, _Shown(number))

    def _signs_of_life(self) -> list[bytes]:
        """The list of active alerts, a heartbeat, and an empty ALR if there is no other."""
        entries = [
            f"{_MAKER},{_OWN_RANGE + shown.number},1,{shown.revision}"
            for shown in self._shown.values()
            if shown.state != _NORMAL
        ]
        starts = range(0, len(entries), _ALERTS_PER_LIST)
        pages = [entries[start : start + _ALERTS_PER_LIST] for start in starts] or [[]]
        self._lists_sent = (self._lists_sent + 1) % 100
        lists = [
            compose("ALC", f"{len(pages):02},{number:02},{self._lists_sent:02}", len(page), *page)
            for number, page in enumerate(pages, 1)
        ]
        no_alarm = [] if entries else [compose("ALR", "", "", "V", "V", "")]
        return [*no_alarm, *lists, compose("HBT", _ANNOUNCED_S, "A", self._lists_sent % 10)]


def _state_of(alert: Message, is_silenced: bool) -> str:
    if alert["acknowledged"] or alert["level"] == "caution":  # it asks for no acknowledgement
        return _ACKNOWLEDGED
    return _SILENCED if is_silenced else _SOUNDING


def _whole(fields: list[str]) -> int:
    """The first field as a whole number, or -1."""
    text = fields[0].removesuffix(".0") if fields else ""
    return int(text) if text.isascii() and text.isdigit() else -1


def _time_of_day() -> str:
    return datetime.now(UTC).strftime("%H%M%S.00")


def _title(name: str) -> str:
    words = name.replace("lifesaving", "LSA").replace("_", " ")  # the whole word does not fit
    return field_text(words.upper(), _TITLE_LENGTH)


def _describe(name: str, shown: _Shown) -> list[bytes]:
    condition = "V" if shown.state == _NORMAL else "A"
    acknowledged = "V" if shown.state in (_SOUNDING, _SILENCED) else "A"
    kind = f"B,{shown.priority},{shown.state}"
    identity = f"{_MAKER},{_OWN_RANGE + shown.number},1,{shown.revision},0"
    text = field_text(shown.text, 52)
    return [
        compose("ALR", shown.changed, shown.number, condition, acknowledged, text),
        compose("ALF", "1,1,", shown.changed, kind, identity, _title(name)),
    ]
