# Up to 26 V, and 320 mV across the shunt.
sensor:
  - platform: ina219
    address: 0x40
    shunt_resistance: ${shunt_ohm}
    max_current: ${ 0.32 / shunt_ohm | float }
    update_interval: 100ms
    bus_voltage: {id: battery_voltage}
    current: {id: shunt_current}
