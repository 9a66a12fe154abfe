"""Gzip, bzip2 and zip files, unpacked in memory and never beyond the size of any other file."""

import bz2
import io
import re
import zipfile
import zlib

from sprayice.files.text import MAX_FILE_BYTES

GZIP, ZIP = b"\x1f\x8b", b"PK\x03\x04"
_BZIP2 = re.compile(rb"BZh[1-9](1AY&SY|\x17rE8P)")
_MAX_MEMBERS = 1000
_MAX_PARTS = 100  # parallel bzip2 makes one of each 900 kB
_TOO_LARGE = f"unpacked, it is larger than {MAX_FILE_BYTES // 2**20} MB"


def is_compressed(data: bytes) -> bool:
    return data.startswith(GZIP) or bool(_BZIP2.match(data))


def decompress(data: bytes, source: str) -> bytes:
    """Gzip or bzip2. Files that were joined after they were compressed come out joined."""
    parts: list[bytes] = []
    room = MAX_FILE_BYTES
    while is_compressed(data):
        kind = "gzip" if data.startswith(GZIP) else "bzip2"
        unpacker = zlib.decompressobj(wbits=31) if kind == "gzip" else bz2.BZ2Decompressor()
        try:
            parts.append(unpacker.decompress(data, room + 1))
        except (zlib.error, OSError) as error:
            raise ValueError(f"{source}: the {kind} file is damaged: {error}") from None
        if (room := room - len(parts[-1])) < 0:
            raise ValueError(f"{source}: {_TOO_LARGE}")
        if not unpacker.eof:
            raise ValueError(f"{source}: the {kind} file is cut short")
        if len(parts) > _MAX_PARTS:
            raise ValueError(f"{source}: the {kind} file has more than {_MAX_PARTS} parts")
        data = unpacker.unused_data
    return b"".join(parts)


def unzip(data: bytes, source: str) -> dict[str, bytes]:
    """The files in an archive, by name."""
    if data.count(b"PK\x01\x02") > _MAX_MEMBERS:
        raise ValueError(f"{source}: the zip file holds more than {_MAX_MEMBERS} files")
    members = {}
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            entries = [entry for entry in archive.infolist() if not entry.is_dir()]
            if sum(entry.file_size for entry in entries) > MAX_FILE_BYTES:
                raise ValueError(_TOO_LARGE)
            for entry in entries:
                # Python cannot hold the other methods to a size while it unpacks them.
                plain = entry.compress_type in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED)
                if not plain or entry.flag_bits & 1:
                    raise ValueError(
                        "the zip file has a password or an unusual compression; unpack it"
                    )
                with archive.open(entry) as file:
                    members[entry.filename] = file.read(entry.file_size + 1)
    except (zipfile.BadZipFile, zlib.error, EOFError, NotImplementedError, OSError) as error:
        raise ValueError(f"{source}: the zip file is damaged: {error}") from None
    except ValueError as error:
        raise ValueError(f"{source}: {error}") from None
    return members
