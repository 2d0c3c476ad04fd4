"""Cell voltages through analog multiplexers: the `cellwarden_scanner` sensor platform. See docs/boards/drivers.md."""
