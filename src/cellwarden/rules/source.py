"""Reads the rules from a device's YAML, with the very code that ESPHome checks them with."""

import sys
from functools import cache
from importlib.util import module_from_spec, spec_from_file_location
from pathlib import Path
from types import ModuleType
from typing import Any

from cellwarden.paths import product_root
from cellwarden.yaml_file import read_yaml

BLOCK = "cellwarden_rules"
# The classes of the component's model.py, which lies outside this package.
Rules = Any
Condition = Any


@cache
def model() -> ModuleType:
    spec = spec_from_file_location(f"{BLOCK}_model", product_root() / "esphome/components" / BLOCK / "model.py")
    assert spec
    assert spec.loader
    sys.modules[spec.name] = module = module_from_spec(spec)
    spec.loader.exec_module(module)
    return module


def read_rules(path: Path) -> Rules:
    file = read_yaml(path, any_tags=True)
    flatten = "run `esphome config DEVICE.yaml > whole.yaml` and use that file"
    if BLOCK not in file.data:
        raise file.error(f"has no {BLOCK}: block" + (f"; if a package holds it, {flatten}" * ("packages" in file.data)))
    if str(file.data[BLOCK]).startswith("!"):
        raise file.error(f"{BLOCK} is in another file; {flatten}", BLOCK)
    try:
        return model().parse_rules(file.data[BLOCK])
    except model().RulesError as error:
        raise file.error(str(error), BLOCK, *error.keys) from error
