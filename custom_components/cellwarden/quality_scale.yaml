# A self-assessment. Home Assistant grades only its own integrations, so the manifest claims no tier.
rules:
  # Bronze
  action-setup: done
  appropriate-polling:
    status: exempt
    comment: Nothing is polled. A device's report is read when an entity says that it has news.
  brands:
    status: done
    comment: The icons are in brand/.
  common-modules:
    status: done
    comment: The base entity is in entity.py. Data is pushed, so there is no coordinator.
  config-flow: done
  config-flow-test-coverage: done
  dependency-transparency:
    status: exempt
    comment: It has no requirements.
  docs-actions: done
  docs-conditions:
    status: exempt
    comment: It has no conditions of its own.
  docs-high-level-description: done
  docs-installation-instructions: done
  docs-removal-instructions: done
  docs-triggers:
    status: exempt
    comment: It has no triggers of its own.
  entity-event-setup: done
  entity-unique-id: done
  has-entity-name: done
  runtime-data: done
  test-before-configure: done
  test-before-setup:
    status: exempt
    comment: >-
      ESPHome owns the connection. A deleted device fails set-up; an offline one does not, because the status
      sensor and a repair notice have to report that.
  unique-config-entry: done

  # Silver
  action-exceptions: done
  config-entry-unloading: done
  docs-configuration-parameters: done
  docs-installation-parameters: done
  entity-unavailable:
    status: done
    comment: Live readings become unavailable. Totals and insight stay, and the status says offline.
  integration-owner:
    status: todo
    comment: The manifest names a placeholder until the repository has an address.
  log-when-unavailable: done
  parallel-updates: done
  reauthentication-flow:
    status: exempt
    comment: It holds no credentials.
  test-coverage: done

  # Gold
  devices: done
  diagnostics: done
  discovery:
    status: done
    comment: By mDNS and from the entity registry. mDNS is tested with made announcements, not on a network.
  discovery-update-info:
    status: exempt
    comment: ESPHome owns the address.
  docs-data-update: done
  docs-examples: done
  docs-known-limitations: done
  docs-supported-devices: done
  docs-supported-functions: done
  docs-troubleshooting: done
  docs-use-cases: done
  dynamic-devices:
    status: exempt
    comment: An entry is one battery.
  entity-category: done
  entity-device-class: done
  entity-disabled-by-default:
    status: exempt
    comment: It has no noisy or rarely used entities. The device disables its own.
  entity-translations:
    status: done
    comment: The device's own entities belong to ESPHome and have English names.
  exception-translations:
    status: done
    comment: A device's refusals are translated too. One that only newer firmware gives is passed on in English.
  icon-translations: done
  reconfiguration-flow: done
  repair-issues: done
  stale-devices:
    status: exempt
    comment: An entry is one battery.

  # Platinum
  async-dependency:
    status: exempt
    comment: It has no requirements.
  inject-websession:
    status: exempt
    comment: It makes no web requests.
  strict-typing: done
