"""Passes an event to the batteries that it concerns. With a filter each, every event would cost a call per battery."""

from collections.abc import Callable, Mapping, Set
from functools import partial
from typing import Any

from homeassistant.const import ATTR_DEVICE_ID
from homeassistant.core import CALLBACK_TYPE, Event, HomeAssistant, callback
from homeassistant.helpers import entity_registry as er
from homeassistant.util.event_type import EventType
from homeassistant.util.hass_dict import HassKey

from .const import DOMAIN

Listener = Callable[[Event[Any]], None]
_LISTENERS: HassKey[dict[EventType[Any] | str, dict[Listener, Set[str]]]] = HassKey(f"{DOMAIN}_routing")


@callback
def on_device_event(hass: HomeAssistant, event_type: str, device_id: str, listener: Listener) -> CALLBACK_TYPE:
    return _listen(hass, event_type, lambda data: {data.get(ATTR_DEVICE_ID)}, {device_id}, listener)


@callback
def on_registry_change(hass: HomeAssistant, ids: Set[str], listener: Listener) -> CALLBACK_TYPE:
    """`ids` may hold entity ids, and the ids of registry entries, devices and config entries. It may change later."""

    def ids_of(data: Mapping[str, Any]) -> set[str | None]:
        entity = er.async_get(hass).async_get(data["entity_id"])
        owners = (entity.id, entity.device_id, entity.config_entry_id) if entity else ()
        return {data["entity_id"], data.get("old_entity_id"), *owners}

    return _listen(hass, er.EVENT_ENTITY_REGISTRY_UPDATED, ids_of, ids, listener)


def _listen(
    hass: HomeAssistant,
    event_type: EventType[Any] | str,
    ids_of: Callable[[Mapping[str, Any]], set[str | None]],
    ids: Set[str],
    listener: Listener,
) -> CALLBACK_TYPE:
    by_type = hass.data.setdefault(_LISTENERS, {})

    @callback
    def route(event: Event[Any]) -> None:
        concerned = ids_of(event.data)
        for each in [each for each, wanted in by_type[event_type].items() if not wanted.isdisjoint(concerned)]:
            each(event)

    if event_type not in by_type:
        hass.bus.async_listen(event_type, route)
    by_type.setdefault(event_type, {})[listener] = ids
    return partial(by_type[event_type].__delitem__, listener)
