- key: chemistry
  kind: choice
  choices: chemistries
  default: lfp
  basic: true
  text:
    en: [Chemistry, "The kind of cell. Changing it resets every other setting but the capacity to that chemistry's defaults."]
    es: [Química, "El tipo de celda. Al cambiarla, los demás ajustes, salvo la capacidad, vuelven a los valores de esa química."]
    pt-BR: [Química, "O tipo de célula. Ao trocá-la, os demais ajustes, exceto a capacidade, voltam aos padrões dessa química."]
- key: capacity_ah
  unit: Ah
  step: 0.1
  default: 100
  min: 0.01
  max: 20000
  basic: true
  text:
    en: [Capacity, "The whole pack's rated capacity; for lead-acid, at the 20-hour rate."]
    es: [Capacidad, "La capacidad nominal de toda la batería; en plomo-ácido, a 20 horas."]
    pt-BR: [Capacidade, "A capacidade nominal de toda a bateria; em chumbo-ácido, no regime de 20 horas."]
