"""Dataclasses to MessagePack and back. A field is declared once, and is then stored by itself.

A field may hold plain data, another such dataclass, or an engine. One that a later release adds
needs a default.
"""

from dataclasses import fields, is_dataclass
from typing import Any, TypeVar

import msgpack

from sprayice.engine import Engine

Stored = TypeVar("Stored")


def fields_of(value: Any) -> dict[str, Any]:
    return {field.name: getattr(value, field.name) for field in fields(value)}


def _plain(value: Any) -> Any:
    if isinstance(value, Engine):
        value.refresh()  # so that the bytes do not depend on whether anyone read her outputs
        return value.snapshot()
    return fields_of(value)


def pack(value: Any) -> bytes:
    return bytes(msgpack.packb(value, default=_plain))


def build(kind: type[Stored], stored: dict[str, Any], **given: Any) -> Stored:
    """The reverse of `pack`, for what was unpacked. `given` are the fields that it cannot make."""
    inner = {
        field.name: build(field.type, stored[field.name])
        for field in fields(kind)  # type: ignore[arg-type]
        if isinstance(field.type, type) and is_dataclass(field.type)
        if field.name in stored and field.name not in given
    }
    return kind(**stored | inner | given)
