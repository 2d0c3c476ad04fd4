# The real firmware as a program on this computer, protecting the simulated pack.
esphome:
  name: cellwarden-sim
  friendly_name: Cellwarden

host:

logger:
  level: INFO

api:
  reboot_timeout: 0s

packages:
  pack: !include pack-6s.yaml

cellwarden:
  settings: {chemistry: nmc, capacity_ah: 50}
