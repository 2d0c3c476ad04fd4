"""The generator and relay rules of a device's YAML, as a Petri net."""
