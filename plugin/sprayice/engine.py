"""One running ship, as the inner layers use her. `Simulation` is her public face."""

import copy
from collections.abc import Mapping
from functools import lru_cache
from os import PathLike
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from sprayice import snapshots
from sprayice.physics.kernel import advance
from sprayice.physics.memory import layout
from sprayice.physics.memory.buffers import Buffers
from sprayice.physics.stability.statics import HEAVIEST, LIGHTEST
from sprayice.ships import Ship, in_loading, load_ship
from sprayice_protocol.checks import (
    check_inputs,
    check_value,
    plain_value,
    unknown_name,
)
from sprayice_protocol.variables import (
    INPUTS,
    MAX_DURATION_S,
    ORDERS_OF,
    OUTFIT_ARRAYS,
    OUTPUTS,
    PARAMETERS,
    UNSET,
    Variable,
)

INPUT_SLOT = {name: slot for slot, name in enumerate(INPUTS)}
OUTPUT_SLOT = {name: slot for slot, name in enumerate(OUTPUTS)}
_PLAIN_INPUTS = {name for name, row in INPUTS.items() if row.kind != "real" or row.default is None}
_NO_TRACE = np.empty(0, np.uint8)
_NOT_REAL = [
    (name, bool if variable.kind == "boolean" else int)
    for name, variable in OUTPUTS.items()
    if variable.kind != "real"
]
_DURATION = Variable("duration_s", "s", "", 0, MAX_DURATION_S)
_OFF_BOW = Variable("wind_off_bow_deg", "deg", "", -360, 360, compass=True)
_TICKS_PER_CALL = 600  # Ctrl-C is seen only between calls of the kernel
_GRACE_S = 1e-6  # lets three thirds of a second make a tick
GALE_S = 600
ICING_GALE = {
    "air_temp_c": -12,
    "sea_temp_c": 1,
    "wind_speed_ms": 18,
    "wave_height_m": 4.5,
    "speed_ms": 3,
}


def whole_ticks(remainder_s: float, duration_s: float) -> tuple[int, float]:
    """The ticks that a step completes, and the part of a second that is carried on."""
    ticks = int(remainder_s + duration_s + _GRACE_S)
    return ticks, remainder_s + (duration_s - ticks)


class Engine:
    """A ship's buffers, and every checked way to change them.

    `parameters` are those of the variable table. Bad input raises ValueError and changes nothing.
    """

    def __init__(
        self, ship: str | PathLike[str] | Ship, loading: str | None = None, **parameters: object
    ) -> None:
        settings = {
            name: check_value(row, parameters.pop(name, row.default))
            for name, row in PARAMETERS.items()
        }
        if parameters:
            raise unknown_name("parameter", next(iter(parameters)), PARAMETERS)
        self.ship = in_loading(ship if isinstance(ship, Ship) else load_ship(ship), loading)
        self._adopt(Buffers(self.ship.packed, settings), remainder_s=0.0)
        if self.ship.spec.water == "fresh":
            self.set(salinity_ppt=0)

    def _adopt(self, buffers: Buffers, remainder_s: float) -> None:
        self.buffers = buffers
        self.input_values = buffers.inputs.view(np.float64)
        self.output_values = buffers.outputs.view(np.float64)[: len(OUTPUTS)]
        self._remainder_s = remainder_s
        self.advance(0)

    @classmethod
    def restored(cls, ship: Ship, snapshot: bytes) -> "Engine":
        sim = cls.__new__(cls)
        sim.ship = ship
        sim.restore(snapshot)
        return sim

    def advance(self, ticks: int, stride: int = 1) -> None:
        """Run whole seconds and fill the outputs; 0 only fills the outputs. Frees the GIL.

        With a `stride` over 1, the ice grows in steps of that many ticks, which is not exact.
        """
        self._call(self.buffers.inputs, _NO_TRACE, ticks, stride)

    def run(self, inputs: NDArray[np.float64], ticks: int, stride: int) -> NDArray[np.float64]:
        """`advance` once with each row of unchecked inputs. Returns a row of outputs for each."""
        trace = np.empty((len(inputs), len(OUTPUTS)))
        self._call(inputs.view(np.uint8).ravel(), trace.view(np.uint8).ravel(), ticks, stride)
        self.input_values[:] = inputs[-1]
        return trace

    def _call(self, inputs: NDArray[Any], trace: NDArray[Any], ticks: int, stride: int) -> None:
        own = self.buffers
        advance(
            own.ship,
            own.settings,
            inputs,
            own.state,
            own.scratch,
            own.outputs,
            trace,
            ticks,
            stride,
        )
        self._outputs_stale = False

    def refresh(self) -> None:
        """Bring the outputs up to date with any inputs set since the kernel last ran."""
        if self._outputs_stale:
            self.advance(0)

    def checked(self, inputs: Mapping[str, object]) -> dict[str, Any]:
        """These inputs as they would read back, with choices and parts by name."""
        numbers = check_inputs(inputs, self.ship.parts, self.ship.tanks)
        return self._plain(numbers)

    def _plain(self, numbers: dict[str, Any]) -> dict[str, Any]:
        for name in numbers.keys() & _PLAIN_INPUTS:
            if numbers[name] == UNSET:
                numbers[name] = None
            else:
                numbers[name] = plain_value(INPUTS[name], numbers[name], self.ship.choices_of(name))
        return numbers

    def set_weather(self, numbers: list[float]) -> None:
        """Take all the weather, in table order and not checked."""
        if self.input_values[: len(numbers)].tolist() != numbers:
            self.input_values[: len(numbers)] = numbers
            self._outputs_stale = True

    def set(self, /, **inputs: float | bool | str | None) -> None:
        checked = check_inputs(inputs, self.ship.parts, self.ship.tanks)
        for ruled, orders in ORDERS_OF.items():
            if not checked.keys().isdisjoint((ruled, *orders)):
                self._hand_over(checked, ruled, orders)
        for name, number in checked.items():
            self.input_values[INPUT_SLOT[name]] = number
        self._outputs_stale = True

    def _hand_over(self, checked: dict[str, float], ruled: str, orders: tuple[str, ...]) -> None:
        """Add what these inputs displace. The state holds `ruled` under the same name."""
        state = self.buffers.state_record
        in_use = [order for order in orders if self.input_values[INPUT_SLOT[order]] != UNSET]
        is_ordered = any(checked.get(order, UNSET) != UNSET for order in orders)
        if is_ordered or ruled in checked:
            for order in orders:
                checked.setdefault(order, UNSET)
            if is_ordered and ruled in checked:
                setattr(state, ruled, checked[ruled])
        elif in_use and all(order in checked for order in in_use):
            checked[ruled] = float(getattr(state, ruled))  # steady as she goes

    def step(self, duration_s: float = 1.0) -> dict[str, Any]:
        duration_s = check_value(_DURATION, duration_s)
        ticks, self._remainder_s = whole_ticks(self._remainder_s, duration_s)
        for done in range(0, ticks, _TICKS_PER_CALL):
            self.advance(min(ticks - done, _TICKS_PER_CALL))
        return self.outputs

    def add_weight(self, mass_kg: float, x_m: float, y_m: float, z_m: float) -> None:
        spec, state = self.ship.spec, self.buffers.state_record
        clean_kg, reach_m = spec.loading.displacement_t * 1000, 2 * spec.hull.length_m
        now_kg = clean_kg + state.weight_kg
        limits = Variable(
            "mass_kg", "kg", "", LIGHTEST * clean_kg - now_kg, HEAVIEST * clean_kg - now_kg
        )
        mass_kg = check_value(limits, mass_kg)
        place_m = np.array(
            [
                check_value(Variable(name, "m", "", -reach_m, reach_m), value)
                for name, value in (("x_m", x_m), ("y_m", y_m), ("z_m", z_m))
            ]
        )
        state.weight_kg += mass_kg
        state.weight_moment_kgm += mass_kg * place_m
        state.weight_spread_kgm2 += mass_kg * place_m**2
        self.advance(0)

    def add_ice(self, mass_kg: float, wind_off_bow_deg: float = 0.0) -> None:
        limits = Variable("mass_kg", "kg", "", 0, self.ship.spec.loading.displacement_t * 1000)
        mass_kg = check_value(limits, mass_kg)
        gale = gale_ice(self.ship, wind_off_bow_deg)
        scale = mass_kg / gale.mass_kg
        for field, grown in gale.elements.items():
            self.buffers.write_elements(field, self.buffers.read_elements(field) + grown * scale)
        self.buffers.state_record.port_ice_m += gale.port_ice_m * scale
        self.advance(0)

    @property
    def outputs(self) -> dict[str, Any]:
        self.refresh()
        return self.last_outputs

    @property
    def last_outputs(self) -> dict[str, Any]:
        """As the kernel last left them, whatever inputs have been set since."""
        outputs = dict(zip(OUTPUTS, self.output_values.tolist(), strict=True))
        for name, convert in _NOT_REAL:
            outputs[name] = convert(outputs[name])
        return outputs

    @property
    def inputs(self) -> dict[str, Any]:
        return self._plain(dict(zip(INPUTS, self.input_values.tolist(), strict=True)))

    @property
    def parameters(self) -> dict[str, Any]:
        settings = self.buffers.settings_record
        return {name: plain_value(row, getattr(settings, name)) for name, row in PARAMETERS.items()}

    @property
    def element_ice_kg(self) -> NDArray[np.float64]:
        return self.buffers.read_elements("ice_kg")

    @property
    def part_ice_kg(self) -> dict[str, float]:
        parts = self.ship.parts
        totals = np.bincount(self.ship.elements.part, self.element_ice_kg, len(parts))
        return dict(zip(parts, totals.tolist(), strict=True))

    def array(self, name: str) -> NDArray[np.float64]:
        """A copy of one of the array outputs that the kernel fills."""
        self.refresh()
        length = self.ship.length_of(name) if name in OUTFIT_ARRAYS else None
        return self.buffers.outputs.view(layout.OUTPUT)[name][0, :length].copy()

    def copy(self) -> "Engine":
        """An independent twin, which may be stepped in another thread."""
        twin = copy.copy(self)
        Engine._adopt(twin, self.buffers.copy(), self._remainder_s)
        return twin

    def snapshot(self) -> bytes:
        return snapshots.encode(self.ship, self.buffers, self._remainder_s)

    def restore(self, snapshot: bytes) -> None:
        self._adopt(*snapshots.decode(self.ship, snapshot))


class GaleIce(NamedTuple):
    mass_kg: float
    elements: dict[str, NDArray[np.float64]]  # by field of the state
    port_ice_m: NDArray[np.float64]


def gale_ice(ship: Ship, wind_off_bow_deg: float) -> GaleIce:
    """The pattern that `add_ice` lays. The last few are kept, so any thread may find one early."""
    return _grow_gale_ice(ship, check_value(_OFF_BOW, wind_off_bow_deg))


@lru_cache(16)
def _grow_gale_ice(ship: Ship, off_bow_deg: float) -> GaleIce:
    gale = Engine(ship, motion="static")
    gale.set(wind_from_deg=off_bow_deg, **ICING_GALE)
    grown_kg = gale.step(GALE_S)["ice_mass_kg"]
    if grown_kg <= 0:
        raise ValueError(f"no spray reaches {ship.name} from {off_bow_deg:g} deg")
    elements = {field: gale.buffers.read_elements(field) for field in ("ice_kg", "ice_salt_kg")}
    return GaleIce(grown_kg, elements, gale.buffers.state_record.port_ice_m.copy())
