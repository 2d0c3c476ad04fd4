import random

import pytest

from custom_components.cellwarden import insight
from tests.ha.helpers import advance, settle, state

WEEK_S = 7 * 86400
CAPACITY_KWH = 14.336


def history(weeks, points_a_year, start=98.0, noise=lambda: 0.0):
    samples = []
    for week in range(weeks):
        health = start + points_a_year * week * WEEK_S / insight.YEAR_S + noise()
        insight.add_sample(samples, insight.Sample(week * WEEK_S, health))
    return samples


async def test_efficiency_is_unknown_at_first_and_allows_for_what_is_stored(hass, freezer, device, battery):
    charged = discharged = 0.0
    soc, seen = 60, []
    for _ in range(7):
        for target in (90, 45, 15):
            moved_kwh = (target - soc) / 100 * CAPACITY_KWH
            charged, discharged, soc = charged + max(moved_kwh, 0) / 0.92, discharged - min(moved_kwh, 0), target
            device.set(energy_in=charged, energy_out=discharged, state_of_charge=soc)
            await advance(hass, freezer, 4 * 3600)
        seen.append(state(hass, "sensor.shed_round_trip_efficiency"))
    assert (seen[:3], seen[-1]) == (["unknown"] * 3, 92)


def test_without_a_state_of_charge_efficiency_needs_many_cycles():
    marks = [insight.Mark(10 * cycle, 9 * cycle, None) for cycle in range(26)]
    assert (insight.round_trip_efficiency(marks[:25]), insight.round_trip_efficiency(marks)) == (None, 90)


def test_more_out_than_in_is_a_measuring_error():
    assert insight.round_trip_efficiency([insight.Mark(10 * cycle, 11 * cycle, 5) for cycle in range(9)]) is None


async def test_remaining_life_waits_for_evidence_and_survives_a_restart(hass, freezer, device, battery):
    for week in range(53):
        device.set(health=96 - 4 * week / 52)
        await advance(hass, freezer, WEEK_S - 1)
        if week == 10:
            assert (state(hass, "sensor.shed_health_trend"), state(hass, "sensor.shed_remaining_life")) == (
                "unknown",
            ) * 2
        freezer.tick(1)
    await hass.config_entries.async_reload(battery.entry_id)
    await settle(hass)
    life = hass.states.get("sensor.shed_remaining_life")
    assert (state(hass, "sensor.shed_health_trend"), float(life.state)) == (-4, pytest.approx(3, abs=0.1))
    assert 2 < life.attributes["low"] < 3 < life.attributes["high"] < 5
    device.change_settings(capacity_ah=314)
    await settle(hass)
    assert state(hass, "sensor.shed_remaining_life") == "unknown"


def test_a_fall_within_the_doubt_gives_no_life():
    assert insight.health_trend(history(20, -2)).life is None


def test_a_worn_battery_has_none_left():
    assert insight.health_trend(history(20, -2, start=79)).life.high == 0


def test_new_cells_or_a_clock_set_back_start_afresh():
    samples = history(60, -10)
    insight.add_sample(samples, insight.Sample(61 * WEEK_S, 100))
    assert len(samples) == 1
    insight.add_sample(samples, insight.Sample(5 * WEEK_S, 99))
    assert samples == [(5 * WEEK_S, 99)]


def test_the_range_holds_the_truth_under_noise():
    rng = random.Random(3)
    true_years = 18 / 3 - 77 * WEEK_S / insight.YEAR_S
    lives = [insight.health_trend(history(78, -3, noise=lambda: rng.gauss(0, 1.5))).life for _ in range(100)]
    assert sum(life.low <= true_years <= life.high for life in lives) >= 95
    assert max(life.low for life in lives) > true_years / 2
