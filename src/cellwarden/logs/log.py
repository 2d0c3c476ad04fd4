"""A log, or a stretch of one, in our units and with our sign."""

from collections.abc import Sequence
from dataclasses import dataclass, field, fields, replace
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]


@dataclass(frozen=True)
class Log:
    """One entry a row in every array. What the log lacks is None, and a reading that a sensor did not give is NaN."""

    time_s: Floats
    """Never falls, even where the logger's clock did."""
    current_a: Floats | None = None
    """Positive when charging; the mean over the step that ends at the row."""
    voltage_v: Floats | None = None
    cell_v: Floats | None = None
    """Rows by cells."""
    temperature_c: Floats | None = None
    """Rows by probes."""
    soc_ref: Floats | None = None
    step_s: Floats = field(default_factory=lambda: np.empty(0))
    """How long the row's readings held. It defaults to the rise of `time_s`, and is shorter where logging stopped."""
    unix_s: Floats | None = None
    """The logger's own clock. A time with no zone is counted as UTC, so that it prints as it was written."""
    event: NDArray[np.object_] | None = None
    """The device's own notes, or None on a row without one."""
    line: NDArray[np.int64] | None = None
    """Where the row stands in its file."""

    def __post_init__(self) -> None:
        if len(self.step_s) != len(self.time_s):
            object.__setattr__(self, "step_s", np.diff(self.time_s, prepend=self.time_s[:1]))

    def __len__(self) -> int:
        return len(self.time_s)

    def __getitem__(self, rows: slice | NDArray[Any]) -> Self:
        return replace(self, **{name: values[rows] for name, values in self._arrays().items()})

    def _arrays(self) -> dict[str, Any]:
        return {each.name: values for each in fields(self) if (values := getattr(self, each.name)) is not None}

    @classmethod
    def joined(cls, parts: Sequence["Log"]) -> Self:
        """Consecutive stretches of one log, as one."""
        return cls(**{name: np.concatenate([getattr(part, name) for part in parts]) for name in parts[0]._arrays()})

    @property
    def cells(self) -> int:
        return 0 if self.cell_v is None else int(self.cell_v.shape[1])

    @property
    def probes(self) -> int:
        return 0 if self.temperature_c is None else int(self.temperature_c.shape[1])

    @property
    def pack_v(self) -> Floats | None:
        """The pack voltage, or else the sum of the cells."""
        return self.voltage_v if self.voltage_v is not None or self.cell_v is None else self.cell_v.sum(axis=1)
