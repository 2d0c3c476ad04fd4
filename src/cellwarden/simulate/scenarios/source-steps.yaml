# A source stepped above and below a 10 W load.
# The 6S3P microgrid pack of Ramos Zambrano and Revelo Fuelagán (2025).
duration_h: 1
log_every_s: 1
pack: {series: 6, balancer: active}
settings: {cell_overvoltage_v: 4.2, cell_overvoltage_release_v: 4.0, balance_delta_v: 0.1, balance_start_v: 3.7}
plant:
  chemistry: nmc
  capacity_ah: 4.5
  charger: {voltage_v: 24.9, max_current_a: 3.3}
  cell_sensor: {noise: 0.005}
  site: {base_load_w: 10}
events:
  - {at_s: 0, do: sun_w 0}
  - {at_s: 600, do: sun_w 5}
  - {at_s: 1200, do: sun_w 20}
  - {at_s: 1800, do: sun_w 40}
  - {at_s: 2400, do: sun_w 10}
  - {at_s: 3000, do: sun_w 0}
