"""The plant's switches, bleeders and active balancer."""

import esphome.codegen as cg
import esphome.config_validation as cv
from esphome.components import output
from esphome.const import CONF_CHANNEL, CONF_ID
from esphome.types import ConfigType

from . import CONF_SIM_ID, channel_schema, sim_ns

DEPENDENCIES = ["cellwarden_sim"]

SimOutput = sim_ns.class_("SimOutput", output.BinaryOutput)
# The order is that of the bits in simulator_component.cpp.
CHANNELS = [*(f"bleeder{number}" for number in range(1, 25)), "charge_switch", "discharge_switch", "active_balancer"]

CONFIG_SCHEMA = channel_schema(
    {name: output.BINARY_OUTPUT_SCHEMA.extend({cv.Required(CONF_ID): cv.declare_id(SimOutput)}) for name in CHANNELS}
)


async def to_code(config: ConfigType) -> None:
    simulator = await cg.get_variable(config[CONF_SIM_ID])
    var = cg.new_Pvariable(config[CONF_ID], simulator, CHANNELS.index(config[CONF_CHANNEL]))
    await output.register_output(var, config)
