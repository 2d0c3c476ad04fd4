import pytest

CHARGER, GRID = "input_boolean.charger", "sensor.grid"


async def install(house, **inputs):
    await house.set_soc(50)
    await house.set_power(0)
    await house.install("solar_surplus", grid=GRID, **inputs)


async def weather(house, grid, minutes, unit="W"):
    house.hass.states.async_set(GRID, grid, {"unit_of_measurement": unit})
    await house.wait(minutes=minutes)
    return house.is_on(CHARGER)


@pytest.mark.parametrize(("grid", "unit", "positive"), [(-600, "W", False), (-0.6, "kW", False), (600, "W", True)])
async def test_a_lasting_surplus_starts_the_charger(house, grid, unit, positive):
    await install(house, chargers=[CHARGER], start_w=500, export_is_positive=positive)
    assert not await weather(house, -grid, 5, unit)
    assert not await weather(house, grid, 3, unit)
    assert await weather(house, grid, 1, unit)


async def test_neither_its_own_draw_nor_a_passing_cloud_stops_the_charger(house):
    await install(house, chargers=[CHARGER], start_w=500)
    await weather(house, -600, 4)
    assert await weather(house, 50, 10)
    assert await weather(house, 400, 2)
    assert await weather(house, 0, 1)
    assert await weather(house, 400, 3)
    assert not await weather(house, 400, 1)


async def test_what_the_battery_itself_exports_is_no_surplus(house):
    await install(house, chargers=[CHARGER])
    await house.set_power(-900)
    assert not await weather(house, -1000, 10)


@pytest.mark.parametrize("level", [100, None])
async def test_a_full_or_unknown_battery_stops_the_charger(house, level):
    await install(house, chargers=[CHARGER], patience_min=0)
    assert await weather(house, -1000, 1)
    await house.set_soc(level)
    assert not await weather(house, -1000, 1)


async def test_a_lost_meter_stops_the_charger_across_a_restart(house):
    await install(house, chargers=[CHARGER])
    await weather(house, -1000, 4)
    assert await weather(house, "unavailable", 2)
    async with house.switched_off(minutes=2):
        pass
    assert not await weather(house, "unavailable", 1)


async def test_a_device_is_asked_for_the_current_that_leaves_nothing_exported(house):
    await install(house, patience_min=0)
    await weather(house, -10 * house.volts, 1)
    await house.set_power(10 * house.volts)
    await weather(house, 2 * house.volts, 1)
    await weather(house, 20 * house.volts, 5)
    assert [(mode, round(current)) for mode, current, _ in house.requests] == [
        ("charge", 10),
        ("charge", 8),
        ("none", 0),
    ]
    assert all(60 < seconds <= 360 for _, _, seconds in house.requests[:2])


async def test_a_cloud_never_asks_for_zero_which_would_mean_full_current(house):
    await install(house)
    await weather(house, -1000, 4)
    await weather(house, 500, 1)
    assert house.requests[-1][:2] == ("charge", pytest.approx(0.1))


async def test_30_fahrenheit_counts_as_freezing_field_failure_36(house):
    house.hass.states.async_set("sensor.probe", 30, {"unit_of_measurement": "°F", "device_class": "temperature"})
    await house.use_monitor(temperatures=["sensor.probe"])
    await house.install("solar_surplus", grid=GRID, chargers=[CHARGER])
    assert not await weather(house, -1000, 10)
    house.hass.states.async_set("sensor.probe", 60, {"unit_of_measurement": "°F", "device_class": "temperature"})
    assert await weather(house, -1000, 10)
