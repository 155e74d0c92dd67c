"""The peer: actfast reads the file and scipy filters it, producing only te Lindert's counts."""

import sys

import actfast
import numpy as np
from scipy.signal import butter, sosfiltfilt

samples = actfast.read(sys.argv[1])["timeseries"]["high_frequency"]
filtered = np.abs(sosfiltfilt(butter(5, (3, 11), "bandpass", fs=100, output="sos"), samples["acceleration"][:, 2]))
nanoseconds = samples["datetime"]
edges = nanoseconds.searchsorted(np.arange(nanoseconds[0], nanoseconds[-1], 10**9))
bins = np.minimum(np.floor(np.maximum.reduceat(filtered, edges) * 128 / 5) + 1, 128)
sums = bins[: len(bins) // 15 * 15].reshape(-1, 15).sum(axis=1)
print(np.floor(np.maximum(sums - 18, 0) * 3.07 + 0.5).sum())
