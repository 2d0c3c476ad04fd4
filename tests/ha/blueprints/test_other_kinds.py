"""Every blueprint, given a monitor or a bank in place of a device."""

import pytest
from pytest_homeassistant_custom_component.common import async_mock_service

from tests.ha.helpers import add_monitor, put, settle

CHARGER, INVERTER = "input_boolean.charger", "input_boolean.inverter"
GRID, FORECAST = "sensor.grid", "sensor.tomorrow"


async def monitors(house):
    """A bank of two. Both follow one state of charge."""
    await house.use_monitor(temperatures=[put(house.hass, "probe", 20, "°C")])
    sources = {"soc": "sensor.jk_soc", "power": put(house.hass, "boat_power", 0, "W")}
    await house.use_bank(house.entry, await add_monitor(house.hass, sources, "Boat"))


@pytest.fixture(params=["monitor", "bank of devices", "bank of monitors"])
async def level(request, house):
    """Sets the state of charge, and lets two minutes pass."""
    barn = None
    if request.param == "monitor":
        await house.use_monitor()
    elif request.param == "bank of monitors":
        await monitors(house)
    else:
        barn = await house.use_bank()

    async def set_level(percent):
        put(house.hass, "jk_soc", percent, "%")
        for device in (house.device, barn) if barn else ():
            device.set(state_of_charge=percent)
        await house.wait(minutes=2)

    await set_level(50)
    return set_level


async def follow(house, level, levels, switch):
    seen = []
    for percent in levels:
        await level(percent)
        seen.append(house.is_on(switch))
    return seen


async def test_between_two_levels(house, level):
    await house.install("between_two_levels", chargers=[CHARGER])
    assert await follow(house, level, [50, 90, 85], CHARGER) == [True, False, True]


async def test_solar_surplus(house, level):
    put(house.hass, "grid", -1000, "W")
    await house.install("solar_surplus", grid=GRID, chargers=[CHARGER], patience_min=0)
    assert await follow(house, level, [50, 100], CHARGER) == [True, False]


async def test_cheapest_hours(house, level):
    await house.set_clock("2026-10-02 05:52", "Europe/Madrid")
    await house.install("cheapest_hours", chargers=[CHARGER])
    assert await follow(house, level, [50] * 4, CHARGER) == [False, True, True, False]


async def test_forecast_reserve(house, level):
    await house.add_numbers(lowest={"min": 0, "max": 100, "initial": 5})
    await house.install("forecast_reserve", forecast=FORECAST, inverters=["input_number.lowest"])
    put(house.hass, "tomorrow", 9, "kWh")
    await level(50)
    assert house.number("lowest") == 35


async def test_shed_loads(house, level):
    await house.turn(INVERTER, "on")
    await house.install("shed_loads", loads=[INVERTER])
    assert await follow(house, level, [41, 40, 50], INVERTER) == [True, False, True]


async def test_generator(house, level):
    await house.install("generator", generator=CHARGER, shortest_min=1)
    assert await follow(house, level, [26, 25, 80], CHARGER) == [False, True, False]


async def test_pass_limits_leaves_a_healthy_batterys_equipment_on(house, level):
    await house.install("pass_limits", chargers=[CHARGER], inverters=[INVERTER])
    await level(50)
    assert (house.is_on(CHARGER), house.is_on(INVERTER)) == (True, True)


async def test_notify(house, level):
    sent = async_mock_service(house.hass, "notify", "send_message")
    await house.install("notify", recipients=["notify.phone"])
    for percent in (15, 30):
        await level(percent)
    assert [call.data["message"] for call in sent] == ["The battery is low: 15 %", "All is well again"]


async def test_the_same_fault_in_a_second_battery_of_a_bank_is_news(house):
    barn, sent = await house.use_bank(), async_mock_service(house.hass, "notify", "send_message")
    await house.install("notify", recipients=["notify.phone"])
    for device in (barn, house.device):
        device.fault("charge_too_cold")
        await house.wait(minutes=1)
    assert [call.data["message"] for call in sent] == ["Barn: Too cold to charge", "Shed: Too cold to charge"]


async def test_a_bank_is_asked_for_the_whole_surplus(house):
    barn = await house.use_bank()
    put(house.hass, "grid", -30 * house.volts, "W")
    await house.install("solar_surplus", grid=GRID, patience_min=0)
    await house.wait(minutes=1)
    assert [house.requests[0][1], barn.calls[0][1]["current_a"]] == pytest.approx([20, 10], abs=0.1)


async def test_a_banks_devices_are_asked_to_charge_when_it_is_cheap_and_given_the_reserve(house):
    barn = await house.use_bank()
    await house.set_clock("2026-10-02 01:00", "Europe/Madrid")
    await house.install("cheapest_hours")
    await house.wait(minutes=5)
    assert (house.request_in_force(), barn.values["request"]) == ("charge", "charge")
    await house.install("forecast_reserve", forecast=FORECAST)
    await house.wait(minutes=5)
    assert (house.setting("soc_reserve_pct"), barn.settings["soc_reserve_pct"]) == (60, 60)


async def test_a_banks_limits_follow_its_weakest_device_and_go_on_without_a_silent_one(house):
    barn = await house.use_bank()
    barn.set(charge_voltage_limit=54.0, charge_current_limit=20.0)
    await house.add_numbers(
        volts={"min": 40, "max": 60, "step": 0.1, "unit_of_measurement": "V"},
        amps={"min": 0, "max": 300, "unit_of_measurement": "A"},
    )
    numbers = {"charge_voltage": ["input_number.volts"], "charge_current": ["input_number.amps"]}
    await house.install("pass_limits", raise_min=0, **numbers)
    seen = []
    for silent in (None, barn, house.device):
        if silent:
            silent.set_online(False)
        await settle(house.hass)
        await house.wait(minutes=2)
        seen.append((house.number("volts"), house.number("amps")))
    assert seen == [(54, 60), (55.2, 100), (55.2, 0)]


async def test_frost_on_one_monitor_of_a_bank_stops_the_charger(house):
    await monitors(house)
    await house.install("pass_limits", chargers=[CHARGER], inverters=[INVERTER])
    await house.wait(minutes=1)
    put(house.hass, "probe", -5, "°C")
    await house.wait(minutes=2)
    assert (house.is_on(CHARGER), house.is_on(INVERTER)) == (False, True)
