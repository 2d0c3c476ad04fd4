"""Runs several chargers as one, through their ESPHome numbers, outputs and switches."""

import esphome.codegen as cg
import esphome.config_validation as cv
from esphome.components import cellwarden, number, output, sensor, switch
from esphome.components.cellwarden_microgrid import Equipment, const_array, register_equipment, seconds
from esphome.const import CONF_CURRENT, CONF_ID, CONF_MAX_CURRENT, CONF_OUTPUT, CONF_UPDATE_INTERVAL, CONF_VOLTAGE
from esphome.core import CORE
from esphome.types import ConfigType

DEPENDENCIES = ["cellwarden"]
AUTO_LOAD = ["cellwarden_microgrid", "number", "output", "sensor", "switch"]
MAX_CHARGERS = 8
BANK_INTERVAL_MS = 2000  # The other packs' currents are up to a second old.
CONF_CHARGERS = "chargers"
CONF_CURRENT_LIMIT = "current_limit"
CONF_VOLTAGE_LIMIT = "voltage_limit"
CONF_CABLE_RESISTANCE = "cable_resistance"
CONF_FULL_SCALE = "full_scale"
CONF_NUMBER = "number"
CONF_SWITCH = "switch"
CONF_SENSOR_TIMEOUT = "sensor_timeout"

Chargers = cg.esphome_ns.namespace("cellwarden_chargers").class_("Chargers", Equipment)


def _set_point(quantity: cv.Schema) -> cv.All:
    return cv.All(
        cv.Schema(
            {
                cv.Optional(CONF_NUMBER): cv.use_id(number.Number),
                cv.Inclusive(CONF_OUTPUT, CONF_OUTPUT): cv.use_id(output.FloatOutput),
                cv.Inclusive(CONF_FULL_SCALE, CONF_OUTPUT): cv.All(quantity, cv.float_range(min=0.01, max=10000)),
            }
        ),
        cv.has_exactly_one_key(CONF_NUMBER, CONF_OUTPUT),
    )


CHARGER_SCHEMA = cv.All(
    cv.Schema(
        {
            cv.Required(CONF_MAX_CURRENT): cv.All(cv.current, cv.float_range(min=0.01, max=10000)),
            cv.Optional(CONF_CURRENT_LIMIT): _set_point(cv.current),
            cv.Optional(CONF_VOLTAGE_LIMIT): _set_point(cv.voltage),
            cv.Optional(CONF_SWITCH): cv.use_id(switch.Switch),
            cv.Optional(CONF_CURRENT): cv.use_id(sensor.Sensor),
            cv.Optional(CONF_VOLTAGE): cv.use_id(sensor.Sensor),
            cv.Optional(CONF_CABLE_RESISTANCE, default=0): cv.All(cv.resistance, cv.float_range(min=0, max=1)),
        }
    ),
    cv.has_at_least_one_key(CONF_CURRENT_LIMIT, CONF_VOLTAGE_LIMIT, CONF_SWITCH),
)


def _check_distinct(chargers: list[ConfigType]) -> list[ConfigType]:
    seen: set[str] = set()
    for index, charger in enumerate(chargers):
        points = [charger[key] for key in (CONF_CURRENT_LIMIT, CONF_VOLTAGE_LIMIT) if key in charger]
        for target in filter(None, [charger.get(CONF_SWITCH), *(p.get(CONF_NUMBER) or p[CONF_OUTPUT] for p in points)]):
            if target.id in seen:
                raise cv.Invalid(f"'{target.id}' is set from two places", [index])
            seen.add(target.id)
    return chargers


CONFIG_SCHEMA = cv.Schema(
    {
        cv.GenerateID(): cv.declare_id(Chargers),
        cv.Optional(CONF_UPDATE_INTERVAL, default="1s"): seconds(1, 30),
        cv.Optional(CONF_SENSOR_TIMEOUT, default="10s"): seconds(1, 300),
        cv.Required(CONF_CHARGERS): cv.All(
            cv.ensure_list(CHARGER_SCHEMA), cv.Length(min=1, max=MAX_CHARGERS), _check_distinct
        ),
    }
).extend(cellwarden.EXTENSION_SCHEMA)


def _spec(charger: ConfigType) -> str:
    fitted = [key in charger for key in (CONF_CURRENT_LIMIT, CONF_VOLTAGE_LIMIT, CONF_SWITCH)]
    return str(cg.ArrayInitializer(float(charger[CONF_MAX_CURRENT]), float(charger[CONF_CABLE_RESISTANCE]), *fitted))


async def _wire(wiring: cg.MockObj, charger: ConfigType) -> None:
    for key in (CONF_CURRENT_LIMIT, CONF_VOLTAGE_LIMIT):
        if point := charger.get(key):
            target = await cg.get_variable(point.get(CONF_NUMBER) or point[CONF_OUTPUT])
            scale = [point[CONF_FULL_SCALE]] if CONF_OUTPUT in point else []
            cg.add(getattr(wiring, key).attach(target, *scale))
    for key in (CONF_CURRENT, CONF_VOLTAGE):
        if key in charger:
            cg.add(getattr(wiring, key).attach(await cg.get_variable(charger[key])))
    if CONF_SWITCH in charger:
        cg.add(wiring.attach(await cg.get_variable(charger[CONF_SWITCH])))


async def to_code(config: ConfigType) -> None:
    specs = const_array("cw::ChargerSpec", "cellwarden_charger_specs", [_spec(c) for c in config[CONF_CHARGERS]])
    interval_ms = config[CONF_UPDATE_INTERVAL].total_milliseconds
    if "cellwarden_parallel" in CORE.config:
        interval_ms = max(interval_ms, BANK_INTERVAL_MS)
    var = cg.new_Pvariable(config[CONF_ID], specs, interval_ms, config[CONF_SENSOR_TIMEOUT])
    for index, charger in enumerate(config[CONF_CHARGERS]):
        await _wire(var.wiring(index), charger)
    await register_equipment(var, config, steers_equipment=True)
