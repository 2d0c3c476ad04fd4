"""Everything about one battery at one moment, for the card, telemetry and the get_status action."""

from typing import Any

from homeassistant.config_entries import ConfigEntry

from .batteries.base import Battery
from .const import CONF_KIND, Status

_READINGS = ("soc_pct", "health_pct", "voltage_v", "current_a", "power_w")
_DETAILS = (
    "chemistry",
    "capacity_ah",
    "capacity_kwh",
    "soc_sigma_pct",
    "soc_uncertain",
    "time_to_empty_s",
    "time_to_full_s",
    "cell_min_v",
    "cell_max_v",
    "stage",
    "stage_text",
    "request",
)
_LISTS = ("cells", "temperatures", "switches", "limits", "faults", "members")


def offline_snapshot(entry: ConfigEntry) -> dict[str, Any]:
    """Every key, with nothing known."""
    return {
        "name": entry.title,
        "kind": entry.data[CONF_KIND],
        "status": Status.OFFLINE.value,
        "online": False,
        "controllable": False,
        **dict.fromkeys(_READINGS + _DETAILS),
        **{key: [] for key in _LISTS},
        "entities": {},
    }


def snapshot(battery: Battery, language: str) -> dict[str, Any]:
    reading = battery.reading
    return offline_snapshot(battery.entry) | {
        "name": battery.name,
        "status": battery.status.value,
        "online": reading.online,
        "controllable": battery.controllable,
        "capacity_kwh": battery.capacity_kwh,
        **{key: round(value, 3) for key in _READINGS if (value := getattr(reading, key)) is not None},
        **battery.details(language),
        "faults": [
            {"key": fault.key, "severity": fault.severity, "latched": fault.latched}
            | fault.describe(battery.hass, language)
            for fault in reading.faults
        ],
        "entities": dict(battery.entities),
    }
