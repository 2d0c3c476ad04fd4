# A 20×4 character display behind a PCF8574, on the board's I²C bus.
substitutions:
  lcd_address: 0x27

display:
  - platform: lcd_pcf8574
    id: lcd
    dimensions: 20x4
    address: ${lcd_address}
    update_interval: never
    lambda: for (int row = 0; row < 4; row++) it.print(0, row, id(screen).line(row));

cellwarden_screen:
  id: screen
  display_id: lcd
