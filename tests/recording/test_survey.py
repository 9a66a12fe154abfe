"""Recordings with several exercises, and damaged ones."""

import subprocess
from pathlib import Path

import pytest

from sprayice.recording.debrief import debrief_of_recording
from sprayice.recording.file import CHANGE, CHECKPOINT, Writer, read_records
from sprayice.recording.recorder import Recorder
from sprayice.recording.survey import survey

SAMPLE = Path(__file__).parent / "samples" / "format-1.rec"


@pytest.fixture
def day(make_desk, gale, tmp_path):
    """Two exercises of two ships. The first has a weather file and two attempts."""
    boat = gale.with_name("boat.toml")
    desk = make_desk(ships=[f"one={boat}", f"two={boat}"])
    with Writer(tmp_path / "day.rec") as writer:
        recorder = desk.service.recorder = Recorder(writer, desk.exercise, list, "host", set())
        desk("step", dt_s=20)
        desk("rewind", name="Start")
        desk("load_weather", data=b"time (h),wind speed (m/s)\n0,9\n1,20\n")
        desk("step", dt_s=30)
        recorder.checkpoint()
        desk("step", dt_s=5)
        desk("load", data=gale.read_text().replace("A rising gale", "After lunch"))
        desk("step", dt_s=7)
        recorder.close()
    return writer.path


def test_each_exercise_is_reported_and_the_rest_are_named(day, sprayice_command):
    first, _ = debrief_of_recording(day, exercise=1)
    last, others = debrief_of_recording(day)
    assert (first["time_s"], last["time_s"], "warnings" in last) == (35, 7, False)
    assert "  1  A rising gale (one, two)" in others and others[-1].endswith("--ship: two")
    assert debrief_of_recording(day, "two", 1, attempt=1)[0]["time_s"] == 20
    for number in (0, 3):
        with pytest.raises(ValueError, match="it holds 2, counted from 1"):
            debrief_of_recording(day, exercise=number)
    output = day.with_suffix(".html")
    run = sprayice_command("report", day, "--exercise", "1", "-o", output)
    assert "exercise 1 of 2" in run.stdout and "--attempt: 1, 2" in run.stdout
    assert "<h1>A rising gale" in output.read_text("utf-8")


def damage(path, at):
    data = bytearray(path.read_bytes())
    data[at : at + 4] = b"\xff" * 4
    path.write_bytes(data)


@pytest.mark.parametrize("offset", [0, 12])  # in a record's length, and in its payload
def test_checkpoints_after_damage_are_used_with_a_warning(day, sprayice_command, offset):
    whole = debrief_of_recording(day, exercise=1)[0]
    damage(day, next(r for r in read_records(day) if r.kind == CHANGE).start + offset)
    mended = debrief_of_recording(day, exercise=1)[0]
    assert "damaged in exercise 1" in mended.pop("warnings")[0]
    assert mended == whole
    run = sprayice_command("report", day, "-o", day.with_suffix(".html"))
    assert run.returncode == 0 and "warning:" in run.stderr
    assert "are damaged" in day.with_suffix(".html").read_text("utf-8")


def test_changes_after_damage_are_not_made_to_an_earlier_checkpoint(day):
    damage(day, next(r for r in read_records(day) if r.kind == CHECKPOINT).end - 10)
    assert [debrief_of_recording(day, exercise=n)[0]["time_s"] for n in (1, 2)] == [30, 7]


def test_a_torn_end_and_a_lost_ship_are_told(day):
    day.write_bytes(day.read_bytes()[:-3])
    assert "may be cut short" in debrief_of_recording(day)[0]["warnings"][0]
    damage(day, 100)
    with pytest.raises(ValueError, match=r"holds no exercise.*damaged at its start"):
        debrief_of_recording(day)


def test_a_weather_file_in_the_stored_sample_begins_no_new_exercise():
    found = survey(SAMPLE)
    assert (len(found.exercises), found.warnings) == (1, [])


def test_exercises_are_told_apart_in_a_recording_that_did_not_count_them(desk, gale, tmp_path):
    with Writer(tmp_path / "new.rec") as writer:
        recorder = desk.service.recorder = Recorder(writer, desk.exercise, list, "host", set())
        for dt_s in (5, 6):
            desk("step", dt_s=dt_s)
            desk("load", data=gale.read_bytes(), name="gale.toml")
        recorder.close()
    with Writer(tmp_path / "old.rec") as old:
        for kind, payload, *_ in read_records(writer.path):
            old.append(kind, payload.replace(b"\xa6serial", b"\xa6unused"))
    times_s = [debrief_of_recording(old.path, exercise=n)[0]["time_s"] for n in (1, 2, 3)]
    assert times_s == [5, 6, 0]


def test_a_resume_goes_on_past_damage_and_leaves_the_file_whole(
    day, start_server, sprayice_command
):
    damage(day, next(r for r in read_records(day) if r.kind == CHANGE).start + 12)
    before = day.read_bytes()
    server = start_server("--resume", day, stderr=subprocess.PIPE)
    assert server.client.step(3)["time_s"] == 10
    server.stop()
    assert "damaged in exercise 1" in server.process.stderr.read()
    server.process.stderr.close()
    assert day.read_bytes().startswith(before) and not list(day.parent.glob("*.cut-*"))
    assert [debrief_of_recording(day, exercise=n)[0]["time_s"] for n in (1, 2)] == [35, 10]
    run = sprayice_command("replay", day)
    assert run.returncode == 0 and "to 0:00:10" in run.stdout and "are damaged" in run.stderr


@pytest.mark.parametrize("torn_bytes", [1, 30])
def test_a_torn_end_that_cannot_be_moved_stays_and_is_skipped(day, start_server, torn_bytes):
    *_, last = read_records(day)
    day.write_bytes(before := day.read_bytes()[: last.start + torn_bytes])
    day.with_name(f"day.rec.cut-{last.start}").mkdir()  # so that no file can take the name
    server = start_server("--resume", day)
    server.client.step(3)
    server.stop()
    assert day.read_bytes().startswith(before)
    assert debrief_of_recording(day)[0]["time_s"] == 3
