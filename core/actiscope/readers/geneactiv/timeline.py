"""From coarse page times to a continuous timeline.

Page times are whole or half seconds, while a page may last 4.5 s. Taken at face value they would give
overlaps and holes, so pages follow each other evenly and are pulled only as far as their stamps demand.
"""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from actiscope.arrays import Floats
from actiscope.readers.geneactiv.pages import SAMPLES_PER_PAGE, Pages

_LARGEST_SLIP_S = 1.01


@dataclass(frozen=True, eq=False)
class Run:
    """Consecutive pages without a gap."""

    pages: range
    seconds: Floats
    """The start of each page, and the end of the last."""


def fit_timeline(pages: Pages, rate_hz: float) -> tuple[list[Run], int]:
    """The runs in time order, and how many pages were dropped because their time is out of order."""
    stamps, page_s = pages.stamps, SAMPLES_PER_PAGE / rate_hz
    breaks = np.flatnonzero(np.abs(np.diff(stamps) - page_s) > _LARGEST_SLIP_S) + 1
    edges = sorted({0, *breaks.tolist(), *pages.damaged, len(stamps)})
    pieces = [range(first, stop) for first, stop in pairwise(edges)]
    resolution = 1.0 if np.all(stamps % 1 == 0) else 0.5
    freedom = 0.0 if abs(page_s / resolution - round(page_s / resolution)) < 1e-6 else resolution
    runs: list[Run] = []
    for piece, following in zip(pieces, [*pieces[1:], None], strict=True):
        # One page stamped later than those after it is a damaged stamp, not a leap of the clock.
        if len(piece) == 1 and following and stamps[piece.start] > stamps[following.start]:
            continue
        if runs:
            fresh = np.flatnonzero(stamps[piece.start : piece.stop] >= runs[-1].seconds[-1])
            piece = range(piece.start + int(fresh[0]), piece.stop) if len(fresh) else range(0)
        if piece:
            starts = _follow(stamps[piece.start : piece.stop], page_s, freedom)
            runs.append(Run(piece, np.append(starts, starts[-1] + pages.samples[piece.stop - 1] / rate_hz)))
    return runs, len(stamps) - sum(len(run.pages) for run in runs)


def _follow(stamps: Floats, page_s: float, freedom: float) -> Floats:
    """Even steps that stay within `freedom` seconds of every stamp, and always advance."""
    starts = [float(stamps[0])]
    for stamp in stamps[1:].tolist():
        start = min(max(starts[-1] + page_s, stamp - freedom), stamp + freedom)
        starts.append(max(start, starts[-1] + page_s / 2))
    return np.array(starts)
