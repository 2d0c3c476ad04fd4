# A battery monitor on a shunt, with two relays and a buzzer. It cuts nothing. See docs/boards/shunt-monitor.md.
substitutions:
  board: shunt-monitor
  cells: 6  # 2 V cells for lead-acid; 4 for a 12 V LiFePO4 battery.
  chip: ina226  # Or `ina219` or `ina228`.
  shunt_ohm: 0.00075
  invert_current: false

  sda_pin: GPIO21
  scl_pin: GPIO22
  probe_pin: GPIO4
  alarm_relay_pin: GPIO25
  generator_relay_pin: GPIO26
  buzzer_pin: GPIO27

  alarm_soc_pct: 20
  generator_start_soc_pct: 30
  generator_stop_soc_pct: 80

packages:
  common: !include parts/common.yaml
  chip: !include parts/shunt-${chip}.yaml

esp32:
  variant: esp32

i2c:
  - id: i2c_bus
    sda: ${sda_pin}
    scl: ${scl_pin}
    frequency: 100kHz

one_wire:
  - {platform: gpio, pin: "${probe_pin}"}

sensor:
  - {platform: dallas_temp, id: battery_temperature, update_interval: 5s}

output:
  - {platform: gpio, id: alarm_relay, pin: "${alarm_relay_pin}"}
  - {platform: gpio, id: generator_relay, pin: "${generator_relay_pin}"}
  - {platform: gpio, id: buzzer, pin: "${buzzer_pin}"}

cellwarden:
  series: ${cells}
  pack_voltage: battery_voltage
  current: shunt_current
  invert_current: ${invert_current}
  temperatures: [battery_temperature]

cellwarden_rules:
  generator:
    run: generator_relay
    start:
      - name: State of charge
        reading: state_of_charge
        below: ${generator_start_soc_pct}
        clear: ${generator_stop_soc_pct}
  alarms:
    relay: alarm_relay
    buzzer: buzzer
    when:
      - name: Low state of charge
        reading: state_of_charge
        below: ${alarm_soc_pct}
        clear: ${ alarm_soc_pct | int + 5 }

cellwarden_chip_watch:
