"""The layout of a scenario file, and its conversion to the units of the variable table."""

from collections import Counter
from typing import Annotated, Any, Self

from pydantic import AfterValidator, Field, model_validator

from sprayice.files.toml import FileModel
from sprayice.files.units import KNOT_MS, MAX_BEAUFORT, beaufort_ms
from sprayice.scenarios.objectives import MAX_OBJECTIVES, Name, Objective, TraineeSpec
from sprayice.scenarios.tracks import Value
from sprayice_protocol.checks import (
    NAMED_INPUTS,
    PART_INPUTS,
    check_value,
    plain_value,
    unknown_name,
)
from sprayice_protocol.variables import INPUTS, MAX_DURATION_S, PARAMETERS, Variable

MAX_EVENTS = 10_000
AUTO = "auto"

_IN_KNOTS = {name.removesuffix("_ms") + "_kn": name for name in INPUTS if name.endswith("_ms")}
_BEAUFORT = Variable("wind_beaufort", "", "", 0, MAX_BEAUFORT)
INPUT_KEYS = (*INPUTS, *_IN_KNOTS, _BEAUFORT.name)


def _read_input(key: str, value: Any) -> tuple[str, Value]:
    if key == _BEAUFORT.name:
        return "wind_speed_ms", beaufort_ms(check_value(_BEAUFORT, value))
    if key in _IN_KNOTS:
        row = INPUTS[_IN_KNOTS[key]]
        knots = Variable(key, "kn", "", int(row.low / KNOT_MS), int(row.high / KNOT_MS))
        return row.name, check_value(knots, value) * KNOT_MS
    if key not in INPUTS:
        raise unknown_name("input", key, INPUT_KEYS)
    variable = INPUTS[key]
    folded = value.strip().lower() if isinstance(value, str) else value
    if folded == AUTO and variable.default is None:
        return key, None
    if key in NAMED_INPUTS:  # checked when the ship is known
        if not isinstance(value, str):
            what, unset = ("part", "all parts") if key in PART_INPUTS else ("tank", "the sea")
            raise ValueError(f'{key} must be the name of a {what}, or "{AUTO}" for {unset}')
        return key, value
    return key, plain_value(variable, check_value(variable, folded))


def read_inputs(table: dict[str, Any]) -> dict[str, Value]:
    inputs: dict[str, Value] = {}
    for key, given in table.items():
        name, value = _read_input(key, given)
        if name in inputs:
            raise ValueError(f"{name} is given twice, in different units")
        inputs[name] = value
    return inputs


def read_models(table: dict[str, Any]) -> dict[str, Value]:
    models = {}
    for name, value in table.items():
        if name not in PARAMETERS:
            raise unknown_name("key", name, PARAMETERS)
        folded = value.strip().lower() if isinstance(value, str) else value
        models[name] = plain_value(PARAMETERS[name], check_value(PARAMETERS[name], folded))
    return models


Inputs = Annotated[dict[str, Any], AfterValidator(read_inputs)]
Hours = Annotated[float | None, Field(ge=0, le=MAX_DURATION_S // 3600)]
Minutes = Annotated[float | None, Field(ge=0, le=MAX_DURATION_S // 60)]
Prose = Annotated[str, Field(max_length=4000)]


def _seconds(stem: str, hours: float | None, minutes: float | None, needed: bool = True) -> int:
    if hours is not None and minutes is not None:
        raise ValueError(f"give {stem}_h or {stem}_min, not both")
    if needed and hours is None and minutes is None:
        raise ValueError(f"{stem}_h or {stem}_min is missing")
    return round((hours or 0) * 3600 + (minutes or 0) * 60)


class StartIce(FileModel):
    mass_kg: float = Field(ge=0)
    wind_off_bow_deg: float = Field(0, ge=-180, le=180)


class Weight(FileModel):
    name: Name = "weight"
    mass_kg: float  # negative: it is landed
    x_m: float = 0
    y_m: float = 0
    z_m: float


class Event(FileModel):
    name: Annotated[str, Field(max_length=100)] = ""  # for an objective to refer to
    at_h: Hours = None
    at_min: Minutes = None
    ramp_h: Hours = None
    ramp_min: Minutes = None
    set: Inputs = Field(default_factory=dict)  # by the names and units of the variable table
    step_s: int = Field(1, ge=1, le=86400)  # a ramp moves this often
    note: Prose = ""
    message: Prose = ""
    sender: Annotated[str, Field(max_length=100)] = ""
    ice: StartIce | None = None
    weight: Weight | None = None

    @property
    def at_s(self) -> int:
        return _seconds("at", self.at_h, self.at_min)

    @property
    def ramp_s(self) -> int:
        return _seconds("ramp", self.ramp_h, self.ramp_min, needed=False)

    @model_validator(mode="before")
    @classmethod
    def _check_stray_inputs(cls, table: Any) -> Any:
        for key in table if isinstance(table, dict) else ():
            if key in INPUT_KEYS:
                raise ValueError(f"inputs go in `set = {{ {key} = ... }}`")
        return table

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.at_s + self.ramp_s > MAX_DURATION_S:
            raise ValueError(f"the ramp ends after the limit of {MAX_DURATION_S // 3600} h")
        if not (self.set or self.note or self.message or self.ice or self.weight or self.name):
            raise ValueError("an event needs `set` or `note`, or `message`, `ice` or `weight`")
        return self


class ScenarioSpec(FileModel):
    title: Annotated[str, Field(max_length=200)] = ""
    aim: Prose = ""
    briefing: Prose = ""
    ship: Annotated[str, Field(min_length=1, max_length=1000)] | None = None
    loading: Name | None = None
    duration_h: Hours = None
    duration_min: Minutes = None
    models: Annotated[dict[str, Any], AfterValidator(read_models)] = Field(default_factory=dict)
    start: Inputs = Field(default_factory=dict)
    start_ice: StartIce | None = None
    events: list[Event] = Field(default_factory=list, max_length=MAX_EVENTS)
    trainee: TraineeSpec = TraineeSpec()
    objectives: list[Objective] = Field(default_factory=list, max_length=MAX_OBJECTIVES)

    @property
    def duration_s(self) -> int:
        return _seconds("duration", self.duration_h, self.duration_min)

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.duration_s < 1:
            raise ValueError("the duration must be a second or more")
        names = Counter(event.name for event in self.events if event.name)
        if twice := [name for name, count in names.items() if count > 1]:
            raise ValueError(f"two events are called {twice[0]!r}")
        return self
