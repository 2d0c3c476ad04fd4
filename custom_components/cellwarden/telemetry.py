"""Publishes the snapshot as JSON through Home Assistant's MQTT integration."""

import asyncio
from datetime import timedelta
from typing import Any

from homeassistant.core import callback
from homeassistant.exceptions import HomeAssistantError
from homeassistant.helpers.event import async_track_time_interval
from homeassistant.helpers.json import json_dumps
from homeassistant.util import dt as dt_util

from .batteries.base import Battery
from .const import LOGGER, Direction
from .snapshot import snapshot

MQTT = "mqtt"
FORMAT_VERSION = 1


def payload(battery: Battery) -> dict[str, Any]:
    """In English and without entity ids, so that every site's messages look alike."""
    message = snapshot(battery, "en")
    del message["entities"]
    for rows in (message[key] for key in ("cells", "temperatures", "switches", "members")):
        for row in rows:
            del row["entity_id"]
    totals = {f"{way}_kwh": round(battery.ledger.published[way], 5) for way in Direction}
    return {"format": FORMAT_VERSION, "time": dt_util.utcnow().isoformat(timespec="seconds"), **message, **totals}


class Telemetry:
    """Sends at every interval, and at once when the faults change or the battery goes or returns."""

    def __init__(self, battery: Battery, topic: str, interval_s: float) -> None:
        self._battery = battery
        self._topic = topic
        self._sending: asyncio.Task[None] | None = None
        self._due = False
        self._failing = False
        self._alarm = self._alarm_now()
        interval = timedelta(seconds=interval_s)
        battery.entry.async_on_unload(
            async_track_time_interval(battery.hass, self.send, interval, cancel_on_shutdown=True)
        )
        battery.entry.async_on_unload(battery.listen(self._on_update))

    @callback
    def send(self, *_: Any) -> None:
        """While the broker is slow, one message waits and no more."""
        self._due = True
        if self._battery.running and (self._sending is None or self._sending.done()):
            self._sending = self._battery.entry.async_create_background_task(
                self._battery.hass, self._async_publish(), "cellwarden telemetry"
            )

    def _alarm_now(self) -> tuple[bool, list[tuple[str, str]]]:
        reading = self._battery.reading
        return reading.online, [(fault.key, fault.severity) for fault in reading.faults]

    @callback
    def _on_update(self) -> None:
        if (alarm := self._alarm_now()) != self._alarm:
            self._alarm = alarm
            self.send()

    async def _async_publish(self) -> None:
        hass = self._battery.hass
        while self._due:
            self._due = False
            data = {"topic": self._topic, "payload": json_dumps(payload(self._battery)), "qos": 0}
            try:
                await hass.services.async_call(MQTT, "publish", data, blocking=True)
            except HomeAssistantError as error:
                if hass.is_running and not self._failing:
                    LOGGER.warning("Telemetry of %s is not getting through: %s", self._battery.name, error)
                    self._failing = True
            else:
                self._failing = False
