"""The portable gauge. It has no YAML of its own: the `cellwarden` hub loads it."""
