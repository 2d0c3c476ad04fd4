"""Makes a `Log` of a frame of channels, filling the fields that sparse rows leave empty."""

import numpy as np
import polars as pl

from cellwarden.logs.log import Floats, Log
from cellwarden.logs.names import Column
from cellwarden.logs.source import Source, quoted
from cellwarden.logs.units import CURRENTS

_LONG_HOLD_S = 3600.0
_CURRENT_ROWS_FILLED_BACK = 20


class Assembly:
    def __init__(self, columns: dict[str, Column], has_clock: bool, has_events: bool) -> None:
        self._columns, self._has_clock, self._has_events = columns, has_clock, has_events
        self._held: dict[str, tuple[float, float]] = {}
        """Each channel's last value, and its time."""

    def log(self, frame: pl.DataFrame, time_s: Floats, step_s: Floats, source: Source) -> Log:
        def or_unknown(name: str) -> Floats:
            return frame[name].to_numpy() if name in frame else np.full(frame.height, np.nan)

        if "charge" in self._columns and "discharge" in self._columns:  # Where one way is given, the other is zero.
            given = pl.any_horizontal(pl.col("charge", "discharge").is_not_null())
            frame = frame.with_columns(pl.when(given).then(pl.col(way).fill_null(0)) for way in ("charge", "discharge"))
        filled = {name: self._filled(frame, name, time_s, source) for name in self._columns if name != "soc_ref"}
        events = frame["event"] if "event" in frame else pl.repeat(None, frame.height, dtype=pl.String, eager=True)
        return Log(
            time_s=time_s,
            step_s=step_s,
            current_a=_current(filled),
            voltage_v=filled.get("voltage"),
            cell_v=_numbered(filled, "cell"),
            temperature_c=_numbered(filled, "temperature"),
            soc_ref=or_unknown("soc_ref") if "soc_ref" in self._columns else None,
            unix_s=or_unknown("unix") if self._has_clock else None,
            event=events.str.strip_chars().replace("", None).to_numpy() if self._has_events else None,
            line=frame["line"].to_numpy(),
        )

    def _filled(self, frame: pl.DataFrame, name: str, time_s: Floats, source: Source) -> Floats:
        """An empty field keeps the value before it. Those before the first value take that one."""
        values, given_s = frame[name], time_s
        if values.has_nulls():
            value, since_s = self._held.get(name, (None, float(time_s[0])))
            given_s = np.maximum.accumulate(np.where(values.is_not_null().to_numpy(), time_s, since_s))
            if (stale := time_s - given_s > _LONG_HOLD_S).any():
                text = f"{quoted(self._columns[name].name)} has been empty for over an hour; its last value is kept"
                source.note("held", text, frame["line"][int(stale.argmax())], count=0)
            values = values.forward_fill() if value is None else values.forward_fill().fill_null(value)
            values = values.backward_fill(_CURRENT_ROWS_FILLED_BACK if name in CURRENTS else None)
        if values[-1] is not None:
            self._held[name] = values[-1], float(given_s[-1])
        return values.to_numpy()


def _current(filled: dict[str, Floats]) -> Floats | None:
    if "current" in filled or "discharge" not in filled:
        return filled.get("current", filled.get("charge"))
    return filled["charge"] - np.abs(filled["discharge"]) if "charge" in filled else 0.0 - filled["discharge"]


def _numbered(filled: dict[str, Floats], role: str) -> Floats | None:
    names = sorted((name for name in filled if name.startswith(role)), key=lambda name: int(name.removeprefix(role)))
    return np.stack([filled[name] for name in names], axis=1) if names else None
