"""A PWM output of 12 bits."""

import esphome.codegen as cg
import esphome.config_validation as cv
from esphome.components import output
from esphome.components.host.gpio import validate_gpio_pin

from . import namespace

Pwm = namespace.class_("Pwm", output.FloatOutput)
CONFIG_SCHEMA = output.FLOAT_OUTPUT_SCHEMA.extend(
    {cv.Required("id"): cv.declare_id(Pwm), cv.Required("pin"): validate_gpio_pin}
)


async def to_code(config):
    await output.register_output(cg.new_Pvariable(config["id"], config["pin"]), config)
