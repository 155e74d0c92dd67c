"""What a raw reader hands to the conversion."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from datetime import datetime

import numpy as np

from actiscope.arrays import Flags, Floats, Indices
from actiscope.recording import Details

MARGIN_S = 30
"""Samples that a block carries beyond its own: the rest of its last epoch, and time for a filter to settle."""


@dataclass(frozen=True, eq=False)
class RawBlock:
    """Samples without a gap. Those in `own` belong to no other block; the others are its margins.

    Time is given at anchors, in seconds after the signal's origin, and runs evenly between them. The
    first anchor is sample 0 and the last is one past the final sample.
    """

    axes: tuple[Floats, Floats, Floats]
    own: range
    anchor_samples: Indices
    anchor_seconds: Floats
    light: Floats | None = None
    button: Flags | None = None
    anchor_temperature: Floats | None = None

    def first_samples(self, seconds: Floats) -> Indices:
        """The first sample at or after each of these times."""
        position = np.interp(seconds, self.anchor_seconds, self.anchor_samples)
        # The tolerance keeps a sample that lies exactly on a second from slipping into the one before.
        return np.ceil(position - 1e-4).astype(np.int64)

    def seconds_of(self, sample: int) -> float:
        return float(np.interp(sample, self.anchor_samples, self.anchor_seconds))


@dataclass(frozen=True, eq=False)
class RawSignal:
    """A raw file that has been indexed but not loaded. Its blocks can be read in any order, on any thread."""

    origin: datetime
    """Midnight before the first sample."""
    first_second: float
    last_second: float
    """Where the last sample ends."""
    rate_hz: float
    blocks: Sequence[Callable[[], RawBlock]]
    details: Details
    problems: tuple[str, ...]
