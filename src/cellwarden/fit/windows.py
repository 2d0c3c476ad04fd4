"""The stretches of the runs that are compared with the model: means over ten seconds, as the gauge takes them."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from cellwarden._native.gauge import CellProfile, drives
from cellwarden.fit.runs import Run
from cellwarden.logs.log import Floats

WINDOW_S = 10
SLOW_C_RATE = 0.12
MOST_WINDOWS = 16_000
"""Of all runs together, so that a fit takes seconds however long the logs are."""


@dataclass(frozen=True)
class Windows:
    run: Run
    of_row: NDArray[np.int64]
    """Each row's window, or -1."""
    time_s: Floats
    soc: Floats
    cell_v: Floats

    def drives(self, profile: CellProfile) -> Floats:
        """Windows by: series, three branches, charging, lag, hysteresis, kelvin over the reference."""
        run = self.run
        hysteresis = 1.0 if run.soc[0] > 0.9 else -1.0 if run.soc[0] < 0.1 else 0.0
        sums = drives(profile, run.step_s, run.c_rate, run.temperature_c, self.of_row, len(self.soc), hysteresis)
        return np.asarray(sums[:, :-1] / sums[:, -1:])


def is_slow(run: Run) -> bool:
    moved = np.abs(run.c_rate) * run.step_s
    return bool(moved[np.abs(run.c_rate) > SLOW_C_RATE].sum() < 0.05 * moved.sum())


def _windows(run: Run, most: int) -> Windows:
    time_s = np.cumsum(run.step_s)
    index = np.unique(np.ceil(time_s / WINDOW_S), return_inverse=True)[1]
    seconds = np.bincount(index, run.step_s)

    def mean(values: Floats) -> Floats:
        return np.asarray(np.bincount(index, values * run.step_s) / np.maximum(seconds, 1e-9))

    soc, volts = mean(run.soc - run.c_rate * run.step_s / 7200), mean(run.cell_v)
    usable = np.flatnonzero((seconds > 0) & np.isfinite(volts) & (soc > -0.005) & (soc < 1.02))
    if len(usable) > most:
        # Spread by time, by charge moved and by voltage moved, so that long rests do not crowd out the rest.
        shares = (seconds[usable], mean(np.abs(run.c_rate))[usable], np.abs(np.gradient(volts[usable])))
        progress = np.cumsum(sum(share / max(share.sum(), 1e-12) for share in shares))
        usable = usable[np.unique(np.searchsorted(progress, np.linspace(0, progress[-1], most)))]
    place = np.full(len(seconds), -1, dtype=np.int64)
    place[usable] = np.arange(len(usable))
    return Windows(run, place[index], mean(time_s)[usable], soc[usable], volts[usable])


def choose_windows(runs: list[Run]) -> list[Windows]:
    shares = [1 if is_slow(run) else 4 for run in runs]
    chosen = [
        _windows(run, min(3000, MOST_WINDOWS * share // sum(shares))) for run, share in zip(runs, shares, strict=True)
    ]
    return [windows for windows in chosen if len(windows.soc)]
