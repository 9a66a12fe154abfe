"""`sprayice model`: a 3-D model in, and ice on that model out."""

import typer

from sprayice.cli.model.export import export
from sprayice.cli.model.import_ import import_

commands = typer.Typer(
    help="Make a ship file from a 3-D model, or put the ice on a model.", no_args_is_help=True
)
commands.command("import")(import_)
commands.command("export")(export)
