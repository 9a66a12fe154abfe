"""One ship in an exercise: her engine, and what the exercise and her marks need to know of her."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from math import inf
from typing import Any

import numpy as np
from numpy.typing import NDArray

from sprayice.engine import INPUT_SLOT, OUTPUT_SLOT, Engine
from sprayice.exercise.aboard.crew import DECK_WORK, Crew, is_exposed, strain
from sprayice.exercise.aboard.voyage import Voyage
from sprayice.exercise.alerts import EITHER_SIDE, Alerts, Change
from sprayice.exercise.controls import (
    OWN_INPUTS,
    SCENARIO,
    TRAINEE,
    Controls,
    in_force,
    ramp_track,
    with_partners,
)
from sprayice.exercise.ice_history import IceHistory
from sprayice.exercise.trends import Trends
from sprayice.scenarios.spec import Weight
from sprayice.ships import Ship
from sprayice_protocol.messages import Message
from sprayice_protocol.variables import CHART_OUTPUTS, ORDERS_OF, order_in_use

Rows = NDArray[np.float64]  # one for each tick


def _stretch(extremes: list[list[float]], times_s: Sequence[int], values: list[float]) -> None:
    lowest, highest = extremes
    if (low := min(values)) < lowest[0]:
        lowest[:] = low, times_s[values.index(low)]
    if (high := max(values)) > highest[0]:
        highest[:] = high, times_s[values.index(high)]


@dataclass(eq=False)
class OwnShip:
    name: str
    sim: Engine
    controls: Controls = field(default_factory=Controls)
    alerts: Alerts = field(default_factory=Alerts)
    trends: Trends = field(default_factory=Trends)
    ice_history: IceHistory = field(default_factory=IceHistory)
    voyage: Voyage = field(default_factory=Voyage)
    has_host: bool = False
    lost_inputs: list[str] = field(default_factory=list)  # whose sensors the host has lost
    logged_inputs: dict[str, Any] = field(default_factory=dict)
    weights: list[dict[str, Any]] = field(default_factory=list)
    crew: Crew = field(default_factory=Crew)
    hard_work_s: int = 0
    # For her marks and her debrief, since the log drops entries when it is full.
    first_raised_s: dict[str, float] = field(default_factory=dict)
    # For each output that is watched: its lowest and highest, each with its time.
    extremes: dict[str, list[list[float]]] = field(default_factory=dict)
    # By who gave them and by kind: the time and the text of orders.
    orders: dict[str, dict[str, list[list[Any]]]] = field(default_factory=dict)
    remarks: list[Message] = field(default_factory=list)
    reports: list[Message] = field(default_factory=list)  # her trainee's, each with the truth
    at_end: Message = field(default_factory=dict)  # what her marks read, as the lesson ended

    def __post_init__(self) -> None:
        # A new ship has none of these, and a stored one may be older than some of the inputs.
        inputs, known = self.sim.inputs, with_partners(self.controls.held[SCENARIO])
        self.controls.hold(SCENARIO, {n: inputs[n] for n in OWN_INPUTS if n not in known})
        self.logged_inputs = {name: inputs[name] for name in OWN_INPUTS} | self.logged_inputs

    @property
    def design(self) -> Ship:
        return self.sim.ship

    @property
    def stale(self) -> bool:
        return "host_stale" in self.alerts.active

    @property
    def outputs(self) -> dict[str, Any]:
        """Her engine's, and the chart's if there is one."""
        self.sim.refresh()
        return self.last_outputs

    @property
    def last_outputs(self) -> dict[str, Any]:
        sim, outputs = self.sim, self.sim.last_outputs
        outputs.update(self.voyage.outputs(sim.input_values, sim.output_values))
        return outputs

    def hold(self, is_aground: bool) -> None:
        self.sim.buffers.state_record.held = is_aground
        self.sim.advance(0)

    def course(self) -> dict[str, Any]:
        """Heading and speed, or the orders that rule them."""
        inputs = self.sim.inputs
        names = [order_in_use(ruled, inputs) or ruled for ruled in ORDERS_OF]
        return {name: inputs[name] for name in names}

    def standing_orders(self) -> dict[str, Any]:
        """Her inputs, with the heading and speed that she has, and the deck work as ordered."""
        way = {name: in_force(self.sim, name) for name in ORDERS_OF}
        return self.sim.inputs | way | self.deck_orders()

    def deck_orders(self) -> dict[str, Any]:
        """The trainee's, of which the crew does as much as it can."""
        held = self.controls.held[TRAINEE]
        return {n: held[n] for n in DECK_WORK if n in held and self.controls.owner(n) == TRAINEE}

    def input_rows(self, start_s: int, ticks: int, moving: Mapping[str, list[Any]]) -> Rows:
        """Her inputs for the coming ticks. `moving` are the weather's and the scenario's ramps."""
        rows = self.sim.input_values[None].repeat(ticks, 0)
        for name in moving.keys() - self.controls.barred(SCENARIO) if ticks > 1 else ():
            if name not in self.voyage.weather:
                rows[:, INPUT_SLOT[name]] = moving[name]
        for name, ramp in self.controls.ramps.items():
            rows[:, INPUT_SLOT[name]] = ramp_track(name, ramp).values(start_s, len(rows))
        return rows

    def observe(
        self, times_s: range, inputs: Rows, outputs: Rows, at_once: bool = False
    ) -> list[Change]:
        """Follow the ticks that ended at these times. Returns the alerts raised or cleared."""
        changes = self.alerts.update(self.design, times_s, outputs, at_once)
        for time_s, name, is_raised in changes:
            if is_raised:
                self.first_raised_s.setdefault(name, float(time_s))
        self.trends.observe(times_s, inputs, outputs, self.voyage)
        self.ice_history.observe(self.sim, times_s[-1])
        self._stretch_extremes(times_s, outputs)
        return changes

    def observe_now(self, time_s: int) -> list[Change]:
        """After ice or a weight has been laid. Its alerts come at once."""
        sim, now = self.sim, range(time_s, time_s + 1)
        sim.refresh()
        return self.observe(now, sim.input_values[None], sim.output_values[None], at_once=True)

    def _stretch_extremes(self, times_s: range, outputs: Rows) -> None:
        # Her figures after a capsize mean nothing.
        afloat = int(min(self.first_raised_s.get("capsized", inf) - times_s[0] + 1, len(times_s)))
        for name, ends in self.extremes.items() if afloat > 0 else ():
            if name in OUTPUT_SLOT:
                values = outputs[:afloat, OUTPUT_SLOT[name]].tolist()
                _stretch(ends, times_s, list(map(abs, values)) if name in EITHER_SIDE else values)

    def watch_chart(self, time_s: int) -> None:
        """The chart's outputs are watched at each fix."""
        for name in self.extremes.keys() & CHART_OUTPUTS:
            _stretch(self.extremes[name], [time_s], [float(self.last_outputs[name])])

    def watch(self, outputs: Iterable[str], time_s: int) -> None:
        """Keep the extremes of these outputs. The trends stand in for the time before now."""
        until_s = self.first_raised_s.get("capsized", time_s)
        for name in [name for name in outputs if name not in self.extremes]:
            value, is_unsigned = float(self.outputs[name]), name in EITHER_SIDE
            now = [abs(value) if is_unsigned else value, time_s]
            column = "roll_peak_deg" if name == "roll_deg" else name
            seen = self.trends.extremes(column, until_s, is_unsigned)
            seen += [now] if time_s <= until_s or not seen else []
            self.extremes[name] = [list(pick(seen, key=lambda x: x[0])) for pick in (min, max)]

    def keep_order(
        self, giver: str, kinds: list[str], time_s: int, text: str, events_s: Iterable[int]
    ) -> None:
        """A mark asks for the first order after an event or an alert, or for the last of all."""
        by_kind, cues_s = self.orders.setdefault(giver, {}), [*self.first_raised_s.values()]
        cues_s += events_s
        for kind in kinds:
            given = by_kind.setdefault(kind, [])
            if len(given) > 1 and not any(given[-2][0] < cue <= given[-1][0] for cue in cues_s):
                given.pop()
            given.append([time_s, text])

    def add_weight(self, weight: Weight) -> None:
        self.sim.add_weight(weight.mass_kg, weight.x_m, weight.y_m, weight.z_m)
        entry = weight.model_dump()
        same = [each for each in self.weights if each | {"mass_kg": weight.mass_kg} == entry]
        entry["mass_kg"] += sum(each["mass_kg"] for each in same)
        self.weights = [each for each in self.weights if each not in same]
        self.weights += [entry] if abs(entry["mass_kg"]) > 1e-6 else []

    def crew_cautions(self, inputs: Mapping[str, Any], interval_s: int) -> dict[str, bool]:
        """Whether each holds now. Ask once in each interval."""
        afloat = not self.sim.output_values.item(OUTPUT_SLOT["capsized"])
        deicing_kg_h = inputs["deice_rate_kg_h"] * afloat
        self.hard_work_s, is_overworked = strain(self.hard_work_s, deicing_kg_h, interval_s)
        was_exposed = "crew_exposed" in self.alerts.active
        exposed = afloat and is_exposed(self.sim, {**inputs, **self.deck_orders()}, was_exposed)
        return {"crew_exposed": exposed, "crew_overworked": is_overworked}

    def facts(self, time_s: int) -> Message:
        """All that her marks read."""
        names = ("first_raised_s", "extremes", "orders", "reports")
        facts = {name: getattr(self, name) for name in names} | {"reached": self.voyage.reached}
        return facts | {"time_s": time_s, "outputs": self.outputs}
