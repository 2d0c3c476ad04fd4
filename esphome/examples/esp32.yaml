# A 4S LiFePO4 pack with two MOSFETs, bleed resistors and an SD card. The chemistry is chosen in Home Assistant, and
# the pack stays off until then. A difference amplifier of gain 1/2 brings each cell to the ADS1115.
# The pins are examples, and nothing here has run on hardware. Read docs/safety.md before you connect a battery.
esphome:
  name: battery
esp32:
  variant: esp32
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
  cell_voltages: [cell1, cell2, cell3, cell4]
  pack_voltage: pack
  current: shunt
  temperatures: [cell_probe]
  charge_switch: charge_gate
  discharge_switch: discharge_gate
  balancer:
    bleeders: [bleed1, bleed2, bleed3, bleed4]
  ratings: {charge_current_a: 50, discharge_current_a: 50}
cellwarden_chip_watch:
cellwarden_sd_log:
  cs_pin: GPIO27

i2c: {sda: GPIO21, scl: GPIO22}
spi: {clk_pin: GPIO18, mosi_pin: GPIO23, miso_pin: GPIO19}
one_wire:
  - {platform: gpio, pin: GPIO4}
ads1115:
  - address: 0x48

sensor:
  - {id: cell1, multiplexer: A0_GND, <<: &cell {platform: ads1115, gain: 4.096, update_interval: 500ms, filters: [multiply: 2]}}
  - {id: cell2, multiplexer: A1_GND, <<: *cell}
  - {id: cell3, multiplexer: A2_GND, <<: *cell}
  - {id: cell4, multiplexer: A3_GND, <<: *cell}
  - platform: ina226
    shunt_resistance: 0.00075 ohm
    max_current: 100A
    update_interval: 200ms
    bus_voltage: {id: pack}
    current: {id: shunt}
  - {platform: dallas_temp, id: cell_probe, update_interval: 5s}

# Give each of these a pull-down resistor: the pins float until the firmware starts.
output:
  - {platform: gpio, id: charge_gate, pin: GPIO25}
  - {platform: gpio, id: discharge_gate, pin: GPIO26}
  - {platform: gpio, id: bleed1, pin: GPIO16}
  - {platform: gpio, id: bleed2, pin: GPIO17}
  - {platform: gpio, id: bleed3, pin: GPIO32}
  - {platform: gpio, id: bleed4, pin: GPIO33}
