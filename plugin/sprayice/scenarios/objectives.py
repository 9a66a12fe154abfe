"""What a scenario asks of a trainee, as its file states it."""

from collections.abc import Collection
from typing import Annotated, Literal, Self

from pydantic import AfterValidator, Field, model_validator

from sprayice.files.toml import FileModel
from sprayice_protocol.checks import unknown_name
from sprayice_protocol.lesson import INSTRUMENT_LABELS, REPORTED_FIGURES, REPORTS, TRAINEE_ORDERS
from sprayice_protocol.variables import CHART_OUTPUTS, OUTPUTS

MAX_OBJECTIVES = 30
SHELTER_NMI = 3  # Water with less fetch is called sheltered.


def _one_of(what: str, known: Collection[str]) -> AfterValidator:
    def check(name: str) -> str:
        folded = name.strip().lower()
        if folded not in known:
            raise unknown_name(what, name, known)
        return folded

    return AfterValidator(check)


Name = Annotated[str, Field(min_length=1, max_length=100)]
OrderKind = Annotated[str, _one_of("kind of order", TRAINEE_ORDERS)]


class TraineeSpec(FileModel):
    show: list[Annotated[str, _one_of("instrument", INSTRUMENT_LABELS)]] | None = None
    allow: list[OrderKind] | None = None


class _Stated(FileModel):
    text: Annotated[str, Field(max_length=300)] = ""  # in place of our own words

    @property
    def needs_chart(self) -> bool:
        return isinstance(self, Reach) or getattr(self, "output", None) in CHART_OUTPUTS


class Afloat(_Stated):
    kind: Literal["afloat"]


class Limit(_Stated):
    kind: Literal["limit"]
    output: Annotated[str, _one_of("output", OUTPUTS | CHART_OUTPUTS)]
    at_least: float | None = None
    at_most: float | None = None
    at_end: bool = False

    @model_validator(mode="after")
    def _check(self) -> Self:
        if (self.at_least is None) == (self.at_most is None):
            raise ValueError("give one of at_least and at_most")
        return self


class NoAlert(_Stated):
    kind: Literal["no-alert"]
    alert: Name


class Distance(_Stated):
    kind: Literal["distance"]
    at_least_nmi: float = Field(gt=0, le=100_000)
    toward_deg: float | None = Field(None, ge=0, le=360)


class Order(_Stated):
    kind: Literal["order"]
    orders: list[OrderKind] = Field(min_length=1)
    after: Name  # an event, or an alert
    within_min: float = Field(gt=0, le=100_000)


class Report(_Stated):
    kind: Literal["report"]
    to: Annotated[str, _one_of("kind of report", REPORTS)] | None = None  # none: any
    after: Name | None = None  # an event, or an alert; none: the start
    within_min: float = Field(gt=0, le=100_000)
    output: Annotated[str, _one_of("figure", REPORTED_FIGURES)] | None = None
    tolerance_pct: float = Field(10, gt=0, le=1000)


class Reach(_Stated):
    kind: Literal["reach"]
    place: Name | None = None  # none: shelter
    within_nmi: float | None = Field(None, gt=0, le=250)  # of the place, or of fetch
    by_min: float | None = Field(None, gt=0, le=1_000_000)
    at_end: bool = False

    @property
    def limit_nmi(self) -> float:
        return self.within_nmi or (1 if self.place else SHELTER_NMI)

    @property
    def key(self) -> str:
        return f"{self.limit_nmi:g} {self.place or ''}"


Objective = Annotated[
    Afloat | Limit | NoAlert | Distance | Order | Report | Reach, Field(discriminator="kind")
]
