"""Finds the separator and the header, below any title and with any rows of devices and units around it."""

import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import accumulate, chain, islice
from zoneinfo import available_timezones

from cellwarden.errors import InputError
from cellwarden.logs.names import TERSE, TIME_ROLES, Column, choose, listed_columns, recognise_all, unit_of
from cellwarden.logs.rows import SEPARATORS, Block, Shape, split
from cellwarden.logs.source import Source, quoted

MAX_TITLE_ROWS = 200
MAX_COLUMNS = 2000
READINGS = ("current", "charge", "discharge", "voltage", "cell", "temperature")
_VALUE = re.compile(r"\s*[-+−(]?[.,]?\d[\d\s.,:/+eETZ)-]*[^\d\s]{0,3}\s*$|.{0,40}\d:\d\d:\d\d")
_DATE = re.compile(r"\s*\d{1,4}[-/.]\d\d?[-/.]\d")
Row = tuple[int, list[str]]


@dataclass(frozen=True)
class Header:
    shape: Shape
    columns: dict[str, Column]
    line: int
    """Of the names."""
    skip_lines: int
    names: tuple[str, ...] = ()
    timezone: str | None = None


def _is_data(fields: list[str]) -> bool:
    filled = [field for field in fields if field.strip()]
    return 3 * sum(bool(_VALUE.match(field[:80])) for field in filled) >= len(filled)


def _has_value(fields: list[str]) -> bool:
    return any(_VALUE.match(field[:80]) for field in fields)


def _is_units(fields: list[str]) -> bool:
    return not _has_value(fields) and any(unit_of(field) or re.match(r"\s*[(\[-]", field) for field in fields)


def _fitted(fields: list[str], width: int) -> list[str]:
    return [field.strip() for field in fields[:width]] + [""] * (width - len(fields))


def _or_before(before: str, group: str) -> str:
    return group or before


def _with_time(columns: list[Column], names: list[str], groups: list[str], first_row: list[str]) -> list[Column]:
    """Where no name says time: a lone t, or else a first column of dates, such as VRM heads with its time zone."""
    if any(column.role in TIME_ROLES for column in columns):
        return columns
    if lone := next((column for column in columns if column.name.lower() == "t"), None):
        return [replace(c, role="elapsed") if c is lone else c for c in columns]
    if groups[0].lower() == "timestamp" or (first_row and _DATE.match(first_row[0])):
        others = [column for column in columns if column.index != 0]
        return [Column("timestamp", 0, None, TERSE, names[0] or "the first column"), *others]
    return columns


def _header_at(rows: list[Row], at: int, separator: str, source: Source) -> Header | None:
    line, fields = rows[at]
    width = len(fields)
    if not 2 <= width <= MAX_COLUMNS or _is_data(fields):
        return None
    below = [row for _, row in rows[at + 1 : at + 3]]
    has_units = bool(below) and _is_units(below[0]) and (len(below) == 1 or _has_value(below[1]))
    if below and not has_units and not _has_value(below[0]):
        return None
    names, units = _fitted(fields, width), _fitted(below[0] if has_units else [], width)
    if has_units and len(recognise_all(units, [""] * width, [""] * width, source)) > 1 and max(map(len, units)) > 10:
        return None  # The names are in the next row, and this one holds their devices.
    above = _fitted(rows[at - 1][1] if at and len(rows[at - 1][1]) >= width - 1 else [], width)
    groups: list[str] = list(accumulate(above, _or_before))
    columns = recognise_all(names, units, groups, source)
    columns = _with_time(columns, names, groups, below[-1] if below else [])
    roles = {column.role for column in columns}
    if not roles.intersection(TIME_ROLES) or not (roles.intersection(READINGS) or roles >= {"entity", "mode"}):
        return None
    heading = (tuple(names), *([tuple(units)] if has_units else []))
    shape = Shape(separator, width, heading, may_tear=names[-1] == "event")
    zone = names[0].split(" ")[0]
    return Header(
        shape,
        choose(columns, source, line),
        line,
        rows[at + has_units][0] + "".join(rows[at + has_units][1]).count("\n"),
        (*names, *(f"{group} {name}" for group, name in zip(groups, names, strict=True))),
        zone if ("/" in zone or zone == "UTC") and zone in available_timezones() else None,
    )


def _splittings(block: Block, source: Source) -> Iterator[tuple[str, list[Row]]]:
    for separator in (each for each in SEPARATORS if each in block.text or each == ","):
        rows: list[Row] = []
        with suppress(InputError):  # Perhaps the wrong separator. With the right one, the rows will say it again.
            rows.extend(islice(split(block, separator, source), MAX_TITLE_ROWS))
        yield separator, rows


def _listed_header(block: Block, listed: list[Column | None], source: Source) -> Header:
    seen = (0, 1)
    for separator, rows in _splittings(block, source):
        for line, fields in rows:
            if _is_data(fields) and len(fields) >= len(listed) and not "".join(fields[len(listed) :]).strip():
                columns = choose([column for column in listed if column], source, line)
                if not any(column.role in TIME_ROLES for column in columns.values()):
                    raise source.error("--columns names no time_s or timestamp", line)
                return Header(Shape(separator, len(fields)), columns, line, line - 1)
            if _is_data(fields) and len(fields) > seen[0] and (separator != " " or seen[0] < 2):
                seen = (len(fields), line)
    raise source.error(f"has {seen[0]} fields, but --columns names {len(listed)}", seen[1])


def _why_no_header(block: Block, source: Source) -> InputError:
    rows = [row for separator, found in _splittings(block, source) if separator != " " for row in found]
    if not rows:
        return source.error("is empty", 1)
    widest = max(len(fields) for _, fields in rows)
    if widest > MAX_COLUMNS:
        return source.error(f"has more than {MAX_COLUMNS} columns", 1)
    line, fields = next(row for row in rows if len(row[1]) == widest)
    if _is_data(fields):
        return source.error(
            f"has no header; name its {widest} columns in order, as in --columns time_s,current_a,voltage_v "
            "(current_ma for milliamps, cell1_v..cell6_v for cells, _ to skip one)",
            line,
        )
    roles = {column.role for column in recognise_all(fields, [""] * widest, [""] * widest, source)}
    if roles.intersection(TIME_ROLES) and roles.intersection(READINGS):
        return source.error("the row below the header holds no numbers", line + 1)
    timed = roles.intersection(TIME_ROLES)
    lacks, example = ("current_a or voltage_v", "current_a") if timed else ("time_s or timestamp", "time_s")
    return source.error(
        f"no {lacks} column among {quoted(', '.join(fields))}; if it has another name, use --columns {example}=NAME",
        line,
    )


def find_header(block: Block, source: Source) -> Header:
    """The header of the file that starts with `block`."""
    if listed := listed_columns(source):
        return _listed_header(block, listed, source)
    uncommented = replace(block, text=re.sub(r"(?m)^ *#", "", block.text))  # NumPy writes its header as a comment.
    for separator, rows in chain(_splittings(block, source), _splittings(uncommented, source)):
        for at in range(len(rows)):
            if header := _header_at(rows, at, separator, source):
                return header
    raise _why_no_header(block, source)
