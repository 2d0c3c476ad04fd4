# services.yaml and its texts. Every text is [en, es, pt-BR].
charge:
  icon: battery-arrow-up
  name: [Charge, Cargar, Carregar]
  description:
    - Asks the chargers or the inverter to charge the battery for a time.
    - Pide a los cargadores o al inversor que carguen la batería durante un tiempo.
    - Pede aos carregadores ou ao inversor que carreguem a bateria por um tempo.
  fields:
    duration: &duration
      required: true
      selector: {duration: {}}
      name: [Duration, Duración, Duração]
      description:
        - At most 48 hours. The device then returns to its own settings, even if Home Assistant is away.
        - Como máximo 48 horas. Después el dispositivo vuelve a sus ajustes, aunque Home Assistant no esté.
        - No máximo 48 horas. Depois o dispositivo volta aos próprios ajustes, mesmo sem o Home Assistant.
    current: &current
      selector: {number: {min: 0.01, max: 10000, step: any, unit_of_measurement: A, mode: box}}
      name: [Current, Corriente, Corrente]
      description:
        - Lowers the current limit to this. It never raises it.
        - Baja el límite de corriente a este valor. Nunca lo sube.
        - Reduz o limite de corrente a este valor. Nunca o aumenta.
    full:
      selector: {boolean: {}}
      name: [Full charge, Carga completa, Carga completa]
      description:
        - Goes past the state-of-charge cap.
        - Supera el tope de estado de carga.
        - Ultrapassa o teto de estado de carga.
discharge:
  icon: battery-arrow-down
  name: [Discharge, Descargar, Descarregar]
  description:
    - Stops charging for a time, so that the battery supplies the loads down to its reserve.
    - Detiene la carga durante un tiempo, para que la batería alimente los consumos hasta su reserva.
    - Interrompe a carga por um tempo, para que a bateria alimente os consumos até a reserva.
  fields: {duration: *duration, current: *current}
hold:
  icon: battery-lock
  name: [Hold, Mantener, Manter]
  description:
    - Stops charging and discharging for a time. Loads without another supply go off.
    - Detiene la carga y la descarga durante un tiempo. Los consumos sin otra fuente se apagan.
    - Interrompe a carga e a descarga por um tempo. Os consumos sem outra fonte desligam.
  fields: {duration: *duration}
resume:
  icon: battery-lock-open
  name: [Resume, Reanudar, Retomar]
  description:
    - Ends a timed charge, discharge or hold.
    - Termina una carga, descarga o pausa temporizada.
    - Encerra uma carga, descarga ou pausa temporizada.
set_state_of_charge:
  icon: battery-sync
  name: [Set state of charge, Fijar el estado de carga, Definir o estado de carga]
  description:
    - Tells the gauge how full the battery is.
    - Indica al medidor cuánta carga tiene la batería.
    - Informa ao medidor quanta carga a bateria tem.
  fields:
    percent:
      required: true
      selector: {number: {min: 0, max: 100, step: 0.1, unit_of_measurement: "%", mode: box}}
      name: [State of charge, Estado de carga, Estado de carga]
      description: [What you know it to be., El valor que sabes que tiene., O valor que você sabe que ela tem.]
reset_faults:
  icon: restore-alert
  name: [Reset faults, Rearmar fallos, Rearmar falhas]
  description:
    - Lifts latched trips whose cause has gone.
    - Levanta los cortes enclavados cuya causa ha desaparecido.
    - Libera os cortes travados cuja causa já sumiu.
remember:
  icon: note-edit-outline
  name: [Remember, Recordar, Lembrar]
  description:
    - Keeps an automation's note across restarts, in the battery's memory attribute.
    - Guarda la nota de una automatización entre reinicios, en el atributo memory de la batería.
    - Guarda a nota de uma automação entre reinícios, no atributo memory da bateria.
  fields:
    key:
      required: true
      selector: {text: {}}
      name: [Key, Clave, Chave]
      description: [The 32 newest are kept., Se conservan las 32 más recientes., As 32 mais recentes são mantidas.]
    value:
      selector: {object: {}}
      name: [Value, Valor, Valor]
      description:
        - At most 2 kB. Leave it out to forget the key.
        - Como máximo 2 kB. Omítelo para olvidar la clave.
        - No máximo 2 kB. Omita para esquecer a chave.
get_status:
  icon: battery-unknown
  name: [Get status, Obtener el estado, Obter o estado]
  description:
    - Returns the battery's readings, cells, switches, limits and faults.
    - Devuelve las lecturas, celdas, interruptores, límites y fallos de la batería.
    - Retorna as leituras, células, chaves, limites e falhas da bateria.
export_settings:
  icon: export
  name: [Export settings, Exportar ajustes, Exportar ajustes]
  description:
    - Returns the settings that the device holds.
    - Devuelve los ajustes que tiene el dispositivo.
    - Retorna os ajustes que o dispositivo tem.
set_settings:
  icon: tune
  name: [Set settings, Cambiar ajustes, Alterar ajustes]
  description:
    - Changes or imports settings, all together or not at all. Needs an administrator.
    - Cambia o importa ajustes, todos juntos o ninguno. Requiere un administrador.
    - Altera ou importa ajustes, todos juntos ou nenhum. Exige um administrador.
  fields:
    settings:
      required: true
      example: '{"soc_reserve_pct": 30}'
      selector: {object: {}}
      name: [Settings, Ajustes, Ajustes]
      description:
        - Keys and values, as they are exported. Temperatures are in °C.
        - Claves y valores, tal como se exportan. Las temperaturas están en °C.
        - Chaves e valores, como são exportados. As temperaturas estão em °C.
emergency_discharge:
  icon: battery-alert
  name: [Emergency discharge, Descarga de emergencia, Descarga de emergência]
  description:
    - Lifts the under-voltage limit, down to the chemistry's floor. It wears the cells. Needs an administrator.
    - Levanta el límite de subtensión hasta el mínimo de la química. Desgasta las celdas. Requiere un administrador.
    - Suspende o limite de subtensão até o mínimo da química. Desgasta as células. Exige um administrador.
  fields:
    duration:
      <<: *duration
      description: [At most an hour. Zero ends it., Como máximo una hora. Cero la termina., No máximo uma hora. Zero a encerra.]
calibrate:
  icon: ruler
  name: [Calibrate, Calibrar, Calibrar]
  description:
    - Takes a meter's reading as the true value of one input. Needs an administrator.
    - Toma la lectura de un instrumento como el valor real de una entrada. Requiere un administrador.
    - Usa a leitura de um instrumento como o valor real de uma entrada. Exige um administrador.
  fields:
    channel:
      required: true
      example: cell1
      selector: {text: {}}
      name: [Input, Entrada, Entrada]
      description:
        - One of current, pack, cell1 to cell24, and temperature1 to temperature8.
        - Una de current, pack, cell1 a cell24 y temperature1 a temperature8.
        - Uma entre current, pack, cell1 a cell24 e temperature1 a temperature8.
    actual:
      required: true
      selector: {number: {min: -10000, max: 10000, step: any, mode: box}}
      name: [The meter's reading, Lectura del instrumento, Leitura do instrumento]
      description:
        - In V, °C, or A that are positive when charging.
        - En V, °C o A positivos al cargar.
        - Em V, °C ou A positivos ao carregar.
