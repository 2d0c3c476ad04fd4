from datetime import UTC, timedelta

import pytest
from homeassistant.util import dt as dt_util

from tests.ha.blueprints import price_sources

CHARGER, INVERTER = "input_boolean.charger", "input_boolean.inverter"
CLOCKS_BACK, CLOCKS_FORWARD = "2026-10-25 00:00", "2027-03-28 00:00"


def slots(prices, minutes=60):
    """From the last midnight on."""
    first, length = dt_util.start_of_local_day().astimezone(UTC), timedelta(minutes=minutes)
    return [(first + n * length, first + (n + 1) * length, price) for n, price in enumerate(prices)]


async def install(house, **inputs):
    await house.set_soc(50)
    await house.install("cheapest_hours", **inputs)


async def follow(house, count, minutes=60):
    """What is asked of the device in each of the next periods: Charge, Discharge, Hold, or a dot."""
    seen = ""
    for number in range(count):
        await house.wait(minutes=minutes if number else 5, in_one_step=True)
        seen += house.request_in_force()[0].upper().replace("N", ".")
    return seen


@pytest.mark.parametrize("source", price_sources.ALL, ids=lambda source: source.__name__)
async def test_each_source_gives_the_same_plan_on_a_day_of_25_hours(house, source):
    await house.set_clock(CLOCKS_BACK, "Europe/Helsinki")
    prices = [0.20, 0.21, 0.22, 0.21, -0.01, 0.05, *[0.2] * 12, 0.5, 0.3, 0.45, 0.2, 0.2, 0.2, 0.1]
    await install(house, prices=source(house.hass, slots(prices)), dear_h=2)
    assert await follow(house, 25) == "....CC............D.D...C"


async def test_quarter_hours_add_up_to_the_hours_asked_for_on_a_day_of_23(house):
    await house.set_clock(CLOCKS_FORWARD, "Europe/Madrid")
    prices = [0.3] * 92
    prices[1], prices[7], prices[8], prices[10] = 0.1, 0.12, 0.11, 0.13
    await install(house, prices=price_sources.entso_e(house.hass, slots(prices, 15)), cheap_h=0.75, dear_h=0)
    assert await follow(house, 12, minutes=15) == ".C.....CC..."


@pytest.mark.parametrize(
    ("prices", "plan"),
    [([0.1] * 7 + [0.3] * 17, "CCC....DDD.."), ([0.20, 0.22] * 12, "............"), ([0.0] * 24, "............")],
    ids=["two rates", "not worth the losses", "flat"],
)
async def test_equal_and_nearly_equal_prices(house, prices, plan):
    await house.set_clock("2026-12-01 00:00", "Europe/Madrid")
    await install(house, prices=price_sources.entso_e(house.hass, slots(prices)))
    assert await follow(house, 12) == plan


@pytest.mark.parametrize("trouble", ["unavailable", "yesterday's prices", "no state of charge"])
async def test_without_what_it_needs_it_hands_the_battery_back(house, trouble):
    await house.set_clock("2026-12-01 00:00", "Europe/Madrid")
    day = slots([0.1] * 7 + [0.3] * 17)
    await install(house, prices=price_sources.entso_e(house.hass, day), hold=True)
    assert await follow(house, 1) == "C"
    if trouble == "unavailable":
        house.hass.states.async_set(price_sources.PRICE, "unavailable")
    elif trouble == "yesterday's prices":
        price_sources.entso_e(house.hass, [(a - timedelta(days=1), b, price) for a, b, price in day])
    else:
        await house.set_soc(None)
    await house.wait(minutes=15)
    assert [mode for mode, *_ in house.requests] == ["charge", "none"]


@pytest.mark.parametrize(
    ("day", "plan"), [(CLOCKS_BACK, "CCCCCHHHHHHHHHHHHHDDDDHHC"), (CLOCKS_FORWARD, "CCCHHHHHHHHHHHHHDDDDHHC")]
)
async def test_fixed_times_follow_the_local_clock_over_midnight(house, day, plan):
    await house.set_clock(day, "Europe/Madrid")
    await install(house, cheap_from="23:00:00", cheap_until="04:00:00", hold=True)
    assert await follow(house, len(plan)) == plan


async def test_a_weekend_may_have_no_dear_hours(house):
    await house.set_clock("2026-12-04 18:00", "Europe/Madrid")
    await install(house, dear_at_weekends=False)
    assert await follow(house, 4, minutes=24 * 60) == "D..D"


async def test_switches_stop_at_the_levels_without_chatter(house):
    seen = []
    await house.set_clock("2026-12-01 01:00", "Europe/Madrid")
    await install(house, chargers=[CHARGER], inverters=[INVERTER], full=90)
    for clock, levels in [("01:00", [50, 89, 90, 89, 86]), ("18:00", [50, 20, 21])]:
        await house.set_clock(f"2026-12-01 {clock}", "Europe/Madrid")
        for level in levels:
            await house.set_soc(level)
            await house.wait(minutes=5)
            seen.append("C" * house.is_on(CHARGER) + "D" * house.is_on(INVERTER) or ".")
    assert "".join(seen) == "CC..CD.."
    assert house.requests == []


async def test_a_request_lapses_without_home_assistant_and_returns_with_it(house):
    await house.set_clock("2026-12-01 01:00", "Europe/Madrid")
    await install(house)
    assert await follow(house, 1) == "C"
    async with house.switched_off(minutes=7):
        assert house.request_in_force() == "none"
    assert await follow(house, 1) == "C"
