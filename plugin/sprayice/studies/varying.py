"""What a study varies: from `NAME=1,2,5:20:5`, or from Python values, to checked lists."""

import csv
from collections.abc import Iterable, Mapping
from contextlib import suppress
from decimal import Decimal
from os import PathLike, fspath
from typing import Any

from sprayice.scenarios.spec import AUTO, INPUT_KEYS, read_inputs, read_models
from sprayice_protocol.checks import NAMED_INPUTS, unknown_name
from sprayice_protocol.variables import PARAMETERS

MAX_RUNS = 10_000_000
_MAX_STEPS = 100_000
_NAMED = ("ship", "loading", *NAMED_INPUTS)  # their values are text, whatever they look like
_KEYS = ("ship", "loading", *PARAMETERS, *INPUT_KEYS)


def split_options(options: Iterable[str]) -> dict[str, str]:
    """Each option is NAME=VALUES."""
    varied: dict[str, str] = {}
    for option in options:
        name, equals, values = (part.strip() for part in option.partition("="))
        if not equals:
            raise ValueError(f"--vary takes NAME=VALUES, such as heading_deg=0,90, not {option!r}")
        if name in varied:
            raise ValueError(f"{name} is varied twice; give all its values in one list")
        varied[name] = values
    return varied


def checked_values(vary: Mapping[str, Any]) -> dict[str, list[Any]]:
    """Each name may have text as on the command line, one value, or several."""
    varied = {name: _values(name, given) for name, given in vary.items()}
    read_inputs({name: values[0] for name, values in varied.items() if name in INPUT_KEYS})
    return varied


def _values(name: str, given: Any) -> list[Any]:
    if name not in _KEYS:
        raise unknown_name("input or parameter", name, _KEYS)
    if isinstance(given, str):
        words = next(csv.reader([" ".join(given.splitlines())], skipinitialspace=True))
        given = [value for word in words for value in _read_word(name, word.strip())]
    values = [_plain(value) for value in (given if isinstance(given, Iterable) else [given])]
    if not values or "" in values:
        raise ValueError(f"a value of {name} is missing")
    for value in values:
        if name in PARAMETERS:
            read_models({name: value})
        elif name in INPUT_KEYS:
            read_inputs({name: value})
        elif not isinstance(value, str):
            raise ValueError(f"a {name} must be a name, not {value!r}")
    if len(set(values)) < len(values):
        raise ValueError(f"{name} has the same value twice")
    return values


def _plain(value: Any) -> Any:
    """One form for each value, so that a study is the same from Python and from the command."""
    if value is None or isinstance(value, PathLike):
        return AUTO if value is None else fspath(value)
    value = value.item() if hasattr(value, "item") else value  # a numpy scalar
    return int(value) if isinstance(value, float) and value.is_integer() else value


def _read_word(name: str, word: str) -> list[Any]:
    if name in _NAMED:
        return [word]
    if ":" in word:
        return _read_range(name, word)
    with suppress(ValueError):
        return [float(word)]
    return [{"true": True, "false": False}.get(word.lower(), word.lower())]


def _read_range(name: str, word: str) -> list[float]:
    """In decimals, so that 0:0.3:0.1 ends at exactly 0.3."""
    with suppress(ValueError, ArithmeticError):
        first, last, step = map(Decimal, word.split(":"))
        if 0 <= (steps := (last - first) / step) <= _MAX_STEPS:
            return [float(first + index * step) for index in range(int(steps) + 1)]
    raise ValueError(
        f"{name}={word}: a range is FIRST:LAST:STEP, such as 0:180:30 or -2:-14:-4, "
        f"with at most {_MAX_STEPS:,} steps"
    )
