# A log on an SD card, which needs an SPI bus to itself. See docs/sd-card.md.
substitutions:
  log_interval: 2s

spi:
  - id: card_bus
    interface: hardware
    clk_pin: ${card_clock_pin}
    miso_pin: ${card_miso_pin}
    mosi_pin: ${card_mosi_pin}

cellwarden_sd_log:
  spi_id: card_bus
  cs_pin: ${card_select_pin}
  interval: ${log_interval}
