blueprint:
  name: "Cellwarden: charge when cheap, discharge when dear"
  description: >-
    Charges in each day's cheapest hours and discharges in its dearest, by a price sensor or by fixed times. With
    switches, it switches them. Without, it asks a Cellwarden device, which goes back to its own settings within six
    minutes if Home Assistant stops. While the prices or the state of charge are unknown, it does neither.
  domain: automation
  source_url: https://github.com/OWNER/cellwarden/blob/main/blueprints/automation/cellwarden/cheapest_hours.yaml
  homeassistant: {min_version: 2026.10.0}
  input:
    battery:
      name: Battery
      description: Its status sensor.
      selector: {entity: {filter: {integration: cellwarden, domain: sensor, device_class: enum}}}
    full:
      name: Charge up to
      default: 100
      selector: &level {number: {min: 0, max: 100, unit_of_measurement: "%"}}
    empty:
      name: Discharge down to
      default: 20
      selector: *level
    by_price:
      name: By price
      input:
        prices:
          name: Price entities
          description: >-
            Nord Pool, Tibber, EnergyZero, easyEnergy, PVPC or Energi Data Service: the current price. ENTSO-e: the
            average price. Octopus Energy: the current day's rates. Amber: both the price and the forecast.
          default: []
          selector: {entity: {multiple: true, filter: {domain: [sensor, event]}}}
        cheap_h:
          name: Hours of charging a day
          default: 3
          selector: &hours {number: {min: 0, max: 12, step: 0.25, unit_of_measurement: h}}
        dear_h:
          name: Hours of discharging a day
          default: 3
          selector: *hours
        spread_pct:
          name: Least price difference
          description: As a share of the dearer price. It has to pay for the losses and the wear.
          default: 20
          selector: *level
    by_time:
      name: By fixed times
      description: Used when there is no price entity. Equal times are never.
      collapsed: true
      input:
        cheap_from: {name: Cheap from, default: "00:00:00", selector: &time {time: {}}}
        cheap_until: {name: Cheap until, default: "06:00:00", selector: *time}
        dear_from: {name: Dear from, default: "17:00:00", selector: *time}
        dear_until: {name: Dear until, default: "21:00:00", selector: *time}
        dear_at_weekends: {name: Dear at weekends too, default: true, selector: {boolean: {}}}
    equipment:
      name: Equipment
      collapsed: true
      input:
        chargers:
          name: Switches that are on while charging
          default: []
          selector: &switches {entity: {multiple: true, filter: {domain: [switch, input_boolean]}}}
        inverters:
          name: Switches that are on while discharging
          default: []
          selector: *switches
        hold:
          name: Hold the battery at other times
          description: >-
            Saves the charge for the dear hours. It stops solar charging too, and needs a grid to carry the house.
          default: false
          selector: {boolean: {}}

mode: single
max_exceeded: silent

triggers:
  - {trigger: time_pattern, minutes: /5}
  - {trigger: homeassistant, event: start}
  - {trigger: state, entity_id: !input battery, from: [offline, unavailable]}

variables:
  battery: !input battery
  full: !input full
  empty: !input empty
  prices: !input prices
  cheap_h: !input cheap_h
  dear_h: !input dear_h
  spread_pct: !input spread_pct
  times: {cheap: [!input cheap_from, !input cheap_until], dear: [!input dear_from, !input dear_until]}
  dear_at_weekends: !input dear_at_weekends
  switches: {charge: !input chargers, discharge: !input inverters}
  hold: !input hold
  key: "automation {{ this.attributes.id | default(this.entity_id) }}"
  before: "{{ (state_attr(battery, 'memory') or {}).get(key, 'resume') }}"
  source: >-
    {% set entry = config_entry_id(prices[0]) if prices and has_value(prices[0]) else none %}
    {{ {'entry': entry, 'domain': config_entry_attr(entry, 'domain') if entry else none} }}

actions:
  # Home Assistant's own integrations give the day's prices only as the answer to an action.
  - choose:
      - conditions: "{{ source.domain == 'nordpool' }}"
        sequence:
          # Its days are Central European, so further east today starts in its yesterday.
          - action: nordpool.get_prices_for_date
            data:
              config_entry: "{{ source.entry }}"
              areas: &area "{{ (device_attr(prices[0], 'identifiers') | first)[1] }}"
              date: "{{ now().date() - timedelta(days=1) }}"
            response_variable: earlier
            continue_on_error: true
          - action: nordpool.get_prices_for_date
            data: {config_entry: "{{ source.entry }}", areas: *area, date: "{{ now().date() }}"}
            response_variable: answer
            continue_on_error: true
      - conditions: "{{ source.domain == 'tibber' }}"
        sequence:
          - {action: tibber.get_prices, response_variable: answer, continue_on_error: true}
          # It answers for every home of the account, by name.
          - variables:
              answer: >-
                {% set homes = answer.prices if answer is defined else {} %}
                {{ {'prices': homes.get(device_attr(prices[0], 'name')) or homes.values() | first | default([])} }}
      - conditions: "{{ source.domain in ['energyzero', 'easyenergy'] }}"
        sequence:
          - action: "{{ source.domain }}.get_energy_{{ 'usage_' if source.domain == 'easyenergy' }}prices"
            data: {config_entry: "{{ source.entry }}", incl_vat: true}
            response_variable: answer
            continue_on_error: true

  - variables:
      # [start as Unix time, price] in order, from whichever lists and field names the source has.
      slots: >-
        {% set found = namespace(rows=[], slots={}) %}
        {% for table in expand(prices) | selectattr('state', 'ne', 'unavailable') | map(attribute='attributes') | list
            + [earlier | default({}), answer | default({})] %}
          {% set found.rows = found.rows + [table] + table.values() | select('list') | sum(start=[]) %}
          {# PVPC has an attribute for each hour, and price_02h_d for the one that repeats in autumn. #}
          {% for name in table | select('match', 'price_[0-9]+h') | sort %}
            {% set start = today_at().timestamp() + 3600 * loop.index0 %}
            {% set found.rows = found.rows + [{'start': start, 'price': table[name]}] %}
          {% endfor %}
        {% endfor %}
        {% for row in found.rows if row is mapping %}
          {% set start = ['start', 'start_time', 'startsAt', 'time', 'timestamp', 'hour'] | select('in', row) | first %}
          {% set price = ['value', 'price', 'value_inc_vat', 'per_kwh', 'total'] | select('in', row) | first %}
          {% if start is defined and price is defined and row[price] | is_number and as_datetime(row[start], none) %}
            {% set minute = (as_local(as_datetime(row[start])).timestamp() // 60) | int %}
            {% set found.slots = {minute * 60: row[price] | float} | combine(found.slots) %}
          {% endif %}
        {% endfor %}
        {{ found.slots | dictsort | map('list') | list }}
      tariff: >-
        {% if not prices %}
          {% set clock = now().strftime('%H:%M:%S') %}
          {% for name, (start, end) in times.items()
              if (start <= clock < end if start <= end else not end <= clock < start)
              and (name == 'cheap' or dear_at_weekends or now().weekday() < 5) %}
            {{ name if loop.first }}
          {% else %}
            middling
          {% endfor %}
        {% else %}
          {# The day runs from midnight; for a source that only looks ahead, it is the next 24 hours. #}
          {% set first = [today_at().timestamp(), slots[0][0] if slots else 0] | max %}
          {% set last = (as_local(as_datetime(first)) + timedelta(days=1)).timestamp() %}
          {% set day = namespace(slots=[], now=none) %}
          {% for start, price in slots if first <= start < last %}
            {% set gap = (loop.nextitem[0] if not loop.last else loop.previtem[0] if not loop.first else 0) - start %}
            {% set slot = {'start': start, 'price': price, 'hours': [gap | abs / 3600, 1] | min} %}
            {% set day.slots = day.slots + [slot] %}
            {% set day.now = slot if 0 <= now().timestamp() - start < slot.hours * 3600 else day.now %}
          {% endfor %}
          {% if day.now is none or day.slots | sum(attribute='hours') < cheap_h + dear_h %}
            unknown
          {% else %}
            {% set price = day.now.price %}
            {% set all = day.slots | map(attribute='price') | sort %}
            {% set ties = day.slots | selectattr('price', 'eq', price) | selectattr('start', 'lt', day.now.start)
                | sum(attribute='hours') + (now().timestamp() - day.now.start) / 3600 %}
            {% set cheaper = day.slots | selectattr('price', 'lt', price) | sum(attribute='hours') %}
            {% set dearer = day.slots | selectattr('price', 'gt', price) | sum(attribute='hours') %}
            {% if cheaper + ties < cheap_h and all[-1] - price > all[-1] | abs * spread_pct / 100 %}
              cheap
            {% elif dearer + ties < dear_h and price > 0 and price - all[0] > price * spread_pct / 100 %}
              dear
            {% else %}
              middling
            {% endif %}
          {% endif %}
        {% endif %}
      # A direction that has reached its level starts again only 3 points away from it.
      wanted: >-
        {% set soc = states((state_attr(battery, 'entities') or {}).get('soc', '')) | float(none) %}
        {% set blocks = state_attr(battery, 'blocks') or [] %}
        {% if soc is none or tariff == 'unknown' %}
          resume
        {% elif tariff == 'cheap' and soc < full - (0 if before == 'charge' else 3) and 'charge' not in blocks %}
          charge
        {% elif tariff == 'dear' and soc > empty + (0 if before == 'discharge' else 3) and 'discharge' not in blocks %}
          discharge
        {% else %}
          {{ 'hold' if hold else 'resume' }}
        {% endif %}
      running: "{{ switches.get(wanted, []) }}"
      steers: >-
        {{ switches.charge + switches.discharge == [] and state_attr(battery, 'controllable') == true
          and not is_state(battery, 'offline') }}

  - repeat:
      for_each: >-
        {{ (switches.charge + switches.discharge) | reject('in', running) | select('is_state', 'on') | list
          + running | select('is_state', 'off') | list }}
      sequence:
        - action: "homeassistant.turn_{{ 'on' if repeat.item in running else 'off' }}"
          target: {entity_id: "{{ repeat.item }}"}
  # It ends only a request of its own, so one that somebody made by hand runs its time.
  - if: "{{ steers and (wanted != 'resume' or before != 'resume') }}"
    then:
      - action: "cellwarden.{{ wanted }}"
        target: {entity_id: !input battery}
        data: "{{ {} if wanted == 'resume' else {'duration': {'minutes': 6} } }}"
  - if: "{{ wanted != before }}"
    then:
      - action: cellwarden.remember
        target: {entity_id: !input battery}
        data: {key: "{{ key }}", value: "{{ wanted }}"}
