# The demo's device. It has no chemistry yet: Home Assistant's set-up flow chooses one, as it would for a real pack.
esphome:
  name: cabin
  friendly_name: Cabin

host:

logger:
  level: INFO

api:
  reboot_timeout: 0s

packages:
  pack: !include "PRODUCT/esphome/simulator/pack-6s.yaml"

cellwarden:
  entities: {command: true, reply: true}

# A load for the blueprint to shed.
switch:
  - platform: template
    name: Heater
    icon: mdi:radiator
    optimistic: true
    turn_on_action:
      lambda: id(plant).run("load_a 2");
    turn_off_action:
      lambda: id(plant).run("load_a 0");
