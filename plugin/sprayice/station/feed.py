"""What one open page is sent: a frame for each tick, with whatever else has changed."""

import base64
import json
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from math import inf
from time import perf_counter
from typing import Any

from sprayice.station.shape import Shape, drawn_thickness_m
from sprayice.station.trainee import for_instructor, for_trainee, is_seated, self_study
from sprayice_protocol import Client, RequestError
from sprayice_protocol.keys import KeyPath
from sprayice_protocol.messages import Message
from sprayice_protocol.variables import OUTFIT_ARRAYS

_ELEMENTS_PER_S = 50_000  # the ice of a larger ship is sent less often than every tick
_SHIPS_PER_S = 100  # and so is the list of a larger class
_PATIENT_S = 2.5  # after so long, a trainee's page no longer gives way to an instructor's
_KEPT_S = 1.0  # an answer is kept so long, for the other pages that ask the same


@dataclass
class Link:
    """The server that all of a station's pages share."""

    address: str
    key: KeyPath | None = None
    ordered_s: float = 0.0  # when the last order was given: pages show it before the next tick
    viewers: int = 0
    is_alone: bool = False  # self-study: the trainee's page also picks the lesson and runs time

    def client(self, timeout_s: float) -> Client:
        return Client(self.address, key=self.key, timeout_s=timeout_s, retries=0)


class Answers:
    """The server's latest answers, so that pages which ask the same need ask only once."""

    def __init__(self, client: Client) -> None:
        self.client = client
        self._kept: dict[str, tuple[float, Message]] = {}

    def since(
        self, since_s: float, question: str, ask: Callable[[], Message]
    ) -> tuple[float, Message]:
        """When it was asked, not before `since_s`, and an answer that no page may change."""
        if self._kept.get(question, (-inf,))[0] < since_s:
            now_s = perf_counter()
            self._kept = {q: a for q, a in self._kept.items() if a[0] > now_s - _KEPT_S}
            self._kept[question] = now_s, ask()
        return self._kept[question]


class Feed:
    """A frame has `state`, `history` and, when due, `hello`, `fleet` and `ice`; or only `lost`."""

    def __init__(
        self, ship: str | None, seat: str | None, is_instructor: bool, is_alone: bool = False
    ) -> None:
        self._is_alone = is_alone
        self._ship, self._seat, self._is_instructor = ship, seat, is_instructor
        self.name = ""  # of the ship that it last showed
        self.sent_s = -inf  # when the state that it last sent was asked for
        self._showing: object = None
        self._sent_ice: object = None

    def is_first(self, now_s: float) -> bool:
        return self._is_instructor or _PATIENT_S < now_s - self.sent_s < inf

    def next_text(self, answers: Answers, news_s: float) -> str:
        """A frame as JSON, made of answers that are no older than the news."""
        try:
            return self._text(self._frame(answers, news_s))
        except RequestError as error:
            if error.code not in ("unknown_ship", "too_large") or self._ship is None:
                raise
            self._ship = self._showing = None  # a new scenario has brought other ships
            return self.next_text(answers, perf_counter())

    def lost(self, address: str) -> str:
        self._showing, self.sent_s = None, -inf
        return self._text({"lost": address})

    def _text(self, frame: Message) -> str:
        shown = (for_instructor if self._is_instructor else for_trainee)(frame, self._seat)
        if self._is_alone and not self._is_instructor and "hello" in frame:
            shown["hello"]["alone"] = self_study(frame["hello"])
        return json.dumps(shown, default=lambda data: base64.b64encode(data).decode())

    def _ask(
        self, answers: Answers, since_s: float, op: str, **fields: Any
    ) -> tuple[float, Message]:
        ask = partial(answers.client.request, op, **fields)
        return answers.since(since_s, repr((op, fields)), ask)

    def _ask_of_ship(self, answers: Answers, op: str, **fields: Any) -> Message:
        """An answer that is no older than this frame's state."""
        return self._ask(answers, self.sent_s, op, ship=self._ship, **fields)[1]

    def _frame(self, answers: Answers, news_s: float) -> Message:
        arrays = ["part_ice_kg", *OUTFIT_ARRAYS]
        self.sent_s, state = self._ask(answers, news_s, "state", ship=self._ship, arrays=arrays)
        frame: Message = {"state": state}
        self.name, seated = state["ship"], is_seated(state, self._seat)
        showing = (state["epoch"], state["ship"], state["trainee"], state["trainee_orders"], seated)
        if showing != self._showing:
            frame["hello"] = self._ask_of_ship(answers, "hello")
            self._showing, self._shape = showing, Shape(frame["hello"]["ship"])
            self._ice_due_s = self._fleet_due_s = self._interval_s = 0.0
            self._after, self._sent_ice = {"after_s": -1.0, "after_id": 0}, None
        frame["history"] = self._history(answers)
        is_choosing = state["trainee_orders"] and not seated
        if (self._is_instructor or is_choosing) and perf_counter() >= self._fleet_due_s:
            frame["fleet"] = self._ask(answers, news_s, "fleet")[1]["fleet"]
            self._fleet_due_s = self.sent_s + len(frame["fleet"]) / _SHIPS_PER_S
        masses_kg = state["outputs"]["ice_mass_kg"], state["outputs"]["stack_mass_kg"]
        if perf_counter() >= self._ice_due_s and masses_kg != self._sent_ice:
            frame |= self._ice(answers)
            self._sent_ice = masses_kg if "ice" in frame else None
        return frame

    def _ice(self, answers: Answers) -> Message:
        def ask() -> Message:
            arrays = ["element_thickness_m", "element_aboard", "equipment_ice_m"]
            outputs = answers.client.get(ship=self._ship, arrays=arrays)
            thickness_m = outputs["element_thickness_m"]
            # Another ship may have been loaded since the hello. The next frame will bring her.
            if len(thickness_m) != self._shape.diameter_m.nbytes:
                return {}
            ice = {
                "thickness_m": drawn_thickness_m(outputs).tobytes(),
                "hanging_m": self._shape.hanging_m(outputs).tobytes(),
            }
            return {"ice": ice, "frost": self._shape.frost(outputs)}

        self._ice_due_s = self.sent_s + len(self._shape.diameter_m) / _ELEMENTS_PER_S
        return answers.since(self.sent_s, repr(("ice", self._ship)), ask)[1]

    def _history(self, answers: Answers) -> Message:
        history = self._ask_of_ship(answers, "history", **self._after)
        whole = history["interval_s"] != self._interval_s  # the server has thinned its trends
        if whole and self._interval_s:
            history = self._ask_of_ship(answers, "history")
        self._interval_s = history["interval_s"]
        if history["trends"]["time_s"]:
            self._after["after_s"] = history["trends"]["time_s"][-1]
        if history["log"]:
            self._after["after_id"] = history["log"][-1]["id"]
        return {"whole": whole, "trends": history["trends"], "log": history["log"]}
