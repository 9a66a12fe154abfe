"""The ship file, format 1. Positions are in the ship frame, in metres."""

from collections import Counter
from collections.abc import Iterable
from typing import Annotated, Literal, Self

from pydantic import Field, field_validator, model_validator

from sprayice.files.toml import FileModel
from sprayice.physics.memory.hull import MAX_OPENINGS
from sprayice.ships.outfit import Equipment, Fill, Opening, Tank
from sprayice.ships.parts import Box, Deck, Entry, Name, Part, Place, Plate, Rail, Stack, Stay, Tube
from sprayice_protocol.checks import unknown_name
from sprayice_protocol.variables import MAX_EQUIPMENT, MAX_PARTS, MAX_TANKS

__all__ = ["Box", "Deck", "Hull", "Meshing", "Part", "Plate", "Rail", "ShipSpec", "Stack", "Tube"]

Axis = Literal["+x", "-x", "+y", "-y", "+z", "-z"]
_KEPT_IN_ALL_LOADINGS = {"fishing_vessel", "roll_gyration_m", "pitch_gyration_m"}
_LARGEST_CONTENTS = 0.9  # of the displacement


class Hull(FileModel):
    length_m: float = Field(ge=5, le=500)
    breadth_m: float = Field(ge=1, le=100)
    depth_m: float = Field(ge=0.5, le=60)
    draught_m: float | None = Field(default=None, ge=0.1, le=40)
    waterline_beam_m: float | None = Field(default=None, ge=1, le=100)
    downflooding_deg: float = Field(default=40, ge=5, le=80)
    hydrostatics: str | None = None
    cross_curves: str | None = None
    cross_curves_pole_m: float = Field(default=0, ge=0, le=60)
    mesh: str | None = None
    mesh_bow: Axis = "+x"
    mesh_up: Axis | None = None
    mesh_scale: float | None = Field(default=None, ge=1e-6, le=1e4)  # metres for a unit of the file
    # Where the datums lie in the file, once it is scaled and turned
    mesh_baseline_m: Place | None = None
    mesh_midships_m: Place | None = None

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if self.mesh and (self.hydrostatics or self.cross_curves):
            raise ValueError("give either a mesh or booklet tables, not both")
        if self.mesh_up and self.mesh_up[1] == self.mesh_bow[1]:
            raise ValueError("mesh_up and mesh_bow cannot lie along the same axis")
        if self.cross_curves and not self.hydrostatics:
            raise ValueError("cross_curves need a hydrostatics table beside them")
        if self.draught_m is None and not (self.mesh or self.hydrostatics):
            raise ValueError("draught_m is needed when there is no mesh and no hydrostatics table")
        if self.draught_m is not None and self.draught_m >= self.depth_m:
            raise ValueError("draught_m must be less than depth_m")
        if self.waterline_beam_m is not None and self.waterline_beam_m > self.breadth_m:
            raise ValueError("waterline_beam_m cannot be more than breadth_m")
        return self


class Weights(FileModel):
    """With the starting contents of her tanks taken as solid, and with no ice."""

    displacement_t: float = Field(ge=1, le=1e6)
    kg_m: float = Field(gt=0, le=60)
    lcg_m: Place | None = None
    tcg_m: float = Field(default=0, ge=-10, le=10)
    roll_gyration_m: float | None = Field(default=None, ge=0.2, le=60)
    pitch_gyration_m: float | None = Field(default=None, ge=0.5, le=200)


class Loading(Weights):
    name: Name = "standard"
    gm_m: float | None = Field(default=None, ge=-5, le=30)
    fishing_vessel: bool = False


class Condition(Weights):
    """Another loading of the same ship."""

    name: Name
    fills: dict[str, Fill] = Field(default_factory=dict)  # by tank; the others are as in [[tanks]]
    without: list[Name] = Field(default_factory=list)  # cargo and stacks that are not aboard

    @field_validator("fills", mode="before")
    @classmethod
    def _no_flags(cls, fills: object) -> object:
        if isinstance(fills, dict) and any(isinstance(fill, bool) for fill in fills.values()):
            raise ValueError("a fill is a number from 0 to 1, not true or false")
        return fills


class WeatherCriterion(FileModel):
    wind_pressure_pa: float = Field(default=504, ge=100, le=2000)
    bilge_keel_area_m2: float = Field(default=0, ge=0, le=1000)  # of all, with any bar keel
    sharp_bilges: bool = False


class Roll(FileModel):
    damping_ratio: float = Field(default=0.05, ge=0, le=0.5)
    drag_per_rad: float = Field(default=0.35, ge=0, le=3)


class Propulsion(FileModel):
    top_speed_kn: float | None = Field(default=None, ge=1, le=58)
    power_kw: float | None = Field(default=None, ge=1, le=2e5)
    bollard_pull_t: float | None = Field(default=None, gt=0, le=2000)
    turning_diameter_m: float | None = Field(default=None, ge=5, le=5000)
    open_water_resistance: (
        list[tuple[Annotated[float, Field(gt=0, le=1e7)], Annotated[float, Field(ge=1, le=6)]]]
        | None
    ) = Field(default=None, min_length=1, max_length=2)
    ice_resistance_factor: float = Field(default=1, gt=0, le=5)


class Well(FileModel):
    deck: Name
    bulwark_m: float = Field(default=0, ge=0, le=5)
    freeing_port_area_m2: float = Field(ge=0, le=100)
    freeing_port_height_m: float = Field(default=0.2, ge=0.02, le=2)


class Crew(FileModel):
    hands: int | None = Field(default=None, ge=0, le=1000)  # for work on deck
    bilge_pump_m3_h: float | None = Field(default=None, ge=0, le=1e5)


class Heater(FileModel):
    part: Name
    power_kw: float = Field(gt=0, le=1e5)


class Meshing(FileModel):
    plate_size_m: float = Field(default=0.5, ge=0.005, le=20)
    tube_length_m: float = Field(default=0.25, ge=0.0001, le=20)


class Model(FileModel):
    """How her 3-D model is drawn. Only `sprayice model` reads this."""

    length_m: float = Field(ge=5, le=500)  # over all
    draught_m: float = Field(ge=0.1, le=40)  # to its lowest point
    bow: Axis | None = None
    up: Axis | None = None
    baseline_m: Place = 0  # above its lowest point

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if self.bow and self.up and self.bow[1] == self.up[1]:
            raise ValueError("the bow and up cannot lie along the same axis")
        return self


class ShipSpec(FileModel):
    name: Name
    note: str = ""
    water: Literal["sea", "fresh"] = "sea"
    hull: Hull
    loading: Loading
    roll: Roll = Roll()
    propulsion: Propulsion = Propulsion()
    well: Well | None = None
    crew: Crew = Crew()
    heaters: list[Heater] = Field(default_factory=list, max_length=MAX_PARTS)
    meshing: Meshing = Meshing()
    model: Model | None = None
    weather_criterion: WeatherCriterion = WeatherCriterion()
    parts: list[Entry] = Field(min_length=1, max_length=MAX_PARTS)
    tanks: list[Tank] = Field(default_factory=list, max_length=MAX_TANKS)
    openings: list[Opening] = Field(default_factory=list, max_length=MAX_OPENINGS // 2)
    equipment: list[Equipment] = Field(default_factory=list, max_length=MAX_EQUIPMENT)
    conditions: list[Condition] = Field(default_factory=list, max_length=50)

    @property
    def water_density_kg_m3(self) -> float:
        return 1025.0 if self.water == "sea" else 1000.0

    @property
    def hands(self) -> int:
        usual = min(max(round(self.hull.length_m / 8), 1), 8)  # our estimate
        return usual if self.crew.hands is None else self.crew.hands

    @property
    def bilge_m3_h(self) -> float:
        given = self.crew.bilge_pump_m3_h
        return round(self.hull.length_m) if given is None else given  # our estimate

    @property
    def built_parts(self) -> list[Part]:
        """What is meshed into elements: stays as tubes, and the equipment last."""
        built: list[Part] = []
        for part in self.parts:
            try:
                built += part.tubes(self.parts) if isinstance(part, Stay) else [part]
            except ValueError as error:
                raise ValueError(f"part {part.name!r}: {error}") from None
        return built + [item.part for item in self.equipment]

    @property
    def loadings(self) -> tuple[str, ...]:
        return (self.loading.name, *(condition.name for condition in self.conditions))

    def in_loading(self, name: str) -> "ShipSpec":
        """The file as it would be written for one of her loading conditions."""
        if name not in self.loadings:
            raise unknown_name("loading", name, self.loadings)
        if name == self.loading.name:
            return self
        condition = self.conditions[self.loadings.index(name) - 1]
        weights = self.loading.model_dump(include=_KEPT_IN_ALL_LOADINGS, exclude_unset=True)
        weights |= condition.model_dump(exclude={"fills", "without"}, exclude_unset=True)
        fills = {tank.strip().lower(): fill for tank, fill in condition.fills.items()}
        changes = {
            "hull": self.hull.model_copy(update={"draught_m": None}),
            "loading": Loading(**weights),
            "parts": [part for part in self.parts if part.name not in condition.without],
            "tanks": [
                tank.model_copy(update={"fill": fills.get(tank.name.strip().lower(), tank.fill)})
                for tank in self.tanks
            ],
        }
        return self.model_copy(update=changes)

    @property
    def part_names(self) -> tuple[str, ...]:
        """Entries that share a name are one part."""
        return tuple(dict.fromkeys(part.name for part in self.built_parts))

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        decks = [part.name for part in self.parts if isinstance(part, Deck)]
        if self.well and not decks:
            raise ValueError("a well needs a part of kind deck to lie on")
        if self.well and self.well.deck not in decks:
            raise unknown_name("well deck", self.well.deck, decks)
        if self.loading.gm_m is not None and (self.hull.mesh or self.hull.hydrostatics):
            raise ValueError("leave out gm_m: it follows from kg_m and the mesh or the tables")
        return self

    @model_validator(mode="after")
    def _outfit_fits(self) -> Self:
        tanks = [tank.name for tank in self.tanks]
        _refuse_twins("tanks", (name.strip().lower() for name in tanks))
        _refuse_twins("loadings", self.loadings)
        names = dict.fromkeys(part.name for part in self.parts)
        _refuse_twins("parts or items of equipment", [*names, *(i.name for i in self.equipment)])
        if len(self.part_names) > MAX_PARTS:
            raise ValueError(f"a ship may have {MAX_PARTS} parts and items of equipment in all")
        _refuse_twins("heaters", (heater.part for heater in self.heaters))
        for heater in self.heaters:
            if heater.part not in self.part_names:
                raise _unknown("heaters", "part", heater.part, list(self.part_names))
        for tank in self.tanks:
            self._refuse_outside(f"tank {tank.name!r}", *tank.spans_m)
        for opening in self.openings:
            self._refuse_outside(f"opening {opening.name!r}", *([at] for at in opening.at_m))
            if opening.into is not None and opening.into not in tanks:
                raise _unknown(f"opening {opening.name!r}", "tank", opening.into, tanks)
        if self.hull.mesh and any(isinstance(p, Box | Deck) and p.buoyant for p in self.parts):
            raise ValueError("leave out buoyant: with a mesh, only what it encloses is buoyant")
        return self

    def _refuse_outside(self, what: str, *places_m: Iterable[float]) -> None:
        x_m, y_m, z_m = places_m
        if max(map(abs, x_m)) > 0.7 * self.hull.length_m:
            raise ValueError(f"{what} lies beyond the bow or stern; x is measured from midships")
        if max(map(abs, y_m)) > 0.55 * self.hull.breadth_m:
            raise ValueError(
                f"{what} lies beyond the ship's side; y is measured from the centreline"
            )
        if min(z_m) < -0.25 * self.hull.depth_m:
            raise ValueError(f"{what} lies under the keel; z is measured up from the baseline")

    @model_validator(mode="after")
    def _loadings_fit(self) -> Self:
        tanks = [tank.name.strip().lower() for tank in self.tanks]
        cargo = [part.name for part in self.parts if isinstance(part, Box | Stack)]
        for condition in self.conditions:
            place = f"condition {condition.name!r}"
            for name in condition.fills:
                if name.strip().lower() not in tanks:
                    raise _unknown(place, "tank", name, tanks)
            for name in condition.without:
                if name not in cargo:
                    raise _unknown(place, "box or stack", name, cargo)
        for name in self.loadings:
            loaded = self.in_loading(name)
            contents_t = sum(tank.start_kg for tank in loaded.tanks) / 1000
            if contents_t > _LARGEST_CONTENTS * loaded.loading.displacement_t:
                raise ValueError(
                    f"in the loading {name!r} the tanks hold {contents_t:.4g} t, too much for a "
                    f"displacement_t of {loaded.loading.displacement_t:g}, which must include them"
                )
            if not loaded.parts:
                raise ValueError(f"the loading {name!r} leaves the ship with no parts")
        return self


def _refuse_twins(what: str, names: Iterable[str]) -> None:
    for name, count in Counter(names).items():
        if count > 1:
            raise ValueError(f"two {what} have the name {name!r}")


def _unknown(place: str, what: str, name: str, known: list[str]) -> ValueError:
    cause = unknown_name(what, name, known) if known else f"the ship has no {what}, so no {name!r}"
    return ValueError(f"{place}: {cause}")
