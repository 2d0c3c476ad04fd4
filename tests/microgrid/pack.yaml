# One of three parallel 16S packs, with an inverter, two chargers and rules. The tests run this one program three times.
esphome:
  name: pack-1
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
test_bench:

canbus:
  - {platform: loopback, can_id: 0, bit_rate: 500kbps}
packet_transport:
  - platform: loopback
    encryption: only-for-these-tests
    rolling_code_enable: true
    sensors: []

cellwarden:
  cell_voltages: [cell1, cell2, cell3, cell4, cell5, cell6, cell7, cell8, cell9, cell10, cell11, cell12, cell13, cell14, cell15, cell16]
  current: current
  temperatures: [probe]
  charge_switch: charge
  discharge_switch: discharge
  settings: {chemistry: lfp, capacity_ah: 280, max_charge_current_a: 100, max_discharge_current_a: 150}

cellwarden_inverter:
  profile: pylontech

cellwarden_parallel:
  packs: [pack-1, pack-2, pack-3]
  join_unchecked_after: 5s

cellwarden_chargers:
  chargers:
    - max_current: 30A
      current_limit: {number: solar_current}
      voltage_limit: {number: solar_voltage}
      switch: solar_on
    - max_current: 20A
      current_limit: {output: dial, full_scale: 40A}
      voltage_limit: {number: mains_voltage}
      current: mains_output
      cable_resistance: 0.01ohm

cellwarden_rules:
  quiet_hours: {from: 22:00, to: "07:00"}
  load_step: 1s
  generator:
    run: engine
    load: transfer
    warm_up: 2s
    cool_down: 2s
    start:
      - {name: Heavy load, reading: discharge_current, above: 120, clear: 20}
    veto:
      - {name: No fuel, sensor: fuel, below: 5, clear: 10}
  alarms:
    relay: siren
    buzzer: buzzer
    when:
      - {name: 'Fuel "low" <€>', sensor: fuel, below: 20, clear: 30, output: lamp}
  loads:
    - {name: Fridge, output: fridge}
    - {name: Heater, output: heater, shed: [{reading: discharge_power, above: 6000, clear: 2000}]}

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
  - {platform: test_bench, id: probe, value: 20}
  - {platform: test_bench, id: fuel, value: 80}
  - {platform: test_bench, id: mains_output, value: 20}
  - {platform: template, id: dial_level, name: Dial, update_interval: never}

output:
  - {platform: test_bench, id: charge}
  - {platform: test_bench, id: discharge}
  - {platform: test_bench, id: engine}
  - {platform: test_bench, id: transfer}
  - {platform: test_bench, id: siren}
  - {platform: test_bench, id: buzzer}
  - {platform: test_bench, id: lamp}
  - {platform: test_bench, id: fridge}
  - {platform: test_bench, id: heater}
  - platform: template
    id: dial
    type: float
    write_action:
      - sensor.template.publish: {id: dial_level, state: !lambda "return state;"}

number:
  - {platform: template, id: solar_current, name: Solar current, optimistic: true, min_value: 0, max_value: 30, step: 1}
  - {platform: template, id: solar_voltage, name: Solar voltage, optimistic: true, min_value: 40, max_value: 60, step: 0.1}
  - {platform: template, id: mains_voltage, name: Mains voltage, optimistic: true, min_value: 40, max_value: 60, step: 0.01}

switch:
  - {platform: template, id: solar_on, name: Solar on, optimistic: true}
