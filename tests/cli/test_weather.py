import re
from pathlib import Path

import numpy as np
import pytest

from sprayice import Simulation, weather
from sprayice.cli.options.weather import chosen_weather
from sprayice.cli.output.weather_icing import forecast_icing
from sprayice.scenarios import load_scenario
from sprayice.weather import load_record, load_weather

SAMPLES = Path(__file__).parents[1] / "weather" / "samples"


@pytest.fixture
def two_years(tmp_path):
    """Mild weather, but for a gale of two days and a worse hour that is soon over."""
    hours = np.arange("2023-01-01T00", "2025-01-01T00", dtype="datetime64[h]")
    rows = dict.fromkeys(map(str, hours), "5,4,2")
    rows |= {hour: "20,-9,2" for hour in rows if hour[:10] in ("2024-02-10", "2024-02-11")}
    rows["2023-12-05T06"] = "30,-20,2"
    lines = (f"{hour}:00,{cells},x\n" for hour, cells in rows.items())
    (tmp_path / "log.csv").write_text("time,wind (m/s),air (C),sea temp (C),by\n" + "".join(lines))
    return tmp_path / "log.csv"


def test_it_finds_the_storm_and_gives_a_window_that_plays(two_years, sprayice_command, tmp_path):
    done = sprayice_command("weather", two_years, "-o", tmp_path / "plot.png")
    assert done.returncode == 0, done.stderr
    text = " ".join(done.stdout.split())
    assert "wind (m/s) m/s wind speed" in text
    assert "Left out: by" in text
    assert "1 2024-02-09 23:00 2024-02-12 00:00 49 heavy 39 kn -9 C 2 2023-12-05 05:00" in text
    _, start, _, end = text.split("add: ")[1].split()[:4]
    assert load_weather(two_years, start, end).duration_s == 49 * 3600
    assert (tmp_path / "plot.png").read_bytes().startswith(b"\x89PNG")


def test_only_a_command_names_its_options(two_years):
    """The station shows the same errors, and has boxes in place of options."""
    with pytest.raises(ValueError, match=r"choose a start and an end$"):
        load_weather(two_years)
    with pytest.raises(ValueError, match=r"an end \(use --from and --to\)$"):
        chosen_weather([two_years], None, None, None)(load_scenario("polar-low"))
    sources = Path(weather.__file__).parent.rglob("*.py")
    assert not [path for path in sources if re.search(r"--[a-z]", path.read_text("utf-8"))]


@pytest.mark.slow
def test_a_record_with_no_wind_is_still_shown(sprayice_command, tmp_path):
    done = sprayice_command("weather", SAMPLES / "pair_marine.csv", "-o", tmp_path / "plot.svg")
    assert "It needs the wind speed and the air temperature." in done.stdout
    assert "Wave height" in (tmp_path / "plot.svg").read_text("utf-8")


def test_the_classes_are_the_kernels(tmp_path):
    winds_ms = range(0, 30, 2)
    rows = "".join(f"{hour},{wind},-9,1\n" for hour, wind in enumerate(winds_ms))
    (tmp_path / "w.csv").write_text("hours,wind (m/s),air (C),sea temp (C)\n" + rows)
    icing = forecast_icing(load_record(tmp_path / "w.csv"))
    sim = Simulation("yubari-simplified", motion="static")
    for wind_ms, predictor, found in zip(winds_ms, icing.predictor, icing.classes, strict=True):
        sim.set(wind_speed_ms=wind_ms, air_temp_c=-9, sea_temp_c=1)
        outputs = sim.step(1)
        assert predictor == pytest.approx(outputs["overland_1990_predictor"])
        assert found == outputs["overland_1990_class"]
    assert set(icing.classes) == {0, 1, 2, 3, 4}


def test_no_icing_is_made_up_across_a_gap(tmp_path):
    rows = "".join(f"{hour},20,-9\n" for hour in (0, 1, 2, 500, 501, 502))
    (tmp_path / "w.csv").write_text("hours,wind (m/s),air (C)\n" + rows)
    icing = forecast_icing(load_record(tmp_path / "w.csv"))
    assert (len(icing.spells), icing.hours.sum()) == (2, 4)
