"""`cellwarden bench --cost`."""
