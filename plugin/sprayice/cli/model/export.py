"""`sprayice model export`."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Argument, Option

from sprayice.cli.model import options
from sprayice.cli.serve import Loading

if TYPE_CHECKING:
    from sprayice.engine import Engine


def _recorded(path: str, ship: str) -> "Engine":
    from sprayice.cli.output.terminal import warn
    from sprayice.exercise.script import bare_name
    from sprayice.recording.replay import restore
    from sprayice.recording.survey import survey

    found = survey(Path(path))
    for warning in found.warnings:
        warn(warning)
    world = restore(found.exercises[-1]).world
    return world.ship(ship if ship in world.ships else bare_name(ship)).sim


def _played(scenario: str, ship: str, loading: str | None) -> "Engine":
    from sprayice.exercise.playback import unattended
    from sprayice.exercise.script import Script
    from sprayice.scenarios import load_scenario

    script = Script(load_scenario(scenario), None)
    world = unattended(script, ship, loading)
    world.advance(script.scenario.duration_s)
    return world.first.sim


def export(
    ship: Annotated[
        str, Argument(help="A ship file, a bundled ship, or one of a recording's ships.")
    ],
    output: Annotated[Path, Option("--output", "-o", metavar="FILE", help="The .glb to write.")],
    onto: Annotated[
        Path | None, Option(metavar="FILE", help="Your own model, to write in place of ours.")
    ] = None,
    ice: Annotated[
        str | None,
        Option(metavar="SCENARIO|RECORDING", help="Add the ice that she carries at its end."),
    ] = None,
    loading: Loading = None,
    length_m: Annotated[float | None, options.LENGTH] = None,
    draught_m: Annotated[float | None, options.DRAUGHT] = None,
    bow: options.Bow = None,
    up: options.Up = None,
) -> None:
    """Write a glTF model in which each vertex names the element whose ice it shows."""
    options.need_libraries()
    options.check_output(output, ".glb")
    if onto is None and (length_m or draught_m or bow or up):
        raise ValueError("--length-m, --draught-m, --bow and --up describe a model; add --onto")
    if onto and onto.exists() and output.exists() and output.samefile(onto):
        raise ValueError(f"{output} is the model itself; write to another name")
    from sprayice.cli.output.terminal import warn
    from sprayice.exercise.ice_history import element_aboard
    from sprayice.models3d.onto import onto_model
    from sprayice.models3d.own_model import own_model
    from sprayice.models3d.skin import add_ice
    from sprayice.recording.file import is_recording
    from sprayice.ships import load_ship

    sim = None
    if ice and is_recording(ice):
        if loading:
            raise ValueError(f"{ice} is a recording, and has its own loading")
        sim = _recorded(ice, ship)
    elif ice:
        sim = _played(ice, ship, loading)
    design = sim.ship if sim else load_ship(ship, loading)
    if onto:
        given = {"length_m": length_m, "draught_m": draught_m, "bow": bow, "up": up}
        exported = onto_model(design, onto, options.drawn_as(design.spec.model, **given))
    else:
        exported = own_model(design, element_aboard(sim) > 0 if sim else None)
    for note in exported.notes:
        warn(note)
    iced = ""
    if sim:
        add_ice(exported, design.elements.thickness_m(sim.element_ice_kg))
        iced = f", and {sim.outputs['ice_mass_kg'] / 1000:.1f} t of ice"
    output.write_bytes(exported.document.glb())
    print(f"Wrote {output}, with {len(design.elements)} elements{iced}.")
