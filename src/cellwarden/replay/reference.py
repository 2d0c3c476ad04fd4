"""The estimate's error against a log's `soc_ref`."""

import numpy as np

from cellwarden.logs import Floats

_GREATEST_FRACTION = 1.05


class SocError:
    """Sums the error as stretches arrive. `soc_ref` is in percent, unless all of it lies within 0 to 1."""

    def __init__(self) -> None:
        self._rows = 0
        self._greatest = -np.inf
        self._sums = {scale: np.zeros(3) for scale in (1, 100)}

    def add(self, soc_pct: Floats, soc_ref: Floats) -> None:
        known = np.isfinite(soc_pct) & np.isfinite(soc_ref)
        if not known.any():
            return
        self._rows += int(known.sum())
        self._greatest = max(self._greatest, soc_ref[known].max())
        for scale, sums in self._sums.items():
            error = np.abs(soc_pct[known] - scale * soc_ref[known])
            sums[:] = sums[0] + error.sum(), sums[1] + np.square(error).sum(), max(sums[2], error.max())

    def sentence(self) -> str | None:
        if not self._rows:
            return None
        is_fraction = 0 < self._greatest <= _GREATEST_FRACTION
        total, squares, worst = self._sums[100 if is_fraction else 1]
        return (
            f"error against soc_ref{' (read as a fraction)' if is_fraction else ''}: MAE {total / self._rows:.2f}, "
            f"RMSE {np.sqrt(squares / self._rows):.2f}, worst {worst:.2f} points"
        )
