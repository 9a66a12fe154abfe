"""What `sprayice study` tells a person: how often each thing happened, and how sure that is."""

from collections.abc import Iterator

from rich.console import Console

from sprayice.cli.output.terminal import print_table
from sprayice.exercise.marking import objective_text
from sprayice.files.export import one_line
from sprayice.studies.one_run import judged_marks
from sprayice.studies.spells import Spells
from sprayice.studies.tally import PASSED, Share, Spread, Sums, Tally

_MOST_CASES_SHOWN = 50
_MOST_ERRORS_SHOWN = 10


def show_study(out: Console, tally: Tally) -> None:
    plan, cases = tally.plan, tally.cases()
    if not out.is_terminal:
        out.width = 200  # In a file or a pipe, keep each row on one line.
    out.print(one_line(f"{plan.script.base.title}: {_counted(len(plan), 'run')}"), style="bold")
    if 0 < len(cases) <= _MOST_CASES_SHOWN:
        _show_cases(out, tally)
    out.print()
    for text in _remarks(tally) if cases else ():
        out.print(one_line(text))
    for error, count in tally.errors.most_common(_MOST_ERRORS_SHOWN):
        out.print(one_line(f"{_counted(count, 'run')} failed: {error}"), style="bold")
    if tally.errors and cases:
        out.print(f"The figures leave out the {_counted(tally.errors.total(), 'failed run')}.")


def _counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'s' * (count != 1)}"


def _show_cases(out: Console, tally: Tally) -> None:
    plan, rows = tally.plan, []
    shown = [name for name, values in plan.varied.items() if len(values) > 1]
    if fixed := [f"{k}={values[0]}" for k, values in plan.varied.items() if k not in shown]:
        out.print(one_line(f"In every run: {', '.join(fixed)}"))
    for case, sums in tally.cases().items():
        cells = [str(value) for name, value in zip(plan.varied, case, strict=True) if name in shown]
        if plan.spells:  # Most spells are slight, so their mean says nothing.
            cells += [f"{sums.ice_t.high:.1f}", f"{sums.gm_m.low:z.2f}"]
        else:
            cells += [_spread(sums.ice_t, 1), _spread(sums.gm_m, 2)]
        for text in _happenings(tally, sums) or [""]:
            rows.append([*cells, text])
            cells = [""] * len(cells)
    headings = [*shown, "Most ice (t)", "Least GM (m)", "What happened"]
    print_table(out, headings, rows, "l" * len(shown) + "rrl")


def _spread(spread: Spread, decimals: int) -> str:
    low, high = (f"{value:z.{decimals}f}" for value in (spread.low, spread.high))
    return low if low == high else f"{low} to {high}"


def _happenings(tally: Tally, sums: Sums) -> list[str]:
    if len(tally.plan.seeds) == 1 and not tally.plan.spells:
        return [event for event in tally.events if sums.events[event]]
    return [f"{e} in {_share(tally.share(sums, e), tally)}" for e in tally.events_seen()]


def _share(share: Share, tally: Tally) -> str:
    low, high = share.interval()
    unit = f" {tally.unit}" if tally.plan.spells else ""
    return f"{round(share.times, 2):g} of {share.of}{unit} ({100 * low:.0f} to {100 * high:.0f} %)"


def _remarks(tally: Tally) -> Iterator[str]:
    plan, cases, seen = tally.plan, tally.cases().values(), tally.events_seen()
    runs, scenario = sum(sums.runs for sums in cases), plan.script.base
    has_shares = len(plan.seeds) > 1 or plan.spells
    if len(cases) > _MOST_CASES_SHOWN:
        yield f"The {len(cases):,} cases are too many to list: see the plot, or the rows of --csv."
    if len(cases) > 1 or plan.spells:
        totals = [f"{e} in {sum(sums.events[e] for sums in cases)} of {runs}" for e in seen]
        yield from [f"Of all runs: {'; '.join(totals)}."] if totals else []
    if unseen := [event for event in tally.events if event not in seen]:
        fewest = min(cases, key=lambda sums: sums.runs)
        share = f" For each case, that is {_share(tally.share(fewest, unseen[0]), tally)}."
        yield f"In no run: {'; '.join(unseen)}.{share if has_shares else ''}"
    for number, objective in enumerate(scenario.spec.objectives, 1):
        yield f"Objective {number}: {objective_text(objective, scenario)}"
    if PASSED in seen and len(judged_marks(scenario)) < len(scenario.spec.objectives):
        yield "Nobody gives orders in a study, so objectives that ask for one are not counted."
    if plan.spells:
        yield from _on_the_record(tally, plan.spells)
    if has_shares:
        yield f"In brackets: the 95 % confidence range of a share, from so many {tally.unit}."
    else:
        yield "Each case met only one random sea. Add --seeds to see how much chance matters."
    yield "The amounts of ice are uncertain by a factor of two, and no range above includes that."


def _on_the_record(tally: Tally, spells: Spells) -> Iterator[str]:
    timeline = spells.record.timeline
    missing = spells.missing(timeline.start_s, timeline.end_s)
    yield (
        f"The record, {timeline}, has {_counted(len(spells.spells), 'spell')} of icing. "
        f"Wind or air temperature is missing for {100 * missing:.0f} % of it."
    )
    if counted := [winter.missing for winter in tally.winters if winter.counts]:
        yield (
            f"Of {spells.season} in the {_counted(len(counted), 'winter')} counted, "
            f"{100 * sum(counted) / len(counted):.0f} % is missing. Icing in a gap is not seen."
        )
    if short := [winter.name for winter in tally.winters if not winter.counts]:
        yield f"Not counted, as over half of {spells.season} is missing: {', '.join(short)}."
    lacking = [
        f"{key} for {100 * share:.0f} %"
        for key, share in spells.missing_in_spells().items()
        if share >= 0.005 and key not in tally.plan.varied
    ]
    if lacking:
        yield (
            f"Missing within the spells: {', '.join(lacking)}. "
            "The nearest readings or the scenario's values stand in."
        )
    yield "Each spell starts afresh, with no ice from the one before."
    if (unplayed_h := spells.unplayed_h()) >= 1:
        yield f"{unplayed_h:,.0f} h of light icing, next to worse spells, are in no run."
