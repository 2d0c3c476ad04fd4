"""Sensors that were logged apart, as in Home Assistant's history, brought onto one time line."""

from collections.abc import Callable, Iterator, Sequence

import numpy as np
import polars as pl

from cellwarden.logs.header import READINGS
from cellwarden.logs.log import Floats
from cellwarden.logs.names import Column, choose, recognise_all, require_told
from cellwarden.logs.source import quoted
from cellwarden.logs.table import Table
from cellwarden.logs.units import CURRENTS, in_our_unit, with_unit

MAX_READINGS = 5_000_000
MAX_ENTITIES = 2000
_ROWS_AT_ONCE = 50_000


class Merged:
    """Every channel's readings in order of time. It has a row for each moment at which any of them changed."""

    def __init__(self, tables: Sequence[Table], advance: Callable[[int], object]) -> None:
        self.columns: dict[str, Column] = {}
        self._parts: dict[str, list[pl.DataFrame]] = {}
        self._count = 0
        histories = [table for table in tables if table.is_history]
        for table in tables:
            if table.counts_from_1970 != tables[0].counts_from_1970:
                raise table.source.error(f"cannot be merged with {tables[0].source.path}: only one of them has dates")
        if histories:
            self._read_histories(histories, advance)
        self._stepped = set(self.columns) if any(c.role in CURRENTS for c in self.columns.values()) else set()
        for table in (table for table in tables if not table.is_history):
            self.columns |= table.readings
            for frame in table.frames(advance):
                for name in table.readings:
                    self._keep(name, frame.select("time", "line", value=name).drop_nulls(), table)

    def _keep(self, key: str, frame: pl.DataFrame, table: Table) -> None:
        self._count += frame.height
        if self._count > MAX_READINGS:
            raise table.source.error(f"more than {MAX_READINGS:,} readings to merge; export less", frame["line"][0])
        self._parts.setdefault(key, []).append(frame)

    def _read_histories(self, tables: list[Table], advance: Callable[[int], object]) -> None:
        found = self._entities(tables)
        source, line = tables[0].source, tables[0].header.line
        names = sorted(found)
        require_told(names, source, line)
        blank = [""] * len(names)
        columns = [column for column in recognise_all(names, blank, blank, source) if column.role in READINGS]
        if not columns:
            raise source.error(
                f"no entity among {quoted(', '.join(names))} is named as a battery's current, voltage or temperature; "
                "say which is which, as in --columns current_a=sensor.shunt,voltage_v=sensor.battery",
                line,
            )
        self.columns = choose(columns, source, line)
        channels = {column.name: channel for channel, column in self.columns.items()}
        for table in tables:
            for frame in table.frames(advance):
                wanted = frame.with_columns(pl.col("entity").str.strip_chars()).filter(pl.col("entity").is_in(channels))
                for (entity,), rows in wanted.partition_by("entity", as_dict=True).items():
                    channel = channels[str(entity)]
                    values = table.numbers.read(rows["mode"], rows["line"], str(entity), self.columns[channel].unit)
                    self._keep(channel, rows.select("time", "line", value=values.fill_null(np.nan)), table)
        for channel, column in self.columns.items():
            if all(part["value"].is_nan().all() for part in self._parts.get(channel, ())):
                raise found[column.name].source.error(f"{quoted(column.name)} never has a number", line)
            rows = pl.concat(self._parts[channel])
            self.columns[channel] = with_unit(column, rows["value"], found[column.name].source, rows["line"][0])
            sign = -1 if channel == "current" and source.options.current_sign == "discharge" else 1
            self._parts[channel] = [rows.with_columns(value=sign * in_our_unit(rows["value"], self.columns[channel]))]

    @staticmethod
    def _entities(tables: list[Table]) -> dict[str, Table]:
        found: dict[str, Table] = {}
        for table in tables:
            for texts in table.column(table.columns["entity"]):
                found = dict.fromkeys(texts.drop_nulls().str.strip_chars().unique(), table) | found
                if len(found) > MAX_ENTITIES:
                    raise table.source.error(f"has more than {MAX_ENTITIES} entities; export fewer")
        return found

    def frames(self, dated: bool) -> Iterator[pl.DataFrame]:
        series = {name: pl.concat(parts).sort("time", maintain_order=True) for name, parts in self._parts.items()}
        moments = np.unique(np.concatenate([rows["time"].to_numpy() for rows in series.values()]))
        for start in range(0, len(moments), _ROWS_AT_ONCE):
            now = moments[start : start + _ROWS_AT_ONCE]
            frame = {name: self._held(name, rows, now) for name, rows in series.items()}
            yield pl.DataFrame(
                {"time": now, "line": np.zeros(len(now), np.int64), **frame, **({"unix": now} if dated else {})}
            )

    def _held(self, name: str, rows: pl.DataFrame, now: Floats) -> Floats:
        # A state holds from its time onwards, so the step that ends at a row carried the current from before it.
        before = name in self._stepped and self.columns[name].role != "temperature"
        latest = np.searchsorted(rows["time"].to_numpy(), now, "left" if before else "right") - 1
        values: Floats = rows["value"].to_numpy()[np.maximum(latest, 0)]
        if self.columns[name].role in CURRENTS:  # No charge is counted from before the first reading.
            values = np.where(now < rows["time"][0], np.nan, values)
        return values
