- key: cell_charge_voltage_v
  unit: V
  step: 0.005
  default: {lfp: 3.45, lto: 2.65, lithium: 4.15, sodium_ion: 3.9, molten_salt: 2.67, lead_acid_flooded: 2.43, lead_acid: 2.4}
  min: floor_v
  max: {lfp: 3.65, lto: 2.8, lithium: 4.2, sodium_ion: 4.0, molten_salt: 2.75, lead_acid_flooded: 2.55, lead_acid: 2.5}
  below: {cell_overvoltage_v: 0.05, cell_taper_end_v: 0.02}
  text:
    en: [Charge voltage, "What chargers aim for in bulk and absorption, per cell."]
    es: [Tensión de carga, "El objetivo de los cargadores en carga inicial y absorción, por celda."]
    pt-BR: [Tensão de carga, "O alvo dos carregadores na carga inicial e na absorção, por célula."]
- key: cell_taper_end_v
  unit: V
  step: 0.005
  default: {lfp: 3.55, lto: 2.8, lithium: 4.2, sodium_ion: 3.97, molten_salt: 2.72, lead_acid_flooded: 2.62, lead_acid: 2.47}
  min: floor_v
  max: ceiling_v
  text:
    en: [End of the charge taper, The charge current limit falls to zero as the highest cell rises to this. It is kept 30 mV under the over-voltage limit.]
    es: [Fin de la reducción de carga, El límite de corriente de carga baja a cero a medida que la celda más alta llega a este valor. Se mantiene 30 mV bajo la sobretensión.]
    pt-BR: [Fim da redução de carga, O limite de corrente de carga cai a zero à medida que a célula mais alta chega a este valor. Fica 30 mV abaixo da sobretensão.]
- key: float_charging
  kind: boolean
  default: {lfp: true, lead_acid: true, other: false}
  text:
    en: [Float charging, "Keeps a full pack at the float voltage. Without it, the pack rests until the recharge voltage."]
    es: [Flotación, "Mantiene la batería llena a la tensión de flotación. Sin ella, la batería reposa hasta la tensión de recarga."]
    pt-BR: [Flutuação, "Mantém a bateria cheia na tensão de flutuação. Sem ela, a bateria repousa até a tensão de recarga."]
- key: cell_float_voltage_v
  unit: V
  step: 0.005
  default: {lfp: 3.375, lto: 2.6, lithium: 4.12, sodium_ion: 3.85, molten_salt: 2.62, lead_acid_flooded: 2.25, lead_acid: 2.3}
  min: floor_v
  max: {lfp: 3.45, lto: 2.8, lithium: 4.2, sodium_ion: 4.0, molten_salt: 2.7, lead_acid: 2.35}
  below: {cell_charge_voltage_v: 0}
  text:
    en: [Float voltage, "The voltage limit once the charge has ended, per cell."]
    es: [Tensión de flotación, "El límite de tensión al terminar la carga, por celda."]
    pt-BR: [Tensão de flutuação, "O limite de tensão ao fim da carga, por célula."]
- key: cell_recharge_voltage_v
  unit: V
  step: 0.005
  default: {lfp: 3.3, lto: 2.45, lithium: 4.0, sodium_ion: 3.7, molten_salt: 2.55, lead_acid: 2.1}
  min: floor_v
  max: ceiling_v
  below: {cell_float_voltage_v: 0.03}
  text:
    en: [Recharge voltage, A new charge starts when the mean cell has been at or below this for a minute.]
    es: [Tensión de recarga, Una nueva carga empieza cuando la celda media lleva un minuto en este valor o por debajo.]
    pt-BR: [Tensão de recarga, Uma nova carga começa quando a célula média fica um minuto neste valor ou abaixo.]
- key: cell_discharge_voltage_v
  unit: V
  step: 0.005
  default: {lfp: 2.7, lto: 2.0, lithium: 3.1, sodium_ion: 2.05, molten_salt: 2.1, lead_acid: 1.88}
  min: floor_v
  max: ceiling_v
  below: {cell_recharge_voltage_v: 0.1}
  text:
    en: [End of discharge, The discharge current limit falls to zero as the lowest cell sinks to this. It is kept 20 mV over the under-voltage limit.]
    es: [Fin de descarga, El límite de corriente de descarga baja a cero a medida que la celda más baja llega a este valor. Se mantiene 20 mV sobre la subtensión.]
    pt-BR: [Fim da descarga, O limite de corrente de descarga cai a zero à medida que a célula mais baixa chega a este valor. Fica 20 mV acima da subtensão.]
- key: max_charge_current_a
  unit: A
  step: 0.1
  default: {lead_acid: 0.2, molten_salt: 0.25, other: 0.5}
  min: 0.005
  max: {lead_acid: 2, molten_salt: 2, other: 10}
  scale: capacity
  rating: charge_current_a
  text:
    en: [Charge current, The most that chargers are asked for. It is kept to 90 % of the over-current limit.]
    es: [Corriente de carga, Lo máximo que se pide a los cargadores. No pasa del 90 % del límite de sobrecorriente.]
    pt-BR: [Corrente de carga, O máximo que se pede aos carregadores. Não passa de 90 % do limite de sobrecorrente.]
- key: max_discharge_current_a
  unit: A
  step: 0.1
  default: 1
  min: 0.005
  max: {molten_salt: 4, other: 30}
  scale: capacity
  rating: discharge_current_a
  text:
    en: [Discharge current, The most that an inverter is offered. It is kept to 90 % of the over-current limit.]
    es: [Corriente de descarga, Lo máximo que se ofrece a un inversor. No pasa del 90 % del límite de sobrecorriente.]
    pt-BR: [Corrente de descarga, O máximo que se oferece a um inversor. Não passa de 90 % do limite de sobrecorrente.]
- key: absorption_time_h
  unit: h
  step: 0.1
  default: {lead_acid: 6, other: 2}
  min: 0.1
  max: 24
  text:
    en: [Longest absorption, "After a discharge of half the capacity, or while balancing. A shallower one gets less, down to a sixth."]
    es: [Absorción máxima, "Tras descargar media capacidad, o mientras se equilibra. Una descarga menor recibe menos, hasta un sexto."]
    pt-BR: [Absorção máxima, "Após descarregar meia capacidade, ou durante o balanceamento. Uma descarga menor recebe menos, até um sexto."]
- key: absorption_tail_current_a
  unit: A
  step: 0.01
  default: {lead_acid: 0.01, molten_salt: 0.008, other: 0.02}
  min: 0
  max: 0.2
  scale: capacity
  text:
    en: [Absorption tail current, Absorption ends early when the current has stayed at or below this for five minutes.]
    es: [Corriente de cola de absorción, La absorción termina antes si la corriente lleva cinco minutos en este valor o por debajo.]
    pt-BR: [Corrente de cauda da absorção, A absorção termina antes se a corrente fica cinco minutos neste valor ou abaixo.]
- key: temperature_compensation_mv
  unit: mV/K
  step: 0.1
  default: {lead_acid: -3, other: 0}
  min: {lead_acid: -6, other: 0}
  max: 0
  text:
    en: [Temperature compensation, "Lead-acid only: per cell, from 25 °C, between 6 and 40 °C."]
    es: [Compensación de temperatura, "Solo plomo-ácido: por celda, desde 25 °C, entre 6 y 40 °C."]
    pt-BR: [Compensação de temperatura, "Só chumbo-ácido: por célula, a partir de 25 °C, entre 6 e 40 °C."]
- key: equalization_interval_days
  kind: integer
  unit: d
  step: 1
  default: 0
  min: 0
  max: {lead_acid_flooded: 365, other: 0}
  text:
    en: [Equalisation interval, Flooded lead-acid only. Zero is never.]
    es: [Intervalo de ecualización, Solo plomo-ácido abierta. Cero es nunca.]
    pt-BR: [Intervalo de equalização, Só chumbo-ácido ventilada. Zero é nunca.]
- key: equalization_boost_v
  unit: V
  step: 0.005
  default: {lead_acid_flooded: 0.15, other: 0}
  min: 0
  max: {lead_acid_flooded: 0.3, other: 0}
  text:
    en: [Equalisation boost, "Added to the charge voltage while equalising, per cell."]
    es: [Aumento de ecualización, "Se suma a la tensión de carga al ecualizar, por celda."]
    pt-BR: [Acréscimo de equalização, "Somado à tensão de carga ao equalizar, por célula."]
- key: equalization_time_h
  unit: h
  step: 0.1
  default: 2
  min: 0.1
  max: 8
  text:
    en: [Equalisation time, How long an equalisation lasts.]
    es: [Duración de la ecualización, Cuánto dura una ecualización.]
    pt-BR: [Duração da equalização, Quanto dura uma equalização.]
- key: cold_taper_c
  unit: K
  step: 0.5
  default: 10
  min: 0
  max: 30
  text:
    en: [Cold taper, Current limits start to fall this far above the lowest temperatures allowed.]
    es: [Reducción por frío, Los límites de corriente empiezan a bajar a esta distancia de las temperaturas mínimas.]
    pt-BR: [Redução por frio, Os limites de corrente começam a cair a esta distância das temperaturas mínimas.]
- key: hot_taper_c
  unit: K
  step: 0.5
  default: 5
  min: 0
  max: 30
  text:
    en: [Hot taper, Current limits start to fall this far below the highest temperatures allowed.]
    es: [Reducción por calor, Los límites de corriente empiezan a bajar a esta distancia de las temperaturas máximas.]
    pt-BR: [Redução por calor, Os limites de corrente começam a cair a esta distância das temperaturas máximas.]
- key: soc_cap_pct
  unit: "%"
  step: 1
  default: 100
  min: 20
  max: 100
  text:
    en: [Charge cap, "Everyday charging stops here, and returns 3 points lower. 100 is no cap."]
    es: [Tope de carga, "La carga diaria se detiene aquí y vuelve 3 puntos más abajo. 100 es sin tope."]
    pt-BR: [Teto de carga, "A carga diária para aqui e volta 3 pontos abaixo. 100 é sem teto."]
- key: full_charge_interval_days
  kind: integer
  unit: d
  step: 1
  default: 14
  min: 0
  max: 365
  text:
    en: [Full charge interval, "After this long the cap is lifted for one full charge, which balances the cells and corrects the gauge. Zero is never."]
    es: [Intervalo de carga completa, "Tras este tiempo se levanta el tope para una carga completa, que equilibra las celdas y corrige el medidor. Cero es nunca."]
    pt-BR: [Intervalo de carga completa, "Após este tempo o teto é suspenso para uma carga completa, que balanceia as células e corrige o medidor. Zero é nunca."]
- key: soc_reserve_pct
  unit: "%"
  step: 1
  default: 0
  min: 0
  max: 95
  below: {soc_cap_pct: 5}
  text:
    en: [Reserve, "Discharging stops here, and returns 3 points higher. Emergency discharge may use it. Zero is no reserve."]
    es: [Reserva, "La descarga se detiene aquí y vuelve 3 puntos más arriba. La descarga de emergencia puede usarla. Cero es sin reserva."]
    pt-BR: [Reserva, "A descarga para aqui e volta 3 pontos acima. A descarga de emergência pode usá-la. Zero é sem reserva."]
