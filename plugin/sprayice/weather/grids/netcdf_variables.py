"""The variables of a NetCDF file: their attributes and numbers, and what each one means."""

import math
import re
from dataclasses import replace
from typing import Any

import numpy as np

from sprayice.weather import quantities as q
from sprayice.weather.grids import parameters
from sprayice.weather.quantities import Meaning
from sprayice.weather.selection import Selection
from sprayice.weather.sources import cf, copernicus, era5, erddap, general

_MAX_CHUNK_BYTES = 128 * 2**20
_MASKS = ("lsm", "land_binary_mask", "land_area_fraction")
_AIR_WORDS = re.compile(r"\bair\b|\b2[ -]?m(et(er|re)s?)?\b|dry.bulb|atmospher", re.IGNORECASE)
_SEA_WORDS = re.compile(r"\b(sea|water|seawater|ocean|sst)\b", re.IGNORECASE)
_NOT_OF_THE_SURFACE = re.compile(r"bottom|sea.?(floor|bed)|\b(ice|soil|snow)\b", re.IGNORECASE)
_NAMED_HEIGHT = re.compile(r"(?<![\w.])(\d+(?:\.\d+)?)[ -]?m(?:et(?:er|re)s?)?\b(?![/ .]?s\b)")
_GRIB_LEVEL = re.compile(r"_(surface|msl|height_above_ground|ordered_sequence_of_data)(_|$)")
_BAD_FLAGS = (3, 4, 9)  # of both OceanSITES and QARTOD
_BAD_WORDS = re.compile(
    r"(?<!not_)(?<!no_)(bad|fail|suspect|suspicious|doubtful|questionable|missing|invalid|"
    r"erroneous|wrong|reject|worst)|not_good|no_data",
    re.IGNORECASE,
)


def said(variable: Any, attribute: str) -> str:
    return str(variable.getncattr(attribute)) if attribute in variable.ncattrs() else ""


def named_by(file: Any, variable: Any, attribute: str) -> list[Any]:
    names = said(variable, attribute).replace(",", " ").split()
    return [file[name] for name in names if name in file.variables]


def is_numeric(variable: Any) -> bool:
    return getattr(variable.dtype, "kind", "S") in "fiu"


def chunks_of(variable: Any) -> list[int]:
    """A compressed chunk is unpacked whole, however little of it is wanted."""
    chunks = variable.chunking()
    chunks = list(chunks) if isinstance(chunks, list) else [1] * variable.ndim
    if math.prod(chunks) * getattr(variable.dtype, "itemsize", 16) > _MAX_CHUNK_BYTES:
        raise ValueError(f"{variable.name} has chunks of over {_MAX_CHUNK_BYTES // 2**20} MB")
    return chunks


def floats(variable: Any, at: dict[str, Any] | None = None) -> np.ndarray:
    """Its numbers, with NaN for the missing. `at` gives an index or a slice of some dimensions."""
    chunks_of(variable)
    where = tuple((at or {}).get(dim, slice(None)) for dim in variable.dimensions)
    return np.ma.filled(np.ma.asarray(variable[where or ...]).astype(float), np.nan)


def along(variable: Any, dims: tuple[str, ...], at: dict[str, Any] | None = None) -> np.ndarray:
    """Its numbers with an axis for each of `dims`, of length 1 where it lacks that dimension."""
    own = [dim for dim in variable.dimensions if not isinstance((at or {}).get(dim), int)]
    numbers = floats(variable, at).transpose([own.index(dim) for dim in dims if dim in own])
    return np.expand_dims(numbers, [axis for axis, dim in enumerate(dims) if dim not in own])


def named_height_m(variable: Any) -> float | None:
    """The height that a variable's own names give, as in u10 or '2 metre temperature'."""
    if found := re.fullmatch(r"(?:[uv]|si|ws|wdir)(10|100)m?|[tdr](2)m?", variable.name.lower()):
        return float(found[1] or found[2])
    standard = cf.meaning(said(variable, "standard_name"))
    in_words = _NAMED_HEIGHT.search(said(variable, "long_name").lower())
    heights_m = (standard.height_m if standard else None, general.height_m(variable.name))
    return next(filter(None, heights_m), float(in_words[1]) if in_words else None)


def meaning(file: Any, variable: Any, selection: Selection, notes: list[str]) -> Meaning | None:
    name, unit = variable.name, said(variable, "units")
    if not is_numeric(variable) or name in file.dimensions:
        return None
    if (told := selection.told(name)) is not None:
        return general.told_meaning(name, told, unit)
    is_statistic = re.search(r"time: (m(ax|in)imum|standard_dev)", said(variable, "cell_methods"))
    if is_statistic or said(variable, "GRIB_dataType") == "es":  # the spread of an ensemble
        return None
    standard_name = said(variable, "standard_name")
    if name in _MASKS or standard_name in _MASKS:
        return Meaning(q.LAND)
    options = [cf.meaning(standard_name), _as_in_grib(file, variable), era5.meaning(name)]
    is_skin = name == "t" and said(variable, "GRIB_typeOfLevel") == "surface"
    if is_skin or name == "skt" or standard_name == "surface_temperature":
        options = [Meaning(q.SURFACE)]
    if standard_name in ("", "unknown"):
        if general.is_air_or_sea(name):
            options.append(_air_or_sea(file, variable, notes))
        else:
            options += [copernicus.meaning(name), erddap.meaning(f"{name} ({unit})")]
            if doubt := general.doubt(f"{name} ({unit})"):
                options.append(general.sure_meaning(f"{said(variable, 'long_name')} ({unit})"))
                notes += [] if any(options) else [doubt]
    for found in filter(None, options):
        if found.key in (q.SEA, q.SALINITY) and _is_not_of_the_surface(variable):
            return None
        own_unit = "" if found.key in (q.IS_FREEZING, q.LAND) else unit or found.unit
        height_m = named_height_m(variable) if found.key in q.IN_THE_AIR else None
        found = replace(found, unit=own_unit, height_m=height_m or found.height_m)
        if found.converter:
            return found
    if options[0]:
        replace(options[0], unit=unit).check_unit(name)
    return None


def _is_not_of_the_surface(variable: Any) -> bool:
    is_surface = said(variable, "standard_name").startswith("sea_surface")
    words = f"{variable.name} {said(variable, 'long_name')}".replace("_", " ")
    return not is_surface and bool(_NOT_OF_THE_SURFACE.search(words))


def _air_or_sea(file: Any, variable: Any, notes: list[str]) -> Meaning | None:
    """For a variable that is called only temperature."""
    words = said(variable, "long_name").replace("_", " ")
    if _AIR_WORDS.search(words):
        return Meaning(q.AIR)
    around = [*variable.dimensions, *said(variable, "coordinates").split()]
    kinds = [said(file[name], "standard_name") for name in around if name in file.variables]
    has_depths = re.search(r"\b(dep|s_rho|sigla|ocean_s)", " ".join(around + kinds), re.IGNORECASE)
    is_copernicus = variable.name == "TEMP" and {"DRYT", "PSAL", "DEPH"} & set(file.variables)
    if _SEA_WORDS.search(words) or has_depths or is_copernicus:
        return Meaning(q.SEA, "C" * bool(is_copernicus), rank=1)
    notes.append(general.doubt(variable.name) or "")
    return None


def _as_in_grib(file: Any, variable: Any) -> Meaning | None:
    """cfgrib keeps GRIB's names. THREDDS keeps its numbers, and ends a name with its level."""
    centre = said(file, "Originating_or_generating_Center") + said(file, "GRIB_centre")
    is_noaa = "NCEP" in centre or "kwbc" in centre
    if said(variable, "GRIB_typeOfLevel").startswith(("surface", "meanSea", "heightAbove")):
        is_in_air = said(variable, "GRIB_typeOfLevel").startswith("height")
        return parameters.meaning(said(variable, "GRIB_shortName"), is_in_air, is_noaa)
    number: Any = tuple(map(int, re.findall(r"\d+", said(variable, "Grib2_Parameter"))))
    if said(variable, "Grib1_TableVersion") in map(str, range(parameters.LAST_WMO_TABLE + 1)):
        number = int(said(variable, "Grib1_Parameter") or 0)
    level = _GRIB_LEVEL.search(variable.name)
    is_plain = said(variable, "Grib_Statistical_Interval_Type") in ("", "Average")
    if number not in parameters.SHORT_NAMES or not level or not is_plain:
        return None
    return parameters.meaning(parameters.SHORT_NAMES[number], "height" in level[1], is_noaa)


def flags_of(file: Any, variable: Any) -> list[Any]:
    """The variables that say whether its readings are good."""
    names = [f"{variable.name}{end}" for end in ("_QC", "_qc", "_qc_agg")]
    names += [other.name for other in named_by(file, variable, "ancillary_variables")]
    return [
        flags
        for flags in (file[name] for name in dict.fromkeys(names) if name in file.variables)
        if is_numeric(flags)
        and set(flags.dimensions) <= set(variable.dimensions)
        and (said(flags, "flag_meanings") or re.search(r"_qc(_agg)?$", flags.name, re.IGNORECASE))
    ]


def are_bad(flags: Any, numbers: np.ndarray) -> np.ndarray:
    """Which of these numbers, read from `flags`, mark a reading as doubtful or wrong."""
    words = said(flags, "flag_meanings").split()
    values, masks = (
        [int(number) for number in re.findall(r"-?\d+", said(flags, attribute))]
        for attribute in ("flag_values", "flag_masks")
    )
    if len(words) not in (len(values), len(masks)) or not words:
        return np.isin(numbers, _BAD_FLAGS)
    bad, codes = np.zeros(numbers.shape, bool), np.nan_to_num(numbers).astype(np.int64)
    for index in (index for index, word in enumerate(words) if _BAD_WORDS.search(word)):
        masked = codes & masks[index] if len(masks) == len(words) else codes
        bad |= masked == values[index] if len(values) == len(words) else masked != 0
    return bad & ~np.isnan(numbers)
