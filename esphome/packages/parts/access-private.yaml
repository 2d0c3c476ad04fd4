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
  # ESPHome finds the page beside this file, in a remote package too. The empty address keeps its own script away.
  js_include: ../../web/page_generated.js
  js_url: ""
  log: false
  ota: false
  auth:
    type: digest
    username: admin
    password: ${web_password}
