"""All that a rewind takes back, and the one tick that moves it on.

A world reads no real clock and no socket. The same changes lead to the same state, whether its
time passes in one step or in many.
"""

from collections.abc import Iterable, Mapping
from copy import deepcopy
from dataclasses import dataclass, field
from functools import cached_property
from time import perf_counter
from typing import Any

import msgpack

from sprayice.engine import INPUT_SLOT, Engine, whole_ticks
from sprayice.exercise import stored
from sprayice.exercise.alerts import Change
from sprayice.exercise.controls import (
    INSTRUCTOR,
    OWNERS,
    SCENARIO,
    TRAINEE,
    ramp_origins,
    with_partners,
)
from sprayice.exercise.environment import Environment, split_weather
from sprayice.exercise.fixes import take_fix
from sprayice.exercise.fleet import Fleet, run_engines, start
from sprayice.exercise.logbook import Logbook, in_words, kinds_of_order, worth_logging
from sprayice.exercise.marking import watched_outputs
from sprayice.exercise.own_ship import OwnShip
from sprayice.exercise.script import Script, blob_id
from sprayice.files.export import clock_time
from sprayice.scenarios.spec import Event, Weight
from sprayice_protocol.checks import unknown_name
from sprayice_protocol.messages import LIMITS, Message, RequestError
from sprayice_protocol.variables import CHART_INPUTS, INPUTS, UNSET

ROUND_S = 30  # The log and the crew are seen to at each multiple of this.
_OPENING_INPUTS = ("air_temp_c", "sea_temp_c", "wind_speed_ms", "wind_from_deg")


@dataclass(frozen=True, eq=False)
class SavedWorld:
    """A world's bytes, and the files that they refer to. It never changes: any thread may read."""

    time_s: int
    script: Script
    opening: Script
    fleet: Fleet
    data: bytes

    @cached_property
    def id(self) -> str:
        return blob_id(self.data)


@dataclass(eq=False)
class World:
    script: Script
    opening: Script  # as it was at time 0
    ships: dict[str, OwnShip]
    environment: Environment
    time_s: int = 0
    remainder_s: float = 0.0
    log: Logbook = field(default_factory=Logbook)
    journal: list[Message] = field(default_factory=list)  # what the instructor has improvised

    @classmethod
    def start(cls, script: Script, fleet: Fleet, held: Mapping[str, Any] | None = None) -> "World":
        """`held` are checked inputs that the instructor overrides from the first instant."""
        scenario, environment = script.scenario, Environment.for_ship(next(iter(fleet.values())))
        held_weather, held_orders = split_weather(held or {})
        environment.override(held_weather, {}, 0, 0)
        weather = environment.logged = environment.at(scenario, 0)
        started = {each: start(scenario, each, weather) for each in dict.fromkeys(fleet.values())}
        ships = {name: OwnShip(name, started[design].copy()) for name, design in fleet.items()}
        world = cls(script, script, ships, environment)
        world.note(f"Started {script.base.title}")
        world.fix_positions()
        world.use_script(script)
        world._play_events()
        world.log_inputs(world.first, SCENARIO, {n: weather[n] for n in _OPENING_INPUTS})
        for ship in ships.values():
            ship.controls.override(ship.sim, held_orders, {}, 0, 0)
            world.log_inputs(ship, SCENARIO, ship.course())
            world._log_alerts([(ship, ship.observe_now(0))])
        return world

    def dump(self, only: OwnShip | None = None) -> SavedWorld:
        """With `load`, the only way to copy a world. `only` leaves the other ships out."""
        ships = {only.name: only} if only else self.ships
        state = stored.fields_of(self) | {"ships": ships}
        del state["script"], state["opening"]
        fleet = {name: ship.design for name, ship in ships.items()}
        return SavedWorld(self.time_s, self.script, self.opening, fleet, stored.pack(state))

    @classmethod
    def load(cls, saved: SavedWorld) -> "World":
        state = msgpack.unpackb(saved.data)
        ships = {
            name: stored.build(OwnShip, ship, sim=Engine.restored(saved.fleet[name], ship["sim"]))
            for name, ship in state["ships"].items()
        }
        world = stored.build(cls, state, script=saved.script, opening=saved.opening, ships=ships)
        # An earlier release knew fewer inputs, and may have left stale weather in a ship.
        weather = world.environment.at(saved.script.scenario, world.time_s)
        world.environment.logged = weather | world.environment.logged
        world.use_script(saved.script)
        return world

    @property
    def first(self) -> OwnShip:
        return next(iter(self.ships.values()))

    @property
    def fleet(self) -> Fleet:
        return {name: ship.design for name, ship in self.ships.items()}

    @property
    def element_count(self) -> int:
        return sum(ship.sim.buffers.element_count for ship in self.ships.values())

    def ship(self, name: str | None) -> OwnShip:
        ship = self.first if name is None else self.ships.get(name)
        if ship is None:
            raise RequestError("unknown_ship", str(unknown_name("ship", name, self.ships)))
        return ship

    def owners(self, ship: OwnShip) -> dict[str, str]:
        owners = dict.fromkeys(INPUTS, SCENARIO)
        for owner in OWNERS[1:]:
            names = with_partners(ship.controls.held[owner])
            owners |= dict.fromkeys([*names, *self.environment.held.get(owner, ())], owner)
        return owners

    def use_script(self, script: Script) -> None:
        is_new, self.script = script is not self.script, script
        if self.time_s == 0:
            self.opening = script
        if is_new:
            self.fix_positions()
        self.give_weather()
        for ship in self.ships.values():
            ship.watch(watched_outputs(script.base), self.time_s)

    @property
    def weather(self) -> dict[str, Any]:
        """Of the coming tick, before the chart changes it from place to place."""
        return self.environment.at(self.script.scenario, self.time_s)

    def give_weather(self) -> None:
        """Let each ship's inputs show the weather of the coming tick."""
        general = [UNSET if value is None else value for value in self.weather.values()]
        for ship in self.ships.values():
            own = general.copy() if ship.voyage.weather else general
            for name, value in ship.voyage.weather.items():
                own[INPUT_SLOT[name]] = value
            ship.sim.set_weather(own)

    # The chart

    def fix_positions(self, ships: Iterable[OwnShip] | None = None) -> None:
        """Find where these ships are, or all, and what they meet there. Then give the weather."""
        due = list(self.ships.values() if ships is None else ships)
        if self.script.base.chart is None or not due:
            return self.give_weather()
        weather = self.weather
        for ship in due:
            was_under_way = ship.voyage.arrived_s is None
            alerts = take_fix(ship, self.script.scenario, self.environment, weather, self.time_s)
            for name, holds in alerts.items():
                self.switch_alert(ship, name, holds)
            if was_under_way and ship.voyage.arrived_s is not None:
                self.note("Arrived at the end of the route", SCENARIO, ship.name)
        self.give_weather()
        for ship in due:
            ship.watch_chart(self.time_s)

    # Time

    def advance(self, duration_s: float, stride: int = 1) -> float:
        """Run whole ticks and carry the rest. Returns the time that the physics took.

        With a `stride` over 1 it goes in leaps, which are not exact: never record those.
        """
        ticks, self.remainder_s = whole_ticks(self.remainder_s, duration_s)
        end_s, kernel_s = self.time_s + ticks, 0.0
        while (now_s := self.time_s) < end_s:
            quiet_until_s = min(
                now_s - now_s % ROUND_S + ROUND_S, self.script.scenario.next_event_s(now_s), end_s
            )
            if self.script.base.chart:
                quiet_until_s = min(quiet_until_s, *(s.voyage.due_s for s in self.ships.values()))
            is_easing = any(ship.controls.easing for ship in self.ships.values())
            kernel_s += self._run(1 if is_easing else int(quiet_until_s - now_s), stride)
        return kernel_s

    def _run(self, ticks: int, stride: int) -> float:
        """Ticks between which nothing happens but for ramps, so the kernel runs them in one call.

        It gives a row of outputs for each tick, or only one for a leap.
        """
        start_s, scenario, ships = self.time_s, self.script.scenario, list(self.ships.values())
        count, end_s = ticks if stride == 1 else 1, start_s + ticks
        tracks = {n: t for n, t in scenario.own_tracks.items() if t.next_change_s(start_s) <= end_s}
        moving = {n: t for n, t in tracks.items() if t.next_change_s(start_s) < end_s}
        scripted = {name: track.values(start_s, count) for name, track in moving.items()}
        scripted |= self.environment.moving(scenario, start_s, count)
        inputs = [ship.input_rows(start_s, count, scripted) for ship in ships]
        started_s = perf_counter()
        outputs = run_engines([ship.sim for ship in ships], inputs, ticks // count, stride)
        kernel_s = perf_counter() - started_s
        self.time_s, times_s = end_s, range(end_s - count + 1, end_s + 1)
        seen = zip(ships, inputs, outputs, strict=True)
        self._log_alerts([(ship, ship.observe(times_s, ins, outs)) for ship, ins, outs in seen])
        self._script_sets({name: track.value(end_s - 1) for name, track in moving.items()})
        self._finish_tick(
            {n: t.value(end_s) for n, t in tracks.items() if t.next_change_s(end_s - 1) == end_s}
        )
        return kernel_s

    def _script_sets(self, values: Mapping[str, Any]) -> None:
        for ship in self.ships.values() if values else ():
            ship.controls.write(ship.sim, SCENARIO, values)

    def _finish_tick(self, scripted: Mapping[str, Any]) -> None:
        """Play the events of this second, and set the inputs of the next tick."""
        self._play_events()
        if self.time_s == self.script.scenario.duration_s:
            self.note("The scenario has ended; its last values stay in use", SCENARIO)
        self.environment.end_ramps(self.time_s)
        self.give_weather()
        self._script_sets(scripted)
        for ship in self.ships.values():
            ship.controls.follow(ship.sim, self.time_s)
        if self.script.base.chart:
            now_s = self.time_s
            is_all = now_s % ROUND_S == 0 or self.script.scenario.next_event_s(now_s - 1) == now_s
            if due := [s for s in self.ships.values() if is_all or s.voyage.due_s <= now_s]:
                self.fix_positions(due)
        if self.time_s % ROUND_S == 0:
            self._make_round()
        if self.time_s == self.script.scenario.duration_s and self.script.base.spec.objectives:
            for ship in self.ships.values():
                ship.at_end = deepcopy(ship.facts(self.time_s))

    def _play_events(self) -> None:
        for event in self.script.base.happenings.get(self.time_s, ()):
            if event.note:
                self.note(event.note, SCENARIO)
            if text := event.message.strip():
                self.log.add(self.time_s, None, "message", SCENARIO, text, sender=event.sender)
            for ship in self.ships.values():
                if inputs := self.overridden(ship, event):
                    self.override(ship, inputs, event.ramp_s, SCENARIO)
                try:
                    if event.ice and event.ice.mass_kg:
                        self.add_ice(ship, event.ice.mass_kg, event.ice.wind_off_bow_deg, SCENARIO)
                    if event.weight:
                        self.add_weight(ship, event.weight, SCENARIO)
                except ValueError as error:  # the instructor's changes may have left no room
                    self.note(f"An event was left out: {error}", SCENARIO, ship.name)

    def _make_round(self) -> None:
        """Mind the crews, and log what hosts and the scenario have changed."""
        for ship in self.ships.values():
            self.set_crew_to_work(ship, ROUND_S)
            inputs = ship.sim.inputs
            for name, holds in ship.crew_cautions(inputs, ROUND_S).items():
                self.switch_alert(ship, name, holds)
            if ship is self.first:
                self._log_changes(ship, inputs | self.weather, self.environment.logged)
            self._log_changes(ship, inputs, ship.logged_inputs)

    # What operations and events both do

    def override(self, ship: OwnShip, inputs: Message, ramp_s: int, by: str = INSTRUCTOR) -> None:
        """Hold these checked inputs for the instructor."""
        before, origins = ship.standing_orders(), ramp_origins(ship.sim, inputs) if ramp_s else {}
        if self.script.base.chart:  # Her own weather may be that of a lee or an area.
            origins |= {n: v for n, v in self.weather.items() if n in origins and v is not None}
        (weather, orders), (weather_from, orders_from) = map(split_weather, (inputs, origins))
        self.environment.override(weather, weather_from, self.time_s, ramp_s)
        self.environment.logged |= weather | weather_from
        ship.controls.override(ship.sim, orders, orders_from, self.time_s, ramp_s)
        if not CHART_INPUTS.keys().isdisjoint(orders):
            ship.voyage.given = []  # so that she may be put back at the same place
        self.fix_positions(None if weather else [ship])
        ship.logged_inputs |= orders | orders_from
        self.log_inputs(ship, by, inputs, ramp_s, before)
        change = {"op": "override", "ship": ship.name, "inputs": inputs, "ramp_s": ramp_s}
        self.improvise(change | {"from": origins})

    def overridden(self, ship: OwnShip, event: Event) -> Message:
        """What of an event would be lost under the instructor's values or a weather file's."""
        if not event.overrides:
            return {}
        recorded = self.script.weather.series if self.script.weather else ()
        owners = self.owners(ship)
        values = event.set if ship is self.first else split_weather(event.set)[1]
        return {n: v for n, v in values.items() if owners[n] == INSTRUCTOR or n in recorded}

    def set_crew_to_work(self, ship: OwnShip, interval_s: int = 0) -> None:
        ordered = ship.deck_orders()
        if (ordered or ship.crew.tiredness) and ship.crew.work(ship.sim, ordered, interval_s):
            self.tell(ship, "Bosun", "We cannot work on deck in this weather.")

    def add_ice(self, ship: OwnShip, mass_kg: float, off_bow_deg: float, by: str) -> None:
        ship.sim.add_ice(mass_kg, off_bow_deg)
        self.note(f"Added {mass_kg / 1000:.1f} t of ice", by, ship.name)
        self._log_alerts([(ship, ship.observe_now(self.time_s))])

    def add_weight(self, ship: OwnShip, weight: Weight, by: str) -> None:
        ship.add_weight(weight)
        verb = "Loaded" if weight.mass_kg >= 0 else "Landed"
        self.note(f"{verb} {abs(weight.mass_kg) / 1000:.1f} t: {weight.name}", by, ship.name)
        self._log_alerts([(ship, ship.observe_now(self.time_s))])

    def switch_alert(self, ship: OwnShip, name: str, on: bool) -> None:
        if ship.alerts.switch(name, on, self.time_s):
            if on:
                ship.first_raised_s.setdefault(name, float(self.time_s))
            self._log_alerts([(ship, [(self.time_s, name, on)])])

    def improvise(self, change: Message) -> None:
        """Keep a change for the start point and for a saved scenario. A full journal takes none."""
        if len(self.journal) < LIMITS["log_entries"]:
            self.journal.append(change | {"at_s": self.time_s})

    # The log

    def note(self, text: str, source: str = "server", ship: str | None = None) -> None:
        self.log.add(self.time_s, ship, "exercise", source, text)

    def tell(self, ship: OwnShip | None, sender: str, text: str) -> None:
        """A message to one trainee, or to all."""
        to = ship.name if ship else None
        self.log.add(self.time_s, to, "message", "server", text, sender=sender)

    def _log_alerts(self, by_ship: Iterable[tuple[OwnShip, list[Change]]]) -> None:
        changes = [(*change, ship.name) for ship, found in by_ship for change in found]
        for time_s, name, is_raised, ship in sorted(changes, key=lambda change: change[0]):
            self.log.add_alert(time_s, ship, "alert" if is_raised else "cleared", "server", name)

    def _log_changes(self, ship: OwnShip, inputs: dict[str, Any], logged: dict[str, Any]) -> None:
        """Of those that have changed by enough since they were `logged`."""
        if logged.items() <= inputs.items():
            return
        before, owners, by_owner = dict(logged), self.owners(ship), dict[str, dict[str, Any]]()
        for name in [name for name, value in before.items() if inputs[name] != value]:
            owner, value = owners[name], inputs[name]
            if owner in (INSTRUCTOR, TRAINEE):
                logged[name] = value  # the order was logged when it was given
            elif name not in ship.controls.easing and worth_logging(name, before[name], value):
                logged[name] = by_owner.setdefault(owner, {})[name] = value
        for owner, changed in by_owner.items():
            self.log_inputs(ship, owner, changed, before=before)

    def log_inputs(
        self,
        ship: OwnShip,
        source: str,
        inputs: Mapping[str, Any],
        ramp_s: int = 0,
        before: Mapping[str, Any] | None = None,
        **more: Any,
    ) -> None:
        """With `before`, an order also counts for her marks."""
        weather, orders = split_weather(inputs)

        def text(group: Mapping[str, Any], ramps: Mapping[str, Any]) -> str:
            is_ramp = ramp_s and not ramps.keys().isdisjoint(group)
            return in_words(group) + (f", over {clock_time(ramp_s)}" if is_ramp else "")

        if weather:
            said = text(weather, self.environment.ramps)
            self.log.add(self.time_s, None, "weather", source, said, **more)
        if orders:
            said = text(orders, ship.controls.ramps)
            if before:
                kinds = more["orders"] = kinds_of_order(orders, before)
                ship.keep_order(source, kinds, self.time_s, said, self.script.base.cues_s.values())
            self.log.add(self.time_s, ship.name, "order", source, said, **more)
