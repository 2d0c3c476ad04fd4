import pytest

from tests.ha.helpers import put

CHARGER, INVERTER = "input_boolean.charger", "input_boolean.inverter"


@pytest.fixture
async def house(house):
    await house.add_numbers(
        volts={"min": 40, "max": 60, "step": 0.1, "unit_of_measurement": "V", "initial": 58},
        east={"min": 0, "max": 35, "step": 0.5, "unit_of_measurement": "A", "initial": 35},
        west={"min": 2000, "max": 70000, "step": 1000, "unit_of_measurement": "mA", "initial": 70000},
        output={"min": 0, "max": 20, "step": 0.1, "unit_of_measurement": "kW", "initial": 20},
    )
    await house.set_limits(volts=55.2, charge_a=100, discharge_a=100)
    await house.install(
        "pass_limits",
        charge_voltage=["input_number.volts"],
        charge_current=["input_number.east", "input_number.west"],
        discharge_current=["input_number.output"],
        chargers=[CHARGER],
        inverters=[INVERTER],
    )
    await house.wait(seconds=5)
    return house


def equipment(house):
    return [*map(house.number, ("volts", "east", "west")), house.is_on(CHARGER), house.is_on(INVERTER)]


async def test_limits_arrive_shared_in_each_unit_and_within_each_range(house):
    assert equipment(house) == [55.2, 35, 50000, True, True]
    assert 0 <= house.volts * 100 / 1000 - house.number("output") < 0.1


async def test_a_lower_limit_is_rounded_down_and_passed_at_once_and_a_higher_one_waits(house):
    await house.set_limits(volts=54.49, charge_a=21.9, discharge_a=100)
    await house.wait(seconds=5)
    assert equipment(house) == [54.4, 10.5, 10000, True, True]
    await house.set_limits(volts=55.2, charge_a=60, discharge_a=100)
    await house.wait(minutes=4)
    assert equipment(house) == [54.4, 10.5, 10000, True, True]
    await house.wait(minutes=1)
    assert equipment(house) == [55.2, 30, 30000, True, True]


async def test_a_limit_below_what_a_charger_can_do_switches_it_off(house):
    await house.set_limits(volts=55.2, charge_a=3, discharge_a=100)
    await house.wait(seconds=5)
    assert equipment(house) == [55.2, 1.5, 2000, False, True]


async def test_a_trip_stops_its_own_direction_without_waiting_and_its_end_soon_restarts_it(house):
    await house.set_faults(cell_overvoltage="trip")
    assert equipment(house) == [55.2, 0, 2000, False, True]
    await house.set_faults()
    await house.wait(seconds=20)
    assert equipment(house) == [55.2, 35, 50000, True, True]


async def test_a_silent_battery_stops_charging_but_does_not_black_out_the_house(house):
    output = house.number("output")
    await house.set_online(False)
    await house.wait(seconds=50)
    assert equipment(house) == [55.2, 35, 50000, True, True]
    await house.wait(seconds=15)
    assert [*equipment(house), house.number("output")] == [55.2, 0, 2000, False, True, output]


async def test_equipment_that_forgot_its_limit_during_a_restart_gets_it_again(house):
    async with house.switched_off():
        house.hass.states.async_set("input_number.volts", 58, house.hass.states.get("input_number.volts").attributes)
        house.hass.states.async_set("input_number.east", "unavailable")
    await house.wait(seconds=5)
    assert house.number("volts") == 55.2


async def test_another_makers_battery_works_the_switches_and_30_fahrenheit_stops_the_charger(house):
    probe = put(house.hass, "probe", 60, "°F")
    await house.use_monitor(temperatures=[probe])
    await house.install("pass_limits", charge_current=["input_number.east"], chargers=[CHARGER], inverters=[INVERTER])
    await house.wait(minutes=2)
    assert equipment(house) == [55.2, 35, 50000, True, True]
    put(house.hass, "probe", 30, "°F")
    await house.wait(minutes=2)
    assert equipment(house) == [55.2, 35, 50000, False, True]
