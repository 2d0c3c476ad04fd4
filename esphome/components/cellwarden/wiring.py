"""The part of the YAML that says what is wired to the controller: its schema, and the code that it becomes."""

from collections.abc import Iterator
from typing import Any, NamedTuple

import esphome.codegen as cg
import esphome.config_validation as cv
from esphome.components import output, sensor
from esphome.core import ID
from esphome.cpp_generator import MockObj
from esphome.types import ConfigType

MAX_CELLS = 24
MAX_PROBES = 8
PACK_CHANNEL, CURRENT_CHANNEL, FIRST_PROBE_CHANNEL = MAX_CELLS, MAX_CELLS + 1, MAX_CELLS + 2
SWITCHES = ("charge_switch", "discharge_switch")


def _period(shortest: str, longest: str) -> Any:
    limits = cv.Range(min=cv.time_period(shortest), max=cv.time_period(longest))
    return cv.All(cv.positive_time_period_milliseconds, limits)


def _ids(kind: Any, most: int, what: str) -> Any:
    return cv.All(cv.ensure_list(kind), cv.Length(min=1, max=most, msg=f"list from 1 to {most} {what}"))


_SENSOR = cv.use_id(sensor.Sensor)
_OUTPUT = cv.use_id(output.BinaryOutput)
_PROBE = cv.maybe_simple_value(
    {cv.Required("sensor"): _SENSOR, cv.Optional("role", default="cell"): cv.one_of("cell", "mosfet", "inverter")},
    key="sensor",
)
_BALANCER = cv.All(
    cv.Schema(
        {
            cv.Optional("enable"): _OUTPUT,
            cv.Optional("bleeders"): _ids(_OUTPUT, MAX_CELLS, "outputs"),
            cv.Optional("max_at_once", default=MAX_CELLS): cv.int_range(1, MAX_CELLS),
            cv.Optional("neighbours", default=False): cv.boolean,
            cv.Optional("settle_time", default="100ms"): _period("0ms", "1s"),
        }
    ),
    cv.has_exactly_one_key("enable", "bleeders"),
)
_ABOVE_ZERO = cv.Range(min=0, max=100_000, min_included=False)

SCHEMA = {
    cv.Optional("cell_voltages"): _ids(_SENSOR, MAX_CELLS, "sensors"),
    cv.Optional("series"): cv.int_range(1, MAX_CELLS),
    cv.Optional("pack_voltage"): _SENSOR,
    cv.Optional("current"): _SENSOR,
    cv.Optional("invert_current", default=False): cv.boolean,
    cv.Optional("temperatures"): _ids(_PROBE, MAX_PROBES, "sensors"),
    cv.Optional("timeouts", default={}): {
        cv.Optional("voltage", default="3s"): _period("500ms", "60s"),
        cv.Optional("current", default="3s"): _period("500ms", "60s"),
        cv.Optional("temperature", default="30s"): _period("1s", "5min"),
        cv.Optional("stall", default="1500ms"): _period("500ms", "4s"),
    },
    cv.Optional("charge_switch"): _OUTPUT,
    cv.Optional("discharge_switch"): _OUTPUT,
    cv.Optional("spare_body_diode"): cv.boolean,
    cv.Optional("switch_open_time", default="200ms"): _period("0ms", "30s"),
    cv.Optional("hardware_protector", default=False): cv.boolean,
    cv.Optional("balancer"): _BALANCER,
    cv.Optional("ratings", default={}): {
        cv.Optional("charge_current_a"): cv.All(cv.current, _ABOVE_ZERO),
        cv.Optional("discharge_current_a"): cv.All(cv.current, _ABOVE_ZERO),
        cv.Optional("cell_voltage_v"): cv.All(cv.voltage, _ABOVE_ZERO),
    },
    cv.Optional("allow_internal_adc", default=False): cv.boolean,
}


class Wire(NamedTuple):
    """A sensor or an output that the hub uses. `kind` is a key of `timeouts` for a sensor."""

    id: ID
    path: list[str | int]
    kind: str
    channel: int = 0


def inputs(config: ConfigType) -> Iterator[Wire]:
    for index, cell in enumerate(config.get("cell_voltages", [])):
        yield Wire(cell, ["cell_voltages", index], "voltage", index)
    if "pack_voltage" in config:
        yield Wire(config["pack_voltage"], ["pack_voltage"], "voltage", PACK_CHANNEL)
    if "current" in config:
        yield Wire(config["current"], ["current"], "current", CURRENT_CHANNEL)
    for index, probe in enumerate(config.get("temperatures", [])):
        yield Wire(probe["sensor"], ["temperatures", index], "temperature", FIRST_PROBE_CHANNEL + index)


def outputs(config: ConfigType) -> Iterator[Wire]:
    """Each `kind` is the method of `Outputs` that takes it."""
    for key in SWITCHES:
        if key in config:
            yield Wire(config[key], [key], f"set_{key}")
    balancer = config.get("balancer", {})
    if "enable" in balancer:
        yield Wire(balancer["enable"], ["balancer", "enable"], "set_active_balancer")
    for index, bleeder in enumerate(balancer.get("bleeders", [])):
        yield Wire(bleeder, ["balancer", "bleeders", index], "add_bleeder")


def _count_cells(config: ConfigType) -> None:
    if cells := len(config.get("cell_voltages", [])):
        if config.setdefault("series", cells) != cells:
            raise cv.Invalid(f"cell_voltages lists {cells} sensors: list one for each cell in series", ["series"])
    elif "series" not in config or "pack_voltage" not in config:
        raise cv.Invalid("give cell_voltages, or else both pack_voltage and series (2 V cells for lead-acid)")
    if "balancer" in config and not cells:
        raise cv.Invalid("balancing needs cell_voltages: add them, or remove the balancer", ["balancer"])
    if (bleeders := len(config.get("balancer", {}).get("bleeders", []))) not in (0, cells):
        raise cv.Invalid(f"list one output for each of the {cells} cells, not {bleeders}", ["balancer", "bleeders"])


def validate(config: ConfigType) -> ConfigType:
    """Fill in what follows from the rest, and refuse what cannot be wired so."""
    _count_cells(config)
    seen: set[str] = set()
    for wire in (*inputs(config), *outputs(config)):
        # One cell's voltage is also the pack's.
        if wire.id.id in seen and (wire.path, config["series"]) != (["pack_voltage"], 1):
            raise cv.Invalid(f"'{wire.id}' is used twice: each input and output needs its own", wire.path)
        seen.add(wire.id.id)
    if config["invert_current"] and "current" not in config:
        raise cv.Invalid("there is no current to invert: add `current:`", ["invert_current"])
    can_spare = "current" in config and all(key in config for key in SWITCHES)
    if config.setdefault("spare_body_diode", can_spare) and "current" not in config:
        raise cv.Invalid("sparing a body diode needs `current:`", ["spare_body_diode"])
    return config


def set_layout(hub: MockObj, **fields: Any) -> None:
    for name, value in fields.items():
        cg.add(cg.RawExpression(f"{hub}->layout().{name} = {cg.safe_exp(value)}"))


def layout_to_code(hub: MockObj, config: ConfigType) -> None:
    probes = config.get("temperatures", [])
    timeouts = {name: period.total_milliseconds for name, period in config["timeouts"].items()}
    cg.add(hub.set_stall_timeout(timeouts.pop("stall")))
    set_layout(
        hub,
        series=config["series"],
        probe_count=len(probes),
        spare_body_diode=config["spare_body_diode"],
        switch_open_ms=config["switch_open_time"].total_milliseconds,
        hardware_protector=config["hardware_protector"],
        **{f"has_{key}": key in config for key in ("cell_voltages", "pack_voltage", "current", *SWITCHES)},
        **{f"{name}_timeout_ms": ms for name, ms in timeouts.items()},
        **{f"ratings.{name}": rating for name, rating in config["ratings"].items()},
        **{
            f"probe_roles[{index}]": cg.RawExpression(f"cw::ProbeRole::k{probe['role'].title()}")
            for index, probe in enumerate(probes)
        },
    )
    if balancer := config.get("balancer"):
        set_layout(
            hub,
            balancer=cg.RawExpression(f"cw::BalancerKind::k{'Active' if 'enable' in balancer else 'Passive'}"),
            max_bleeders=balancer["max_at_once"],
            bleed_neighbours=balancer["neighbours"],
            bleed_settle_ms=balancer["settle_time"].total_milliseconds,
        )


async def wires_to_code(hub: MockObj, config: ConfigType) -> None:
    for wire in inputs(config):
        inverted = wire.kind == "current" and config["invert_current"]
        cg.add(MockObj(f"{hub}->inputs()").add(wire.channel, await cg.get_variable(wire.id), inverted))
    for wire in outputs(config):
        cg.add(getattr(MockObj(f"{hub}->outputs()"), wire.kind)(await cg.get_variable(wire.id)))
