# A simulated 6S lithium-ion pack of 50 Ah, with a solar panel and a cabin's loads. It is the scenario `solar-day`.
cellwarden:
  id: bms
  cell_voltages: [sim_cell1, sim_cell2, sim_cell3, sim_cell4, sim_cell5, sim_cell6]
  pack_voltage: sim_pack
  current: sim_current
  temperatures: [sim_temperature1, sim_temperature2, {sensor: sim_temperature3, role: mosfet}]
  charge_switch: sim_charge_switch
  discharge_switch: sim_discharge_switch
  balancer:
    bleeders: [sim_bleeder1, sim_bleeder2, sim_bleeder3, sim_bleeder4, sim_bleeder5, sim_bleeder6]

cellwarden_sim:
  id: plant
  chemistry: nmc
  capacity_ah: 50
  soc_pct: 45
  soc_spread_pct: 1.5
  ambient_c: 21
  charger: {max_current_a: 20, obeys_voltage: true, obeys_current: true}
  site: {sun_peak_w: 260, base_load_w: 22, evening_load_w: 65, appliance_w: 90, ambient_swing_k: 4}
  temperature_sensor: {period_ms: 2000, resolution: 0.0625}

sensor:
  - {platform: cellwarden_sim, channel: cell1, id: sim_cell1}
  - {platform: cellwarden_sim, channel: cell2, id: sim_cell2}
  - {platform: cellwarden_sim, channel: cell3, id: sim_cell3}
  - {platform: cellwarden_sim, channel: cell4, id: sim_cell4}
  - {platform: cellwarden_sim, channel: cell5, id: sim_cell5}
  - {platform: cellwarden_sim, channel: cell6, id: sim_cell6}
  - {platform: cellwarden_sim, channel: pack, id: sim_pack}
  - {platform: cellwarden_sim, channel: current, id: sim_current}
  - {platform: cellwarden_sim, channel: temperature1, id: sim_temperature1}
  - {platform: cellwarden_sim, channel: temperature2, id: sim_temperature2}
  - {platform: cellwarden_sim, channel: temperature3, id: sim_temperature3}
  - {platform: cellwarden_sim, channel: sun_power, name: Sim sun power}
  - {platform: cellwarden_sim, channel: load_power, name: Sim load power}
  - {platform: cellwarden_sim, channel: sun_energy, name: Sim sun energy}
  - {platform: cellwarden_sim, channel: true_soc, name: Sim true state of charge, icon: "mdi:battery"}
  - {platform: cellwarden_sim, channel: hour, name: Sim hour, icon: "mdi:clock-outline"}

output:
  - {platform: cellwarden_sim, channel: charge_switch, id: sim_charge_switch}
  - {platform: cellwarden_sim, channel: discharge_switch, id: sim_discharge_switch}
  - {platform: cellwarden_sim, channel: bleeder1, id: sim_bleeder1}
  - {platform: cellwarden_sim, channel: bleeder2, id: sim_bleeder2}
  - {platform: cellwarden_sim, channel: bleeder3, id: sim_bleeder3}
  - {platform: cellwarden_sim, channel: bleeder4, id: sim_bleeder4}
  - {platform: cellwarden_sim, channel: bleeder5, id: sim_bleeder5}
  - {platform: cellwarden_sim, channel: bleeder6, id: sim_bleeder6}

binary_sensor:
  - {platform: cellwarden_sim, channel: charge_switch, name: Sim charge MOSFET}
  - {platform: cellwarden_sim, channel: discharge_switch, name: Sim discharge MOSFET}

number:
  - {platform: cellwarden_sim, channel: speed, name: Sim speed}

button:
  - {platform: cellwarden_sim, name: Sim heat wave, icon: "mdi:thermometer-high", command: temperature_c 50}
  - {platform: cellwarden_sim, name: Sim frost, icon: "mdi:snowflake", command: temperature_c -5}
  - {platform: cellwarden_sim, name: Sim overload, icon: "mdi:flash-alert", command: load_w 2800}
  - {platform: cellwarden_sim, name: Sim loose wire, icon: "mdi:connection", command: loose_wire_v cell3 0.6}
  - {platform: cellwarden_sim, name: Sim dead sensor, icon: "mdi:sleep", command: sensor_dead cell5}
  - {platform: cellwarden_sim, name: Sim runaway charger, icon: "mdi:power-plug", command: "charger_runaway, sun_w 450"}
  - {platform: cellwarden_sim, name: Sim mend, icon: "mdi:wrench", command: "temperature_c 21, clear"}
