"""The ships and scenarios that a server offers by name: the bundled ones, and a school's own."""

import re
from functools import lru_cache
from pathlib import Path

from sprayice.files.bundled import Kind, bundled_paths
from sprayice.files.text import decode, read_bytes
from sprayice.scenarios import load_scenario
from sprayice_protocol.checks import unknown_name

_SHIP_TABLE = re.compile(r"^\s*(\[\s*hull\s*\]|hull\s*[.=])", re.IGNORECASE | re.MULTILINE)
_FILE_NAME = re.compile(r"\w[\w \-]*")
_DEVICES = re.compile(r"con|prn|aux|nul|com\d|lpt\d", re.IGNORECASE)  # on Windows


@lru_cache(maxsize=1024)
def _read(path: Path, _version: tuple[int, int]) -> tuple[Kind, str, str]:
    """A file's kind, title and use. A broken one is offered too, for loading names its fault."""
    try:
        if _SHIP_TABLE.search(decode(read_bytes(path), path.name).content):
            return "ship", path.stem, ""
        spec = (scenario := load_scenario(path)).spec
        use = "validation" if spec.validation else "lesson" if spec.objectives else "demonstration"
        return "scenario", scenario.title, use
    except ValueError:
        return "scenario", f"{path.stem} (has a fault)", "demonstration"


def _entry(path: Path) -> tuple[Kind, str, str]:
    status = path.stat()
    return _read(path, (status.st_mtime_ns, status.st_size))


class Library:
    """A school's files lie in its folder, or in `ships` and `scenarios` inside it."""

    def __init__(self, folder: Path | None = None) -> None:
        if folder is not None and not folder.is_dir():
            raise ValueError(f"{folder}: no such folder")
        self.folder = folder

    def own(self, kind: Kind) -> dict[str, Path]:
        folders = [self.folder, self.folder / f"{kind}s"] if self.folder else []
        paths = [path for folder in folders for path in sorted(folder.glob("*.toml"))]
        return {path.stem: path for path in paths if path.is_file() and _entry(path)[0] == kind}

    def paths(self, kind: Kind) -> dict[str, Path]:
        """The school's own come first, and win over a bundled one of the same name."""
        own = self.own(kind)
        return own | {name: path for name, path in bundled_paths(kind).items() if name not in own}

    def titles(self) -> dict[str, str]:
        return {name: _entry(path)[1] for name, path in self.paths("scenario").items()}

    def kinds(self) -> dict[str, str]:
        """Of each scenario: a marked lesson, a demonstration, or a case for validation."""
        return {name: _entry(path)[2] for name, path in self.paths("scenario").items()}

    def path(self, kind: Kind, name: str) -> Path:
        """It never treats the name as a path."""
        paths = self.paths(kind)
        if found := paths.get(name) or paths.get(name.lower()):
            return found
        raise unknown_name(kind, name, paths)

    def source(self, kind: Kind, name_or_path: str) -> str:
        """For the command line, where a path is welcome too."""
        return str(self.own(kind).get(name_or_path, name_or_path))

    def scenario_path(self, name: str, may_replace: bool) -> Path:
        """Where to save a scenario of this name. Only one in the folder is ever replaced."""
        if self.folder is None:
            raise ValueError("the server has no folder to save in; start it with --library FOLDER")
        if not _FILE_NAME.fullmatch(name) or _DEVICES.fullmatch(name.strip()):
            raise ValueError(
                f"{name!r} cannot name a file; use letters, digits, spaces and hyphens"
            )
        own_paths = {key.lower(): path for key, path in self.own("scenario").items()}
        if own := own_paths.get(name.lower()):
            if may_replace:
                return own
            raise ValueError(
                f"a scenario is already called {name!r}; choose another name, or replace it"
            )
        if name.lower() in map(str.lower, self.paths("scenario")):
            raise ValueError(f"a scenario is already called {name!r}; choose another name")
        inner = self.folder / "scenarios"
        return (inner if inner.is_dir() else self.folder) / f"{name}.toml"
