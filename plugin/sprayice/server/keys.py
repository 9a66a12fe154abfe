"""A folder of CURVE keys: making them, and admitting the clients that hold them."""

import json
import os
import re
import threading
from contextlib import suppress
from pathlib import Path

import zmq
from zmq.utils import z85

from sprayice_protocol.checks import unknown_name
from sprayice_protocol.keys import (
    INSTRUCTOR,
    KEY_FORMAT,
    ROLE_FORMAT,
    ROLES,
    read_key_file,
    read_keys,
)

SERVER_FILE = "server.key"
ROLE_PROPERTY = "User-Id"  # ZeroMQ puts it on every frame from an admitted client
_ZAP_ADDRESS = "inproc://zeromq.zap.01"
_NAME = re.compile(r"\w[\w.-]{0,63}")


def _write(path: Path, role: str = INSTRUCTOR, **keys: bytes) -> None:
    head = {"format": KEY_FORMAT} if role == INSTRUCTOR else {"format": ROLE_FORMAT, "role": role}
    content = {**head, **{name: key.decode() for name, key in keys.items()}}
    path.parent.mkdir(parents=True, exist_ok=True)
    descriptor = os.open(path, os.O_WRONLY | os.O_CREAT | os.O_EXCL, 0o600)
    with os.fdopen(descriptor, "w", encoding="utf-8") as file:
        file.write(json.dumps(content, indent=2) + "\n")


def make_keys(folder: Path, names: list[str], role: str = INSTRUCTOR) -> list[Path]:
    """Make and allow a key for each client, and the server's if it has none. Overwrites none."""
    if role not in ROLES:
        raise unknown_name("role", role, ROLES)
    files = [(folder / "clients" / f"{n}.key", folder / "allowed" / f"{n}.pub") for n in names]
    for name, pair in zip(names, files, strict=True):
        if not _NAME.fullmatch(name):
            raise ValueError(f"{name!r}: name a client with letters, digits, '-', '_' and '.'")
        if [other.lower() for other in names].count(name.lower()) > 1:
            raise ValueError(f"{name} is named twice")
        for path in pair:
            if path.exists():
                raise ValueError(f"{path} exists; delete it first to make {name} a new key")
    if not (folder / SERVER_FILE).exists():
        public, secret = zmq.curve_keypair()
        _write(folder / SERVER_FILE, public=public, secret=secret)
    (server,) = read_keys(folder / SERVER_FILE, "public")
    for client_file, allowed_file in files:
        public, secret = zmq.curve_keypair()
        _write(client_file, public=public, secret=secret, server=server)
        _write(allowed_file, role, public=public)
    return [client_file for client_file, _ in files]


def _admission(path: Path) -> tuple[bytes, str]:
    """A client's public key and its role. A file that names no role gives every right."""
    (key,) = read_keys(path, "public")
    content = read_key_file(path)
    role = content.get("role", INSTRUCTOR if content["format"] == KEY_FORMAT else None)
    if role not in ROLES:
        raise ValueError(f"{path}: {unknown_name('role', role, ROLES)}")
    return key, role


class AllowedKeys:
    """The keys that a server admits. It reads the folder at each connection."""

    def __init__(self, folder: Path) -> None:
        if not (folder / SERVER_FILE).is_file():
            raise ValueError(f"{folder}: has no {SERVER_FILE}; make keys with `sprayice keys`")
        (self.server_secret,) = read_keys(folder / SERVER_FILE, "secret")
        self._folder = folder / "allowed"
        if not [_admission(path) for path in self._folder.glob("*.pub")]:
            raise ValueError(f"{self._folder}: allows no key; make one with `sprayice keys`")

    def role_of(self, key: bytes) -> str | None:
        """The role of a public key, or None if it is not admitted."""
        with suppress(OSError):  # the folder has gone
            for path in sorted(self._folder.glob("*.pub")):
                with suppress(ValueError, OSError):  # one bad file must not shut out the others
                    admitted, role = _admission(path)
                    if admitted == key:
                        return role
        return None

    def guard(self, context: zmq.Context) -> None:
        """Answer for each new connection, until the context ends. Call it before any bind.

        The exchange is ZAP (ZeroMQ RFC 27). pyzmq's own authenticator needs an asyncio loop that
        can watch sockets, and the default loop of Windows cannot. This only blocks in a thread.
        """
        door = context.socket(zmq.REP)
        door.set(zmq.LINGER, 0)
        door.bind(_ZAP_ADDRESS)
        threading.Thread(target=self._answer, args=(door,), name="keys", daemon=True).start()

    def _answer(self, door: zmq.Socket) -> None:
        with door, suppress(zmq.ContextTerminated):
            while True:
                version, number, _domain, _address, _id, mechanism, *key = door.recv_multipart()
                role = self.role_of(z85.encode(key[0])) if mechanism == b"CURVE" else None
                verdict = [b"200", b"OK", role.encode()] if role else [b"400", b"Unknown key", b""]
                door.send_multipart([version, number, *verdict, b""])
