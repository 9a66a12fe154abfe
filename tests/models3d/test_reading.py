import json
import socket

import numpy as np
import pytest
import trimesh

from sprayice.models3d import reading
from sprayice.models3d.gltf import Document
from sprayice.models3d.reading import read_shape, read_whole

SQUARE = np.array([(0, 0, 0), (1, 0, 0), (0, 1, 0), (1, 1, 0)], float)


@pytest.fixture
def write_gltf(tmp_path):
    """A square as .gltf in a folder of its own. Its buffer lies in that folder, and above it."""
    document, folder = Document(), tmp_path / "model"
    document.add_node("square", {"attributes": {"POSITION": document.add_array(SQUARE)}, "mode": 5})
    folder.mkdir()
    for place in folder, tmp_path:
        (place / "the square.bin").write_bytes(document.binary)

    def write(uri="the%20square.bin", **changes):
        buffers = [{"uri": uri, "byteLength": len(document.binary)}]
        (folder / "m.gltf").write_text(json.dumps(document.tree | {"buffers": buffers} | changes))
        return folder / "m.gltf"

    return write


def test_a_strip_in_a_buffer_beside_the_file_is_placed_by_its_nodes(write_gltf):
    outer = {"children": [1], "translation": [0, 0, 5], "rotation": [0, 0, 1, 0]}
    triangles = read_shape(write_gltf(nodes=[outer, {"mesh": 0, "scale": [2, 3, 1]}]))
    expected = (SQUARE * (-2, -3, 1) + (0, 0, 5))[[[0, 1, 2], [1, 3, 2]]]
    assert triangles == pytest.approx(expected)


@pytest.mark.parametrize(
    "uri", ["../the square.bin", "..%2Fthe square.bin", "..\\the square.bin", "{}", "file://{}"]
)
def test_a_path_outside_the_models_folder_is_refused(uri, write_gltf, tmp_path):
    with pytest.raises(ValueError, match="not in the model's own folder"):
        read_shape(write_gltf(uri.format(tmp_path / "the square.bin")))


def test_a_link_that_leads_out_of_the_folder_is_refused(write_gltf, tmp_path):
    try:
        (tmp_path / "model" / "link.bin").symlink_to(tmp_path / "the square.bin")
    except OSError:
        pytest.skip("this user may not make links")
    with pytest.raises(ValueError, match="not in the model's own folder"):
        read_shape(write_gltf("link.bin"))


def test_no_url_is_opened(write_gltf):
    with socket.create_server(("127.0.0.1", 0)) as server:
        url = f"http://127.0.0.1:{server.getsockname()[1]}/a"
        with pytest.raises(ValueError, match="not in the model's own folder"):
            read_shape(write_gltf(url))
        document, (note,) = read_whole(write_gltf(images=[{"uri": url}]))
        assert url in note and document.tree["images"] == [{"uri": url}]
        server.setblocking(False)
        with pytest.raises(BlockingIOError):
            server.accept()


def test_an_obj_takes_materials_only_from_its_own_folder(tmp_path):
    (folder := tmp_path / "model").mkdir()
    for place in folder, tmp_path:
        (place / "m.mtl").write_text("newmtl green\nKd 0 1 0\n")
    for library, names in ("m.mtl", ["green"]), ("../m.mtl", []):
        text = f"mtllib {library}\nv 0 0 0\nv 1 0 0\nv 0 1 0\nvt 0 0\nusemtl green\nf 1/1 2/1 3/1\n"
        (folder / "m.obj").write_text(text)
        document, notes = read_whole(folder / "m.obj")
        paints = [m["pbrMetallicRoughness"] for m in document.tree.get("materials", ())]
        assert ["green" for paint in paints if paint["baseColorFactor"] == [0, 1, 0, 1]] == names
        assert len(notes) == 1 - len(names)


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"uri": "other.bin"}, "it names other.bin, but there is no such file"),
        ({"uri": "data:;base64,AAAA"}, "is cut short"),
        ({"asset": {"version": "1.0"}}, "save it as glTF 2.0"),
        ({"extensionsRequired": ["KHR_draco_mesh_compression"]}, "save it without compression"),
        ({"nodes": [{"mesh": 0, "children": [0]}]}, "inside itself"),
        ({"nodes": [{"mesh": 7}]}, "the file is damaged"),
        ({"nodes": [{}]}, "it has no triangles"),
        ({"nodes": [{"mesh": 0, "scale": [1e999, 1, 1]}]}, "not a finite number"),
        ({"accessors": [{"count": 3_000_000}]}, "more than 2,000,000 triangles"),
    ],
)
def test_a_bad_gltf_is_refused_with_the_cause(changes, cause, write_gltf):
    with pytest.raises(ValueError, match=f"^m.gltf: .*{cause}"):
        read_shape(write_gltf(**changes))


@pytest.mark.parametrize(
    ("name", "data", "cause"),
    [
        ("m.fbx", b"x", "must be a .glb, .gltf, .obj or .stl"),
        ("m.glb", b"<html>", "not a glTF file"),
        ("m.glb", b"glTF", "damaged"),
        ("m.glb", trimesh.creation.box().export(file_type="glb")[:-9], "cut short"),
        ("m.obj", b"Dear Sir,\n", "no triangles"),
        ("m.stl", b"", "m.stl: "),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_file_that_is_no_model_is_refused(name, data, cause, tmp_path):
    (tmp_path / name).write_bytes(data)
    with pytest.raises(ValueError, match=cause):
        read_shape(tmp_path / name)


def test_the_size_limit_counts_the_files_that_a_model_names(write_gltf, monkeypatch):
    path = write_gltf()
    for spare_bytes in -1, 10:
        monkeypatch.setattr(reading, "MAX_BYTES", path.stat().st_size + spare_bytes)
        with pytest.raises(ValueError, match="larger than"):
            read_shape(path)
