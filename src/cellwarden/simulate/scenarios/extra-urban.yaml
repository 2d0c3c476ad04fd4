# A light vehicle's extra-urban cycle: 370 s, 35 A at the peak, 18 A on average, 10 % of the charge regenerated.
# The pack is one-pole, with R0 0.050 ohm, R1 0.020 ohm and C1 1000 F (IPSUMTEC 9(1), 2026).
duration_s: 370
step_s: 1
pack: {series: 16, cell_voltages: false}
plant:
  chemistry: lfp
  capacity_ah: 20
  soc_pct: 90
  capacity_spread_pct: 0
  resistance_spread_pct: 0
  soc_spread_pct: 0
  model: {r0_ohm_ah: 0.0625, r1_ohm_ah: 0.025, tau1_s: 20, r2_ohm_ah: 0, hysteresis_v: 0, resistance_per_k: 0}
  pack_sensor: {noise: 0.02}
  current_sensor: {noise: 0.1, offset: 0.03, gain: 1.005}
settings: {charge_overcurrent_a: 30, discharge_overcurrent_a: 45}
initial_soc_pct: 90
voltage_limit_v: 42
cycle: [
  [0, 0], [5, 0], [15, -32], [40, -32], [50, -21.76], [130, -21.76], [136, 15.24], [156, 15.24],
  [162, -21.76], [220, -21.76], [230, -35], [270, -35], [280, -21.76], [330, -21.76], [336, 15.24], [358, 15.24],
  [364, 0], [370, 0]]
