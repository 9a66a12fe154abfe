"""What `sprayice study` draws: curves for one variable, maps for two, or a record's winters."""

from typing import Any

import numpy as np

from sprayice.cli.output.check_picture import new_figure
from sprayice.exercise.script import file_name
from sprayice.files.export import one_line
from sprayice.studies.tally import PASSED, Tally

_ICE, _GM = "Most ice (t)", "Least GM (m)"
_MOST_SERIES = 10  # as many as there are colours
_MOST_TICKS = 13


def draw_study(tally: Tally) -> Any:
    """A matplotlib figure. Raises ValueError if matplotlib is not installed."""
    figure, varied = new_figure(10, 6.5), tally.plan.varied
    names = [name for name, values in varied.items() if len(values) > 1]
    plan = tally.plan
    title = plan.script.base.title
    if plan.spells:  # The scenario's title may name another time and place.
        title = f"Spells of icing in {file_name(plan.spells.record.source)}"
    if tally.winters and len(tally.cases()) <= _MOST_SERIES:
        _draw_winters(figure, tally, names)
    elif len(names) < 2:
        _draw_curves(figure, tally, names[0] if names else None)
    else:
        _draw_maps(figure, tally, *names[:2])
        title += f" (the mean over {', '.join(names[2:])})" if names[2:] else ""
    figure.suptitle(_plain(title), weight="bold")
    return figure


def _plain(value: Any) -> str:
    return one_line(str(value)).replace("$", r"\$")


def _is_numeric(values: list[Any]) -> bool:
    return all(type(value) in (int, float) for value in values)


def _draw_curves(figure: Any, tally: Tally, name: str | None) -> None:
    at = list(tally.plan.varied).index(name) if name else None
    cases = {"" if at is None else case[at]: sums for case, sums in tally.cases().items()}
    is_numeric = _is_numeric(list(cases))
    values = sorted(cases) if is_numeric else list(cases)
    sums, events = [cases[value] for value in values], tally.events_seen()
    x = np.array(values if is_numeric else range(len(values)), float)
    style = {"marker": "o", "markersize": 4, "linestyle": "-" if is_numeric else "", "capsize": 3}
    panels = figure.subplots(2 + bool(events), sharex=True)
    spreads = {_ICE: [each.ice_t for each in sums], _GM: [each.gm_m for each in sums]}
    for axes, (label, spread) in zip(panels, spreads.items(), strict=False):
        low, mean, high = np.array([(each.low, each.mean, each.high) for each in spread]).T
        axes.errorbar(x, mean, np.abs([mean - low, high - mean]), color="#222222", **style)
        axes.set_ylabel(label)
    panels[0].set_title("The mean of the runs, with the lowest and the highest", fontsize="medium")
    for index, event in enumerate(events):
        shares = [tally.share(each, event) for each in sums]
        low, mean, high = (
            100 * np.array([(s.interval()[0], s.times / s.of, s.interval()[1]) for s in shares]).T
        )
        beside = (
            (index - (len(events) - 1) / 2) * 0.008 * (np.ptp(x) or 1)
        )  # so that none is hidden
        bars = np.abs([mean - low, high - mean]) if shares[0].of > 1 else None
        panels[2].errorbar(x + beside, mean, bars, label=event, elinewidth=0.6, **style)
    if events:
        panels[2].set(ylabel=f"% of {tally.unit}", ylim=(-5, 105))
        panels[2].legend(loc="upper left", bbox_to_anchor=(1, 1), frameon=False)
    for axes in panels:
        axes.grid(alpha=0.3)
    panels[-1].set_xlabel(name or "")
    if not is_numeric or len(x) <= _MOST_TICKS:
        panels[-1].set_xticks(x, map(_plain, values))


def _draw_maps(figure: Any, tally: Tally, across: str, up: str) -> None:
    varied, events = tally.plan.varied, tally.events_seen()
    columns, rows = (sorted(v) if _is_numeric(v) else v for v in (varied[across], varied[up]))
    titles = [f"{_ICE}, mean", f"{_GM}, mean", *(f"{e}\n(% of {tally.unit})" for e in events)]
    totals = np.zeros((len(titles) + 1, len(rows), len(columns)))
    for case, sums in tally.cases().items():
        values = dict(zip(varied, case, strict=True))
        shares = [tally.share(sums, event) for event in events]
        figures = [sums.ice_t.mean, sums.gm_m.mean, *(100 * s.times / s.of for s in shares), 1]
        totals[:, rows.index(values[up]), columns.index(values[across])] += figures
    maps = totals[:-1] / np.where(totals[-1], totals[-1], np.nan)
    wide = 2 if len(titles) <= 4 else 3
    high = -(-len(titles) // wide)
    figure.set_size_inches(4.4 * wide, 0.4 + 3.2 * high)
    colours = ["Blues", "Oranges_r", *("Greens" if e == PASSED else "Reds" for e in events)]
    for index, (title, cells, colour) in enumerate(zip(titles, maps, colours, strict=True)):
        axes = figure.add_subplot(high, wide, index + 1)
        limits = {"vmin": 0, "vmax": 100} if index > 1 else {}
        figure.colorbar(axes.imshow(cells, colour, origin="lower", aspect="auto", **limits))
        axes.set(title=title, xlabel=across, ylabel=up)
        for set_ticks, ticks in ((axes.set_xticks, columns), (axes.set_yticks, rows)):
            step = -(-len(ticks) // 8) if _is_numeric(ticks) else 1
            set_ticks(range(0, len(ticks), step), map(_plain, ticks[::step]))
        if not _is_numeric(columns):
            axes.tick_params("x", labelrotation=20)


def _draw_winters(figure: Any, tally: Tally, names: list[str]) -> None:
    ice, gaps = figure.subplots(2, sharex=True, height_ratios=(3, 1))
    winters, cases = tally.winters, tally.cases()
    x, width = np.arange(len(winters)), 0.8 / len(cases)
    for index, (case, sums) in enumerate(cases.items()):
        values = dict(zip(tally.plan.varied, case, strict=True))
        label = _plain(", ".join(f"{name}={values[name]}" for name in names))
        most = [100 * sums.allowance_by_winter.get(winter.name, 0) for winter in winters]
        ice.bar(x - 0.4 + index * width, most, width, align="edge", label=label)
    ice.axhline(100, color="#222222", linestyle="--", linewidth=1, label="The IMO allowance")
    ice.set_ylabel("Most ice in one spell (% of the IMO allowance)")
    ice.legend(loc="lower left", bbox_to_anchor=(0, 1), ncols=3, frameon=False)
    colours = ["#999999" if winter.counts else "#d7301f" for winter in winters]
    gaps.bar(x, [100 * winter.missing for winter in winters], color=colours)
    gaps.set(ylabel="Missing (%)", ylim=(0, 100), xlabel="Winter (red: not counted)")
    gaps.set_xticks(x, [winter.name for winter in winters], rotation=90 * (len(winters) > 8))
