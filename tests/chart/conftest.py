import json
import shutil

import pytest

# An island of 33 by 11 km.
ISLAND = [[-0.3, 60.0], [0.3, 60.0], [0.3, 60.1], [-0.3, 60.1], [-0.3, 60.0]]
NORTHERLY = {"air_temp_c": -15, "sea_temp_c": 1, "wind_speed_ms": 22, "wind_from_deg": 0}


@pytest.fixture
def charted(tmp_path, gale):
    """Write a scenario off the island, in a northerly gale."""
    shutil.copy(gale.with_name("boat.toml"), tmp_path)
    (tmp_path / "island.geojson").write_text(
        json.dumps({"type": "Polygon", "coordinates": [ISLAND]})
    )

    def write(start="59.9,0", more="", coast="island.geojson", hours=2, motion="static", **inputs):
        lines = [f'format = 1\nship = "boat.toml"\nduration_h = {hours}']
        lines += [f'[models]\nmotion = "{motion}"\n[start]']
        lines += [f"{name} = {value}" for name, value in (NORTHERLY | inputs).items()]
        lines += ["[chart]", f'start = "{start}"' * bool(start), f'coast = "{coast}"' * bool(coast)]
        path = tmp_path / "lee.toml"
        path.write_text("\n".join([*lines, more]), encoding="utf-8")
        return path

    return write
