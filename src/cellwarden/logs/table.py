"""One file as frames of numbers in our units: `line`, `time`, perhaps `unix` and `event`, and a column a channel."""

import re
from collections.abc import Callable, Iterator, Mapping
from contextlib import closing
from dataclasses import replace
from datetime import timedelta, timezone
from functools import partial
from zoneinfo import ZoneInfo

import polars as pl

from cellwarden.errors import InputError
from cellwarden.logs.header import READINGS, find_header
from cellwarden.logs.names import LOOSE, TIME_ROLES, Column
from cellwarden.logs.numbers import Numbers
from cellwarden.logs.rows import Block, blocks
from cellwarden.logs.source import Notes, Source, quoted
from cellwarden.logs.times import DateOrder, Times
from cellwarden.logs.units import in_our_unit, with_unit

HEAD_CHARACTERS = 200_000
_SAMPLE_CHARACTERS = 50_000
_MOST_BARREN_CHARACTERS = 1_000_000
_DISCHARGING = r"(?i)^\s*(d|dch|.*dchg|.*discharge)\s*$"


class Table:
    """A file whose header has been found. `prepare` comes once every file of the log has been opened."""

    def __init__(self, source: Source, order: DateOrder) -> None:
        self.source, self._order = source, order
        with closing(blocks(source, size=HEAD_CHARACTERS)) as head:
            self.header = find_header(next(head, Block("", 1, 0)), source)
        self.columns = dict(self.header.columns)
        self.is_history = "entity" in self.columns and "mode" in self.columns
        self.numbers = Numbers(source, self.header.shape.separator)
        self._sample = next(self._texts(list(self.columns.values()), _SAMPLE_CHARACTERS), None)
        for role in ("timestamp", "date", "time"):
            if role in self.columns:
                order.add_witness(partial(self.column, self.columns[role]))

    @property
    def is_empty(self) -> bool:
        return self._sample is None

    @property
    def readings(self) -> dict[str, Column]:
        return {name: column for name, column in self.columns.items() if column.role in (*READINGS, "soc_ref")}

    def prepare(self) -> None:
        """Settle the forms of times and numbers, and the units. Columns with nothing in them are dropped."""
        assert self._sample is not None
        if self.readings:
            self.numbers.learn(pl.concat(self._sample[str(column.index)] for column in self.readings.values()))
        self._choose_times()
        for name, column in self.readings.items():
            del self.columns[name]
            if found := self._first_values(column):
                self.columns[name] = with_unit(*found, self.source, self.header.line)
        cells = [column.number for column in self.columns.values() if column.role == "cell"]
        if hollow := next((n for n in range(1, len(cells) + 1) if n not in cells), None):
            raise self.source.error(f"{quoted(self.header.columns[f'cell{hollow}'].name)} is empty", self.header.line)
        first = self._convert(self._sample)
        self.start_s: float | None = next(iter(first["unix"].drop_nulls()), None) if "unix" in first else None
        steps = first["time"].diff()
        self.is_newest_first = (steps < 0).sum() > max(not self.counts_from_1970, 4 * (steps > 0).sum())

    def _first_values(self, column: Column) -> tuple[Column, pl.Series] | None:
        def frames() -> Iterator[pl.DataFrame]:
            assert self._sample is not None
            yield self._sample
            yield from self._texts([column])

        for frame in frames():
            filled = frame.filter(pl.col(str(column.index)).str.strip_chars() != "")
            texts = filled[str(column.index)]
            if column.rank == LOOSE and len(texts) and not texts.str.contains(r"\d").any():
                return None
            unit = column.unit or self.numbers.unit_beside(texts)
            values = self.numbers.read(texts, filled["line"], column.name, unit or _plain_unit(column))
            if values.is_not_nan().any() or (len(values) and self.header.shape.may_tear):  # A device's dead sensor.
                return replace(column, unit=unit), values
        return None

    def _choose_times(self) -> None:
        assert self._sample is not None
        zone = self.source.options.timezone or self.header.timezone
        found = {
            role: Times(column, self._sample[str(column.index)], self.numbers, self._order, zone, self.source)
            for role in TIME_ROLES
            if (column := self.columns.pop(role, None))
        }
        self._date: Column | None = None
        if "date" in found and found["date"].is_clock and not found["date"].has_time_of_day:
            hours = next((found[r] for r in ("time", "timestamp") if r in found and not found[r].is_clock), None)
            if hours and hours.has_time_of_day:
                self._date = found.pop("date").column
                joined = self._joined(self._sample, hours.column)
                found[hours.column.role] = Times(hours.column, joined, self.numbers, self._order, zone, self.source)
                self._dated = hours.column
            elif len(found) > 1:
                del found["date"]
        self._clock = next((times for times in found.values() if times.is_clock), None)
        self._time = found.get("elapsed") or self._clock or found.get("time") or next(iter(found.values()))
        self.has_clock = self._clock is not None
        east_s = self._clock.east_s if self._clock else None
        self.timezone = ZoneInfo(zone) if zone else None if east_s is None else timezone(timedelta(seconds=east_s))

    @property
    def counts_from_1970(self) -> bool:
        return self._time.is_clock

    @property
    def wraps_at_midnight(self) -> bool:
        return self._time.is_time_of_day

    def _joined(self, frame: pl.DataFrame, column: Column) -> pl.Series:
        assert self._date is not None
        return frame[str(self._date.index)] + " " + frame[str(column.index)]

    def column(self, column: Column) -> Iterator[pl.Series]:
        """One column's text, from a pass of its own through the file."""
        return (frame[str(column.index)] for frame in self._texts([column]))

    def _texts(self, columns: list[Column], size: int | None = None) -> Iterator[pl.DataFrame]:
        quiet = replace(self.source, notes=Notes())
        for block in self._blocks(size):
            # A sample must be free of repeated headers and totals; a search through a long file must be fast.
            kinds = {column.index: pl.String for column in columns}
            whole = block.first_line > self.header.skip_lines + 1 and block.line_ends > 2000
            frame = self.header.shape.plain_fields(block, kinds) if whole and size is None else None
            frame = self._fields(block, columns, quiet) if frame is None else frame
            if frame.height:
                yield frame

    def _blocks(self, size: int | None = None) -> Iterator[Block]:
        barren = 0
        for block in blocks(self.source, self.header.skip_lines, size):
            barren = 0 if re.search(r"\d", block.text[-_MOST_BARREN_CHARACTERS:]) else barren + len(block.text)
            if barren > _MOST_BARREN_CHARACTERS:
                raise self.source.error(
                    "a million characters with no number among them lie near here", block.first_line
                )
            yield block

    def _fields(self, block: Block, columns: list[Column], source: Source) -> pl.DataFrame:
        return self.header.shape.fields(block, {column.index: column.role != "event" for column in columns}, source)

    def frames(self, advance: Callable[[int], object]) -> Iterator[pl.DataFrame]:
        """The rows in the file's order. `advance` is told of the bytes read."""
        times = [times for times in (self._time, self._clock) if times]
        columns = [*self.columns.values(), *(each.column for each in times), *([self._date] if self._date else [])]
        numeric = [*self.readings.values(), *(each.column for each in times if each.is_number)]
        plain = self.numbers.decimal != "comma"
        kinds = {column.index: pl.Float64 if plain and column in numeric else pl.String for column in columns}
        done = 0
        for block in self._blocks():
            frame = self._quickly(block, kinds)
            frame = self._convert(self._fields(block, columns, self.source)) if frame is None else frame
            advance(block.stored_bytes - done)
            done = block.stored_bytes
            if frame.height:
                yield frame

    def _quickly(self, block: Block, kinds: Mapping[int, type[pl.DataType]]) -> pl.DataFrame | None:
        fields = self.header.shape.plain_fields(block, kinds)
        try:
            return None if fields is None else self._convert(fields)
        except InputError:  # The careful way skips what is not a row, and words the error from the text itself.
            return None

    def _read_times(self, times: Times, fields: pl.DataFrame) -> tuple[pl.Series, pl.Series]:
        dated = self._date is not None and times.column is self._dated
        texts = self._joined(fields, times.column) if dated else fields[str(times.column.index)]
        return texts, times.read(texts, fields["line"])

    def _convert(self, fields: pl.DataFrame) -> pl.DataFrame:
        lines = fields["line"]
        texts, seconds = self._read_times(self._time, fields)
        if seconds.has_nulls():
            row = seconds.is_null().arg_true()[0]
            text = str(texts[row] or "").strip()
            cause = f"is {quoted(text)}, which is not a time" if text else "is empty"
            raise self.source.error(f"{self._time.column.name} {cause}", lines[row])
        frame = {"line": lines, "time": seconds}
        if self._clock:
            frame["unix"] = seconds if self._clock is self._time else self._spare_clock(self._clock, fields)
        for name, column in self.columns.items():
            values = fields[str(column.index)]
            if name in self.readings:
                unit = column.unit or _plain_unit(column)
                values = in_our_unit(self.numbers.read(values, lines, column.name, unit), column)
            frame[name] = values
        return pl.DataFrame(frame) if self.is_history else self._with_our_sign(pl.DataFrame(frame))

    def _spare_clock(self, clock: Times, fields: pl.DataFrame) -> pl.Series:
        """Beside a column of seconds the clock only labels the rows, so a doubt about it stops nothing."""
        try:
            return self._read_times(clock, fields)[1]
        except InputError as error:
            self.source.notes.add("clock", f"{error}; the dates are left out")
            self._clock = None
            return pl.Series([None] * fields.height, dtype=pl.Float64)

    def _with_our_sign(self, frame: pl.DataFrame) -> pl.DataFrame:
        if "current" in frame and self.source.options.current_sign == "discharge":
            frame = frame.with_columns(current=0.0 - pl.col("current"))
        if "current" in frame and "mode" in frame:  # Some testers write the size alone, and the direction beside it.
            current = pl.col("current")
            signed = pl.when(pl.col("mode").str.contains(_DISCHARGING)).then(-current.abs()).otherwise(current)
            frame = frame.with_columns(current=signed)
        return frame.drop("mode", "entity", strict=False)


def _plain_unit(column: Column) -> str:
    return {"soc_ref": "%", "temperature": "c", "voltage": "v", "cell": "v"}.get(column.role, "a")
