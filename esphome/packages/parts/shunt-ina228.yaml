# Up to 85 V, and 163.84 mV across the shunt. Each reading is a mean over the 202 ms before it.
sensor:
  - platform: ina2xx_i2c
    model: INA228
    address: 0x40
    shunt_resistance: ${shunt_ohm}
    max_current: ${ 0.16384 / shunt_ohm | float }
    adc_time: 1052us
    adc_averaging: 64
    update_interval: 200ms
    bus_voltage: {id: battery_voltage, name: INA228 voltage, internal: true}
    current: {id: shunt_current, name: INA228 current, internal: true}
