"""Simulates the drawn circuits in ngspice."""
