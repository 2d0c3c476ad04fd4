# A released binary can hold no secret, so it takes no update and serves no page. Wi-Fi is set over USB, and Home
# Assistant gives it an API key.
esphome:
  name_add_mac_suffix: true

api:
  encryption:

improv_serial:
