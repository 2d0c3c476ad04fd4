# The shunt lies in the negative lead, because an INA219's inputs bear only 26 V.
substitutions:
  shunt_ohm: 0.01

sensor:
  - platform: ina219
    address: 0x40
    shunt_resistance: ${shunt_ohm}
    max_current: ${ 0.32 / shunt_ohm | float }
    update_interval: 100ms
    current: {id: battery_current}
