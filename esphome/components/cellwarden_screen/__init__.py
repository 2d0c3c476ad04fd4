"""Four lines of status for a small I²C display. See docs/boards/drivers.md."""

import esphome.codegen as cg
import esphome.config_validation as cv
from esphome.components import cellwarden, i2c
from esphome.const import CONF_DISPLAY_ID, CONF_ID
from esphome.types import ConfigType

DEPENDENCIES = ["cellwarden", "display", "i2c"]

Screen = cg.esphome_ns.namespace("cellwarden_screen").class_("Screen", cg.Component)

CONFIG_SCHEMA = (
    cv.Schema({cv.GenerateID(): cv.declare_id(Screen), cv.Required(CONF_DISPLAY_ID): cv.use_id(i2c.I2CDevice)})
    .extend(cellwarden.EXTENSION_SCHEMA)
    .extend(cv.COMPONENT_SCHEMA)
)


async def to_code(config: ConfigType) -> None:
    # The display's lambda waits for this variable, so it is made before the display is awaited.
    screen = cg.new_Pvariable(config[CONF_ID], await cg.get_variable(config[cellwarden.CONF_CELLWARDEN_ID]))
    await cg.register_component(screen, config)
    display = await cg.get_variable(config[CONF_DISPLAY_ID])
    cg.add(screen.set_display(display, display))
