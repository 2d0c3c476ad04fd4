# Up to 16 cells behind contactors, with separate ports for charger and load. See docs/boards/contactor-pack.md.
substitutions:
  board: contactor-pack
  cells: 12
  shunt_ohm: 0.001
  rated_current_a: 60
  precharge_time: 2800ms

  sda_pin: GPIO21
  scl_pin: GPIO22
  main_pin: GPIO25
  precharge_pin: GPIO26
  charge_negative_pin: GPIO27
  load_negative_pin: GPIO33
  main_feedback_pin: GPIO18
  charge_feedback_pin: GPIO19
  load_feedback_pin: GPIO23
  charger_connected_pin: GPIO13
  heater_pin: GPIO32
  can_tx_pin: GPIO17
  can_rx_pin: GPIO16

packages:
  common: !include parts/common.yaml
  inverter: !include parts/inverter.yaml

esp32:
  variant: esp32

i2c:
  - id: i2c_bus
    sda: ${sda_pin}
    scl: ${scl_pin}
    frequency: 100kHz

cellwarden_bq769x2:
  shunt_resistance: ${shunt_ohm}
  fets: false
  max_bleeders: 6
  # The chip wants its top input used, so the unused ones lie below the last cell.
  cells: ${ cell_ids[:cells | int - 1] + [dict(id=cell_ids[cells | int - 1], input=16)] }
  current: {id: shunt_current}
  stack_voltage: {id: stack_voltage}
  terminal_voltage: {id: bus_voltage}
  thermistors:
    - {pin: TS1, id: ntc1}
    - {pin: TS3, id: ntc2}
    - {pin: HDQ, id: board_temperature, use: mosfet}

output:
  - {platform: gpio, id: main_coil, pin: "${main_pin}"}
  - {platform: gpio, id: precharge_coil, pin: "${precharge_pin}"}
  - {platform: gpio, id: charge_coil, pin: "${charge_negative_pin}"}
  - {platform: gpio, id: load_coil, pin: "${load_negative_pin}"}

# Each contact pulls its pin to ground when it is closed.
binary_sensor:
  - {platform: gpio, id: main_closed, pin: {number: "${main_feedback_pin}", mode: INPUT_PULLUP, inverted: true}}
  - {platform: gpio, id: charge_closed, pin: {number: "${charge_feedback_pin}", mode: INPUT_PULLUP, inverted: true}}
  - {platform: gpio, id: load_closed, pin: {number: "${load_feedback_pin}", mode: INPUT_PULLUP, inverted: true}}
  - platform: gpio
    id: charger_connected
    name: Charger connected
    device_class: plug
    pin: {number: "${charger_connected_pin}", mode: INPUT_PULLUP, inverted: true}
    filters: [{delayed_on_off: 100ms}]

cellwarden:
  series: ${cells}
  cell_voltages: ${ cell_ids[:cells | int] }
  pack_voltage: stack_voltage
  current: shunt_current
  temperatures: [ntc1, ntc2, {sensor: board_temperature, role: mosfet}]
  ratings:
    charge_current_a: ${rated_current_a}
    discharge_current_a: ${rated_current_a}
  entities: {charge_switch: true, discharge_switch: true,
             balance: true, balancing_active: true, balance_reason: true, balancing_cells: true}

cellwarden_power:
  contactors:
    main: {coil: main_coil, feedback: main_closed}
    precharge: precharge_coil
    charge_negative: {coil: charge_coil, feedback: charge_closed}
    load_negative: {coil: load_coil, feedback: load_closed}
    charger_connected: charger_connected
    bus_voltage: bus_voltage
    precharge_time: ${precharge_time}
    state: {name: Contactors}
