blueprint:
  name: "Cellwarden: notify on faults"
  description: >-
    Tells you of a fault, a low battery or a battery gone silent, once each, and again when all is well. What happened
    while Home Assistant was off is told when it starts. It always shows a notification in Home Assistant.
  domain: automation
  source_url: https://github.com/OWNER/cellwarden/blob/main/blueprints/automation/cellwarden/notify.yaml
  homeassistant: {min_version: 2026.10.0}
  input:
    battery:
      name: Battery
      description: Its status sensor.
      selector: {entity: {filter: {integration: cellwarden, domain: sensor, device_class: enum}}}
    recipients:
      name: Also send to
      default: []
      selector: {entity: {multiple: true, filter: {domain: notify}}}
    warnings:
      name: Warnings too
      description: Otherwise only trips, which stop charging or discharging.
      default: true
      selector: {boolean: {}}
    low:
      name: Low battery below
      description: It is told again only after a rise of 5 points. Zero is never.
      default: 20
      selector: {number: {min: 0, max: 90, unit_of_measurement: "%"}}
    silent_min:
      name: Offline after
      default: 5
      selector: {number: {min: 1, max: 120, unit_of_measurement: min}}
    more:
      name: Further actions
      description: They may use the variables `title` and `message`.
      default: []
      selector: {action: {}}

mode: single
max_exceeded: silent

triggers:
  # A restart clears Home Assistant's notifications, so what lasts is shown again, though not sent again.
  - {trigger: homeassistant, event: start, id: back}
  - {trigger: state, entity_id: !input battery, from: offline, id: back}
  - {trigger: state, entity_id: !input battery}
  - {trigger: time_pattern, seconds: /10}
  # Without the integration there is no memory, so this one is told on its edge.
  - {trigger: state, entity_id: !input battery, to: unavailable, for: {minutes: !input silent_min}, id: unloaded}

variables:
  battery: !input battery
  recipients: !input recipients
  warnings: !input warnings
  low: !input low
  silent_min: !input silent_min
  key: "automation {{ this.attributes.id | default(this.entity_id) }}"
  before: "{{ (state_attr(battery, 'memory') or {}).get(key, {'told': [], 'seen': none}) }}"
  entities: "{{ state_attr(battery, 'entities') or {} }}"
  soc: "{{ states(entities.get('soc', '')) | float(none) }}"
  online: "{{ has_value(battery) and not is_state(battery, 'offline') }}"
  # An unknown state of charge changes nothing. The event's time shows a warning that has become a trip.
  seen: >-
    {% set gauge = states[battery if not online else entities.get('soc', battery)] %}
    {% set was_low = 'low' in before.told %}
    {% set event = states(entities.get('fault', '')) %}
    {{ {
      'low': was_low if soc is none else soc < low + (5 if was_low else 0),
      'offline': (not online or (soc is none and 'soc' in entities)) and gauge is not none
        and ('offline' in before.told or now() - gauge.last_changed >= timedelta(minutes=silent_min)),
      'faults': state_attr(battery, 'faults') if online else (before.seen or {}).get('faults'),
      'event': event if online and event != 'unavailable' else (before.seen or {}).get('event')} }}

conditions:
  - >-
    {% set cause = trigger.id | default('') %}
    {{ seen != before.seen or (cause == 'back' and before.told != []) if has_value(battery) else cause == 'unloaded' }}

actions:
  - if: "{{ online }}"
    then:
      - action: cellwarden.get_status
        target: {entity_id: !input battery}
        response_variable: answer
  - variables:
      troubles: >-
        {% set found = namespace(troubles={}) %}
        {% for fault in (answer[battery].faults if online else []) if warnings or fault.severity == 'trip' %}
          {# A bank's message starts with the battery's name, and two of them may have the same fault. #}
          {% set member = fault.message.split(': ')[0] ~ ' ' if answer[battery].kind == 'bank' else '' %}
          {% set name = member ~ fault.key ~ ' ' ~ fault.severity %}
          {% set found.troubles = found.troubles | combine({name: fault.message}) %}
        {% endfor %}
        {{ found.troubles
          | combine({'low': 'The battery is low' ~ (': %.0f %%' % soc if soc is number else '')} if seen.low else {})
          | combine({'offline': 'No readings from the battery'} if seen.offline else {}) }}
      # Faults stay told while the battery is away, and a trip that eases to a warning is no news.
      told: "{{ (troubles | list + ([] if online else before.told)) | unique | list }}"
      news: >-
        {% set eased = before.told | map('replace', ' trip', ' warning') | list %}
        {{ troubles.items() | rejectattr(0, 'in', before.told + eased) | map(attribute=1) | list }}
      title: "{{ device_name(battery) or state_attr(battery, 'friendly_name') }}"
      message: "{{ news | join('\n') if news else 'All is well again' }}"
  - if: "{{ told == [] }}"
    then:
      - action: persistent_notification.dismiss
        data: {notification_id: "{{ key }}"}
    else:
      - condition: "{{ troubles != {} }}"
      - action: persistent_notification.create
        data: {notification_id: "{{ key }}", title: "{{ title }}", message: "{{ troubles.values() | join('\n\n') }}"}
  - variables:
      send: "{{ news != [] or (told == [] and before.told != []) }}"
  - repeat:
      for_each: "{{ recipients if send else [] }}"
      sequence:
        - action: notify.send_message
          target: {entity_id: "{{ repeat.item }}"}
          data: {title: "{{ title }}", message: "{{ message }}"}
          continue_on_error: true
  - if: "{{ has_value(battery) }}"
    then:
      - action: cellwarden.remember
        target: {entity_id: !input battery}
        data: {key: "{{ key }}", value: "{{ {'told': told, 'seen': seen} }}"}
  - if: "{{ send }}"
    then: !input more
