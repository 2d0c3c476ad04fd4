# A pack behind contactors. Options and wiring: docs/boards/contactor-pack.md.
substitutions:
  cells: 12
  shunt_ohm: 0.001
  api_key: !secret api_key
  ota_password: !secret ota_password
  web_password: !secret web_password

esphome:
  name: battery
  friendly_name: Battery
  name_add_mac_suffix: true

packages:
  board: github://OWNER/cellwarden/esphome/packages/contactor-pack.yaml@v0.1.0

wifi:
  ssid: !secret wifi_ssid
  password: !secret wifi_password
