"""A ship and the kernel, packed as an FMU."""

import os
import zipfile
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path

from sprayice.engine import Engine
from sprayice.ships import Ship
from sprayice_fmu import binaries, layout, manual, toolchain
from sprayice_fmu.description import MODEL_IDENTIFIER, model_description
from sprayice_fmu.toolchain import PLATFORMS, Platform
from sprayice_protocol.checks import unknown_name


def write_archive(path: Path, members: Mapping[str, bytes]) -> None:
    """The same members give the same bytes, and a failure leaves an older file as it was."""
    partial = path.with_name(f".{path.name}.{os.getpid()}.partial")
    try:
        with zipfile.ZipFile(partial, "w") as archive:
            for name, data in members.items():
                member = zipfile.ZipInfo(name)
                member.external_attr = 0o100644 << 16
                archive.writestr(member, data, zipfile.ZIP_DEFLATED)
        partial.replace(path)
    except OSError as error:
        raise OSError(f"cannot write {path}: {error.strerror}") from None
    finally:
        partial.unlink(missing_ok=True)


def export(
    ship: str | Path | Ship,
    path: Path,
    version: int = 2,
    platforms: Sequence[str] = tuple(PLATFORMS),
    on_build: Callable[[Platform], None] | None = None,
) -> None:
    if version not in (2, 3):
        raise ValueError(f"the FMI version must be 2 or 3, not {version}")
    for name in platforms:  # All that can be refused is, before any slow work.
        if name not in PLATFORMS:
            raise unknown_name("platform", name, PLATFORMS)
        toolchain.compiler(PLATFORMS[name])
    if path.is_dir() or not path.parent.is_dir():
        cause = "it is a folder" if path.is_dir() else f"there is no folder {path.parent}"
        raise ValueError(f"cannot write {path}: {cause}")
    start = Engine(ship)
    resource, token = layout.resource(start)
    members = {
        "modelDescription.xml": model_description(start, version, token),
        f"resources/{layout.RESOURCE_NAME}": resource,
        "resources/elements.csv": manual.element_shapes(start.ship),
        "documentation/index.html": manual.page(start, version),
        "documentation/elements.csv": manual.element_list(start.ship),
    }
    for platform in (PLATFORMS[name] for name in dict.fromkeys(platforms)):
        folder = platform.name if version == 2 else platform.fmi3_folder
        name = f"binaries/{folder}/{MODEL_IDENTIFIER}{platform.suffix}"
        members[name] = binaries.library(platform, on_build)
    write_archive(path, members)
