# An 8S LiFePO4 pack behind a protector board, with an active balancer, and automations on the device.
# A difference amplifier of gain 1/2 brings each cell to an ADS1115.
# The pins are examples, and nothing here has run on hardware. Read docs/safety.md before you connect a battery.
esphome:
  name: battery
esp32:
  variant: esp32s3
external_components:
  - source: github://OWNER/cellwarden@v0.1.0
logger:
  level: INFO
wifi:
  ssid: !secret wifi_ssid
  password: !secret wifi_password
  reboot_timeout: 0s
api:
  reboot_timeout: 0s
  encryption:
    key: !secret api_key
ota:
  - platform: esphome
    password: !secret ota_password
time:
  - platform: homeassistant

cellwarden:
  cell_voltages: [cell1, cell2, cell3, cell4, cell5, cell6, cell7, cell8]
  pack_voltage: pack
  current: shunt
  invert_current: true  # This shunt reads positive when discharging.
  temperatures: [cell_probe, {sensor: mosfet_probe, role: mosfet}]
  charge_switch: charge_gate
  discharge_switch: discharge_gate
  hardware_protector: true  # So discharge stays on while an update uploads.
  balancer: {enable: balancer_enable}
  ratings: {charge_current_a: 100, discharge_current_a: 150}
  settings: {chemistry: lfp, capacity_ah: 280, cell_undervoltage_v: 2.8}
  entities:
    soc_counting: true
  on_trip:
    - output.turn_on: buzzer
    - delay: 5s
    - output.turn_off: buzzer
cellwarden_chip_watch:

number:
  - platform: cellwarden
    soc_cap_pct: {name: Charge up to}

binary_sensor:
  - platform: gpio
    id: emergency_button
    pin: {number: GPIO7, mode: INPUT_PULLUP, inverted: true}
    filters: [delayed_on: 3s]
    on_press:
      - cellwarden.emergency_discharge: 10min

i2c: {sda: GPIO8, scl: GPIO9, frequency: 400kHz}
one_wire:
  - {platform: gpio, id: cell_wire, pin: GPIO4}
  - {platform: gpio, id: mosfet_wire, pin: GPIO5}
ads1115:
  - {id: lower, address: 0x48}
  - {id: upper, address: 0x49}

sensor:
  - id: cell1
    ads1115_id: lower
    multiplexer: A0_GND
    <<: &cell {platform: ads1115, gain: 4.096, update_interval: 500ms, filters: [multiply: 2]}
  - {id: cell2, ads1115_id: lower, multiplexer: A1_GND, <<: *cell}
  - {id: cell3, ads1115_id: lower, multiplexer: A2_GND, <<: *cell}
  - {id: cell4, ads1115_id: lower, multiplexer: A3_GND, <<: *cell}
  - {id: cell5, ads1115_id: upper, multiplexer: A0_GND, <<: *cell}
  - {id: cell6, ads1115_id: upper, multiplexer: A1_GND, <<: *cell}
  - {id: cell7, ads1115_id: upper, multiplexer: A2_GND, <<: *cell}
  - {id: cell8, ads1115_id: upper, multiplexer: A3_GND, <<: *cell}
  - platform: ina2xx_i2c
    model: INA228
    shunt_resistance: 0.00025 ohm
    max_current: 300A
    update_interval: 200ms
    bus_voltage: {id: pack, name: Raw voltage, internal: true}  # This platform insists on a name.
    current: {id: shunt, name: Raw current, internal: true}
  - {platform: dallas_temp, id: cell_probe, one_wire_id: cell_wire, update_interval: 5s}
  - {platform: dallas_temp, id: mosfet_probe, one_wire_id: mosfet_wire, update_interval: 5s}

# Give each of these a pull-down resistor: the pins float until the firmware starts.
output:
  - {platform: gpio, id: charge_gate, pin: GPIO15}
  - {platform: gpio, id: discharge_gate, pin: GPIO16}
  - {platform: gpio, id: balancer_enable, pin: GPIO17}
  - {platform: gpio, id: buzzer, pin: GPIO18}
