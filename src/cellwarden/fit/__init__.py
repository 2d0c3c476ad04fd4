"""`cellwarden fit`: a cell profile from measured logs."""
