"""What the integration's entities share."""

from homeassistant.helpers.device_registry import DeviceInfo
from homeassistant.helpers.entity import Entity, EntityDescription

from . import texts
from .batteries.base import Battery
from .batteries.device import DeviceBattery
from .const import DOMAIN


class BatteryEntity(Entity):
    """A device's entities join its ESPHome device. A monitor and a bank are devices of their own."""

    _attr_has_entity_name = True
    _attr_should_poll = False

    def __init__(self, battery: Battery, description: EntityDescription) -> None:
        self.battery = battery
        self.entity_description = description
        self._attr_translation_key = description.key
        self._attr_unique_id = f"{battery.entry.entry_id}_{description.key}"
        if isinstance(battery, DeviceBattery):
            self.device_entry = battery.link.device
        else:
            self._attr_device_info = DeviceInfo(
                identifiers={(DOMAIN, battery.entry.entry_id)},
                name=battery.entry.title,
                manufacturer="Cellwarden",
                model=texts.word(battery.kind, battery.hass.config.language),
            )
