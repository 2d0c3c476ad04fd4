# 4 A pulses of varying length, with sensor noise, on the 2P12S pack of 8 Ah cells of Gelbentzu and others.
duration_h: 5
step_s: 0.2
log_every_s: 2
pack: {series: 12, balancer: passive}
plant:
  chemistry: nmc
  capacity_ah: 16
  soc_pct: 95
  cell_sensor: {noise: 0.002}
  current_sensor: {noise: 0.05}
initial_soc_pct: 95
cycle: [
  [0, 0], [60, 0], [60, -4], [180, -4], [180, 0], [300, 0], [300, -4], [900, -4], [900, 0], [1200, 0],
  [1200, -4], [1230, -4], [1230, 0], [1290, 0], [1290, -4], [1590, -4], [1590, 0], [1800, 0]]
