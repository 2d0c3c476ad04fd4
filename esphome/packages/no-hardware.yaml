# A bare ESP32 that protects a simulated pack. It drives no pin. See docs/boards/no-hardware.md.
substitutions:
  board: no-hardware
  variant: esp32  # Or `esp32c3` or `esp32s3`.

packages:
  common: !include parts/common.yaml
  pack: !include ../simulator/pack-6s.yaml

esp32:
  variant: ${variant}
