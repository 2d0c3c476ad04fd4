"""Tools for working on Cellwarden. None is installed with it."""
