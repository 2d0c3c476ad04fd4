"""What each released version stored must load for ever. Add a file to stored/ with each new format; edit none."""

import json
from pathlib import Path

import pytest
from homeassistant.helpers import entity_registry as er
from homeassistant.setup import async_setup_component
from pytest_homeassistant_custom_component.common import MockConfigEntry, async_mock_service

from tests.ha.helpers import DOMAIN, act, advance, put, settle, state


@pytest.mark.parametrize("path", sorted(Path(__file__).with_name("stored").glob("*.json")), ids=lambda path: path.stem)
async def test_an_earlier_versions_entries_carry_on_field_failure_40(
    hass, hass_storage, freezer, device, announced, path
):
    text = await hass.async_add_executor_job(path.read_text)
    stored = json.loads(text.replace(json.loads(text)["entries"][0]["data"]["device_id"], device.device_id))
    freezer.move_to(stored["saved_at"])
    hass_storage |= stored["stores"]
    for entry in stored["entries"]:
        MockConfigEntry(domain=DOMAIN, **entry).add_to_hass(hass)
    device.set(energy_in=1234.5, energy_out=1161.0, health=95.0)
    device.fault("weak_cell", "warning", 5, 82, 90)
    for name, value, unit in (
        *((f"cell_{n}", 3.3, "V") for n in range(1, 5)),
        ("van_in", 65, "kWh"),
        ("probe", -4, "°C"),
    ):
        put(hass, name, value, unit)
    published = async_mock_service(hass, "mqtt", "publish")
    assert await async_setup_component(hass, DOMAIN, {})
    await settle(hass)

    registry = er.async_get(hass)
    found = {each: [registry.async_get(each).unique_id, hass.states.get(each).state] for each in stored["sensors"]}
    assert (found, announced) == (stored["sensors"], [])
    assert hass.states.get("sensor.shed").attributes["memory"] == {"generator": {"started": True}}
    assert (await act(hass, "get_status", "sensor.van"))["cell_min_v"] == 2.7
    assert published[0].data["topic"] == "cellwarden/test_home/shed"
    device.set(energy_in=1235.0)
    await advance(hass, freezer, 130, step=65)
    assert (state(hass, "sensor.shed_energy_charged"), state(hass, "sensor.house_energy_charged")) == (1235, 1250)
