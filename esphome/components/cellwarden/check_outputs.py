"""Refuses outputs that could be on without the hub's say."""

from importlib import import_module

import esphome.config_validation as cv
import esphome.final_validate as fv
from esphome.core import CORE, ID
from esphome.types import ConfigType

from . import wiring
from .lookup import declared

# The boot ROM prints on UART0's transmit pin.
BOOT_LOG_PINS = {"ESP32": 1, "ESP32C3": 21, "ESP32S2": 43, "ESP32S3": 43, "ESP32C6": 16}


def check_gate_pin(pin: ConfigType, inverted: bool = False) -> None:
    """Refuse a validated pin that may be active before the firmware starts. `inverted` is its output's own option."""
    if "pcf8574" in pin and pin.get("inverted", False) == inverted:
        raise cv.Invalid("a PCF8574 starts with its pins high: wire this output active-low, and set `inverted: true`")
    if not CORE.is_esp32 or "drive_strength" not in pin:  # Only the chip's own pins have that option.
        return
    variant = import_module("esphome.components.esp32").get_esp32_variant()
    module = import_module(f"esphome.components.esp32.gpio_{variant.lower().replace('esp32', 'esp32_').rstrip('_')}")
    strapping = sorted(getattr(module, f"_{variant}_STRAPPING_PINS"))
    if pin["number"] in strapping:
        raise cv.Invalid(
            f"GPIO{pin['number']} is a strapping pin, whose level at boot could switch the battery: "
            f"move this output to a pin other than {', '.join(map(str, strapping))}"
        )
    if pin["number"] == BOOT_LOG_PINS.get(variant):
        raise cv.Invalid(f"GPIO{pin['number']} carries the boot log, and pulses at each start: use another pin")


def _other_user(output: ID) -> str | None:
    """The kind of entity that drives this output too."""
    for domain in ("switch", "light", "fan", "button", "lock"):
        for entity in fv.full_config.get().get(domain, []):
            if any(isinstance(value, ID) and value == output for value in entity.values()):
                return domain
    return None


def check_output(id_: ID) -> None:
    """Refuse, in final validation, an output that switches the battery and could be on unasked."""
    output = declared(id_).own
    if isinstance(pin := output.get("pin"), dict):
        check_gate_pin(pin, output.get("inverted", False))
    if output.get("min_power") and not output.get("zero_means_zero"):
        raise cv.Invalid(f"'{id_}' is never off with min_power: add `zero_means_zero: true`")
    if domain := _other_user(id_):
        raise cv.Invalid(
            f"a {domain} drives '{id_}' too, and could override a fault: remove it, "
            "and use the hub's own Charge, Discharge and Balance switches"
        )


def check_outputs(config: ConfigType) -> None:
    for wire in wiring.outputs(config):
        with cv.prepend_path(wire.path):
            check_output(wire.id)
