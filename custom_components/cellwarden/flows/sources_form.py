"""The form in which a monitor's entities are chosen."""

from collections.abc import Mapping
from typing import Any

import probatio as vol
from homeassistant.core import HomeAssistant
from homeassistant.helpers import entity_registry as er
from homeassistant.helpers import selector

from .. import catalog, units
from ..batteries.monitor_sources import SOURCES, fits, from_stored, to_stored
from ..const import CONF_POSITIVE, DOMAIN
from .settings_form import Problem

MOST_SERIES = 256


def fields() -> dict[Any, Any]:
    domains = ["sensor", "number", "input_number"]
    form: dict[Any, Any] = {
        vol.Optional(role): selector.EntitySelector(
            {"domain": domains, "multiple": each.multiple, "reorder": each.multiple}
        )
        for role, each in SOURCES.items()
    }
    signs = selector.SelectSelector({"options": ["charging", "discharging"], "translation_key": CONF_POSITIVE})
    return {vol.Required(CONF_POSITIVE, default="charging"): signs} | form


def _chosen(typed: Mapping[str, Any]) -> list[tuple[str, str]]:
    return [(role, each) for role in SOURCES for each in _as_list(typed.get(role))]


def _as_list(value: str | list[str] | None) -> list[str]:
    return value if isinstance(value, list) else [value] if value else []


def check(hass: HomeAssistant, typed: Mapping[str, Any], chemistry: str, series: int) -> Problem | None:
    """`series` is 0 where neither the user nor a list of cells has given it."""
    seen = set()
    for role, entity_id in _chosen(typed):
        entity, state = er.async_get(hass).async_get(entity_id), hass.states.get(entity_id)
        if entity_id in seen or (entity and entity.platform == DOMAIN):
            return Problem(role, "chosen_twice" if entity_id in seen else "own_entity", {"entity": entity_id})
        if state is None or not fits(state, role):
            return Problem(role, "wrong_unit", {"entity": entity_id, "units": ", ".join(SOURCES[role].units)})
        seen.add(entity_id)
    has = {role for role, _ in _chosen(typed)}
    if not has - {"health", "temperatures", "current"}:
        return Problem("base", "too_few_sources")
    if "current" in has and not has & {"voltage", "cells", "power"}:
        return Problem("voltage", "current_needs_voltage")
    if len(absent := {"energy_in", "energy_out"} - has) == 1 and not has & {"current", "power"}:
        return Problem(absent.pop(), "one_counter")
    if not series or len(typed.get("cells") or ()) not in (0, series):
        return Problem("cells", "cell_count")
    voltage = units.number(hass.states.get(typed["voltage"]), "V") if "voltage" in has else None
    row = catalog.CHEMISTRIES[chemistry]
    if voltage and not row["dead_v"] <= voltage / series <= row["ceiling_v"]:
        return Problem("voltage", "implausible_voltage", {"voltage": f"{voltage:g}", "series": str(series)})
    return None


def stored(hass: HomeAssistant, typed: Mapping[str, Any]) -> dict[str, str | list[str]]:
    return {
        role: [to_stored(hass, each) for each in value] if isinstance(value, list) else to_stored(hass, value)
        for role in SOURCES
        if (value := typed.get(role))
    }


def suggested(hass: HomeAssistant, sources: Mapping[str, str | list[str]]) -> dict[str, Any]:
    """What an entry has stored, as far as it still exists."""
    found = {role: [e for each in _as_list(value) if (e := from_stored(hass, each))] for role, value in sources.items()}
    return {role: ids if SOURCES[role].multiple else ids[0] for role, ids in found.items() if ids}
