# The front end of the published 6S board, on the ESP32's own ADC. It needs `allow_internal_adc: true` and calibration.
substitutions:
  cell_signal_pin: GPIO36
  pack_pin: GPIO34
  cell_ratio: 1
  cell_offset_v: 1.6
  cell_min_input_v: 0.7  # The ADC is linear only from here to the next.
  cell_max_input_v: 2.8
  cell_discard: 1
  pack_ratio: 0.1
  assumed_drop_v: 4.5

sensor:
  - {platform: adc, id: cell_signal, pin: "${cell_signal_pin}", attenuation: 12db, samples: 32, update_interval: never}
  - platform: adc
    id: pack_voltage
    pin: ${pack_pin}
    attenuation: 12db
    samples: 32
    update_interval: 250ms
    filters: [{multiply: "${ 1 / pack_ratio | float }"}]

cellwarden_power:
  gates:
    assumed_drop: ${assumed_drop_v}
