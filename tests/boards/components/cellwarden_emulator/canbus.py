"""A CAN bus with a charger on it."""

import esphome.codegen as cg
import esphome.config_validation as cv
from esphome.components import canbus

from . import namespace

CONFIG_SCHEMA = canbus.CANBUS_SCHEMA.extend(
    {cv.GenerateID(): cv.declare_id(namespace.class_("Can", canbus.CanbusComponent))}
)


async def to_code(config):
    await canbus.register_canbus(cg.new_Pvariable(config["id"]), config)
