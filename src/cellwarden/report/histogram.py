"""Quantiles of voltages that arrive a stretch at a time."""

import numpy as np

from cellwarden.logs import Floats


class Histogram:
    """Counts of the values from 0 to `greatest`, each to the nearest `width`."""

    def __init__(self, width: float, greatest: float) -> None:
        self._width = width
        self.counts = np.zeros(round(greatest / width) + 1, np.int64)

    def add(self, values: Floats) -> None:
        bins = np.rint(values / self._width)
        found = np.bincount(bins[(bins >= 0) & (bins < len(self.counts))].astype(np.int64))
        self.counts[: len(found)] += found

    def quantile(self, share: float) -> float:
        """NaN while there are no values."""
        running = np.cumsum(self.counts)
        return float(np.searchsorted(running, max(1, share * running[-1])) * self._width) if running[-1] else np.nan
