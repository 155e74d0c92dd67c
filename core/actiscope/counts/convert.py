"""Reduce a raw signal to 15 s epochs on the clock, in bounded memory."""

import math
import os
from collections import deque
from collections.abc import Callable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from dataclasses import dataclass
from datetime import timedelta
from typing import TypeVar

import numpy as np

from actiscope.arrays import Floats
from actiscope.counts.signal import RawBlock, RawSignal
from actiscope.counts.te_lindert import (
    BAND_HZ,
    EPOCH_S,
    LOWEST_TRUSTED_RATE_HZ,
    scale_to_counts,
    sum_binned_peaks,
)
from actiscope.errors import InputError
from actiscope.progress import Progress, no_progress
from actiscope.recording import Recording, require_plausible_length

PEAK_SUMS = "te_lindert_sums"
"""The raw channel from which either wrist position's counts follow without the raw file."""
RESTLESSNESS = "largest_axis_sd_g"

_MAX_THREADS = 4
_T = TypeVar("_T")


@dataclass(frozen=True)
class _Epochs:
    first: int
    values: dict[str, Floats]


def why_no_counts(signal: RawSignal) -> str | None:
    if signal.rate_hz <= 2 * BAND_HZ[1]:
        return (
            f"it was recorded at {signal.rate_hz:g} Hz. Actiwatch counts are made from movement of 3 to 11 Hz, "
            "which needs more than 22 Hz. Set the device to 30 Hz or more."
        )
    if not _whole_epochs(signal.first_second, signal.last_second, signal.rate_hz):
        return (
            f"it holds only {signal.last_second - signal.first_second:.0f} s of data, "
            f"which do not cover one whole {EPOCH_S} s epoch."
        )
    return None


def convert_signal(signal: RawSignal, progress: Progress = no_progress) -> Recording:
    """Counts, light, temperature and button per 15 s. An epoch that a gap touches is missing."""
    if reason := why_no_counts(signal):
        raise InputError(reason)
    require_plausible_length(signal.last_second - signal.first_second)
    epochs = _whole_epochs(signal.first_second, signal.last_second, signal.rate_hz)
    channels = {PEAK_SUMS: np.full(len(epochs), np.nan)}
    for part in _map_blocks(signal, lambda block: _reduce(block, signal.rate_hz), progress):
        for name, values in part.values.items():
            if name not in channels:
                channels[name] = np.full(len(epochs), np.nan)
            at = part.first - epochs.start
            channels[name][at : at + len(values)] = values
    problems = list(signal.problems)
    if signal.rate_hz < LOWEST_TRUSTED_RATE_HZ:
        problems.append(
            f"Recorded at {signal.rate_hz:g} Hz. The conversion to counts was validated at 50 Hz, "
            "and below 30 Hz counts may be too low."
        )
    button = channels.pop("button", None)
    raw = {name: channels.pop(name) for name in (PEAK_SUMS, RESTLESSNESS) if name in channels}
    return Recording(
        signal.origin + timedelta(seconds=epochs.start * EPOCH_S),
        EPOCH_S,
        scale_to_counts(raw[PEAK_SUMS], "te-lindert"),
        markers=None if button is None else button == 1,
        channels=channels,
        problems=tuple(problems),
        details=signal.details,
        _raw=raw,
    )


def count_and_average(signal: RawSignal, progress: Progress = no_progress) -> tuple[int, list[float]]:
    """The number of samples and the mean of each axis in g."""

    def totals(block: RawBlock) -> Floats:
        own = slice(block.own.start, block.own.stop)
        return np.array([len(block.own), *(axis[own].sum() for axis in block.axes)])

    samples, *sums = np.sum(list(_map_blocks(signal, totals, progress)), axis=0).tolist()
    return int(samples), [total / samples for total in sums]


def _map_blocks(signal: RawSignal, work: Callable[[RawBlock], _T], progress: Progress) -> Iterator[_T]:
    """Results in order, with only a few blocks in memory at a time."""
    threads = min(os.cpu_count() or 1, _MAX_THREADS)
    pending: deque[Future[_T]] = deque()
    with ThreadPoolExecutor(threads) as pool:
        for number, load in enumerate(signal.blocks):
            progress(number / len(signal.blocks))
            pending.append(pool.submit(lambda load: work(load()), load))
            if len(pending) > threads:
                yield pending.popleft().result()
        while pending:
            yield pending.popleft().result()


def _whole_epochs(first_second: float, last_second: float, rate_hz: float) -> range:
    """Epochs, counted from the origin, of which no sample is lacking."""
    slack = 0.99 / rate_hz
    return range(math.ceil((first_second - slack) / EPOCH_S), math.floor((last_second + 1e-6) / EPOCH_S))


def _reduce(block: RawBlock, rate_hz: float) -> _Epochs:
    """The whole epochs that begin among the block's own samples."""
    owned = _whole_epochs(block.seconds_of(block.own.start), block.anchor_seconds[-1], rate_hz)
    following = _whole_epochs(block.seconds_of(block.own.stop), 0, rate_hz).start
    epochs = range(owned.start, min(owned.stop, following))
    if not epochs:
        return _Epochs(0, {})
    seconds = np.arange(epochs.start * EPOCH_S, epochs.stop * EPOCH_S + 1, dtype=float)
    second_edges = block.first_samples(seconds)
    edges = second_edges[::EPOCH_S]

    def means(samples: Floats) -> Floats:
        result: Floats = np.add.reduceat(samples[: edges[-1]], edges[:-1]) / np.diff(edges)
        return result

    variance = np.max([means(axis * axis) - means(axis) ** 2 for axis in block.axes], axis=0)
    values = {
        PEAK_SUMS: sum_binned_peaks(block.axes[2], second_edges, rate_hz),
        RESTLESSNESS: np.sqrt(np.maximum(variance, 0)),
    }
    if block.light is not None:
        values["light"] = means(block.light)
    if block.button is not None:
        values["button"] = np.logical_or.reduceat(block.button[: edges[-1]], edges[:-1]).astype(float)
    if block.anchor_temperature is not None:
        values["temperature"] = means(np.repeat(block.anchor_temperature, np.diff(block.anchor_samples)))
    return _Epochs(epochs.start, values)
