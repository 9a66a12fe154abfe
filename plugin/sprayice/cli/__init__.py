"""The `sprayice` command. One module a command; each imports its heavy parts when it runs."""

import io
import sys
from importlib import import_module
from pkgutil import iter_modules
from typing import Annotated

import typer

from sprayice import __version__
from sprayice.cli import model

_FIRST_IN_HELP = ("demo", "lesson", "run", "ship", "serve", "station", "report", "replay")

app = typer.Typer(
    help="Ship icing, stability and motion for bridge simulators.",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
)


def main() -> None:
    """Run a command. Bad input and unusable files end in one line and status 1."""
    for stream in (sys.stdout, sys.stderr):
        # A pipe on Windows has one code page. A letter outside it is written as its number.
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
    try:
        app(prog_name="sprayice")
    except (ValueError, OSError) as error:
        print(f"error: {_cause(error)}", file=sys.stderr)
        sys.exit(1)


def _cause(error: Exception) -> str:
    """The system's errors in the form of ours: the place, then the cause."""
    if isinstance(error, OSError) and error.filename and error.strerror:
        return f"{error.filename}: {error.strerror.lower()}"
    return str(error)


def _show_version(wanted: bool) -> None:
    if wanted:
        print(f"sprayice {__version__}")
        raise typer.Exit


@app.callback()
def _group(
    version: Annotated[
        bool, typer.Option("--version", callback=_show_version, help="Print the version.")
    ] = False,
) -> None:
    pass


def _add_commands() -> None:
    """Each module here is a command, with a function of its own name."""
    found = [module.name for module in iter_modules(__path__) if not module.ispkg]
    for name in dict.fromkeys([*_FIRST_IN_HELP, *found]):
        command = getattr(import_module(f"{__name__}.{name}"), name)
        app.command(name.strip("_").replace("_", "-"))(command)


_add_commands()
app.add_typer(model.commands, name="model")
