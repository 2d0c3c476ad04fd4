# Up to 10 cells of any chemistry, with eight thermocouples. See docs/boards/laboratory-10s.md.
substitutions:
  board: laboratory-10s
  cells: 10
  thermocouples: 8
  current_sensor: ina219  # Or `acs712`.

  sda_pin: GPIO8
  scl_pin: GPIO9
  card_clock_pin: GPIO12
  card_miso_pin: GPIO13
  card_mosi_pin: GPIO11
  card_select_pin: GPIO10
  thermocouple_clock_pin: GPIO14
  thermocouple_miso_pin: GPIO47
  thermocouple_pins: [GPIO1, GPIO2, GPIO4, GPIO5, GPIO6, GPIO7, GPIO15, GPIO16]
  select0_pin: GPIO17
  select1_pin: GPIO18
  select2_pin: GPIO21
  charge_relay_pin: GPIO40
  discharge_relay_pin: GPIO41
  heater_pin: GPIO42

  tap_ratio: ${ 10 / (220 + 10) }  # Volts at the ADS1115 for one volt at a tap.
  rated_current_a: 20
  multiplexers:
    - {id: cell1, channel: 0}
    - {id: cell2, channel: 1}
    - {id: cell3, channel: 2}
    - {id: cell4, channel: 3}
    - {id: cell5, channel: 4}
    - {id: cell6, channel: 5}
    - {id: cell7, channel: 6}
    - {id: cell8, channel: 7}
    - {id: cell9, channel: 0, sampler: upper_taps}
    - {id: cell10, channel: 1, sampler: upper_taps}
  thermocouple_ids: [thermocouple1, thermocouple2, thermocouple3, thermocouple4,
                     thermocouple5, thermocouple6, thermocouple7, thermocouple8]

packages:
  common: !include parts/common.yaml
  current: !include parts/laboratory-${current_sensor}.yaml
  card: !include parts/sd-card.yaml

esp32:
  variant: esp32s3

i2c:
  - id: i2c_bus
    sda: ${sda_pin}
    scl: ${scl_pin}
    frequency: 400kHz

spi:
  - id: thermocouple_bus
    interface: software
    clk_pin: ${thermocouple_clock_pin}
    miso_pin: ${thermocouple_miso_pin}

ads1115:
  - {id: converter, address: 0x48}

.max6675: &max6675 {platform: max6675, spi_id: thermocouple_bus, update_interval: 2s}

sensor:
  - {platform: ads1115, id: lower_taps, multiplexer: A0_GND, gain: 2.048, update_interval: never}
  - {platform: ads1115, id: upper_taps, multiplexer: A1_GND, gain: 2.048, update_interval: never}
  - platform: cellwarden_scanner
    select_pins: ["${select0_pin}", "${select1_pin}", "${select2_pin}"]
    sampler: lower_taps
    front_end: stacked
    ratio: ${tap_ratio}
    max_input: 2.04V
    discard: 0  # A single-shot conversion starts after the multiplexer has settled.
    cells: ${ multiplexers[:cells | int] }
  - {<<: *max6675, id: thermocouple1, cs_pin: "${ thermocouple_pins[0] }"}
  - {<<: *max6675, id: thermocouple2, cs_pin: "${ thermocouple_pins[1] }"}
  - {<<: *max6675, id: thermocouple3, cs_pin: "${ thermocouple_pins[2] }"}
  - {<<: *max6675, id: thermocouple4, cs_pin: "${ thermocouple_pins[3] }"}
  - {<<: *max6675, id: thermocouple5, cs_pin: "${ thermocouple_pins[4] }"}
  - {<<: *max6675, id: thermocouple6, cs_pin: "${ thermocouple_pins[5] }"}
  - {<<: *max6675, id: thermocouple7, cs_pin: "${ thermocouple_pins[6] }"}
  - {<<: *max6675, id: thermocouple8, cs_pin: "${ thermocouple_pins[7] }"}

output:
  - {platform: gpio, id: charge_relay, pin: "${charge_relay_pin}"}
  - {platform: gpio, id: discharge_relay, pin: "${discharge_relay_pin}"}

# A DS3231 keeps its time in a DS1307's registers.
time:
  - {platform: ds1307, id: board_clock, update_interval: 1h}
  - id: !extend home_assistant_time
    on_time_sync: [ds1307.write_time]

esphome:
  on_boot:
    - then: [ds1307.read_time]

cellwarden:
  series: ${cells}
  cell_voltages: ${ cell_ids[:cells | int] }
  current: battery_current
  temperatures: ${ thermocouple_ids[:thermocouples | int] }
  charge_switch: charge_relay
  discharge_switch: discharge_relay
  spare_body_diode: false  # The charger and the load each have their own relay.
  switch_open_time: 500ms
  time_id: board_clock
  ratings:
    charge_current_a: ${rated_current_a}
    discharge_current_a: ${rated_current_a}
  entities: {soc_counting: true, soc_hybrid: true, soc_kalman: true, charge_in: true, charge_out: true}

cellwarden_chip_watch:
