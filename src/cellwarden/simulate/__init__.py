"""Scenarios: the simulated plant and the real controller, closed loop."""
