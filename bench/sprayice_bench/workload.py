"""What is simulated: ships of a given size, in weather that never holds still."""

import math
import re
from collections.abc import Iterator
from functools import cache
from itertools import count
from pathlib import Path

from sprayice.files.toml import read_toml
from sprayice.ships import Ship, build_ship, load_ship
from sprayice.ships.spec import ShipSpec
from sprayice.ships.topsides.meshing import mesh_parts

THESIS_SHIP = "yubari-simplified"
FULL_SHIP = "yubari"
CLASS_SIZE = 30

# Enough to ice her all the time, and too little to capsize her, which would end the work.
START = {
    "air_temp_c": -10.0,
    "sea_temp_c": 1.0,
    "wind_speed_ms": 15.0,
    "wind_from_deg": 30.0,
    "wave_height_m": 3.0,
    "humidity_pct": 75.0,
    "pressure_hpa": 1000.0,
    "salinity_ppt": 33.0,
    "heading_deg": 0.0,
    "speed_ms": 4.0,
}


def changes() -> Iterator[dict[str, float]]:
    """New inputs for each step, so that no result can be reused."""
    for step in count():
        yield {
            "air_temp_c": START["air_temp_c"] + 2 * math.sin(step / 47),
            "wind_speed_ms": START["wind_speed_ms"] + 2 * math.sin(step / 31),
            "wind_from_deg": START["wind_from_deg"] + 10 * math.sin(step / 59),
            "heading_deg": START["heading_deg"] + 30 * math.sin(step / 23),
        }


def _remeshed(text: str, factor: float) -> str:
    def resized(key: str, scale: float, source: str) -> str:
        return re.sub(
            rf"(?m)^{key} = ([\d.]+)", lambda size: f"{key} = {float(size[1]) * scale:.9f}", source
        )

    return resized("plate_size_m", factor**-0.5, resized("tube_length_m", 1 / factor, text))


def ship_file(element_count: int) -> bytes:
    """The full ship, meshed to about this many elements and no fewer."""
    text = next(iter(load_ship(FULL_SHIP).files.values())).decode()

    def count_at(factor: float) -> int:
        return len(mesh_parts(read_toml(_remeshed(text, factor).encode(), ShipSpec, FULL_SHIP)))

    factor = element_count / count_at(1)
    factor *= element_count / count_at(factor)
    while (found := count_at(factor)) < element_count:
        factor *= 1.002 * element_count / found
    return _remeshed(text, factor).encode()


def ship_of_size(element_count: int) -> Ship:
    return build_ship({"ship.toml": ship_file(element_count)})


@cache
def usual_size() -> int:
    """The number of elements on the thesis's ship, for which the targets are stated."""
    return len(load_ship(THESIS_SHIP).elements)


def write_scenario(folder: Path, element_count: int, ramp_min: int = 10) -> Path:
    """For a server. Its ramps keep weather and heading changing when no host does."""
    ship = folder / f"ship-{element_count}.toml"
    if not ship.exists():
        ship.write_bytes(ship_file(element_count))
    lines = ["format = 1", f'ship = "{ship.name}"', "duration_h = 1", "[start]"]
    lines += [f"{name} = {value}" for name, value in START.items()]
    lines += ["[[events]]", "at_min = 0", f"ramp_min = {ramp_min}"]
    lines += [
        "set = { air_temp_c = -12, wind_speed_ms = 17, wind_from_deg = 40, heading_deg = 60 }"
    ]
    scenario = folder / f"scenario-{element_count}.toml"
    scenario.write_text("\n".join(lines), encoding="utf-8")
    return scenario
