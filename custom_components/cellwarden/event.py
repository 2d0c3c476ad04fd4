"""Announces each warning, trip and release once, across restarts too."""

from typing import Any

from homeassistant.components.event import EventEntity, EventEntityDescription
from homeassistant.core import CoreState, HomeAssistant, callback
from homeassistant.helpers.entity_platform import AddConfigEntryEntitiesCallback
from homeassistant.helpers.event import async_call_later
from homeassistant.helpers.start import async_at_started

from .batteries.base import Battery, CellwardenEntry
from .entity import BatteryEntity
from .faults import CLEARED, TRIP, WARNING, Fault

PARALLEL_UPDATES = 0
# Automations only start to listen once Home Assistant has started, and a bank's members may be later still.
AFTER_START_S = 10


async def async_setup_entry(
    hass: HomeAssistant, entry: CellwardenEntry, async_add_entities: AddConfigEntryEntitiesCallback
) -> None:
    async_add_entities([FaultEvent(entry.runtime_data)])


class FaultEvent(BatteryEntity, EventEntity):
    def __init__(self, battery: Battery) -> None:
        super().__init__(battery, EventEntityDescription(key="fault", event_types=[WARNING, TRIP, CLEARED]))
        faults = (Fault(**fields) for fields in battery.ledger.recall("announced") or ())
        self._announced = {fault.identity: fault for fault in faults}

    async def async_added_to_hass(self) -> None:
        @callback
        def listen(*_: Any) -> None:
            self.async_on_remove(self.battery.listen(self._on_update))
            self.battery.changed()

        @callback
        def listen_soon(_: HomeAssistant) -> None:
            self.async_on_remove(async_call_later(self.hass, AFTER_START_S, listen))

        if self.hass.state is CoreState.running:
            listen()
        else:
            self.async_on_remove(async_at_started(self.hass, listen_soon))

    @callback
    def _on_update(self) -> None:
        """While the battery is offline nothing is known, so nothing clears."""
        if not self.battery.reading.online:
            return
        past, self.battery.past_trips = self.battery.past_trips, []
        for trip in past:
            self._announce(TRIP, trip)
            self._announced[trip.identity] = trip
        active = {fault.identity: fault for fault in self.battery.reading.faults}
        if active == self._announced:
            return
        for identity, fault in self._announced.items():
            if identity not in active:
                self._announce(CLEARED, fault)
        for identity, fault in active.items():
            if identity not in self._announced or self._announced[identity].grave != fault.grave:
                self._announce(fault.severity, fault)
        self._announced = active
        self.battery.ledger.note("announced", [dict(vars(fault)) for fault in active.values()])

    def _announce(self, event_type: str, fault: Fault) -> None:
        self._trigger_event(event_type, {"fault": fault.key} | fault.describe(self.hass, self.hass.config.language))
        self.async_write_ha_state()
