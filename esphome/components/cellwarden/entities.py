"""The entities of tables/entities.yaml: their schemas, those that a device gets by default, and their code."""

import json
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

import esphome.codegen as cg
import esphome.config_validation as cv
from esphome.components import binary_sensor as binary_sensors
from esphome.components import button as buttons
from esphome.components import sensor as sensors
from esphome.components import switch as switches
from esphome.components import text as texts
from esphome.components import text_sensor as text_sensors
from esphome.core import CORE
from esphome.cpp_generator import MockObj
from esphome.types import ConfigType

from . import wiring
from .names import Extension, cellwarden_ns

Row = dict[str, Any]
ROWS: dict[str, Row] = {
    row["key"]: row for row in json.loads(Path(__file__).with_name("entities.json").read_text("utf-8"))["entities"]
}
MOST = {"cell": wiring.MAX_CELLS, "probe": wiring.MAX_PROBES}

UserSwitch = cellwarden_ns.class_("UserSwitch", switches.Switch, Extension)
CommandButton = cellwarden_ns.class_("CommandButton", buttons.Button)
CommandText = cellwarden_ns.class_("CommandText", texts.Text, Extension)

# What each `needs` of the table asks of the hub's YAML.
NEEDS: dict[str | None, Callable[[ConfigType], Any]] = {
    None: lambda _: True,
    "current": lambda hub: "current" in hub,
    "cells": lambda hub: len(hub.get("cell_voltages", [])) > 1,
    "cell_probe": lambda hub: any(probe["role"] == "cell" for probe in hub.get("temperatures", [])),
    "charge_switch": lambda hub: "charge_switch" in hub,
    "discharge_switch": lambda hub: "discharge_switch" in hub,
    "balancer": lambda hub: "balancer" in hub,
    "bleeders": lambda hub: "bleeders" in hub.get("balancer", {}),
}


def schema(row: Row) -> Any:
    """ESPHome's schema for the row's platform, with the row's traits as defaults."""
    names = {"class": "device_class", "category": "entity_category", "unit": "unit_of_measurement"}
    traits = {name: row[field] for field, name in names.items() if field in row}
    if "icon" in row:
        traits["icon"] = f"mdi:{row['icon']}"
    if row["platform"] == "sensor":
        if (state := row.get("state", "measurement")) != "none":
            traits["state_class"] = state
        return sensors.sensor_schema(accuracy_decimals=row["decimals"], **traits)
    makers: dict[str, Callable[[], Any]] = {
        "binary_sensor": lambda: binary_sensors.binary_sensor_schema(**traits),
        "text_sensor": lambda: text_sensors.text_sensor_schema(**traits),
        "switch": lambda: switch_schema(UserSwitch, **traits),
        "button": lambda: buttons.button_schema(CommandButton, **traits),
        "text": lambda: texts.text_schema(CommandText, mode="TEXT", **traits),
    }
    return makers[row["platform"]]()


def switch_schema(kind: Any, **traits: str) -> Any:
    keeps = cv.one_of("DISABLED", upper=True)
    reason = "the hub keeps this switch across restarts: remove restore_mode"
    base = switches.switch_schema(kind, block_inverted=True, **traits)
    restore = cv.All(cv.Any(keeps, cv.invalid(reason), msg=reason), cv.enum(switches.RESTORE_MODES))
    return base.extend({cv.Optional("restore_mode", default="DISABLED"): restore})


def instances(row: Row, count: int) -> Iterator[tuple[str, int]]:
    """The YAML key of each entity of a row, and its cell or probe from 0."""
    if row["each"] is None:
        yield row["key"], 0
    else:
        yield from ((f"{row['key']}_{n + 1}", n) for n in range(count))


INSTANCES = {key: (row, n) for row in ROWS.values() for key, n in instances(row, MOST.get(row["each"], 1))}


def fitted(row: Row, hub: ConfigType) -> int:
    """How many of a row's cells or probes the hub has."""
    return len(hub.get("cell_voltages" if row["each"] == "cell" else "temperatures", []))


def _choice(value: Any) -> Any:
    return value if isinstance(value, dict) else cv.boolean(value)


SCHEMA = {cv.Optional("entities", default={}): {cv.Optional(key): _choice for key in (*ROWS, *INSTANCES)}}


def _check_options(row: Row, options: ConfigType) -> None:
    if "name" in options:
        raise cv.Invalid(
            "programs find this entity by its name: rename it in Home Assistant, "
            f"or add another with `{row['platform']}: - platform: cellwarden`",
            ["name"],
        )
    if row["required"] or row["show"] == "page":
        barred = ["internal", "filters", "device_id", "unit_of_measurement"] + row["required"] * ["disabled_by_default"]
        if option := next((option for option in barred if options.get(option)), None):
            raise cv.Invalid(f"Home Assistant or the page depends on this entity as it is: remove {option}", [option])


def _default_entity(row: Row, n: int, choice: bool | ConfigType | None, hub: ConfigType) -> ConfigType | None:
    exists = NEEDS[row["needs"]](hub) and (row["show"] != "page" or "web_server" in CORE.loaded_integrations)
    if choice is False and row["required"]:
        raise cv.Invalid("the Home Assistant integration depends on this entity: remove this line")
    if choice is False or (choice is None and not exists):
        return None
    options = choice if isinstance(choice, dict) else {}
    _check_options(row, options)
    hidden = row["show"] == "page" or (row["show"] == "disabled" and choice is None)
    return dict(schema(row)({"name": row["name"].format(n=n + 1), "disabled_by_default": hidden} | options))


def check_fitted(key: str, hub: ConfigType) -> None:
    row, n = INSTANCES[key]
    if row["each"] and n >= fitted(row, hub):
        raise cv.Invalid(f"the hub has no {row['each']} {n + 1}: remove this entity", [key])


def validate(config: ConfigType) -> ConfigType:
    """Replace the user's choices in `entities` with the whole configuration of each entity that the device has."""
    choices, made = config["entities"], {}
    with cv.prepend_path("entities"):
        for key in choices.keys() & INSTANCES.keys():
            check_fitted(key, config)
        for row in ROWS.values():
            for key, n in instances(row, fitted(row, config)):
                chosen_as = key if key in choices else row["key"]
                with cv.prepend_path(chosen_as):
                    if entity := _default_entity(row, n, choices.get(chosen_as), config):
                        made[key] = entity
        if ("command" in made) != ("reply" in made):
            raise cv.Invalid("command and reply work only together: give both the same value")
    config["entities"] = made
    return config


def _cpp_key(row: Row) -> MockObj:
    platform, key = (word.title().replace("_", "") for word in (row["platform"], row["key"]))
    return MockObj(f"cellwarden::{platform}Key::k{key}")


async def _read_only_to_code(hub: MockObj, row: Row, n: int, config: ConfigType) -> None:
    publisher = MockObj(f"{hub}->publisher()")
    # An internal entity, as for a display, costs the recorder nothing.
    paced = not config.get("internal", False)
    every_ms = row.get("every_s", 0) * 1000 * paced
    if row["platform"] == "sensor":
        jump = cg.safe_exp(float(row["jump"])) if "jump" in row else "cw::kUnlimited"
        step, limit = cg.safe_exp(float(row.get("step", 0))), cg.safe_exp(row.get("limit", False))
        thresholds = cg.RawExpression(f"{{{step}, {jump}, {limit}}}")
        cg.add(publisher.add(await sensors.new_sensor(config), _cpp_key(row), n, every_ms, thresholds))
    elif row["platform"] == "binary_sensor":
        cg.add(publisher.add(await binary_sensors.new_binary_sensor(config), _cpp_key(row), every_ms))
    else:
        entity = await text_sensors.new_text_sensor(config)
        if "value" in row:
            cg.add(publisher.add(entity, _cpp_key(row), every_ms, row.get("detail", False)))


async def to_code(hub: MockObj, configs: ConfigType) -> None:
    """Make the entities of a mapping whose other keys are not entities'."""
    for key, (row, n) in INSTANCES.items():
        if (config := configs.get(key)) is None:
            continue
        if row["platform"] == "switch":
            cg.add(hub.add_extension(await switches.new_switch(config, key)))
        elif row["platform"] == "button":
            await buttons.new_button(config, hub, row["command"])
        elif row["platform"] == "text":
            command = cg.new_Pvariable(config["id"], await cg.get_variable(configs["reply"]["id"]))
            await texts.register_text(command, config, min_length=0, max_length=255)
            cg.add(hub.add_extension(command))
        else:
            await _read_only_to_code(hub, row, n, config)
