"""A look-ahead, against ticking through the same hours."""

from time import perf_counter

from sprayice.exercise import playback
from sprayice.exercise.exercise import Exercise
from sprayice.exercise.operations import apply
from sprayice.exercise.script import Script
from sprayice.scenarios import load_scenario
from sprayice_bench.timing import Run, timed
from sprayice_protocol.criteria import CRITERIA
from sprayice_protocol.messages import Message

_SCENARIO = "yubari-rails-close"  # It closes the rails and passes the IMO limits.
_TIMES = {
    "rails": ("the rails' closing", ["rails_closed"]),
    "limit": ("the first IMO limit", list(CRITERIA)),
}


def _first_s(reply: Message, alerts: list[str]) -> float | None:
    times_s = [reply["until_s"][name] for name in alerts]
    return min((time_s for time_s in times_s if time_s is not None), default=None)


def against_ticks(run: Run) -> None:
    results, horizon_s = run.results, run.size(12 * 3600, 1800)
    exercise = Exercise(playback.unattended(Script(load_scenario(_SCENARIO))))

    def look(**fields: bool) -> Message:
        return apply(exercise, {"op": "look_ahead", "horizon_s": horizon_s, **fields})

    exact, ticked_s, looked_s = look(exact=True), [], []
    for _ in range(run.size(3, 1)):
        started_s = perf_counter()
        fast = look()
        looked_s.append(perf_counter() - started_s)
        # The hardest comparison: bare ticks, with no alerts, and only as far as the look went.
        ticked_s.append(timed(exercise.world.first.sim.copy().step, fast["reached_s"]))
    hours = f"{fast['reached_s'] / 3600:.1f} h"
    ticked = results.time("ticks_ahead", f"Ticking through {hours}", ticked_s)
    looked = results.time("look_ahead", f"Looking {hours} ahead", looked_s)
    title = "Speed of a look-ahead, against ticking"
    results.figure("look_ahead_speedup", title, ticked.p50_s / looked.p50_s, "x", at_least=5)

    # The last sample of each may be at its own capsize.
    pairs_kg = zip(*(each["trends"]["ice_mass_kg"][1:-1] for each in (fast, exact)), strict=False)
    error_pct = 100 * max(abs(fast_kg / exact_kg - 1) for fast_kg, exact_kg in pairs_kg)
    results.figure("look_ahead_ice", "Its largest error in ice", error_pct, "%", at_most=5)
    for name, (words, alerts) in _TIMES.items():
        fast_s, exact_s = _first_s(fast, alerts), _first_s(exact, alerts)
        if fast_s is not None or exact_s is not None:  # One that is not reached counts as the end.
            error_min = abs((fast_s or horizon_s) - (exact_s or horizon_s)) / 60
            title = f"Its error in the time of {words}"
            results.figure(f"look_ahead_{name}", title, error_min, "min", at_most=15)
