"""Buttons that inject or mend a fault."""

import esphome.codegen as cg
import esphome.config_validation as cv
from esphome.components import button
from esphome.const import CONF_COMMAND
from esphome.types import ConfigType

from . import CONF_SIM_ID, PLATFORM_SCHEMA_BASE, sim_ns

DEPENDENCIES = ["cellwarden_sim"]

CommandButton = sim_ns.class_("CommandButton", button.Button)

CONFIG_SCHEMA = button.button_schema(CommandButton).extend(
    {**PLATFORM_SCHEMA_BASE, cv.Required(CONF_COMMAND): cv.string_strict}
)


async def to_code(config: ConfigType) -> None:
    await button.new_button(config, await cg.get_variable(config[CONF_SIM_ID]), config[CONF_COMMAND])
