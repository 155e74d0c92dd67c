"""From the epochs of a file to the epochs that are scored."""

from collections.abc import Callable
from dataclasses import replace
from functools import lru_cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

from actiscope.arrays import Floats
from actiscope.counts.convert import PEAK_SUMS, RESTLESSNESS
from actiscope.counts.te_lindert import SLOPES, scale_to_counts
from actiscope.errors import InputError
from actiscope.recording import Recording
from actiscope.settings import EPOCH_LENGTHS, Settings
from actiscope.wording import listed, quoted


def is_converted(recording: Recording) -> bool:
    """Whether the counts were made from raw acceleration."""
    return PEAK_SUMS in recording._raw


def possible_epoch_lengths(recording: Recording) -> list[int]:
    return [length for length in EPOCH_LENGTHS if length % recording.epoch_s == 0]


def scoring_epochs(recording: Recording, settings: Settings) -> Recording:
    """The recording under the settings' conversion and epoch length, or the shortest length it allows."""
    possible = possible_epoch_lengths(recording)
    if not possible:
        raise InputError(
            f"its epochs are {recording.epoch_s} s long. Actiwatch scoring is defined only for epochs of "
            "15, 30, 60 or 120 s, or shorter ones that add up to those."
        )
    if settings.conversion not in SLOPES:
        raise InputError(f"there is no conversion {quoted(settings.conversion)}. Use {listed([*SLOPES], 'or')}.")
    epoch_s = settings.epoch_s if settings.epoch_s in possible else possible[0]
    return _prepared(recording, settings.conversion if is_converted(recording) else "", epoch_s)


@lru_cache(maxsize=4)
def _prepared(recording: Recording, conversion: str, epoch_s: int) -> Recording:
    if conversion:
        recording = replace(recording, counts=scale_to_counts(recording._raw[PEAK_SUMS], conversion))
    return recording if epoch_s == recording.epoch_s else _merge(recording, epoch_s)


def _merge(recording: Recording, epoch_s: int) -> Recording:
    """Sum into longer epochs that lie on the clock. One missing part makes the whole epoch missing."""
    factor = epoch_s // recording.epoch_s
    start = recording.start
    skip = -((start.hour * 3600 + start.minute * 60 + start.second) // recording.epoch_s) % factor
    length = (len(recording) - skip) // factor
    if length < 1:
        raise InputError(f"it is too short to fill one epoch of {epoch_s} s.")

    def parts(values: NDArray[Any]) -> Any:
        return values[skip : skip + length * factor].reshape(length, factor)

    def mean(values: Floats) -> Floats:
        present = (~np.isnan(parts(values))).sum(axis=1)
        means: Floats = np.nansum(parts(values), axis=1) / np.where(present, present, np.nan)
        return means

    combine: dict[str, Callable[..., Floats]] = {PEAK_SUMS: np.sum, RESTLESSNESS: np.max}
    return replace(
        recording,
        start=recording.time_of(skip),
        epoch_s=epoch_s,
        counts=parts(recording.counts).sum(axis=1),
        off_wrist=None if recording.off_wrist is None else parts(recording.off_wrist).any(axis=1),
        markers=None if recording.markers is None else parts(recording.markers).any(axis=1),
        channels={name: mean(values) for name, values in recording.channels.items()},
        _raw={name: combine[name](parts(values), axis=1) for name, values in recording._raw.items()},
        _vendor=None,
    )
