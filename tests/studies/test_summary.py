"""Shares, and the winters of a long record."""

import csv
import json
from datetime import datetime, timedelta

import pytest
from typer.testing import CliRunner

from sprayice.cli import app
from sprayice.studies.spells import Spells
from sprayice.studies.tally import Share
from sprayice.weather import load_record
from sprayice_protocol.variables import OUTPUTS


def printed(*arguments):
    done = CliRunner().invoke(app, list(map(str, arguments)), catch_exceptions=False)
    assert done.exit_code == 0, done.output
    return done.stdout


def write_buoy(path, first, last, cold, gap=None):
    """Readings every three hours, with hard frost at the `cold` times."""
    lines, time = ["#YY MM DD hh mm WDIR WSPD WVHT ATMP WTMP"], first
    while time <= last:
        air = 999 if gap and gap[0] <= time < gap[1] else -25 if time in cold else 5
        lines.append(f"{time:%Y %m %d %H %M} 10 22 3.0 {air:.1f} 1.0")
        time += timedelta(hours=3)
    path.write_text("\n".join(lines))
    return path


@pytest.mark.parametrize(
    ("share", "low", "high"),
    [(Share(3, 10), 0.1078, 0.6032), (Share(0, 10), 0, 0.2775), (Share(10, 10), 0.7225, 1)],
)
def test_wilsons_interval(share, low, high):
    assert share.interval() == pytest.approx((low, high), abs=1e-4)


def test_each_spell_is_a_run_and_winters_are_counted(lesson, tmp_path):
    """Three winters: two spells, none, and one in a winter of which little was recorded."""
    cold = [datetime(2000, 12, 5), datetime(2001, 2, 5), datetime(2002, 11, 20)]
    gap = datetime(2002, 1, 1), datetime(2002, 2, 1)
    files = [
        write_buoy(tmp_path / "a.txt", datetime(2000, 10, 1), datetime(2000, 12, 31, 21), cold),
        write_buoy(tmp_path / "b.txt", datetime(2001, 1, 1), datetime(2002, 12, 1), cold, gap),
    ]
    iced = lesson.with_name("iced.toml")  # over the allowance in every run, whatever the physics
    iced.write_text(lesson.read_text() + "[start_ice]\nmass_kg = 9000")
    table, picture = tmp_path / "rows.csv", tmp_path / "winters.png"
    options = ["--each-spell", "--fast", "--seeds", 2, "--csv", table, "--plot", picture]
    said = printed("study", iced, "--weather", *files, *options, "--cores", 1)
    assert "ice over the IMO allowance in 1 of 2 winters (9 to 91 %)" in said
    assert "passed the lesson in 1 of 2 winters" in said
    assert "ice over the IMO allowance in 6 of 6" in said
    assert "has 3 spells of icing. Wind or air temperature is missing for 4 %" in said
    assert "in the 2 winters counted, 9 % is missing" in said
    assert "is missing: 2002/2003." in said and "factor of two" in said
    assert picture.read_bytes().startswith(b"\x89PNG")

    with table.open(newline="") as file:
        rows = [row for row in csv.DictReader(file) if row["seed"] == "1"]
    assert [row["winter"] for row in rows] == ["2000/2001", "2000/2001", "2002/2003"]
    window = ["--from", rows[1]["spell_from"], "--to", rows[1]["spell_to"]]
    assert window[1::2] == ["2001-02-04 21:00", "2001-02-05 03:00"]
    weather = ["--weather", files[0], "--weather", files[1]]
    alone = json.loads(printed("run", iced, *weather, *window, "--fast", "--json"))
    assert {name: float(rows[1][name]) for name in OUTPUTS} == alone


def test_a_southern_winter_is_not_cut_in_july(tmp_path):
    cold = [datetime(2000, 6, 10), datetime(2000, 8, 10)]
    buoy = write_buoy(tmp_path / "a.txt", datetime(2000, 4, 1), datetime(2000, 11, 1), cold)
    spells = Spells.find(load_record(buoy))
    assert [spells.labels(spell)["winter"] for spell in spells.spells] == ["2000", "2000"]
    assert spells.winters() == [("2000", 0)]
    with pytest.raises(ValueError, match="no spell of icing"):
        Spells.find(load_record(buoy, "2000-09-01"))


@pytest.mark.parametrize("more", [[], ["--vary", "freezing=film,steady"]], ids=["curve", "map"])
def test_shares_of_a_lesson_and_their_picture(lesson, tmp_path, monkeypatch, more):
    monkeypatch.chdir(tmp_path)
    options = ["--vary", "air_temp_c=5,-25", *more, "--seeds", 2, "--fast", "--cores", 1]
    said = printed("study", lesson, *options)
    warm, cold = said.split("\n-25", 1)
    assert "passed the lesson in 2 of 2 (34 to 100 %)" in warm and "lesson in 0" not in warm
    assert "passed the lesson in 0 of 2 (0 to 66 %)" in cold and "lesson in 2 of 2" not in cold
    assert "missed objective 1 in 2 of 2" in cold and "missed objective 2" not in said
    assert (tmp_path / "lesson-study.png").read_bytes().startswith(b"\x89PNG")
