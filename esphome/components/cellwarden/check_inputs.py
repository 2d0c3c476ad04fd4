"""Refuses sensors whose readings would look believable and be wrong."""

import logging
import math
from importlib import import_module

import esphome.config_validation as cv
import esphome.final_validate as fv
from esphome.core import CORE
from esphome.types import ConfigType

from . import settings, wiring
from .check_timing import check_timing
from .lookup import Declared, declared, upstream

_LOGGER = logging.getLogger(__name__)

UNITS = {"voltage": "V", "current": "A", "temperature": "°C"}
OTHER_SCALES = ("mV", "mA", "°F", "K")
OVER_THE_NETWORK = ("homeassistant", "mqtt_subscribe")
# The largest shunt voltage that each chip reads, from its datasheet. An INA2xx's `adc_range: 1` quarters it.
FULL_SCALE_V = {"ina219": 0.32, "ina226": 0.08192, "ina3221": 0.1638, "ina2xx_i2c": 0.16384, "ina2xx_spi": 0.16384}
# A limit at the very end of the range could never be reached.
USABLE_SHARE = 0.99


def _check_adc(source: Declared, wire: wiring.Wire, config: ConfigType) -> None:
    if source.platform != "adc":
        return
    pin = source.own["pin"]
    if CORE.is_esp32 and "wifi" in fv.full_config.get() and isinstance(pin, dict):
        variant = import_module("esphome.components.esp32").get_esp32_variant()
        first_adc = import_module("esphome.components.adc").ESP32_VARIANT_ADC1_PIN_TO_CHANNEL[variant]
        if pin["number"] not in first_adc:
            raise cv.Invalid(
                f"GPIO{pin['number']} is on ADC2, which Wi-Fi takes over: "
                f"move '{source.id}' to one of GPIO {', '.join(map(str, sorted(first_adc)))}"
            )
    # Without cell voltages, the pack's is what protects the cells.
    protects_cells = wire.path[0] == ("cell_voltages" if "cell_voltages" in config else "pack_voltage")
    if protects_cells and not config["allow_internal_adc"]:
        raise cv.Invalid(
            f"'{source.id}' is the ESP32's own ADC, which can be wrong by 100 mV: use an external one such as an "
            "ADS1115, or calibrate each channel and set `allow_internal_adc: true`"
        )


def _check_ads1115(chain: list[Declared]) -> None:
    for source in (each for each in chain if each.platform == "ads1115"):
        chip = source.own["ads1115_id"]
        channels = [each for each in fv.full_config.get()["sensor"] if chip == each.get("ads1115_id")]
        multiplexed = len(channels) > 1 or any(each.platform == "cd74hc4067" for each in chain)
        if multiplexed and declared(chip).own["continuous_mode"]:
            raise cv.Invalid(
                f"'{source.id}' could return another channel's conversion: set `continuous_mode: false` on its ADS1115"
            )


def _check_source(sensor: Declared, wire: wiring.Wire, config: ConfigType) -> None:
    if (unit := sensor.own.get("unit_of_measurement")) in OTHER_SCALES:
        raise cv.Invalid(
            f"'{sensor.id}' is in {unit}: convert it with a filter, and set its unit to {UNITS[wire.kind]}"
        )
    chain = upstream(sensor)
    for source in chain:
        if source.platform in OVER_THE_NETWORK:
            raise cv.Invalid(
                f"'{source.id}' comes over the network, which protection must not need: wire a sensor here"
            )
        _check_adc(source, wire, config)
    _check_ads1115(chain)


def current_range_a(sensor: Declared) -> float:
    """The most that a shunt monitor can report; infinite where that is not known."""
    scale = 1.0
    for entry in sensor.own.get("filters", []):
        if entry.keys() & {"lambda", "calibrate_linear", "calibrate_polynomial"}:
            return math.inf
        factor = entry.get("multiply", 1.0)
        scale *= abs(factor) if isinstance(factor, float) else math.inf
    if sensor.platform == "copy":
        return scale * current_range_a(declared(sensor.own["source_id"]))
    shunt_ohm = sensor.option("shunt_resistance")
    if sensor.platform not in FULL_SCALE_V or not shunt_ohm or sensor.option("current") is not sensor.own:
        return math.inf
    full_scale_v = FULL_SCALE_V[sensor.platform] / (4 if sensor.option("adc_range") else 1)
    return scale * float(min(full_scale_v / shunt_ohm, sensor.option("max_current") or math.inf))


def _rate_for_shunt(config: ConfigType) -> None:
    """Lower the ratings to what the current sensor can read, so that the device refuses higher limits too."""
    range_a = current_range_a(declared(config["current"]))
    if math.isinf(range_a):
        return
    usable_a = round(USABLE_SHARE * range_a, 3)
    advice = f"'{config['current']}' saturates at {range_a:.4g} A: lower this to {usable_a:.4g} or less, or use a "
    advice += "smaller shunt and a larger max_current"
    for way in ("charge", "discharge"):
        for section, key in (("settings", f"{way}_overcurrent_a"), ("ratings", f"{way}_current_a")):
            if config[section].get(key, 0) > usable_a:
                raise cv.Invalid(advice, [section, key])
        config["ratings"].setdefault(f"{way}_current_a", usable_a)
    settings.check(config)


def check_inputs(config: ConfigType) -> None:
    exposed = []
    for wire in wiring.inputs(config):
        with cv.prepend_path(wire.path):
            sensor = declared(wire.id)
            _check_source(sensor, wire, config)
            check_timing(sensor, wire.kind, config, is_cell=wire.path[0] == "cell_voltages")
        if wire.kind != "temperature" and not (sensor.own.get("internal") or sensor.own.get("disabled_by_default")):
            exposed.append(str(wire.id))
    if exposed and "api" in fv.full_config.get():
        _LOGGER.warning(
            "Every reading of %s goes into Home Assistant's database, though the hub publishes its own, calibrated. "
            "Remove their names, or set `internal: true`.",
            ", ".join(exposed),
        )
    if "current" in config:
        _rate_for_shunt(config)
