import pytest

CHARGER, INVERTER = "input_boolean.charger", "input_boolean.inverter"


async def install(house, **inputs):
    await house.install("between_two_levels", chargers=[CHARGER], loads=[INVERTER], **inputs)


async def follow(house, levels):
    """What is on at each state of charge in turn: C for the charger and D for the inverter."""
    seen = []
    for level in levels:
        await house.set_soc(level)
        await house.wait(minutes=1)
        seen.append("C" * house.is_on(CHARGER) + "D" * house.is_on(INVERTER))
    return " ".join(seen)


@pytest.mark.parametrize("levels", [{}, {"low": 90, "high": 20}], ids=["in order", "swapped"])
async def test_each_direction_stops_at_its_level_and_returns_five_points_from_it(house, levels):
    await install(house, **levels)
    assert await follow(house, [50, 90, 89.9, 90.1, 86, 85, 20, 24, 25]) == "CD D D D D CD C C CD"


async def test_whole_cycles_turn_round_only_at_the_ends(house):
    await install(house, cycle=True)
    assert await follow(house, [50, 21, 20, 50, 89, 90, 50]) == "D D C C C D D"


async def test_crossing_a_level_acts_at_once(house):
    await install(house)
    await follow(house, [50])
    await house.set_soc(91)
    assert not house.is_on(CHARGER)


async def test_an_unknown_state_of_charge_is_not_an_empty_battery(house):
    await install(house, cycle=True)
    assert await follow(house, [95, None, 60]) == "D D D"


async def test_a_cycle_goes_on_after_a_restart_that_reset_the_switches(house):
    await install(house, cycle=True)
    await follow(house, [15, 50])
    async with house.switched_off():
        await house.turn(CHARGER, "off")
        await house.turn(INVERTER, "on")
    assert await follow(house, [55]) == "C"


async def test_charging_waits_out_a_fault_and_then_goes_on(house):
    await install(house, cycle=True)
    await follow(house, [15])
    await house.set_faults(charge_too_cold="trip")
    assert await follow(house, [50]) == ""
    await house.set_faults()
    assert await follow(house, [50]) == "C"
