import esphome.codegen as cg
import esphome.config_validation as cv
from esphome.components import sensor

from . import PART_SCHEMA

CONFIG_SCHEMA = sensor.sensor_schema().extend(PART_SCHEMA).extend({cv.Required("value"): cv.float_})


async def to_code(config):
    bench = await cg.get_variable(config["bench_id"])
    cg.add(bench.add_input(config["id"].id, await sensor.new_sensor(config), config["value"]))
