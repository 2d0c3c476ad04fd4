"""The first reading of a log: what the second one must know before it starts."""

from collections.abc import Iterable

import numpy as np

from cellwarden.logs import Floats, Log
from cellwarden.report.histogram import Histogram

CLOCK_SET_AFTER_S = 1e9
"""A date before September 2001 is a clock that nobody set."""
GREATEST_CURRENT_A = 5000.0
_CLOCK_CHANGE_S = 3700.0


def charge_ah(log: Log) -> Floats:
    """The charge that each row added."""
    if log.current_a is None:
        return np.zeros(len(log))
    return np.where(np.abs(log.current_a) <= GREATEST_CURRENT_A, log.current_a * log.step_s / 3600, 0.0)


class Survey:
    def __init__(self, stretches: Iterable[Log]) -> None:
        self.rows = 0
        self.pack_v = Histogram(0.005, 1000)
        self.amps = Histogram(0.01, GREATEST_CURRENT_A)
        self.first_offset_s: float | None = None
        """Unix time less `time_s`, at the first row that has a date."""
        self._clock_falls = False
        self._latest_unix_s = self._net_ah = 0.0
        self.emptiest = self.fullest = (0.0, np.nan)
        """The net charge at each extreme, and the pack voltage there."""
        for log in stretches:
            if not self.rows:
                self.first = log
            self.rows += len(log)
            self.end_s = float(log.time_s[-1])
            self._add_clock(log)
            self._add_charge(log)

    @property
    def is_dated(self) -> bool:
        """Whether the logger's dates can be believed."""
        return self.first_offset_s is not None and not self._clock_falls

    def _add_clock(self, log: Log) -> None:
        if log.unix_s is None or not (known := log.unix_s > CLOCK_SET_AFTER_S).any():
            return
        unix_s = log.unix_s[known]
        if self.first_offset_s is None:
            self.first_offset_s = float(unix_s[0] - log.time_s[known][0])
        self._clock_falls |= bool((np.diff(unix_s, prepend=self._latest_unix_s) < -_CLOCK_CHANGE_S).any())
        self._latest_unix_s = float(unix_s[-1])

    def _add_charge(self, log: Log) -> None:
        if log.current_a is not None:
            self.amps.add(np.abs(log.current_a))
        if (pack_v := log.pack_v) is None:
            return
        self.pack_v.add(pack_v)
        net_ah = self._net_ah + np.cumsum(charge_ah(log))
        self._net_ah = float(net_ah[-1])
        low, high = int(net_ah.argmin()), int(net_ah.argmax())
        if net_ah[low] <= self.emptiest[0]:
            self.emptiest = float(net_ah[low]), float(np.median(pack_v[max(0, low - 10) : low + 11]))
        if net_ah[high] >= self.fullest[0]:
            self.fullest = float(net_ah[high]), float(np.median(pack_v[max(0, high - 10) : high + 11]))
