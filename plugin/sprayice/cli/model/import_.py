"""`sprayice model import`."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from sprayice.cli.model import options


def import_(
    file: Annotated[Path, Argument(help="A .glb, .gltf, .obj or .stl file of one ship.")],
    length_m: Annotated[float, options.LENGTH],
    draught_m: Annotated[float, options.DRAUGHT],
    output: Annotated[
        Path, Option("--output", "-o", metavar="FILE", help="The ship file to write.")
    ],
    bow: options.Bow = None,
    up: options.Up = None,
    displacement_t: Annotated[
        float | None, Option(min=1, metavar="TONNES", show_default="estimated")
    ] = None,
    gm_m: Annotated[float | None, Option(metavar="METRES", show_default="estimated")] = None,
    overwrite: Annotated[
        bool, Option("--overwrite", help="Replace the ship file, and lose your corrections.")
    ] = False,
) -> None:
    """Write a ship file from a 3-D model, and draw its parts over the model."""
    options.need_libraries()
    options.check_output(output, ".toml")
    if output.exists() and not overwrite:
        raise ValueError(f"{output} exists; write to another name, or add --overwrite")
    model = options.drawn_as(None, length_m=length_m, draught_m=draught_m, bow=bow, up=up)
    from sprayice.cli.output.check_picture import save_picture
    from sprayice.cli.output.terminal import console
    from sprayice.models3d.drawing import draw_import
    from sprayice.models3d.importing import import_model

    imported, out = import_model(file, model, output.stem, displacement_t, gm_m), console()
    output.write_text(imported.text, encoding="utf-8")
    spec, (side_m2, outline_m2) = imported.ship.spec, imported.side_areas_m2()
    lines = [
        f"Wrote {output}: {', '.join(imported.ship.parts)}.",
        f"In the model the bow is {imported.model.bow}, and up is {imported.model.up}.",
        f"Side area {side_m2:.0f} m²; the model's outline has {outline_m2:.0f} m².",
        f"Displacement {spec.loading.displacement_t:g} t"
        + " (ESTIMATED: give --displacement-t)" * (displacement_t is None),
        f"GM {spec.loading.gm_m:.2f} m" + " (ESTIMATED: give --gm-m)" * (gm_m is None),
        "Left out:",
        *(f"- {cause}" for cause in imported.left_out),
    ]
    out.print("\n".join(lines), soft_wrap=True)
    picture = output.with_name(f"{output.stem}-import.png")
    save_picture(out, lambda: draw_import(imported), None, picture)
