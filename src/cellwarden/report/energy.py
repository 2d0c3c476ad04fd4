"""Energy and charge, in and out, by day."""

from dataclasses import dataclass

import numpy as np

from cellwarden.logs import Floats, Log
from cellwarden.report.survey import charge_ah

_DAY_S = 86400


@dataclass(frozen=True)
class Flow:
    energy_in_wh: float
    energy_out_wh: float
    charge_in_ah: float
    charge_out_ah: float

    @property
    def efficiency_pct(self) -> float:
        """Out over in: the round trip's efficiency only if the battery ends as full as it began."""
        return 100 * self.energy_out_wh / self.energy_in_wh if self.energy_in_wh else np.nan

    @property
    def voltage_efficiency_pct(self) -> float:
        """The mean voltage out over the mean voltage in."""
        return self.efficiency_pct * self.charge_in_ah / self.charge_out_ah if self.charge_out_ah else np.nan


class Energy:
    def __init__(self) -> None:
        self._days: dict[int, Floats] = {}
        self._net_ah = 0.0

    def add(self, log: Log, at_s: Floats) -> Floats:
        """Count a stretch, and return the net charge since the log began at each of its rows."""
        ah, pack_v = charge_ah(log), log.pack_v
        wh = np.zeros(len(log)) if pack_v is None else np.nan_to_num(ah * pack_v)
        middles_s = at_s - np.minimum(log.step_s / 2, 1.0)  # The step that ends at midnight is the old day's.
        days, day_of_row = np.unique((middles_s // _DAY_S).astype(np.int64), return_inverse=True)
        sums = np.column_stack([np.bincount(day_of_row, np.maximum(flow, 0)) for flow in (wh, -wh, ah, -ah)])
        for day, flows in zip(days.tolist(), sums, strict=True):
            self._days[day] = self._days.get(day, 0) + flows
        net_ah = self._net_ah + np.cumsum(ah)
        self._net_ah = float(net_ah[-1])
        return net_ah

    def days(self) -> dict[int, Flow]:
        return {day: Flow(*flows.tolist()) for day, flows in sorted(self._days.items())}

    def total(self) -> Flow:
        return Flow(*np.sum(list(self._days.values()), axis=0).tolist())
