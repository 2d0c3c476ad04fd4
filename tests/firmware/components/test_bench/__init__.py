"""For tests only: readings that a test sets, outputs that record their edges, and a clock that a test may wind."""

import esphome.codegen as cg
import esphome.config_validation as cv
from esphome.components import cellwarden

DEPENDENCIES = ["cellwarden"]
bench_ns = cg.esphome_ns.namespace("test_bench")
Bench = bench_ns.class_("Bench", cg.Component, cellwarden.Extension)
CONFIG_SCHEMA = cellwarden.EXTENSION_SCHEMA.extend({cv.GenerateID(): cv.declare_id(Bench)})
PART_SCHEMA = cv.Schema({cv.GenerateID("bench_id"): cv.use_id(Bench)})


async def to_code(config):
    bench = cg.new_Pvariable(config["id"])
    await cg.register_component(bench, config)
    await cellwarden.register_extension(bench, config)
    cg.add_build_flag("-Wl,--wrap=clock_gettime")
