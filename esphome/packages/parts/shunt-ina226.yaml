# Up to 36 V, and 81.92 mV across the shunt. Each reading is a mean over the 141 ms before it.
sensor:
  - platform: ina226
    address: 0x40
    shunt_resistance: ${shunt_ohm}
    max_current: ${ 0.08192 / shunt_ohm | float }
    adc_time: 1100us
    adc_averaging: 64
    update_interval: 140ms
    bus_voltage: {id: battery_voltage}
    current: {id: shunt_current}
