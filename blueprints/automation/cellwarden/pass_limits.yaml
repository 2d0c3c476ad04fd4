blueprint:
  name: "Cellwarden: pass the limits to chargers and inverters"
  description: >-
    Keeps chargers and inverters that Home Assistant controls within a Cellwarden device's or bank's limits.
    A lower limit is passed on within five seconds, a higher one less often, to spare the equipment's flash memory.
    After a minute with no word from the battery, it stops charging and leaves discharging as it is. Another maker's
    battery has no limits to pass on, so only the switches follow it, by its faults.
  domain: automation
  source_url: https://github.com/OWNER/cellwarden/blob/main/blueprints/automation/cellwarden/pass_limits.yaml
  homeassistant: {min_version: 2026.10.0}
  input:
    battery:
      name: Battery
      description: Its status sensor.
      selector: {entity: {filter: {integration: cellwarden, domain: sensor, device_class: enum}}}
    charge_voltage:
      name: Charge voltage settings
      description: In V or mV.
      default: []
      selector: &numbers {entity: {multiple: true, filter: {domain: [number, input_number]}}}
    charge_current:
      name: Charge current or power settings
      description: In A, mA, W or kW, on the battery's side. Several share the limit equally.
      default: []
      selector: *numbers
    discharge_current:
      name: Discharge current or power settings
      default: []
      selector: *numbers
    chargers:
      name: Charger switches
      description: Off while the battery takes no current, or less than a charger can be set to.
      default: []
      selector: &switches {entity: {multiple: true, filter: {domain: [switch, input_boolean]}}}
    inverters:
      name: Inverter switches
      description: The same for discharging. Never one that powers Home Assistant or its network.
      default: []
      selector: *switches
    raise_min:
      name: Raise limits at most every
      description: What has been stopped altogether waits only 15 seconds.
      default: 5
      selector: {number: {min: 0, max: 60, unit_of_measurement: min}}

mode: single
max_exceeded: silent

triggers:
  - {trigger: time_pattern, seconds: /5}
  - {trigger: state, entity_id: !input battery}

variables:
  battery: !input battery
  numbers:
    charge_voltage_limit: !input charge_voltage
    charge_current_limit: !input charge_current
    discharge_current_limit: !input discharge_current
  switches: {charge_voltage_limit: [], charge_current_limit: !input chargers, discharge_current_limit: !input inverters}
  raise_min: !input raise_min
  # What lowers comes first, so that nothing is switched on before its limit is in place.
  writes: >-
    {% set entities = state_attr(battery, 'entities') or {} %}
    {% set scales = {'V': 1, 'mV': 0.001, 'A': 1, 'mA': 0.001} %}
    {% set meter = entities.get('voltage', '') %}
    {% set volts = states(meter) | float(0) * scales.get(state_attr(meter, 'unit_of_measurement'), 1) %}
    {% set is_monitor = is_state_attr(battery, 'controllable', false) %}
    {% set writes = namespace(down=[], up=[], fits=true) %}
    {% for role, targets in numbers.items() %}
      {% set source = entities.get(role, battery) %}
      {% set known = states(source) | is_number or (is_monitor and not is_state(battery, 'offline')) %}
      {% set lost = not known and (not states[source] or now() - states[source].last_changed >= timedelta(minutes=1)) %}
      {% set blocked = role.removesuffix('_current_limit') in (state_attr(battery, 'blocks') or []) %}
      {% if known or blocked or (lost and role == 'charge_current_limit') %}
        {% set scale = 0 if blocked else scales.get(state_attr(source, 'unit_of_measurement'), 1) %}
        {% set limit = states(source) | float(1 if known else 0) * scale %}
        {% set share = limit if role == 'charge_voltage_limit' else limit / [targets | count, 1] | max %}
        {% set writes.fits = limit > 0 %}
        {% for target in targets | select('has_value') if not is_monitor %}
          {% set number = states[target].attributes %}
          {% set unit = number.get('unit_of_measurement') %}
          {% set exact = share * {'W': volts, 'kW': volts / 1000}.get(unit, 1 / scales.get(unit, 1)) %}
          {% set steps = (([exact, number.max] | min - number.min) / number.step + 0.000001) // 1 %}
          {% set value = (number.min + [steps, 0] | max * number.step) | round(6) %}
          {% set write = {'entity': target, 'action': 'set_value', 'data': {'value': value} } %}
          {% set writes.fits = writes.fits and steps >= 0 %}
          {% if states(target) | float > value + number.step / 2 %}
            {% set writes.down = writes.down + [write] %}
          {% elif states(target) | float < value - number.step / 2 %}
            {% set writes.up = writes.up + [write] %}
          {% endif %}
        {% endfor %}
        {% for target in switches[role] %}
          {% if is_state(target, 'on') and not writes.fits %}
            {% set writes.down = [{'entity': target, 'action': 'turn_off', 'data': {} }] + writes.down %}
          {% elif is_state(target, 'off') and writes.fits %}
            {% set writes.up = writes.up + [{'entity': target, 'action': 'turn_on', 'data': {} }] %}
          {% endif %}
        {% endfor %}
      {% endif %}
    {% endfor %}
    {% set waited_s = (now().timestamp() - as_timestamp(this.attributes.last_triggered, 0)) | abs %}
    {% set stopped = writes.up | map(attribute='entity') | map('states') | select('in', ['off', '0', '0.0']) | list %}
    {{ writes.down + (writes.up if waited_s >= ([raise_min * 60, 15] | min if stopped else raise_min * 60) else []) }}

conditions:
  - "{{ writes != [] }}"

actions:
  - repeat:
      for_each: "{{ writes }}"
      sequence:
        - action: "{{ states[repeat.item.entity].domain }}.{{ repeat.item.action }}"
          target: {entity_id: "{{ repeat.item.entity }}"}
          data: "{{ repeat.item.data }}"
          continue_on_error: true
