"""The entities that another maker's battery may be read from."""

import re
from dataclasses import dataclass

from homeassistant.core import HomeAssistant, State
from homeassistant.helpers import entity_registry as er

from .. import units
from ..const import DOMAIN


@dataclass(frozen=True)
class Source:
    """`units` are the quantities that it may come in. `named` and `unless` pick it out by its English name."""

    units: tuple[str, ...]
    named: str
    unless: str = "$^"
    multiple: bool = False


_NOT_A_READING = r"limit|max|min|set|protect|recover|balanc|delta|diff|aver|avg|mean|high|low|rated|start|aux|mid"
SOURCES = {
    "voltage": Source(("V",), r"", rf"cell|{_NOT_A_READING}"),
    "current": Source(("A",), r"", _NOT_A_READING),
    "power": Source(("W",), r"", rf"charg|{_NOT_A_READING}"),
    "soc": Source(("%", "Ah", "kWh"), r"state of charge|\bsoc\b|capacity remaining$|battery( level)?$"),
    "health": Source(("%",), r"health|\bsoh\b"),
    "energy_in": Source(("kWh",), r"(?<!dis)charg|energy in\b"),
    "energy_out": Source(("kWh",), r"discharg|energy out\b"),
    "cells": Source(("V",), r"cell\D*\d+", _NOT_A_READING, multiple=True),
    "temperatures": Source(("°C",), r"", rf"mos|fet|tube|{_NOT_A_READING}", multiple=True),
}


def fits(state: State, role: str) -> bool:
    """Whether the state's unit suits the role. Percentages often come without one."""
    wanted = SOURCES[role].units
    return any(units.converts(state, unit) for unit in wanted) or ("%" in wanted and not units.unit_of(state))


def guess(hass: HomeAssistant, device_id: str) -> dict[str, str | list[str]]:
    """A first filling of the form, from the units and names of a device's sensors."""
    sensors = [
        (name.lower().replace("_", " "), state)
        for entity in er.async_entries_for_device(er.async_get(hass), device_id)
        if entity.domain == "sensor" and entity.platform != DOMAIN
        if (state := hass.states.get(entity.entity_id)) and units.unit_of(state)
        if (name := entity.original_name or entity.entity_id)
    ]
    sensors.sort(key=lambda sensor: [int(digits) for digits in re.findall(r"\d+", sensor[0])])
    found: dict[str, str | list[str]] = {}
    for role, source in SOURCES.items():
        states = [
            state
            for name, state in sensors
            if units.converts(state, source.units[0])
            if re.search(source.named, name) and not re.search(source.unless, name)
            # Monitors list every cell input that they have, and the unused ones read zero.
            if role != "cells" or units.number(state) != 0
        ]
        if states:
            found[role] = [state.entity_id for state in states] if source.multiple else states[0].entity_id
    return found


def to_stored(hass: HomeAssistant, entity_id: str) -> str:
    """The registry's id, which outlives a rename. An entity without one can only be kept by name."""
    entity = er.async_get(hass).async_get(entity_id)
    return entity.id if entity else entity_id


def from_stored(hass: HomeAssistant, stored: str) -> str | None:
    """None where the entity has been deleted or disabled."""
    entity = er.async_get(hass).async_get(stored)
    if entity is None:
        return stored if "." in stored else None
    return None if entity.disabled else entity.entity_id
