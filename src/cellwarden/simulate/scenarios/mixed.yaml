# A light vehicle's mixed cycle: 300 s, 32 A at the peak, 14 A on average, 15 % of the charge regenerated.
# The pack is one-pole, with R0 0.050 ohm, R1 0.020 ohm and C1 1000 F (IPSUMTEC 9(1), 2026).
duration_s: 300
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
  [0, 0], [4, 0], [9, -28], [19, -28], [24, -18.96], [54, -18.96], [58, 16.05], [68, 16.05],
  [71, 0], [75, 0], [80, -28], [90, -28], [95, -18.96], [120, -18.96], [124, 16.05], [134, 16.05],
  [137, 0], [141, 0], [149, -32], [184, -32], [192, -18.96], [268, -18.96], [274, 16.05], [292, 16.05],
  [296, 0], [300, 0]]
