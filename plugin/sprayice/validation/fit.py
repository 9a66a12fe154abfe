"""The fit of the default spray's three constants: `python -m sprayice.validation.fit`.

The observations are noisy, so the grid is coarse. It takes some minutes.
"""

from itertools import product

from sprayice.engine import Engine
from sprayice.ships import Ship, build_ship, load_ship
from sprayice.validation.observations import (
    SOURCES,
    VOYAGE,
    VOYAGE_S,
    VOYAGE_T,
    bias,
    mean_error,
    observed_rows,
)
from sprayice.validation.scoring import rank_correlation, tuned

GRID = {
    "spray_scale": (2.5e-5, 3.5e-5, 4.5e-5),
    "spray_throw": (0.7, 1.0, 1.3),
    "plate_wind_share": (0.6, 0.7, 0.8),
}
_GALE = {"air_temp_c": -12, "sea_temp_c": 1, "wind_speed_ms": 20, "speed_ms": 4}
_SHORT_S = 600


def _coarse_yubari() -> Ship:
    ((name, text),) = load_ship("yubari").files.items()
    for size in (b"plate_size_m = 0.5", b"tube_length_m = 0.25"):
        text = text.replace(size, size.split(b"=")[0] + b"= 2")
    return build_ship({name: text})


def _run(ship: Ship, tuning: dict[str, float], time_s: int, **inputs: float) -> dict[str, float]:
    sim = tuned(Engine(ship, motion="static"), **tuning)
    sim.set(**inputs)
    return sim.step(time_s)


def _is_plausible(ship: Ship, tuning: dict[str, float]) -> bool:
    """In a gale at most 40 % of the spray freezes, a sea of 8 °C takes a quarter off the ice, and
    the voyage is met within a factor of 2.

    The observed rates cannot tell light spray that all freezes from heavy spray that does not. The
    voyage is only a bound, because her heading and speed are guesses.
    """
    cold, usual, warm = (
        _run(ship, tuning, _SHORT_S, **_GALE | {"sea_temp_c": c}) for c in (0, 1, 8)
    )
    freezes_little = usual["icing_rate_kg_h"] <= 0.4 * usual["spray_rate_kg_h"]
    if not freezes_little or warm["ice_mass_kg"] > 0.75 * cold["ice_mass_kg"]:
        return False
    return 1 / 2 <= _run(ship, tuning, VOYAGE_S, **VOYAGE)["ice_mass_kg"] / 1000 / VOYAGE_T <= 2


def fit() -> dict[str, dict[str, float]]:
    """The plausible constants with the least mean error, on each source alone and on both."""
    ship, tried = _coarse_yubari(), []
    for values in product(*GRID.values()):
        tuning = dict(zip(GRID, values, strict=True))
        if _is_plausible(ship, tuning):
            rows = {source: observed_rows(source, _SHORT_S, **tuning) for source in SOURCES}
            rows["both"] = [row for source in SOURCES for row in rows[source]]
            errors = {name: round(mean_error(each), 3) for name, each in rows.items()}
            both = rows["both"]
            print(tuning, errors, f"rank {rank_correlation(both):.3f}, bias {bias(both):.2f}")
            tried.append((tuning, errors))
    return {name: min(tried, key=lambda each: each[1][name])[0] for name in (*SOURCES, "both")}


if __name__ == "__main__":
    for seen, constants in fit().items():
        print(f"Fitted on {seen}: {constants}")
