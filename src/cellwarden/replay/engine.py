"""Hands stretches of a log to the core, and returns what it made of each row."""

from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np
import polars as pl

from cellwarden._native.core import MAX_CELLS, Layout
from cellwarden._native.replay import Replayer
from cellwarden.errors import InputError
from cellwarden.logs import Log
from cellwarden.profiles import CellProfile

SEVERITIES = ("cleared", "warning", "trip")


@dataclass(frozen=True)
class Battery:
    """What the core is told. `settings` has the keys of the device's settings."""

    profile: CellProfile
    series: int
    capacity_ah: float
    initial_soc: float | None = None
    settings: Mapping[str, object] = field(default_factory=dict)

    def __post_init__(self) -> None:
        if not 1 <= self.series <= MAX_CELLS:
            raise InputError(f"--series must be from 1 to {MAX_CELLS}, not {self.series}")


@dataclass(frozen=True)
class FaultChange:
    row: int
    fault: str
    severity: str
    text: str


def _layout(log: Log, series: int) -> Layout:
    layout = Layout()
    layout.series = series
    # A lone cell's voltage is a cell voltage, whatever its column is called.
    layout.has_cell_voltages = log.cells > 0 or (series == 1 and log.voltage_v is not None)
    layout.has_pack_voltage = log.voltage_v is not None and (log.cells > 0 or series > 1)
    layout.has_current = log.current_a is not None
    layout.probe_count = log.probes
    return layout


class Replay:
    """One run of the core, for logs with the columns of `like`. It never sees `soc_ref`."""

    def __init__(self, like: Log, battery: Battery) -> None:
        self._layout = _layout(like, battery.series)
        self._core = Replayer(self._layout, battery.profile)
        self.changes: list[FaultChange] = []
        """Of the last stretch."""
        settings = {"chemistry": battery.profile.chemistry, "capacity_ah": battery.capacity_ah, **battery.settings}
        try:
            self._core.apply(",".join(f"{key}={value}" for key, value in settings.items()))
            if battery.initial_soc is not None:
                self._core.set_soc(battery.initial_soc)
        except ValueError as refusal:
            raise InputError(f"the device would refuse this setting: {refusal}") from refusal

    def run(self, log: Log) -> pl.DataFrame:
        """One row for each row of the next stretch."""
        layout = self._layout
        cell_v = log.cell_v if log.cells or not layout.has_cell_voltages else log.voltage_v
        columns = (
            log.step_s,
            log.current_a,
            log.voltage_v if layout.has_pack_voltage else None,
            cell_v,
            log.temperature_c,
        )
        out = self._core.run(*(np.ascontiguousarray([] if each is None else each, np.float64) for each in columns))
        self.changes = [FaultChange(row, key, SEVERITIES[level], text) for row, key, level, text in out.pop("changes")]
        names = pl.Series(out.pop("names"), dtype=pl.String)
        out |= {column: names.gather(out[column]) for column in ("faults", "warnings")}
        return pl.DataFrame({"time_s": log.time_s, **out})

    def health(self) -> dict[str, float]:
        """What the gauge has learnt so far. NaN is not measured, and cell 0 is none."""
        return self._core.health()


def replay(
    log: Log,
    *,
    profile: CellProfile,
    series: int,
    capacity_ah: float,
    initial_soc: float | None = None,
    settings: Mapping[str, object] | None = None,
) -> pl.DataFrame:
    """A whole log in memory, as `cellwarden replay` would run it. An unknown state of charge is NaN."""
    return Replay(log, Battery(profile, series, capacity_ah, initial_soc, settings or {})).run(log)
