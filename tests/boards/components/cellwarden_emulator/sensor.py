"""A probe or an ADC input, which reads what the board has on that pin."""

import esphome.codegen as cg
import esphome.config_validation as cv
from esphome.components import sensor, voltage_sampler
from esphome.components.host.gpio import validate_gpio_pin

from . import namespace

Probe = namespace.class_("Probe", sensor.Sensor, cg.PollingComponent, voltage_sampler.VoltageSampler)
CONFIG_SCHEMA = (
    sensor.sensor_schema(Probe)
    .extend({cv.Required("pin"): validate_gpio_pin})
    .extend(cv.polling_component_schema("1s"))
)


async def to_code(config):
    await cg.register_component(await sensor.new_sensor(config, config["pin"]), config)
