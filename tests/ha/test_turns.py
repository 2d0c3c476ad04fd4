"""However many batteries there are, one turn of the event loop does the work of only a few."""

from collections import Counter

import pytest
from homeassistant.const import EVENT_CALL_SERVICE, EVENT_STATE_CHANGED
from homeassistant.core import callback
from homeassistant.helpers import entity_registry as er
from homeassistant.setup import async_setup_component
from pytest_homeassistant_custom_component.common import MockConfigEntry

from custom_components.cellwarden.turns import AT_A_TIME
from tests.ha.fake_device import FakeDevice
from tests.ha.helpers import DOMAIN, settle

MANY = 5 * AT_A_TIME


@pytest.fixture
async def devices(hass):
    return [FakeDevice(hass, f"Pack {number}", series=1) for number in range(MANY)]


@pytest.fixture
async def by_turn(hass, monkeypatch):
    """Counts an event from now on, by the turn that fires it."""
    turn, run_once = 0, hass.loop._run_once

    def counted():
        nonlocal turn
        turn += 1
        run_once()

    def count(event_type):
        counts = Counter()
        hass.bus.async_listen(event_type, callback(lambda _: counts.update([turn])))
        return counts

    monkeypatch.setattr(hass.loop, "_run_once", counted)
    return count


async def start(hass, devices):
    for device in devices:
        data = {"kind": "device", "device_id": device.device_id}
        MockConfigEntry(domain=DOMAIN, title=device.name, data=data, unique_id=device.mac).add_to_hass(hass)
    assert await async_setup_component(hass, DOMAIN, {})
    for _ in range(AT_A_TIME):
        await settle(hass)


async def test_a_start_adds_a_few_entities_and_asks_for_a_few_reports_at_a_time(hass, devices, by_turn):
    added, asked = by_turn(er.EVENT_ENTITY_REGISTRY_UPDATED), by_turn(EVENT_CALL_SERVICE)
    await start(hass, devices)
    assert [hass.states.get(f"sensor.pack_{number}").state for number in range(MANY)] == ["idle"] * MANY
    assert max(added.values()) <= 2 * AT_A_TIME
    assert max(asked.values()) <= AT_A_TIME


async def test_devices_that_were_there_first_are_offered_a_few_at_a_time(hass, devices, by_turn):
    asked = by_turn(EVENT_CALL_SERVICE)
    await start(hass, [])
    assert len(hass.config_entries.flow.async_progress_by_handler(DOMAIN)) == MANY
    assert max(asked.values()) <= 2 * AT_A_TIME  # A flow reads two reports.


async def test_the_status_returns_after_the_sensors_that_it_names_and_before_the_fault_event(hass, battery):
    await hass.config_entries.async_unload(battery.entry_id)
    order = []
    hass.bus.async_listen(EVENT_STATE_CHANGED, callback(lambda event: order.append(event.data["entity_id"])))
    await hass.config_entries.async_setup(battery.entry_id)
    assert "sensor.shed_energy_charged" in order
    assert list(dict.fromkeys(order))[-2:] == ["sensor.shed", "event.shed_fault"]
