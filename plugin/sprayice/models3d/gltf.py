"""A glTF 2.0 document. It is kept as it came, so that a user's materials and nodes survive."""

import json
import struct
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy.spatial.transform import Rotation

from sprayice import __version__
from sprayice.ships.topsides.elements import Floats

Json = dict[str, Any]
Integers = NDArray[np.int64]
_TYPES = {5120: "i1", 5121: "u1", 5122: "<i2", 5123: "<u2", 5125: "<u4", 5126: "<f4"}
_WIDTHS = {"SCALAR": 1, "VEC2": 2, "VEC3": 3, "VEC4": 4}
TRIANGLES, _STRIP, _FAN = 4, 5, 6
_VERTEX_BUFFER, _INDEX_BUFFER = 34962, 34963
_MOST_VALUES = 10_000_000  # in one accessor
_UNREAD = ("KHR_draco_", "EXT_meshopt_", "KHR_meshopt_")


def _new_tree() -> Json:
    asset = {"version": "2.0", "generator": f"sprayice {__version__}"}
    return {"asset": asset, "scene": 0, "scenes": [{"nodes": []}]}


@dataclass
class Document:
    """All its buffers are joined into `binary`."""

    tree: Json = field(default_factory=_new_tree)
    binary: bytearray = field(default_factory=bytearray)

    @classmethod
    def parse(cls, text: str, chunk: bytes, fetch: Callable[[str], bytes]) -> "Document":
        """`chunk` is the buffer inside a .glb, and `fetch` reads any other."""
        document = cls(json.loads(text))
        tree = document.tree
        if not str(tree["asset"]["version"]).startswith("2"):
            raise ValueError(f"it is glTF {tree['asset']['version']}; save it as glTF 2.0")
        for name in tree.get("extensionsRequired", ()):
            if name.startswith(_UNREAD):
                raise ValueError(f"it is compressed with {name}; save it without compression")
        if "EXT_mesh_gpu_instancing" in tree.get("extensionsUsed", ()):
            raise ValueError("it uses EXT_mesh_gpu_instancing; save it without GPU instances")
        starts = []
        for buffer in tree.get("buffers", ()):
            data = fetch(buffer["uri"]) if "uri" in buffer else chunk
            if len(data) < buffer["byteLength"]:
                raise ValueError("the file, or a .bin file that it names, is cut short")
            starts.append(document._append(data))
        for view in tree.get("bufferViews", ()):
            view.update(buffer=0, byteOffset=view.get("byteOffset", 0) + starts[view["buffer"]])
        return document

    def _append(self, data: bytes) -> int:
        start = len(self.binary)
        self.binary += data + bytes(-len(data) % 4)
        return start

    def add(self, kind: str, item: Json) -> int:
        """Put an item at the end of one of the lists, and return its index."""
        self.tree.setdefault(kind, []).append(item)
        return len(self.tree[kind]) - 1

    def add_view(self, data: bytes, **more: int) -> int:
        place = {"buffer": 0, "byteOffset": self._append(data), "byteLength": len(data)}
        return self.add("bufferViews", place | more)

    def add_array(self, values: NDArray[Any], target: int = _VERTEX_BUFFER) -> int:
        """A row a vertex. Any kind of float is stored in single precision."""
        values = values.astype("<f4") if values.dtype.kind == "f" else values
        values = values.reshape(len(values), -1)
        accessor = {
            "bufferView": self.add_view(values.tobytes(), target=target),
            "componentType": next(code for code, kind in _TYPES.items() if kind == values.dtype),
            "type": list(_WIDTHS)[values.shape[1] - 1],
            "count": len(values),
            "min": values.min(axis=0).tolist(),
            "max": values.max(axis=0).tolist(),
        }
        return self.add("accessors", accessor)

    def add_faces(self, faces: Integers) -> int:
        return self.add_array(faces.astype("<u4").ravel(), _INDEX_BUFFER)

    def primitive(self, attributes: dict[str, NDArray[Any]], faces: Integers) -> Json:
        return {
            "attributes": {name: self.add_array(values) for name, values in attributes.items()},
            "indices": self.add_faces(faces),
        }

    def add_node(self, name: str, primitive: Json) -> None:
        """A mesh at the root of the scene."""
        mesh = self.add("meshes", {"name": name, "primitives": [primitive]})
        self._roots().append(self.add("nodes", {"name": name, "mesh": mesh}))

    def _roots(self) -> list[int]:
        if not self.tree.get("scenes"):
            nodes = self.tree.get("nodes", ())
            children = {child for node in nodes for child in node.get("children", ())}
            self.tree["scenes"] = [{"nodes": sorted(set(range(len(nodes))) - children)}]
        return self.tree["scenes"][self.tree.get("scene", 0)].setdefault("nodes", [])

    def _values(self, place: Json, component: int, count: int, width: int) -> NDArray[Any]:
        view, kind = self.tree["bufferViews"][place["bufferView"]], np.dtype(_TYPES[component])
        data = memoryview(self.binary)[view["byteOffset"] :][: view["byteLength"]]
        strides = view.get("byteStride", width * kind.itemsize), kind.itemsize
        return np.ndarray((count, width), kind, data, place.get("byteOffset", 0), strides).copy()

    def array(self, index: int) -> NDArray[Any]:
        """An accessor's values, a row each."""
        accessor = self.tree["accessors"][index]
        component, count = accessor["componentType"], accessor["count"]
        width = _WIDTHS[accessor["type"]]
        if count > _MOST_VALUES:
            raise ValueError(f"one of its meshes has more than {_MOST_VALUES:,} vertices")
        if "bufferView" in accessor:
            values = self._values(accessor, component, count, width)
        else:
            values = np.zeros((count, width), _TYPES[component])
        if sparse := accessor.get("sparse"):
            rows = sparse["indices"]
            rows = self._values(rows, rows["componentType"], sparse["count"], 1).ravel()
            values[rows] = self._values(sparse["values"], component, sparse["count"], width)
        if accessor.get("normalized"):
            return np.maximum(values / np.iinfo(values.dtype).max, -1)
        return values

    def face_count(self, primitive: Json) -> int:
        """0 for points and lines."""
        mode, corners = primitive.get("mode", TRIANGLES), primitive["attributes"].get("POSITION")
        if mode < TRIANGLES or corners is None:
            return 0
        count = self.tree["accessors"][primitive.get("indices", corners)]["count"]
        return max(count // 3 if mode == TRIANGLES else count - 2, 0)

    def faces(self, primitive: Json) -> Integers:
        mode, each = primitive.get("mode", TRIANGLES), np.arange(self.face_count(primitive))
        if mode == _STRIP:
            faces = np.column_stack([each, each + 1 + each % 2, each + 2 - each % 2])
        elif mode == _FAN:
            faces = np.column_stack([each + 1, each + 2, 0 * each])
        else:
            faces = 3 * each[:, None] + np.arange(3)
        if "indices" in primitive:
            return self.array(primitive["indices"]).ravel().astype(np.int64)[faces]
        return faces

    def placed_nodes(self) -> Iterator[tuple[Json, Floats]]:
        """Each node of the scene that has a mesh, with its matrix into the scene's frame."""
        waiting, seen = [(index, np.eye(4)) for index in self._roots()], set()
        while waiting:
            index, outer = waiting.pop()
            if index in seen:
                raise ValueError(f"its node {index} stands twice in the scene, or inside itself")
            seen.add(index)
            node = self.tree["nodes"][index]
            matrix = outer @ _matrix_of(node)
            if "mesh" in node:
                yield node, matrix
            waiting += [(child, matrix) for child in node.get("children", ())]

    def glb(self) -> bytes:
        tree = self.tree | {"buffers": [{"byteLength": len(self.binary)}]}
        text = json.dumps(tree, separators=(",", ":")).encode()
        text += b" " * (-len(text) % 4)
        size = 28 + len(text) + len(self.binary)
        head = struct.pack("<4sIII4s", b"glTF", 2, size, len(text), b"JSON")
        return head + text + struct.pack("<I4s", len(self.binary), b"BIN") + self.binary


def split_glb(data: bytes) -> tuple[bytes, bytes]:
    """Its JSON and its buffer."""
    _, version, size, text_size = struct.unpack_from("<4sIII", data)
    if version != 2:
        raise ValueError(f"it is glTF {version}; save it as glTF 2.0")
    if size > len(data):
        raise ValueError("the file is cut short")
    return data[20 : 20 + text_size], data[28 + text_size : size]


def _matrix_of(node: Json) -> Floats:
    if "matrix" in node:
        return np.array(node["matrix"], float).reshape(4, 4).T
    matrix = np.eye(4)
    if "rotation" in node:
        matrix[:3, :3] = Rotation.from_quat(node["rotation"]).as_matrix()
    matrix[:3, :3] *= node.get("scale", 1)
    matrix[:3, 3] = node.get("translation", 0)
    return matrix


def moved(points: NDArray[Any], matrix: Floats) -> Floats:
    return points @ matrix[:3, :3].T + matrix[:3, 3]
