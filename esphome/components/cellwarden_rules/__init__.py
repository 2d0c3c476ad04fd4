"""A generator, alarms and load shedding, run on the device. model.py checks the rules; this adds ids and entities."""

from typing import Any

import esphome.codegen as cg
import esphome.config_validation as cv
import esphome.final_validate as fv
from esphome.components import button, cellwarden, output, sensor, switch, text_sensor, time
from esphome.components.cellwarden.lookup import declared
from esphome.components.cellwarden_microgrid import Equipment, const_array, named, register_equipment, seconds
from esphome.const import CONF_ID, CONF_OUTPUT, CONF_SENSOR, CONF_TIME_ID
from esphome.helpers import cpp_string_escape
from esphome.types import ConfigType

from . import model

DEPENDENCIES = ["cellwarden"]
AUTO_LOAD = ["button", "cellwarden_microgrid", "output", "switch", "text_sensor"]

rules_ns = cg.esphome_ns.namespace("cellwarden_rules")
RulesComponent = rules_ns.class_("RulesComponent", Equipment)
EnableSwitch = rules_ns.class_("EnableSwitch", switch.Switch)
CommandButton = rules_ns.class_("CommandButton", button.Button)


def _text(icon: str) -> cv.Schema:
    return text_sensor.text_sensor_schema(icon=f"mdi:{icon}")


def _button(icon: str) -> cv.Schema:
    return button.button_schema(CommandButton, icon=f"mdi:{icon}")


_ENABLE = switch.switch_schema(EnableSwitch, block_inverted=True, default_restore_mode="RESTORE_DEFAULT_ON")
# Each entity: the block that brings it, its name and its schema.
ENTITIES = {
    "generator_state": ("generator", "Generator", _text("engine")),
    "generator_reason": ("generator", "Generator reason", _text("engine-outline")),
    "generator_enabled": ("generator", "Generator enabled", _ENABLE),
    "start_generator": ("generator", "Start generator", _button("play")),
    "stop_generator": ("generator", "Stop generator", _button("stop")),
    "alarms": ("alarms", "Alarms", _text("alarm-light")),
    "silence_alarms": ("alarms", "Silence alarms", _button("volume-off")),
    "shed_loads": ("loads", "Shed loads", _text("power-plug-off")),
}
BUTTONS = {"start_generator": "generator start", "stop_generator": "generator stop", "silence_alarms": "silence"}


def _ids(**schemas: Any) -> cv.Schema:
    """Checks the keys that hold ids, and passes the rest, which model.py has checked."""
    return cv.Schema({cv.Optional(key): schema for key, schema in schemas.items()}, extra=cv.ALLOW_EXTRA)


def _check_rules(value: Any) -> Any:
    try:
        model.parse_rules(value)
    except model.RulesError as error:
        raise cv.Invalid(str(error), list(error.keys)) from error
    present = {cv.Optional(key, default={}): named(*row[1:]) for key, row in ENTITIES.items() if row[0] in value}
    with cv.prepend_path("entities"):
        return {**value, "entities": cv.Schema(present)(value.get("entities") or {})}


def _relays(config: ConfigType) -> list[tuple[str, int, Any]]:
    """Each output with what it follows: a role, and the number of its load or condition."""
    rules = model.parse_rules(config)
    generator, alarms = config.get("generator", {}), config.get("alarms", {})
    relays = [("kRun", 0, generator.get("run")), ("kGeneratorLoad", 0, generator.get("load"))]
    relays += [("kAnyAlarm", 0, alarms.get("relay")), ("kBuzzer", 0, alarms.get("buzzer"))]
    relays += [("kLoad", index, load[CONF_OUTPUT]) for index, load in enumerate(config.get("loads", []))]
    relays += [("kCondition", i, _at(config, each.keys).get(CONF_OUTPUT)) for i, each in enumerate(rules.conditions)]
    return [relay for relay in relays if relay[2] is not None]


def _at(config: Any, keys: model.Keys) -> Any:
    for key in keys:
        config = config[key]
    return config


def _check_distinct(config: ConfigType) -> ConfigType:
    names = [target.id for _, _, target in _relays(config)]
    if twice := [name for name in names if names.count(name) > 1]:
        raise cv.Invalid(f"The output '{twice[0]}' is driven by two rules")
    return config


_OUTPUT = cv.use_id(output.BinaryOutput)
_CONDITIONS = cv.ensure_list(_ids(sensor=cv.use_id(sensor.Sensor), output=_OUTPUT))
CONFIG_SCHEMA = cv.All(
    _check_rules,
    _ids(
        generator=_ids(run=_OUTPUT, load=_OUTPUT, start=_CONDITIONS, veto=_CONDITIONS),
        alarms=_ids(relay=_OUTPUT, buzzer=_OUTPUT, when=_CONDITIONS),
        loads=cv.ensure_list(_ids(output=_OUTPUT, shed=_CONDITIONS)),
        quiet_hours=_ids().extend({cv.GenerateID(CONF_TIME_ID): cv.use_id(time.RealTimeClock)}),
    )
    .extend(
        {
            cv.GenerateID(): cv.declare_id(RulesComponent),
            cv.Optional("sensor_timeout", default="180s"): seconds(1, 86400),
        }
    )
    .extend(cellwarden.EXTENSION_SCHEMA),
    _check_distinct,
)


def _check_generator_outputs(config: ConfigType) -> None:
    """An engine must not start on a pulse at boot, nor by a way round the vetoes."""
    for key in ("run", "load"):
        if target := config.get("generator", {}).get(key):
            with cv.prepend_path(["generator", key]):
                if isinstance(pin := (own := declared(target).own).get("pin"), dict):
                    cellwarden.check_gate_pin(pin, own.get("inverted", False))
                if any(each.get(CONF_OUTPUT) == target for each in fv.full_config.get().get("switch", [])):
                    raise cv.Invalid(f"a switch drives '{target}' too, and could override a veto: use Start generator")


FINAL_VALIDATE_SCHEMA = _check_generator_outputs


def _condition(condition: model.Condition) -> str:
    fields = (
        cpp_string_escape(condition.name),
        f"cw::Quantity::k{condition.reading.title().replace('_', '')}",
        str(condition.below).lower(),
        f"cw::WhenLost::k{condition.when_lost.title()}",
        *(str(cg.ArrayInitializer(*levels)) for levels in (condition.levels, condition.quiet_levels)),
        f"{condition.delay_ms}U, {condition.clear_delay_ms}U",
    )
    return f"{{{', '.join(fields)}}}"


def _rule_set(rules: model.Rules) -> cg.RawExpression:
    generator = rules.generator or model.Generator((), (), {})
    fields = (
        const_array("cw::Condition", "cellwarden_conditions", [_condition(each) for each in rules.conditions]),
        *(f"{rules.mask(some)}U" for some in (generator.start, generator.veto, rules.alarms)),
        const_array("uint32_t", "cellwarden_load_masks", [f"{rules.mask(load.shed)}U" for load in rules.loads]),
        f"{{{', '.join(f'{ms}U' for ms in generator.times_ms.values())}}}",
        f"{rules.lost_hold_ms}U, {rules.load_step_ms}U",
    )
    cg.add_global(
        cg.RawStatement(f"static constexpr cw::RuleSet cellwarden_rule_set{{{', '.join(map(str, fields))}}};")
    )
    return cg.RawExpression("cellwarden_rule_set")


async def _add_entities(var: cg.MockObj, entities: ConfigType) -> None:
    for key, entity in entities.items():
        if key in BUTTONS:
            await button.new_button(entity, var, BUTTONS[key])
        else:
            make = switch.new_switch if key == "generator_enabled" else text_sensor.new_text_sensor
            cg.add(getattr(var, f"set_{key}")(await make(entity)))


async def to_code(config: ConfigType) -> None:
    rules = model.parse_rules(config)
    var = cg.new_Pvariable(config[CONF_ID], _rule_set(rules), config["sensor_timeout"])
    for role, index, target in _relays(config):
        cg.add(var.add_relay(getattr(rules_ns.enum("Role", is_class=True), role), index, await cg.get_variable(target)))
    for index, condition in enumerate(rules.conditions):
        if condition.sensor:
            cg.add(var.sensor(index).attach(await cg.get_variable(_at(config, condition.keys)[CONF_SENSOR])))
    for load in rules.loads:
        cg.add(var.add_load_name(load.name))
    if rules.quiet_minutes:
        cg.add(var.set_quiet_hours(await cg.get_variable(config["quiet_hours"][CONF_TIME_ID]), *rules.quiet_minutes))
    await _add_entities(var, config["entities"])
    await register_equipment(var, config)
