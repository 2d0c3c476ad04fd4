"""One log, what the estimators are told about it, and how far each is from the reference."""

from dataclasses import dataclass

import numpy as np
import polars as pl

from cellwarden.logs.log import Floats, Log
from cellwarden.profiles import CellProfile
from cellwarden.replay import replay


@dataclass(frozen=True)
class Trial:
    name: str
    test: str
    log: Log
    profile: CellProfile
    series: int
    capacity_ah: float
    initial_soc: float | None = None
    unscored_s: float = 0

    def replayed(self) -> pl.DataFrame:
        return replay(
            self.log,
            profile=self.profile,
            series=self.series,
            capacity_ah=self.capacity_ah,
            initial_soc=self.initial_soc,
        )

    def scored(self, values: Floats) -> Floats:
        """Of the rows that count."""
        assert self.log.soc_ref is not None
        counts = np.isfinite(self.log.soc_ref) & (self.log.time_s >= self.log.time_s[0] + self.unscored_s)
        return np.asarray(values[counts])

    def errors(self, soc_pct: Floats) -> Floats:
        assert self.log.soc_ref is not None
        return self.scored(soc_pct - self.log.soc_ref)
