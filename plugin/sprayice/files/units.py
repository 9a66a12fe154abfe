"""Units as people spell them, and column headings that carry a name and a unit."""

import math
import re
import unicodedata
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from difflib import get_close_matches

MILE_M = 1852.0
KNOT_MS = MILE_M / 3600
FOOT_M = 0.3048
LONG_TON_T = 1.0160469088
MAX_BEAUFORT = 12
_SLIP_LIKENESS = 0.87  # "wind sped" is a slip; "wind wave direction" is another quantity

Convert = Callable[[float], float]


def beaufort_ms(force: float) -> float:
    """Mean wind at 10 m for a Beaufort force, by the WMO relation v = 0.836 B^1.5."""
    if not 0 <= force <= MAX_BEAUFORT:
        raise ValueError(f"a Beaufort force must be from 0 to {MAX_BEAUFORT}, not {force:g}")
    return 0.836 * force**1.5


def humidity_pct(air_c: float, dew_point_c: float) -> float:
    """Relative humidity over water, by the Magnus form of Alduchov and Eskridge (1996)."""
    dew, air = (17.625 * temp_c / (243.04 + temp_c) for temp_c in (dew_point_c, air_c))
    return min(100.0, 100 * math.exp(dew - air))


@dataclass(frozen=True)
class Units:
    """Converters by squashed spelling. The spelling "" means that the unit may be left out."""

    shown: str
    converters: Mapping[str, Convert]


def units(shown: str, spellings: Mapping[str, float | Convert], optional: bool = False) -> Units:
    """Build a set of units from groups of spellings, each with its factor or its function."""

    def converter(how: float | Convert) -> Convert:
        return how if callable(how) else lambda value: value * how

    table: dict[str, Convert] = {}
    for words, how in spellings.items():
        table |= dict.fromkeys(words.split(), converter(how))
    return Units(shown, table | ({"": converter(1.0)} if optional else {}))


SPEED = units(
    "m/s, kn, km/h, mph or Beaufort",
    {
        "ms ms1 mps msec": 1,
        "kn kt kts knot knots": KNOT_MS,
        "kmh kmh1 kph kmhr": 1 / 3.6,
        "mph": 0.44704,
        "beaufort bft bf": beaufort_ms,
    },
)
TEMPERATURE = units(
    "C, F or K",
    {
        "c oc degc degreec degreesc celsius": 1,
        "f of degf degreef degreesf fahrenheit": lambda f: (f - 32) / 1.8,
        "k kelvin": lambda k: k - 273.15,
    },
)
LENGTH = units(
    "m, cm, mm or ft",
    {"m metre metres meter meters": 1, "cm": 0.01, "mm": 0.001, "ft feet": FOOT_M},
)
DISTANCE = units("km or nmi", {"km": 1, "nm nmi": 1.852})
MASS = units(
    "t, kg or LT",
    {"t mt te tonne tonnes": 1, "kg": 0.001, "lt longton longtons": LONG_TON_T},
)
DURATION = units(
    "h, min, s or d",
    {
        "s sec secs second seconds": 1,
        "min mins minute minutes": 60,
        "h hr hrs hour hours": 3600,
        "d day days": 86400,
    },
)
PERIOD = units("s", {"s sec secs seconds": 1}, optional=True)
ANGLE = units("deg", {"deg degree degrees o t true degt degtrue degreestrue": 1}, optional=True)
PERCENT = units("%", {"pct percent": 1}, optional=True)
SHARE = units("% or tenths", {"1": 1, "pct percent": 0.01, "tenths": 0.1}, optional=True)
PRESSURE = units(
    "hPa, mbar, kPa, Pa or inHg",
    {"hpa mb mbar": 1, "kpa": 10, "pa": 0.01, "bar": 1000, "inhg": 33.8639, "mmhg": 1.33322},
    optional=True,
)


def squash(text: str) -> str:
    """Lower-case letters and digits only, so that spacing and a misread degree sign fall away."""
    text = unicodedata.normalize("NFKC", text).lower().replace("%", "pct")
    return re.sub(r"[^a-z0-9]", "", text)


@dataclass(frozen=True)
class Quantity:
    """Something that a column may hold, and the squashed names that it goes by."""

    key: str
    units: Units
    names: str

    def unit_in(self, heading: str) -> str | None:
        """The squashed unit if the heading names this quantity, known or not; else None."""
        before, _, after = re.sub(r"[\[{]", "(", heading).partition("(")
        name, unit = squash(before), squash(after)
        if name in self.names.split():
            return unit
        for start in self.names.split():
            rest = name.removeprefix(start)
            for suffix in (rest, rest.removeprefix("in")) if rest != name else ():
                if suffix and suffix in self.units.converters:
                    # In "height_m (m)" the two must agree. If not, the unit is not known.
                    same = self.units.converters.get(unit) is self.units.converters[suffix]
                    return suffix if same or not unit else f"{suffix} or {unit}"
        return None

    def converter(self, heading: str, default_unit: str = "") -> Convert:
        """What turns this column's numbers into ours. Raises ValueError for a doubtful unit."""
        unit = self.unit_in(heading) or default_unit
        if unit not in self.units.converters:
            fault = "has a unit that is not known" if unit else "does not say its unit"
            raise ValueError(
                f"the column {heading!r} {fault}; give one of {self.units.shown} in brackets"
            )
        return self.units.converters[unit]


def nearest_quantity(heading: str, known: Iterable[Quantity]) -> Quantity | None:
    """The quantity of which a heading may be a misspelling."""
    by_name = {name: quantity for quantity in known for name in quantity.names.split()}
    without_unit = re.sub(r"[(\[].*|[ _][^ _]*$", "", heading[:80])
    for name in (squash(without_unit), squash(heading[:80])):
        if close := get_close_matches(name, by_name, n=1, cutoff=_SLIP_LIKENESS):
            return by_name[close[0]]
    return None
