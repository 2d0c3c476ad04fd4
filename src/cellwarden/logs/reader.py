"""Reads one or more files as one log, a stretch at a time."""

import sys
from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import chain, combinations, pairwise
from pathlib import Path

import numpy as np
import polars as pl
from tqdm import tqdm

from cellwarden.logs.assembly import Assembly
from cellwarden.logs.clock import Clock
from cellwarden.logs.log import Log
from cellwarden.logs.merge import Merged
from cellwarden.logs.names import Column, require_told
from cellwarden.logs.options import ReadOptions
from cellwarden.logs.sign import SignCheck
from cellwarden.logs.source import Notes, Source
from cellwarden.logs.table import Table
from cellwarden.logs.times import DateOrder
from cellwarden.logs.units import CURRENTS

MAX_VALUES_IN_MEMORY = 25_000_000
PROGRESS_AFTER_S = 2.0
Advance = Callable[[int], object]


def _are_apart(tables: Sequence[Table]) -> bool:
    """Whether the files hold different sensors, rather than different times."""
    kinds = {frozenset(table.readings) for table in tables}
    return len(kinds) > 1 and all(one.isdisjoint(other) for one, other in combinations(kinds, 2))


def _newest_last(frames: Iterable[pl.DataFrame], source: Source) -> Iterator[pl.DataFrame]:
    kept, values = [], 0
    for frame in frames:
        kept.append(frame)
        values += frame.height * frame.width
        if values > MAX_VALUES_IN_MEMORY:
            cause = f"has its newest row first and more than {MAX_VALUES_IN_MEMORY:,} values; sort or split it"
            raise source.error(cause, frame["line"][-1])
    return (frame.reverse() for frame in reversed(kept))


class LogReader:
    """Iterate over it, once, for stretches of the log. Afterwards `warnings` holds what the user should know."""

    def __init__(self, paths: Sequence[Path], options: ReadOptions | None = None) -> None:
        self._options = options or ReadOptions()
        self._notes = Notes()
        order = DateOrder(self._options.date_order)
        opened = [Table(Source(Path(path), self._options, self._notes), order) for path in paths]
        self._tables = [table for table in opened if not table.is_empty]
        if not self._tables:
            raise opened[0].source.error("has a header and no rows", opened[0].header.line)
        for table in opened:
            if table.is_empty:
                table.source.note("empty", "has a header and no rows")
            else:
                table.prepare()
        if all(table.start_s is not None for table in self._tables):
            self._tables.sort(key=lambda table: table.start_s or 0.0)
        self.source = self._tables[0].source
        self.header_line = self._tables[0].header.line
        self.timezone = self._tables[0].timezone
        self.columns: dict[str, Column] = {}

    @property
    def warnings(self) -> list[str]:
        return self._notes.sentences()

    def print_warnings(self) -> None:
        for sentence in self.warnings:
            print(f"warning: {sentence}", file=sys.stderr)

    def __iter__(self) -> Iterator[Log]:
        size = sum(table.source.path.stat().st_size for table in self._tables)
        every_s = 0.2 if sys.stderr.isatty() else 5.0
        sign = SignCheck()
        with tqdm(
            desc="reading",
            total=size,
            unit="B",
            unit_scale=True,
            leave=False,
            delay=PROGRESS_AFTER_S,
            mininterval=every_s,
        ) as progress:
            clock = Clock(self._tables[0].counts_from_1970, self._tables[0].wraps_at_midnight)
            for source, frames in self._files(progress.update):
                for index, (frame, following) in enumerate(pairwise(chain(frames, [None]))):
                    assert frame is not None
                    next_s = np.nan if following is None else following["time"][0]
                    written, lines = frame["time"].to_numpy(), frame["line"].to_numpy()
                    time_s, step_s = clock.advance(written, next_s, lines, source, new_file=index == 0)
                    log = self._assembly.log(frame, time_s, step_s, source)
                    sign.add(log)
                    yield log
        if sign.contradicted:
            flipped = self._options.current_sign == "discharge" or "discharge" in self.columns
            other = "charge" if flipped else "discharge"
            self.source.note(
                "sign", f"the voltage falls when the current rises, so its sign looks wrong; try --current-sign {other}"
            )

    def _files(self, advance: Advance) -> Iterator[tuple[Source, Iterable[pl.DataFrame]]]:
        tables = self._tables
        is_history = any(table.is_history for table in tables)
        if not is_history:
            require_told([name for table in tables for name in table.header.names], self.source, self.header_line)
        if is_history or _are_apart(tables):
            merged = Merged(tables, advance)
            self._use(merged.columns, lenient=is_history)
            yield self.source, merged.frames(tables[0].counts_from_1970)
            return
        self._use(self._shared_columns(), lenient=False)
        for table in tables:
            frames = table.frames(advance)
            yield table.source, _newest_last(frames, table.source) if table.is_newest_first else frames

    def _shared_columns(self) -> dict[str, Column]:
        everywhere = {name: column for table in self._tables for name, column in table.readings.items()}
        for table in self._tables:
            for name in [name for name in everywhere if name not in table.readings and name != "soc_ref"]:
                lacking = everywhere.pop(name)
                if lacking.role != "temperature":
                    raise table.source.error(f"has no {lacking.name}, which another file has", table.header.line)
                table.source.note(name, f"has no {lacking.name}, so that of the other files is not used")
        return everywhere

    def _use(self, columns: dict[str, Column], lenient: bool) -> None:
        self.columns = columns
        has_clock = any(table.has_clock for table in self._tables)
        self._assembly = Assembly(columns, has_clock, any("event" in table.columns for table in self._tables))
        roles = {column.role for column in columns.values()}
        if not roles - {"soc_ref"}:
            raise self.source.error("has no current, voltage or temperature in any row", self.header_line)
        needs = {"current_a": CURRENTS, "voltage_v": ("voltage", "cell")}
        lacking = [name for name, among in needs.items() if roles.isdisjoint(among)]
        if len(lacking) == 1 and not (lenient or self._options.partial):
            raise self.source.error(
                f"has no {lacking[0]} column, or nothing in it; name it with --columns {lacking[0]}=NAME, "
                "or go on without it with --partial",
                self.header_line,
            )
        if lacking:
            self.source.note("partial", f"has no {' and no '.join(lacking)}, so no energy is counted")


def read_log(paths: Sequence[Path], options: ReadOptions | None = None) -> Log:
    """The whole log in memory. Warnings go to standard error."""
    reader = LogReader(paths, options)
    parts, values = [], 0
    for part in reader:
        parts.append(part)
        values += len(part) * (len(reader.columns) + 3)
        if values > MAX_VALUES_IN_MEMORY:
            raise reader.source.error(f"holds more than {MAX_VALUES_IN_MEMORY:,} values; give a shorter log")
    reader.print_warnings()
    return Log.joined(parts)
