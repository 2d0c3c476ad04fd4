"""The simulation's speed, in simulated seconds for each real one."""

import esphome.codegen as cg
import esphome.config_validation as cv
from esphome.components import number
from esphome.types import ConfigType

from . import CONF_SIM_ID, channel_schema, max_speed, sim_ns

DEPENDENCIES = ["cellwarden_sim"]

SpeedNumber = sim_ns.class_("SpeedNumber", number.Number, cg.Component)

CONFIG_SCHEMA = channel_schema(
    {"speed": number.number_schema(SpeedNumber, icon="mdi:fast-forward").extend(cv.COMPONENT_SCHEMA)}
)


async def to_code(config: ConfigType) -> None:
    simulator = await cg.get_variable(config[CONF_SIM_ID])
    var = await number.new_number(config, simulator, min_value=1, max_value=max_speed(), step=1)
    await cg.register_component(var, config)
