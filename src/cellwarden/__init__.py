"""Cellwarden's command line: demo, simulator, log replay, fitting, reports and benchmarks."""
