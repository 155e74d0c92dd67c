"""Find the pages of a GENEActiv .bin, which vary in length, and read their samples."""

import binascii
import math
import re
from array import array
from dataclasses import dataclass
from datetime import date, datetime
from functools import lru_cache
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from actiscope.arrays import Floats, Indices
from actiscope.errors import InputError
from actiscope.progress import Progress
from actiscope.readers.geneactiv.header import leading_number, true_rate

SAMPLES_PER_PAGE = 300

_DIGITS_PER_SAMPLE = 12
_DIGITS_PER_PAGE = SAMPLES_PER_PAGE * _DIGITS_PER_SAMPLE
_CHUNK_BYTES = 1 << 22
_LONGEST_PAGE_BYTES = 8192
_PAGE_MARK = b"Recorded Data"
_PAGE_LINES = re.compile(
    rb"Recorded Data[^\n]*\n[^\n]*\n[^\n]*\n"
    rb"Page Time: *(\d{4}-\d\d?-\d\d?) (\d\d?):(\d\d):(\d\d)[:.](\d{3})[^\n]*\n"
    rb"[^\n]*\nTemperature:([^\n]*)\n[^\n]*\n[^\n]*\nMeasurement Frequency:([^\n]*)\n"
)
_HEX_DIGITS = b"0123456789ABCDEFabcdef"


@dataclass(frozen=True, eq=False)
class Pages:
    origin: datetime
    offsets: Indices
    """Where each page's digits start in the file."""
    samples: Indices
    stamps: Floats
    """Seconds after `origin`."""
    temperature: Floats
    rate_hz: float | None
    damaged: list[int]
    """For each page that could not be read, the index of the next good one."""
    cut_off: bool


def index_pages(path: Path, progress: Progress) -> Pages:
    offsets, samples, stamps, temperatures = array("q"), array("q"), array("d"), array("d")
    damaged: list[int] = []
    cut_off, rate_label, size = False, b"", max(path.stat().st_size, 1)
    with path.open("rb") as file:
        buffer, base, at_end = b"", 0, False
        while not at_end:
            progress(min(base / size, 1))
            chunk = file.read(_CHUNK_BYTES)
            buffer, at_end = buffer + chunk, not chunk
            # A page that starts near the end of the buffer waits for the next chunk.
            limit = len(buffer) if at_end else max(len(buffer) - _LONGEST_PAGE_BYTES, 0)
            at = buffer.find(_PAGE_MARK)
            while 0 <= at < limit:
                lines = _PAGE_LINES.match(buffer, at)
                digits_at = lines.end() if lines else at + 1
                following = buffer.find(_PAGE_MARK, digits_at)
                is_last = at_end and following < 0
                day = _day_number(lines[1]) if lines else None
                digits = buffer[digits_at : digits_at + _DIGITS_PER_PAGE] if day else b""
                count = _count_samples(digits, is_last)
                if lines and day and count:
                    hour, minute, second, millisecond = map(int, lines.group(2, 3, 4, 5))
                    offsets.append(base + digits_at)
                    samples.append(count)
                    stamps.append((day * 86400 + hour * 3600 + minute * 60 + second) * 1000 + millisecond)
                    temperatures.append(_temperature(lines[6]))
                    rate_label = rate_label or lines[7]
                if is_last:
                    after = buffer[digits_at + _DIGITS_PER_PAGE :].strip()
                    cut_off = count < SAMPLES_PER_PAGE or (bool(after) and _PAGE_MARK.startswith(after))
                elif not count:
                    damaged.append(len(stamps))
                at = following
            buffer, base = buffer[limit:], base + limit
    first_day = int(stamps[0] // 86_400_000) if stamps else 1
    return Pages(
        origin=datetime.fromordinal(first_day),
        offsets=np.array(offsets),
        samples=np.array(samples),
        stamps=(np.array(stamps) - first_day * 86_400_000) / 1000,
        temperature=np.array(temperatures),
        rate_hz=true_rate(rate_label.decode("latin-1")),
        damaged=damaged,
        cut_off=cut_off,
    )


def read_words(path: Path, pages: Pages, chosen: slice) -> NDArray[np.uint16]:
    """The three 16-bit words of every sample on these pages, as three rows."""
    starts = (pages.offsets[chosen] - pages.offsets[chosen.start]).tolist()
    lengths = (pages.samples[chosen] * _DIGITS_PER_SAMPLE).tolist()
    with path.open("rb") as file:
        file.seek(int(pages.offsets[chosen.start]))
        data = memoryview(file.read(starts[-1] + lengths[-1]))
    digits = b"".join(data[start : start + length] for start, length in zip(starts, lengths, strict=True))
    try:
        words = np.frombuffer(binascii.unhexlify(digits), dtype=">u2").reshape(sum(lengths) // 12, 3)
    except ValueError as error:
        raise InputError("the file changed while it was being read. Open it again.") from error
    return np.ascontiguousarray(words.T, dtype=np.uint16)


def _count_samples(digits: bytes, is_last: bool) -> int:
    """A damaged page gives none, since a lost digit shifts every later sample. A cut one gives its start."""
    if is_last:
        digits = digits.rstrip(b"\r\n\x00 ")
    elif len(digits) < _DIGITS_PER_PAGE:
        return 0
    return 0 if digits.translate(None, _HEX_DIGITS) else len(digits) // _DIGITS_PER_SAMPLE


@lru_cache(maxsize=16)
def _day_number(text: bytes) -> int | None:
    try:
        return date(*map(int, text.split(b"-"))).toordinal()
    except ValueError:
        return None


@lru_cache(maxsize=1024)
def _temperature(text: bytes) -> float:
    value = leading_number(text.decode("latin-1"))
    return math.nan if value is None else value
