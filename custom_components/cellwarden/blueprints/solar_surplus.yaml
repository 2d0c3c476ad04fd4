blueprint:
  name: "Cellwarden: charge from solar surplus"
  description: >-
    Charges with power that would otherwise go to the grid. With a charger's switch, it switches that charger. Without
    one, it asks a Cellwarden device every minute for the current that the surplus allows.
  domain: automation
  source_url: https://github.com/OWNER/cellwarden/blob/main/blueprints/automation/cellwarden/solar_surplus.yaml
  homeassistant: {min_version: 2026.10.0}
  input:
    battery:
      name: Battery
      description: Its status sensor.
      selector: {entity: {filter: {integration: cellwarden, domain: sensor, device_class: enum}}}
    grid:
      name: Grid power
      selector: {entity: {filter: {domain: sensor, device_class: power}}}
    export_is_positive:
      name: The sensor is positive when exporting
      description: Most are negative when exporting.
      default: false
      selector: {boolean: {}}
    chargers:
      name: Charger switches
      default: []
      selector: {entity: {multiple: true, filter: {domain: [switch, input_boolean]}}}
    start_w:
      name: Start at a surplus of
      description: With a switch, what the charger draws. Charging stops under four fifths of this.
      default: 300
      selector: {number: {min: 10, max: 50000, step: 10, unit_of_measurement: W, mode: box}}
    patience_min:
      name: Wait before starting or stopping
      description: Rides through clouds and kettles.
      default: 3
      selector: {number: {min: 0, max: 60, unit_of_measurement: min}}
    full:
      name: Charge up to
      default: 100
      selector: {number: {min: 10, max: 100, unit_of_measurement: "%"}}

mode: single
max_exceeded: silent

# Once a minute and no oftener: the meter must have seen the last change before the next is worked out.
triggers:
  - {trigger: time_pattern, minutes: /1}

variables:
  battery: !input battery
  grid: !input grid
  export_is_positive: !input export_is_positive
  chargers: !input chargers
  start_w: !input start_w
  patience_min: !input patience_min
  full: !input full
  entities: "{{ state_attr(battery, 'entities') or {} }}"
  key: "automation {{ this.attributes.id | default(this.entity_id) }}"
  before: "{{ (state_attr(battery, 'memory') or {}).get(key, {'charging': false, 'since': none}) }}"
  # What would be exported if this battery stood still. Its own discharge is never a surplus.
  surplus_w: >-
    {% set scale = {'mW': 0.001, 'W': 1, 'kW': 1000, 'MW': 1000000} %}
    {% set meter = entities.get('discharge_power', '') %}
    {% set grid_scale = scale.get(state_attr(grid, 'unit_of_measurement')) %}
    {% if grid_scale and states(grid) | is_number and states(meter) | is_number %}
      {% set export = states(grid) | float * grid_scale * (1 if export_is_positive else -1) %}
      {% set discharge = states(meter) | float * scale.get(state_attr(meter, 'unit_of_measurement'), 1) %}
      {% if chargers %}
        {{ export - [discharge, 0] | max + (start_w if chargers | select('is_state', 'on') | list else 0) }}
      {% else %}
        {{ export - discharge }}
      {% endif %}
    {% else %}
      0
    {% endif %}
  wanted: >-
    {% set soc = states(entities.get('soc', '')) | float(none) %}
    {% set sunny = surplus_w >= start_w * (0.8 if before.charging else 1) %}
    {% set since = before.since or now().timestamp() | round %}
    {% if soc is none or soc >= full - (0 if before.charging else 3) or 'charge' in state_attr(battery, 'blocks') %}
      {{ {'charging': false, 'since': none} }}
    {% elif sunny == before.charging or (now().timestamp() - since) | abs + 5 >= patience_min * 60 %}
      {{ {'charging': sunny, 'since': none} }}
    {% else %}
      {{ {'charging': before.charging, 'since': since} }}
    {% endif %}
  to_switch: "{{ chargers | select('is_state', 'off' if wanted.charging else 'on') | list }}"
  steers: "{{ not chargers and state_attr(battery, 'controllable') == true and not is_state(battery, 'offline') }}"
  current_a: >-
    {% set meter = entities.get('voltage', '') %}
    {% set volts = states(meter) | float(0) / (1000 if is_state_attr(meter, 'unit_of_measurement', 'mV') else 1) %}
    {{ [(surplus_w / volts) | round(1, 'floor'), 0.1] | max if volts > 0 else 0.1 }}

conditions:
  - "{{ wanted != before or to_switch != [] or (steers and wanted.charging) }}"

actions:
  - if: "{{ wanted != before }}"
    then:
      - action: cellwarden.remember
        target: {entity_id: !input battery}
        data: {key: "{{ key }}", value: "{{ wanted }}"}
  - choose:
      - conditions: "{{ to_switch != [] }}"
        sequence:
          - action: "homeassistant.turn_{{ 'on' if wanted.charging else 'off' }}"
            target: {entity_id: "{{ to_switch }}"}
      - conditions: "{{ steers and wanted.charging }}"
        sequence:
          - action: cellwarden.charge
            target: {entity_id: !input battery}
            data: {current: "{{ current_a }}", duration: {seconds: 150}}
      - conditions: "{{ steers and before.charging }}"
        sequence:
          - action: cellwarden.resume
            target: {entity_id: !input battery}
