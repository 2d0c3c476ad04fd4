"""A number for any setting that is one."""

from typing import Any

import esphome.codegen as cg
import esphome.config_validation as cv
from esphome.components import number
from esphome.types import ConfigType

from . import platforms
from .names import CONF_CELLWARDEN_ID, EXTENSION_SCHEMA, Extension, cellwarden_ns

DEPENDENCIES = ["cellwarden"]
SettingNumber = cellwarden_ns.class_("SettingNumber", number.Number, Extension)
SETTINGS = platforms.settings_of("number", "integer")
# A difference must not be called a temperature, or Home Assistant adds 32 to it for Fahrenheit.
DEVICE_CLASSES = {"V": "voltage", "A": "current", "°C": "temperature", "K": "temperature_delta", "s": "duration"}


def _schema(unit: str) -> Any:
    traits = {"unit_of_measurement": unit, "device_class": DEVICE_CLASSES.get(unit), "entity_category": "config"}
    base = number.number_schema(SettingNumber, **{name: value for name, value in traits.items() if value})
    return base.extend({cv.Optional("mode", default="BOX"): cv.enum(number.NUMBER_MODES, upper=True)})


CONFIG_SCHEMA = EXTENSION_SCHEMA.extend({cv.Optional(key): _schema(row["unit"]) for key, row in SETTINGS.items()})


async def to_code(config: ConfigType) -> None:
    hub = await cg.get_variable(config[CONF_CELLWARDEN_ID])
    for key in filter(config.__contains__, SETTINGS):
        low, high = platforms.widest_bounds(key)
        index, step = platforms.setting_index(key), SETTINGS[key]["step"]
        cg.add(hub.add_extension(await number.new_number(config[key], index, min_value=low, max_value=high, step=step)))
