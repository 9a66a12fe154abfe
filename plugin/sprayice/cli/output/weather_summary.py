"""What `sprayice weather` prints."""

from rich.console import Console

from sprayice.cli.output.terminal import print_table
from sprayice.files.export import one_line
from sprayice.files.units import KNOT_MS
from sprayice.studies.icing_forecast import CLASSES, Icing
from sprayice.weather import quantities as q
from sprayice.weather.record import Record, Timeline
from sprayice.weather.sheet import Column, Sheet
from sprayice_protocol.variables import MAX_DURATION_S

_WORDS = {
    q.AIR: "air temperature",
    q.SEA: "sea temperature",
    q.WIND: "wind speed",
    q.WIND_FROM: "wind from",
    q.WAVE_HEIGHT: "wave height",
    q.PEAK_PERIOD: "peak wave period",
    q.WAVE_FROM: "waves from",
    q.SWELL_HEIGHT: "swell height",
    q.SWELL_FROM: "swell from",
    q.ICE_COVER: "ice cover",
    q.FREEZING_RAIN: "freezing rain",
    q.SALINITY: "salinity",
}


def show_record(out: Console, record: Record) -> None:
    shown = None
    for sheet in record.sheets:
        about = ", ".join(str(part) for part in (sheet.kind, sheet.site or "") if str(part))
        out.print(one_line(f"{sheet.source}: {about}"), style="bold", soft_wrap=True)
        rows = [_column_row(column) for column in sheet.columns]
        if (rows, sheet.unused) == shown:
            out.print("The same columns as above.\n")
        else:
            _show_columns(out, sheet, rows)
        shown = rows, sheet.unused
    timeline = record.timeline
    span_s = timeline.end_s - timeline.start_s
    out.print(f"The record: {timeline} ({_length(span_s)})", style="bold")
    rows = []
    for key, channel in record.inputs.items():
        limits = q.LIMITS[key]
        ends = (channel.values[0], channel.values.min(), channel.values.max())
        unit = {"degC": "C", "1": ""}.get(limits.unit, limits.unit)
        figures = [f"{round(value, 2):g}" for value in ends]
        rows.append([key, unit, str(len(channel.values)), *figures])
    print_table(out, ["Input", "Unit", "Readings", "First", "Least", "Most"], rows, "llrrrr")
    notes = record.notes(timeline.label)
    if span_s > MAX_DURATION_S:
        notes.append("a run lasts 366 days at most, so choose a part with --from and --to")
    out.print("\nNotes" if notes else "", style="bold", end="\n" if notes else "")
    for note in notes:
        out.print(f"- {one_line(note)}", soft_wrap=True)


def _show_columns(out: Console, sheet: Sheet, rows: list[list[str]]) -> None:
    if rows:
        print_table(out, ["Column", "Unit", "Read as"], rows, "lll")
    if sheet.unused:
        out.print(one_line(f"Left out: {', '.join(dict.fromkeys(sheet.unused))}"), soft_wrap=True)
    out.print()


def _column_row(column: Column) -> list[str]:
    meaning = column.meaning
    limits = q.LIMITS[meaning.key]
    words = _WORDS.get(meaning.key, limits.meaning.split(";")[0].lower())
    if meaning.is_scaled_to_10_m:
        words += f", at {meaning.height_m:g} m"
    if meaning.points_to:
        words += " (the file gives 'toward')"
    return [column.heading, meaning.unit_label or limits.unit.replace("1", "fraction"), words]


def show_icing(out: Console, record: Record, icing: Icing | None, count: int) -> None:
    out.print("\nSpray icing, by Overland (1990)", style="bold")
    if icing is None:
        out.print("It needs the wind speed and the air temperature.")
        return
    for note in icing.notes:
        out.print(note, soft_wrap=True)
    if not icing.spells:
        out.print("None in this record.")
        return
    hours = [icing.hours[icing.classes == number].sum() for number in range(len(CLASSES))]
    shares = [f"{CLASSES[n]} {round(hours[n], 1):g} h" for n in range(1, len(CLASSES)) if hours[n]]
    out.print(f"For a ship of 20 to 75 m that heads into the wind: {', '.join(shares)}.")
    if not count:
        return
    timeline = record.timeline
    rows = [
        [
            str(number),
            timeline.label(spell.start_s),
            timeline.label(spell.end_s),
            f"{round((spell.end_s - spell.start_s) / 3600, 1):g}",
            CLASSES[spell.worst_class],
            f"{spell.most_wind_ms / KNOT_MS:.0f} kn",
            f"{spell.least_air_c:.0f} C",
        ]
        for number, spell in enumerate(icing.spells[:count], 1)
    ]
    print_table(out, ["", "From", "To", "Hours", "Worst", "Wind", "Air"], rows, "rllrlrr")
    worst = icing.spells[0]
    if worst.end_s > worst.start_s:
        window = f"--from {_word(timeline, worst.start_s)} --to {_word(timeline, worst.end_s)}"
        out.print(f"\nTo play the worst spell, add: {window}", soft_wrap=True)


def _word(timeline: Timeline, time_s: int) -> str:
    """A time that needs no quotes on a command line."""
    return timeline.label(time_s).replace(" ", "T" if timeline.zone else "")


def _length(span_s: int) -> str:
    return f"{span_s / 86400:.0f} days" if span_s > 10 * 86400 else f"{span_s / 3600:.4g} h"
