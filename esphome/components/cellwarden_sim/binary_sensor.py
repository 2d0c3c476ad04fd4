"""Whether each simulated switch really conducts."""

import esphome.codegen as cg
from esphome.components import binary_sensor
from esphome.const import CONF_CHANNEL
from esphome.types import ConfigType

from . import CONF_SIM_ID, channel_schema

DEPENDENCIES = ["cellwarden_sim"]

CONFIG_SCHEMA = channel_schema(
    {name: binary_sensor.binary_sensor_schema() for name in ("charge_switch", "discharge_switch")}
)


async def to_code(config: ConfigType) -> None:
    simulator = await cg.get_variable(config[CONF_SIM_ID])
    var = await binary_sensor.new_binary_sensor(config)
    cg.add(simulator.add_switch_view(config[CONF_CHANNEL] == "charge_switch", var))
