"""A model's file, and the files that it names. Nothing outside its own folder is opened."""

import base64
import io
import re
import struct
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path, PureWindowsPath
from urllib.parse import unquote

import numpy as np
import trimesh

from sprayice.files.export import one_line
from sprayice.files.text import decode, read_bytes
from sprayice.models3d.gltf import Document, moved, split_glb
from sprayice.ships.hull.mesh_file import read_triangles
from sprayice.ships.topsides.elements import Floats

MAX_TRIANGLES = 2_000_000
MAX_BYTES = 300 * 2**20  # of the model and all that it names
_GLTF, _PLAIN = (".glb", ".gltf"), (".obj", ".stl")
_IMAGES = {b"\x89PNG": "png", b"\xff\xd8": "jpeg", b"RIFF": "webp", b"\xabKTX": "ktx2"}


class _Folder(trimesh.resolvers.FilePathResolver):
    """Gives the files that a model names, if they lie in its folder or under it."""

    def __init__(self, model: Path) -> None:
        super().__init__(str(model))
        self.root, self.left_bytes = model.parent.resolve(), MAX_BYTES - model.stat().st_size
        self.refusals: list[str] = []  # trimesh goes on in silence without a texture

    def get(self, name: str) -> bytes:
        try:
            return self._read(name.strip().replace("\\", "/"))
        except (ValueError, OSError) as error:
            self.refusals.append(f"it names {one_line(name)[:200]}, {error}")
            raise ValueError(self.refusals[-1]) from None

    def _read(self, name: str) -> bytes:
        # By the name first: on Windows, even to resolve a network path would call its host.
        if ":" in name or PureWindowsPath(name).anchor:
            raise ValueError("which is not in the model's own folder")
        path = (self.root / name).resolve()
        if not path.is_relative_to(self.root):
            raise ValueError("which is not in the model's own folder")
        if not path.is_file():
            raise ValueError("but there is no such file beside it")
        self.left_bytes -= path.stat().st_size
        if self.left_bytes < 0:
            raise ValueError(f"which makes the model larger than {MAX_BYTES // 2**20} MB")
        return path.read_bytes()

    def fetch(self, uri: str) -> bytes:
        if uri.startswith("data:"):
            return base64.b64decode(uri.partition(",")[2])
        return self.get(unquote(uri))


@contextmanager
def naming(path: Path) -> Iterator[None]:
    """Give the file's name to an error. A field of the wrong kind, or none, means damage."""
    try:
        yield
    except ValueError as error:
        cause = error if type(error) is ValueError else f"the file is damaged: {error}"
        raise ValueError(f"{path.name}: {str(cause).removeprefix(f'{path.name}: ')}") from None
    except (LookupError, TypeError, AttributeError, RecursionError, struct.error) as error:
        raise ValueError(f"{path.name}: the file is damaged: {error!r}") from None


def _content(path: Path) -> bytes:
    if path.suffix.lower() not in _GLTF + _PLAIN:
        raise ValueError(f"{path}: a model must be a .glb, .gltf, .obj or .stl file")
    return read_bytes(path, MAX_BYTES)


def _refuse_too_many(count: int) -> None:
    if count > MAX_TRIANGLES:
        raise ValueError(f"it has more than {MAX_TRIANGLES:,} triangles; save a simpler model")


def _parse_gltf(data: bytes, path: Path, folder: _Folder) -> Document:
    text, chunk = split_glb(data) if data.startswith(b"glTF") else (data, b"")
    content = decode(text, path.name).content
    if not content.lstrip().startswith("{"):
        raise ValueError("this is not a glTF file")
    return Document.parse(content, chunk, folder.fetch)


def triangles_of(document: Document) -> Floats:
    """All that the scene shows, in its own frame and units."""
    meshes, placed, count = document.tree.get("meshes", ()), [], 0
    for node, matrix in document.placed_nodes():
        for primitive in meshes[node["mesh"]]["primitives"]:
            if more := document.face_count(primitive):
                placed.append((primitive, matrix))
                _refuse_too_many(count := count + more)
    if not placed:
        raise ValueError("it has no triangles")
    with np.errstate(all="ignore"):
        triangles = np.concatenate(
            [
                moved(document.array(each["attributes"]["POSITION"])[document.faces(each)], matrix)
                for each, matrix in placed
            ]
        )
    if not np.isfinite(triangles).all():
        raise ValueError("a coordinate is not a finite number")
    return triangles


def _plain_triangles(data: bytes, path: Path) -> Floats:
    binary_count = int.from_bytes(data[80:84], "little")
    is_binary = len(data) == 84 + 50 * binary_count
    _refuse_too_many(binary_count if is_binary else data.count(b"\nf ") + data.count(b"endfacet"))
    triangles = read_triangles(data, path.name)
    _refuse_too_many(len(triangles))
    if not len(triangles):
        raise ValueError("it has no triangles")
    return triangles


def read_shape(path: Path) -> Floats:
    """Only its triangles. No material or texture is opened."""
    data = _content(path)
    with naming(path):
        if path.suffix.lower() in _PLAIN:
            return _plain_triangles(data, path)
        return triangles_of(_parse_gltf(data, path, _Folder(path)))


def _obj_as_glb(data: bytes, path: Path, folder: _Folder) -> bytes:
    text = re.sub(r"(?m)^[ \t]+|[ \t]*#.*", "", decode(data, path.name).content).replace("\t", " ")
    try:
        scene = trimesh.load(
            io.StringIO(text), "obj", resolver=folder, force="scene", process=False
        )
        return trimesh.exchange.gltf.export_glb(scene)
    except Exception as error:  # trimesh's parsers raise whatever they run into
        raise ValueError(f"the OBJ file is damaged: {error}") from None


def read_whole(path: Path) -> tuple[Document, list[str]]:
    """With its materials, and its textures inside it; and a note for each that is missing."""
    data, kind = _content(path), path.suffix.lower()
    folder = _Folder(path)
    with naming(path):
        if kind in _PLAIN:
            corners = _plain_triangles(data, path).reshape(-1, 3)
        if kind == ".stl":
            document, faces = Document(), np.arange(len(corners)).reshape(-1, 3)
            document.add_node(path.stem, document.primitive({"POSITION": corners}, faces))
            return document, []
        document = _parse_gltf(
            _obj_as_glb(data, path, folder) if kind == ".obj" else data, path, folder
        )
        for image in document.tree.get("images", ()):
            if "uri" in image:
                _embed(document, image, folder)
    return document, [f"{path.name}: {cause}" for cause in dict.fromkeys(folder.refusals)]


def _embed(document: Document, image: dict[str, object], folder: _Folder) -> None:
    """A texture that cannot be had keeps its name, for the user's own engine to find."""
    try:
        data = folder.fetch(str(image["uri"]))
    except ValueError:
        return
    for signature, kind in _IMAGES.items():
        if data.startswith(signature):
            del image["uri"]
            image.update(bufferView=document.add_view(data), mimeType=f"image/{kind}")
