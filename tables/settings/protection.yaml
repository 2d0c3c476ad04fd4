- key: cell_overvoltage_v
  group: voltage
  unit: V
  step: 0.005
  default: {lfp: 3.65, lto: 2.85, lithium: 4.25, sodium_ion: 4.0, molten_salt: 2.75, lead_acid_flooded: 2.65, lead_acid: 2.5}
  min: nominal_v
  max: {lfp: 3.75, lto: 2.9, lithium: 4.3, sodium_ion: 4.1, molten_salt: 2.85, lead_acid_flooded: 2.75, lead_acid: 2.6}
  rating: cell_voltage_v
  basic: true
  text:
    en: [Cell over-voltage, Charging is cut when any cell reaches this.]
    es: [Sobretensión de celda, La carga se corta cuando una celda llega a este valor.]
    pt-BR: [Sobretensão de célula, A carga é cortada quando uma célula atinge este valor.]
- key: cell_overvoltage_release_v
  group: voltage
  unit: V
  step: 0.005
  default: {lfp: 3.4, lto: 2.7, lithium: 4.05, sodium_ion: 3.8, molten_salt: 2.62, lead_acid: 2.3}
  min: floor_v
  max: ceiling_v
  below: {cell_overvoltage_v: 0.05}
  basic: true
  text:
    en: [Over-voltage release, Charging returns when every cell is back down to this.]
    es: [Rearme de sobretensión, La carga vuelve cuando todas las celdas bajan a este valor.]
    pt-BR: [Rearme de sobretensão, A carga volta quando todas as células descem a este valor.]
- key: cell_undervoltage_v
  group: voltage
  unit: V
  step: 0.005
  default: {lfp: 2.5, lto: 1.9, lithium: 3.0, sodium_ion: 1.8, molten_salt: 1.9, lead_acid: 1.85}
  min: floor_v
  max: ceiling_v
  below: {cell_undervoltage_release_v: 0.05}
  basic: true
  text:
    en: [Cell under-voltage, Discharging is cut when any cell falls to this.]
    es: [Subtensión de celda, La descarga se corta cuando una celda cae a este valor.]
    pt-BR: [Subtensão de célula, A descarga é cortada quando uma célula cai a este valor.]
- key: cell_undervoltage_release_v
  group: voltage
  unit: V
  step: 0.005
  default: {lfp: 2.9, lto: 2.1, lithium: 3.4, sodium_ion: 2.4, molten_salt: 2.4, lead_acid: 2.1}
  min: floor_v
  max: ceiling_v
  below: {cell_overvoltage_release_v: 0.05}
  basic: true
  text:
    en: [Under-voltage release, Discharging returns when every cell is back up to this.]
    es: [Rearme de subtensión, La descarga vuelve cuando todas las celdas suben a este valor.]
    pt-BR: [Rearme de subtensão, A descarga volta quando todas as células sobem a este valor.]
- key: pack_overvoltage_v
  group: voltage
  unit: V
  step: 0.01
  default: &highest {lfp: 3.75, lto: 2.9, lithium: 4.3, sodium_ion: 4.1, molten_salt: 2.85, lead_acid_flooded: 2.75, lead_acid: 2.6}
  min: nominal_v
  max: *highest
  scale: series
  text:
    en: [Pack over-voltage, "Charging is cut when the whole pack reaches this, or the cell limit times the cell count if that is lower."]
    es: [Sobretensión de batería, "La carga se corta cuando la batería llega a este valor, o al límite de celda por el número de celdas si es menor."]
    pt-BR: [Sobretensão da bateria, "A carga é cortada quando a bateria atinge este valor, ou o limite de célula vezes o número de células, se for menor."]
- key: pack_undervoltage_v
  group: voltage
  unit: V
  step: 0.01
  default: floor_v
  min: floor_v
  max: ceiling_v
  scale: series
  below: {pack_overvoltage_v: 0.2}
  text:
    en: [Pack under-voltage, "Discharging is cut when the whole pack falls to this, or the cell limit times the cell count if that is higher."]
    es: [Subtensión de batería, "La descarga se corta cuando la batería cae a este valor, o al límite de celda por el número de celdas si es mayor."]
    pt-BR: [Subtensão da bateria, "A descarga é cortada quando a bateria cai a este valor, ou ao limite de célula vezes o número de células, se for maior."]
- key: cell_spread_warning_v
  group: voltage
  unit: V
  step: 0.01
  default: {lfp: 0.3, other: 0.25}
  min: 0.02
  max: 1.5
  below: {cell_spread_trip_v: 0.02}
  text:
    en: [Cell spread warning, Warns when the highest and lowest cell differ by this.]
    es: [Aviso de desequilibrio, Avisa cuando la celda más alta y la más baja difieren en este valor.]
    pt-BR: [Aviso de desequilíbrio, Avisa quando a célula mais alta e a mais baixa diferem neste valor.]
- key: cell_spread_trip_v
  group: voltage
  unit: V
  step: 0.01
  default: 1.0
  min: 0.05
  max: 2.0
  text:
    en: [Cell spread limit, "At this spread, a nearly full cell cuts charging and a nearly empty one cuts discharging."]
    es: [Límite de desequilibrio, "Con esta diferencia, una celda casi llena corta la carga y una casi vacía corta la descarga."]
    pt-BR: [Limite de desequilíbrio, "Com esta diferença, uma célula quase cheia corta a carga e uma quase vazia corta a descarga."]
- key: voltage_mismatch_v
  group: voltage
  unit: V
  step: 0.01
  default: 0.3
  min: 0.05
  max: 2.0
  text:
    en: [Voltage mismatch, "How far the sum of the cells may lie from the pack voltage, on top of 0.5 % of that voltage."]
    es: [Discrepancia de tensión, "Cuánto puede diferir la suma de las celdas de la tensión de batería, además del 0,5 % de esta."]
    pt-BR: [Divergência de tensão, "Quanto a soma das células pode diferir da tensão da bateria, além de 0,5 % desta."]

- key: charge_overcurrent_a
  group: current
  unit: A
  step: 0.1
  default: {lead_acid: 0.5, molten_salt: 0.5, other: 1}
  min: 0.005
  max: {lead_acid: 2, molten_salt: 2, other: 10}
  scale: capacity
  rating: charge_current_a
  basic: true
  text:
    en: [Charge over-current, Charging is cut at this current.]
    es: [Sobrecorriente de carga, La carga se corta con esta corriente.]
    pt-BR: [Sobrecorrente de carga, A carga é cortada com esta corrente.]
- key: discharge_overcurrent_a
  group: current
  unit: A
  step: 0.1
  default: 2
  min: 0.005
  max: {molten_salt: 4, other: 30}
  scale: capacity
  rating: discharge_current_a
  basic: true
  text:
    en: [Discharge over-current, Discharging is cut at this current.]
    es: [Sobrecorriente de descarga, La descarga se corta con esta corriente.]
    pt-BR: [Sobrecorrente de descarga, A descarga é cortada com esta corrente.]
- key: overcurrent_delay_s
  group: current
  unit: s
  step: 0.1
  default: 2
  min: 0.1
  max: 10
  text:
    en: [Over-current delay, How long a surge may last. Twice the limit is cut at once.]
    es: [Retardo de sobrecorriente, Cuánto puede durar un pico. El doble del límite se corta de inmediato.]
    pt-BR: [Atraso de sobrecorrente, Quanto um pico pode durar. O dobro do limite é cortado de imediato.]
- key: open_switch_current_a
  group: current
  unit: A
  step: 0.05
  default: 0.007
  min: 0.25
  max: 0.2
  scale: capacity
  text:
    en: [Open-switch current, This much current through a switch that is off means it is stuck. Keep it above the sensor's error.]
    es: [Corriente con interruptor abierto, Esta corriente por un interruptor apagado indica que está pegado. Debe superar el error del sensor.]
    pt-BR: [Corrente com chave aberta, Esta corrente por uma chave desligada indica que ela está colada. Deve superar o erro do sensor.]
- key: body_diode_current_a
  group: current
  unit: A
  step: 0.1
  default: 1
  min: 0.25
  max: 5
  text:
    en: [Body diode current, "A MOSFET that is off turns on when twice this flows the allowed way through its diode, and off again below this."]
    es: [Corriente del diodo interno, "Un MOSFET apagado se enciende cuando el doble de esto pasa por su diodo en el sentido permitido, y se apaga por debajo."]
    pt-BR: [Corrente do diodo interno, "Um MOSFET desligado liga quando o dobro disto passa por seu diodo no sentido permitido, e desliga abaixo disto."]

- key: charge_temperature_min_c
  group: temperature
  unit: °C
  step: 0.5
  default: {molten_salt: 245, lead_acid: -10, other: 0}
  min: {molten_salt: 240, lto: -30, lithium: -10, other: -20}
  max: hottest_c
  below: {charge_temperature_max_c: 2}
  basic: true
  text:
    en: [Too cold to charge, Charging is cut at or below this cell temperature.]
    es: [Demasiado frío para cargar, La carga se corta a esta temperatura de celda o por debajo.]
    pt-BR: [Frio demais para carregar, A carga é cortada nesta temperatura de célula ou abaixo.]
- key: charge_temperature_max_c
  group: temperature
  unit: °C
  step: 0.5
  default: {molten_salt: 330, other: 45}
  min: {molten_salt: 250, other: 5}
  max: {molten_salt: 345, lead_acid: 55, other: 60}
  basic: true
  text:
    en: [Too hot to charge, Charging is cut at or above this cell temperature.]
    es: [Demasiado calor para cargar, La carga se corta a esta temperatura de celda o por encima.]
    pt-BR: [Quente demais para carregar, A carga é cortada nesta temperatura de célula ou acima.]
- key: discharge_temperature_min_c
  group: temperature
  unit: °C
  step: 0.5
  default: {molten_salt: 245, other: -20}
  min: {molten_salt: 240, lto: -40, other: -30}
  max: hottest_c
  below: {discharge_temperature_max_c: 2}
  basic: true
  text:
    en: [Too cold to discharge, Discharging is cut at or below this cell temperature.]
    es: [Demasiado frío para descargar, La descarga se corta a esta temperatura de celda o por debajo.]
    pt-BR: [Frio demais para descarregar, A descarga é cortada nesta temperatura de célula ou abaixo.]
- key: discharge_temperature_max_c
  group: temperature
  unit: °C
  step: 0.5
  default: {molten_salt: 340, lead_acid: 50, other: 55}
  min: {molten_salt: 250, other: 5}
  max: {molten_salt: 345, lead_acid: 55, other: 60}
  basic: true
  text:
    en: [Too hot to discharge, Discharging is cut at or above this cell temperature.]
    es: [Demasiado calor para descargar, La descarga se corta a esta temperatura de celda o por encima.]
    pt-BR: [Quente demais para descarregar, A descarga é cortada nesta temperatura de célula ou acima.]
- key: temperature_hysteresis_c
  group: temperature
  unit: K
  step: 0.5
  default: 5
  min: 0.5
  max: 20
  text:
    en: [Temperature hysteresis, A temperature trip releases this far inside its limit.]
    es: [Histéresis de temperatura, Un corte por temperatura se rearma a esta distancia de su límite.]
    pt-BR: [Histerese de temperatura, Um corte por temperatura rearma a esta distância do seu limite.]
- key: mosfet_temperature_max_c
  group: temperature
  unit: °C
  step: 1
  default: 90
  min: 40
  max: 120
  text:
    en: [MOSFETs too hot, Charging and discharging are cut when a MOSFET probe reaches this.]
    es: [MOSFET demasiado calientes, La carga y la descarga se cortan cuando una sonda de MOSFET llega a este valor.]
    pt-BR: [MOSFETs quentes demais, A carga e a descarga são cortadas quando uma sonda de MOSFET atinge este valor.]
- key: inverter_temperature_max_c
  group: temperature
  unit: °C
  step: 1
  default: 70
  min: 30
  max: 120
  text:
    en: [Inverter too hot, Warns when an inverter probe reaches this.]
    es: [Inversor demasiado caliente, Avisa cuando una sonda del inversor llega a este valor.]
    pt-BR: [Inversor quente demais, Avisa quando uma sonda do inversor atinge este valor.]

- key: balance_start_v
  group: balancing
  unit: V
  step: 0.005
  default: {lfp: 3.42, lto: 2.5, lithium: 3.9, sodium_ion: 3.6, molten_salt: 2.62, lead_acid: 2.25}
  min: {lfp: 3.35, other: nominal_v}
  max: ceiling_v
  text:
    en: [Balance above, "Balancing acts only on cells above this, where voltage tells their charge."]
    es: [Equilibrar por encima de, "Solo se equilibran las celdas por encima de este valor, donde la tensión refleja su carga."]
    pt-BR: [Balancear acima de, "Só são balanceadas as células acima deste valor, onde a tensão reflete a carga."]
- key: balance_delta_v
  group: balancing
  unit: V
  step: 0.001
  default: 0.015
  min: 0.004
  max: 0.5
  text:
    en: [Balance difference, "Balancing starts when a cell is this far above the lowest, and stops at half of it."]
    es: [Diferencia de equilibrado, "El equilibrado empieza cuando una celda supera a la más baja en este valor, y para en la mitad."]
    pt-BR: [Diferença de balanceamento, "O balanceamento começa quando uma célula supera a mais baixa neste valor, e para na metade."]
