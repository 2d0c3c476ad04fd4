# A 6S lithium-ion pack with a solar panel and a cabin's loads, from 06:00. It is the pack of `cellwarden demo`.
duration_h: 24
step_s: 0.5
log_every_s: 10
pack: {series: 6, temperatures: [cell, cell, mosfet], balancer: passive}
plant:
  chemistry: nmc
  capacity_ah: 50
  soc_pct: 45
  soc_spread_pct: 1.5
  ambient_c: 21
  charger: {max_current_a: 20, obeys_voltage: true, obeys_current: true}
  site: {sun_peak_w: 260, base_load_w: 22, evening_load_w: 65, appliance_w: 90, ambient_swing_k: 4}
  temperature_sensor: {period_ms: 2000, resolution: 0.0625}
