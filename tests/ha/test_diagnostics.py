import json

from pytest_homeassistant_custom_component.components.diagnostics import get_diagnostics_for_config_entry

from tests.ha.helpers import act, add_bank, add_device, add_monitor, advance, put


async def test_diagnostics_hold_the_evidence_and_nothing_private(hass, hass_client, freezer, device):
    battery = await add_device(hass, device, {"telemetry": {"topic": "s3cret/shed", "interval_s": 60}})
    monitor = await add_monitor(
        hass, {"voltage": put(hass, "grandma", 30, "V"), "energy_in": put(hass, "grandma_in", 1, "kWh")}
    )
    bank = await add_bank(hass, battery, monitor)
    device.fault("cell_overvoltage", source=7, value=3.7, limit=3.65)
    await act(hass, "remember", key="phone", value="s3cret")
    await advance(hass, freezer, 5)
    reports = [await get_diagnostics_for_config_entry(hass, hass_client, entry) for entry in (battery, monitor, bank)]

    assert reports[0]["reports"]["settings"]["settings"] == device.settings
    assert reports[0]["reports"]["trips"]["trips"][0]["value"] == 3.7
    assert reports[1]["inputs"]["voltage"] == ["30", "V"]
    text = json.dumps(reports).lower()
    assert [word for word in ("s3cret", "grandma", "shed", device.mac) if word in text] == []
