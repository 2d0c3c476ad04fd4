"""Sets I²C measuring chips up again when they come late or lose their registers. See docs/boards/drivers.md."""

import esphome.codegen as cg
import esphome.config_validation as cv
from esphome.const import CONF_ID, CONF_PLATFORM
from esphome.core import CORE
from esphome.types import ConfigType

DEPENDENCIES = ["i2c"]

ChipWatch = cg.esphome_ns.namespace("cellwarden_chip_watch").class_("ChipWatch", cg.Component)

# Two registers of each chip that change only when it is set up: its configuration and, where it has one, its
# calibration. An ADS1115 is configured with each conversion, so its thresholds serve to show that it is there.
REGISTERS = {"ina219": (0, 5), "ina226": (0, 5), "ina3221": (0, 0), "ina2xx_i2c": (1, 2), "ads1115": (2, 3)}

CONFIG_SCHEMA = cv.Schema({cv.GenerateID(): cv.declare_id(ChipWatch)}).extend(cv.COMPONENT_SCHEMA)


async def to_code(config: ConfigType) -> None:
    watch = cg.new_Pvariable(config[CONF_ID])
    await cg.register_component(watch, config)
    chips = [(each[CONF_PLATFORM], each) for each in CORE.config.get("sensor", []) if "i2c_id" in each]
    chips += [("ads1115", each) for each in CORE.config.get("ads1115", [])]
    for kind, chip in chips:
        if kind in REGISTERS:
            variable = await cg.get_variable(chip[CONF_ID])
            cg.add(watch.add(variable, variable, *REGISTERS[kind]))
