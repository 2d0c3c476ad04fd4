"""Capacity after three cycles of a worn cell, starting each time from the nameplate."""

from dataclasses import dataclass
from pathlib import Path

import polars as pl

from cellwarden.bench.accuracy.measured import AGEING
from cellwarden.profiles import load_profile
from cellwarden.replay import replay

LEAST_HEALTH = 0.7
TARGET = 0.03


@dataclass(frozen=True)
class Block:
    cycle: int
    measured_ah: float
    estimated_ah: float

    @property
    def error(self) -> float:
        return self.estimated_ah / self.measured_ah - 1


def ageing_blocks(data: Path) -> list[Block]:
    """Against the last cycle's capacity. The block that the nmc profile draws on is left out."""
    table = pl.read_csv(data / "cells" / AGEING.folder / "capacity.csv")
    capacities = dict(table.select("cycle", "capacity_ah").iter_rows())
    blocks = []
    for name, log in AGEING.logs(data, AGEING.scored).items():
        cycle = int(name.rpartition("_")[2])
        if capacities[cycle] >= LEAST_HEALTH * AGEING.capacity_ah and not Path(name).match(AGEING.fitted[0]):
            frame = replay(log, profile=load_profile(AGEING.chemistry), series=1, capacity_ah=AGEING.capacity_ah)
            blocks.append(Block(cycle, capacities[cycle], frame["capacity_ah"][-1]))
    return blocks
