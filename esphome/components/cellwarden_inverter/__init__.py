"""Tells an inverter about the battery over CAN."""

import esphome.codegen as cg
import esphome.config_validation as cv
import esphome.final_validate as fv
from esphome.components import binary_sensor, canbus, cellwarden
from esphome.components.cellwarden_microgrid import Equipment, cw, named, register_equipment
from esphome.const import CONF_ID, CONF_MODE, CONF_PLATFORM, DEVICE_CLASS_CONNECTIVITY, ENTITY_CATEGORY_DIAGNOSTIC
from esphome.core import CORE
from esphome.types import ConfigType

DEPENDENCIES = ["cellwarden", "canbus"]
AUTO_LOAD = ["binary_sensor", "cellwarden_microgrid"]
CONF_PROFILE = "profile"
CONF_ANSWERING = "answering"
ESP32_CAN = "esp32_can"

Inverter = cg.esphome_ns.namespace("cellwarden_inverter").class_("Inverter", Equipment)
Profile = cw.enum("InverterProfile", is_class=True)
PROFILES = {
    "pylontech": Profile.kPylontech,
    "deye": Profile.kDeye,
    "sofar": Profile.kSofar,
    "sol_ark": Profile.kSolArk,
    "sma": Profile.kSma,
    "victron": Profile.kVictron,
}

CONFIG_SCHEMA = cv.Schema(
    {
        cv.GenerateID(): cv.declare_id(Inverter),
        cv.GenerateID(canbus.CONF_CANBUS_ID): cv.use_id(canbus.CanbusComponent),
        cv.Required(CONF_PROFILE): cv.enum(PROFILES, lower=True),
        cv.Optional(CONF_ANSWERING, default={}): named(
            "Inverter answering",
            binary_sensor.binary_sensor_schema(
                device_class=DEVICE_CLASS_CONNECTIVITY, entity_category=ENTITY_CATEGORY_DIAGNOSTIC
            ),
        ),
    }
).extend(cellwarden.EXTENSION_SCHEMA)


def _bus(config: ConfigType, buses: list[ConfigType]) -> ConfigType:
    return next(bus for bus in buses if bus[CONF_ID] == config[canbus.CONF_CANBUS_ID])


def _check_bus(config: ConfigType) -> None:
    buses = fv.full_config.get()["canbus"]
    bus = _bus(config, buses)
    path = [canbus.CONF_CANBUS_ID]
    if bus[canbus.CONF_BIT_RATE] != "500KBPS":
        raise cv.Invalid("Inverters listen at 500 kbit/s: give this canbus `bit_rate: 500kbps`", path)
    if bus.get(CONF_MODE, "NORMAL") != "NORMAL":
        raise cv.Invalid(f"This canbus cannot reach an inverter in mode {bus[CONF_MODE]}", path)
    if bus[CONF_PLATFORM] == ESP32_CAN and bus is not next(b for b in buses if b[CONF_PLATFORM] == ESP32_CAN):
        raise cv.Invalid("List the inverter's esp32_can first: only that one can be recovered from bus-off", path)


FINAL_VALIDATE_SCHEMA = _check_bus


async def to_code(config: ConfigType) -> None:
    bus = await cg.get_variable(config[canbus.CONF_CANBUS_ID])
    answering = await binary_sensor.new_binary_sensor(config[CONF_ANSWERING])
    var = cg.new_Pvariable(config[CONF_ID], bus, config[CONF_PROFILE], answering)
    if _bus(config, CORE.config["canbus"])[CONF_PLATFORM] == ESP32_CAN:
        cg.add_define("USE_CELLWARDEN_TWAI")
    await register_equipment(var, config, steers_equipment=True)
