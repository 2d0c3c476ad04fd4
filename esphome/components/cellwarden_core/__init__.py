"""The portable battery logic. It has no YAML of its own: the `cellwarden` hub loads it."""

AUTO_LOAD = ["cellwarden_gauge"]
