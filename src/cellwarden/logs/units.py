"""Settles each column's unit and converts to ours."""

from dataclasses import replace

import polars as pl

from cellwarden.logs.names import Column
from cellwarden.logs.source import Source, quoted

_PER_OURS = {"ma": 1e3, "ua": 1e6, "ka": 1e-3, "mv": 1e3, "kv": 1e-3}
_SURELY_MILLIVOLTS = {"cell": 100.0, "voltage": 1000.0}
_DOUBTFUL_CELSIUS = 50.0
CURRENTS = ("current", "charge", "discharge")


def with_unit(column: Column, sample: pl.Series, source: Source, line: int) -> Column:
    """The column with its unit: an option's, else its own, else the only one that its first values allow."""
    options = source.options
    middle = sample.fill_nan(None).drop_nulls().abs().to_frame("value").select(pl.median("value")).item() or 0.0
    name = quoted(column.name)
    if column.role in CURRENTS:
        if not (options.current_unit or column.unit):
            source.note("amperes", f"{name} states no unit and is read as amperes; for mA use --current-unit mA", line)
        return replace(column, unit=options.current_unit or column.unit)
    if column.role in _SURELY_MILLIVOLTS:
        likely = "mv" if middle > _SURELY_MILLIVOLTS[column.role] else "v"
        if (likely, column.unit, options.voltage_unit) == ("mv", "v", None):
            source.note("volts", f"{name} is around {middle:g} V; for millivolts use --voltage-unit mV", line)
        return replace(column, unit=options.voltage_unit or column.unit or likely)
    if column.role == "temperature":
        unit = options.temperature_unit or column.unit
        if unit is None and middle > _DOUBTFUL_CELSIUS:
            raise source.error(
                f"{name} states no unit, and {middle:g} is hot for °C; use --temperature-unit F, K or C", line
            )
        return replace(column, unit=unit or "c")
    return column


def in_our_unit(values: pl.Series, column: Column) -> pl.Series:
    """Rounded where converted, so that a value at a limit in one unit is at that limit in ours."""
    if column.unit == "f":
        return ((values - 32) / 1.8).round(6)
    if column.unit == "k":
        return (values - 273.15).round(6)
    return (values / _PER_OURS[column.unit]).round(12) if column.unit in _PER_OURS else values
