# A light vehicle's urban cycle: 200 s, 30 A at the peak, 12.5 A on average, 12 % of the charge regenerated.
# The pack is one-pole, with R0 0.050 ohm, R1 0.020 ohm and C1 1000 F (IPSUMTEC 9(1), 2026).
duration_s: 200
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
  [0, 0], [4, 0], [9, -30], [17, -30], [22, -17.54], [48, -17.54], [52, 10.8], [60, 10.8],
  [63, 0], [67, 0], [72, -27], [80, -27], [85, -17.54], [114, -17.54], [118, 10.8], [126, 10.8],
  [129, 0], [133, 0], [138, -30], [148, -30], [153, -17.54], [181, -17.54], [185, 10.8], [194, 10.8],
  [197, 0], [200, 0]]
