"""What goes on the wire: encoding, the fields of each operation, errors and limits."""

import reprlib
import sys
from array import array
from collections.abc import Sequence
from typing import Any

import msgpack

from sprayice_protocol.checks import unknown_name

Message = dict[str, Any]

VERSION = 1
DEFAULT_ADDRESS = "tcp://127.0.0.1:5750"
DEFAULT_PUB_ADDRESS = "tcp://127.0.0.1:5751"

LIMITS = {
    "message_bytes": 16 * 2**20,
    "name_length": 100,
    "dt_s": 86_400,
    "step_work": 2_000_000_000,
    "rate": 3600,
    "tick_work": 50_000_000,
    "horizon_s": 172_800,
    "ships": 1000,
    "elements": 10_000_000,
    "points": 50,
    "point_bytes": 512 * 2**20,
    "log_entries": 5000,
    "text_length": 4000,
    "attempts": 10,
}

_Kind = tuple[str, tuple[type, ...]]
_NUMBER: _Kind = ("a number", (float, int))
_INTEGER: _Kind = ("an integer", (int,))
_FLAG: _Kind = ("true or false", (bool,))
_NAME: _Kind = ("a string", (str,))
_TEXT: _Kind = ("text", (str,))
_FILE: _Kind = ("the bytes of a file", (bytes, str))
_MAP: _Kind = ("a map", (dict,))
_NAMES: _Kind = ("a list of names", (list,))
_MAPS: _Kind = ("a list of maps", (list,))
_NUMBERS: _Kind = ("a list of numbers", (list,))

COMMON_FIELDS = {"v": _INTEGER, "op": _NAME, "seq": _INTEGER, "client": _NAME, "ship": _NAME}
_WANTED = {"outputs": _NAMES, "arrays": _NAMES}
OPERATIONS: dict[str, dict[str, _Kind]] = {
    "hello": {"geometry": _FLAG},
    "set": {"inputs": _MAP, **_WANTED, "lost": _NAMES},
    "get": _WANTED,
    "step": {
        "dt_s": _NUMBER,
        "inputs": _MAP,
        **_WANTED,
        "timing": _FLAG,
        "lost": _NAMES,
        "own_clock": _FLAG,
    },
    "state": {"arrays": _NAMES},
    "status": {},
    "override": {"inputs": _MAP, "ramp_s": _NUMBER},
    "release": {"inputs": _NAMES, "owner": _NAME},
    "clock": {"paused": _FLAG, "rate": _NUMBER},
    "load": {
        "scenario": _NAME,
        "data": _FILE,
        "name": _NAME,
        "design": _NAME,
        "copies": _INTEGER,
        "loading": _NAME,
    },
    "load_weather": {
        "data": _FILE,
        "name": _NAME,
        "files": _MAP,
        "from": _NAME,
        "to": _NAME,
        "at": _NAME,
        "columns": _NAMES,
        "encoding": _NAME,
    },
    "add_weight": {
        "name": _NAME,
        "mass_kg": _NUMBER,
        "x_m": _NUMBER,
        "y_m": _NUMBER,
        "z_m": _NUMBER,
    },
    "add_ice": {"mass_kg": _NUMBER, "wind_off_bow_deg": _NUMBER},
    "save": {"name": _NAME},
    "rewind": {"name": _NAME},
    "forget": {"name": _NAME},
    "acknowledge": {"alerts": _NAMES},
    "trainee": {"show": _NAMES, "allow": _NAMES},
    "sign_on": {"name": _NAME, "seat": _NAME},
    "sign_off": {},
    "order": {"inputs": _MAP, "seat": _NAME},
    "report": {"to": _NAME, "text": _TEXT, "output": _NAME, "value": _NUMBER, "seat": _NAME},
    "message": {"text": _TEXT, "sender": _NAME},
    "remark": {"text": _TEXT},
    "plan": {
        "title": _TEXT,
        "aim": _TEXT,
        "briefing": _TEXT,
        "duration_s": _NUMBER,
        "objectives": _MAPS,
        "areas": _MAPS,
        "places": _MAPS,
        "event": _MAP,
        "index": _INTEGER,
    },
    "export": {},
    "store": {"name": _NAME, "replace": _FLAG},
    "fleet": {},
    "chart": {
        "latitude_deg": _NUMBER,
        "longitude_deg": _NUMBER,
        "range_nmi": _NUMBER,
        "shelter": _FLAG,
        "tracks": _FLAG,
    },
    "history": {"after_s": _NUMBER, "after_id": _INTEGER},
    "debrief": {"attempt": _INTEGER, "private": _FLAG},
    "look_ahead": {"horizon_s": _NUMBER, "follow_scenario": _FLAG, "exact": _FLAG, "seas": _NUMBER},
    "icing_polar": {"headings_deg": _NUMBERS, "speeds_ms": _NUMBERS},
}
_REQUIRED = {
    "set": "inputs",
    "override": "inputs",
    "add_weight": "mass_kg",
    "add_ice": "mass_kg",
    "save": "name",
    "rewind": "name",
    "forget": "name",
    "sign_on": "name",
    "order": "inputs",
    "report": "to",
    "message": "text",
    "remark": "text",
    "store": "name",
}
_FIELDS = {op: COMMON_FIELDS | fields for op, fields in OPERATIONS.items()}
_MAY_BE_NIL = ("seq", "client", "ship")
_SMALL_BYTES = 65_536
_MAX_ITEMS = 512


class RequestError(ValueError):
    """A refused request. `code` is one of the protocol's error codes."""

    def __init__(self, code: str, message: str) -> None:
        super().__init__(message)
        self.code = code


def floats(data: bytes) -> Sequence[float]:
    """The numbers in an array from the wire."""
    values = array("f", data)
    if sys.byteorder == "big":
        values.byteswap()
    return values


def _unpack_large(frame: bytes) -> object:
    """Only a file makes a request large. Megabytes of nested maps would stall the server."""
    if len(frame) > LIMITS["message_bytes"]:
        limit = LIMITS["message_bytes"]
        raise RequestError("too_large", f"the request has {len(frame)} bytes; the limit is {limit}")
    containers = iter(range(8))

    def count(container: object) -> object:
        if next(containers, None) is None:
            raise ValueError("too many maps and lists")
        return container

    return msgpack.unpackb(
        frame, max_array_len=_MAX_ITEMS, max_map_len=_MAX_ITEMS, object_hook=count, list_hook=count
    )


def decode_request(frame: bytes) -> Message:
    """The map in a frame, not yet checked."""
    try:
        request = msgpack.unpackb(frame) if len(frame) <= _SMALL_BYTES else _unpack_large(frame)
    except RequestError:
        raise
    except (ValueError, TypeError, OverflowError, msgpack.UnpackException) as error:
        cause = "it looks like JSON" if frame[:2] == b'{"' else str(error) or type(error).__name__
        raise RequestError("bad_message", f"not one MessagePack map: {cause}") from None
    if type(request) is not dict:
        raise RequestError("bad_message", f"a request is a map, not {reprlib.repr(request)}")
    return request


def check_request(request: Message) -> str:
    """Check the version and the names and types of the fields. Returns the operation."""
    if request.get("v") != VERSION:
        given = reprlib.repr(request["v"]) if "v" in request else "missing"
        raise RequestError("bad_version", f"v is {given}; this server speaks version {VERSION}")
    op = request.get("op")
    fields = _FIELDS.get(op) if type(op) is str else None
    if fields is None or op is None:
        raise RequestError("unknown_op", str(unknown_name("op", op, OPERATIONS)))
    for name, value in request.items():
        kind = fields.get(name)
        if kind is None:
            raise RequestError("bad_message", str(unknown_name(f"{op} field", name, fields)))
        if type(value) not in kind[1]:
            if value is not None or name not in _MAY_BE_NIL:
                raise _wrong_type(name, kind, value)
        elif kind is _NAME:
            _check_length(name, value)
        elif kind is _TEXT:
            _check_length(name, value, LIMITS["text_length"])
        elif kind is _NAMES or kind is _NUMBERS or kind is _MAPS:
            _check_list(name, kind, value)
    if op in _REQUIRED and _REQUIRED[op] not in request:
        raise RequestError("bad_message", f"{op} needs the field {_REQUIRED[op]!r}")
    return op


def _wrong_type(name: str, kind: _Kind, value: object) -> RequestError:
    return RequestError("bad_message", f"{name} must be {kind[0]}, not {reprlib.repr(value)}")


def _check_length(name: str, text: str, longest: int = LIMITS["name_length"]) -> None:
    if len(text) > longest:
        raise RequestError("too_large", f"{name} has over {longest} characters")


def _check_list(name: str, kind: _Kind, items: list[Any]) -> None:
    if len(items) > _MAX_ITEMS:
        raise RequestError("too_large", f"{name} has over {_MAX_ITEMS} items")
    types = (_NAME if kind is _NAMES else _MAP if kind is _MAPS else _NUMBER)[1]
    for item in items:
        if type(item) not in types:
            raise _wrong_type(name, kind, items)
    if kind is _NAMES and items:
        _check_length(name, max(items, key=len))
