"""The ship file of an imported model, with a comment wherever the user should check it."""

import json
import textwrap
from typing import Any

import numpy as np

from sprayice.models3d.decks import MAIN_DECK
from sprayice.models3d.frame import Frame
from sprayice.models3d.lines import rounded
from sprayice.models3d.survey import Survey

Row = tuple[str, Any, str]  # key, value and comment
_MEASURED = "measured on the model"
_FULLEST_BLOCK = 0.9  # that a generated hull can have
_USUAL_GM, _LEAST_GM_M = 0.06, 0.5  # the first is a share of her beam
_HEADINGS = {
    "deck": "Decks are level, so her sheer is in steps. Take buoyant away if the space is open.",
    "bulwarks": "Bulwarks",
    "box": "Houses, hatches and cargo. Name a box to see its own ice, or to send the crew to it.",
    "plate": "Screens, breakwaters and other flat things",
    "rail": "Rails",
    "tube": "Masts, booms and posts",
    "rigging": "Stays and shrouds",
}


def _line(key: str, value: Any, comment: str = "") -> str:
    text = f"{key} = {json.dumps(value, ensure_ascii=False)}"
    if len(text) > 100 and isinstance(value, list):
        points = " ".join(json.dumps(point).replace(" ", "\0") + "," for point in value)
        rows = textwrap.indent(textwrap.fill(points, 96, break_on_hyphens=False), "    ")
        text = f"{key} = [\n{rows}\n]".replace("\0", " ")
    return f"{text:<28} # {comment}" if comment else text


def _table(heading: str, rows: list[Row]) -> str:
    return "\n".join([heading, *(_line(*row) for row in rows)])


def _loading(
    frame: Frame, box_m3: float, deck_m: float, displacement_t: float | None, gm_m: float | None
) -> list[Row]:
    hull = frame.underwater
    km_m, volume_m3 = (
        hull.km_m - frame.model.baseline_m,
        min(hull.volume_m3, _FULLEST_BLOCK * box_m3),
    )
    if gm_m is not None and gm_m > km_m - 0.1:
        raise ValueError(f"a GM of {gm_m:g} m is too much: her KM is only {km_m:.2f} m")
    # A broad, shallow hull is stiffer than usual, since her weight is not above her deck.
    usual_m = max(min(max(_USUAL_GM * hull.beam_m, _LEAST_GM_M), km_m / 2), km_m - deck_m)
    mass: Row = ("displacement_t", displacement_t, "given")
    if displacement_t is None:
        mass = (mass[0], float(f"{1.025 * volume_m3:.3g}"), "ESTIMATED from the hull under water")
    gm: Row = ("gm_m", gm_m, "given")
    if gm_m is None:
        gm = ("gm_m", rounded(usual_m), "ESTIMATED: only a usual figure for her beam")
    return [mass, ("kg_m", rounded(km_m - gm[1]), "ESTIMATED: the model's KM, less GM"), gm]


def _well(found: Survey) -> list[str]:
    aft_m, *_, fore_m = (x for d in found.decks if d.name == MAIN_DECK for x, _ in d.outline_m)
    side = found.sheer.at(np.linspace(aft_m, fore_m, 50))
    heights_m, length_m = side.top_z_m - side.deck_z_m, fore_m - aft_m
    if np.mean(heights_m > 0.01) < 0.7:
        return [
            "# No water is trapped on deck. Add a [well] if bulwarks or iced rails can hold it."
        ]
    area_m2 = max(0.7 + 0.035 * length_m, 0.07 * length_m)
    rows: list[Row] = [
        ("deck", MAIN_DECK, ""),
        ("bulwark_m", min(rounded(np.median(heights_m)), 5), _MEASURED),
        ("freeing_port_area_m2", rounded(area_m2), "ESTIMATED: the Load Line Convention's rule"),
    ]
    return [_table("[well]", rows)]


def ship_text(
    name: str,
    source: str,
    frame: Frame,
    found: Survey,
    displacement_t: float | None,
    gm_m: float | None,
) -> str:
    model, hull = frame.model, frame.underwater
    draught_m, length_m = rounded([model.draught_m - model.baseline_m, hull.length_m])
    breadth_m, beam_m = rounded([max(2 * found.sheer.deck_half_m.max(), hull.beam_m), hull.beam_m])
    sizes = {
        "length_m": length_m,
        "breadth_m": breadth_m,
        "waterline_beam_m": beam_m,
        "depth_m": min(deck.z_m for deck in found.decks),
        "draught_m": draught_m,
    }
    box_m3, deck_m = length_m * beam_m * draught_m, float(found.sheer.deck_z_m.mean())
    loading = _loading(frame, box_m3, deck_m, displacement_t, gm_m)
    guessed = " and ".join(
        w for w, v in (("displacement", displacement_t), ("GM", gm_m)) if v is None
    )
    note = f"Measured on the 3-D model {source}. Her KG and hull form are estimated"
    note += f", and so {'are' if ' ' in guessed else 'is'} her {guessed}." if guessed else "."
    size_m = float(f"{max(model.length_m / 90, 0.2):.1g}")
    blocks = [
        "\n".join([_line("format", 1), _line("name", name), _line("note", note)]),
        _line("water", "sea", 'or "fresh"'),
        "# Metres: x forward of midships, y to port, z above the baseline. Left out of the model:\n"
        + "\n".join(f"# - {cause}" for cause in found.left_out),
        _table(f"[hull]  # {_MEASURED}", [(key, value, "") for key, value in sizes.items()]),
        _table("[loading]  # Take these from her stability booklet before a lesson.", loading),
        *_well(found),
        _table("[meshing]", [("plate_size_m", size_m, ""), ("tube_length_m", size_m, "")]),
        _table(
            "[model]  # how it is drawn, for `sprayice model export --onto`",
            [(key, value, "") for key, value in model.model_dump(exclude_defaults=True).items()],
        ),
    ]
    before = ""
    for part in (*found.decks, *found.bulwarks, *found.others):
        heading = _HEADINGS.get(part.name) or _HEADINGS[part.kind]
        fields = {"kind": part.kind} | part.model_dump(exclude_defaults=True)
        rows = [(key, value, "") for key, value in fields.items()]
        blocks.append(f"# {heading}\n" * (heading != before) + _table("[[parts]]", rows))
        before = heading
    return "\n\n".join(blocks) + "\n"
