"""Serves the dashboard card, and feeds it snapshots."""

import hashlib
from pathlib import Path
from typing import Any

import probatio as vol
from homeassistant.auth.permissions.const import POLICY_READ
from homeassistant.components import frontend, websocket_api
from homeassistant.components.http import StaticPathConfig
from homeassistant.core import HomeAssistant, callback
from homeassistant.exceptions import Unauthorized
from homeassistant.helpers import config_validation as cv
from homeassistant.helpers import entity_registry as er
from homeassistant.helpers.debounce import Debouncer
from homeassistant.helpers.dispatcher import async_dispatcher_connect

from .batteries.base import running_battery
from .const import DOMAIN, LOGGER, SIGNAL_UPDATED
from .snapshot import offline_snapshot, snapshot
from .turns import turns

FOLDER = Path(__file__).with_name("frontend")
URL = f"/{DOMAIN}"
CARD = "cellwarden-card.js"
SEND_EVERY_S = 1


def _fingerprint() -> str | None:
    card = FOLDER / CARD
    return hashlib.sha256(card.read_bytes()).hexdigest()[:12] if card.exists() else None


async def async_setup_card(hass: HomeAssistant) -> None:
    websocket_api.async_register_command(hass, _subscribe)
    if frontend.DOMAIN in hass.config.components and (fingerprint := await hass.async_add_executor_job(_fingerprint)):
        await hass.http.async_register_static_paths([StaticPathConfig(URL, str(FOLDER))])
        # Browsers keep the file for a month, so its address changes with its content.
        frontend.add_extra_js_url(hass, f"{URL}/{CARD}?v={fingerprint}")


@websocket_api.websocket_command(
    {
        vol.Required("type"): f"{DOMAIN}/subscribe",
        vol.Required("entity_id"): cv.entity_id,
        vol.Optional("language"): str,
    }
)
@callback
def _subscribe(hass: HomeAssistant, connection: websocket_api.ActiveConnection, message: dict[str, Any]) -> None:
    if not connection.user.permissions.check_entity(message["entity_id"], POLICY_READ):
        raise Unauthorized(entity_id=message["entity_id"], permission=POLICY_READ)
    entity = er.async_get(hass).async_get(message["entity_id"])
    entry = hass.config_entries.async_get_entry(entity.config_entry_id or "") if entity else None
    if entity is None or entry is None or entity.unique_id != f"{entry.entry_id}_status" or entry.domain != DOMAIN:
        connection.send_error(message["id"], websocket_api.ERR_NOT_FOUND, "That entity is not a Cellwarden battery")
        return
    sent: dict[str, Any] = {}

    @callback
    def send() -> None:
        nonlocal sent
        if message["id"] not in connection.subscriptions:
            return
        battery = running_battery(hass, entry.entry_id)
        now = snapshot(battery, message.get("language", hass.config.language)) if battery else offline_snapshot(entry)
        if now != sent:
            sent = now
            connection.send_event(message["id"], now)

    @callback
    def send_in_turn() -> None:
        turns(hass).ask(send)

    sender = Debouncer(hass, LOGGER, cooldown=SEND_EVERY_S, immediate=True, function=send_in_turn)
    disconnect = async_dispatcher_connect(hass, SIGNAL_UPDATED.format(entry.entry_id), sender.async_schedule_call)

    @callback
    def unsubscribe() -> None:
        disconnect()
        sender.async_shutdown()

    connection.subscriptions[message["id"]] = unsubscribe
    connection.send_result(message["id"])
    send()
