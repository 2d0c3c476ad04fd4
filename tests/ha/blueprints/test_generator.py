GENERATOR = "input_boolean.generator"


async def install(house, **inputs):
    await house.set_soc(50)
    await house.install("generator", generator=GENERATOR, **inputs)


async def runs(house, level, minutes=1):
    await house.set_soc(level)
    await house.wait(minutes=minutes, in_one_step=minutes > 30)
    return house.is_on(GENERATOR)


async def test_it_runs_from_one_level_to_the_other_for_at_least_the_shortest_run(house):
    await install(house)
    assert not await runs(house, 26)
    assert await runs(house, 25)
    assert await runs(house, 80, minutes=19)
    assert await runs(house, 79, minutes=5)
    assert not await runs(house, 80)


async def test_the_longest_run_is_counted_through_a_restart_and_a_clock_change_and_a_rest_follows(house):
    await house.set_clock("2026-10-25 01:00", "Europe/Madrid")
    await install(house, longest_min=180)
    assert await runs(house, 20)
    async with house.switched_off(minutes=150):
        await house.turn(GENERATOR, "off")
        await house.turn(GENERATOR, "on")
    assert await runs(house, 20, minutes=29)
    assert not await runs(house, 20)
    assert not await runs(house, 20, minutes=30)
    assert await runs(house, 20)


async def test_an_unknown_state_of_charge_neither_starts_it_nor_keeps_it_running_for_ever(house):
    await install(house)
    assert not await runs(house, None, minutes=10)
    assert await runs(house, 20)
    await house.set_online(False)
    await house.wait(minutes=359, in_one_step=True)
    assert house.is_on(GENERATOR)
    await house.wait(minutes=1)
    assert not house.is_on(GENERATOR)


async def test_a_run_started_by_hand_is_left_alone(house):
    await install(house)
    await house.turn(GENERATOR, "on")
    assert await runs(house, 95, minutes=600)


async def test_a_stop_by_hand_is_followed_by_the_rest(house):
    await install(house)
    assert await runs(house, 20)
    await house.turn(GENERATOR, "off")
    assert not await runs(house, 20, minutes=30)


async def test_in_quiet_hours_it_runs_only_when_urgent_and_only_briefly(house):
    await house.set_clock("2026-12-01 23:00", "Europe/Madrid")
    await install(house, quiet_from="22:00:00", quiet_until="07:00:00")
    assert not await runs(house, 13)
    assert await runs(house, 12)
    assert await runs(house, 21, minutes=60)
    assert not await runs(house, 22, minutes=2)
    await house.wait(minutes=1)
    assert await runs(house, 22, minutes=7 * 60)
