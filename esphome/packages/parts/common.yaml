# What every board has. A package sets `board` to its own file name.
substitutions:
  cellwarden_version: 0.1.0
  cellwarden_source: github://OWNER/cellwarden@v${cellwarden_version}
  access: private
  cell_ids: [cell1, cell2, cell3, cell4, cell5, cell6, cell7, cell8,
             cell9, cell10, cell11, cell12, cell13, cell14, cell15, cell16]

packages:
  access: !include access-${access}.yaml

esphome:
  name: cellwarden
  friendly_name: Cellwarden
  min_version: 2026.10.0
  project:
    name: cellwarden.${board}
    version: ${cellwarden_version}

dashboard_import:
  package_import_url: github://OWNER/cellwarden/esphome/boards/${board}.yaml@v${cellwarden_version}
  import_full_config: true

external_components:
  - source: ${cellwarden_source}

logger:
  level: INFO

# Protection must outlast the network.
api:
  reboot_timeout: 0s
wifi:
  reboot_timeout: 0s

time:
  - platform: homeassistant
    id: home_assistant_time

cellwarden:
  id: bms
