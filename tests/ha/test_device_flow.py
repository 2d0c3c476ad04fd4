from ipaddress import ip_address

import pytest
from homeassistant.components.energy.data import async_get_manager
from homeassistant.helpers import device_registry as dr
from homeassistant.helpers import entity_registry as er
from homeassistant.helpers.service_info.zeroconf import ZeroconfServiceInfo
from homeassistant.setup import async_setup_component
from homeassistant.util.unit_system import US_CUSTOMARY_SYSTEM

from tests.ha.fake_device import FakeDevice
from tests.ha.flows import Flow
from tests.ha.helpers import DOMAIN, repairs, settle, state


async def at_limits(hass, **battery):
    flow = await Flow.start(hass, "device")
    await flow.answer(**battery)
    assert flow.step == "limits"
    return flow


def announcement(mac):
    address = ip_address("127.0.0.1")
    properties = {"mac": mac.replace(":", "")} if mac else {}
    return ZeroconfServiceInfo(
        address, [address], 6053, "shed.local.", "_cellwarden._tcp.local.", "shed._cellwarden._tcp.local.", properties
    )


async def test_a_new_device_gets_its_chemistry_and_joins_the_energy_dashboard(hass):
    device = FakeDevice(hass, series=6, settings=None)
    flow = await at_limits(hass, chemistry="nmc", capacity_ah=50)
    assert flow.values["cell_overvoltage_v"] == 4.25
    assert flow.values["charge_overcurrent_a"] == 50
    await flow.answer(cell_overvoltage_v=4.2)

    assert flow.result["result"].unique_id == device.mac
    assert flow.result["data"] == {"kind": "device", "device_id": device.device_id}
    assert (device.configured, device.settings["chemistry"], device.settings["cell_overvoltage_v"]) == (
        True,
        "nmc",
        4.2,
    )
    assert state(hass, "sensor.shed") == "idle"
    assert (await async_get_manager(hass)).data["energy_sources"] == [
        {
            "type": "battery",
            "name": "Shed",
            "stat_energy_to": "sensor.shed_energy_charged",
            "stat_energy_from": "sensor.shed_energy_discharged",
            "stat_rate": "sensor.shed_discharge_power",
            "power_config": {"stat_rate": "sensor.shed_discharge_power"},
            "stat_soc": "sensor.shed_state_of_charge",
            "capacity": 1.11,
        }
    ]


async def test_a_new_devices_chemistry_and_capacity_cannot_be_clicked_past(hass):
    FakeDevice(hass, "[Shed](x) <b>", settings=None)
    flow = await Flow.start(hass, "device")
    assert flow.description.startswith("Cells in series on Shed(x) b: 16.")
    assert list((await flow.answer()).errors) == ["chemistry"]
    assert list((await flow.answer(chemistry="lto")).errors) == ["capacity_ah"]
    assert (await flow.answer(capacity_ah=40)).values["cell_overvoltage_v"] == 2.85


@pytest.mark.parametrize("restarted", [False, True])
async def test_a_device_that_is_deleted_and_added_again_carries_on(hass, device, battery, restarted):
    dr.async_get(hass).async_remove_device(device.device_id)
    await settle(hass)
    if restarted:
        await hass.config_entries.async_reload(battery.entry_id)
    device.register()
    await hass.async_block_till_done(wait_background_tasks=True)
    await settle(hass)
    assert (state(hass, "sensor.shed"), repairs(hass)) == ("idle", {})
    assert er.async_get(hass).async_get("sensor.shed").device_id == device.device_id


async def test_the_flow_shows_what_the_device_holds_and_sends_nothing_unasked(hass, device):
    device.change_settings(cell_overvoltage_v=3.6, balance_delta_v=0.02)
    flow = await Flow.start(hass, "device")
    assert flow.values == {"chemistry": "lfp", "capacity_ah": 280}
    await flow.answer()
    assert flow.values["cell_overvoltage_v"] == 3.6
    await flow.answer(add_to_energy=False)
    assert flow.type == "create_entry"
    assert device.calls == []
    assert (await async_get_manager(hass)).data is None


async def test_a_new_capacity_rescales_defaults_and_keeps_what_was_chosen(hass, device):
    device.change_settings(discharge_overcurrent_a=120)
    flow = await at_limits(hass, capacity_ah=100)
    await flow.answer()
    assert (device.settings["charge_overcurrent_a"], device.settings["discharge_overcurrent_a"]) == (100, 120)


@pytest.mark.parametrize(
    ("typed", "errors", "message"),
    [
        ({"cell_overvoltage_v": 4.2}, "cell_overvoltage_v", "Cell over-voltage must be at most 3.75 V."),
        (
            {"cell_overvoltage_release_v": 3.7},
            "cell_overvoltage_release_v",
            "Over-voltage release must be at most 3.6 V to stay below Cell over-voltage.",
        ),
        (
            {"cell_overvoltage_v": 3.4},
            "cell_overvoltage_v",
            "Cell over-voltage must be at least 3.45 V to stay above Over-voltage release.",
        ),
    ],
)
async def test_an_impossible_limit_is_refused_beside_its_field_field_failure_20(hass, device, typed, errors, message):
    flow = await at_limits(hass)
    await flow.answer(**typed)
    assert flow.errors == {errors: message}
    assert typed.items() <= flow.values.items()
    assert device.calls == []
    await flow.answer(cell_overvoltage_v=3.6, cell_overvoltage_release_v=3.4)
    assert flow.type == "create_entry"


async def test_the_boards_rating_bounds_the_form(hass):
    FakeDevice(hass, ratings={"charge_current_a": 100})
    flow = await at_limits(hass)
    assert flow.help("charge_overcurrent_a").endswith("From 0.005 A to 100 A; default 100 A.")
    await flow.answer(charge_overcurrent_a=150)
    assert flow.errors["charge_overcurrent_a"].endswith("must be at most 100 A.")


async def test_an_impossible_capacity_is_refused_on_the_first_page(hass, device):
    flow = await Flow.start(hass, "device")
    await flow.answer(capacity_ah=0)
    assert flow.errors == {"capacity_ah": "Capacity must be at least 0.01 Ah."}


async def test_the_devices_own_refusal_appears_beside_the_field(hass, device):
    flow = await at_limits(hass)
    device.refusal = "cell_undervoltage_v: must be at least 2.7"
    await flow.answer(cell_undervoltage_v=2.6)
    assert flow.errors == {"cell_undervoltage_v": "Shed refused Cell under-voltage: must be at least 2.7"}


async def test_a_change_on_the_device_during_the_flow_is_not_overwritten(hass, device):
    flow = await at_limits(hass)
    device.change_settings(cell_undervoltage_v=2.8)
    await flow.answer(cell_overvoltage_v=3.6)
    assert "changed on the device" in flow.errors["base"]
    assert flow.values["cell_undervoltage_v"] == 2.8
    await flow.answer(cell_overvoltage_v=3.6)
    assert (device.settings["cell_overvoltage_v"], device.settings["cell_undervoltage_v"]) == (3.6, 2.8)


async def test_temperatures_are_in_the_homes_unit_field_failure_36(hass, device):
    hass.config.units = US_CUSTOMARY_SYSTEM
    device.change_settings(charge_temperature_max_c=40, discharge_temperature_max_c=51.234)
    flow = await at_limits(hass)
    assert (flow.values["charge_temperature_min_c"], flow.unit("charge_temperature_min_c")) == (32, "°F")
    await flow.answer(charge_temperature_max_c=150)
    assert flow.errors["charge_temperature_max_c"].endswith("must be at most 140 °F.")
    await flow.answer(charge_temperature_max_c=113)
    assert device.calls == [("apply_settings", {"settings": "charge_temperature_max_c=45,revision=2"})]


async def test_one_of_several_devices_is_picked_and_not_offered_again(hass, device):
    barn = FakeDevice(hass, "Barn")
    flow = await Flow.start(hass, "device")
    assert flow.options("device_id") == [device.device_id, barn.device_id]
    for answer in ({"device_id": barn.device_id}, {}, {}):
        await flow.answer(**answer)
    assert flow.result["title"] == "Barn"
    flow = await Flow.start(hass, "device")
    assert flow.result["description_placeholders"]["name"] == "Shed"


async def test_without_a_new_device_the_flow_says_what_to_do(hass, battery):
    assert "ESPHome integration first" in (await Flow.start(hass, "device")).reason


async def test_an_offline_device_can_be_waited_for(hass, device):
    device.set_online(False)
    flow = await Flow.start(hass, "device")
    assert (flow.step, flow.errors) == ("connect", {})
    await flow.answer()
    assert "not answering" in flow.errors["base"]
    device.set_online(True)
    await flow.answer()
    assert flow.step == "battery"


@pytest.mark.parametrize(
    "spoil", [lambda d: d.set(api_version=2), lambda d: d.change_settings(chemistry="solid_state")]
)
async def test_newer_firmware_is_not_guessed_at(hass, device, spoil):
    spoil(device)
    assert "Update the Cellwarden integration" in (await Flow.start(hass, "device")).errors["base"]


async def test_mdns_discovers_a_device_before_esphome_has_it(hass):
    flow = await Flow.discover(hass, "zeroconf", announcement("00:00:00:00:00:01"))
    assert flow.step == "connect"
    assert (await Flow.discover(hass, "zeroconf", announcement("00:00:00:00:00:01"))).result[
        "reason"
    ] == "already_in_progress"
    FakeDevice(hass)
    await flow.open()
    assert flow.step == "battery"
    await flow.answer()
    await flow.answer()
    assert (await Flow.discover(hass, "zeroconf", announcement("00:00:00:00:00:01"))).result[
        "reason"
    ] == "already_configured"
    assert (await Flow.discover(hass, "zeroconf", announcement(None))).type == "abort"


async def test_once_loaded_it_discovers_devices_from_the_registry(hass, device):
    assert await async_setup_component(hass, DOMAIN, {DOMAIN: {}})
    FakeDevice(hass, "Barn")
    await hass.async_block_till_done(wait_background_tasks=True)
    flows = hass.config_entries.flow.async_progress()
    assert sorted(flow["context"]["title_placeholders"]["name"] for flow in flows) == ["Barn", "Shed"]


async def test_reconfigure_changes_the_chemistry_as_one_unit(hass, device, battery):
    device.change_settings(cell_overvoltage_v=3.6)
    flow = await Flow.reconfigure(hass, battery)
    await flow.answer(chemistry="lto")
    assert flow.values["cell_overvoltage_v"] == 2.85
    assert "add_to_energy" not in flow.values
    await flow.answer()
    assert flow.result["reason"] == "reconfigure_successful"
    assert (len(device.calls), device.settings["chemistry"]) == (1, "lto")


async def test_a_deleted_device_is_replaced_under_the_same_entities(hass, device, battery):
    dr.async_get(hass).async_remove_device(device.device_id)
    await settle(hass)
    assert (state(hass, "sensor.shed"), list(repairs(hass))) == ("offline", ["source_missing"])
    await hass.config_entries.async_reload(battery.entry_id)
    assert (battery.state.value, list(repairs(hass))) == ("setup_retry", ["source_missing"])

    new = FakeDevice(hass, "New board")
    flow = await Flow.reconfigure(hass, battery)
    for answer in ({"device_id": new.device_id}, {}, {}):
        await flow.answer(**answer)
    assert (state(hass, "sensor.shed"), repairs(hass), battery.unique_id) == ("idle", {}, new.mac)
