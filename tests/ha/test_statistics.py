"""The energy sensors as Home Assistant's own recorder books them."""

from datetime import timedelta
from functools import partial

import pytest
from homeassistant.components.energy import validate
from homeassistant.components.recorder.statistics import statistics_during_period
from homeassistant.helpers import device_registry as dr
from homeassistant.helpers import entity_registry as er
from homeassistant.setup import async_setup_component
from homeassistant.util import dt as dt_util
from pytest_homeassistant_custom_component.components.recorder.common import (
    async_wait_recording_done,
    do_adhoc_statistics,
)

from tests.ha.flows import Flow
from tests.ha.helpers import act, add_device, add_monitor, advance, put, repairs, state

CHARGED = "sensor.shed_energy_charged"
PERIOD = timedelta(minutes=5)


@pytest.fixture
def mock_recorder_before_hass(async_test_recorder):
    """The recorder's database has to exist first."""


@pytest.fixture(autouse=True)
async def booked(recorder_mock, hass, freezer, caplog):
    """Returns the statistics' sum since the test began. The recorder must have nothing to warn about."""
    start = dt_util.utcnow().replace(minute=0, second=0, microsecond=0) + timedelta(hours=1)
    freezer.move_to(start)
    compiled = start

    async def total(entity_id=CHARGED):
        nonlocal compiled
        await advance(hass, freezer, 600, step=120)
        await async_wait_recording_done(hass)
        while compiled + PERIOD <= dt_util.utcnow():
            do_adhoc_statistics(hass, start=compiled)
            compiled += PERIOD
        await async_wait_recording_done(hass)
        read = partial(statistics_during_period, hass, start, None, {entity_id}, "5minute", None, {"sum"})
        return (await recorder_mock.async_add_executor_job(read))[entity_id][-1]["sum"]

    yield total
    assert not [each.message for each in caplog.get_records("call") if "recorder" in each.name and each.levelno > 20]


@pytest.fixture
def feed(hass, freezer, device):
    async def publish(*readings):
        for reading in readings:
            freezer.tick(1)  # The recorder cannot order two states of the same instant.
            device.set_online(reading is not None)
            device.set(energy_in=reading)
            await advance(hass, freezer, 61)

    return publish


async def test_a_brief_zero_is_not_booked_and_a_new_board_is_field_failure_31(hass, device, feed, booked):
    device.set(energy_in=1234.5)
    await add_device(hass, device)
    await feed(None, 0, 1234.51)
    assert await booked() == pytest.approx(0.01)
    await feed(0, 0.1, 0.2)
    assert await booked() == pytest.approx(0.21)


@pytest.mark.parametrize(("published", "restored"), [(2.0, 1.7), (500.0, 499.7)])
async def test_a_counter_that_steps_back_field_failure_32(hass, device, feed, booked, published, restored):
    device.set(energy_in=published - 1)
    await add_device(hass, device)
    await feed(published, None, restored, restored + 0.02, restored + 0.05, restored + 0.1)
    assert await booked() == pytest.approx(1.1)


async def test_energy_while_home_assistant_was_off_is_booked_once_field_failure_33(
    hass, freezer, device, battery, feed, booked
):
    await feed(0.5)
    await hass.config_entries.async_unload(battery.entry_id)
    freezer.tick(timedelta(hours=2))
    device.set(energy_in=2.5)
    for _ in range(2):
        await hass.config_entries.async_reload(battery.entry_id)
        assert await booked() == pytest.approx(2.5)


async def test_a_crash_cannot_lower_the_total(hass, hass_storage, freezer, device, battery, feed, booked):
    await feed(0.1)
    for reading in (0.2, 0.3, 0.4):
        device.set(energy_in=reading)
        await advance(hass, freezer, 1)
    key = f"cellwarden.{battery.entry_id}"
    shown, on_disk = state(hass, CHARGED), hass_storage[key]
    assert shown == pytest.approx(on_disk["data"]["totals"]["energy_charged"])
    await hass.config_entries.async_unload(battery.entry_id)
    hass_storage[key] = on_disk
    await hass.config_entries.async_setup(battery.entry_id)
    assert await booked() == pytest.approx(0.4)


async def test_removing_and_adding_the_battery_books_nothing(hass, hass_storage, device, battery, feed, booked):
    await feed(0.3)
    await hass.config_entries.async_remove(battery.entry_id)
    assert f"cellwarden.{battery.entry_id}" not in hass_storage
    device.set(energy_in=900)
    await add_device(hass, device)
    await feed(900, 900.1)
    assert await booked() == pytest.approx(0.4)


async def test_renaming_everything_changes_nothing_field_failure_37(hass, device, battery, feed, booked):
    await feed(*range(10, 101, 10))
    assert await booked() == pytest.approx(100)
    registry = er.async_get(hass)
    ours = {entity.entity_id for entity in er.async_entries_for_config_entry(registry, battery.entry_id)}
    for key in device.rows:
        entity_id = device.entity_id(key)
        registry.async_update_entity(entity_id, new_entity_id=entity_id.replace("shed", "barn"), name=f"My {key}")
        hass.states.async_remove(entity_id)
    dr.async_get(hass).async_update_device(device.device_id, name_by_user="Barn")
    await feed(100.5)
    assert state(hass, CHARGED) == 100.5
    await hass.config_entries.async_reload(battery.entry_id)
    await feed(101)

    assert (await booked(), state(hass, CHARGED), repairs(hass)) == (pytest.approx(101), 101, {})
    assert {entity.entity_id for entity in er.async_entries_for_config_entry(registry, battery.entry_id)} == ours
    status = await act(hass, "get_status")
    assert (status["name"], status["entities"]["soc"]) == ("Barn", "sensor.barn_state_of_charge")


async def test_a_monitors_counter_may_change_its_unit(hass, freezer, booked):
    await add_monitor(hass, {"energy_in": put(hass, "in", 5000, "Wh")})
    await advance(hass, freezer, 1)
    put(hass, "in", 5.5, "kWh")
    assert await booked("sensor.van_energy_charged") == pytest.approx(0.5)


async def test_the_energy_dashboard_accepts_the_sensors(hass, battery, booked):
    assert await async_setup_component(hass, "energy", {})
    await (await Flow.configure(hass, battery, "energy")).answer()
    await booked()
    assert (await validate.async_validate(hass)).as_dict()["energy_sources"] == [[]]
