# The device refuses in English. These phrases of its refusals are replaced in turn.
es:
  must be at least: debe ser como mínimo
  must be at most: debe ser como máximo
  to stay above: para quedar por encima de
  to stay below: para quedar por debajo de
  or a trip could not release: o un disparo no podría liberarse
  must be from 0 to: debe estar entre 0 y
  needs every cell above: todas las celdas deben superar
  must be a whole number: debe ser un número entero
  must be chosen first: antes hay que elegir la química
  is not an input of this device: no es una entrada de este dispositivo
  has no reading to calibrate: no hay lectura que calibrar
  the opposite sign; charging is positive: con el signo contrario; la carga es positiva
  before calibration, too far from the entry; check channel and wiring: sin calibrar, demasiado lejos de lo introducido; revisa el canal y el cableado
  would need a gain of: necesitaría una ganancia de
  which no working sensor does; check the entry, or clear the channel: impropia de un sensor sano; revisa lo introducido o borra el canal
  reads: mide
