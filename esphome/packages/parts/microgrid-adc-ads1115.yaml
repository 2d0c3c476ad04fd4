# The microgrid board's own front end. Each ratio is volts at the ADS1115 for one volt at the battery.
substitutions:
  cell_ratio: 0.5
  cell_offset_v: 0
  cell_min_input_v: -0.1
  cell_max_input_v: 3.0
  cell_discard: 0  # A single-shot conversion starts after the multiplexer has settled.
  pack_ratio: 0.05
  bus_ratio: 0.05
  ntc_pull_up_ohm: 10000

ads1115:
  - {id: converter, address: 0x48}

sensor:
  - {platform: ads1115, id: cell_signal, multiplexer: A0_GND, gain: 4.096, update_interval: never}
  - platform: ads1115
    id: pack_voltage
    multiplexer: A1_GND
    gain: 4.096
    update_interval: 100ms
    filters: [{multiply: "${ 1 / pack_ratio | float }"}]
  - platform: ads1115
    id: bus_voltage
    multiplexer: A2_GND
    gain: 4.096
    update_interval: 50ms
    filters: [{multiply: "${ 1 / bus_ratio | float }"}]
  - {platform: ads1115, id: ntc_voltage, multiplexer: A3_GND, gain: 4.096, update_interval: 1s}
  - {platform: resistance, id: ntc_resistance, sensor: ntc_voltage, configuration: DOWNSTREAM, resistor: "${ntc_pull_up_ohm}"}
  - platform: ntc
    id: heat_sink_temperature
    sensor: ntc_resistance
    calibration: {b_constant: 3950, reference_temperature: 25°C, reference_resistance: 10kOhm}

cellwarden:
  temperatures: [{sensor: heat_sink_temperature, role: mosfet}]

cellwarden_power:
  gates:
    bus_voltage: bus_voltage
