"""The Python interface: one ship in the weather."""

import copy
from os import PathLike
from typing import Any

import numpy as np
from numpy.typing import NDArray

from sprayice.engine import Engine
from sprayice.ships import Ship


class Simulation:
    """Ice, stability and motion of one ship, stepped in ticks of one second.

    `ship` is a bundled name or the path of a ship file, and `loading` names one of her loading
    conditions. The other arguments are the parameters of the variable table. Bad input to any
    method raises ValueError and changes nothing.
    """

    def __init__(
        self,
        ship: str | PathLike[str] | Ship,
        spray: str = "trajectory",
        freezing: str = "film",
        motion: str = "waves",
        seed: int = 1,
        *,
        sea_state: str = "bretschneider",
        ice_resistance: str = "tatinclaux-3",
        loading: str | None = None,
    ) -> None:
        self._engine = Engine(
            ship,
            loading,
            spray=spray,
            freezing=freezing,
            motion=motion,
            seed=seed,
            sea_state=sea_state,
            ice_resistance=ice_resistance,
        )

    def set(self, /, **inputs: float | bool | str | None) -> None:
        """Change inputs from the next tick on. None unsets an optional one.

        Setting `heading_deg` unsets `helm_deg` and `autopilot_deg`, and `speed_ms` unsets
        `telegraph`, unless both are set in one call: she then starts from that heading or speed.
        Helm and autopilot unset each other.
        """
        self._engine.set(**inputs)

    def step(self, duration_s: float = 1.0) -> dict[str, Any]:
        """Run for any duration and return the scalar outputs. Part of a second is carried."""
        return self._engine.step(duration_s)

    def add_weight(self, mass_kg: float, x_m: float, y_m: float, z_m: float) -> None:
        """Load a weight at a point in the ship frame. A negative mass lands one."""
        self._engine.add_weight(mass_kg, x_m, y_m, z_m)

    def add_ice(self, mass_kg: float, wind_off_bow_deg: float = 0.0) -> None:
        """Lay ice at once, where an icing gale would; the angle is positive from starboard."""
        self._engine.add_ice(mass_kg, wind_off_bow_deg)

    @property
    def outputs(self) -> dict[str, Any]:
        """The scalar outputs as they stand, without stepping."""
        return self._engine.outputs

    @property
    def inputs(self) -> dict[str, Any]:
        """Every input, in the form that `set` takes."""
        return self._engine.inputs

    @property
    def parameters(self) -> dict[str, Any]:
        """The model choices and the seed, in the form that the constructor takes."""
        return self._engine.parameters

    @property
    def element_ice_kg(self) -> NDArray[np.float64]:
        """A copy of the ice mass on each element."""
        return self._engine.element_ice_kg

    @property
    def element_centre_m(self) -> NDArray[np.float64]:
        """x, y and z of each element, one row an element."""
        return self._engine.ship.elements.centre_m.copy()

    @property
    def part_ice_kg(self) -> dict[str, float]:
        """The ice mass on each part, by name."""
        return self._engine.part_ice_kg

    @property
    def loading(self) -> str:
        """The name of the loading condition that she started in."""
        return self._engine.ship.loading

    @property
    def loadings(self) -> tuple[str, ...]:
        """The names of all her loading conditions, the usual one first."""
        return self._engine.ship.loadings

    @property
    def tank_fill(self) -> dict[str, float]:
        """The share of each tank that is full, by name."""
        return self._by_name(self._engine.ship.tanks, "tank_fill")

    @property
    def tank_mass_kg(self) -> dict[str, float]:
        """The liquid in each tank, by name."""
        return self._by_name(self._engine.ship.tanks, "tank_mass_kg")

    @property
    def equipment_ice_m(self) -> dict[str, float]:
        """The thickness of the ice on each item of equipment, by name."""
        return self._by_name(self._engine.ship.equipment, "equipment_ice_m")

    @property
    def equipment_state(self) -> dict[str, int]:
        """For each item of equipment, by name: 0 working, 1 degraded or 2 disabled."""
        states = self._by_name(self._engine.ship.equipment, "equipment_state")
        return {name: int(state) for name, state in states.items()}

    def _by_name(self, names: tuple[str, ...], array: str) -> dict[str, float]:
        return dict(zip(names, self._engine.array(array).tolist(), strict=True))

    @property
    def gz_curve_m(self) -> NDArray[np.float64]:
        """The righting arm at each degree of heel from -90 to 90."""
        return self._engine.array("gz_curve_m")

    @property
    def roll_samples_deg(self) -> NDArray[np.float64]:
        """Roll at each tenth of the last tick. The last sample is `roll_deg`."""
        return self._engine.array("roll_samples_deg")

    @property
    def pitch_samples_deg(self) -> NDArray[np.float64]:
        """Pitch at each tenth of the last tick."""
        return self._engine.array("pitch_samples_deg")

    @property
    def heave_samples_m(self) -> NDArray[np.float64]:
        """Heave at each tenth of the last tick."""
        return self._engine.array("heave_samples_m")

    def copy(self) -> "Simulation":
        """An independent twin, which may be stepped in another thread."""
        return copy.copy(self)

    def snapshot(self) -> bytes:
        """State, inputs and parameters, in a versioned form that may be stored."""
        return self._engine.snapshot()

    def restore(self, snapshot: bytes) -> None:
        """Go back to a snapshot of the same ship, its inputs and parameters included."""
        self._engine.restore(snapshot)

    def __copy__(self) -> "Simulation":
        twin = object.__new__(type(self))
        vars(twin).update(vars(self), _engine=self._engine.copy())
        return twin
