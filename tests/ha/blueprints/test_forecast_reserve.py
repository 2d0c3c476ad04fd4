import pytest

FORECAST = "sensor.tomorrow"


async def forecast(house, value, unit="kWh"):
    house.hass.states.async_set(FORECAST, value, {"unit_of_measurement": unit})
    await house.wait(minutes=5)
    return house.setting("soc_reserve_pct")


@pytest.fixture
async def evening(house):
    await house.set_clock("2026-10-24 18:00", "Europe/Madrid")
    await house.install("forecast_reserve", forecast=FORECAST)
    return house


async def test_the_reserve_falls_as_the_forecast_rises_in_any_unit(evening):
    forecasts = [(0, "kWh"), (3, "kWh"), (9000, "Wh"), (15, "kWh"), (0.04, "MWh")]
    assert [await forecast(evening, *each) for each in forecasts] == [60, 60, 35, 10, 10]


async def test_no_forecast_is_a_dull_day_but_a_brief_gap_changes_nothing(evening):
    assert [await forecast(evening, value) for value in ("unavailable", 20, "unknown")] == [60, 10, 10]


async def test_the_evenings_reserve_holds_through_midnight_a_clock_change_and_a_restart(evening):
    assert await forecast(evening, 2) == 60
    async with evening.switched_off(minutes=10 * 60):
        pass
    assert await forecast(evening, 20) == 60
    await evening.set_clock("2026-10-25 16:50", "Europe/Madrid")
    assert await forecast(evening, 20) == 60
    assert await forecast(evening, 20) == 10


async def test_a_missed_evening_is_a_dull_day(evening):
    assert await forecast(evening, 20) == 10
    async with evening.switched_off(minutes=32 * 60):
        pass
    assert await forecast(evening, 20) == 60


async def test_the_reserve_stays_under_the_charge_cap_and_leaves_a_later_change_alone(evening):
    await evening.set_settings(soc_cap_pct=50)
    assert await forecast(evening, 0) == 45
    await evening.set_settings(soc_reserve_pct=5)
    assert await forecast(evening, 0) == 5


async def test_a_device_that_was_offline_gets_it_on_its_return(evening):
    await evening.set_online(False)
    assert await forecast(evening, 9) == 0
    await evening.set_online(True)
    assert await forecast(evening, 9) == 35


async def test_an_inverter_takes_it_within_its_own_range(house):
    await house.set_clock("2026-10-24 18:00", "Europe/Madrid")
    await house.add_numbers(floor={"min": 15, "max": 100, "initial": 50})
    await house.install("forecast_reserve", forecast=FORECAST, inverters=["input_number.floor"])
    assert await forecast(house, 20) == 0
    assert house.number("floor") == 15
