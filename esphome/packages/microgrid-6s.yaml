# 3 to 8 cells on a DC bus, behind two MOSFETs that regulate the current. See docs/boards/microgrid-6s.md.
substitutions:
  board: microgrid-6s
  cells: 6
  adc: ads1115  # Or `internal`, for a board without one.
  dht_model: DHT11
  screen_font: gfonts://Roboto Mono

  sda_pin: GPIO21
  scl_pin: GPIO22
  select0_pin: GPIO27
  select1_pin: GPIO14
  select2_pin: GPIO12
  charge_gate_pin: GPIO25
  discharge_gate_pin: GPIO26
  balancer_pin: GPIO33
  latch_pin: GPIO32
  dht_pin: GPIO13
  led_pin: GPIO2
  card_clock_pin: GPIO18
  card_miso_pin: GPIO19
  card_mosi_pin: GPIO23
  card_select_pin: GPIO5

  shunt_ohm: 0.01
  rated_current_a: 9
  full_gate_v: 10
  rated_dissipation_w: 20
  multiplexer:
    - {id: cell1, channel: 3}
    - {id: cell2, channel: 0}
    - {id: cell3, channel: 5}
    - {id: cell4, channel: 7}
    - {id: cell5, channel: 6}
    - {id: cell6, channel: 4}
    - {id: cell7, channel: 1}
    - {id: cell8, channel: 2}

packages:
  common: !include parts/common.yaml
  adc: !include parts/microgrid-adc-${adc}.yaml
  card: !include parts/sd-card.yaml

esp32:
  variant: esp32

i2c:
  - id: i2c_bus
    sda: ${sda_pin}
    scl: ${scl_pin}
    frequency: 400kHz

status_led:
  pin: {number: "${led_pin}", ignore_strapping_warning: true}

sensor:
  - platform: cellwarden_scanner
    select_pins:
      - ${select0_pin}
      - ${select1_pin}
      - {number: "${select2_pin}", ignore_strapping_warning: true}  # The board pulls it low.
    sampler: cell_signal
    front_end: subtractor
    ratio: ${cell_ratio}
    offset: ${cell_offset_v}
    min_input: ${cell_min_input_v}
    max_input: ${cell_max_input_v}
    discard: ${cell_discard}
    cells: ${ multiplexer[:cells | int] }
  - platform: ina3221
    address: 0x40
    update_interval: 50ms
    channel_2:
      shunt_resistance: ${shunt_ohm}
      current: {id: shunt_current}
  - platform: dht
    pin: ${dht_pin}
    model: ${dht_model}
    update_interval: 5s
    temperature: {id: cell_temperature}

output:
  - {platform: ledc, id: charge_gate, pin: "${charge_gate_pin}", frequency: 19531Hz}  # 12 bits.
  - {platform: ledc, id: discharge_gate, pin: "${discharge_gate_pin}", frequency: 19531Hz}
  - {platform: gpio, id: balancer_enable, pin: "${balancer_pin}"}

cellwarden:
  series: ${cells}
  cell_voltages: ${ cell_ids[:cells | int] }
  pack_voltage: pack_voltage
  current: shunt_current
  invert_current: true  # The shunt reads positive when discharging.
  temperatures: [cell_temperature]
  balancer: {enable: balancer_enable}
  ratings:
    charge_current_a: ${rated_current_a}
    discharge_current_a: ${rated_current_a}
  entities: {charge_switch: true, discharge_switch: true}

cellwarden_power:
  gates:
    charge: charge_gate
    discharge: discharge_gate
    full_gate_voltage: ${full_gate_v}
    rated_dissipation: ${rated_dissipation_w}
  supply_latch:
    pin: ${latch_pin}

cellwarden_chip_watch:

cellwarden_sd_log:
  cs_pin: {number: "${card_select_pin}", ignore_strapping_warning: true}  # The board pulls it high.

font:
  - {id: screen_font, file: "${screen_font}", size: 10}

display:
  - platform: ssd1306_i2c
    id: oled
    model: SSD1306 128x64
    address: 0x3C
    update_interval: never
    lambda: for (int row = 0; row < 4; row++) it.print(0, 16 * row, id(screen_font), id(screen).line(row));

cellwarden_screen:
  id: screen
  display_id: oled
