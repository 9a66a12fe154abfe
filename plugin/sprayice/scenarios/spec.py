"""The layout of a scenario file, and its conversion to the units of the variable table."""

from collections import Counter
from typing import Annotated, Any, Self

from pydantic import AfterValidator, BeforeValidator, Discriminator, Field, Tag, model_validator

from sprayice.chart.route_files import FASTEST_KN
from sprayice.chart.routes import MAX_WAYPOINTS
from sprayice.files.positions import read_position
from sprayice.files.toml import FileModel
from sprayice.files.units import KNOT_MS, MAX_BEAUFORT, beaufort_ms
from sprayice.scenarios.objectives import MAX_OBJECTIVES, Name, Objective, Reach, TraineeSpec
from sprayice.scenarios.tracks import Value
from sprayice_protocol.checks import (
    NAMED_INPUTS,
    PART_INPUTS,
    check_value,
    plain_value,
    unknown_name,
)
from sprayice_protocol.variables import (
    INPUTS,
    MAX_DURATION_S,
    ORDERS_OF,
    PARAMETERS,
    WEATHER_INPUTS,
    Variable,
)

MAX_EVENTS = 10_000
AUTO = "auto"
STEERING = ("heading_deg", *ORDERS_OF["heading_deg"])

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
    overrides: bool = False  # also what the instructor or a weather file has set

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


def _check_position(given: Any) -> str:
    text = ", ".join(map(str, given)) if isinstance(given, list) else str(given)
    read_position(text)
    return text


At = Annotated[str, BeforeValidator(_check_position)]


class PlaceSpec(FileModel):
    name: Name
    at: At


class WaypointSpec(FileModel):
    """The speed and the kind of line are those of the leg that ends here."""

    at: At
    name: Annotated[str, Field(max_length=100)] = ""
    speed_kn: float | None = Field(None, gt=0, le=FASTEST_KN)
    great_circle: bool = False


class AreaSpec(FileModel):
    name: Name
    at: At | None = None
    radius_nmi: float | None = Field(None, ge=0.01, le=1000)
    corners: list[At] = Field(default_factory=list, max_length=200)
    edge_nmi: float = Field(1, ge=0, le=500)
    from_min: float = Field(0, ge=0, le=MAX_DURATION_S // 60)
    drift_kn: float = Field(0, ge=0, le=60)
    drift_toward_deg: float = Field(0, ge=0, le=360)
    set: Inputs

    @model_validator(mode="after")
    def _check(self) -> Self:
        is_circle = self.at and self.radius_nmi and not self.corners
        if not is_circle and (self.at or self.radius_nmi or len(self.corners) < 3):
            raise ValueError("give `at` and `radius_nmi`, or three `corners` or more")
        if not self.set:
            raise ValueError("an area needs some weather in `set`")
        for name, value in self.set.items():
            if name not in WEATHER_INPUTS or value is None:
                raise ValueError(f"an area sets only weather, to a number; so not {name}")
        return self


_RouteOrFile = Annotated[
    Annotated[str, Tag("file"), Field(min_length=1)]
    | Annotated[list[WaypointSpec], Tag("list"), Field(min_length=1, max_length=MAX_WAYPOINTS)],
    Discriminator(lambda given: "file" if isinstance(given, str) else "list"),
]


class ChartSpec(FileModel):
    start: At | None = None
    coast: Annotated[str, Field(min_length=1)] | None = None  # "world", a file, or GeoJSON itself
    places: list[PlaceSpec] = Field(default_factory=list, max_length=200)
    areas: list[AreaSpec] = Field(default_factory=list, max_length=20)
    route: _RouteOrFile | None = None
    ends_on_arrival: bool = False

    @model_validator(mode="after")
    def _check(self) -> Self:
        if not (self.start or self.route):
            raise ValueError("start is missing")
        _check_names("places", [place.name for place in self.places])
        return self


def _check_names(what: str, names: list[str]) -> None:
    if twice := [name for name, count in Counter(names).items() if name and count > 1]:
        raise ValueError(f"two {what} are called {twice[0]!r}")


class ScenarioSpec(FileModel):
    title: Annotated[str, Field(max_length=200)] = ""
    aim: Prose = ""
    briefing: Prose = ""
    validation: bool = False  # a published case, which the station does not offer
    ship: Annotated[str, Field(min_length=1, max_length=1000)] | None = None
    loading: Name | None = None
    duration_h: Hours = None
    duration_min: Minutes = None
    models: Annotated[dict[str, Any], AfterValidator(read_models)] = Field(default_factory=dict)
    start: Inputs = Field(default_factory=dict)
    start_ice: StartIce | None = None
    chart: ChartSpec | None = None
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
        _check_names("events", [event.name for event in self.events])
        for number, event in enumerate(self.events if self.chart and self.chart.route else (), 1):
            if steering := [name for name in event.set if name in STEERING]:
                raise ValueError(f"events #{number}: the route steers, so leave out {steering[0]}")
        places = [place.name for place in self.chart.places] if self.chart else []
        for number, objective in enumerate(self.objectives, 1):
            if objective.needs_chart and not self.chart:
                raise ValueError(f"objectives #{number} needs a [chart]")
            if isinstance(objective, Reach) and objective.place not in (None, *places):
                unknown = unknown_name("place", objective.place, places)
                cause = unknown if places else "the chart has no places"
                raise ValueError(f"objectives #{number}: {cause}")
        return self
