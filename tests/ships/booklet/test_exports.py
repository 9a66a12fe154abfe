"""One invented trawler's tables, as design programs and booklets lay them out."""

import io
import json
from pathlib import Path

import numpy as np
import openpyxl
import pytest

from sprayice.files.toml import read_toml
from sprayice.ships.booklet import read_cross_curves, read_hydrostatics
from sprayice.ships.spec import ShipSpec

SAMPLES = Path(__file__).parent / "samples"
EXPECTED = json.loads((SAMPLES / "expected.json").read_text("utf-8"))
SHIP = (SAMPLES / "ship.toml").read_text("utf-8")
PLAIN = (SAMPLES / "plain.csv").read_text("utf-8")
KN = [[0.649, 1.274, 1.862], [0.672, 1.306, 1.837], [0.677, 1.29, 1.72]]


def spec(ship=SHIP):
    return read_toml(ship.encode(), ShipSpec, "ship.toml")


def hydrostatics(text, ship=SHIP):
    notes, data = [], text if isinstance(text, bytes) else text.encode()
    return read_hydrostatics(data, "h.csv", spec(ship), notes), "\n".join(notes)


def curves(text):
    notes, data = [], text if isinstance(text, bytes) else text.encode()
    found = read_cross_curves(data, "k.csv", spec(), hydrostatics(PLAIN)[0], notes)
    return found, "\n".join(notes)


def assert_is_the_trawler(table, rel=1e-3):
    plain = hydrostatics(PLAIN)[0]
    assert table.keys() == plain.keys()
    for name, values in plain.items():
        assert table[name] == pytest.approx(values, rel=rel), name


def workbook(**sheets):
    def cell(text):
        try:
            return float(text)
        except ValueError:
            return text or None

    book, file = openpyxl.Workbook(), io.BytesIO()
    book.remove(book.active)
    for title, text in sheets.items():
        sheet = book.create_sheet(title)
        for line in text.splitlines():
            sheet.append([cell(part) for part in line.split(",")])
    book.save(file)
    return file.getvalue()


@pytest.mark.parametrize("name", EXPECTED)
def test_each_sample_gives_its_values(name):
    data = (SAMPLES / name).read_bytes()
    if name.startswith("kn"):
        found = curves(data)[0]
        assert found.displacement_kg[[0, -1]].tolist() == [300e3, 560e3]
        table = {f"kn{heel:g}": kn for heel, kn in zip(found.heel_deg, found.kn_m.T, strict=True)}
    else:
        table = hydrostatics(data)[0]
    for key, ends in EXPECTED[name]["want"].items():
        assert table[key][[0, -1]] == pytest.approx(ends, rel=1e-5), key


def test_what_is_scaled_assumed_or_passed_over_is_said():
    assert "multiplied by 1.025" in hydrostatics((SAMPLES / "fw_only.csv").read_bytes())[1]
    notes = hydrostatics((SAMPLES / "maxsurf_transposed.csv").read_bytes())[1]
    assert "is taken as measured forward from the aft perpendicular" in notes
    assert "not used: Heel deg, Draft at FP m, Draft at AP m, Draft at LCF m, Trim" in notes
    assert "LCG m, Assumed VCG m" in curves((SAMPLES / "kn_maxsurf.csv").read_bytes())[1]


def with_centres(title, lcb, lcf, origin_m, sign, footnote=""):
    rows = [line.split(",") for line in PLAIN.splitlines()]
    rows[0][3:5] = f'"{lcb}"', f'"{lcf}"'
    for row in rows[1:]:
        row[3:5] = (f"{sign * (float(cell) - origin_m):.2f}" for cell in row[3:5])
    return "\n".join([title, *map(",".join, rows), footnote])


@pytest.mark.parametrize(
    ("words", "origin_m", "sign"),
    [
        ("LCB and LCF from midships: positive aft", 0, -1),
        ("LCB, LCF (+ve aft)", 0, -1),
        ("Longitudinal centres: aft +, fwd -", 0, -1),
        ("Longitudinal centres (- aft, + fwd)", 0, 1),
        ("Centres are negative forward of amidships", 0, -1),
        ("LCB & LCF aft of midships", 0, -1),
        ("Minus sign means forward of midship; plus means aft", 0, -1),
        ("Trim positive aft. Draught measured at AP", 0, 1),
        ("Trim (+ve by stern); LCB and LCF from the aft perpendicular", -15, 1),
        ("Origin at A.P., x positive forward", -15, 1),
        ("LCB and LCF measured from F.P.", 15, -1),
        ("LCB and LCF from FP, positive forward", 15, 1),
    ],
)
def test_datum_and_sign_from_a_title_or_a_footnote(words, origin_m, sign):
    for title, footnote in ((words, ""), ("", words)):
        text = with_centres(title, "LCB (m)", "LCF (m)", origin_m, sign, footnote)
        assert_is_the_trawler(hydrostatics(text)[0])


@pytest.mark.parametrize(
    ("words", "origin_m", "sign"),
    [
        ("(m, +aft)", 0, -1),
        ("from amidships (+ve aft) m", 0, -1),
        ("from zero pt. (+ve fwd) m", 0, 1),
        ("from zero pt. (+ve fwd) m", 15, 1),
        ("from zero pt. (+ve aft) m", 15, -1),
        ("from aft perp. (m)", -15, 1),
        ("fwd of A.P. [m]", -15, 1),
        ("(m aft of FP)", 15, -1),
    ],
)
def test_datum_and_sign_from_the_heading(words, origin_m, sign):
    text = with_centres("", f"LCB {words}", f"LCF {words}", origin_m, sign)
    assert_is_the_trawler(hydrostatics(text)[0])


def test_each_centre_may_have_its_own_datum():
    text = with_centres("LCB from AP; LCF from midships", "LCB (m)", "LCF (m)", 0, 1)
    text = text.replace("-0.60", "14.4").replace("-0.75", "14.25").replace("-0.90", "14.1")
    assert_is_the_trawler(hydrostatics(text)[0])


NAPA = """HYDROSTATIC DATA
Trim = 0.0 m   Density = 1.025 t/m3

     T      TK     DISP     LCB     VCB     LCF     KMT     MCT     TPC
     m       m        t       m       m       m       m   tm/cm    t/cm
 2.500   2.512    304.1   14.40    1.40   13.90    3.72    3.14    1.82
 3.000   3.012    400.0   14.25    1.70   13.70    3.86    3.62    2.00
 3.500   3.512    501.9   14.10    2.00   13.60    3.89    3.81    2.05
"""
GHS = """                      HYDROSTATIC PROPERTIES
                   No Trim, No Heel, VCG = 0.000

  LCF   Displacement   Buoyancy-Ctr.   Weight/           Moment/
 Draft----Weight(MT)----LCB-----VCB-------cm------LCF---Deg trim----KML------KMT
 2.500       304.10  15.600a   1.400     1.82  16.100a    164.41    33.0    3.720
 3.000       400.00  15.750a   1.700     2.00  16.300a    189.54    30.0    3.860
 3.500       501.90  15.900a   2.000     2.05  16.400a    199.49    26.0    3.890
Distances in METERS.-----Specific Gravity = 1.025.-----------Moment in m.-MT.
Draft is from Baseline.
"""
MAXSURF = (SAMPLES / "maxsurf_transposed.csv").read_text("utf-8")
NUMBERED = "".join(
    f"{number or ''}\t" + line.replace(",", "\t") + "\n"
    for number, line in enumerate(MAXSURF.splitlines())
)
BARE = (
    "Draft,Displacement,KMt,LCB,LCF,MTc,TPc\n" + with_centres("", "", "", -15, 1).split("\n", 2)[2]
)
TRIMMED = PLAIN.replace("3.86", "3.99").replace("400", "410")


@pytest.mark.parametrize(
    "data",
    [
        NAPA,
        GHS,
        NUMBERED,
        MAXSURF.replace(",", ";").replace("2.5", "2,5").replace("3.", "3,"),
        MAXSURF.replace(" m,", ",m,").replace(" t,", ",t,").replace(" deg,", ",deg,"),
        f"Trim = -1.0 m\n{TRIMMED}\nTrim = 0.0 m\n{PLAIN}\nTrim = 1.0 m\n{TRIMMED}",
        workbook(Notes="Booklet of the trawler", Hydrostatics=MAXSURF),
        workbook(**{"-0.50": TRIMMED, "0.00": BARE, "0.50": TRIMMED}),
    ],
    ids=["NAPA", "GHS", "numbered", "commas", "unit cells", "trims", "workbook", "sheet a trim"],
)
def test_other_layouts(data):
    assert_is_the_trawler(hydrostatics(data)[0])


def test_a_table_for_the_sea_is_scaled_for_a_lake():
    lake = SHIP.replace("[hull]", 'water = "fresh"\n[hull]')
    plain = hydrostatics(PLAIN)[0]
    both = (SAMPLES / "fw_and_sw.csv").read_text("utf-8")
    for text in (f"Specific gravity = 1.025\n{PLAIN}", both):
        table = hydrostatics(text, lake)[0]
        assert table["waterplane_m2"] == pytest.approx(plain["waterplane_m2"])
        for name in ("displacement_kg", "trim_moment_kgm_m"):
            assert table[name] == pytest.approx(plain[name] / 1.025, rel=2e-4)
    assert_is_the_trawler(hydrostatics(f"Fresh water allowance 50 mm\n{PLAIN}")[0])


@pytest.mark.parametrize(
    ("text", "lost", "said"),
    [
        (PLAIN.replace("t m/cm", "t m/m"), "trim_moment_kgm_m", "times that of a box"),
        (f"LCB from AP\n{PLAIN}", "lcb_m", "cannot be from the aft perpendicular"),
        (MAXSURF.replace("14.25", "?"), "lcb_m", "line 8, value 2 of 'LCB from zero pt."),
    ],
)
def test_a_doubtful_column_that_once_loaded_is_left_out_and_not_refused(text, lost, said):
    table, notes = hydrostatics(text)
    assert lost not in table
    assert said in notes


def rows(firsts, arms=KN, form="{:g}", between=","):
    return "".join(
        between.join([str(first), *map(form.format, row)]) + "\n"
        for first, row in zip(firsts, arms, strict=True)
    )


MASSES, TURNED = (304.1, 400, 501.9), np.transpose(KN)
GZ = np.array(KN) - 0.5 * np.sin(np.radians([10, 20, 30]))
BY_MASS = "Displacement (t),10,20,30\n" + rows(MASSES)


@pytest.mark.parametrize(
    "data",
    [
        "Draught (m),10,20,30\n" + rows((2.5, 3, 3.5)),
        "Displacement,Angle of heel,,\n(t),10,20,30\n" + rows(MASSES),
        "Heel \\ Displacement (t),304.1,400,501.9\n" + rows((10, 20, 30), TURNED),
        "KN by draught (m)\nHeel (deg),2.5,3,3.5\n" + rows((10, 20, 30), TURNED),
        "Heel,304.1 t,400 t,501.9 t\n" + rows(("10°", "20°", "30°"), TURNED),
        "Displacement t,304.1,400,501.9\n" + rows(("KN 10 deg", "KN 20 deg", "KN 30 deg"), TURNED),
        "Displacement (t),Heel (deg),KN (m)\n"
        + "".join(f"{MASSES[i]},{10 * j + 10},{KN[i][j]}\n" for i in range(3) for j in range(3)),
        "CROSS CURVES OF STABILITY\nShowing righting arms in heel at VCG = 0.50\n\n"
        "Displacement    Heel Angles in Degrees\nMETRIC TONS    10.00s   20.00s   30.00s\n"
        + rows(MASSES, GZ, "{:.5f}s", "    ")
        + "Distances in METERS.-----Specific Gravity = 1.025.\n",
        workbook(Hydrostatics=PLAIN, KN=BY_MASS),
        f"{PLAIN}\n{BY_MASS}",
    ],
    ids=range(10),
)
def test_other_layouts_of_cross_curves(data):
    found = curves(data)[0]
    assert found.displacement_kg == pytest.approx(np.array(MASSES) * 1000)
    assert found.heel_deg.tolist() == [10, 20, 30]
    assert found.kn_m == pytest.approx(np.array(KN), abs=1e-5)


def test_two_tables_that_could_both_be_meant_are_refused():
    with pytest.raises(ValueError, match="several tables"):
        hydrostatics(workbook(One=PLAIN, Two=TRIMMED))


def sided(heading, form, between=","):
    """The trawler, whose centres are aft, with each of them written in a form."""
    head, *lines = (line.split(",") for line in PLAIN.splitlines())
    head[3:5] = (heading.format(name) for name in head[3:5])
    for cells in lines:
        cells[3:5] = (form.format(cell.lstrip("-")) for cell in cells[3:5])
    return "".join(",".join(cells).replace(",", between) + "\n" for cells in (head, *lines))


def transposed(text):
    lines = [line.split(",") for line in text.splitlines()]
    return "\n".join(map(",".join, zip(*lines, strict=True)))


@pytest.mark.parametrize(
    "text",
    [
        sided("{},A/F", "{},A"),
        sided("{},LCB side", "{},Aft"),
        sided("A/F,{}", "A,{}"),
        sided("{},", "A,{}"),  # one heading over both cells
        sided("{},", "-{},(a)"),
        sided("{}", "{} aft"),
        sided("{}", "A {}"),
        sided("{}", "-{}A"),
        sided("{}", "{} A", " ").replace("t m/cm", "tm/cm"),
        sided("{},A/F", "{},A", "   "),
        transposed(sided("{},", "{},A")),
        transposed(sided("{},A/F", "{},Aft")),
        transposed(sided("{}", "A {}")),
        workbook(Table=sided("{},", "{},A")),
    ],
    ids=range(14),
)
def test_aft_is_aft_wherever_its_letter_stands(text):
    assert_is_the_trawler(hydrostatics(text)[0])


def test_each_row_has_its_own_side_and_one_without_is_not_guessed():
    text = sided("{},", "{},A")
    table = hydrostatics(text.replace("0.6,A", "0.6,F").replace("0.75,A", "0,"))[0]
    assert table["lcb_m"].tolist() == [0.6, 0, -0.9]
    table, notes = hydrostatics(text.replace("0.75,A", "0.75,"))
    assert "lcb_m" not in table
    assert "only some of its figures have A or F" in notes


@pytest.mark.parametrize(
    ("heading", "t_cm"),
    [
        ("TPC tonnes", 1),
        ("TPC [MT]", 1),
        ("TPC (tons)", 1),
        ("TPI (tonnes)", 1 / 2.54),
        ("TPI (t)", 1 / 2.54),
        ("TPI (tons)", 1.016047 / 2.54),
    ],
)
def test_the_name_of_an_immersion_gives_the_rest_of_its_unit(heading, t_cm):
    table = hydrostatics(PLAIN.replace("TPC (t/cm)", heading))[0]
    assert table["waterplane_m2"][-1] == pytest.approx(200 * t_cm)


def test_a_page_may_repeat_a_row_but_not_contradict_it():
    head, *lines = PLAIN.splitlines()
    again = lines[1].replace("400", "400.00")
    pages = "\n".join([head, *lines[:2], "Page 1 of 2", "\f", head, again, lines[2]])
    assert_is_the_trawler(hydrostatics(pages)[0])
    with pytest.raises(ValueError, match="another row has this displacement"):
        hydrostatics(pages.replace("400.00,3.86", "400.00,3.87"))
    with pytest.raises(ValueError, match="another row has this displacement"):
        curves(BY_MASS + rows([400], KN[:1]))
    noted = "".join(f"{line},{'ab'[i % 2]}x\n" for i, line in enumerate(BY_MASS.splitlines()))
    assert curves(noted + rows([400], KN[1:2]))[0].kn_m.tolist() == KN
