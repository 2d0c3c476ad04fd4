"""Puts a battery in the Energy dashboard, and leaves everything else there as it is."""

from collections.abc import Iterable, Mapping
from typing import Any, cast

from homeassistant.components.energy.data import EnergyPreferencesUpdate, async_get_manager
from homeassistant.core import HomeAssistant, callback

from .batteries.base import Battery, running_battery
from .const import CONF_MEMBERS, DOMAIN, Direction

_FIELDS = {
    "stat_energy_to": Direction.CHARGED.value,
    "stat_energy_from": Direction.DISCHARGED.value,
    "stat_rate": "discharge_power",
    "stat_soc": "soc",
}


def _describe(battery: Battery) -> dict[str, Any]:
    source: dict[str, Any] = {
        field: battery.entities[role] for field, role in _FIELDS.items() if role in battery.entities
    }
    if "stat_rate" in source:
        source["power_config"] = {"stat_rate": source["stat_rate"]}
    if battery.capacity_kwh:
        source["capacity"] = max(round(battery.capacity_kwh, 3), 0.001)
    return source


def counters(battery: Battery) -> set[str]:
    """Every entity that counts this battery's energy."""
    own = (battery.entities.get(way) for way in Direction)
    return {each for each in (*own, battery.sources.get("energy_in"), battery.sources.get("energy_out")) if each}


def counters_of(hass: HomeAssistant, entry_ids: Iterable[str]) -> set[str]:
    """Those of these batteries, and of every bank that holds one of them."""
    wanted = set(entry_ids)
    banks = [
        e.entry_id for e in hass.config_entries.async_entries(DOMAIN) if wanted & set(e.data.get(CONF_MEMBERS, ()))
    ]
    batteries = (running_battery(hass, entry_id) for entry_id in (*wanted, *banks))
    return {entity_id for battery in batteries if battery for entity_id in counters(battery)}


async def _async_sources(hass: HomeAssistant) -> list[Mapping[str, Any]]:
    manager = await async_get_manager(hass)
    return list(manager.data["energy_sources"]) if manager.data else []


async def _async_save(hass: HomeAssistant, sources: list[Mapping[str, Any]]) -> None:
    await (await async_get_manager(hass)).async_update(cast(EnergyPreferencesUpdate, {"energy_sources": sources}))


async def async_counts(hass: HomeAssistant, entity_ids: set[str]) -> bool:
    """Whether a battery in the dashboard already uses one of these, so that adding would count it twice."""
    batteries = (source for source in await _async_sources(hass) if source["type"] == "battery")
    return any(value in entity_ids for source in batteries for value in source.values() if isinstance(value, str))


async def async_add(battery: Battery) -> None:
    source = _describe(battery)
    if "stat_energy_to" in source and not await async_counts(battery.hass, counters(battery)):
        sources = await _async_sources(battery.hass)
        await _async_save(battery.hass, [*sources, {"type": "battery", "name": battery.name, **source}])


@callback
def async_follow_changes(battery: Battery) -> None:
    """Home Assistant does not carry a renamed entity into the dashboard. Fields that someone has edited stay."""
    last = _describe(battery)

    async def update(old: Mapping[str, Any], new: Mapping[str, Any]) -> None:
        sources = await _async_sources(battery.hass)
        updated: list[Mapping[str, Any]] = [
            {field: new.get(field, value) if old.get(field) == value else value for field, value in source.items()}
            if source["type"] == "battery" and source.get("stat_energy_to") == old["stat_energy_to"]
            else source
            for source in sources
        ]
        if updated != sources:
            await _async_save(battery.hass, updated)

    @callback
    def on_update() -> None:
        nonlocal last
        if (now := _describe(battery)) != last:
            if "stat_energy_to" in last:
                battery.entry.async_create_task(battery.hass, update(last, now))
            last = now

    battery.entry.async_on_unload(battery.listen(on_update))
