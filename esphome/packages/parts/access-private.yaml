# Every way in needs a secret, and none has a default: validation fails until the three are given.
substitutions:
  api_key: null
  ota_password: null
  web_password: null

api:
  encryption:
    key: ${api_key}

ota:
  - platform: esphome
    password: ${ota_password}

web_server:
  ota: false
  auth:
    type: digest
    username: admin
    password: ${web_password}
