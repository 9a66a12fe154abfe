import pytest
from pytest import approx

from sprayice import Simulation

SHARP = "weather_criterion = { sharp_bilges = true }"
LIMIT = ", downflooding_deg = 35"


def test_the_clean_yubari_rolls_23_5_degrees_to_windward():
    out = Simulation("yubari").outputs
    assert out["imo_weather_roll_deg"] == approx(23.5, abs=0.05)
    assert out["imo_weather_met"] and out["imo_weather_valid"]


def test_a_case_worked_by_hand(barge):
    """Worked by hand. A box of 40 by 10 by 9 m floats at 4 m with KG 3 m, so its GZ is
    sin φ (1.083 + 1.042 tan² φ). It has sharp bilges, a house of 20 by 6 m, and floods at 35°.

    lw1 is 504 Pa * 320 m² * 6.5625 m / (9.81 m/s² * 1,640,000 kg) = 0.06579 m. She heels 3.47° at
    lw1 and 5.19° at lw2. With k 0.7, X1 0.98, X2 1, r 0.58, T 7.94 s and s 0.0933, φ1 is 17.39°.
    Area a, from -13.92° to 5.19°, is 0.0612 m rad. Area b, from there to 35°, is 0.1817 m rad.
    """
    out = barge(SHARP, hull=LIMIT).outputs
    assert out["windage_area_m2"] == approx(320)
    assert out["imo_weather_arm_m"] == approx(0.06579, abs=1e-5)
    assert out["imo_weather_heel_deg"] == approx(3.47, abs=0.01)
    assert out["imo_weather_roll_deg"] == approx(17.39, abs=0.01)
    assert out["imo_weather_area_a_mrad"] == approx(0.0612, abs=1e-4)
    assert out["imo_weather_area_b_mrad"] == approx(0.1817, abs=1e-4)
    assert out["imo_weather_area_margin_mrad"] == approx(0.1205, abs=2e-4)
    assert out["imo_weather_heel_margin_deg"] == approx(16 - 3.47, abs=0.01)


def test_the_statutory_ice_and_its_centre_worked_by_hand(barge):
    out = barge().outputs
    decks_kg, sides_kg = 30 * 400, 15 * 1.05 * 320
    assert out["ice_allowance_kg"] == approx(decks_kg + sides_kg)
    z_kgm = 30 * (240 * 9 + 160 * 15) + 15 * 1.1 * (200 * 6.5 + 120 * 12)
    assert out["ice_allowance_z_m"] == approx(z_kgm / (decks_kg + sides_kg), abs=0.005)
    assert out["ice_allowance_x_m"] == approx(15 * 1.05 * 120 * -10 / (decks_kg + sides_kg))


def test_bilge_keels_cut_the_roll(barge):
    keeled = barge("weather_criterion = { bilge_keel_area_m2 = 8 }").outputs
    assert keeled["imo_weather_roll_deg"] == approx(0.88 * barge().outputs["imo_weather_roll_deg"])


@pytest.mark.parametrize("port_m", [4, -4])
def test_the_wind_blows_toward_her_list(barge, port_m):
    sim = barge(SHARP, hull=LIMIT)
    sim.add_weight(110e3, 0, port_m, 3)
    out = sim.outputs
    assert out["imo_weather_heel_deg"] > max(abs(out["list_deg"]) + 2, 15)


def test_a_low_deck_edge_limits_the_steady_heel(barge):
    sim = barge()
    sim.add_weight(1640e3, 0, 0, 3)  # 1 m of freeboard: the edge goes under at 11.31°
    out = sim.outputs
    assert out["imo_weather_heel_margin_deg"] + out["imo_weather_heel_deg"] == approx(
        9.05, abs=0.05
    )
    assert out["windage_area_m2"] == approx(160)
    assert not out["imo_weather_valid"]


def test_a_tender_ship_fails_it(barge):
    out = barge(kg_m=4.05, hull=", downflooding_deg = 25").outputs
    assert out["imo_weather_heel_margin_deg"] < 0 and out["imo_weather_area_margin_mrad"] < 0
    assert not out["imo_weather_met"]
