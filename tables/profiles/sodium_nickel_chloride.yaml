format: 1
chemistry: sodium_nickel_chloride
source: No measurements. The 2.58 V plateau of nickel chloride; the ends and the resistances are assumed.
reference_c: 270
voltage_error_v: 0.03
soc_error_pct: 5
resistance_error: 1
soc_pct: [0, 3, 15, 25, 97, 100]
ocv_v: [2.0, 2.33, 2.36, 2.575, 2.585, 2.65]
resistance_soc_pct: [0, 50, 100]
r0_ohm_ah: [0.8, 0.5, 0.3]
r1_ohm_ah: 0.05
r2_ohm_ah: 0.05
r3_ohm_ah: 0.05
