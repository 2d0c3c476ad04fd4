# Libre Solar's BMS C1. Options and wiring: docs/boards/libre-solar-bms-c1.md.
substitutions:
  cells: 16
  revision: "0.4"
  inverter: pylontech
  api_key: !secret api_key
  ota_password: !secret ota_password
  web_password: !secret web_password

esphome:
  name: battery
  friendly_name: Battery
  name_add_mac_suffix: true

packages:
  board: github://OWNER/cellwarden/esphome/packages/libre-solar-bms-c1.yaml@v0.1.0

wifi:
  ssid: !secret wifi_ssid
  password: !secret wifi_password
