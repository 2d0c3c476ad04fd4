"""The parts of the set-up and options flows."""
