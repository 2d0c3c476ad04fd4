"""Checks the current's sign against the voltage, which rises when a battery is charged harder."""

import numpy as np

from cellwarden.logs.log import Log

_LEAST_CHANGES = 3
_CLEARLY_OPPOSED = -0.25


class SignCheck:
    def __init__(self) -> None:
        self._sums = np.zeros(3)
        self._changes = 0

    def add(self, log: Log) -> None:
        if log.current_a is None or (pack_v := log.pack_v) is None:
            return
        amps, volts = np.diff(log.current_a), np.diff(pack_v)
        changed = np.isfinite(amps) & np.isfinite(volts) & (amps != 0)
        amps, volts = amps[changed], volts[changed]
        self._sums += np.sum(amps * volts), np.sum(amps * amps), np.sum(volts * volts)
        self._changes += len(amps)

    @property
    def contradicted(self) -> bool:
        together, amps, volts = self._sums
        return self._changes >= _LEAST_CHANGES and bool(together < _CLEARLY_OPPOSED * np.sqrt(amps * volts))
