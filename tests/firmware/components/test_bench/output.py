import esphome.codegen as cg
import esphome.config_validation as cv
from esphome.components import output

from . import PART_SCHEMA, bench_ns

Pin = bench_ns.class_("Pin", output.BinaryOutput)
CONFIG_SCHEMA = output.BINARY_OUTPUT_SCHEMA.extend(PART_SCHEMA).extend({cv.Required("id"): cv.declare_id(Pin)})


async def to_code(config):
    pin = cg.new_Pvariable(config["id"], config["id"].id)
    await output.register_output(pin, config)
    cg.add((await cg.get_variable(config["bench_id"])).add_pin(pin))
