"""XDR: groups of type, value, unit and name. Each maker has its own names."""

import re
from typing import NamedTuple

from sprayice.files.units import squash
from sprayice.gateways.nmea.fields import Fields, Found
from sprayice.gateways.nmea.sentences import BadSentence

# For each type, the input and what is left of a maker's name once the words for the quantity are
# taken out: AIRTEMP, TempAir, AIRT and ENV_OUTAIR_T all name the air. Other names, such as those
# of engines, cabins and wind chill, are left alone.
_OUTSIDE = "air|out|outside|outdoor|outair|outsideair|ambient|ext|external|exterior"
_NAMES = {
    "C": {
        "air_temp_c": f"(temp(erature)?|t)?({_OUTSIDE})(temp(erature)?|tmp|t)?|atmp|oat|ta",
        "sea_temp_c": "(temp(erature)?|t)?(water|sea|seawater)(temp(erature)?|tmp|t)?"
        "|wthi|wtmp|sst|tw",
    },
    "P": {
        "pressure_hpa": f"({_OUTSIDE}|atm(os?|ospheric)?|baro(met(er|ric))?)(pres(s|sure)?|p)?"
        "|pres(s|sure)?(air|atm)|stnp|qnh|qfe|pa"
    },
    "H": {
        "humidity_pct": f"({_OUTSIDE})?(rel(ative)?|r)?(hum(id(ity)?)?|h)({_OUTSIDE})?"
        f"|{_OUTSIDE}|ua"
    },
    "L": {"salinity_ppt": "(sea|water)?sal(inity)?"},
    "A": {"host_roll_deg": "(roll|heel)(angle)?", "host_pitch_deg": "(ptch|pitch|trim)(angle)?"},
}
_PATTERNS = {
    kind: {name: re.compile(f"(env)?({pattern})0?1?") for name, pattern in names.items()}
    for kind, names in _NAMES.items()
}
_WEATHER_TALKER = "WI"
_NAMELESS = {"C": "air_temp_c", "P": "pressure_hpa", "H": "humidity_pct"}
_UNIT = {"H": "P", "L": "S", "A": "D"}


class _Group(NamedTuple):
    kind: str
    value_index: int
    name: str


def _groups(fields: Fields) -> list[_Group]:
    """Some talkers write a type twice, which puts the later groups out of step."""
    groups, index = [], 0
    while index < len(fields.all) - 2:
        kind, value = fields.text(index), fields.text(index + 1)
        if len(kind) == 1 and kind.isalpha() and value != kind:
            groups.append(_Group(kind, index + 1, fields.text(index + 3)))
            index += 4
        else:
            index += 1
    return groups


def _input_of(group: _Group, groups: list[_Group], talker: str) -> str | None:
    name = squash(group.name.partition("#")[0] or group.name)  # Air#2 is sensor 2 of the air
    for input_name, pattern in _PATTERNS.get(group.kind, {}).items():
        if pattern.fullmatch(name):
            return input_name
    if talker != _WEATHER_TALKER:
        return None
    name = squash(re.sub(r"(?<=.)#[01]$", "", group.name))  # Temp#2 may be anything's
    if group.kind != "C":
        is_plain = not name or name.isdigit() or name in ("press", "pressure")
        return _NAMELESS.get(group.kind) if is_plain else None
    if name.isdigit():
        # Vaisala numbers the air as it does the barometer. The next two are inside the sensor.
        beside = [other.name for other in groups if other.kind in "PH"]
        return "air_temp_c" if group.name in (beside or ["0"]) else None
    is_alone = sum(other.kind == "C" for other in groups) == 1
    return "air_temp_c" if is_alone and name in ("", "temp", "temperature") else None


def read_transducers(fields: Fields) -> Found:
    """Each group stands alone: a broken one is a fault only if no other can be read."""
    found: Found = {}
    fault, groups = None, _groups(fields)
    for group in groups:
        if name := _input_of(group, groups, fields.talker):
            try:
                found[name] = _value(fields, group, name)
            except BadSentence as error:
                fault = error
    if fault and not found:
        raise fault
    return found


def _value(fields: Fields, group: _Group, name: str) -> float | None:
    if group.kind == "C":
        return fields.celsius(group.value_index, name)
    if group.kind == "P":
        return fields.pressure_hpa(group.value_index)
    unit = _UNIT[group.kind]
    return fields.number(group.value_index, name, {unit: 1.0}, unit)


def unread_transducers(fields: Fields) -> list[str]:
    """The type and name of each group that is left alone."""
    groups = _groups(fields)
    return [
        f"{group.kind} {group.name or 'unnamed'}"
        for group in groups
        if not _input_of(group, groups, fields.talker)
    ]
