format: 1
chemistry: lto
source: The curve is Libre Solar's (bms-firmware, after doi:10.3390/batteries5010031). The rest is assumed.
voltage_error_v: 0.02
soc_error_pct: 2.5
resistance_error: 1
soc_pct: [0, 5, 10, 15, 20, 25, 30, 35, 40, 45, 50, 55, 60, 65, 70, 75, 80, 85, 90, 95, 98, 100]
ocv_v: [2.0, 2.105, 2.125, 2.141, 2.154, 2.166, 2.177, 2.187, 2.198, 2.21, 2.224, 2.24, 2.259, 2.282, 2.309, 2.34,
  2.376, 2.415, 2.458, 2.513, 2.6, 2.8]
hysteresis_v: 0.003
r0_ohm_ah: 0.03
r1_ohm_ah: 0.01
