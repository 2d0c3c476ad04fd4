- key: inverter_link
  warning: [1, 0]
  delay_s: 10
  release_delay_s: 3
  text: {en: CAN frames do not reach the inverter, es: Las tramas CAN no llegan al inversor, pt-BR: Os quadros CAN não chegam ao inversor}
- key: pack_silent
  source: pack
  warning: [1, 0]
  delay_s: 5
  text: {en: A parallel pack is silent, es: Una batería en paralelo no responde, pt-BR: Uma bateria em paralelo não responde}
- key: pack_voltage_differs
  source: pack
  unit: V
  warning: [1, 0]
  delay_s: 2
  text: {en: Voltage too different to join, es: Tensión demasiado distinta para unirse, pt-BR: Tensão diferente demais para se juntar}
