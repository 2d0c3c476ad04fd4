"""A select for any setting that is a choice."""

import esphome.codegen as cg
import esphome.config_validation as cv
from esphome.components import select
from esphome.types import ConfigType

from . import platforms
from .names import CONF_CELLWARDEN_ID, EXTENSION_SCHEMA, Extension, cellwarden_ns

DEPENDENCIES = ["cellwarden"]
SettingSelect = cellwarden_ns.class_("SettingSelect", select.Select, Extension)
SETTINGS = platforms.settings_of("choice")

CONFIG_SCHEMA = EXTENSION_SCHEMA.extend(
    {cv.Optional(key): select.select_schema(SettingSelect, entity_category="config") for key in SETTINGS}
)


async def to_code(config: ConfigType) -> None:
    hub = await cg.get_variable(config[CONF_CELLWARDEN_ID])
    for key in filter(config.__contains__, SETTINGS):
        entity = await select.new_select(config[key], platforms.setting_index(key), options=SETTINGS[key]["choices"])
        cg.add(hub.add_extension(entity))
