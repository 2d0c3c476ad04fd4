- key: estimator
  kind: choice
  choices: [kalman, hybrid, counting]
  default: kalman
  text:
    en: [Estimator, "How the state of charge is worked out. Kalman corrects itself from the voltage and is the most accurate."]
    es: [Estimador, "Cómo se calcula el estado de carga. Kalman se corrige con la tensión y es el más exacto."]
    pt-BR: [Estimador, "Como o estado de carga é calculado. O Kalman se corrige pela tensão e é o mais exato."]
- key: full_voltage_v
  unit: V
  step: 0.005
  default: {lfp: 3.42, lto: 2.62, lithium: 4.17, sodium_ion: 3.9, molten_salt: 2.65, lead_acid: 2.3}
  min: {lfp: 3.36, lto: 2.45, lithium: 3.9, sodium_ion: 3.5, molten_salt: 2.6, lead_acid: 2.17}
  max: ceiling_v
  text:
    en: [Full voltage, "The pack is full once its cells stay at or above this on no more than the tail current. Set it a little under the charge voltage."]
    es: [Tensión de carga completa, "La batería está llena cuando sus celdas se mantienen en este valor o más sin superar la corriente de cola. Ajústela algo por debajo de la tensión de carga."]
    pt-BR: [Tensão de carga completa, "A bateria está cheia quando as células ficam neste valor ou acima sem passar da corrente de cauda. Ajuste um pouco abaixo da tensão de carga."]
- key: full_tail_current_a
  unit: A
  step: 0.01
  default: {molten_salt: 0.008, lead_acid: 0.025, other: 0.05}
  min: 0
  max: 0.3
  scale: capacity
  text:
    en: [Full tail current, "At the full voltage, a pack that takes no more than this is full."]
    es: [Corriente de cola de carga completa, "A la tensión de carga completa, una batería que no admite más que esto está llena."]
    pt-BR: [Corrente de cauda de carga completa, "Na tensão de carga completa, uma bateria que não aceita mais do que isto está cheia."]
- key: full_delay_s
  unit: s
  step: 1
  default: {lead_acid: 180, other: 120}
  min: 10
  max: 7200
  text:
    en: [Full delay, How long the full voltage and the tail current must hold before the state of charge is set to 100 %.]
    es: [Retardo de carga completa, Cuánto deben mantenerse la tensión y la corriente de cola antes de fijar el estado de carga en 100 %.]
    pt-BR: [Atraso de carga completa, Por quanto tempo a tensão e a corrente de cauda devem se manter antes de fixar o estado de carga em 100 %.]
- key: charge_efficiency_pct
  unit: "%"
  step: 0.1
  default: {lead_acid_flooded: 90, lead_acid: 95, other: 100}
  min: 50
  max: 100
  text:
    en: [Charge efficiency, "The share of the amp-hours going in that is stored. Lithium cells store over 99.9 %."]
    es: [Eficiencia de carga, "La parte de los amperios-hora entrantes que se almacena. Las celdas de litio almacenan más del 99,9 %."]
    pt-BR: [Eficiência de carga, "A parte dos amperes-hora que entram e ficam armazenados. Células de lítio armazenam mais de 99,9 %."]
- key: peukert_exponent
  step: 0.01
  default: {lead_acid_flooded: 1.25, lead_acid_gel: 1.15, lead_acid_agm: 1.1, other: 1}
  min: 1
  max: 1.6
  text:
    en: [Peukert exponent, "How much capacity is lost when discharging faster than the 20-hour rate. 1 means none."]
    es: [Exponente de Peukert, "Cuánta capacidad se pierde al descargar más rápido que en 20 horas. 1 significa ninguna."]
    pt-BR: [Expoente de Peukert, "Quanta capacidade se perde ao descarregar mais rápido que em 20 horas. 1 significa nenhuma."]
- key: cold_capacity_loss_pct
  unit: "%/K"
  step: 0.1
  default: {lead_acid: 0.6, other: 0}
  min: 0
  max: 2
  text:
    en: [Capacity loss in the cold, "The share of the capacity that cannot be drawn for each kelvin under 25 °C."]
    es: [Pérdida de capacidad por frío, "La parte de la capacidad que no se puede extraer por cada kelvin bajo 25 °C."]
    pt-BR: [Perda de capacidade no frio, "A parte da capacidade que não pode ser extraída a cada kelvin abaixo de 25 °C."]
- key: balance_current_a
  unit: A
  step: 0.001
  default: 0
  min: 0
  max: 20
  text:
    en: [Bleed current, "What a cell loses while it is bled, so that a self-discharging cell shows even when balancing hides it. 0 means not known."]
    es: [Corriente de equilibrado, "Lo que pierde una celda mientras se descarga para equilibrar, para detectar una autodescarga que el equilibrado oculte. 0 significa desconocida."]
    pt-BR: [Corrente de balanceamento, "O que uma célula perde enquanto é drenada, para detectar uma autodescarga que o balanceamento esconda. 0 significa desconhecida."]
