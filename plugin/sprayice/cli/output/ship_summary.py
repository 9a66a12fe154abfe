"""What `sprayice ship` prints: particulars, criteria, estimates and warnings."""

from collections.abc import Iterator
from itertools import combinations
from textwrap import fill

import numpy as np
from rich.console import Console

from sprayice.cli.output.ship_criteria import Verdict, judge_loadings
from sprayice.cli.output.terminal import print_table
from sprayice.engine import Engine
from sprayice.files.export import one_line
from sprayice.files.units import KNOT_MS
from sprayice.physics.memory.layout import hull_record
from sprayice.ships import Ship
from sprayice.ships.outfit_packing import has_unplaced_opening

_LOW_FREEBOARD = 0.05  # of the depth
_LOPSIDED_M = 0.01


def show_ship(out: Console, sim: Engine) -> None:
    ship = sim.ship
    out.print(one_line(ship.name), style="bold")
    if ship.spec.note:
        out.print(one_line(ship.spec.note))
    print_table(out, ["Particulars", ""], _particulars(sim), "ll")
    verdicts = judge_loadings(ship)
    for verdict in verdicts:
        print_table(out, verdict.heads(), verdict.rows(), "lll")
    _show_outfit(out, sim)
    part, count = ship.elements.part, len(ship.parts)
    totals = np.bincount(part, minlength=count), np.bincount(part, ship.elements.area_m2, count)
    parts = [[name, str(n), f"{m2:.1f}"] for name, n, m2 in zip(ship.parts, *totals, strict=True)]
    parts.append(["All parts", str(len(part)), f"{totals[1].sum():.1f}"])
    print_table(out, ["Part", "Elements", "Area (m2)"], parts, "lrr")
    for heading, lines in (
        ("Estimated or repaired", [*ship.hydrostatics.notes, *_estimates(ship)]),
        ("Warnings", [*_failures(verdicts), *_warnings(sim)]),
    ):
        out.print(f"\n{heading}" if lines else f"\n{heading}: none", style="bold")
        for line in lines:
            out.print(fill(one_line(line), out.width, initial_indent="- ", subsequent_indent="  "))


def _show_outfit(out: Console, sim: Engine) -> None:
    spec = sim.ship.spec
    tanks = []
    for tank in spec.tanks:
        length_m, breadth_m, _ = (high - low for low, high in tank.spans_m)
        slack_m = tank.density_kg_m3 * length_m * breadth_m**3 / 12 / sim.outputs["displacement_kg"]
        figures = f"{tank.volume_m3:.1f}", f"{tank.fill:.0%}", f"{tank.start_kg / 1000:.1f}"
        tanks.append([tank.name, *figures, f"{slack_m:.3f}", f"{tank.rate_m3_h:.3g}"])
    if tanks:
        heads = ["Tank", "m3", "Fill", "t", "GM lost if slack (m)", "Pump (m3/h)"]
        print_table(out, heads, tanks, "lrrrrr")
    items = [
        [item.name, item.kind, *(f"{1000 * limit_m:.3g}" for limit_m in item.limits_m)]
        for item in spec.equipment
    ]
    if items:
        print_table(out, ["Equipment", "Kind", "Degraded (mm)", "Disabled (mm)"], items, "llrr")


def _particulars(sim: Engine) -> list[list[str]]:
    ship, hull, outputs = sim.ship, sim.ship.spec.hull, sim.outputs
    low_t, high_t = (mass_kg / 1000 for mass_kg in ship.hydrostatics.valid_kg)
    known_deg = outputs["gz_known_deg"]
    guess = f"; an estimate past {known_deg:g} deg" if known_deg else "; an estimate"
    allowance = "{:.1f} t, at x = {ice_allowance_x_m:z.2f} m and z = {ice_allowance_z_m:.2f} m"
    rows = {
        "Loading": ship.loading,
        "Length, breadth, depth": f"{hull.length_m:g}, {hull.breadth_m:g}, {hull.depth_m:g} m",
        "Displacement": f"{ship.spec.loading.displacement_t:g} t in {ship.spec.water} water",
        "Hydrostatics": f"{ship.hydrostatics.source}, for {low_t:.0f} to {high_t:.0f} t",
        "Draught, trim by the head": "{draught_m:.2f}, {trim_m:z.2f} m".format(**outputs),
        "KM, KG, GM": "{km_m:.3f}, {kg_m:.3f}, {gm_m:.3f} m".format(**outputs),
        "Free-surface loss, in GM": "{free_surface_m:.3f} m".format(**outputs),
        "Roll period": "{roll_period_s:.2f} s".format(**outputs),
        "Largest GZ": "{gz_max_m:.3f} m at {gz_max_deg:.0f} deg".format(**outputs)
        + guess * (outputs["gz_max_deg"] > known_deg),
        "Range of stability": "{stability_range_deg:.0f} deg".format(**outputs)
        + guess * outputs["gz_estimated"],
        "Downflooding angle": "{downflooding_deg:.0f} deg".format(**outputs),
        "Side area in the wind": "{windage_area_m2:.0f} m2".format(**outputs),
        "IMO icing allowance": allowance.format(outputs["ice_allowance_kg"] / 1000, **outputs),
        "Rail spacing": f"{ship.rail_spacing_m:.2f} m" if ship.rail_spacing_m else "no rails",
    }
    return [list(row) for row in rows.items()]


def _estimates(ship: Ship) -> Iterator[str]:
    """The keys that the file leaves out, and what stands in for them."""
    spec, record = ship.spec, hull_record(ship.packed)
    roll_m, pitch_m, _ = np.sqrt(record.inertia_kgm2 / record.mass_kg)
    stand_ins = (
        *[(spec.hull, "downflooding_deg", spec.hull.downflooding_deg)] * has_unplaced_opening(spec),
        (spec.loading, "lcg_m", record.centre_m[0]),
        (spec.loading, "roll_gyration_m", roll_m),
        (spec.loading, "pitch_gyration_m", pitch_m),
        (spec.roll, "damping_ratio", spec.roll.damping_ratio),
        (spec.roll, "drag_per_rad", spec.roll.drag_per_rad),
        (spec.propulsion, "top_speed_kn", record.top_speed_ms / KNOT_MS),
    )
    taken = [
        f"{key} {round(value, 2):zg}"
        for table, key, value in stand_ins
        if key not in table.model_fields_set
    ]
    if taken:
        yield f"not given, so usual values for this size of ship are used: {', '.join(taken)}"
    if has_unplaced_opening(spec):
        area_m2 = record.unplaced_opening_m2
        yield f"past downflooding_deg, water enters through an estimated area of {area_m2:.2g} m2"
    if slow := [tank.name for tank in spec.tanks if tank.pump_m3_h is None]:
        yield f"pump_m3_h is not given, so the pump fills each in one hour: {', '.join(slow)}"
    if usual := [i.name for i in spec.equipment if None in (i.degraded_mm, i.disabled_mm)]:
        yield f"the ice that degrades or disables these is estimated: {', '.join(usual)}"
    if spec.propulsion.power_kw is None:
        yield "engine power is estimated from the displacement and top speed"


def _failures(verdicts: list[Verdict]) -> Iterator[str]:
    for verdict in verdicts:
        where = f"in the loading {verdict.loading!r} " if len(verdicts) > 1 else ""
        for outputs, ice in ((verdict.clean, "no ice"), (verdict.iced, "the icing allowance")):
            if not outputs["imo_criteria_met"]:
                yield f"{where}the ship fails the IMO criteria with {ice}"
            if not outputs["imo_weather_met"]:
                yield f"{where}the ship fails the weather criterion with {ice}"


def _warnings(sim: Engine) -> Iterator[str]:
    ship, outputs = sim.ship, sim.outputs
    hull, draught_m = ship.spec.hull, outputs["draught_m"]
    if outputs["gm_m"] <= 0:
        yield "GM is not positive, so the ship lolls or capsizes with no ice; check kg_m"
    if outputs["downflooding_deg"] == 0:
        yield "an opening is under water when the ship is upright; z is measured from the baseline"
    tanks = ship.spec.tanks
    lopsided_m = (
        sum(tank.start_kg * sum(tank.y_m) / 2 for tank in tanks) / outputs["displacement_kg"]
    )
    if abs(lopsided_m) > _LOPSIDED_M and "tcg_m" not in ship.spec.loading.model_fields_set:
        yield f"the tanks would put G {lopsided_m:+.2f} m to port; give tcg_m, or there is no list"
    for one, other in combinations(tanks, 2):
        spans_m = np.array([one.spans_m, other.spans_m])
        if (spans_m[:, :, 1].min(axis=0) - spans_m[:, :, 0].max(axis=0) > 0.01).all():
            yield f"the tanks {one.name!r} and {other.name!r} overlap"
    if hull.draught_m is not None and abs(draught_m / hull.draught_m - 1) > 0.02:
        yield f"draught_m is {hull.draught_m:g}, but the displacement gives {draught_m:.2f} m"
    if hull.depth_m - draught_m < _LOW_FREEBOARD * hull.depth_m:
        yield f"the freeboard is only {hull.depth_m - draught_m:.2f} m"
    if abs(outputs["trim_m"]) > 0.02 * hull.length_m:
        yield "the trim is large; lcg_m is measured forward from midships"
    spare_kg = ship.hydrostatics.valid_kg[1] - outputs["displacement_kg"]
    if spare_kg < hull_record(ship.packed).ice_allowance_kg:
        yield f"the hydrostatics end after {spare_kg / 1000:.1f} t of ice; add heavier rows"
    x_m, y_m, z_m = ship.elements.centre_m.T
    misplaced = {
        "reaches below the waterline; z is measured from the baseline": z_m < draught_m,
        "lies beyond the bow or stern; x is measured from midships": np.abs(x_m)
        > 0.7 * hull.length_m,
        "lies beyond the ship's sides; y is measured from the centreline": (
            np.abs(y_m) > 0.75 * hull.breadth_m
        ),
    }
    for fault, elements in misplaced.items():
        for part in np.unique(ship.elements.part[elements]):
            yield f"the part {ship.parts[part]!r} {fault}"
