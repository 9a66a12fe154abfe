import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
import trimesh
from PIL import Image
from trimesh.visual import TextureVisuals
from trimesh.visual.material import PBRMaterial

from sprayice import Simulation
from sprayice.files.bundled import bundled_names
from sprayice.models3d.gltf import moved
from sprayice.models3d.own_model import own_model
from sprayice.models3d.reading import read_whole
from sprayice.models3d.skin import add_ice
from sprayice.ships import load_ship

FEET_Y_UP = np.array([[0, -1, 0, 3], [0, 0, 1, -2], [-1, 0, 0, 9], [0, 0, 0, 0.3048]]) / 0.3048


def nodes_of(path):
    """By name: its points, faces and `_ELEMENT`, and `_OUTWARD`, all in the scene's frame."""
    document, found = read_whole(path)[0], {}
    for node, matrix in document.placed_nodes():
        (primitive,) = document.tree["meshes"][node["mesh"]]["primitives"]
        values = {name: document.array(index) for name, index in primitive["attributes"].items()}
        found[node["name"]] = (
            moved(values["POSITION"], matrix),
            document.faces(primitive),
            values.get("_ELEMENT", np.zeros(0)).ravel().astype(int),
            values.get("_OUTWARD", np.zeros((0, 3))) @ matrix[:3, :3].T,
        )
    return found


@pytest.fixture
def storm(tmp_path):
    path = tmp_path / "storm.toml"
    path.write_text(
        "format = 1\nduration_min = 40\n"
        "start = { air_temp_c = -15, wind_speed_ms = 22, speed_ms = 4, wind_from_deg = 60 }"
    )
    return path


@pytest.mark.parametrize("name", bundled_names("ship"))
def test_each_vertex_lies_on_the_element_that_it_names(name, command, gltf_errors, tmp_path):
    command("export", name, "-o", path := tmp_path / "ship.glb")
    assert gltf_errors(path) == []
    elements, nodes = load_ship(name).elements, nodes_of(path)
    assert set(nodes.pop("hull")[2]) == {-1}
    points, _, element, _ = map(np.concatenate, zip(*nodes.values(), strict=True))
    assert set(element) == set(range(len(elements)))
    off_m = np.linalg.norm(points[:, None, [2, 0, 1]] - elements.corners_m[element], axis=2)
    assert off_m.min(axis=1) == pytest.approx(elements.diameter_m[element] / 2, abs=1e-4)


def test_the_validator_finds_a_fault(gltf_errors, tmp_path):
    document = own_model(load_ship("zandberg")).document
    document.tree["accessors"][0]["count"] += 1
    (path := tmp_path / "bad.glb").write_bytes(document.glb())
    assert gltf_errors(path)


def test_the_ice_stands_off_walls_and_tubes_by_its_thickness(trawler, tmp_path):
    ship = load_ship(trawler[1])
    add_ice(exported := own_model(ship), np.full(len(ship.elements), 0.1))
    (path := tmp_path / "iced.glb").write_bytes(exported.document.glb())
    y_m, z_m, x_m = nodes_of(path)["ice"][0].T
    mast, bridge = z_m > 13.8, (z_m > 7) & (x_m > 0)
    assert np.ptp(y_m[mast]) == pytest.approx(0.3 + 0.2, abs=0.02)
    sizes_m = np.ptp(x_m[bridge]), np.ptp(y_m[bridge]), z_m[bridge].max()
    assert sizes_m == pytest.approx((3.2, 4.2, 9.1), abs=0.02)


def test_a_scenario_and_its_recording_give_the_same_ice(
    command, storm, gltf_errors, start_server, tmp_path
):
    played, recorded, recording = (tmp_path / name for name in ("a.glb", "b.glb", "storm.rec"))
    assert " t of ice" in command("export", "zandberg", "--ice", storm, "-o", played)
    assert gltf_errors(played) == []
    ice = nodes_of(played)["ice"][0]
    assert ice[:, 0].mean() < -0.1  # The wind is from starboard.
    server = start_server(storm, "--ship", "zandberg", "--clock", "host", "--record", recording)
    server.client.step(2400.0, {})
    server.stop()
    command("export", "zandberg", "--ice", recording, "-o", recorded)
    assert nodes_of(recorded)["ice"][0] == pytest.approx(ice, abs=1e-4)
    with pytest.raises(ValueError, match="yubari"):
        command("export", "yubari", "--ice", recording, "-o", recorded)


def test_her_own_model_keeps_its_frame_and_paint_and_shows_her_ice(
    trawler, bodies, command, storm, gltf_errors, tmp_path
):
    paint = PBRMaterial("paint", baseColorTexture=Image.new("RGB", (2, 2), "red"))
    house = bodies["house"]
    house.visual = TextureVisuals(uv=house.vertices[:, :2] / 10, material=paint)
    bodies["cabin"] = trimesh.creation.box(bounds=[(1, -1, 4.2), (3, 1, 6)])
    del bodies["rail -1"]
    scene = trimesh.Scene(bodies)
    scene.graph.update("rail -1", matrix=np.diag([1, -1, 1, 1]), geometry="rail 1")
    scene.apply_transform(FEET_Y_UP).export(model := tmp_path / "mine.glb")
    options = "--onto", model, "--bow", "-z", "--up", "+y", "--ice", storm
    assert "far from" not in command("export", trawler[1], *options, "-o", tmp_path / "out.glb")
    assert gltf_errors(tmp_path / "out.glb") == []

    again = trimesh.load(tmp_path / "out.glb", process=False).geometry["house"]
    assert again.visual.material.baseColorTexture.getpixel((0, 0))[:3] == (255, 0, 0)
    assert again.area == pytest.approx(house.area)
    assert again.visual.uv == pytest.approx(again.vertices[:, :2] / 10, abs=1e-5)

    ship, to_ship, nodes = (
        load_ship(trawler[1]),
        np.linalg.inv(FEET_Y_UP),
        nodes_of(tmp_path / "out.glb"),
    )
    assert len(nodes.pop("ice")[1]) > 1000
    assert set(nodes.pop("cabin")[2]) == {-1}
    shown = {"house": "houses", "mast": "masts", "rail 1": "rails", "rail -1": "rails"}
    for name, (points, faces, element, outward) in nodes.items():
        points_m, iced = moved(points, to_ship), element >= 0
        assert not iced[points_m[:, 2] < 2.5].any()
        open_m = points_m[faces[iced[faces].all(axis=1)]]
        open_m = open_m[open_m[:, :, 2].max(axis=1) > points_m[:, 2].min() + 0.01]  # not a floor
        assert np.linalg.norm(open_m[:, 0] - open_m[:, 1], axis=1).max() < 0.7
        off_m = np.linalg.norm(ship.elements.centre_m[element] - points_m, axis=1)
        assert np.median(off_m[iced]) < (1 if name == "hull" else 0.3), name
        if name in shown:
            parts = np.array(ship.parts)[ship.elements.part[element[iced]]]
            assert np.mean(parts == shown[name]) > 0.9, name
        if name == "bridge":
            roof = (points_m[:, 2] > 8.99) & (np.abs(points_m[:, :2] - (3.5, 0)) < 1).all(axis=1)
            assert roof.any() and np.allclose(outward[roof], (0, 1 / 0.3048, 0), atol=0.01)


@pytest.mark.parametrize("suffix", ["obj", "stl"])
def test_a_plain_model_takes_the_ice_too(suffix, trawler, bodies, command, gltf_errors, tmp_path):
    trimesh.Scene(bodies).export(model := tmp_path / f"mine.{suffix}")
    command("export", trawler[1], "--onto", model, "-o", path := tmp_path / "out.glb")
    assert gltf_errors(path) == []
    element = np.concatenate([node[2] for node in nodes_of(path).values()])
    assert len(set(element)) > len(Simulation(trawler[1]).element_ice_kg) / 2


def test_another_ships_model_gets_a_warning(trawler, command, tmp_path):
    options = "--onto", trawler[0], "-o", tmp_path / "out.glb"
    with pytest.raises(ValueError, match=r"no \[model\] table, so give --length-m and --draught-m"):
        command("export", "yubari", *options)
    printed = command("export", "coaster", *options, "--length-m", 30, "--draught-m", 2.5)
    assert "Is it the same ship" in printed


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        (("-o", "ship.obj"), "must end in .glb"),
        (("-o", "none/ship.glb"), "there is no folder none"),
        (("-o", "ship.glb", "--bow", "+x"), "add --onto"),
        (("-o", "mine.glb", "--onto", "mine.glb"), "is the model itself"),
    ],
)
def test_bad_options_are_refused(options, cause, command, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "mine.glb").touch()
    with pytest.raises(ValueError, match=cause):
        command("export", "yubari", *options)


def test_the_example_host_drives_an_exported_model(command, start_server, tmp_path):
    command("export", "coastal-boat", "-o", bare := tmp_path / "bare.glb")
    server = start_server("radar-lost", "--clock", "host")
    example = Path(__file__).parents[2] / "protocol" / "examples" / "picture_host.py"
    arguments = [example, bare, iced := tmp_path / "iced.glb", server.address, "30"]
    printed = subprocess.check_output([sys.executable, *arguments], text=True)
    before, after = (trimesh.load_scene(path, process=False).geometry for path in (bare, iced))
    moves_m = np.vstack([after[name].vertices - before[name].vertices for name in before])
    moved_m = np.linalg.norm(moves_m, axis=1)
    thickest_m = float(printed.split()[-2])
    assert thickest_m > 0.005 and 0.5 < moved_m.max() / thickest_m < 3 and moved_m.min() == 0
