"""What the hub needs of ESPHome's network components, and what it refuses in them."""

import sys

import esphome.codegen as cg
import esphome.config_validation as cv
from esphome.components import ota
from esphome.core import CORE, Lambda
from esphome.cpp_generator import MockObj
from esphome.types import ConfigType

from .names import Extension, cellwarden_ns

ApiBridge = cellwarden_ns.class_("ApiBridge", Extension)
SCHEMA = {cv.GenerateID("api_bridge_id"): cv.declare_id(ApiBridge)}
ACTIONS = (
    *("apply_settings", "reset_faults", "set_soc", "emergency_discharge", "request"),
    *("calibrate", "clear_calibration", "report", "command"),
)


def check(full: ConfigType) -> None:
    for name in ("api", "wifi", "mqtt", "wireguard"):
        if (timeout := full.get(name, {}).get("reboot_timeout")) is not None and timeout.total_milliseconds:
            raise cv.Invalid(
                f"set `reboot_timeout: 0s` under `{name}:`. It is {timeout}, so the device would restart and "
                "drop its outputs whenever that link is away"
            )
    if "deep_sleep" in full:
        raise cv.Invalid("remove `deep_sleep:`, because a sleeping device protects nothing")
    for action in full.get("api", {}).get("actions", []):
        if action["action"] in ACTIONS:
            raise cv.Invalid(f"rename the API action '{action['action']}': the hub has one of that name")


def announce(full: ConfigType) -> None:
    """Advertise a service by which Home Assistant discovers the Cellwarden integration."""
    services = full.get("mdns", {}).get("services")
    if services is None or "api" not in full or CORE.is_host:
        return
    if all(service["service"] != "_cellwarden" for service in services):
        mac = {"mac": Lambda("return get_mac_address();")}
        services.append({"service": "_cellwarden", "protocol": "_tcp", "port": full["api"]["port"], "txt": mac})


def to_code(hub: MockObj, config: ConfigType) -> None:
    if "api" in CORE.config:
        for feature in ("USER_DEFINED_ACTIONS", "USER_DEFINED_ACTION_RESPONSES", "CUSTOM_SERVICES"):
            cg.add_define(f"USE_API_{feature}")
        cg.add_define("USE_API_HOMEASSISTANT_SERVICES")
        cg.add(hub.add_extension(cg.new_Pvariable(config["api_bridge_id"])))
    if "ota" in CORE.config:
        ota.request_ota_state_listeners()
    if CORE.is_host:
        cg.add_build_flag("-pthread")
        if sys.platform == "linux":
            cg.add_build_flag("-Wl,--wrap=bind")
