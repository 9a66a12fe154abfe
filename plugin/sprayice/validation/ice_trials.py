"""The Katmai Bay's trials in level ice, against the predictors from her model tests."""

import numpy as np

from sprayice.engine import Engine
from sprayice.files.units import KNOT_MS
from sprayice.physics.memory import layout
from sprayice.physics.motion.propulsion import calm_resistance_n
from sprayice.validation.scoring import Case, Row, Score

INCH_M, POUND_N, POUND_PER_FT2_KPA = 0.0254, 4.44822, 0.0478803

# Run: ice (in), its strength (lb/ft², misprinted as lb/in²), speed (kn), total resistance (lb).
TRIALS = {
    1000: (12.0, 12737, 1.4, 15386),
    1010: (15.0, 12110, 5.6, 26827),
    1020: (11.0, 12528, 7.8, 33278),
    1030: (11.0, 12110, 8.8, 35304),
    1100: (14.0, 13781, 0.98, 14135),
    1110: (14.5, 13781, 5.4, 27700),
    1120: (14.0, 13572, 10.59, 34369),
    1130: (15.0, 13572, 8.99, 36548),
    1200: (15.0, 12946, 5.48, 26000),
    1210: (13.0, 12946, 7.28, 30470),
    1220: (11.0, 12946, 8.78, 35277),
    1300: (15.0, 13363, 1.94, 17203),
    1310: (16.0, 13363, 3.64, 33000),
    1320: (16.5, 13363, 5.01, 38323),
    1330: (16.0, 13363, 4.35, 40416),
    1331: (14.5, 13363, 5.58, 39194),
}


def _resistances_n(predictor: str) -> np.ndarray:
    """For each trial: ours in ice, ours in open water, and the measured total."""
    sim = Engine("katmai-bay", motion="static", ice_resistance=predictor)
    hull = layout.hull_record(sim.ship.packed)
    found = []
    for thickness_in, strength, speed_kn, total_lb in TRIALS.values():
        sim.set(sea_ice_thickness_m=thickness_in * INCH_M, speed_ms=speed_kn * KNOT_MS)
        sim.set(sea_ice_strength_kpa=strength * POUND_PER_FT2_KPA)
        open_n = calm_resistance_n(hull, speed_kn * KNOT_MS)
        found.append((sim.step(1)["ice_resistance_n"], open_n, total_lb * POUND_N))
    return np.array(found).T


def katmai_bay() -> Case:
    scores = []
    for numeral, predictor in (
        ("I", "tatinclaux-1"),
        ("II", "tatinclaux-2"),
        ("III", "tatinclaux-3"),
    ):
        ice_n, open_n, trial_n = _resistances_n(predictor)
        ratios = trial_n / (ice_n + open_n)
        scores.append(Score(f"Trial over Predictor {numeral}: mean", float(ratios.mean())))
    scores += [
        Score("Trial over Predictor III: lowest", float(ratios.min())),
        Score("Trial over Predictor III: highest", float(ratios.max())),
        Score(
            "The ice_resistance_factor that fits Predictor III",
            float(np.mean((trial_n - open_n) / ice_n)),
        ),
    ]
    rows = [
        Row(f"run {run}: Predictor III", ours_n / 1000, source_n / 1000, "kN")
        for run, ours_n, source_n in zip(TRIALS, ice_n + open_n, trial_n, strict=True)
    ]
    return Case("The Katmai Bay in level ice", "Tatinclaux (1984), Table 8", rows, scores)
