# A day at 2 W.
# The 6S3P microgrid pack of Ramos Zambrano and Revelo Fuelagán (2025).
duration_h: 24
step_s: 0.5
log_every_s: 10
pack: {series: 6, balancer: active}
settings: {cell_overvoltage_v: 4.2, cell_overvoltage_release_v: 4.0, balance_delta_v: 0.1, balance_start_v: 3.7}
plant:
  chemistry: nmc
  capacity_ah: 4.5
  charger: {voltage_v: 24.9, max_current_a: 3.3}
  cell_sensor: {noise: 0.005}
  site: {sun_peak_w: 50, base_load_w: 2}
