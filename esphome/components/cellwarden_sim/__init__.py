"""A simulated battery behind ordinary sensors and outputs."""
