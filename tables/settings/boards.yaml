- key: heater_on_c
  group: temperature
  unit: °C
  step: 0.5
  default: {molten_salt: 268, other: 5}
  min: {molten_salt: 240, other: -30}
  max: {molten_salt: 320, other: 30}
  below: {heater_off_c: 1}
  text:
    en: [Heater on, "Where a heater is wired, it starts when the coldest cell falls to this."]
    es: [Encender calefactor, "Si hay calefactor, arranca cuando la celda más fría baja hasta este valor."]
    pt-BR: [Ligar aquecedor, "Se houver aquecedor, ele liga quando a célula mais fria cai até este valor."]
- key: heater_off_c
  group: temperature
  unit: °C
  step: 0.5
  default: {molten_salt: 272, other: 10}
  min: {molten_salt: 241, other: -29}
  max: {molten_salt: 325, other: 35}
  text:
    en: [Heater off, The heater stops when the coldest cell reaches this.]
    es: [Apagar calefactor, El calefactor se detiene cuando la celda más fría alcanza este valor.]
    pt-BR: [Desligar aquecedor, O aquecedor desliga quando a célula mais fria atinge este valor.]
- key: heater_min_soc_pct
  group: temperature
  unit: "%"
  step: 1
  default: 30
  min: 0
  max: 100
  text:
    en: [Heat from the battery above, "At or below this state of charge, the heater runs only on outside power."]
    es: [Calentar con la batería sobre, "Con este estado de carga o menos, el calefactor solo usa energía externa."]
    pt-BR: [Aquecer com a bateria acima de, "Neste estado de carga ou abaixo, o aquecedor só usa energia externa."]
- key: power_off_margin_v
  group: voltage
  unit: V
  step: 0.01
  default: {lead_acid: 0.1, other: 0.2}
  min: 0.05
  max: 1
  text:
    en: [Power-off margin, A board with a supply latch switches itself off when a cell is this far below the under-voltage limit.]
    es: [Margen de apagado, Una placa con enclavamiento de alimentación se apaga cuando una celda queda este valor por debajo del límite de subtensión.]
    pt-BR: [Margem de desligamento, Uma placa com retenção de alimentação se desliga quando uma célula fica este valor abaixo do limite de subtensão.]
