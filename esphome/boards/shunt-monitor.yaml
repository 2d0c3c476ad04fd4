# The shunt monitor. Options and wiring: docs/boards/shunt-monitor.md.
substitutions:
  cells: 6
  chip: ina226
  shunt_ohm: 0.00075
  api_key: !secret api_key
  ota_password: !secret ota_password
  web_password: !secret web_password

esphome:
  name: battery
  friendly_name: Battery
  name_add_mac_suffix: true

packages:
  board: github://OWNER/cellwarden/esphome/packages/shunt-monitor.yaml@v0.1.0

wifi:
  ssid: !secret wifi_ssid
  password: !secret wifi_password
