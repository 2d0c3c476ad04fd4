"""Cellwarden: batteries in Home Assistant. A device protects itself, so nothing here is needed to keep it safe."""

from homeassistant.const import Platform
from homeassistant.core import HomeAssistant
from homeassistant.exceptions import ConfigEntryNotReady
from homeassistant.helpers import config_validation as cv
from homeassistant.helpers.start import async_at_started
from homeassistant.helpers.typing import ConfigType

from . import energy_dashboard, issues
from .batteries.bank import BankBattery
from .batteries.base import Battery, CellwardenEntry
from .batteries.device import DeviceBattery
from .batteries.monitor import MonitorBattery
from .blueprint_installer import async_install_blueprints
from .card import async_setup_card
from .const import CONF_KIND, CONF_TELEMETRY, DOMAIN, Kind
from .discovery import async_start_discovery
from .ledger import Ledger, store_for
from .services import async_setup_services
from .telemetry import Telemetry
from .turns import turns

# In this order, so that an automation which a fault event starts finds the sensors.
PLATFORMS = [Platform.SENSOR, Platform.EVENT]
# A bare `cellwarden:` loads the integration before its first entry, for discovery where mDNS does not reach.
CONFIG_SCHEMA = cv.empty_config_schema(DOMAIN)
_KINDS: dict[str, type[Battery]] = {Kind.DEVICE: DeviceBattery, Kind.MONITOR: MonitorBattery, Kind.BANK: BankBattery}


async def async_setup(hass: HomeAssistant, config: ConfigType) -> bool:
    async_setup_services(hass)
    await async_setup_card(hass)
    async_at_started(hass, async_start_discovery)
    async_at_started(hass, async_install_blueprints)
    return True


async def async_setup_entry(hass: HomeAssistant, entry: CellwardenEntry) -> bool:
    """A battery that is offline is set up all the same, so that its status can say so."""
    ledger = await Ledger.async_load(hass, entry.entry_id)
    await turns(hass).async_wait()
    battery = _KINDS[entry.data[CONF_KIND]](hass, entry, ledger)
    if isinstance(battery, DeviceBattery) and battery.link.device is None:
        issues.async_show(hass, entry, [issues.Issue("source_missing", {"sources": entry.title})])
        raise ConfigEntryNotReady(translation_domain=DOMAIN, translation_key="device_deleted")
    issues.async_show(hass, entry, [])
    entry.runtime_data = battery
    await battery.async_start()
    async with turns(hass).adding_entities:
        for platform in PLATFORMS:
            await hass.config_entries.async_forward_entry_setups(entry, [platform])
    battery.refresh()
    energy_dashboard.async_follow_changes(battery)
    if telemetry := entry.options.get(CONF_TELEMETRY):
        Telemetry(battery, telemetry["topic"], telemetry["interval_s"]).send()
    return True


async def async_unload_entry(hass: HomeAssistant, entry: CellwardenEntry) -> bool:
    if unloaded := await hass.config_entries.async_unload_platforms(entry, PLATFORMS):
        await entry.runtime_data.async_stop()
    return unloaded


async def async_remove_entry(hass: HomeAssistant, entry: CellwardenEntry) -> None:
    issues.async_show(hass, entry, [])
    await store_for(hass, entry.entry_id).async_remove()
