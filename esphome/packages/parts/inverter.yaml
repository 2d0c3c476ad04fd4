# Limits and alarms for an inverter or a charger, over CAN.
substitutions:
  inverter: pylontech

canbus:
  - platform: esp32_can
    id: can
    tx_pin: ${can_tx_pin}
    rx_pin: ${can_rx_pin}
    can_id: 0
    bit_rate: 500kbps

cellwarden_inverter:
  canbus_id: can
  profile: ${inverter}
