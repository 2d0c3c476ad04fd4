i2c:
  - id: i2c_bus
    sda: {number: GPIO8, ignore_strapping_warning: true}
    scl: {number: GPIO9, ignore_strapping_warning: true}
    frequency: 100kHz

# RS-485 shares its connector with CAN, so its driver and its receiver stay off.
output:
  - {platform: gpio, id: rs485_driver, pin: GPIO6}
  - {platform: gpio, id: rs485_receiver, pin: {number: GPIO7, inverted: true}}
