"""What the inverter, charger and rule components share. It has no YAML of its own."""

from typing import Any

import esphome.codegen as cg
import esphome.config_validation as cv
from esphome.components import cellwarden
from esphome.const import CONF_ID, CONF_NAME
from esphome.core import CORE
from esphome.types import ConfigType

AUTO_LOAD = ["sensor"]

cw = cg.global_ns.namespace("cw")
microgrid_ns = cg.esphome_ns.namespace("cellwarden_microgrid")
Equipment = microgrid_ns.class_("Equipment")
BatterySource = microgrid_ns.class_("BatterySource")


async def register_equipment(var: cg.MockObj, config: ConfigType, **layout: Any) -> None:
    """Join the control loop. With parallel packs, the equipment is told of the whole bank."""
    await cellwarden.register_extension(var, config, **layout)
    if bank := CORE.config.get("cellwarden_parallel"):
        cg.add(var.set_source(await cg.get_variable(bank[CONF_ID])))


def named(name: str, schema: Any) -> Any:
    """An entity's schema, with a name unless the YAML gives another."""

    def validate(value: Any) -> Any:
        return schema({CONF_NAME: name, **value} if isinstance(value, dict) else value)

    return validate


def seconds(least: int, most: int) -> cv.All:
    """A time within these bounds, for C++ in milliseconds."""
    bounds = cv.Range(min=cv.TimePeriod(seconds=least), max=cv.TimePeriod(seconds=most))
    return cv.All(cv.positive_time_period_milliseconds, bounds)


def const_array(kind: str, name: str, items: list[str]) -> cg.RawExpression:
    """A table in flash, as an expression that converts to a span."""
    rows = "".join(f"\n    {item}," for item in items)
    cg.add_global(cg.RawStatement(f"static constexpr std::array<{kind}, {len(items)}> {name}{{{{{rows}\n}}}};"))
    return cg.RawExpression(name)
