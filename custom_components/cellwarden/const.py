"""Names shared across the integration. Those stored in entries never change."""

import logging
from enum import StrEnum

from homeassistant.util.signal_type import SignalTypeFormat

DOMAIN = "cellwarden"
LOGGER = logging.getLogger(__package__)

CONF_ADD_TO_ENERGY = "add_to_energy"
CONF_CAPACITY = "capacity_ah"
CONF_CHEMISTRY = "chemistry"
CONF_KIND = "kind"
CONF_MEMBERS = "members"
CONF_POSITIVE = "positive"
CONF_SERIES = "series"
CONF_SETTINGS = "settings"
CONF_SOURCES = "sources"
CONF_TELEMETRY = "telemetry"

# Takes an entry's id. Banks and cards listen to it, so that they outlive a reload of that entry.
SIGNAL_UPDATED: SignalTypeFormat[()] = SignalTypeFormat("cellwarden_updated_{}")


class Kind(StrEnum):
    """What an entry is."""

    DEVICE = "device"
    MONITOR = "monitor"
    BANK = "bank"


class Direction(StrEnum):
    """Of energy. The values are the keys of the two energy sensors."""

    CHARGED = "energy_charged"
    DISCHARGED = "energy_discharged"


class Status(StrEnum):
    """The state of a battery's main sensor."""

    CHARGING = "charging"
    DISCHARGING = "discharging"
    IDLE = "idle"
    WARNING = "warning"
    FAULT = "fault"
    OFFLINE = "offline"
