"""Warns about another maker's battery, by the same fault table that a device uses."""

import ast
import operator
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from typing import NamedTuple

from .. import catalog
from ..faults import WARNING, Fault

_SILENT_INPUTS = ("bad_cell_reading", "bad_pack_reading", "bad_current_reading", "bad_probe_reading")
_MEASURED = ("highest_cell", "lowest_cell", "spread", "pack_voltage", "charge_current", "discharge_current")
_MEASURED_ON_PROBES = ("hottest_cell", "coldest_cell")
_ROWS = [
    row
    for row in catalog.FAULTS.values()
    if row["watches"] in _SILENT_INPUTS or (row["watches"] in _MEASURED + _MEASURED_ON_PROBES and row["warning"])
]
# Sources come and go one by one, as when Home Assistant starts or a Bluetooth link drops.
SILENT_INPUT_DELAY_S = 60.0
_OPERATORS: dict[type, Callable[[float, float], float]] = {
    ast.Add: operator.add,
    ast.Sub: operator.sub,
    ast.Mult: operator.mul,
    ast.Div: operator.truediv,
}


def _tree(expression: str | float) -> ast.expr:
    return ast.parse(str(expression), mode="eval").body


def _evaluate(node: ast.expr, names: Mapping[str, catalog.Value]) -> float:
    """The table's arithmetic: numbers, names, four operators, min and max."""
    match node:
        case ast.Name():
            return float(names[node.id])
        case ast.BinOp():
            return _OPERATORS[type(node.op)](_evaluate(node.left, names), _evaluate(node.right, names))
        case ast.Call(func=ast.Name(id="min" | "max" as name)):
            return (min if name == "min" else max)(_evaluate(argument, names) for argument in node.args)
    return float(ast.literal_eval(node))


_NAMED = {
    node.id
    for row in _ROWS
    for expression in (*(row["warning"] or ()), *(row["trip"] or ()))
    for node in ast.walk(_tree(expression))
    if isinstance(node, ast.Name)
}
SETTINGS = [key for key in catalog.SETTINGS if key in _NAMED]
"""The settings that move a warning."""


class Signal(NamedTuple):
    """What a row of the table watches, with the cell or probe that it comes from."""

    value: float
    number: int | None = None


@dataclass
class _Watch:
    """One level of one row. The trip level is the one that is `beyond`."""

    row: catalog.Row
    beyond: bool
    limit: float
    release: float
    delay_s: float
    fault: Fault | None = None
    turning_at: float | None = None

    def step(self, signal: Signal | None, now: float) -> None:
        """Without its signal it stays as it is."""
        if signal is None or not self._turns(value := round(signal.value, 4)):
            self.turning_at = None
            return
        if self.turning_at is None:
            self.turning_at = now + (float(self.row["release_delay_s"]) if self.fault else self.delay_s)
        if now >= self.turning_at:
            seen, limit = (None, None) if self.row["watches"] in _SILENT_INPUTS else (value, self.limit)
            raised = Fault(self.row["key"], WARNING, signal.number, seen, limit, beyond=self.beyond)
            self.fault, self.turning_at = None if self.fault else raised, None

    def _turns(self, value: float) -> bool:
        sign = 1 if self.row["when"] == "above" else -1
        return sign * value <= sign * self.release if self.fault else sign * value >= sign * self.limit


class Watcher:
    """`raised` comes from before a restart: those warnings stay until their release level, as they would have."""

    def __init__(self, settings: Mapping[str, catalog.Value], series: int, raised: Iterable[Fault]) -> None:
        names = {**catalog.CHEMISTRIES[str(settings["chemistry"])], **settings, "series": series}
        before = {(fault.key, fault.beyond): fault for fault in raised}
        self._watches = []
        for row in _ROWS:
            silent = row["watches"] in _SILENT_INPUTS
            delay_s = SILENT_INPUT_DELAY_S if silent else _evaluate(_tree(row["delay_s"]), names)
            for beyond, levels in ((False, row["warning"]), (True, row["trip"])):
                if levels:
                    limit, release = (round(_evaluate(_tree(level), names), 4) for level in levels)
                    self._watches.append(_Watch(row, beyond, limit, release, delay_s, before.get((row["key"], beyond))))

    @property
    def raised(self) -> list[Fault]:
        return [watch.fault for watch in self._watches if watch.fault]

    @property
    def faults(self) -> tuple[Fault, ...]:
        """The graver level of each."""
        return tuple({fault.key: fault for fault in self.raised}.values())

    @property
    def next_turn(self) -> float | None:
        """When a running delay ends, so that `step` must be called again."""
        return min((watch.turning_at for watch in self._watches if watch.turning_at is not None), default=None)

    def step(self, signals: Mapping[str, Signal], now: float) -> None:
        for watch in self._watches:
            watch.step(signals.get(watch.row["watches"]), now)
