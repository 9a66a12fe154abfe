"""The picture that a command writes beside its check of a file."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

from rich.console import Console

from sprayice.cli.output.terminal import warn


def check_picture_name(output: Path | None) -> None:
    if output is not None and output.suffix.lower() not in (".png", ".svg", ".pdf"):
        raise ValueError(f"{output}: the picture must be a .png, .svg or .pdf file")


def new_figure(width_in: float, height_in: float) -> Any:
    try:
        from matplotlib.figure import Figure
    except ImportError:
        raise ValueError(
            "the plot needs matplotlib: install sprayice with the extra [plots]"
        ) from None
    return Figure(figsize=(width_in, height_in), dpi=110, layout="constrained")


def save_picture(out: Console, draw: Callable[[], Any], output: Path | None, usual: Path) -> None:
    """Without matplotlib this is an error only if the user named a picture."""
    try:
        figure = draw()
    except ValueError as error:
        if output is not None:
            raise
        warn(str(error))  # The check is worth having without it.
        return
    figure.savefig(output or usual)
    out.print(f"\nPicture: {output or usual}", soft_wrap=True)
