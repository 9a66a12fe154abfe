"""From a state message to Signal K's paths, in the SI units that it requires."""

import hashlib
import json
import math
import re
import uuid
from collections.abc import Iterable, Mapping
from typing import Any, NamedTuple

from sprayice_protocol.messages import Message
from sprayice_protocol.variables import OUTPUTS, ROLL_PERIOD_CAP_S

ATTITUDE = "navigation.attitude"
_NOTIFICATIONS = "notifications.icing"
_STATES = {"alarm": "alarm", "warning": "warn", "caution": "alert"}
_RAD = math.pi / 180


class Reading(NamedTuple):
    output: str
    name: str
    units: str
    factor: float = 1.0


# Signal K has no paths for these. Dashboards are set up by them, so they never change.
READINGS = {
    "navigation.stability.metacentricHeight": Reading("gm_m", "GM", "m"),
    "navigation.stability.rollPeriod": Reading("roll_period_s", "Roll period", "s"),
    "navigation.stability.list": Reading("list_deg", "List", "rad", _RAD),
    "environment.icing.mass": Reading("ice_mass_kg", "Ice on board", "kg"),
    "environment.icing.rate": Reading("icing_rate_kg_h", "Icing rate", "kg/s", 1 / 3600),
    "environment.icing.dimensionA": Reading("dimension_a_m", "Dimension A", "m"),
}
CLEARED = {"state": "normal", "method": [], "message": "Cleared"}
SERVER_LOST = {
    f"{_NOTIFICATIONS}.server_lost": {
        "state": "warn",
        "method": ["visual", "sound"],
        "message": "No ice or stability data from the server",
    }
}
NO_VALUES = dict.fromkeys(READINGS) | {ATTITUDE: dict.fromkeys(("roll", "pitch", "yaw"))}


def values(outputs: Message) -> dict[str, Any]:
    """Roll and pitch have our signs: starboard down and bow up are positive."""
    if outputs["roll_period_s"] >= ROLL_PERIOD_CAP_S:  # she has none once GM is not positive
        outputs = outputs | {"roll_period_s": None}
    angles = {"roll": "roll_deg", "pitch": "pitch_deg", "yaw": "ship_heading_deg"}
    return {
        ATTITUDE: {axis: outputs[name] * _RAD for axis, name in angles.items()},
        **{
            path: None if outputs[row.output] is None else outputs[row.output] * row.factor
            for path, row in READINGS.items()
        },
    }


def names_and_units() -> dict[str, Any]:
    return {
        path: {
            "displayName": row.name,
            "units": row.units,
            "description": OUTPUTS[row.output].meaning,
        }
        for path, row in READINGS.items()
    }


def _path(alert: str) -> str:
    return f"{_NOTIFICATIONS}." + re.sub(r"\W", "_", alert, flags=re.ASCII)


def all_cleared(alerts: Iterable[str]) -> dict[str, Any]:
    return dict.fromkeys([*map(_path, alerts), *SERVER_LOST], CLEARED)


def notifications(alerts: list[Message]) -> dict[str, Any]:
    """An alert that is acknowledged, or only a caution, makes no sound."""
    found = {}
    for alert in alerts:
        is_quiet = alert["acknowledged"] or alert["level"] == "caution"
        found[_path(alert["name"])] = {
            "state": _STATES.get(alert["level"], "warn"),
            "method": ["visual"] if is_quiet else ["visual", "sound"],
            "message": alert["text"],
        }
    return found


def vessel(name: str) -> str:
    """The same name always gives the same vessel. Signal K wants a UUID of version 4."""
    identity = uuid.UUID(bytes=hashlib.sha256(name.encode()).digest()[:16], version=4)
    return f"vessels.urn:mrn:signalk:uuid:{identity}"


def delta(kind: str, by_path: Mapping[str, Any], context: str | None = None) -> bytes:
    """One datagram. `kind` is `values` or `meta`. With no context it is the server's own vessel."""
    entries = [{"path": path, "value": value} for path, value in by_path.items()]
    message = {"updates": [{"$source": "sprayice", kind: entries}]}
    return json.dumps({"context": context, **message} if context else message).encode()
