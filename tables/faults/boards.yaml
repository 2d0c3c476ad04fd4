# Raised by the drivers and the power stages.
- key: contactor_welded
  source: contactor
  unit: A
  trip: [1, 0]
  blocks: [charge, discharge]
  latch_after: 1
  text: {en: Contactor did not open, es: El contactor no abrió, pt-BR: O contator não abriu}
- key: contactor_open
  source: contactor
  trip: [1, 0]
  release_delay_s: 30
  blocks: [charge, discharge]
  latch_after: 3
  text: {en: Contactor did not close or dropped out, es: El contactor no cerró o se soltó, pt-BR: O contator não fechou ou desarmou}
- key: precharge_failed
  unit: V
  trip: [1, 0]
  release_delay_s: 30  # The resistor cools.
  blocks: [charge, discharge]
  latch_after: 3
  text: {en: Precharge failed, es: Falló la precarga, pt-BR: Falha na pré-carga}
- key: current_zero_failed
  unit: A
  trip: [1, 0]
  release_delay_s: 30
  blocks: [charge, discharge]
  latch_after: 3
  text: {en: Current sensor too far from zero, es: Sensor de corriente demasiado lejos de cero, pt-BR: Sensor de corrente longe demais do zero}

- key: protector_unverified
  trip: [1, 0]
  delay_s: 5
  blocks: [charge, discharge, balance]
  text: {en: Protector chip does not hold the limits, es: El chip protector no guarda los límites, pt-BR: O chip protetor não guarda os limites}
- key: protector_overcurrent
  trip: [1, 0]
  release_delay_s: 30
  blocks: [discharge]
  latch_after: 3
  text: {en: Protector chip cut a short circuit or overload, es: El chip protector cortó un cortocircuito o sobrecarga, pt-BR: O chip protetor cortou um curto-circuito ou sobrecarga}
- key: protector_blocks_charge
  trip: [1, 0]
  release_delay_s: 10
  blocks: [charge]
  text: {en: Protector chip blocks charging, es: El chip protector bloquea la carga, pt-BR: O chip protetor bloqueia a carga}
- key: protector_blocks_discharge
  trip: [1, 0]
  release_delay_s: 10
  blocks: [discharge]
  emergency_lifts: true
  text: {en: Protector chip blocks discharging, es: El chip protector bloquea la descarga, pt-BR: O chip protetor bloqueia a descarga}

- key: mosfet_dissipation
  unit: W
  warning: [1, 0]
  delay_s: 2
  release_delay_s: 10
  text: {en: Current reduced to spare the MOSFETs, es: Corriente reducida para proteger los MOSFET, pt-BR: Corrente reduzida para poupar os MOSFETs}
- key: heater_failed
  unit: °C
  trip: [1, 0]
  latch_after: 1
  text: {en: Heater does not warm the cells, es: El calefactor no calienta las celdas, pt-BR: O aquecedor não aquece as células}
