"""Builds and runs the real firmware and a real Home Assistant, for the demo and the tests."""
