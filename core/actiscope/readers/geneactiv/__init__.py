"""GENEActiv .bin: a text header, then pages of 300 samples in hexadecimal."""

from dataclasses import dataclass
from datetime import datetime, timedelta
from functools import partial
from itertools import pairwise
from pathlib import Path

import numpy as np

from actiscope.arrays import Floats
from actiscope.counts.signal import MARGIN_S, RawBlock, RawSignal
from actiscope.errors import InputError
from actiscope.readers.geneactiv.header import Header, read_header
from actiscope.readers.geneactiv.pages import SAMPLES_PER_PAGE, Pages, index_pages, read_words
from actiscope.readers.geneactiv.timeline import Run, fit_timeline
from actiscope.readers.source import SourceFile
from actiscope.text.decoding import GZIP_MAGIC
from actiscope.wording import counted, duration_text

PAGES_PER_BLOCK = 800


def recognises(source: SourceFile) -> bool:
    return source.head_text.lstrip().startswith("Device Identity") and "Code:" in source.head_text[:80]


def read(source: SourceFile) -> RawSignal:
    with source.path.open("rb") as file:
        if file.read(2) == GZIP_MAGIC:
            raise InputError("this GENEActiv file is compressed. Unpack it first, then open the .bin file.")
    header = read_header(source.head_text)
    pages = index_pages(source.path, source.progress)
    if not len(pages.stamps):
        raise InputError("this GENEActiv file has a header but no measurements. Extract it from the device again.")
    rate_hz = pages.rate_hz or header.rate_hz
    if not rate_hz:
        raise InputError("this GENEActiv file does not state its measurement frequency.")
    runs, out_of_order = fit_timeline(pages, rate_hz)
    margin = int(MARGIN_S * rate_hz / SAMPLES_PER_PAGE) + 2
    reader = _BlockReader(source.path, header, pages, margin)
    blocks = [
        partial(reader.read, run, first, min(first + PAGES_PER_BLOCK, len(run.pages)))
        for run in runs
        for first in range(0, len(run.pages), PAGES_PER_BLOCK)
    ]
    problems = _problems(header, pages, runs, out_of_order)
    return RawSignal(pages.origin, runs[0].seconds[0], runs[-1].seconds[-1], rate_hz, blocks, header.details, problems)


@dataclass(frozen=True)
class _BlockReader:
    path: Path
    header: Header
    pages: Pages
    margin: int

    def read(self, run: Run, first: int, stop: int) -> RawBlock:
        low, high = max(first - self.margin, 0), min(stop + self.margin, len(run.pages))
        chosen = slice(run.pages.start + low, run.pages.start + high)
        anchors = np.concatenate(([0], np.cumsum(self.pages.samples[chosen])))
        high_word, middle_word, low_word = read_words(self.path, self.pages, chosen)
        # Shifting a signed word right carries the sign of the 12-bit value in its top bits.
        codes = (high_word, (high_word << 12) | (middle_word >> 4), (middle_word << 8) | (low_word >> 8))
        x, y, z = (self._in_g(axis, code.view(np.int16) >> 4) for axis, code in enumerate(codes))
        return RawBlock(
            axes=(x, y, z),
            own=range(anchors[first - low], anchors[stop - low]),
            anchor_samples=anchors,
            anchor_seconds=run.seconds[low : high + 1],
            light=None if self.header.lux is None else self.header.lux.take((low_word >> 2) & 0x3FF),
            button=(low_word & 2) != 0,
            anchor_temperature=self.pages.temperature[chosen],
        )

    def _in_g(self, axis: int, codes: np.ndarray) -> Floats:
        gain, offset = self.header.calibration[axis]
        values: Floats = codes * (100 / gain)
        values -= offset / gain
        return values


def _problems(header: Header, pages: Pages, runs: list[Run], out_of_order: int) -> tuple[str, ...]:
    def when(seconds: float) -> str:
        time: datetime = pages.origin + timedelta(seconds=seconds)
        return f"{time:%Y-%m-%d %H:%M:%S}"

    problems = []
    found = len(pages.stamps) + len(pages.damaged)
    end = when(runs[-1].seconds[-1])
    if pages.cut_off:
        problems.append(f"The file is cut off in the middle of a page. It was read as far as it goes, to {end}.")
    elif found < header.declared_pages:
        problems.append(
            f"The file holds {found:,} of the {header.declared_pages:,} pages that its header announces, "
            f"so it may be cut off. It was read as far as it goes, to {end}."
        )
    if pages.damaged:
        problems.append(f"{counted(len(pages.damaged), 'damaged page')} had to be left out.")
    if out_of_order:
        problems.append(
            f"{counted(out_of_order, 'page')} had a time out of order and had to be left out. "
            "The device's clock may have been reset."
        )
    gaps = [(before.seconds[-1], after.seconds[0]) for before, after in pairwise(runs)]
    if gaps:
        problems.append(
            f"The recording has {counted(len(gaps), 'gap')}, {duration_text(sum(b - a for a, b in gaps) / 60)} "
            f"in all, starting at {when(gaps[0][0])}. Epochs that a gap touches are missing."
        )
    return tuple(problems)
