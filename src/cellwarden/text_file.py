"""Text files as people save them: gzipped or not, in any common encoding, with any line end."""

import codecs
import gzip
import io
import zlib
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import BinaryIO, TextIO, cast

from cellwarden.errors import InputError

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_OTHER_FORMATS = {
    b"PK\x03\x04": "a spreadsheet or a zip archive; save the table as CSV",
    b"\xd0\xcf\x11\xe0": "an Excel workbook; save the table as CSV",
    b"SQLite format": "a SQLite database, not text",
    b"\xfd7zXZ": "compressed with xz; unpack it, or use gzip",
    b"\x28\xb5\x2f\xfd": "compressed with zstd; unpack it, or use gzip",
}
_FALLBACK = "cellwarden.cp1252"


def _as_windows_text(error: UnicodeError) -> tuple[str, int]:
    """Bytes that are not UTF-8 are nearly always a degree sign or an accent from a Windows code page."""
    assert isinstance(error, UnicodeDecodeError)
    return error.object[error.start : error.end].decode("cp1252", "replace"), error.end


codecs.register_error(_FALLBACK, _as_windows_text)


def _encoding(start: bytes, path: Path) -> str:
    for mark, encoding in _MARKS:
        if start.startswith(mark):
            return encoding
    for mark, what in _OTHER_FORMATS.items():
        if start.startswith(mark):
            raise InputError(f"is {what}", path, 1)
    for encoding, high_bytes, low_bytes in (
        ("utf-16-le", start[1::2], start[::2]),
        ("utf-16-be", start[::2], start[1::2]),
    ):
        if high_bytes.count(0) > 0.8 * len(high_bytes) and 0 not in low_bytes:
            return encoding
    if sum(byte < 9 or 13 < byte < 26 for byte in start.rstrip(b"\0")) > 0.04 * len(start) + 2:
        raise InputError("is not a text file", path, 1)
    return "utf-8-sig"


@dataclass(frozen=True)
class TextFile:
    """An open file. Lines end in \\n whatever the file has. `stored.tell()` says how far reading has come."""

    text: TextIO
    stored: BinaryIO


@contextmanager
def open_text(path: Path, encoding: str | None = None) -> Iterator[TextFile]:
    """Open a file for reading. A file that is missing or damaged raises InputError, while reading too."""
    if path.is_dir():
        raise InputError("is a folder; give the files in it", path)
    if path.exists() and not path.is_file():
        raise InputError("is a pipe or a device; save it to a file first", path)
    with ExitStack() as stack:
        try:
            stored = stack.enter_context(path.open("rb"))
        except OSError as error:
            raise InputError(f"cannot be read: {error.strerror}", path) from error
        try:
            plain = cast(BinaryIO, gzip.GzipFile(fileobj=stored)) if stored.peek(2)[:2] == b"\x1f\x8b" else stored
            found = _encoding(plain.read(1024), path)
            plain.seek(0)
            errors = _FALLBACK if found == "utf-8-sig" and not encoding else "replace"
            yield TextFile(stack.enter_context(io.TextIOWrapper(plain, encoding or found, errors)), stored)
        except (EOFError, zlib.error, gzip.BadGzipFile) as error:
            raise InputError(f"the gzip data is cut short or damaged ({error})", path) from error
