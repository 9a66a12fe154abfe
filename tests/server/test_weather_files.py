"""Weather files over the wire: several at once, a window in them, and large ones."""

from unittest.mock import Mock

import pytest

from sprayice.exercise import script
from sprayice.recording.file import Writer
from sprayice.recording.recorder import Recorder
from sprayice.recording.replay import restore
from sprayice.recording.survey import scan
from sprayice_protocol import RequestError

AIR = "time,wind speed (m/s)\n2025-01-14 00:00,5\n2025-01-14 06:00,11\n2025-01-14 12:00,23\n"
SEA = "time,sea temp (C)\n2025-01-14 00:00,0\n2025-01-14 12:00,2\n"
LONG = "time (h),wind speed (m/s)\n" + "".join(f"{hour},{9 + hour % 2}\n" for hour in range(4000))
LONG += "".join(f"{4000 + minute / 60},9\n" for minute in range(1, 6000))  # too long for a thread


def test_files_are_merged_and_a_window_is_chosen(desk):
    desk("load_weather", files={"air.csv": AIR, "sea.csv": SEA}, **{"from": "2025-01-14 06:00"})
    inputs, scenario = desk("state")["inputs"], desk("hello", geometry=False)["scenario"]
    assert (inputs["wind_speed_ms"], inputs["sea_temp_c"]) == (11, 1)
    assert (scenario["weather"], scenario["duration_s"]) == ("air.csv + sea.csv", 6 * 3600)


def test_the_columns_and_the_encoding_may_be_named(desk):
    data = AIR.replace("wind speed", "Ветер").encode("cp1251")
    desk("load_weather", data=data, columns=["Ветер=wind speed"], encoding="cp1251")
    assert desk("state")["inputs"]["wind_speed_ms"] == 5


def test_a_ship_meets_the_whole_sea_of_a_file_with_a_swell(desk):
    desk("load_weather", data="time (h),Hs (m),swell height (m)\n0,5,3\n1,5,3")
    assert desk("step", dt_s=2)["outputs"]["sea_height_m"] == pytest.approx(5)
    assert desk("state")["inputs"]["wave_height_m"] == 4


@pytest.mark.parametrize(
    "fields", [{}, {"files": {}}, {"files": {"a": 1}}, {"files": {}, "data": ""}]
)
def test_a_request_without_its_files_is_refused(desk, fields):
    with pytest.raises(RequestError, match="`files`"):
        desk("load_weather", **fields)


@pytest.mark.slow
def test_a_large_file_is_recorded_and_a_faulty_one_refused(start_server, gale, tmp_path):
    client = start_server(gale, "--clock", "host", "--record", tmp_path / "a.rec").client
    with pytest.raises(RequestError, match=r"long\.csv"):
        client.request("load_weather", data=LONG + "5000,900\n", name="long.csv")
    client.request("load_weather", data=LONG, name="long.csv")
    outputs = client.step(90)
    assert restore(scan(tmp_path / "a.rec")).world.first.sim.outputs == outputs


def test_a_resume_reads_each_weather_file_once(desk, tmp_path, monkeypatch):
    with Writer(tmp_path / "a.rec") as writer:
        recorder = desk.service.recorder = Recorder(writer, desk.exercise, list, "host", set())
        for data in (AIR, SEA):
            desk("load_weather", data=data)
            for point in range(4):
                desk("plan", title=f"Plan {point}")
                desk("save", name=f"{len(data)}-{point}")
                desk("step", dt_s=5)
                desk("rewind", name=f"{len(data)}-{point}")
        recorder.checkpoint()
        recorder.close()
    reader = Mock(wraps=script.restore_weather)
    monkeypatch.setattr(script, "restore_weather", reader)
    resumed = restore(scan(writer.path))
    assert (len(resumed.points), len(resumed.attempts), reader.call_count) == (8, 8, 2)


def test_weather_that_is_sent_again_after_a_kill_is_not_played_again(
    start_server, plain_host, gale, tmp_path
):
    options = (gale, "--clock", "host", "--record", tmp_path / "a.rec", "--resume")
    for _ in range(2):
        server = start_server(*options)
        assert plain_host(server.address)("load_weather", client="me", seq=1, data=LONG)["ok"]
        log = server.client.request("history")["log"]
        assert sum(entry["text"].startswith("Weather from") for entry in log) == 1
        server.process.kill()
        server.process.wait()
