"""From the bytes of a file to text."""

import codecs
import gzip
import re
import unicodedata
import zlib
from pathlib import Path

from actiscope.errors import InputError

MAX_TEXT_BYTES = 500_000_000
GZIP_MAGIC = b"\x1f\x8b"

# UTF-32 first: its little-endian mark begins with UTF-16's.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def read_bytes(path: Path, limit: int | None = None) -> bytes:
    """The file's content, unpacked if it is gzipped; only its first `limit` bytes if that is given."""
    with path.open("rb") as file:
        packed = file.read(2) == GZIP_MAGIC
        file.seek(0)
        wanted = limit or MAX_TEXT_BYTES + 1
        try:
            data = gzip.GzipFile(fileobj=file).read(wanted) if packed else file.read(wanted)
        except (EOFError, zlib.error, gzip.BadGzipFile) as error:
            raise InputError("the compressed file is cut off or damaged. Copy it again.") from error
    if len(data) > MAX_TEXT_BYTES:
        raise InputError(f"it holds more than {MAX_TEXT_BYTES // 10**6} MB of text, which is the limit.")
    return data


def decode(data: bytes) -> str:
    """Decode by byte-order mark, then as strict UTF-8, then as Windows-1252. Lines end in "\\n"."""
    text = _decode(data).replace("\ufeff", "").rstrip("\x00\x1a")
    if "\r" in text:
        text = re.sub(r"\r+\n", "\n", text).replace("\r", "\n")
    return text if text.isascii() else unicodedata.normalize("NFC", text)


def read_text(path: Path) -> str:
    return decode(read_bytes(path))


def word_key(text: str) -> str:
    """A heading without case, spaces, punctuation or non-ASCII letters, so that no code page changes it."""
    return re.sub(r"[^a-z0-9%#]", "", text.lower())


def _decode(data: bytes) -> str:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return data.decode(encoding, errors="replace")
    head = data[:200]
    for encoding, high, low in (("utf-16-le", head[1::2], head[::2]), ("utf-16-be", head[::2], head[1::2])):
        if high.count(0) > 0.8 * len(high) > 0 and not low.count(0):
            return data.decode(encoding, errors="replace")
    try:
        # Not final: a file may be cut in the middle of a character.
        return codecs.getincrementaldecoder("utf-8")().decode(data, final=False)
    except UnicodeDecodeError:
        return data.removeprefix(codecs.BOM_UTF8).decode("cp1252", errors="replace")
