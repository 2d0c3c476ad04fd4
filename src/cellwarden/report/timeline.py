"""Where rows fall on the page's time axis, and the plotted lines."""

import math
from datetime import UTC, datetime, tzinfo
from typing import Any

import numpy as np
import polars as pl

from cellwarden.logs import Floats, Log
from cellwarden.logs.times import LATEST_S
from cellwarden.report.survey import CLOCK_SET_AFTER_S, Survey

MAX_PLOTTED_VALUES = 400_000
MAX_POINTS_A_LINE = 30_000
_QUARTER_HOUR_S = 900
"""Zones change their offset only on a quarter hour."""


class Axis:
    """Seconds on the local calendar where the log has dates to believe, and otherwise since its first row."""

    def __init__(self, survey: Survey, timezone: tzinfo | None) -> None:
        self.is_dated = survey.is_dated
        self.timezone = timezone
        self._offset_s = (survey.first_offset_s or 0.0) if self.is_dated else -float(survey.first.time_s[0])

    def place(self, log: Log) -> Floats:
        if not self.is_dated or log.unix_s is None:
            return log.time_s + self._offset_s
        written = np.where(log.unix_s > CLOCK_SET_AFTER_S, log.unix_s - log.time_s, np.nan)
        offsets = pl.Series(written, nan_to_null=True).forward_fill().fill_null(self._offset_s)
        self._offset_s = offsets[-1]
        unix_s: Floats = np.clip(np.round(offsets.to_numpy() + log.time_s, 3), 0, LATEST_S)
        quarters, quarter_of_row = np.unique(unix_s // _QUARTER_HOUR_S, return_inverse=True)
        east = [datetime.fromtimestamp(each * _QUARTER_HOUR_S, self.timezone or UTC).utcoffset() for each in quarters]
        east_s: Floats = np.array([each.total_seconds() if each else 0.0 for each in east])[quarter_of_row]
        return unix_s + east_s

    def label(self, at_s: float) -> str:
        if self.is_dated:
            return f"{datetime.fromtimestamp(at_s, UTC):%Y-%m-%d %H:%M:%S}"
        return f"{int(at_s // 3600)}:{int(at_s % 3600 // 60):02}:{int(at_s % 60):02}"

    def day_label(self, day: int) -> str:
        return self.label(day * 86400.0)[:10] if self.is_dated else f"Day {day + 1}"


class Lines:
    """The plotted values. A long log is thinned to the lowest and highest of each run of rows, so no peak is lost."""

    def __init__(self, rows: int) -> None:
        self._rows = rows
        self.run = 0
        """Rows that two points stand for."""
        self._parts: list[Floats] = []
        self._names: list[tuple[str, str]] = []
        self._left: Floats = np.empty(0)

    def add(self, at_s: Floats, lines: dict[tuple[str, str], Floats]) -> None:
        """`lines` is keyed by the plot's title and the line's name."""
        values = np.column_stack([at_s, *lines.values()])
        if not self.run:
            points = min(MAX_POINTS_A_LINE, MAX_PLOTTED_VALUES // len(lines))
            self._names, self.run, self._left = list(lines), 2 * math.ceil(self._rows / points), values[:0]
        values = np.concatenate([self._left, values])
        whole = len(values) - len(values) % self.run
        self._parts.append(self._thinned(values[:whole], self.run))
        self._left = values[whole:]

    @staticmethod
    def _thinned(values: Floats, run: int) -> Floats:
        if run <= 2:
            return values
        runs = values.reshape(-1, run, values.shape[1])
        low, high = np.fmin.reduce(runs, axis=1), np.fmax.reduce(runs, axis=1)
        falls = runs[:, 0] > runs[:, -1]
        falls[:, 0] = False
        pairs: Floats = np.stack([np.where(falls, high, low), np.where(falls, low, high)], axis=1)
        return pairs.reshape(-1, values.shape[1])

    def for_page(self) -> dict[str, Any]:
        values = np.concatenate([*self._parts, self._thinned(self._left, len(self._left))])
        plots: dict[str, dict[str, list[float | None]]] = {}
        for (title, name), line in zip(self._names, values.T[1:], strict=True):
            if np.isfinite(line).any():
                plots.setdefault(title, {})[name] = pl.Series(line).round_sig_figs(5).fill_nan(None).to_list()
        return {"seconds": values[:, 0].round(3).tolist(), "plots": list(plots.items())}
