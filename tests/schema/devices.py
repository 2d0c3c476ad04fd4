"""Validates a device's YAML as `esphome config` does, in this process."""

import re
from pathlib import Path

from esphome.__main__ import generate_cpp_contents
from esphome.config import load_config
from esphome.core import CORE

ROOT = Path(__file__).parents[2]
EXAMPLES = ROOT / "esphome/examples"
SECRETS = {"wifi_ssid": "home", "wifi_password": "not-a-secret", "ota_password": "not-a-secret"}
SECRETS |= {"api_key": "QUJD" * 10 + "QUI=", "web_password": "not-a-secret"}


def example(name, *changes):
    """An example's text. `changes` are old and new texts by turns; an empty old one adds to the end."""
    text = (EXAMPLES / f"{name}.yaml").read_text("utf-8")
    for old, new in zip(changes[::2], changes[1::2], strict=True):
        assert old in text
        text = text.replace(old, new, 1) if old else text + new
    return text


def save(folder, text):
    """Write a device that uses this checkout's components."""
    local = f"source: {{type: local, path: {ROOT / 'esphome/components'}}}"
    (folder / "secrets.yaml").write_text("".join(f"{key}: {value}\n" for key, value in SECRETS.items()))
    (folder / "device.yaml").write_text(re.sub(r"source: github://\S+", local, text), "utf-8")
    return folder / "device.yaml"


def load(folder, text):
    CORE.reset()
    CORE.config_path = save(folder, text)
    return load_config({})


def errors(folder, text):
    return "\n".join(error.msg for error in load(folder, text).errors)


def generated(folder, text):
    """The validated configuration, and the C++ of main.cpp."""
    CORE.config = config = load(folder, text)
    assert config.errors == []
    generate_cpp_contents(config)
    return config, CORE.cpp_global_section + CORE.cpp_main_section
