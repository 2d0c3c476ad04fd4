"""Turns a JSON object of user YAMLs into one of `host` YAMLs. It runs in ESPHome's Python.

Each package is resolved by ESPHome itself. Only what needs an ESP32 is then dropped or given an emulated stand-in on
the same pin, so every driver, filter, ratio and limit under test is the shipped one.
"""

import json
import sys
import tempfile
from pathlib import Path

from esphome import yaml_util
from esphome.components.packages import do_packages_pass, merge_packages
from esphome.components.substitutions import do_substitution_pass
from esphome.config import resolve_extend_remove
from esphome.core import CORE

# A clock is dropped too: on `host`, reading one would set the computer's own.
DROPPED = (
    *("esp32", "wifi", "api", "ota", "web_server", "improv_serial", "dashboard_import", "external_components"),
    *("substitutions", "spi", "one_wire", "status_led", "time", "cellwarden_sd_log"),
)
EMULATOR = "cellwarden_emulator"


def resolve(text):
    with tempfile.TemporaryDirectory() as folder:
        CORE.config_path = Path(folder) / "user.yaml"
        CORE.config_path.write_text(text, "utf-8")
        config = merge_packages(do_substitution_pass(do_packages_pass(yaml_util.load_yaml(CORE.config_path)), None))
    resolve_extend_remove(config)
    return config


def stand_in(entry, config):
    """The entry itself, unless its platform needs an ESP32."""
    platform = entry["platform"]
    kept = {
        key: entry[key] for key in ("id", "pin", "filters", "update_interval", "can_id", "bit_rate") if key in entry
    }
    if platform == "dht":
        kept |= entry["temperature"]
    elif platform == "max6675":
        kept["pin"] = entry["cs_pin"]
    elif platform == "dallas_temp":
        kept["pin"] = config["one_wire"][0]["pin"]
    elif platform not in ("adc", "ledc", "esp32_can"):
        return entry
    return {"platform": EMULATOR, **kept}


def to_host(text):
    config = resolve(text)
    host = {key: value for key, value in config.items() if key not in DROPPED and not key.startswith(".")}
    host |= {"esphome": {"name": "board"}, "host": {}, "i2c": [], "uart": []}
    host[EMULATOR] = {"baud_rate": config["uart"][0]["baud_rate"]} if "uart" in config else {}
    host["cellwarden"].pop("time_id", None)
    for domain in ("sensor", "output", "canbus"):
        host[domain] = [stand_in(entry, config) for entry in config.get(domain, [])]
    for entry in host.get("binary_sensor", []):
        if entry["platform"] == "gpio":
            entry["use_interrupt"] = False
    return yaml_util.dump(host, show_secrets=True)


if __name__ == "__main__":
    json.dump({name: to_host(text) for name, text in json.load(sys.stdin).items()}, sys.stdout)
