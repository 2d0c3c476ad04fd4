"""Copies the blueprints to where Home Assistant looks for them, because HACS installs only this folder."""

import hashlib
from pathlib import Path

from homeassistant.core import HomeAssistant
from homeassistant.helpers.storage import Store
from homeassistant.util.file import WriteError, write_utf8_file

from .const import DOMAIN, LOGGER

SHIPPED = Path(__file__).with_name("blueprints")
AUTOMATION = "automation"


def _fingerprint(text: bytes) -> str:
    return hashlib.sha256(text).hexdigest()


def _install(folder: Path, installed: dict[str, str]) -> bool:
    """Writes what is new, and updates what is still as it was written. What was edited or deleted stays so.

    `installed` holds the fingerprint of each file as last written. Returns whether a file was replaced.
    """
    replaced = False
    for shipped in sorted(SHIPPED.glob("*.yaml")):
        target, text = folder / shipped.name, shipped.read_bytes()
        present = _fingerprint(target.read_bytes()) if target.exists() else None
        if present != _fingerprint(text):
            if present != installed.get(shipped.name):
                continue
            folder.mkdir(parents=True, exist_ok=True)
            write_utf8_file(str(target), text, mode="wb")
            replaced = replaced or present is not None
        installed[shipped.name] = _fingerprint(text)
    return replaced


async def async_install_blueprints(hass: HomeAssistant) -> None:
    """Call it once Home Assistant has started: it only adds its own examples while the folder does not exist."""
    store: Store[dict[str, str]] = Store(hass, 1, f"{DOMAIN}.blueprints")
    before = await store.async_load() or {}
    installed = dict(before)
    replaced = False
    try:
        folder = Path(hass.config.path("blueprints", AUTOMATION, DOMAIN))
        replaced = await hass.async_add_executor_job(_install, folder, installed)
    except (OSError, WriteError) as error:
        LOGGER.warning("The blueprints could not be installed: %s", error)
    if installed != before:
        await store.async_save(installed)
    if replaced and hass.services.has_service(AUTOMATION, "reload"):
        await hass.services.async_call(AUTOMATION, "reload")
