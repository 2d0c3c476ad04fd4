title: Cabin
views:
  - title: Cabin
    type: sections
    max_columns: 3
    sections:
      - type: grid
        cards:
          - {type: "custom:cellwarden-card", entity: sensor.cabin}

      - type: grid
        cards:
          - {type: heading, heading: The simulated day, icon: "mdi:weather-sunny"}
          - {type: tile, entity: sensor.cabin_sim_sun_power, name: Sun used, icon: "mdi:solar-power", color: amber}
          - {type: tile, entity: sensor.cabin_sim_load_power, name: Loads, icon: "mdi:home-lightning-bolt"}
          - {type: tile, entity: sensor.cabin_sim_hour, name: Time of day}
          - {type: tile, entity: number.cabin_sim_speed, name: Speed}
          - type: history-graph
            hours_to_show: 0.5
            entities:
              - {entity: sensor.cabin_state_of_charge, name: Estimated}
              - {entity: sensor.cabin_sim_true_state_of_charge, name: True charge}
          - {type: heading, heading: Blueprints at work, icon: "mdi:robot"}
          - {type: tile, entity: switch.cabin_heater, name: "Heater: off at 60 %, back at 80 %", grid_options: {columns: 12}}
          - {type: tile, entity: automation.shed_the_heater, state_content: last_triggered}
          - {type: tile, entity: automation.notify_on_faults, state_content: last_triggered}

      - type: grid
        cards:
          - {type: heading, heading: Break something, icon: "mdi:flash-alert"}
          - &button
            type: tile
            entity: button.cabin_sim_heat_wave
            name: Heat wave
            hide_state: true
            color: red
            tap_action: {action: toggle}
            icon_tap_action: {action: toggle}
          - {<<: *button, entity: button.cabin_sim_frost, name: Frost}
          - {<<: *button, entity: button.cabin_sim_overload, name: Overload}
          - {<<: *button, entity: button.cabin_sim_loose_wire, name: Loose wire}
          - {<<: *button, entity: button.cabin_sim_dead_sensor, name: Dead sensor}
          - {<<: *button, entity: button.cabin_sim_runaway_charger, name: Bad charger}
          - {<<: *button, entity: button.cabin_sim_mend, name: Mend it, color: green}
          - {<<: *button, entity: button.cabin_reset_faults, name: Reset faults, color: green}
          - type: markdown
            content: |
              This is the real firmware, protecting a simulated 6S pack of 50 Ah. Nothing is kept when the demo stops.

              - [Energy](/energy) has a simulated week. From now on it fills as fast as the simulation runs.
              - [Change its limits](/config/integrations/integration/cellwarden) under Configure.
              - [The device's own page](PAGE_URL) works without Home Assistant.
