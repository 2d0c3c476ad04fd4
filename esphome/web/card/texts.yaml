# Every text is [en, es, pt-BR].
card_name: [Cellwarden battery, Batería Cellwarden, Bateria Cellwarden]
card_about:
  - Charge, power, cells, temperatures, and why anything is limited.
  - Carga, potencia, celdas, temperaturas y el motivo de cada límite.
  - Carga, potência, células, temperaturas e o motivo de cada limite.
option_entity: [Battery, Batería, Bateria]
option_name: [Name, Nombre, Nome]
option_hide: [Hide, Ocultar, Ocultar]
choose: [Choose a battery., Elige una batería., Escolha uma bateria.]
not_found:
  - "{entity} is not a Cellwarden battery. Choose the battery's status sensor."
  - "{entity} no es una batería de Cellwarden. Elige el sensor de estado de la batería."
  - "{entity} não é uma bateria do Cellwarden. Escolha o sensor de estado da bateria."
unknown_command:
  - The Cellwarden integration is not running.
  - La integración Cellwarden no está en marcha.
  - A integração Cellwarden não está em execução.
no_readings:
  - No readings are arriving from this battery.
  - No llegan lecturas de esta batería.
  - Não chegam leituras desta bateria.
disconnected:
  - Home Assistant is out of reach. These readings are old.
  - No hay conexión con Home Assistant. Estas lecturas son antiguas.
  - Sem conexão com o Home Assistant. Estas leituras são antigas.
only_warns:
  - Cellwarden only warns about this battery. It cannot protect it.
  - Cellwarden solo avisa sobre esta batería. No puede protegerla.
  - O Cellwarden apenas avisa sobre esta bateria. Não pode protegê-la.
