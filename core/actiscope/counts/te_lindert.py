"""te Lindert and Van Someren (2013), Sleep 36:781: Actiwatch counts from the palmar-dorsal axis.

Where the paper is silent: the filter runs forwards and backwards, as in the authors' program; bins are
numbered from 1, so a still wrist sums to 15; and halves round up.
"""

from functools import cache

import numpy as np

from actiscope.arrays import Floats, Indices

EPOCH_S = 15
BAND_HZ = (3.0, 11.0)
LOWEST_TRUSTED_RATE_HZ = 30.0
SLOPES = {"te-lindert": 3.07, "te-lindert-proximal": 3.30}
CONVERSION_LABELS = {"te-lindert": "te Lindert, distal", "te-lindert-proximal": "te Lindert, proximal"}

_BINS = 128
_FULL_SCALE_G = 5.0
_OFFSET = 18


def sum_binned_peaks(z: Floats, second_edges: Indices, rate_hz: float) -> Floats:
    """For each 15 s, the sum of each second's binned peak. `second_edges` are sample numbers in `z`."""
    from scipy.signal import sosfiltfilt

    rectified = np.abs(sosfiltfilt(_band_pass(rate_hz), z)[: second_edges[-1]])
    peaks = np.maximum.reduceat(rectified, second_edges[:-1])
    bins = np.minimum(np.floor(peaks * _BINS / _FULL_SCALE_G) + 1, _BINS)
    sums: Floats = bins.reshape(-1, EPOCH_S).sum(axis=1)
    return sums


def scale_to_counts(sums: Floats, conversion: str) -> Floats:
    # In hundredths, so that a product ending in exactly .5 is not at the mercy of binary fractions.
    hundredths = np.maximum(sums - _OFFSET, 0) * round(SLOPES[conversion] * 100)
    counts: Floats = np.floor((hundredths + 50) / 100)
    return counts


@cache
def _band_pass(rate_hz: float) -> Floats:
    from scipy.signal import butter

    sections: Floats = butter(5, BAND_HZ, btype="bandpass", fs=rate_hz, output="sos")
    return sections
