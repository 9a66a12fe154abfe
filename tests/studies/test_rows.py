"""What a study plays, and what its rows hold."""

import csv
import json

import numpy as np
import pytest
from typer.testing import CliRunner

import sprayice
from sprayice.cli import app
from sprayice.studies.one_run import play
from sprayice.studies.plan import make_plan
from sprayice.studies.table import Table
from sprayice.studies.varying import checked_values, split_options
from sprayice_protocol.variables import INPUTS, OUTPUTS, PARAMETERS


def plan_of(scenario, vary, seeds=None, ship=None, weather=None, each_spell=False, fast=False):
    return make_plan(scenario, vary, seeds, ship, None, weather, (None,) * 3, each_spell, fast)


def run_json(*arguments):
    done = CliRunner().invoke(app, ["run", *map(str, arguments), "--json"], catch_exceptions=False)
    return json.loads(done.stdout)


def outputs_of(row):
    return {name: row[name] for name in OUTPUTS}


def test_a_row_equals_a_run_of_the_scenario_written_with_its_values(lesson):
    """The scenario ramps the air, and gives helm and telegraph orders. The study beats all."""
    vary = {"heading_deg": "0,40", "air_temp_c": -12, "speed_kn": 6, "freezing": "steady"}
    row = play(plan_of(lesson, vary, seeds=3).job(6))
    text = lesson.read_text().replace("set = { helm_deg = 15, telegraph = 0.3 }", "")
    text = text.replace(", air_temp_c = -20", "").replace("air_temp_c = -15", "air_temp_c = -12")
    text = text.replace("speed_ms = 4", "speed_kn = 6\nheading_deg = 40")
    written = lesson.with_name("written.toml")
    written.write_text(f'{text}\n[models]\nseed = 3\nfreezing = "steady"\n')
    assert outputs_of(row) == run_json(written) != run_json(lesson)
    assert row["ship_heading_deg"] == 40 and row["ice_mass_kg"] > 0


def test_a_row_keeps_the_worst_of_a_run_its_alerts_and_marks(lesson):
    thaw = lesson.with_name("thaw.toml")
    more = "[start_ice]\nmass_kg = 40000\n[[events]]\nat_min = 1\nset = { deice_rate_kg_h = 9000 }"
    thaw.write_text(lesson.read_text() + more)
    row = play(plan_of(thaw, {"air_temp_c": 5}).job(1))
    assert row["max_ice_mass_kg"] == pytest.approx(40000) and row["ice_mass_kg"] < 39000
    assert row["min_gm_m"] < row["gm_m"]
    assert row["alert_s[rails_closed]"] == 0 and row["alert_s[flooding]"] is None
    assert 1800 >= row["alert_s[crew_exposed]"] >= 60
    assert (row["mark[1: Ice never over 0.0 t]"], row["passed"]) == ("missed", False)
    calm = play(plan_of(lesson, {"air_temp_c": 5}).job(1))
    assert [v for k, v in calm.items() if k.startswith("mark[")] == ["met", "missed"]
    assert calm["passed"] is True


def test_a_run_that_fails_leaves_the_rest_and_is_tried_again(lesson, tmp_path):
    vary = {"ship": [lesson.with_name("boat.toml"), "coastal-boat"], "loading": "departure"}
    table = tmp_path / "rows.csv"
    failed, good = sprayice.study(lesson, vary, csv=table, cores=1, fast=True)
    assert "unknown loading 'departure'" in failed["error"] and failed["ice_mass_kg"] is None
    assert good["error"] is None and good["seed"] == 1
    assert outputs_of(good) == run_json(lesson, "--ship", "coastal-boat", "--fast")
    with table.open(newline="") as file:
        written = list(csv.DictReader(file))
    assert [list(row) for row in written] == [list(good)] * 2
    assert list(good)[:4] == ["ship", "loading", "seed", "time_s"]
    assert written[0]["error"] == "unknown loading 'departure', choose from standard"
    assert written[1]["capsized"] == "0"
    assert list(Table(table, plan_of(lesson, vary, fast=True)).rows()) == [good]


def test_the_file_of_another_study_is_refused_and_left_as_it_is(lesson, tmp_path):
    path, vary = tmp_path / "rows.csv", {"heading_deg": "0,40"}
    plan = plan_of(lesson, vary)
    row = dict.fromkeys(plan.columns) | plan.labels(2) | play(plan.job(2))
    Table(path, plan).add(row)
    whole = path.read_bytes()
    changed = lesson.with_name("changed.toml")
    changed.write_text(lesson.read_text().replace("sea_temp_c = 0.5", "sea_temp_c = 1"))
    for other in (
        plan_of(lesson, {"heading_deg": "0,50"}),
        plan_of(lesson, {"speed_ms": "0,4"}),
        plan_of(lesson, vary, seeds=2),
        plan_of(lesson, vary, fast=True),
        plan_of(lesson, vary, ship="coastal-boat"),
        plan_of(changed, vary),
    ):
        with pytest.raises(ValueError, match="from another study"):
            Table(path, other)
    with pytest.raises(ValueError, match="from another study"):
        Table(changed, plan)
    assert path.read_bytes() == whole and list(tmp_path.iterdir()) == [path]

    path.write_bytes(whole + whole.splitlines()[1][:-3])  # as a kill might leave it
    assert list(Table(path, plan_of(lesson, {"heading_deg": np.array([0.0, 40])})).rows()) == [row]
    assert path.read_bytes() == whole
    path.write_bytes(whole + b"0,1,2\r\n")
    with pytest.raises(ValueError, match="line 3 is damaged"):
        Table(path, plan)


@pytest.mark.parametrize(
    ("option", "values"),
    [
        ("heading_deg=0, 40,90:180:45", [0, 40, 90, 135, 180]),
        ("air_temp_c=-2:-11:-4", [-2, -6, -10]),
        ("telegraph=0:0.3:0.1", [0, 0.1, 0.2, 0.3]),
        ("wave_height_m=Auto,2.5", ["auto", 2.5]),
        ("clear_ports=true,false", [True, False]),
        ("spray=chung,trajectory", ["chung", "trajectory"]),
        (r"ship=C:\ships\a.toml,yubari", [r"C:\ships\a.toml", "yubari"]),
        ('loading=1,"arrival, 10 %"', ["1", "arrival, 10 %"]),
    ],
)
def test_lists_and_ranges(option, values):
    assert list(checked_values(split_options([option])).values()) == [values]


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        (["heading_deg"], "NAME=VALUES"),
        (["heading=0"], "did you mean 'heading_deg'"),
        (["heading_deg="], "missing"),
        (["heading_deg=0,,5"], "missing"),
        (["heading_deg=5,5.0"], "same value twice"),
        (["heading_deg=0", "heading_deg=1"], "varied twice"),
        (["speed_ms=1", "speed_kn=2"], "different units"),
        (["air_temp_c=-12,-600"], "must be from -60"),
        (["air_temp_c=nan"], "must be from -60"),
        (["air_temp_c=cold"], "must be a number"),
        *(([f"speed_ms={r}"], "FIRST:LAST:STEP") for r in ("0:9", "0:9:0", "9:0:1", "0:nan:1")),
        (["spray=chong"], "did you mean 'chung'"),
        (["ship=yubary"], "did you mean 'yubari'"),
        (["loading=full"], "unknown loading"),
        (["deice_part=rail"], "did you mean 'rails'"),
        (["seed=4,5"], "both given and varied"),
        (["heading_deg=0:360:0.1", "wind_from_deg=0:360:0.1"], "the limit is"),
    ],
)
def test_a_bad_value_is_refused_before_any_run(lesson, options, cause):
    with pytest.raises(ValueError, match=cause):
        plan_of(lesson, split_options(options), seeds=2)


def test_no_two_columns_can_have_one_name(lesson):
    names = [*INPUTS, *PARAMETERS, "ship", "loading", *plan_of(lesson, {}).result_columns]
    assert len(set(names)) == len(names)
