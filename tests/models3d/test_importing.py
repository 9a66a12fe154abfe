import subprocess
import sys

import numpy as np
import pytest
import trimesh
from matplotlib.image import imread
from trimesh.creation import box, icosphere
from trimesh.transformations import rotation_matrix, translation_matrix

from sprayice import Simulation
from sprayice.models3d.importing import import_model
from sprayice.models3d.own_model import own_model
from sprayice.ships import load_ship
from sprayice.ships.spec import Model

Y_UP = np.array([[0, -1, 0, 0], [0, 0, 1, 0], [-1, 0, 0, 0], [0, 0, 0, 1]])


def imported(scene, path, length_m=30, draught_m=2.5, **given):
    (scene if isinstance(scene, trimesh.Scene) else trimesh.Scene(scene)).export(path)
    return import_model(path, Model(length_m=length_m, draught_m=draught_m, **given), "trawler")


def of_kind(ship, kind):
    return [part for part in ship.spec.parts if part.kind == kind]


def iced(ship, wind_from_deg):
    sim = Simulation(ship, motion="static")
    sim.set(air_temp_c=-12, sea_temp_c=2, salinity_ppt=34, wind_speed_ms=20, speed_ms=4)
    sim.set(heading_deg=0, wind_from_deg=wind_from_deg)
    sim.step(3600)
    return sim


def test_each_part_is_found_where_it_was_drawn(trawler):
    ship = load_ship(trawler[1])
    hull = ship.spec.hull
    assert (hull.length_m, hull.breadth_m, hull.depth_m) == pytest.approx((30, 8, 4), abs=0.1)
    boxes_m = sorted(part.spans_m for part in of_kind(ship, "box"))
    drawn_m = [((0, 6), (-2.5, 2.5), (4, 6.5)), ((2, 5), (-2, 2), (6.5, 9))]
    assert np.array(boxes_m) == pytest.approx(np.array(drawn_m), abs=0.06)
    (rail,), (mast,), (stay,) = (of_kind(ship, kind) for kind in ("rail", "tube", "stay"))
    assert (rail.bars, rail.mirror, rail.stanchions) == (3, True, 2)
    assert (*rail.z_m, rail.diameter_m) == pytest.approx((4.4, 5, 0.04), rel=0.06)
    assert np.array(rail.path_m) == pytest.approx(np.array([(6, 4), (11, 2.4), (15, 0)]), abs=0.15)
    assert (*mast.from_m, *mast.to_m) == pytest.approx((-4, 0, 14, -4, 0, 4), abs=0.15)
    assert (mast.diameter_m, stay.diameter_m) == pytest.approx((0.3, 0.02), rel=0.06)
    corners_m = np.concatenate([plate.corners_m for plate in of_kind(ship, "plate")])
    assert corners_m.min(axis=0) == pytest.approx((-15, 3.6, 4), abs=0.15)
    assert corners_m.max(axis=0) == pytest.approx((0, 4, 5), abs=0.15)


def test_her_displacement_is_that_of_the_hull_and_is_marked_as_an_estimate(trawler):
    _, path, printed = trawler
    plan_m2 = 2 * np.trapezoid([3.6, 3.9, 4, 4, 2.4, 0], [-15, -11, -6, 6, 11, 15])
    assert load_ship(path).spec.loading.displacement_t == pytest.approx(
        1.025 * plan_m2 * (2.5 - 0.2), rel=0.02
    )
    marked = [line.split()[0] for line in path.read_text().splitlines() if "ESTIMATED" in line]
    assert {"displacement_t", "kg_m", "gm_m"} <= set(marked)
    assert printed.count("ESTIMATED") == 2
    assert "the bow is +x, and up is +z" in printed
    assert "under water" in printed.partition("Left out:")[2]
    assert imread(path.with_name("trawler-import.png"))[:, :, :3].std() > 0.05


def test_a_given_loading_is_kept_and_corrections_are_not_lost(trawler, command, tmp_path):
    path = tmp_path / "boat.toml"
    arguments = "import", trawler[0], "--length-m", 30, "--draught-m", 2.5, "-o", path
    assert "ESTIMATED" not in command(*arguments, "--displacement-t", 440, "--gm-m", 0.7)
    outputs = Simulation(path).outputs
    assert (outputs["gm_m"], outputs["draught_m"]) == pytest.approx((0.7, 2.5), abs=0.01)
    with pytest.raises(ValueError, match="exists; write to another name, or add --overwrite"):
        command(*arguments)
    with pytest.raises(ValueError, match="a GM of 9 m is too much"):
        command(*arguments, "--gm-m", 9, "--overwrite")
    assert load_ship(path).spec.loading.displacement_t == 440


def test_she_gathers_ice_with_no_3d_library(trawler):
    code = (
        "import sys; sys.modules.update(trimesh=None, embreex=None, scipy=None); import sprayice;"
        "sim = sprayice.Simulation(sys.argv[1]); sim.set(air_temp_c=-12, wind_speed_ms=20);"
        "assert sim.step(600)['ice_mass_kg'] > 10"
    )
    subprocess.run([sys.executable, "-c", code, trawler[1]], check=True)


def in_feet_far_from_the_origin(scene):
    scene.apply_transform(translation_matrix((400, -70, 12)) @ np.diag([1 / 0.3048] * 3 + [1]))


def in_millimetres(scene):
    scene.apply_transform(np.diag([1000, 1000, 1000, 1]))


def with_y_up(scene):
    scene.apply_transform(Y_UP)


def with_z_down_and_the_bow_to_minus_x(scene):
    scene.apply_transform(rotation_matrix(np.pi, (0, 1, 0)))


def with_mirrored_nodes(scene):
    for name in "rail", "bulwark":
        scene.delete_geometry(f"{name} -1")
        scene.graph.update(f"{name} image", matrix=np.diag([1, -1, 1, 1]), geometry=f"{name} 1")


def with_flipped_faces(scene):
    for body in scene.geometry.values():
        flip = np.random.default_rng(1).random(len(body.faces)) < 0.4
        body.faces = np.where(flip[:, None], body.faces[:, ::-1], body.faces)


def with_cabins(scene):
    scene.add_geometry(box(bounds=[(0.1, -2.4, 4.1), (5.9, 2.4, 6.4)]))
    scene.add_geometry(box(bounds=[(1, -1, 4.1), (2, 1, 5)]))
    scene.add_geometry(box(bounds=[(-10, -3, 1), (-2, 3, 3.8)]))
    scene.add_geometry(trimesh.creation.cylinder(0.04, segment=[(1, 2, 5), (5, 2, 5)]))


@pytest.mark.parametrize(
    ("change", "suffix"),
    [
        (in_feet_far_from_the_origin, "glb"),
        (in_millimetres, "stl"),
        (with_y_up, "obj"),
        (with_z_down_and_the_bow_to_minus_x, "glb"),
        (with_mirrored_nodes, "glb"),
        (with_flipped_faces, "glb"),
        (with_cabins, "glb"),
    ],
)
def test_the_way_that_she_is_drawn_changes_nothing(change, suffix, bodies, trawler, tmp_path):
    change(scene := trimesh.Scene(bodies))
    found, plain = imported(scene, tmp_path / f"m.{suffix}").ship, load_ship(trawler[1])
    assert found.parts == plain.parts
    assert found.spec.loading == plain.spec.loading
    assert found.elements.corners_m == pytest.approx(plain.elements.corners_m, abs=0.025)
    assert found.elements.diameter_m == pytest.approx(plain.elements.diameter_m, abs=0.002)


def test_her_side_area_is_the_outline_of_the_model(bodies, tmp_path):
    hull, bulwark, houses, mast, rails = 30 * 1.5, 15, 2.5 * (6 + 3), 9 * 0.3, 3 * 9 * 0.04
    areas_m2 = imported(bodies, tmp_path / "m.glb").side_areas_m2()
    assert areas_m2 == pytest.approx([hull + bulwark + houses + mast + rails] * 2, rel=0.03)


def test_the_bow_of_a_double_ender_is_asked_for(make_bodies, tmp_path):
    bodies = make_bodies(pointed_stern=True)
    with pytest.raises(ValueError, match=r"which end is the bow: give --bow \+x or --bow -x"):
        imported(bodies, tmp_path / "m.glb")
    (mast,) = of_kind(imported(bodies, tmp_path / "m.glb", bow="-x").ship, "tube")
    assert mast.from_m[0] == pytest.approx(4, abs=0.1)


@pytest.mark.parametrize(
    ("body", "cause"),
    [
        (icosphere(), "no ship: it measures 2 by 2 by 2"),
        (box((30, 8, 0.001)), "no ship: it is flat"),
        (trimesh.creation.cylinder(0.1, 30), "no ship: it measures"),
        (box((30, 8, 2)), "it is 2 m high, and no hull floats at a draught of 2.5 m"),
        (box((30, 8, 5), rotation_matrix(0.4, (1, 1, 1))), "upright and along an axis"),
    ],
)
def test_what_is_no_ship_is_refused(body, cause, tmp_path):
    with pytest.raises(ValueError, match=f"^m.stl: .*{cause}"):
        imported([body], tmp_path / "m.stl")


def test_a_draught_above_her_deck_is_refused(bodies, tmp_path):
    with pytest.raises(ValueError, match="draught"):
        imported(bodies, tmp_path / "m.glb", draught_m=6, bow="+x")


def imported_again(name, folder):
    """By way of STL, which has no attributes and no names."""
    ship, path = load_ship(name), folder / "m.stl"
    skin, outputs = own_model(ship).skin, Simulation(ship).outputs
    trimesh.Trimesh(skin.points, skin.faces).export(path)
    draught_m = outputs["draught_m"] - skin.points[:, 1].min()
    model = Model(length_m=np.ptp(skin.points[:, 2]), draught_m=draught_m)
    return import_model(path, model, name, ship.spec.loading.displacement_t, outputs["gm_m"]).ship


@pytest.mark.parametrize(
    "name",
    [
        "zandberg",
        *(pytest.param(n, marks=pytest.mark.slow) for n in ("yubari", "katmai-bay", "coaster")),
    ],
)
def test_a_bundled_ship_gathers_the_same_ice_after_export_and_import(name, tmp_path):
    again = imported_again(name, tmp_path)
    for wind_from_deg in 0, 60:
        before, after = (iced(ship, wind_from_deg).outputs for ship in (name, again))
        assert before["ice_mass_kg"] > 1000
        assert after["ice_mass_kg"] == pytest.approx(before["ice_mass_kg"], rel=0.3)
        assert after["ice_z_m"] == pytest.approx(before["ice_z_m"], abs=1)


@pytest.mark.slow
def test_the_simplified_yubari_gains_a_deck_and_keeps_the_rest(tmp_path):
    """Her file ices only rails and a bridge front. Any model of her has a deck as well."""
    before = iced("yubari-simplified", 0).part_ice_kg
    after = iced(imported_again("yubari-simplified", tmp_path), 0).part_ice_kg
    assert after["rails"] == pytest.approx(before["rails"], rel=0.1)
    assert after["screens"] == pytest.approx(before["bridge front"], rel=0.1)
    assert after["main deck"] > 0
