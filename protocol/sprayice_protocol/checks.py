"""Checks of names and values against the variable table."""

import math
import reprlib
from collections.abc import Iterable, Mapping, Sequence
from difflib import get_close_matches
from numbers import Real

from sprayice_protocol.variables import INPUTS, UNSET, Variable

PART_INPUTS = ("deice_part", "heat_part", "jettison_part")
TANK_INPUTS = ("pump_from", "pump_to")
NAMED_INPUTS = PART_INPUTS + TANK_INPUTS  # their choices are the ship's own


def unknown_name(what: str, name: object, known: Iterable[str]) -> ValueError:
    """The error for a name that is not known, with a suggestion or the choices."""
    known = list(known)
    typed = str(name)[:80].lower()
    # A name with its unit left off is nearer than any other spelling.
    close = sorted((one for one in known if one.startswith(f"{typed}_")), key=len)
    close = close or get_close_matches(typed, known, n=1)
    hint = f"did you mean {close[0]!r}?" if close else f"choose from {', '.join(known)}"
    return ValueError(f"unknown {what} {reprlib.repr(name)}; {hint}")


def _wrapped(bearing: Variable, degrees: float) -> float:
    if not -math.inf < degrees < math.inf:
        raise ValueError(f"{bearing.name} must be a finite number of degrees, not {degrees}")
    return UNSET if degrees == UNSET and bearing.default is None else float(degrees % 360)


def check_value(variable: Variable, value: object, choices: Sequence[str] = ()) -> float:
    """The number that the kernel holds for a value. Raises ValueError with the cause."""
    if type(value) is float and variable.kind == "real" and variable.low <= value <= variable.high:
        return value  # the usual case, on a host's every step
    name = variable.name
    choices = choices or variable.choices
    if value is None and variable.default is None:
        return UNSET
    if choices and isinstance(value, str):
        if value not in choices:
            raise unknown_name(name, value, choices)
        return float(choices.index(value))
    if not isinstance(value, Real) or (isinstance(value, bool) and variable.kind != "boolean"):
        wanted = {"real": "a number", "integer": "a whole number", "boolean": "true or false"}
        expected = f"one of {', '.join(choices)}" if choices else wanted[variable.kind]
        raise ValueError(f"{name} must be {expected}, not {reprlib.repr(value)}")
    number: float = value  # type: ignore[assignment]
    if variable.compass and not variable.low <= number <= variable.high:
        return _wrapped(variable, number)
    high = len(choices) - 1 if choices else variable.high
    if not variable.low <= number <= high:  # NaN fails this too
        limits = f"{variable.low:.10g} to {high:.10g} {variable.unit.removeprefix('1')}".rstrip()
        raise ValueError(f"{name} must be from {limits}, not {reprlib.repr(value)}")
    if variable.kind != "real" and number != int(number):
        raise ValueError(f"{name} must be a whole number, not {number}")
    return float(number)


def check_inputs(
    values: Mapping[str, object], parts: Sequence[str], tanks: Sequence[str] = ()
) -> dict[str, float]:
    """Check all the inputs of one change, for a ship with these parts and tanks."""
    checked = {}
    for name, value in values.items():
        variable = INPUTS.get(name)
        if variable is None:
            raise unknown_name("input", name, INPUTS)
        if name not in NAMED_INPUTS:
            checked[name] = check_value(variable, value)
        elif name in PART_INPUTS:
            checked[name] = check_value(variable, value, parts)
        elif tanks or value is None:
            checked[name] = check_value(variable, value, tanks)
        else:
            raise ValueError(f"{name} cannot be {reprlib.repr(value)}: this ship has no tanks")
    return checked


def default_value(name: str) -> float | bool | str | None:
    """An input's default, as a person would write it."""
    row = INPUTS[name]
    return None if row.default is None else plain_value(row, float(row.default))


def plain_value(
    variable: Variable, number: float, choices: Sequence[str] = ()
) -> float | bool | str | None:
    """The reverse of `check_value`: an input or parameter as a person would write it."""
    choices = choices or variable.choices
    if number == UNSET:
        return None
    if choices:
        return choices[int(number)]
    if variable.kind == "real":
        return number
    return bool(number) if variable.kind == "boolean" else int(number)
