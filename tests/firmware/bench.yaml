# A 16S LiFePO4 pack whose readings the tests set, with one of everything that the hub offers.
esphome:
  name: bench
  on_boot:  # One build stands in for several YAMLs.
    priority: 800
    then:
      lambda: |-
        id(updater).set_port(getenv("BENCH_OTA_PORT") ? atoi(getenv("BENCH_OTA_PORT")) : 0);
        id(bms).layout().hardware_protector = getenv("BENCH_PROTECTOR") != nullptr;
        if (getenv("BENCH_SETTINGS")) id(bms).set_yaml_settings(getenv("BENCH_SETTINGS"));
        if (chdir(getenv("ESPHOME_PREFDIR")) != 0) abort();
        if (!getenv("BENCH_CARD")) {
          std::erase(const_cast<std::vector<cellwarden::Extension *> &>(id(bms).extensions()), id(card_log));
        }
host:
logger:
  level: INFO
api:
  reboot_timeout: 0s
ota:
  - platform: esphome
    id: updater
time:
  - platform: host
    timezone: America/Bogota
test_bench:

cellwarden_sd_log:
  id: card_log
  folder: card
  interval: 1s

cellwarden:
  id: bms
  cell_voltages: [cell1, cell2, cell3, cell4, cell5, cell6, cell7, cell8, cell9, cell10, cell11, cell12, cell13, cell14, cell15, cell16]
  current: current
  temperatures: [probe1, {sensor: probe2, role: mosfet}]
  charge_switch: charge
  discharge_switch: discharge
  balancer:
    bleeders: [b1, b2, b3, b4, b5, b6, b7, b8, b9, b10, b11, b12, b13, b14, b15, b16]
  ratings: {charge_current_a: 200, discharge_current_a: 200}
  settings: {chemistry: lfp, capacity_ah: 280}
  profile: ${profile}
  entities: {command: true, reply: true}
  on_trip:
    - logger.log: {level: INFO, format: "TRIP %s %d %.2f %.2f", args: [fault.c_str(), source, value, limit]}
  on_warning:
    - logger.log: {level: INFO, format: "WARNING %s", args: [fault.c_str()]}
  on_fault_cleared:
    - logger.log: {level: INFO, format: "CLEARED %s", args: [fault.c_str()]}
  on_settings:
    - logger.log: {level: INFO, format: "SETTINGS"}
  on_full:
    - logger.log: {level: INFO, format: "FULL"}

sensor:
  - {platform: test_bench, id: cell1, value: 3.3}
  - {platform: test_bench, id: cell2, value: 3.3}
  - {platform: test_bench, id: cell3, value: 3.3}
  - {platform: test_bench, id: cell4, value: 3.3}
  - {platform: test_bench, id: cell5, value: 3.3}
  - {platform: test_bench, id: cell6, value: 3.3}
  - {platform: test_bench, id: cell7, value: 3.3}
  - {platform: test_bench, id: cell8, value: 3.3}
  - {platform: test_bench, id: cell9, value: 3.3}
  - {platform: test_bench, id: cell10, value: 3.3}
  - {platform: test_bench, id: cell11, value: 3.3}
  - {platform: test_bench, id: cell12, value: 3.3}
  - {platform: test_bench, id: cell13, value: 3.3}
  - {platform: test_bench, id: cell14, value: 3.3}
  - {platform: test_bench, id: cell15, value: 3.3}
  - {platform: test_bench, id: cell16, value: 3.3}
  - {platform: test_bench, id: current, value: 0}
  - {platform: test_bench, id: probe1, value: 20}
  - {platform: test_bench, id: probe2, value: 25}
  - platform: cellwarden
    cell_voltage_3: {name: Tercera celda, disabled_by_default: true}

output:
  - {platform: test_bench, id: charge}
  - {platform: test_bench, id: discharge, inverted: true}
  - {platform: test_bench, id: b1}
  - {platform: test_bench, id: b2}
  - {platform: test_bench, id: b3}
  - {platform: test_bench, id: b4}
  - {platform: test_bench, id: b5}
  - {platform: test_bench, id: b6}
  - {platform: test_bench, id: b7}
  - {platform: test_bench, id: b8}
  - {platform: test_bench, id: b9}
  - {platform: test_bench, id: b10}
  - {platform: test_bench, id: b11}
  - {platform: test_bench, id: b12}
  - {platform: test_bench, id: b13}
  - {platform: test_bench, id: b14}
  - {platform: test_bench, id: b15}
  - {platform: test_bench, id: b16}

number:
  - platform: cellwarden
    cell_overvoltage_v: {name: Over-voltage}
    temperature_hysteresis_c: {name: Hysteresis}

switch:
  - platform: cellwarden
    float_charging: {name: Float}

select:
  - platform: cellwarden
    estimator: {name: Estimator}

button:
  - platform: template
    name: Run actions
    on_press:
      - cellwarden.apply_settings: {cell_overvoltage_v: 3.6, capacity_ah: !lambda "return 300;", estimator: counting}
      - cellwarden.set_soc: 42
      - cellwarden.calibrate: {channel: cell2, actual: 3.31}
      - cellwarden.calibrate: {channel: cell5, actual: !lambda "return 3.31;"}
      - cellwarden.clear_calibration: cell2
      - cellwarden.request: {mode: charge, current_a: 20, duration: 1h}
      - cellwarden.emergency_discharge: 5min
      - cellwarden.command: switch balance off
      - cellwarden.reset_faults:

binary_sensor:
  - {platform: template, name: Charge condition, condition: {cellwarden.charge_allowed: }}
  - {platform: template, name: Discharge condition, condition: {cellwarden.discharge_allowed: }}
  - {platform: template, name: Over-voltage condition, condition: {cellwarden.has_tripped: cell_overvoltage}}
