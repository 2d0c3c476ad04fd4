- key: weak_cell
  source: cell
  unit: "%"
  warning: [1, 0]
  text: {en: Cell has less capacity than the others, es: Celda con menos capacidad que las demás, pt-BR: Célula com menos capacidade que as demais}
- key: resistive_cell
  source: cell
  unit: "%"
  warning: [1, 0]
  text: {en: Cell or its connection has high resistance, es: Resistencia alta en una celda o su conexión, pt-BR: Resistência alta em uma célula ou na sua conexão}
- key: leaking_cell
  source: cell
  unit: "%/d"
  warning: [1, 0]
  text: {en: Cell discharges itself, es: Celda con autodescarga, pt-BR: Célula com autodescarga}
