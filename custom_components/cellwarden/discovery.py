"""Offers each Cellwarden that the ESPHome integration has, or gains, and that has no entry yet."""

from functools import partial

from homeassistant.config_entries import SOURCE_INTEGRATION_DISCOVERY
from homeassistant.const import CONF_DEVICE_ID
from homeassistant.core import Event, HomeAssistant, callback
from homeassistant.helpers import discovery_flow
from homeassistant.helpers import entity_registry as er

from .const import DOMAIN
from .device_link import find_devices, key_of
from .turns import turns


@callback
def async_offer(hass: HomeAssistant, device_id: str) -> None:
    discovery_flow.async_create_flow(
        hass, DOMAIN, {"source": SOURCE_INTEGRATION_DISCOVERY}, {CONF_DEVICE_ID: device_id}
    )


@callback
def async_start_discovery(hass: HomeAssistant) -> None:
    @callback
    def on_registry_change(event: Event[er.EventEntityRegistryUpdatedData]) -> None:
        entity = er.async_get(hass).async_get(event.data["entity_id"]) if event.data["action"] == "create" else None
        if entity and entity.device_id and key_of(entity) == "api_version":
            async_offer(hass, entity.device_id)

    hass.bus.async_listen(er.EVENT_ENTITY_REGISTRY_UPDATED, on_registry_change)
    taken = {entry.data.get(CONF_DEVICE_ID) for entry in hass.config_entries.async_loaded_entries(DOMAIN)}
    for link in find_devices(hass, lambda link: link.device_id not in taken):
        turns(hass).ask(partial(async_offer, hass, link.device_id))
