blueprint:
  name: "Cellwarden: charge and discharge between two levels"
  description: >-
    Switches charging off at an upper state of charge, and discharging off at a lower one. Pick the battery's own
    Charge and Discharge switches, or those of a charger and an inverter. While the state of charge is unknown, it
    carries on as it last decided.
  domain: automation
  source_url: https://github.com/OWNER/cellwarden/blob/main/blueprints/automation/cellwarden/between_two_levels.yaml
  homeassistant: {min_version: 2026.10.0}
  input:
    battery:
      name: Battery
      description: Its status sensor.
      selector: {entity: {filter: {integration: cellwarden, domain: sensor, device_class: enum}}}
    chargers:
      name: Charge switches
      default: []
      selector: &switches {entity: {multiple: true, filter: {domain: [switch, input_boolean]}}}
    loads:
      name: Discharge switches
      description: Never one that powers Home Assistant or its network, which could not switch it on again.
      default: []
      selector: *switches
    low:
      name: Stop discharging at
      default: 20
      selector: &level {number: {min: 0, max: 100, unit_of_measurement: "%"}}
    high:
      name: Stop charging at
      default: 90
      selector: *level
    cycle:
      name: Whole cycles
      description: >-
        On: charges all the way up, then discharges all the way down. Off: each direction returns 5 points from its
        level.
      default: false
      selector: {boolean: {}}

mode: single
max_exceeded: silent

trigger_variables:
  battery: !input battery
  levels: [!input low, !input high]

triggers:
  - {trigger: time_pattern, minutes: /1}
  - {trigger: state, entity_id: !input battery}
  - trigger: template
    value_template: >-
      {% set soc = states((state_attr(battery, 'entities') or {}).get('soc', '')) | float(none) %}
      {{ soc is number and not levels | min < soc < levels | max }}

variables:
  chargers: !input chargers
  loads: !input loads
  cycle: !input cycle
  key: "automation {{ this.attributes.id | default(this.entity_id) }}"
  before: "{{ (state_attr(battery, 'memory') or {}).get(key, {'charge': not cycle, 'discharge': true}) }}"
  wanted: >-
    {% set soc = states((state_attr(battery, 'entities') or {}).get('soc', '')) | float(none) %}
    {% set low, high = levels | sort %}
    {% set margin = high - low if cycle else [5, high - low] | min %}
    {{ before if soc is none else {
      'charge': soc < high and (before.charge or soc <= high - margin),
      'discharge': soc > low and (before.discharge or soc >= low + margin)} }}
  running: >-
    {% set blocks = state_attr(battery, 'blocks') or [] %}
    {{ (chargers if wanted.charge and 'charge' not in blocks else [])
      + (loads if wanted.discharge and 'discharge' not in blocks else []) }}
  to_stop: "{{ (chargers + loads) | reject('in', running) | select('is_state', 'on') | list }}"
  to_start: "{{ running | select('is_state', 'off') | list }}"

conditions:
  - "{{ has_value(battery) and (wanted != before or to_stop + to_start != []) }}"

actions:
  - action: cellwarden.remember
    target: {entity_id: !input battery}
    data: {key: "{{ key }}", value: "{{ wanted }}"}
  - repeat:
      for_each: "{{ to_stop + to_start }}"
      sequence:
        - action: "homeassistant.turn_{{ 'on' if repeat.item in to_start else 'off' }}"
          target: {entity_id: "{{ repeat.item }}"}
          continue_on_error: true
