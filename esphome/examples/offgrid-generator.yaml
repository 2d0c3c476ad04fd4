# A 12 V 200 Ah gel battery with a shunt and no switches. The device starts a generator, raises alarms and sheds loads.
# The generator's levels are those of García, Quiles and Correcher, Sensors 23, 3417 (2023). See docs/microgrid.md.
esphome:
  name: offgrid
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

i2c: {sda: GPIO21, scl: GPIO22}
one_wire:
  - {platform: gpio, pin: GPIO4}
sensor:
  - platform: ina226
    shunt_resistance: 0.0005 ohm
    max_current: 150A
    update_interval: 500ms
    bus_voltage: {id: battery_voltage}
    current: {id: battery_current}
  - {platform: dallas_temp, id: battery_probe, index: 0, update_interval: 10s}
  - {platform: dallas_temp, id: inverter_probe, index: 1, update_interval: 10s}
output:
  - {platform: gpio, id: generator_relay, pin: GPIO16}
  - {platform: gpio, id: alarm_relay, pin: GPIO17}
  - {platform: gpio, id: isolation_relay, pin: GPIO18}
  - {platform: gpio, id: buzzer, pin: GPIO19}
  - {platform: gpio, id: fridge_relay, pin: GPIO25}
  - {platform: gpio, id: pump_relay, pin: GPIO26}

cellwarden:
  series: 6
  pack_voltage: battery_voltage
  current: battery_current
  temperatures: [battery_probe, {sensor: inverter_probe, role: inverter}]
  settings: {chemistry: lead_acid_gel, capacity_ah: 200}

cellwarden_rules:
  quiet_hours: {from: "22:00", to: "07:00"}
  generator:
    run: generator_relay
    minimum_run: 10min
    test_run: {after: 30d, duration: 15min}
    start:
      - name: Battery voltage
        reading: voltage
        below: 12.5
        clear: 14.3
        delay: 20s
        quiet: {below: 12.0, clear: 13.5}
      - {name: Battery current, reading: discharge_current, above: 6, clear: 3, delay: 20s, clear_delay: 20s}
      - {name: State of charge, reading: state_of_charge, below: 75, clear: 100, quiet: {below: 50, clear: 70}}
    veto:
      - {name: Battery hot, reading: temperature, above: 40, clear: 38}
      - {name: Battery cold, reading: temperature, below: 0, clear: 2}
      - {name: Inverter hot, reading: inverter_temperature, above: 40, clear: 38}
      - {name: Inverter cold, reading: inverter_temperature, below: 0, clear: 2}
  alarms:
    relay: alarm_relay
    buzzer: buzzer
    when:
      - {name: Low voltage, reading: voltage, below: 12.2, clear: 12.4, delay: 20s}
      - {name: High voltage, reading: voltage, above: 14.9, clear: 14.5, delay: 5s}
      - {name: Low charge, reading: state_of_charge, below: 50, clear: 55}
      - {name: Low temperature, reading: temperature, below: 0, clear: 2}
      - {name: High temperature, reading: temperature, above: 40, clear: 38, output: isolation_relay, when_lost: keep}
  loads:
    - name: Fridge
      output: fridge_relay
      shed: [{reading: voltage, below: 11.4, clear: 12.6, delay: 30s, clear_delay: 5min}]
    - name: Pump
      output: pump_relay
      shed: [{reading: state_of_charge, below: 60, clear: 70}]
