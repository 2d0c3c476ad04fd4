import pytest

LOADS = ["input_boolean.heater", "input_boolean.pump", "input_boolean.fridge"]


@pytest.fixture
async def house(house):
    await house.set_soc(80)
    for load in LOADS:
        await house.turn(load, "on")
    await house.install("shed_loads", loads=LOADS)
    return house


async def running(house, level, minutes=1):
    await house.set_soc(level)
    await house.wait(minutes=minutes)
    return "".join(load.split(".")[1][0] for load in LOADS if house.is_on(load))


async def test_loads_go_in_order_and_return_ten_points_higher(house):
    levels = [41, 40, 30, 20, 29, 30, 40, 49, 50]
    assert [await running(house, level) for level in levels] == ["hpf", "pf", "f", "", "", "f", "pf", "pf", "hpf"]


async def test_loads_return_one_a_minute_the_most_needed_first(house):
    assert [await running(house, level) for level in (10, 90, 90, 90)] == ["", "f", "pf", "hpf"]


async def test_after_a_restart_only_what_it_shed_comes_back(house):
    await house.turn(LOADS[1], "off")
    assert await running(house, 10) == ""
    async with house.switched_off():
        await house.set_soc(90)
    assert await running(house, 90, minutes=5) == "hf"
    await house.turn(LOADS[0], "off")
    assert await running(house, 90, minutes=5) == "f"


async def test_a_level_crossed_while_home_assistant_was_off_still_sheds(house):
    async with house.switched_off():
        await house.set_soc(25)
    assert await running(house, 25) == "f"


async def test_a_short_silence_sheds_nothing_and_a_long_one_everything(house):
    await house.set_online(False)
    await house.wait(minutes=4)
    assert all(map(house.is_on, LOADS))
    await house.wait(minutes=2)
    assert not any(map(house.is_on, LOADS))


async def test_a_fault_that_stops_discharge_sheds_everything(house):
    await house.set_faults(cell_undervoltage="trip")
    assert await running(house, 80) == ""
