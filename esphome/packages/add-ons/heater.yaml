# A heater on `heater_pin`. See docs/boards/power-stages.md.
substitutions:
  heater_outside_power: false  # True for a heater on the mains, or the id of a binary sensor that says so.
  heater_timeout: 1h

output:
  - {platform: gpio, id: heater_relay, pin: "${heater_pin}"}

cellwarden_power:
  heater:
    output: heater_relay
    outside_power: ${heater_outside_power}
    timeout: ${heater_timeout}
    state: {name: Heater}
