blueprint:
  name: "Cellwarden: shed loads"
  description: >-
    Switches loads off one after another as the battery empties, and on again as it fills. It switches on only what it
    switched off, one a minute. All go off when a fault stops discharge, or after five minutes with no state of charge.
  domain: automation
  source_url: https://github.com/OWNER/cellwarden/blob/main/blueprints/automation/cellwarden/shed_loads.yaml
  homeassistant: {min_version: 2026.10.0}
  input:
    battery:
      name: Battery
      description: Its status sensor.
      selector: {entity: {filter: {integration: cellwarden, domain: sensor, device_class: enum}}}
    loads:
      name: Loads, least needed first
      description: Never one that powers Home Assistant or its network.
      selector:
        entity:
          multiple: true
          reorder: true
          filter: {domain: [switch, input_boolean, light, fan, climate, water_heater, humidifier]}
    first:
      name: Shed the first at
      default: 40
      selector: &level {number: {min: 0, max: 100, unit_of_measurement: "%"}}
    last:
      name: Shed the last at
      description: Those in between are evenly spaced.
      default: 20
      selector: *level
    margin:
      name: Restore each this much higher
      default: 10
      selector: {number: {min: 2, max: 50, unit_of_measurement: "%"}}

mode: single
max_exceeded: silent

triggers:
  - {trigger: time_pattern, seconds: /10}

variables:
  battery: !input battery
  loads: !input loads
  first: !input first
  last: !input last
  margin: !input margin
  key: "automation {{ this.attributes.id | default(this.entity_id) }}"
  shed: "{{ (state_attr(battery, 'memory') or {}).get(key, []) | select('in', loads) | list }}"
  plan: >-
    {% set gauge = (state_attr(battery, 'entities') or {}).get('soc', battery) %}
    {% set soc = states(gauge) | float(none) %}
    {% set lost = soc is none and states[gauge] and now() - states[gauge].last_changed >= timedelta(minutes=5) %}
    {% set plan = namespace(off=[], on=[]) %}
    {% for load in loads %}
      {% set level = first + (last - first) * loop.index0 / [loop.length - 1, 1] | max %}
      {% if lost or 'discharge' in (state_attr(battery, 'blocks') or []) or (soc is number and soc <= level) %}
        {% set plan.off = plan.off + ([load] if has_value(load) and not is_state(load, 'off') else []) %}
      {% elif load in shed and has_value(load) and soc is number and soc >= [level + margin, 99] | min %}
        {% set plan.on = [load] %}
      {% endif %}
    {% endfor %}
    {% set rested = (now().timestamp() - as_timestamp(this.attributes.last_triggered, 0)) | abs >= 55 %}
    {{ {'off': plan.off, 'on': plan.on if rested else []} }}

conditions:
  - "{{ has_value(battery) and plan.off + plan.on != [] }}"

# In this order, a restart between two steps leaves no load off and forgotten.
actions:
  - if: "{{ plan.off != [] }}"
    then:
      - action: cellwarden.remember
        target: {entity_id: !input battery}
        data: {key: "{{ key }}", value: "{{ (shed + plan.off) | unique | list }}"}
      - action: homeassistant.turn_off
        target: {entity_id: "{{ plan.off }}"}
    else:
      - action: homeassistant.turn_on
        target: {entity_id: "{{ plan.on }}"}
      - action: cellwarden.remember
        target: {entity_id: !input battery}
        data: {key: "{{ key }}", value: "{{ shed | reject('in', plan.on) | list }}"}
