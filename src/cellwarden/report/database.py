"""The SQLite export."""

import sqlite3
from collections.abc import Iterator, Mapping, Sequence
from contextlib import closing, contextmanager
from pathlib import Path
from typing import Any

import numpy as np
import polars as pl

from cellwarden.errors import CellwardenError
from cellwarden.logs import Log
from cellwarden.replay import FaultChange
from cellwarden.report.quality import Bad

_TABLES = """
PRAGMA journal_mode = OFF;
CREATE TABLE faults (time_s REAL, fault TEXT, severity TEXT, description TEXT);
CREATE TABLE bad_readings (time_s REAL, line INTEGER, signal TEXT, problem TEXT, value REAL);
CREATE TABLE days (day TEXT, energy_in_wh REAL, energy_out_wh REAL, charge_in_ah REAL, charge_out_ah REAL,
                   efficiency_pct REAL);
CREATE TABLE cells (cell INTEGER, lowest_v REAL, lower_quartile_v REAL, median_v REAL, upper_quartile_v REAL,
                    highest_v REAL, offset_when_low_v REAL, offset_when_high_v REAL);
CREATE TABLE noise (signal TEXT, unit TEXT, charging REAL, discharging REAL, resting REAL);
CREATE TABLE summary (key TEXT PRIMARY KEY, value);
"""


def _columns(log: Log) -> Mapping[str, Any]:
    columns: dict[str, Any] = {name: getattr(log, name) for name in ("time_s", "unix_s", "current_a", "voltage_v")}
    if log.cell_v is not None:
        columns |= {f"cell{n}_v": values for n, values in enumerate(log.cell_v.T, 1)}
    if log.temperature_c is not None:
        columns |= {f"temperature{n if n > 1 else ''}_c": values for n, values in enumerate(log.temperature_c.T, 1)}
    events = None if log.event is None else pl.Series(log.event.tolist(), dtype=pl.String)
    return {
        name: values
        for name, values in (columns | {"soc_ref": log.soc_ref, "event": events}).items()
        if values is not None
    }


class Database:
    """SQLite stores NaN as NULL, which is what an unknown reading should be."""

    def __init__(self, connection: sqlite3.Connection) -> None:
        self._connection = connection
        connection.executescript(_TABLES)

    def insert(self, table: str, rows: Sequence[Sequence[object]]) -> None:
        if rows:
            self._connection.executemany(f"INSERT INTO {table} VALUES ({', '.join('?' * len(rows[0]))})", rows)

    def add(self, log: Log, results: pl.DataFrame | None, changes: list[FaultChange], found: list[Bad]) -> None:
        samples = pl.DataFrame(_columns(log))
        if results is not None:
            samples = samples.hstack(results.drop("time_s"))
        declared = (
            f"{name} {'REAL' if kind.is_float() else 'INTEGER' if kind.is_integer() else 'TEXT'}"
            for name, kind in samples.schema.items()
        )
        self._connection.execute(f"CREATE TABLE IF NOT EXISTS samples ({', '.join(declared)})")
        self.insert("samples", samples.rows())
        self.insert("faults", [(log.time_s[c.row], c.fault, c.severity, c.text) for c in changes])
        lines = np.zeros(len(log), int) if log.line is None else log.line
        for bad in found:
            rows = zip(log.time_s[bad.rows].tolist(), lines[bad.rows].tolist(), bad.values.tolist(), strict=True)
            self.insert(
                "bad_readings", [(at, line or None, bad.signal, bad.problem, value) for at, line, value in rows]
            )


@contextmanager
def new_database(path: Path) -> Iterator[Database]:
    try:
        with closing(sqlite3.connect(path)) as connection:
            yield Database(connection)
            connection.execute("CREATE INDEX samples_by_time ON samples (time_s)")
            connection.commit()
    except sqlite3.OperationalError as error:
        raise CellwardenError(f"the database could not be written: {error}") from error
