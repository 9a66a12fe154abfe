"""What both commands ask for: how the model is drawn, and a file to write."""

from importlib.util import find_spec
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from typer import Option

if TYPE_CHECKING:
    from sprayice.ships.spec import Model

LENGTH = Option(metavar="METRES", help="The length over all of the model as it is drawn.")
DRAUGHT = Option(metavar="METRES", help="From the waterline to the model's lowest point.")
Bow = Annotated[
    str | None, Option(metavar="+x|-x|+y|-y|+z|-z", help="Where the bow points in the file.")
]
Up = Annotated[str | None, Option(metavar="AXIS", help="Which way is up, if that is found wrong.")]


def need_libraries() -> None:
    if not all(map(find_spec, ("trimesh", "scipy", "embreex"))):
        raise ValueError("3-D models need more libraries: install sprayice with the extra [model]")


def check_output(output: Path, suffix: str) -> None:
    if output.suffix.lower() != suffix:
        raise ValueError(f"{output}: the file to write must end in {suffix}")
    if not output.parent.is_dir():
        raise ValueError(f"{output}: there is no folder {output.parent}")


def drawn_as(known: "Model | None", **options: object) -> "Model":
    """What the ship file knows of the model, corrected by the options that were given."""
    from pydantic import ValidationError

    from sprayice.ships.spec import Model

    given = {key: value for key, value in options.items() if value is not None}
    try:
        return Model.model_validate((known.model_dump() if known else {}) | given)
    except ValidationError as error:
        first = error.errors()[0]
        option = "".join(f"--{key}: ".replace("_", "-") for key in first["loc"])
        if first["type"] == "missing":
            raise ValueError(
                "the ship file has no [model] table, so give --length-m and --draught-m"
            ) from None
        raise ValueError(option + first["msg"].removeprefix("Value error, ")) from None
