"""Where the product's files and the cache are."""

import os
from pathlib import Path

PACKAGE = Path(__file__).resolve().parent


def product_root() -> Path:
    """The folder that holds esphome/, custom_components/ and blueprints/: the wheel's copy, or the checkout."""
    bundled = PACKAGE / "_product"
    return bundled if bundled.is_dir() else PACKAGE.parents[1]


def cache_dir() -> Path:
    """The folder for interpreters, environments and firmware builds. It is safe to delete."""
    if chosen := os.environ.get("CELLWARDEN_CACHE"):
        return Path(chosen).resolve()
    return Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache") / "cellwarden"
