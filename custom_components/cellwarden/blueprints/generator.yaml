blueprint:
  name: "Cellwarden: start and stop a generator"
  description: >-
    Starts a generator at a low state of charge and stops it at a higher one, with a shortest run, a longest run, a
    rest and quiet hours. It never starts on an unknown state of charge, and leaves alone a run that you started.
    Disable the generator itself before working on it.
  domain: automation
  source_url: https://github.com/OWNER/cellwarden/blob/main/blueprints/automation/cellwarden/generator.yaml
  homeassistant: {min_version: 2026.10.0}
  input:
    battery:
      name: Battery
      description: Its status sensor.
      selector: {entity: {filter: {integration: cellwarden, domain: sensor, device_class: enum}}}
    generator:
      name: Generator
      description: The switch of its two-wire start.
      selector: {entity: {filter: {domain: [switch, input_boolean]}}}
    start_at:
      name: Start at
      default: 25
      selector: &level {number: {min: 0, max: 100, unit_of_measurement: "%"}}
    stop_at:
      name: Stop at
      default: 80
      selector: *level
    shortest_min:
      name: Shortest run
      default: 20
      selector: &minutes {number: {min: 1, max: 1440, unit_of_measurement: min, mode: box}}
    longest_min:
      name: Longest run
      default: 360
      selector: *minutes
    rest_min:
      name: Rest between runs
      default: 30
      selector: *minutes
    quiet:
      name: Quiet hours
      description: Equal times are never.
      collapsed: true
      input:
        quiet_from: {name: From, default: "00:00:00", selector: {time: {}}}
        quiet_until: {name: Until, default: "00:00:00", selector: {time: {}}}
        urgent_at:
          name: Start even then at
          description: It then runs until 10 points above this.
          default: 12
          selector: *level

mode: single
max_exceeded: silent

triggers:
  - {trigger: time_pattern, minutes: /1}
  - {trigger: state, entity_id: !input battery, to: null}

variables:
  battery: !input battery
  generator: !input generator
  levels: {start: !input start_at, stop: !input stop_at, urgent: !input urgent_at}
  minutes: {shortest: !input shortest_min, longest: !input longest_min, rest: !input rest_min}
  quiet_hours: [!input quiet_from, !input quiet_until]
  key: "automation {{ this.attributes.id | default(this.entity_id) }}"
  # A run lasts until the switch is seen to be off, so a stop that fails is repeated.
  step: >-
    {% set run = (state_attr(battery, 'memory') or {}).get(key, {'ours': false, 'since': 0}) %}
    {% set elapsed = (now().timestamp() - run.since) | abs / 60 %}
    {% set soc = states((state_attr(battery, 'entities') or {}).get('soc', '')) | float(none) %}
    {% set start, end = quiet_hours %}
    {% set clock = now().strftime('%H:%M:%S') %}
    {% set quiet = start <= clock < end if start <= end else not end <= clock < start %}
    {% set start_at = [levels.urgent, levels.start] | min if quiet else levels.start %}
    {% set stop_at = [start_at + 10, levels.stop] | min if quiet else levels.stop %}
    {% if is_state(generator, 'on') and not has_value(battery) %}
      {{ 'stop' if now() - states[generator].last_changed >= timedelta(minutes=minutes.longest) else 'wait' }}
    {% elif is_state(generator, 'on') and run.ours %}
      {% set charged = soc is number and soc >= stop_at and soc > start_at %}
      {{ 'stop' if elapsed >= minutes.longest or (charged and elapsed >= minutes.shortest) else 'wait' }}
    {% elif is_state(generator, 'off') and run.ours %}
      {{ 'rest' if elapsed >= 0.5 else 'wait' }}
    {% elif is_state(generator, 'off') and soc is number and soc <= start_at and elapsed >= minutes.rest %}
      start
    {% else %}
      wait
    {% endif %}

conditions:
  - "{{ step != 'wait' }}"

actions:
  - if: "{{ step != 'stop' }}"
    then:
      - action: cellwarden.remember
        target: {entity_id: !input battery}
        data: {key: "{{ key }}", value: "{{ {'ours': step == 'start', 'since': now().timestamp() | int} }}"}
  - if: "{{ step != 'rest' }}"
    then:
      - action: "homeassistant.turn_{{ 'on' if step == 'start' else 'off' }}"
        target: {entity_id: !input generator}
