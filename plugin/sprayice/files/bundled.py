"""The ships and scenarios that come with the package."""

from os import PathLike
from pathlib import Path
from typing import Literal

from sprayice_protocol.checks import unknown_name

Kind = Literal["ship", "scenario"]


def bundled_folder(kind: Kind) -> Path:
    package = Path(__file__).resolve().parents[1]
    installed = package / "sim_configs"
    return (installed if installed.is_dir() else package.parents[1] / "sim_configs") / f"{kind}s"


def bundled_paths(kind: Kind) -> dict[str, Path]:
    return dict(sorted((path.stem, path) for path in bundled_folder(kind).glob("*.toml")))


def bundled_names(kind: Kind) -> list[str]:
    return list(bundled_paths(kind))


def bundled_path(kind: Kind, name: str) -> Path:
    """The file of a bundled name. It never treats the name as a path."""
    if name.lower() not in bundled_names(kind):
        raise unknown_name(kind, name, bundled_names(kind))
    return bundled_folder(kind) / f"{name.lower()}.toml"


def find_file(kind: Kind, name_or_path: str | PathLike[str], folder: Path = Path()) -> Path:
    """The file of a bundled name, or of a path, which may be relative to `folder`."""
    if not isinstance(name_or_path, str | PathLike):
        raise ValueError(f"the {kind} must be a name or a path, not {name_or_path!r}")
    path = Path(name_or_path)
    if name_or_path not in bundled_names(kind):
        if (folder / path).is_file():
            return folder / path
        if path.suffix or len(path.parts) > 1:
            raise ValueError(f"{folder / path}: no such {kind} file")
    return bundled_path(kind, str(name_or_path))
