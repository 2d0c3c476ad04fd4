"""Turns a logger's clock, which may restart, jump or stumble, into a time that never falls."""

import statistics

import numpy as np
from numpy.typing import NDArray

from cellwarden.logs.log import Floats
from cellwarden.logs.source import Source
from cellwarden.logs.times import DAY_S

LONGEST_STEP_S = 30 * DAY_S
"""A longer step is a clock being set, such as from 1970 to today."""
_LONG_GAP_S = 3600.0
_RISES_THAT_SET_THE_USUAL = 101


class Clock:
    def __init__(self, from_zero: bool, wraps_at_midnight: bool) -> None:
        self._from_zero, self._wraps_at_midnight = from_zero, wraps_at_midnight
        self._last: float | None = None
        self._offset_s = 0.0
        self._first_rises: Floats = np.empty(0)
        self._usual_s = 0.0
        self._rows = self._falls = 0

    def advance(
        self, written: Floats, following: float, lines: NDArray[np.int64], source: Source, new_file: bool
    ) -> tuple[Floats, Floats]:
        """Each row's time and step. `following` is the time written on the next row, or NaN at the end of a file."""
        if self._last is None:
            self._last, new_file = float(written[0]), False
            self._offset_s = -self._last if self._from_zero else 0.0
        times = np.concatenate([[self._last], written, [following]])
        rises = np.diff(times)
        if len(self._first_rises) < _RISES_THAT_SET_THE_USUAL:
            self._first_rises = np.append(self._first_rises, rises[rises > 0])[:_RISES_THAT_SET_THE_USUAL]
            self._usual_s = round(statistics.median_low(self._first_rises.tolist() or [0.0]), 6)
        self._count_falls(rises[:-1] < 0, lines, source)
        times = self._without_strays(times, lines, source)
        steps = np.diff(times)
        midnights = self._wraps_at_midnight & (steps < -23 * 3600) & (times[:-1] < DAY_S)
        steps += DAY_S * midnights
        jumps = (steps < 0) | (steps > LONGEST_STEP_S)
        if jumps.any():
            text = f"the clock restarts or is set; the step is counted as {self._usual_s:g} s"
            source.note("restart", text, int(lines[jumps][0]) or None, int(jumps.sum()))
        offsets = self._offset_s + np.cumsum(np.where(jumps, self._usual_s - steps, DAY_S * midnights))
        self._last, self._offset_s = float(times[-1]), float(offsets[-1])
        steps = self._without_gaps(np.where(jumps, self._usual_s, steps), lines, source, new_file)
        return np.round(times[1:] + offsets, 6), np.round(steps, 6)

    def _count_falls(self, falls: NDArray[np.bool_], lines: NDArray[np.int64], source: Source) -> None:
        self._rows += len(falls)
        self._falls += int(falls.sum())
        if falls.any() and self._falls > max(3, 0.25 * self._rows):
            raise source.error("the time goes backwards here and on many more rows; sort them", int(lines[falls][0]))

    def _without_strays(self, times: Floats, lines: NDArray[np.int64], source: Source) -> Floats:
        """A lone time that lies outside its neighbours', while they agree, is a slip and not a restart."""
        before, here, after = times[:-2], times[1:-1], times[2:]
        ahead = (after > before) & (here - after > 10 * (after - before))
        behind = (here < before) & (after >= before) & ~np.concatenate([[False], ahead[:-1]])
        if (stray := ahead | behind).any():
            text = "the time is out of order on this row alone, and is taken from the row before"
            source.note("stray", text, int(lines[stray][0]) or None, int(stray.sum()))
        return np.concatenate([times[:1], np.where(stray, before, here)])

    def _without_gaps(self, steps: Floats, lines: NDArray[np.int64], source: Source, new_file: bool) -> Floats:
        limit_s = source.options.max_gap
        gaps = steps > (limit_s or max(_LONG_GAP_S, 100 * self._usual_s))
        unlogged = gaps.copy() if limit_s else np.zeros(len(steps), bool)
        unlogged[0] |= new_file and not limit_s and steps[0] > max(60.0, 10 * self._usual_s)
        skipped_hour = np.abs(steps - 3600 - self._usual_s) <= 0.1 * self._usual_s
        if self._from_zero and not source.options.timezone and self._usual_s < 1800 and skipped_hour.any():
            text = "an hour is skipped; if summer time began here, use --timezone"
            source.note("summer", text, int(lines[skipped_hour][0]) or None)
        for kind, rows, what in (
            ("unlogged", unlogged, "no charge is counted for them"),
            ("gap", gaps & ~unlogged, "any current on it is counted for all of them, unless --max-gap is given"),
        ):
            if rows.any():
                text = f"{steps[rows][0] / 3600:.3g} hours pass before this row; {what}"
                source.note(kind, text, int(lines[rows][0]) or None, int(rows.sum()))
        return np.where(unlogged, np.minimum(steps, self._usual_s), steps)
