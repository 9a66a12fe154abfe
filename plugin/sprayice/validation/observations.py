"""The default models against ice that was seen or weighed at sea."""

import csv
from functools import cache
from pathlib import Path

import numpy as np

from sprayice.engine import Engine
from sprayice.validation.scoring import Case, Row, Score, rank_correlation, tuned
from sprayice.validation.trawler import forward_faces, trawler

SOURCES = ("NOAA", "Soviet")
# What `fit` gives when it sees only this source, and the voyage.
FITTED_ON = {
    "NOAA": {"spray_scale": 3.5e-5, "spray_throw": 1.0, "plate_wind_share": 0.7},
    "Soviet": {"spray_scale": 3.5e-5, "spray_throw": 0.7, "plate_wind_share": 0.6},
}
_WEATHER = (
    "air_temp_c",
    "humidity_pct",
    "sea_temp_c",
    "wind_speed_ms",
    "speed_ms",
    "wave_height_m",
)
# The NOAA rows were thicknesses, which Chung (1995) turned into tonnes on this area.
_NOAA_AREA_M2 = 258.4
VOYAGE_T, VOYAGE_S = 13.388, 20 * 3600
VOYAGE = {"air_temp_c": -7, "wind_speed_ms": 14, "wave_height_m": 4}
VOYAGE |= {"speed_ms": 3, "sea_temp_c": 0, "humidity_pct": 75, "salinity_ppt": 33}  # assumed


def yubari_voyage() -> Case:
    sim = Engine("yubari")
    sim.set(**VOYAGE)
    out = sim.step(VOYAGE_S)
    ice = Row("ice", out["ice_mass_kg"] / 1000, VOYAGE_T, "t")
    gm = Row("GM", out["gm_m"], 0.72, "m")
    period = Row("roll period", out["roll_period_s"], 6.90, "s")
    scores = [
        Score("Ice, as a factor off", max(ice.ours / VOYAGE_T, VOYAGE_T / ice.ours), "", 2),
        Score(
            "Centre of the ice, off 4.9 to 5.6 m", max(abs(out["ice_z_m"] - 5.25) - 0.35, 0), "m", 0
        ),
        Score("Error in GM", gm.error, "m"),
        Score("Error in roll period", period.error, "s"),
    ]
    centre = Row("centre of the ice", out["ice_z_m"], 5.25, "m")
    rows = [ice, centre, Row("KG", out["kg_m"], 2.75, "m"), gm, period]
    return Case("The Yubari's voyage (in the fit)", "Tabata (1963)", rows, scores)


def voyage_range() -> Case:
    """Her heading and speed were not recorded, so these are as likely as any."""
    rows = []
    for off_bow_deg, speed_ms in ((0, 1), (0, 5), (45, 1), (45, 5)):
        sim = Engine("yubari", motion="static")
        sim.set(**VOYAGE | {"wind_from_deg": off_bow_deg, "speed_ms": speed_ms})
        ice_t = sim.step(VOYAGE_S)["ice_mass_kg"] / 1000
        rows.append(Row(f"{off_bow_deg}° off the bow, {speed_ms} m/s", ice_t, VOYAGE_T, "t"))
    scores = [Score(f"Ice at {row.label}", row.ours, "t") for row in rows]
    return Case("The voyage on other courses", "Tabata (1963)", rows, scores)


@cache
def _observed() -> list[dict[str, str]]:
    lines = Path(__file__).with_name("observed_icing.csv").read_text(encoding="utf-8").splitlines()
    return list(csv.DictReader(line for line in lines if not line.startswith("#")))


def observed_rows(source: str, duration_s: int = 3600, **tuning: float) -> list[Row]:
    """Each row of one source, on a trawler of its length."""
    rows = []
    for seen in (seen for seen in _observed() if seen["source"] == source):
        ship = trawler(float(np.mean([float(end) for end in seen["ship_length_m"].split("-")])))
        sim = tuned(Engine(ship, motion="static"), **tuning)
        sim.set(wind_from_deg=float(seen["off_bow_deg"]), **{n: float(seen[n]) for n in _WEATHER})
        ice_kg = sim.step(duration_s)["ice_mass_kg"]
        if source == "NOAA":
            faces = forward_faces(ship)
            ice_kg = (
                sim.element_ice_kg[faces].sum() * _NOAA_AREA_M2 / ship.elements.area_m2[faces].sum()
            )
        ours_t_h = ice_kg * 3.6 / duration_s
        rows.append(Row(f"{source} {seen['case']}", ours_t_h, float(seen["observed_t_h"]), "t/h"))
    return rows


def mean_error(rows: list[Row]) -> float:
    return float(np.mean([row.error for row in rows]))


def bias(rows: list[Row]) -> float:
    return float(np.mean([row.ours - row.source for row in rows]))


def _scores(name: str, rows: list[Row]) -> list[Score]:
    return [
        Score(f"{name}: mean error", mean_error(rows), "t/h"),
        Score(f"{name}: rank", rank_correlation(rows)),
    ]


_CITED = "Pease and Comiskey (1985); Zakrzewski and Lozowski (1989)"


def observed_rates() -> Case:
    by_source = {source: observed_rows(source) for source in SOURCES}
    rows = [row for source in SOURCES for row in by_source[source]]
    scores = [
        Score("Mean absolute error", mean_error(rows), "t/h", 1.5),
        Score("Rank correlation", rank_correlation(rows), "", 0.55, "at least"),
        Score("Bias", bias(rows), "t/h", -0.75, "at least"),
        *(score for source in SOURCES for score in _scores(f"{source} rows", by_source[source])),
    ]
    return Case("Icing rates seen at sea (in the fit)", _CITED, rows, scores)


def unseen_rates() -> Case:
    rows, scores = [], []
    for source, other in zip(SOURCES, SOURCES[::-1], strict=True):
        unseen = observed_rows(source, 3600, **FITTED_ON[other])
        scores += _scores(f"{source} rows, fitted on the {other}", unseen)
        rows += unseen
    return Case("Each source, fitted on the other", _CITED, rows, scores + _scores("All", rows))
