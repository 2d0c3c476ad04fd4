# Three days of a 12 V, 200 Ah gel battery with steered solar chargers and a shunt (García and others, 2023).
duration_h: 72
step_s: 1
log_every_s: 30
pack: {series: 6, cell_voltages: false, switches: separate_ports}
plant:
  chemistry: lead_acid_gel
  capacity_ah: 200
  soc_pct: 75
  ambient_c: 20
  charger: {max_current_a: 40, obeys_voltage: true, obeys_current: true}
  site: {sun_peak_w: 500, base_load_w: 25, evening_load_w: 60, appliance_w: 100, ambient_swing_k: 6}
