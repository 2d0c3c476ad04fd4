# A gauge, limits and an inverter link over a Daly BMS, which goes on protecting. See docs/boards/supervisor-daly.md.
substitutions:
  board: supervisor-daly
  cells: 16
  invert_current: false

  uart_tx_pin: GPIO17
  uart_rx_pin: GPIO16
  can_tx_pin: GPIO23
  can_rx_pin: GPIO22

packages:
  common: !include parts/common.yaml
  inverter: !include parts/inverter.yaml

esp32:
  variant: esp32

uart:
  - id: uart_bus
    tx_pin: ${uart_tx_pin}
    rx_pin: ${uart_rx_pin}
    baud_rate: 9600

# One round of its seven questions takes about two seconds.
daly_bms:
  update_interval: 3s

sensor:
  - platform: daly_bms
    current: {id: daly_current}
    max_temperature: {id: hottest_probe}
    min_temperature: {id: coldest_probe}
    battery_level: {name: Daly state of charge, entity_category: diagnostic}
    cell_1_voltage: {id: cell1}
    cell_2_voltage: {id: cell2}
    cell_3_voltage: {id: cell3}
    cell_4_voltage: {id: cell4}
    cell_5_voltage: {id: cell5}
    cell_6_voltage: {id: cell6}
    cell_7_voltage: {id: cell7}
    cell_8_voltage: {id: cell8}
    cell_9_voltage: {id: cell9}
    cell_10_voltage: {id: cell10}
    cell_11_voltage: {id: cell11}
    cell_12_voltage: {id: cell12}
    cell_13_voltage: {id: cell13}
    cell_14_voltage: {id: cell14}
    cell_15_voltage: {id: cell15}
    cell_16_voltage: {id: cell16}

binary_sensor:
  - platform: daly_bms
    charging_mos_enabled: {name: Daly charge MOSFET, entity_category: diagnostic}
    discharging_mos_enabled: {name: Daly discharge MOSFET, entity_category: diagnostic}

cellwarden:
  series: ${cells}
  cell_voltages: ${ cell_ids[:cells | int] }
  current: daly_current
  invert_current: ${invert_current}
  temperatures: [hottest_probe, coldest_probe]
  timeouts: {voltage: 10s, current: 10s}
  hardware_protector: true
