"""Wrong or unsafe YAML is refused, with a message that says what to change."""

import re

import pytest

from tests.schema.devices import errors, example

PROBE = "{platform: dallas_temp, id: cell_probe, update_interval: 5s}"
CELL2 = "{id: cell2, multiplexer: A1_GND, <<: *cell}"
SHUNT = "current: {id: shunt}"
RATINGS = "ratings: {charge_current_a: 50, discharge_current_a: 50}"
GATE = "id: charge_gate, pin: GPIO25"
OWN_ADC = "{platform: adc, id: cell2, pin: GPIO34, update_interval: 1s}"
LFP = "chemistry: lfp, capacity_ah: 100"


def hub(line):
    return "cellwarden:\n", f"cellwarden:\n  {line}\n"


def filtered(filters):
    return SHUNT, f"current: {{id: shunt, filters: [{filters}]}}"


def sensor(line):
    return "sensor:\n", f"sensor:\n  - {line}\n"


REFUSALS = {
    "field failure 1: API reboots": (("api:\n  reboot_timeout: 0s", "api:"), "`reboot_timeout: 0s` under `api:`"),
    "field failure 1: Wi-Fi reboots": (("  reboot_timeout: 0s\napi", "api"), "`reboot_timeout: 0s` under `wifi:`"),
    "field failure 1: MQTT reboots": (("", "mqtt: {broker: broker.invalid}\n"), "`reboot_timeout: 0s` under `mqtt:`"),
    "deep sleep": (("", "deep_sleep: {run_duration: 1min}\n"), "remove `deep_sleep:`"),
    "field failure 4: strapping gate": (
        (GATE, "id: charge_gate, pin: GPIO12"),
        "GPIO12 is a strapping.*0, 2, 5, 12, 15",
    ),
    "field failure 4: strapping bleeder": (("pin: GPIO33", "pin: GPIO15"), "GPIO15 is a strapping pin"),
    "field failure 4: boot log pin": ((GATE, "id: charge_gate, pin: GPIO1"), "GPIO1 carries the boot log"),
    "field failure 4: expander that starts high": (
        (GATE, "id: charge_gate, pin: {pcf8574: port, number: 2}", "", "pcf8574: [{id: port}]\n"),
        "active-low, and set `inverted: true`",
    ),
    "a dimmer that is never off": (
        (f"platform: gpio, {GATE}", f"platform: ledc, {GATE}, min_power: 10%"),
        "add `zero_means_zero: true`",
    ),
    "a switch on a gate": (
        ("", "switch: [{platform: output, name: Gate, output: charge_gate}]\n"),
        "a switch drives 'charge_gate' too",
    ),
    "field failure 7: default update interval": (
        ("    update_interval: 200ms\n", ""),
        "'pack' publishes every 60 s.* 1.5 s or less, or raise `timeouts: voltage:`",
    ),
    "field failure 7: slow behind a copy": (
        (PROBE, "{platform: copy, id: cell_probe, source_id: raw}", *sensor("{platform: dallas_temp, id: raw}")),
        "'cell_probe' publishes every 60 s",
    ),
    "field failure 7: send_every": (filtered("sliding_window_moving_average: {}"), "publishes every 3 s"),
    "field failure 7: throttle": (filtered("throttle: 10s"), "publishes every 10 s"),
    "field failure 7: long window": (filtered("median: {window_size: 51, send_every: 1}"), "average over 10 s"),
    "field failure 7: slow average": (
        filtered("exponential_moving_average: {alpha: 0.01, send_every: 1}"),
        "average over 19.8 s",
    ),
    "field failure 7: heartbeat": (filtered("heartbeat: 1s"), "remove the heartbeat filter from 'shunt'"),
    "field failure 7: delta": (filtered("delta: 0.1"), "remove the delta filter"),
    "field failure 7: clamp": (filtered("clamp: {min_value: -50, max_value: 50}"), "remove the clamp filter"),
    "field failure 7: made-up value": (filtered("timeout: {timeout: 1s, value: 0}"), "remove the timeout filter"),
    "field failure 7: last value": (filtered("timeout: {timeout: 1s, value: last}"), "remove the timeout filter"),
    "field failure 7: template": (
        (CELL2, "{platform: template, id: cell2, update_interval: 1s, lambda: 'return id(cell1).state;'}"),
        "would go on repeating 'cell1'.*`platform: copy`",
    ),
    "an average over bleeding": (
        ("filters: [multiply: 2]", "filters: [median: {window_size: 3, send_every: 1}]"),
        "readings that bleeding has disturbed",
    ),
    "a probe over the network": (
        (PROBE, "{platform: homeassistant, id: cell_probe, entity_id: sensor.shed}"),
        "comes over the network",
    ),
    "milliamps": ((SHUNT, "current: {id: shunt, unit_of_measurement: mA}"), "is in mA.*set its unit to A"),
    "field failure 9: continuous mode": (
        ("address: 0x48", "{address: 0x48, continuous_mode: true}"),
        "set `continuous_mode: false`",
    ),
    "field failure 10: internal ADC": ((CELL2, OWN_ADC), "`allow_internal_adc: true`"),
    "field failure 10: internal ADC behind a multiplexer": (
        (
            *(CELL2, "{platform: cd74hc4067, id: cell2, number: 1, sensor: raw, update_interval: 1s}"),
            *sensor("{platform: adc, id: raw, pin: GPIO34}"),
            *("", "cd74hc4067: [{pin_s0: 13, pin_s1: 14, pin_s2: 12, pin_s3: 15}]\n"),
        ),
        "'raw' is the ESP32's own ADC",
    ),
    "field failure 10: ADC2": (
        (GATE, "id: charge_gate, pin: GPIO13", CELL2, OWN_ADC.replace("34", "25"), *hub("allow_internal_adc: true")),
        "GPIO25 is on ADC2.*32, 33, 34",
    ),
    "field failure 12: a limit past the shunt's range": (
        (RATINGS, f"settings: {{{LFP}, discharge_overcurrent_a: 150}}", "max_current: 100A", "max_current: 200A"),
        "saturates at 109.2 A",
    ),
    "field failure 12: a rating past max_current": (("max_current: 100A", "max_current: 40A"), "saturates at 40 A"),
    "field failure 20: 4.2 V on LiFePO4": (
        hub(f"settings: {{{LFP}, cell_overvoltage_v: 4.2}}"),
        "cell_overvoltage_v: must be at most",
    ),
    "field failure 20: release above trip": (
        hub(f"settings: {{{LFP}, cell_overvoltage_v: 3.6, cell_overvoltage_release_v: 3.62}}"),
        "cell_overvoltage_release_v: must be at most .* to stay below cell_overvoltage_v",
    ),
    "a limit past the board's rating": (hub(f"settings: {{{LFP}, charge_overcurrent_a: 60}}"), "must be at most 50"),
    "a limit without a chemistry": (hub("settings: {cell_overvoltage_v: 3.6}"), "add chemistry"),
    "a chemistry without a capacity": (hub("settings: {chemistry: lfp}"), "add capacity_ah"),
    "a decimal comma": (hub("settings: {chemistry: lfp, capacity_ah: '2,5'}"), "with a decimal point"),
    "not a number": (hub("settings: {chemistry: lfp, capacity_ah: .nan}"), "must be a plain number"),
    "a misspelt setting": (hub(f"settings: {{{LFP}, cell_overvoltage: 3.6}}"), "extra keys not allowed"),
    "a sensor used twice": (("[cell1, cell2,", "[cell1, cell1,"), "'cell1' is used twice"),
    "one gate for both ways": (("charge_switch: charge_gate", "charge_switch: discharge_gate"), "is used twice"),
    "too few bleeders": ((", bleed4]", "]"), "one output for each of the 4 cells, not 3"),
    "another cell count": (hub("series: 5"), "cell_voltages lists 4 sensors"),
    "no way to count cells": (("  cell_voltages: [cell1, cell2, cell3, cell4]\n", ""), "both pack_voltage and series"),
    "a renamed entity": (hub("entities: {voltage: {name: Volts}}"), "rename it in Home Assistant"),
    "a required entity removed": (hub("entities: {energy_in: false}"), "integration depends on this entity"),
    "a required entity hidden": (hub("entities: {faults: {internal: true}}"), "remove internal"),
    "a cell that is not there": (sensor("{platform: cellwarden, cell_voltage_5: {name: Five}}"), "has no cell 5"),
    "a switch with its own memory": (
        hub("entities: {charge: {restore_mode: ALWAYS_ON}}"),
        "the hub keeps this switch",
    ),
    "an action of the hub's name": (
        ("api:\n", "api:\n  actions: [{action: set_soc, then: [delay: 1s]}]\n"),
        "rename the API action 'set_soc'",
    ),
    "a channel that no device has": (
        hub("on_full: [cellwarden.calibrate: {channel: cell25, actual: 3.3}]"),
        "must be cell1 to cell24",
    ),
    "a card on a shared bus": (sensor("{platform: max6675, id: oven, cs_pin: GPIO13}"), "a bus of their own"),
    "a card on a software bus": (("spi: {", "spi: {interface: software, "), "needs a hardware SPI bus"),
}

ACCEPTED = {
    "the internal ADC, opted in": (CELL2, OWN_ADC, *hub("allow_internal_adc: true")),
    "an NTC on the internal ADC": (
        *(PROBE, "{platform: ntc, id: cell_probe, sensor: ohms, calibration: "
          "{b_constant: 3950, reference_temperature: 25°C, reference_resistance: 10kOhm}}"),
        *sensor("{platform: resistance, id: ohms, sensor: raw, configuration: DOWNSTREAM, resistor: 10kOhm}"),
        *sensor("{platform: adc, id: raw, pin: GPIO34, update_interval: 5s}"),
    ),
    "short and honest filters": filtered(
        "median: {window_size: 3, send_every: 1}, timeout: 2s, clamp: {max_value: 500, ignore_out_of_range: true}"
    ),
    "an active-low gate on an expander's pin 2": (
        *(GATE, "id: charge_gate, pin: {pcf8574: port, number: 2, inverted: true}"),
        *("", "pcf8574: [{id: port}]\n"),
    ),
    "a slow sensor with a longer timeout": ("200ms", "5s", *hub("timeouts: {voltage: 10s, current: 10s}")),
}  # fmt: skip


@pytest.mark.parametrize("case", REFUSALS)
def test_refused(tmp_path, case):
    changes, advice = REFUSALS[case]
    found = errors(tmp_path, example("esp32", *changes))
    assert re.search(advice, found), found


@pytest.mark.parametrize("case", ACCEPTED)
def test_accepted(tmp_path, case):
    assert errors(tmp_path, example("esp32", *ACCEPTED[case])) == ""


@pytest.mark.parametrize(("name", "old", "pin"), [("esp32-c3", "GPIO10", "GPIO9"), ("esp32-s3", "GPIO15", "GPIO46")])
def test_field_failure_4_each_chip_has_its_own_strapping_pins(tmp_path, name, old, pin):
    assert f"{pin} is a strapping pin" in errors(tmp_path, example(name, old, pin))
