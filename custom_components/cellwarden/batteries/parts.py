"""Pieces of the snapshot that devices and monitors share."""

from collections.abc import Mapping
from typing import Any

from .. import catalog, texts
from .base import Battery


def settings(values: Mapping[str, catalog.Value]) -> dict[str, Any]:
    return {
        "chemistry": values["chemistry"],
        "capacity_ah": values["capacity_ah"],
        "cell_min_v": values["cell_undervoltage_v"],
        "cell_max_v": values["cell_overvoltage_v"],
    }


def cell(battery: Battery, number: int, source: str, balancing: bool) -> dict[str, Any]:
    return {
        "number": number,
        "voltage_v": _rounded(battery.number(source, "V"), 4),
        "balancing": balancing,
        "entity_id": battery.sources.get(source),
    }


def temperature(battery: Battery, number: int, source: str, role: str, language: str) -> dict[str, Any]:
    return {
        "number": number,
        "role": role,
        "name": f"{texts.word('temperature', language)} {number}",
        "value_c": _rounded(battery.number(source, "°C"), 2),
        "entity_id": battery.sources.get(source),
    }


def _rounded(value: float | None, decimals: int) -> float | None:
    return None if value is None else round(value, decimals)
