"""What `sprayice run` tells a person: when things happened, and how the ship ended."""

from collections import Counter
from collections.abc import Mapping
from typing import Any

import numpy as np
from rich.console import Console

from sprayice.cli.output.terminal import print_table
from sprayice.exercise import results
from sprayice.exercise.alerts import RULES
from sprayice.exercise.world import World
from sprayice.files.export import one_line
from sprayice.files.positions import Position
from sprayice.files.units import MILE_M
from sprayice.scenarios.chart import Chart
from sprayice_protocol.criteria import CRITERIA
from sprayice_protocol.variables import CHART_OUTPUTS, RANGE_FLAGS

Outputs = Mapping[str, Any]

_MOST_PARTS_SHOWN = 12
# Ice comes slowly, so the first sample past each of these tells when it happened.
_MILESTONES = {
    "Ice fills 90 % of the space between rails": ("gap_closed_fraction", 0.9),
    "Ice passes the IMO icing allowance": ("ice_allowance_fraction", 1.0),
}
# For each range flag: the model, and what the reader should make of it.
_RANGE_WORDS = {
    "sea_state": ("The wave formula", "The waves are less certain."),
    "spray": ("The spray model", "The amount of ice is less certain."),
    "freezing": ("The freezing model", "The amount of ice is less certain."),
    "overland": ("The Overland forecast", "It does not affect the ice."),
    "hydrostatics": ("The hydrostatic table", "Draught, trim and stability are less certain."),
    "ice_resistance": ("The formula for resistance in sea ice", "The speed is less certain."),
}
_IF_ANY = ("flood_water_kg", "tank_contents_kg", "stack_mass_kg")
# Label, output, factor and decimals.
_FIGURES = (
    ("Ice (t)", "ice_mass_kg", 1e-3, 2),
    ("Icing rate (t/h)", "icing_rate_kg_h", 1e-3, 2),
    ("Share of the IMO icing allowance (%)", "ice_allowance_fraction", 100, 0),
    ("Dimension A (m)", "dimension_a_m", 1, 2),
    ("Space between rails iced up (%)", "gap_closed_fraction", 100, 0),
    ("Trapped water (t)", "trapped_water_kg", 1e-3, 2),
    ("Flood water (t)", "flood_water_kg", 1e-3, 2),
    ("In the tanks (t)", "tank_contents_kg", 1e-3, 2),
    ("Pots and nets (t)", "stack_mass_kg", 1e-3, 2),
    ("GM (m)", "gm_m", 1, 3),
    ("Largest GZ (m)", "gz_max_m", 1, 3),
    ("Roll period (s)", "roll_period_s", 1, 2),
    ("List (deg, + starboard)", "list_deg", 1, 1),
    ("Trim (m, + by the head)", "trim_m", 1, 2),
    ("Draught (m)", "draught_m", 1, 2),
    ("Fetch (km)", "sea_fetch_km", 1, 1),
    ("Nearest land (km)", "land_distance_km", 1, 1),
)


class Summary:
    """Watches the samples of one run, and the alerts that its exercise raises."""

    def __init__(self, world: World) -> None:
        self._world, self._sim, self._scenario = world, world.first.sim, world.script.scenario
        self._first = self._last = self._lowest_gm = world.first.outputs
        self._first_time_s: dict[str, float] = {}
        self._out_of_range_s: Counter[int] = Counter()

    def watch(self, outputs: Outputs) -> None:
        time_s = outputs["time_s"]
        for text, (name, mark) in _MILESTONES.items():
            if outputs[name] > mark:
                self._first_time_s.setdefault(text, time_s)
        self._out_of_range_s[outputs["out_of_range"]] += time_s - self._last["time_s"]
        self._last = dict(outputs)
        if outputs["gm_m"] < self._lowest_gm["gm_m"]:
            self._lowest_gm = self._last

    def show(self, out: Console) -> None:
        scenario, last, models = self._scenario, self._last, self._sim.parameters
        out.print(one_line(scenario.title), style="bold")
        is_passage = scenario.chart and scenario.chart.spec.ends_on_arrival
        if scenario.aim and not (scenario.weather or is_passage):  # it is about its own
            out.print(one_line(scenario.aim))
        weather = f" in the weather of {scenario.weather.source}" if scenario.weather else ""
        out.print(one_line(f"{self._sim.ship.name}, {_clock(last['time_s'])}{weather}"))
        out.print("Models: {spray} spray, {freezing} freezing, {motion} motion".format(**models))
        if scenario.chart:
            out.print(self._passage(scenario.chart))
        if timeline := self._timeline():
            print_table(out, ["Time", "Event"], timeline, "rl")
        figures = [
            [label, *(f"{at[name] * factor:z.{decimals}f}" for at in (self._first, last))]
            for label, name, factor, decimals in _FIGURES
            if self._is_worth_showing(name)
        ]
        print_table(out, ["", "Start", "End"], figures, "lrr")
        if last["ice_mass_kg"] > 0:
            print_table(out, ["Ice (t)", "Port", "Starboard", "Total"], self._parts(), "lrrr")
        if marks := results.marks(self._world, self._world.first, {}):
            rows = [[mark["text"], mark["result"], mark["detail"]] for mark in marks]
            print_table(out, ["Objective (no trainee gave orders)", "Mark", ""], rows, "lll")
        out.print()
        out.print(self._verdict(), style="bold")
        for doubt in self._doubts():
            out.print(doubt)

    def _passage(self, chart: Chart) -> str:
        voyage, end = self._world.first.voyage, self._last
        now = Position(end["ship_latitude_deg"], end["ship_longitude_deg"])
        text = f"From {chart.start} to {now}. The chart is not for navigation."
        if chart.route and voyage.arrived_s is not None:
            return f"{text}\nShe reached the end of the route at {_clock(voyage.arrived_s)}."
        if chart.route:
            left_nmi = chart.route.left_m(voyage.route_step, now) / MILE_M
            return f"{text}\nShe did not reach the end of the route: {left_nmi:.1f} nmi are left."
        return text

    def _is_worth_showing(self, name: str) -> bool:
        ship = self._sim.ship
        if name in ("dimension_a_m", "gap_closed_fraction"):
            return ship.rail_spacing_m > 0
        if name in CHART_OUTPUTS:
            return bool(self._scenario.chart and self._scenario.chart.coast)
        if name == "trapped_water_kg":
            return ship.spec.well is not None
        return name not in _IF_ANY or bool(self._first[name] or self._last[name])

    def _timeline(self) -> list[list[str]]:
        last = self._last
        events: list[tuple[float, str]] = [*self._scenario.notes(-1, last["time_s"])]
        events += [(at_s, RULES[n].text) for n, at_s in self._world.first.first_raised_s.items()]
        events += [(time_s, text) for text, time_s in self._first_time_s.items()]
        if self._lowest_gm["gm_m"] < min(self._first["gm_m"], last["gm_m"]) - 0.005:
            lowest = self._lowest_gm
            text = f"GM is at its lowest, {lowest['gm_m']:.3f} m"
            # Water can set the lowest GM, which the ice alone would not explain.
            if water_t := round(lowest["lasting_water_kg"] / 1000, 1):
                text += f", with {water_t} t of water on deck"
            events.append((lowest["time_s"], text))
        events.sort(key=lambda event: event[0])
        return [[_clock(time_s), text] for time_s, text in events]

    def _parts(self) -> list[list[str]]:
        ship, ice_t = self._sim.ship, self._sim.element_ice_kg / 1000
        to_port = 1 - ship.elements.starboard_share
        port_t, total_t = (
            np.bincount(ship.elements.part, mass_t, len(ship.parts))
            for mass_t in (ice_t * to_port, ice_t)
        )
        order = np.argsort(-total_t, kind="stable").tolist()
        groups = [(ship.parts[index], [index]) for index in order[:_MOST_PARTS_SHOWN]]
        if rest := order[_MOST_PARTS_SHOWN:]:
            groups.append((f"{len(rest)} more", rest))
        rows = []
        for name, parts in [*groups, ("All parts", order)]:
            port, total = port_t[parts].sum(), total_t[parts].sum()
            rows.append([name, *(f"{mass_t:z.2f}" for mass_t in (port, total - port, total))])
        return rows

    def _verdict(self) -> str:
        if self._last["capsized"]:
            return f"The ship capsized at {_clock(self._last['capsize_time_s'])}."
        failed = [each.label for each in CRITERIA.values() if self._last[each.margin] < 0]
        if failed:
            return f"The ship is afloat, but fails the IMO criteria for {'; '.join(failed)}."
        but = "" if self._last["imo_weather_met"] else " It fails the weather criterion."
        return f"The ship is afloat and meets the IMO intact stability criteria.{but}"

    def _doubts(self) -> list[str]:
        doubts = []
        for bit, name in enumerate(RANGE_FLAGS):
            spent_s = sum(s for flags, s in self._out_of_range_s.items() if flags >> bit & 1)
            if spent_s:
                model, effect = _RANGE_WORDS[name]
                doubts.append(f"{model} was past its tested range for {_clock(spent_s)}. {effect}")
        return doubts


def _clock(time_s: float) -> str:
    hours, minutes = divmod(int(time_s) // 60, 60)
    return f"{hours} h {minutes:02} min"
