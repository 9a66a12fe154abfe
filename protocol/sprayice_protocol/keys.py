"""Key files for ZeroMQ CURVE: small JSON files of Z85 keys."""

import json
from os import PathLike
from pathlib import Path
from typing import Any

import zmq
from zmq.utils import z85

HOST, INSTRUCTOR, DISPLAY = ROLES = ("host", "instructor", "display")
KEY_FORMAT = 1
# An admission that limits a key to a role. A release that knows no roles refuses this format,
# where it would otherwise give the key every right.
ROLE_FORMAT = 2
KeyPath = str | PathLike[str]


def read_key_file(path: KeyPath) -> dict[str, Any]:
    """All that a key file holds, once its format is checked."""
    try:
        content = json.loads(Path(path).read_bytes())
        stored_format = content["format"]
    except (ValueError, KeyError, TypeError):
        raise ValueError(f"{path}: not a key file made by `sprayice keys`") from None
    if stored_format not in (KEY_FORMAT, ROLE_FORMAT):
        raise ValueError(f"{path}: key format {stored_format!r} needs a later sprayice")
    return content


def read_keys(path: KeyPath, *names: str) -> list[bytes]:
    """The named keys of a file: `public`, `secret` or `server`."""
    content, keys = read_key_file(path), []
    for name in names:
        if name not in content:
            raise ValueError(f"{path}: has no {name} key; a client needs its file from clients/")
        key = str(content[name]).encode()
        if len(key) != 40 or not set(key) <= set(z85.Z85CHARS):
            raise ValueError(f"{path}: the {name} key is damaged")
        keys.append(key)
    return keys


def use_client_key(socket: zmq.Socket, path: KeyPath) -> None:
    """Make a socket speak CURVE. Call it before connecting."""
    public, secret, server = read_keys(path, "public", "secret", "server")
    socket.curve_publickey, socket.curve_secretkey, socket.curve_serverkey = public, secret, server
