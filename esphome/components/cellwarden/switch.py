"""More user switches, and a switch for any setting that is on or off."""

import esphome.codegen as cg
import esphome.config_validation as cv
from esphome.components import switch
from esphome.types import ConfigType

from . import entities, platforms
from .names import CONF_CELLWARDEN_ID, Extension, cellwarden_ns

DEPENDENCIES = ["cellwarden"]
SettingSwitch = cellwarden_ns.class_("SettingSwitch", switch.Switch, Extension)
SETTINGS = platforms.settings_of("boolean")

CONFIG_SCHEMA = platforms.schema("switch").extend(
    {cv.Optional(key): entities.switch_schema(SettingSwitch, entity_category="config") for key in SETTINGS}
)


async def to_code(config: ConfigType) -> None:
    await platforms.to_code(config)
    hub = await cg.get_variable(config[CONF_CELLWARDEN_ID])
    for key in filter(config.__contains__, SETTINGS):
        cg.add(hub.add_extension(await switch.new_switch(config[key], platforms.setting_index(key))))
