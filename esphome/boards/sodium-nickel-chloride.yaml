# Ten sodium nickel chloride cells, held at 270 °C. Options and wiring: docs/boards/laboratory-10s.md.
substitutions:
  cells: 10
  current_sensor: acs712
  heater_outside_power: true
  api_key: !secret api_key
  ota_password: !secret ota_password
  web_password: !secret web_password

esphome:
  name: battery
  friendly_name: Battery
  name_add_mac_suffix: true

packages:
  board: github://OWNER/cellwarden/esphome/packages/laboratory-10s.yaml@v0.1.0
  heater: github://OWNER/cellwarden/esphome/packages/add-ons/heater.yaml@v0.1.0

wifi:
  ssid: !secret wifi_ssid
  password: !secret wifi_password

cellwarden:
  settings:
    chemistry: sodium_nickel_chloride
    capacity_ah: 38
    cell_charge_voltage_v: 2.67
    cell_undervoltage_v: 1.9
    absorption_tail_current_a: 0.3
    heater_on_c: 268
    heater_off_c: 272
