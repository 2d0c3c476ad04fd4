"""Each cell's spread of voltages, and which cell gives out first."""

from dataclasses import dataclass

import numpy as np

from cellwarden.logs import Floats
from cellwarden.report.histogram import Histogram

_GREATEST_V = 64.0
_LEVEL_V = 0.002
_END_SHARE = 0.03
_LEAST_MARGIN_V = 0.03


@dataclass(frozen=True)
class CellSummary:
    cell: int
    lowest_v: float
    lower_quartile_v: float
    median_v: float
    upper_quartile_v: float
    highest_v: float
    offset_when_low_v: float
    """From the pack's median cell, on the rows where that is lowest."""
    offset_when_high_v: float


@dataclass(frozen=True)
class WeakCell:
    cell: int
    reason: str


class Cells:
    def __init__(self, count: int) -> None:
        self._volts = [Histogram(0.001, _GREATEST_V) for _ in range(count)]
        levels = round(_GREATEST_V / _LEVEL_V)
        self._rows = np.zeros(levels)
        self._offsets_v = np.zeros((count, levels))

    def add(self, cell_v: Floats) -> None:
        for histogram, values in zip(self._volts, cell_v.T, strict=True):
            histogram.add(values)
        whole = cell_v[((cell_v > 0) & (cell_v < _GREATEST_V)).all(axis=1)]
        middle_v = np.median(whole, axis=1)
        level = (middle_v / _LEVEL_V).astype(np.int64)
        self._rows += np.bincount(level, minlength=len(self._rows))
        for offsets_v, values in zip(self._offsets_v, whole.T, strict=True):
            offsets_v += np.bincount(level, values - middle_v, len(self._rows))

    def _offsets_at(self, end: slice) -> Floats:
        rows, offsets_v = self._rows[end], self._offsets_v[:, end]
        if not rows.any():
            return np.full(len(self._volts), np.nan)
        levels = np.searchsorted(np.cumsum(rows), _END_SHARE * rows.sum()) + 1
        mean_v: Floats = offsets_v[:, :levels].sum(axis=1) / rows[:levels].sum()
        return mean_v

    def summaries(self) -> list[CellSummary]:
        low_v, high_v = self._offsets_at(slice(None)), self._offsets_at(slice(None, None, -1))
        return [
            CellSummary(i + 1, *[volts.quantile(share) for share in (0, 0.25, 0.5, 0.75, 1)] + [low_v[i], high_v[i]])
            for i, volts in enumerate(self._volts)
        ]


def weak_cell(cells: list[CellSummary]) -> WeakCell | None:
    """The cell that lies clearly below the others when the pack is at its lowest, if one does."""
    if len(cells) < 2 or np.isnan(cells[0].offset_when_low_v):
        return None
    weakest, *others = sorted(cells, key=lambda cell: cell.offset_when_low_v)
    others_low_v = np.array([cell.offset_when_low_v for cell in others])
    below_v = float(np.median(others_low_v) - weakest.offset_when_low_v)
    if below_v < max(_LEAST_MARGIN_V, 4 * float(np.median(np.abs(others_low_v - np.median(others_low_v))))):
        return None
    above_v = weakest.offset_when_high_v - float(np.median([cell.offset_when_high_v for cell in others]))
    seen = (
        f"It lies {1000 * below_v:.0f} mV below the others when the pack is lowest, and {1000 * abs(above_v):.0f} mV "
        f"{'above' if above_v > 0 else 'below'} them when it is highest."
    )
    if above_v > 0.1 * below_v:
        return WeakCell(weakest.cell, f"{seen} It empties and fills first: it has less capacity or more resistance.")
    return WeakCell(
        weakest.cell, f"{seen} It may only be out of balance or misread: measure it with a meter, and balance the pack."
    )
