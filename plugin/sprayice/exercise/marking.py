"""A scenario's objectives in words, and how one ship has done on each."""

from math import cos, hypot, inf, radians, sin
from typing import NamedTuple

from sprayice.exercise.alerts import EITHER_SIDE, RULES
from sprayice.exercise.controls import HOST, INSTRUCTOR, TRAINEE
from sprayice.exercise.own_ship import OwnShip
from sprayice.files.export import clock_time
from sprayice.files.units import KNOT_MS, MILE_M
from sprayice.scenarios import Scenario
from sprayice.scenarios.objectives import (
    Afloat,
    Distance,
    Limit,
    NoAlert,
    Objective,
    Order,
    Reach,
    Report,
)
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
    "dimension_a_m": ("Ice on the rails", " cm", 100, 0),
    "roll_period_s": ("Roll period", " s", 1, 1),
    "trapped_water_kg": ("Water on deck", " t", 1e-3, 1),
    "ship_speed_ms": ("Speed", " kn", 1 / KNOT_MS, 1),
    "ice_allowance_fraction": ("Ice", " % of the IMO allowance", 100, 0),
    "land_distance_km": ("Distance from land", " nmi", 1000 / MILE_M, 1),
    "sea_fetch_km": ("Fetch", " nmi", 1000 / MILE_M, 1),
}


# What a seafarer would ask for, in place of "Avoid the alert ...".
_SEAMANSHIP = {
    "broached": "Do not broach",
    "broaching": "Do not run so fast that she may surf",
    "heavy_rolling": "Do not let her roll more than 30°",
    "aground": "Do not run aground",
    "crew_exposed": "Do not send the crew on deck in a gale and a rough sea",
    "flooding": "Take in no water",
}
_REPORTING = {"master": "Report to the master", "log": "Log it", "mayday": "Send a Mayday"}


def _figure(output: str, value: float) -> str:
    if output not in _QUANTITIES:
        return f"{value:.4g} {(OUTPUTS | CHART_OUTPUTS)[output].unit.removeprefix('1')}".rstrip()
    _, unit, scale, digits = _QUANTITIES[output]
    return f"{value * scale:z.{digits}f}{unit}"


def labelled_figure(output: str, value: float) -> str:
    return f"{_QUANTITIES[output][0]} {_figure(output, value)}"


def _clock(time_s: float) -> str:
    return clock_time(time_s)[:-3]


def _since(cue_s: float, time_s: float) -> str:
    minutes = abs(time_s - cue_s) / 60
    return f"After {minutes:.0f} min" if time_s >= cue_s else f"{minutes:.0f} min early"


def check_objectives(scenario: Scenario) -> None:
    """Refuse an objective that names an alert or an event that does not exist."""
    events = scenario.cues_s
    for number, objective in enumerate(scenario.spec.objectives, 1):
        cause = None
        if isinstance(objective, NoAlert) and objective.alert not in RULES:
            cause = unknown_name("alert", objective.alert, RULES)
        elif isinstance(objective, Order | Report) and objective.after not in (
            None,
            *events,
            *RULES,
        ):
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
        return _SEAMANSHIP.get(objective.alert, f"Avoid the alert “{RULES[objective.alert].text}”")
    if isinstance(objective, Distance):
        toward = "" if objective.toward_deg is None else f" toward {objective.toward_deg:03.0f}°"
        return f"Make good {objective.at_least_nmi:g} nautical miles{toward}"
    if isinstance(objective, Order | Report):
        cue = objective.after or "the start"
        cue = RULES[cue].text if cue in RULES and cue not in scenario.cues_s else cue
        when = f"within {objective.within_min:g} min of “{cue}”"
        if isinstance(objective, Order):
            return f"Give a {' or '.join(objective.orders)} order {when}"
        figure = objective.output and _QUANTITIES[objective.output][0]
        figure = f": {figure}, right to {objective.tolerance_pct:g} %" if figure else ""
        return f"{_REPORTING.get(objective.to or '', 'Report')} {when}{figure}"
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


def marks(scenario: Scenario, ship: OwnShip, time_s: int, is_seated: bool) -> list[Message]:
    """They close at the lesson's end, unless the instructor has since moved that."""
    if not scenario.spec.objectives:
        return []
    is_closed = ship.at_end.get("time_s") == scenario.duration_s
    facts = ship.at_end if is_closed else ship.facts(time_s)
    has_end = facts["outputs"]["capsized"] or has_ended(scenario, ship, time_s)
    marker = _Marker(scenario, is_seated, has_end, **facts)
    found = []
    for each in scenario.spec.objectives:
        result, detail = marker.mark(each, marker.outputs)
        so_far = result == MET and not has_end and isinstance(each, Afloat | NoAlert | Limit)
        text = objective_text(each, scenario)
        found.append({"text": text, "result": result, "detail": detail, "so_far": so_far})
    return found


class _Marker(NamedTuple):
    """One ship's exercise so far. What has held until now is met, and what still can be is open."""

    scenario: Scenario
    is_seated: bool  # a trainee has her watch
    is_over: bool
    time_s: int
    outputs: Message
    first_raised_s: dict[str, float]
    extremes: Message
    orders: Message
    reports: list[Message]
    reached: Message

    def mark(self, objective: Objective, now: Message) -> tuple[str, str]:
        if isinstance(objective, Afloat):
            if now["capsized"]:
                return MISSED, f"Capsized at {_clock(now['capsize_time_s'])}"
            return MET, "Afloat"
        if isinstance(objective, NoAlert):
            raised_s = self.first_raised_s.get(objective.alert)
            if raised_s is not None:
                return MISSED, f"{RULES[objective.alert].text}, at {_clock(raised_s)}"
            return MET, "No alarm"
        if isinstance(objective, Limit):
            return self._limit(objective, now)
        if isinstance(objective, Distance):
            return self._distance(objective, now)
        if isinstance(objective, Reach):
            return self._reach(objective, now)
        return self._in_time(objective)

    def _limit(self, objective: Limit, now: Message) -> tuple[str, str]:
        name, is_floor = objective.output, objective.at_most is None
        if objective.at_end:
            if now["capsized"]:
                return MISSED, "The ship capsized before the end"
            value = abs(now[name]) if name in EITHER_SIDE else now[name]
            detail = f"{_figure(name, value)} at {_clock(self.time_s)}"
        else:
            value, at_s = self.extremes[name][0 if is_floor else 1]
            detail = (
                f"{'Lowest' if is_floor else 'Highest'} {_figure(name, value)} at {_clock(at_s)}"
            )
        if objective.at_end and not self.is_over:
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
        detail = f"{made_nmi:.1f} nmi made good"
        if made_nmi < 0.05:
            detail = "No nearer" if made_nmi > -0.05 else f"{-made_nmi:.1f} nmi farther away"
        short = MISSED if self.is_over else OPEN
        return (
            MET if made_nmi >= objective.at_least_nmi else short,
            detail,
        )

    def _reach(self, objective: Reach, now: Message) -> tuple[str, str]:
        met_s, least_nmi, now_nmi = self.reached[objective.key]
        what, due_s = "off" if objective.place else "of fetch", (objective.by_min or inf) * 60
        if met_s is None:
            result = MISSED if self.is_over or self.time_s > due_s else OPEN
            return result, f"Not reached: {least_nmi:.1f} nmi {what} at best"
        detail = f"Reached at {_clock(met_s)}"
        if met_s > due_s or not objective.at_end:
            return MET if met_s <= due_s else MISSED, detail
        if now["capsized"] or now["aground"]:
            return MISSED, f"{detail}, but {'capsized' if now['capsized'] else 'aground'}"
        result = MET if now_nmi <= objective.limit_nmi else MISSED
        return (
            result if self.is_over else OPEN,
            f"{detail}; {now_nmi:.1f} nmi {what} at {_clock(self.time_s)}",
        )

    def _in_time(self, objective: Order | Report) -> tuple[str, str]:
        after, what = objective.after, objective.kind
        cue_s = self.scenario.cues_s.get(after, self.first_raised_s.get(after)) if after else 0
        if cue_s is None:
            if self.is_over:
                return MET, f"The alert never came, so no {what} was needed"
            return OPEN, "The alert has not come yet"
        due_s = cue_s + objective.within_min * 60
        if isinstance(objective, Order):
            found = self._order(objective, cue_s, due_s)
        else:
            found = self._report(objective, cue_s, due_s)
        if found:
            return found
        if self.time_s <= due_s and not self.is_over:
            return OPEN, f"Due by {_clock(due_s)}"
        return MISSED, f"No such {what} by {_clock(due_s)}"

    def _order(self, objective: Order, cue_s: float, due_s: float) -> tuple[str, str] | None:
        """One that came before the cue counts too: she did not need to be told."""
        # With no trainee at a page of their own, the instructor passes on the spoken orders.
        is_trainees = self.is_seated or TRAINEE in self.orders
        givers = (TRAINEE, HOST) if is_trainees else (HOST, INSTRUCTOR)
        by_kind = [self.orders.get(giver, {}) for giver in givers]
        given = [order for each in by_kind for k in objective.orders for order in each.get(k, ())]
        if not given:
            return None
        given_s, text = min(given, key=lambda order: (not cue_s <= order[0] <= due_s, order[0]))
        return MET if given_s <= due_s else MISSED, f"{_since(cue_s, given_s)}: {text}"

    def _report(self, objective: Report, cue_s: float, due_s: float) -> tuple[str, str] | None:
        """A report tells of what has happened, so it counts from the cue. The last figure in time
        is the one that is marked."""
        given = [
            each
            for each in self.reports
            if each["time_s"] >= cue_s and objective.to in (None, each["to"])
            if objective.output in (None, each.get("output"))
        ]
        if not given:
            return None
        in_time = [each for each in given if each["time_s"] <= due_s]
        if not (in_time and objective.output):
            return MET if in_time else MISSED, _since(cue_s, given[0]["time_s"])
        value, truth = in_time[-1]["value"], in_time[-1]["truth"]
        said, was = (_figure(objective.output, each) for each in (value, truth))
        is_right = abs(value - truth) <= objective.tolerance_pct / 100 * abs(truth)
        return MET if is_right else MISSED, f"Reported {said}; it was {was}"
