# A bare ESP32 with a simulated pack. Options and wiring: docs/boards/no-hardware.md.
substitutions:
  variant: esp32
  api_key: !secret api_key
  ota_password: !secret ota_password
  web_password: !secret web_password

esphome:
  name: battery
  friendly_name: Battery
  name_add_mac_suffix: true

packages:
  board: github://OWNER/cellwarden/esphome/packages/no-hardware.yaml@v0.1.0

wifi:
  ssid: !secret wifi_ssid
  password: !secret wifi_password
