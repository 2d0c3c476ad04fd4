"""A CSV log on an SD card, or in a folder on `host`. See docs/sd-card.md."""

from collections.abc import Iterator
from typing import Any

import esphome.codegen as cg
import esphome.config_validation as cv
import esphome.final_validate as fv
from esphome import pins
from esphome.components import cellwarden, esp32, spi, text_sensor
from esphome.core import CORE, ID
from esphome.types import ConfigType

DEPENDENCIES = ["cellwarden"]

sd_log_ns = cg.esphome_ns.namespace("cellwarden_sd_log")
SdLog = sd_log_ns.class_("SdLog", cellwarden.Extension)
Slot = sd_log_ns.class_("Slot")

_COMMON = cellwarden.EXTENSION_SCHEMA.extend(
    {
        cv.GenerateID(): cv.declare_id(SdLog),
        cv.GenerateID("slot_id"): cv.declare_id(Slot),
        cv.Optional("interval", default="2s"): cv.All(
            cv.positive_time_period_milliseconds, cv.Range(min=cv.time_period("200ms"), max=cv.time_period("60s"))
        ),
        cv.Optional("status", default={"name": "SD card"}): text_sensor.text_sensor_schema(
            icon="mdi:micro-sd", entity_category="diagnostic"
        ),
    }
)
_FOLDER = _COMMON.extend({cv.Required("folder"): cv.All(cv.string_strict, cv.Length(min=1, max=250))})
_CARD = _COMMON.extend(
    {
        cv.GenerateID("spi_id"): cv.use_id(spi.SPIComponent),
        cv.Required("cs_pin"): pins.internal_gpio_output_pin_schema,
        cv.Optional("data_rate", default="10MHz"): cv.All(cv.frequency, cv.Range(min=400e3, max=20e6)),
    }
)


def _schema(config: Any) -> Any:
    if CORE.is_host:
        return _FOLDER(config)
    esp32.require_fatfs()
    esp32.require_vfs_dir()  # For ftruncate.
    return cv.All(cv.requires_component("spi"), _CARD)(config)


CONFIG_SCHEMA = _schema


def _users_of(bus: ID, config: Any) -> Iterator[ConfigType]:
    if isinstance(config, dict) and isinstance(config.get("spi_id"), ID) and config["spi_id"] == bus:
        yield config
    if isinstance(config, dict | list):
        for child in config.values() if isinstance(config, dict) else config:
            yield from _users_of(bus, child)


def _final_validate(config: ConfigType) -> None:
    if CORE.is_host:
        return
    full = fv.full_config.get()
    spi.final_validate_device_schema("cellwarden_sd_log", require_mosi=True, require_miso=True)(config)
    if not any(bus["id"] == config["spi_id"] and "interface_index" in bus for bus in full["spi"]):
        raise cv.Invalid("the card needs a hardware SPI bus: set `interface: hardware` on it, and list it first")
    if len(list(_users_of(config["spi_id"], full))) > 1:
        raise cv.Invalid(
            "a busy card holds its SPI bus, and another device there would stall the control loop: "
            "give the others a bus of their own (`interface: software` will do)"
        )


FINAL_VALIDATE_SCHEMA = _final_validate


async def to_code(config: ConfigType) -> None:
    if CORE.is_host:
        slot = cg.new_Pvariable(config["slot_id"], config["folder"])
    else:
        for name in ("fatfs", "sdmmc", "esp_driver_sdspi", "esp_driver_sdmmc", "wear_levelling"):
            esp32.include_builtin_idf_component(name)
        bus, select = await cg.get_variable(config["spi_id"]), await cg.gpio_pin_expression(config["cs_pin"])
        slot = cg.new_Pvariable(config["slot_id"], bus, select, int(config["data_rate"] / 1000))
    status = await text_sensor.new_text_sensor(config["status"])
    log = cg.new_Pvariable(config["id"], slot, config["interval"].total_milliseconds, status)
    await cellwarden.register_extension(log, config)
