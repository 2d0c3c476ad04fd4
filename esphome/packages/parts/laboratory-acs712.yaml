# A2 has the ACS712's output, halved. A3 has a quarter of its 5 V supply, which is what A2 reads at 0 A.
substitutions:
  acs712_v_per_a: 0.066
  acs712_ratio: 0.5

sensor:
  - platform: ads1115
    id: battery_current
    multiplexer: A2_A3
    gain: 1.024
    update_interval: 50ms
    unit_of_measurement: A
    device_class: current
    filters:
      - multiply: ${ 1 / (acs712_v_per_a | float * acs712_ratio | float) }
      - sliding_window_moving_average: {window_size: 4, send_every: 2}
