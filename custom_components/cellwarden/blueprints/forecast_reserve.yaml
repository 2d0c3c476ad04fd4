blueprint:
  name: "Cellwarden: keep a reserve by tomorrow's sun"
  description: >-
    Each evening, sets how much charge to keep back: more before a dull day, less before a sunny one. It sets a
    Cellwarden device's Reserve, or an inverter's lowest state of charge. The battery stops discharging there, so the
    house needs a grid or a generator. With no forecast, it assumes a dull day.
  domain: automation
  source_url: https://github.com/OWNER/cellwarden/blob/main/blueprints/automation/cellwarden/forecast_reserve.yaml
  homeassistant: {min_version: 2026.10.0}
  input:
    battery:
      name: Battery
      description: Its status sensor.
      selector: {entity: {filter: {integration: cellwarden, domain: sensor, device_class: enum}}}
    forecast:
      name: Tomorrow's solar energy
      description: From Forecast.Solar, Solcast or any other sensor of energy.
      selector: {entity: {filter: {domain: sensor, device_class: energy}}}
    dull_kwh:
      name: A dull day gives at most
      default: 3
      selector: &energy {number: {min: 0, max: 1000, step: 0.1, unit_of_measurement: kWh, mode: box}}
    dull_reserve:
      name: Reserve before a dull day
      default: 60
      selector: &level {number: {min: 0, max: 95, unit_of_measurement: "%"}}
    sunny_kwh:
      name: A sunny day gives at least
      default: 15
      selector: *energy
    sunny_reserve:
      name: Reserve before a sunny day
      default: 10
      selector: *level
    evening:
      name: Decide from
      description: It follows the forecast until midnight, and keeps that reserve until the next evening.
      default: "17:00:00"
      selector: {time: {}}
    inverters:
      name: Inverter's lowest state of charge
      description: Set in place of the battery's own Reserve.
      default: []
      selector: {entity: {multiple: true, filter: {domain: [number, input_number]}}}

mode: single
max_exceeded: silent

triggers:
  - {trigger: time_pattern, minutes: /5}
  - {trigger: homeassistant, event: start}
  - {trigger: state, entity_id: !input forecast, to: null}

variables:
  battery: !input battery
  forecast: !input forecast
  dull: {kwh: !input dull_kwh, reserve: !input dull_reserve}
  sunny: {kwh: !input sunny_kwh, reserve: !input sunny_reserve}
  evening: !input evening
  inverters: !input inverters
  key: "automation {{ this.attributes.id | default(this.entity_id) }}"
  before: "{{ (state_attr(battery, 'memory') or {}).get(key) }}"
  # After midnight the sensor speaks of the day after, so an evening that was missed counts as no forecast.
  wanted: >-
    {% set is_evening = now().strftime('%H:%M:%S') >= evening %}
    {% set day = (now().date() - timedelta(days=0 if is_evening else 1)).isoformat() %}
    {% set scale = {'Wh': 0.001, 'kWh': 1, 'MWh': 1000}.get(state_attr(forecast, 'unit_of_measurement')) %}
    {% if scale and states(forecast) | is_number and (is_evening or not before) %}
      {% set sun = (states(forecast) | float * scale - dull.kwh) / [sunny.kwh - dull.kwh, 0.001] | max %}
      {% set change = (sunny.reserve - dull.reserve) * sun %}
      {% set reserve = dull.reserve if sun <= 0 else sunny.reserve if sun >= 1 else dull.reserve + change %}
      {{ {'day': day, 'reserve': reserve | round | int} }}
    {% else %}
      {{ before if before and before.day == day else {'day': day, 'reserve': dull.reserve | int} }}
    {% endif %}

# What could not be set is not remembered, so it is tried again.
conditions:
  - "{{ wanted != before and has_value(battery) }}"
  - >-
    {{ inverters | reject('has_value') | list == [] if inverters
      else state_attr(battery, 'controllable') == true and not is_state(battery, 'offline') }}

actions:
  - if: "{{ inverters != [] }}"
    then:
      - repeat:
          for_each: "{{ inverters }}"
          sequence:
            - action: "{{ states[repeat.item].domain }}.set_value"
              target: {entity_id: "{{ repeat.item }}"}
              data:
                value: "{{ median(state_attr(repeat.item, 'min'), wanted.reserve, state_attr(repeat.item, 'max')) }}"
    else:
      - action: cellwarden.export_settings
        target: {entity_id: !input battery}
        response_variable: held
      # The device refuses a reserve within 5 points of its charge cap.
      - action: cellwarden.set_settings
        target: {entity_id: !input battery}
        data:
          settings:
            soc_reserve_pct: >-
              {{ [wanted.reserve, held.values() | map(attribute='settings.soc_cap_pct') | min - 5] | min }}
  - action: cellwarden.remember
    target: {entity_id: !input battery}
    data: {key: "{{ key }}", value: "{{ wanted }}"}
