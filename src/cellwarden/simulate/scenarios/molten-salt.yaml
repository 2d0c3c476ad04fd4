# Ten sodium nickel chloride cells at 270 °C, run to their cut-off and charged again (Sylvestrin and others).
duration_h: 24
step_s: 0.5
log_every_s: 2
pack: {series: 10, temperatures: [cell, cell, cell, cell, cell, cell, cell, cell], switches: separate_ports}
plant:
  chemistry: sodium_nickel_chloride
  capacity_ah: 38
  soc_pct: 100
  capacity_spread_pct: 0.5
  soc_spread_pct: 0.2
  cell_sensor: {noise: 0.001}
  temperature_sensor: {period_ms: 2000, resolution: 0.25}
events:
  - {at_h: 0.5, do: load_a 5}
  - {at_h: 8.5, do: load_a 0}
  - {at_h: 9, do: source_a 8}
