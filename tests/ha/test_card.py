import json
import re
from pathlib import Path

import pytest
from homeassistant.components import frontend
from pytest_homeassistant_custom_component.common import async_capture_events

from custom_components.cellwarden import card
from tests.ha.helpers import act, add_bank, add_device, add_monitor, advance, put, settle

PAGE = (Path(__file__).parents[2] / "docs/home-assistant.md").read_text()
DOCUMENTED = json.loads(re.search(r"```json\n(.*?)```", PAGE, re.DOTALL)[1])


async def subscribe(client, entity_id="sensor.shed", **fields):
    await client.send_json_auto_id({"type": "cellwarden/subscribe", "entity_id": entity_id, **fields})
    return await client.receive_json()


async def test_a_devices_snapshot_says_why_it_is_limited(hass, hass_ws_client, device, battery):
    device.limits = {"discharge_current": {"reason": "low_cell", "source": 4, "seen": 2.95, "threshold": 3.0}}
    device.set(balancing_cells="1,12", charge_switch=False, time_to_empty=800, request="hold", probe_temperature_1=-3.0)
    device.set(
        charge_reason="charge_too_cold", charge_limit_reason="charge_too_cold", discharge_limit_reason="low_cell"
    )
    device.fault("charge_too_cold", source=1, value=-3, limit=0)
    await settle(hass)
    client = await hass_ws_client(hass)
    await subscribe(client)
    sent = (await client.receive_json())["event"]

    assert [cell["number"] for cell in sent["cells"] if cell["balancing"]] == [1, 12]
    assert [(probe["role"], probe["value_c"]) for probe in sent["temperatures"]] == [("cell", -3), ("mosfet", 30)]
    assert (sent["soc_sigma_pct"], sent["time_to_empty_s"], sent["request"]) == (1.4, 48000, "hold")
    assert sent["switches"][0] == DOCUMENTED["switches"][0]
    assert [limit["reason_text"] for limit in sent["limits"]] == [
        "OK",
        "Too cold to charge: probe 1, -3 °C, limit 0 °C",
        "Low cell: cell 4, 2.95 V, limit 3 V",
    ]
    for rows in ("cells", "temperatures", "limits", "faults"):
        assert sent[rows][0].keys() == DOCUMENTED[rows][0].keys()


async def test_every_kind_has_the_documented_keys_online_or_not(hass, device, battery):
    await add_bank(hass, battery, await add_monitor(hass, {"voltage": put(hass, "volts", 53, "V")}))
    for online in (True, False):
        device.set_online(online)
        put(hass, "volts", 53 if online else "unavailable", "V")
        await settle(hass)
        for name in ("shed", "van", "house"):
            status = await act(hass, "get_status", f"sensor.{name}")
            assert (status.keys(), status["online"]) == (DOCUMENTED.keys(), online)


async def test_changes_are_paced_and_outlive_a_reload(hass, hass_ws_client, freezer, device, battery):
    client = await hass_ws_client(hass)
    await subscribe(client, language="es-419")
    assert (await client.receive_json())["event"]["stage_text"] == "Carga inicial"
    for soc in (61, 62, 63):
        device.set(state_of_charge=soc)
        await settle(hass)
    await advance(hass, freezer, 2, step=1)
    assert [(await client.receive_json())["event"]["soc_pct"] for _ in range(2)] == [61, 63]
    for change, online in ((hass.config_entries.async_unload, False), (hass.config_entries.async_setup, True)):
        await change(battery.entry_id)
        await advance(hass, freezer, 3, step=1)
        while (await client.receive_json())["event"]["online"] != online:
            pass


@pytest.mark.parametrize("entity_id", ["sensor.shed_voltage", "sensor.shed_energy_charged", "sensor.absent"])
async def test_only_a_battery_can_be_subscribed_to(hass, hass_ws_client, battery, entity_id):
    assert (await subscribe(await hass_ws_client(hass), entity_id))["error"]["code"] == "not_found"


async def test_a_user_who_may_not_read_it_gets_nothing(hass, hass_ws_client, hass_admin_user, battery):
    hass_admin_user.groups = []
    hass_admin_user.mock_policy({"entities": {"entity_ids": {"sensor.other": True}}})
    assert (await subscribe(await hass_ws_client(hass)))["error"]["code"] == "unauthorized"


async def test_the_card_is_served_under_an_address_that_follows_its_content(
    hass, hass_client_no_auth, device, monkeypatch, tmp_path
):
    (tmp_path / card.CARD).write_text("// card")
    monkeypatch.setattr(card, "FOLDER", tmp_path)
    hass.config.components.add("frontend")
    hass.data[frontend.DATA_EXTRA_MODULE_URL] = modules = set()
    await add_device(hass, device)
    (address,) = modules
    assert re.fullmatch(r"/cellwarden/cellwarden-card\.js\?v=\w{12}", address)
    assert await (await (await hass_client_no_auth()).get(address)).text() == "// card"


async def test_the_power_from_before_a_trip_gives_way_though_the_device_holds_back_its_entity(
    hass, freezer, device, battery
):
    async def flow(seconds):
        await advance(hass, freezer, seconds, step=0.5)
        status = await act(hass, "get_status")
        return status["power_w"], status["current_a"]

    device.set(power=2640.0, current=50.0)
    assert await flow(1) == (2640, 50)
    device.set(charge_allowed=False)
    device.values["current"] = 0.0
    assert await flow(0.5) == (0, 0)
    device.values["current"] = -1.0
    assert await flow(2) == (-52.8, -1)
    device.set(power=-500.0)
    assert await flow(0.5) == (-500, -1)
    await advance(hass, freezer, 60)
    assert await flow(0.5) == (-500, 50)


async def test_quick_changes_of_direction_share_their_readings_and_a_lost_link_ends_them(
    hass, device, battery, freezer
):
    reports = async_capture_events(hass, "esphome.cellwarden_report")

    async def readings_within(seconds):
        reports.clear()
        await advance(hass, freezer, seconds, step=0.25)
        return sum(report.data["topic"] == "live" for report in reports)

    for allowed in (False, True, False):
        device.set(charge_allowed=allowed)
        await settle(hass)
    assert await readings_within(4) == 2

    device.set(charge_allowed=True)
    device.online = False
    assert await readings_within(1) == 0
    device.online = True
    assert await readings_within(4) == 0


@pytest.mark.parametrize(
    ("fault", "value", "limit", "figures"),
    [
        ("charge_overcurrent", 129.023, 100.004, "129 A, limit 100 A"),
        ("charge_overcurrent", 1.2345, 1.2, "1.23 A, limit 1.2 A"),
        ("cell_overvoltage", 3.6512, 3.65, "3.651 V, limit 3.65 V"),
        ("pack_overvoltage", 58.412, 58.4, "58.41 V, limit 58.4 V"),
        ("charge_too_cold", -0.031, 0, "0 °C, limit 0 °C"),
        ("weak_cell", 81.874, 90, "81.9 %, limit 90 %"),
    ],
)
async def test_a_message_has_as_many_digits_as_suit_its_unit(hass, device, battery, fault, value, limit, figures):
    device.fault(fault, value=value, limit=limit)
    await settle(hass)
    (shown,) = (await act(hass, "get_status"))["faults"]
    assert (shown["message"].partition(": ")[2], shown["value"]) == (figures, value)


@pytest.mark.parametrize(("language", "figure"), [("pt-BR", "4,277 V"), ("es", "4,277 V"), ("es-419", "4.277 V")])
async def test_a_message_has_the_decimal_mark_of_the_cards_language(
    hass, hass_ws_client, device, battery, language, figure
):
    device.fault("cell_overvoltage", value=4.277)
    await settle(hass)
    client = await hass_ws_client(hass)
    await subscribe(client, language=language)
    assert (await client.receive_json())["event"]["faults"][0]["message"].endswith(f": {figure}")
