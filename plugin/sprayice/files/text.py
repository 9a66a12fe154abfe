"""Bytes to text, however the file was saved. Every reader of users' files starts here."""

import codecs
import re
from pathlib import Path
from typing import NamedTuple

MAX_FILE_BYTES = 64 * 2**20

# UTF-32 comes first, because its little-endian mark starts with that of UTF-16.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_NOT_TEXT = {
    b"PK\x03\x04": "a spreadsheet or a zip archive; save it as CSV or plain text",
    b"\xd0\xcf\x11\xe0": "an Office document; save it as CSV or plain text",
    b"\x1f\x8b": "compressed with gzip; unpack it first",
    b"%PDF": "a PDF document; copy its content to a text file",
    b"{\\rtf": "rich text; save it as plain text",
}
# What other code pages look like when read as Windows-1252: long runs outside ASCII, signs in
# the middle of words, and the bytes that it leaves undefined.
_FOREIGN = re.compile(r"[^\x00-\x7f]{3}|[£¥³¹¼½¾¯¿¡±¶¦ŸŒ][A-Za-zÀ-ÿ]|[^ -`][£¥¹¼¾¯¿¶¦Ÿ]|\ufffd")


class Text(NamedTuple):
    content: str  # lines end in "\n"
    code_page_assumed: bool  # not Unicode, so read as Windows-1252


def read_bytes(path: Path, most_bytes: int = MAX_FILE_BYTES) -> bytes:
    """The content of a file, unless it is far larger than any that is meant for us."""
    try:
        with path.open("rb") as file:
            data = file.read(most_bytes + 1)
    except OSError as error:
        raise ValueError(f"{path}: {error.strerror or error}") from None
    if len(data) > most_bytes:
        raise ValueError(f"{path}: the file is larger than {most_bytes // 2**20} MB")
    return data


def decode(data: bytes, source: str, code_page: str = "") -> Text:
    """Read UTF-8, UTF-16 or UTF-32, with or without a mark, and otherwise the code page that is
    named, or Windows-1252."""
    for signature, what in _NOT_TEXT.items():
        if data.startswith(signature):
            raise ValueError(f"{source}: the file is {what}")
    encoding = wide_encoding(data) or "utf-8"
    try:
        content, assumed = data.decode(encoding), False
    except UnicodeDecodeError as error:
        if encoding != "utf-8":
            raise ValueError(
                f"{source}: the {encoding.upper()} text is damaged at byte {error.start}"
            ) from None
        content = data.removeprefix(codecs.BOM_UTF8).decode(code_page or "cp1252", "replace")
        assumed = not code_page
    content = content.rstrip("\x00\x1a")  # padding, and the end-of-file mark of DOS
    if "\x00" in content:
        raise ValueError(f"{source}: this is not a text file")
    content = content.replace("\ufeff", "").replace("\u200b", "")
    return Text(re.sub(r"(?<!\r)\r++\n", "\n", content).replace("\r", "\n"), assumed)


def check_code_page(name: str) -> None:
    try:
        b"\xff".decode(name, "replace")
    except (LookupError, ValueError):
        raise ValueError(
            f"the encoding {name[:40]!r} is not known; write it as cp1251, cp932 or gbk"
        ) from None


def looks_misread(text: str) -> bool:
    """Whether text that was taken for Windows-1252 was plainly saved in another code page."""
    return bool(_FOREIGN.search(text))


def wide_encoding(data: bytes) -> str | None:
    """The name of the encoding, if it is UTF-16 or UTF-32."""
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    head = data[:4096]
    even_zeros, odd_zeros = head[0::2].count(0), head[1::2].count(0)
    if odd_zeros > len(head) / 4 > even_zeros:
        return "utf-16-le"
    if even_zeros > len(head) / 4 > odd_zeros:
        return "utf-16-be"
    return None
