"""A scenario's objectives in words, and how one ship has done on each."""

from math import cos, hypot, inf, radians, sin
from typing import NamedTuple

from sprayice.chart.sailings import MILE_M
from sprayice.exercise.alerts import EITHER_SIDE, RULES
from sprayice.exercise.controls import HOST, INSTRUCTOR, TRAINEE
from sprayice.exercise.own_ship import OwnShip
from sprayice.files.export import clock_time
from sprayice.files.units import KNOT_MS
from sprayice.scenarios import Scenario
from sprayice.scenarios.objectives import Afloat, Distance, Limit, NoAlert, Objective, Order, Reach
from sprayice_protocol.checks import unknown_name
from sprayice_protocol.messages import Message
from sprayice_protocol.variables import CHART_OUTPUTS, OUTPUTS

MET, MISSED, OPEN = "met", "missed", "open"
# Label, unit, scale and decimals.
_QUANTITIES = {
    "gm_m": ("GM", " m", 1, 2),
    "ice_mass_kg": ("Ice", " t", 1e-3, 1),
    "icing_rate_kg_h": ("Icing rate", " t/h", 1e-3, 1),
    "list_deg": ("List", "°", 1, 1),
    "roll_deg": ("Heel", "°", 1, 0),
    "roll_period_s": ("Roll period", " s", 1, 1),
    "trapped_water_kg": ("Water on deck", " t", 1e-3, 1),
    "ship_speed_ms": ("Speed", " kn", 1 / KNOT_MS, 1),
    "ice_allowance_fraction": ("Ice", " % of the IMO allowance", 100, 0),
    "land_distance_km": ("Distance from land", " nmi", 1000 / MILE_M, 1),
    "sea_fetch_km": ("Fetch", " nmi", 1000 / MILE_M, 1),
}


def _figure(output: str, value: float) -> str:
    if output not in _QUANTITIES:
        return f"{value:.4g} {(OUTPUTS | CHART_OUTPUTS)[output].unit.removeprefix('1')}".rstrip()
    _, unit, scale, digits = _QUANTITIES[output]
    return f"{value * scale:z.{digits}f}{unit}"


def _clock(time_s: float) -> str:
    return clock_time(time_s)[:-3]


def check_objectives(scenario: Scenario) -> None:
    """Refuse an objective that names an alert or an event that does not exist."""
    events = scenario.cues_s
    for number, objective in enumerate(scenario.spec.objectives, 1):
        cause = None
        if isinstance(objective, NoAlert) and objective.alert not in RULES:
            cause = unknown_name("alert", objective.alert, RULES)
        elif isinstance(objective, Order) and objective.after not in (*events, *RULES):
            cause = unknown_name("event or alert", objective.after, [*events, *RULES])
        if cause:
            raise ValueError(f"{scenario.source}: objectives #{number}: {cause}")


def watched_outputs(scenario: Scenario) -> list[str]:
    """The debrief always gives the lowest GM."""
    return ["gm_m", *(each.output for each in scenario.spec.objectives if isinstance(each, Limit))]


def has_ended(scenario: Scenario, ship: OwnShip, time_s: int) -> bool:
    is_passage = scenario.chart and scenario.chart.spec.ends_on_arrival
    return time_s >= scenario.duration_s or bool(is_passage and ship.voyage.arrived_s is not None)


def objective_text(objective: Objective, scenario: Scenario) -> str:
    if objective.text:
        return objective.text
    if isinstance(objective, Afloat):
        return "Do not capsize"
    if isinstance(objective, NoAlert):
        return f"Avoid the alert “{RULES[objective.alert].text}”"
    if isinstance(objective, Distance):
        toward = "" if objective.toward_deg is None else f" toward {objective.toward_deg:03.0f}°"
        return f"Make good {objective.at_least_nmi:g} nautical miles{toward}"
    if isinstance(objective, Order):
        is_event = objective.after in scenario.cues_s
        cue = objective.after if is_event else RULES[objective.after].text
        kinds = " or ".join(objective.orders)
        return f"Give a {kinds} order within {objective.within_min:g} min of “{cue}”"
    if isinstance(objective, Reach):
        limit = f"{objective.limit_nmi:g} nmi"
        goal = (
            f"{objective.place}, within {limit}"
            if objective.place
            else f"shelter, with under {limit} of fetch"
        )
        by = f", by {_clock(objective.by_min * 60)}" if objective.by_min else ""
        return f"Reach {goal}{by}{', and be there at the end' * objective.at_end}"
    label = _QUANTITIES.get(objective.output, (objective.output,))[0]
    side = "under" if objective.at_most is None else "over"
    limit = _figure(objective.output, _bound(objective))
    if objective.at_end:
        return f"{label} not {side} {limit} at the end"
    return f"{label} never {side} {limit}"


def _bound(objective: Limit) -> float:
    bound = objective.at_least if objective.at_most is None else objective.at_most
    assert bound is not None
    return bound


class Marker(NamedTuple):
    """One ship's exercise so far. What has held until now is met, and what still can be is open."""

    scenario: Scenario
    ship: OwnShip
    time_s: int
    is_seated: bool  # a trainee has her watch

    def marks(self) -> list[Message]:
        if not self.scenario.spec.objectives:
            return []
        now = self.ship.outputs
        marks = []
        for objective in self.scenario.spec.objectives:
            result, detail = self._mark(objective, now)
            text = objective_text(objective, self.scenario)
            can_be_lost = isinstance(objective, Afloat | NoAlert | Limit) and not self._is_over(now)
            so_far = can_be_lost and result == MET
            marks.append({"text": text, "result": result, "detail": detail, "so_far": so_far})
        return marks

    def _mark(self, objective: Objective, now: Message) -> tuple[str, str]:
        if isinstance(objective, Afloat):
            if now["capsized"]:
                return MISSED, f"Capsized at {_clock(now['capsize_time_s'])}"
            return MET, "Afloat"
        if isinstance(objective, NoAlert):
            raised_s = self._first_raised_s(objective.alert)
            if raised_s is not None:
                return MISSED, f"Raised at {_clock(raised_s)}"
            return MET, "Not raised"
        if isinstance(objective, Limit):
            return self._limit(objective, now)
        if isinstance(objective, Distance):
            return self._distance(objective, now)
        if isinstance(objective, Reach):
            return self._reach(objective, now)
        return self._order(objective, now)

    def _is_over(self, now: Message) -> bool:
        return now["capsized"] or has_ended(self.scenario, self.ship, self.time_s)

    def _first_raised_s(self, alert: str) -> float | None:
        return self.ship.first_raised_s.get(alert)

    def _limit(self, objective: Limit, now: Message) -> tuple[str, str]:
        name, is_floor = objective.output, objective.at_most is None
        if objective.at_end:
            if now["capsized"]:
                return MISSED, "The ship capsized before the end"
            value = abs(now[name]) if name in EITHER_SIDE else now[name]
            detail = f"{_figure(name, value)} at {_clock(self.time_s)}"
        else:
            value, at_s = self.ship.extremes[name][0 if is_floor else 1]
            detail = (
                f"{'Lowest' if is_floor else 'Highest'} {_figure(name, value)} at {_clock(at_s)}"
            )
        if objective.at_end and not self._is_over(now):
            return OPEN, detail
        holds = value >= _bound(objective) if is_floor else value <= _bound(objective)
        return MET if holds else MISSED, detail

    def _distance(self, objective: Distance, now: Message) -> tuple[str, str]:
        north_m, east_m = now["position_north_m"], now["position_east_m"]
        made_m = hypot(north_m, east_m)
        if objective.toward_deg is not None:
            toward_rad = radians(objective.toward_deg)
            made_m = north_m * cos(toward_rad) + east_m * sin(toward_rad)
        made_nmi = made_m / MILE_M
        detail = f"{abs(made_nmi):.1f} nmi {'made good' if made_nmi >= 0 else 'the wrong way'}"
        short = MISSED if self._is_over(now) else OPEN
        return (
            MET if made_nmi >= objective.at_least_nmi else short,
            detail,
        )

    def _reach(self, objective: Reach, now: Message) -> tuple[str, str]:
        met_s, least_nmi, now_nmi = self.ship.voyage.reached[objective.key]
        what, due_s = "off" if objective.place else "of fetch", (objective.by_min or inf) * 60
        is_over = self._is_over(now)
        if met_s is None:
            result = MISSED if is_over or self.time_s > due_s else OPEN
            return result, f"Not reached: {least_nmi:.1f} nmi {what} at best"
        detail = f"Reached at {_clock(met_s)}"
        if met_s > due_s or not objective.at_end:
            return MET if met_s <= due_s else MISSED, detail
        if now["capsized"] or now["aground"]:
            return MISSED, f"{detail}, but {'capsized' if now['capsized'] else 'aground'}"
        result = MET if now_nmi <= objective.limit_nmi else MISSED
        return (
            result if is_over else OPEN,
            f"{detail}; {now_nmi:.1f} nmi {what} at {_clock(self.time_s)}",
        )

    def _order(self, objective: Order, now: Message) -> tuple[str, str]:
        events = self.scenario.cues_s
        cue_s = events.get(objective.after, self._first_raised_s(objective.after))
        if cue_s is None:
            if self._is_over(now):
                return MET, "The alert never came, so no order was needed"
            return OPEN, "The alert has not come yet"
        # With no trainee at a page of their own, the instructor passes on the spoken orders.
        orders = self.ship.orders
        givers = (TRAINEE, HOST) if self.is_seated or TRAINEE in orders else (HOST, INSTRUCTOR)
        by_kind = [orders.get(giver, {}) for giver in givers]
        given = sorted(
            order for each in by_kind for k in objective.orders for order in each.get(k, ())
        )
        due_s = cue_s + objective.within_min * 60
        for given_s, text in given:
            if given_s >= cue_s:
                detail = f"After {(given_s - cue_s) / 60:.0f} min: {text}"
                return MET if given_s <= due_s else MISSED, detail
        if self.time_s <= due_s and not self._is_over(now):
            return OPEN, f"Due by {_clock(due_s)}"
        earlier = f". The last one was at {_clock(given[-1][0])}" if given else ""
        return MISSED, f"No such order after {_clock(cue_s)}{earlier}"
