- key: sd_card
  warning: [1, 0]
  text: {en: The SD card cannot be written, es: No se puede escribir en la tarjeta SD, pt-BR: Não é possível gravar no cartão SD}
