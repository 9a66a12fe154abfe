"""What a heading names, in the words of Maxsurf, GHS, NAPA, the IMO and people's own tables."""

import re
from functools import lru_cache
from typing import NamedTuple

from sprayice.files import units
from sprayice.files.units import FOOT_M, LONG_TON_T, Quantity, nearest_quantity, squash

DISPLACEMENT, VOLUME, DRAUGHT = "Displacement", "Volume", "Draught"
WATERPLANE, TRIM = "Waterplane area", "Trim"
PER_DEGREE = "Moment per degree of trim"

_INCH_M = 0.0254
_MASS = units.units(
    units.MASS.shown, {**units.MASS.converters, "metrictons metricton tonnesmetric": 1}
)
_TRIM_MOMENT = units.units(
    "t m/cm, t m/m or LT ft/in",
    {
        "tmcm tm mtcm tonnemcm tonnem tonnesm tonnesmcm mmtcm": 1e5,
        "tmm tonnemm": 1e3,
        "ltftin ftltin longtonft": 1e3 * LONG_TON_T * 12,
    },
)
_MOMENT_A_DEGREE = units.units(
    "t m or LT ft", {"tm mmt tmdeg mtmdeg": 1e3, "ltft ftlt ltftdeg": 1e3 * LONG_TON_T * FOOT_M}
)
_IMMERSION = units.units(
    "t/cm or LT/in",
    {
        "tcm t mtcm tonnescm tonnecm": 1e5,
        "ltin longtonin": 1e3 * LONG_TON_T / _INCH_M,
        "tin": 1e3 / _INCH_M,
    },
)
_AREA = units.units("m2 or ft2", {"m2 sqm m": 1, "ft2 sqft": FOOT_M**2})
_VOLUME = units.units("m3 or ft3", {"m3 cum": 1, "ft3 cuft": FOOT_M**3})
_DATUMS = (
    "frommidships fwdofmidships forwardofmidships aftofmidships abaftmidships "
    "fromap fwdofap forwardofap ap fromfp aftoffp fp"
)

# The usual names. Two columns with these names for one quantity are a mistake.
_USUAL = (
    Quantity(
        DISPLACEMENT,
        _MASS,
        "displacement displ disp displt displacementsw displsw dispsw displacementfw",
    ),
    Quantity(DRAUGHT, units.LENGTH, "draught draft t meandraught meandraft draughtmld draftmld"),
    Quantity("KM", units.LENGTH, "km kmt tkm"),
    Quantity("KB", units.LENGTH, "kb vcb"),
    Quantity("BM", units.LENGTH, "bm bmt"),
    Quantity("LCB", units.LENGTH, " lcb".join(["lcb", *_DATUMS.split()])),
    Quantity("LCF", units.LENGTH, " lcf".join(["lcf", *_DATUMS.split()])),
    Quantity("MCTC", _TRIM_MOMENT, "mctc mct mtc mct1cm mtcm mt1 mti momenttochangetrim"),
    Quantity("TPC", _IMMERSION, "tpc tpcm tpi immersion"),
    Quantity(WATERPLANE, _AREA, "waterplanearea waterplane wpa awp"),
)
_WATER = "sw fw s f w salt sea fresh water in seawater saltwater freshwater"
_WHERE = (
    "from of to at about rel mid midship midships amidship amidships ms ap fp pp aft abaft fwd "
    "forward fore zero pt point origin ve positive negative perpendicular perp"
)
_UPWARD = "transverse trans above from base baseline bl keel moulded mld"
# Further names, and the words that may follow any name.
_FURTHER = (
    (Quantity(DISPLACEMENT, _MASS, "dism weight metrictons longtons"),
     f"{_WATER} intact total weight mass moulded mld extreme ext full heel angle"),
    (Quantity(VOLUME, _VOLUME, "volume vol volm volt disv displacement displ displacedvolume"),
     "volume vol displaced moulded mld total"),
    (Quantity(DRAUGHT, units.LENGTH, "tkc tk lcfdraft lcfdraught mouldeddraught mouldeddraft"),
     "moulded molded mld mean mid midship midships amidships at lcf extreme ext keel heel angle"),
    (Quantity("KM", units.LENGTH, "transversemetacentre transversemetacenter"), _UPWARD),
    (Quantity("KB", units.LENGTH, "zb"), _UPWARD),
    (Quantity("BM", units.LENGTH, "tbm"), _UPWARD),
    (Quantity("LCB", units.LENGTH, "xb"), _WHERE),
    (Quantity("LCF", units.LENGTH, "xf lca"), _WHERE),
    (Quantity("MCTC", _TRIM_MOMENT, "mtm mt1cm momentcmtrim cmtrim momentintrim intrim"), _WATER),
    (Quantity(PER_DEGREE, _MOMENT_A_DEGREE, "momentdegtrim degtrim"), ""),
    (Quantity("TPC", _IMMERSION, "weightcm cm weightinch inch immersiontpc"), _WATER),
    (Quantity(WATERPLANE, _AREA, "waterplarea waterpl wla aw"), ""),
    (Quantity(TRIM, units.LENGTH, "trim tr"), "ve by stern bow positive aft fwd"),
)  # fmt: skip
_RARER_UNITS = ("tonnem", "tonnesm", "tonnesmcm", "tonnemm", "tonnecm", "mmtcm", "metrictons")
_NAMED_UNITS = {
    **dict.fromkeys(("tpc", "tpcm", "immersiontpc", "weightcm", "cm"), "tcm"),
    **dict.fromkeys(("tpi", "weightinch", "inch"), "ltin"),
    **dict.fromkeys(("mctc", "mtc", "mtcm", "mct1cm", "mt1cm", "momentcmtrim", "cmtrim"), "tmcm"),
    **dict.fromkeys(("mti", "momentintrim", "intrim"), "ltftin"),
    "mtm": "tmm",
    "metrictons": "t",
    "longtons": "lt",
}
# A name such as TPC or MT1 says "for each centimetre" or "inch", so its unit need not.
_TONNES = "t mt te tonne tonnes metrictons"
_SHORT_UNITS = {
    "tcm": {"tcm": f"{_TONNES} ton tons tonscm tonnespercm tpercm"},
    "ltin": {"ltin": "lt longtons ton tons tonsin tonsinch", "tin": _TONNES},
    "tmcm": {"tmcm": "tonm tonsm mtm tonnemetres tonnemeters tonnesmetres mtonnes"},
    "ltftin": {"ltftin": "ltft ftlt ftton fttons foottons tonft tonsft"},
}


class Heading(NamedTuple):
    key: str
    units: units.Units
    unit: str  # squashed, and perhaps not known
    rank: int  # 0 for a usual name; the lowest is used

    @property
    def factor(self) -> float | None:
        convert = self.units.converters.get(self.unit)
        return convert(1.0) if convert else None


@lru_cache(maxsize=1000)
def parse(text: str) -> Heading | None:
    usual = None
    for quantity in _USUAL:
        if (unit := quantity.unit_in(text)) is not None:
            name = squash(re.split(r"[(\[{]", text)[0])
            unit = _in_full(name, unit) or _NAMED_UNITS.get(squash(text), "")
            usual = Heading(quantity.key, quantity.units, unit, int(unit in _RARER_UNITS))
            if usual.factor or not unit:
                return usual
            break
    return _by_words(text) or usual


def _in_full(name: str, unit: str) -> str:
    spellings = _SHORT_UNITS.get(_NAMED_UNITS.get(name, ""), {})
    return next((full for full, short in spellings.items() if unit in short.split()), unit)


def _by_words(text: str) -> Heading | None:
    """A name, then words that qualify it, and among them a unit."""
    text = re.sub(r" (\S+) \(\1\)$", r" \1", text)  # a unit in the heading and below it
    plain = text.replace("Δ", " displacement ").replace("∇", " volume ")
    plain = re.sub(r"\b([AFM])\.([PS])\b", r"\1\2", plain.replace("%", " pct "))
    words = [word for part in re.split(r"[\W_]+", plain) if (word := squash(part))]
    for count in range(min(len(words), 4), 0, -1):
        name = "".join(words[:count])
        for further, qualifiers in _FURTHER:
            usual = next((q.names for q in _USUAL if q.key == further.key), "")
            if name not in f"{usual} {further.names}".split():
                continue
            rest = [word for word in words[count:] if word not in qualifiers.split()]
            unit = _in_full(name, "".join(rest))
            if further.key in ("MCTC", "TPC") and unit in ("lt", "ltft", "ftlt"):
                unit += "in"
            if not unit or (name == "mtm" and unit == "tm"):
                unit = _NAMED_UNITS.get(name, "")
            if not unit or unit in further.units.converters:
                is_second = bool({"lcf", "extreme", "ext", "keel", "tk", "weight"} & set(words))
                is_second &= further.key in (DRAUGHT, DISPLACEMENT)
                return Heading(further.key, further.units, unit, 1 + is_second)
    return None


def meant(text: str) -> str | None:
    """The key of which a heading may be a misspelling."""
    nearest = nearest_quantity(text, _USUAL)
    return nearest.key if nearest else None
