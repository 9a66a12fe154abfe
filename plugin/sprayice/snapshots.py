"""Snapshots, format 1: one msgpack map that stores every field under its name.

A later release ignores nothing that it finds, and starts a field that it has added from zero, or
from its default. A field that changes its meaning or length needs a new format and a migration.
"""

import zlib
from math import isfinite
from typing import Any

import msgpack
import numpy as np

from sprayice.physics.memory import layout
from sprayice.physics.memory.buffers import Buffers
from sprayice.ships import Ship
from sprayice_protocol.checks import check_inputs, check_value
from sprayice_protocol.variables import INPUTS, PARAMETERS, UNSET, Variable

KIND = "sprayice snapshot"
FORMAT = 1
_REMAINDER = Variable("remainder_s", "s", "", -1e-5, 1)
_STATE_FIELDS = layout.STATE.names or ()
_ELEMENT_FIELDS = {
    name: layout.ICE_BLOCK[name].base.newbyteorder("<") for name in layout.ICE_BLOCK.names or ()
}


def encode(ship: Ship, buffers: Buffers, remainder_s: float) -> bytes:
    state = buffers.state_record
    body = msgpack.packb(
        {
            "parameters": dict(
                zip(PARAMETERS, buffers.settings.view(np.float64).tolist(), strict=False)
            ),
            "inputs": dict(zip(INPUTS, buffers.inputs.view(np.float64).tolist(), strict=True)),
            "remainder_s": remainder_s,
            "state": {name: getattr(state, name).tolist() for name in _STATE_FIELDS},
            "elements": {
                name: buffers.read_elements(name).astype(stored, copy=False).tobytes()
                for name, stored in _ELEMENT_FIELDS.items()
            },
        }
    )
    head = {"kind": KIND, "format": FORMAT, "ship": ship.name, "fingerprint": ship.fingerprint}
    head |= {"loading": ship.loading, "crc32": zlib.crc32(body), "body": body}
    return bytes(msgpack.packb(head))


def _body(ship: Ship, snapshot: bytes) -> Any:
    try:
        head = msgpack.unpackb(snapshot)
    except (ValueError, TypeError):
        head = None
    if not isinstance(head, dict) or head.get("kind") != KIND:
        raise ValueError("this is not a snapshot, or it is cut short")
    if head.get("format") != FORMAT:
        raise ValueError(
            f"the snapshot has format {head.get('format')}; this release reads {FORMAT}"
        )
    if head.get("fingerprint") != ship.fingerprint:
        loading = head.get("loading", ship.loading)
        if head.get("ship") == ship.name and loading != ship.loading:
            raise ValueError(f"the snapshot is from the loading {loading!r}, not {ship.loading!r}")
        other = "another version of " if head.get("ship") == ship.name else ""
        raise ValueError(
            f"the snapshot is from another ship: {other}{head.get('ship')!r}, not {ship.name!r}"
        )
    body = head.get("body")
    if not isinstance(body, bytes) or zlib.crc32(body) != head.get("crc32"):
        raise ValueError("the snapshot is damaged: its checksum does not match")
    return msgpack.unpackb(body)


def _finite(name: str, values: Any) -> Any:
    if not (isfinite(values) if type(values) is float else np.isfinite(values).all()):
        raise ValueError(f"{name} is not finite")
    return values


def _with_lasting_water(state: dict[str, Any]) -> dict[str, Any]:
    """In a snapshot that does not tell lasting water from passing seas, all of it lasts."""
    fields = ("lasting_water_kg", "smoothed_water_kg", "least_water_kg", "earlier_least_water_kg")
    return dict.fromkeys(fields, state.get("trapped_water_kg", 0.0)) | state


def decode(ship: Ship, snapshot: bytes) -> tuple[Buffers, float]:
    """New buffers and the carried part of a second. Raises ValueError with the cause."""
    body = _body(ship, snapshot)
    try:
        settings = {name: row.default or 0.0 for name, row in PARAMETERS.items()}
        for name, number in body["parameters"].items():
            settings[name] = check_value(PARAMETERS[name], number)
        buffers = Buffers(ship.packed, settings)
        inputs, state = buffers.inputs.view(layout.INPUT), buffers.state_record
        for name, number in body["inputs"].items():
            given = None if number == UNSET else number
            checked = check_inputs({name: given}, ship.parts, ship.tanks)[name]
            inputs[name] = checked
        for name, value in _with_lasting_water(body["state"]).items():
            setattr(state, name, _finite(name, value))
        for name, data in body["elements"].items():
            buffers.write_elements(name, _finite(name, np.frombuffer(data, _ELEMENT_FIELDS[name])))
        return buffers, check_value(_REMAINDER, body["remainder_s"])
    except (ValueError, TypeError, KeyError, AttributeError) as error:
        raise ValueError(f"the snapshot is damaged, or from a later release: {error}") from None
