"""The real firmware and a real Home Assistant on this computer, with a simulated pack."""
