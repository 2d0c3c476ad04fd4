"""Another maker's battery."""

from datetime import timedelta

import pytest
from homeassistant.helpers import entity_registry as er

from tests.ha.helpers import act, add_monitor, advance, put, repairs, settle, state


def totals_wh(hass):
    return [1000 * state(hass, f"sensor.van_energy_{way}") for way in ("charged", "discharged")]


def attribute(hass, name):
    return hass.states.get("sensor.van").attributes[name]


def cells(hass, *volts):
    return [put(hass, f"cell_{number}", value, "V") for number, value in enumerate(volts, 1)]


async def test_a_short_burst_is_not_spread_over_the_idle_time_field_failure_33(hass, freezer):
    await add_monitor(hass, {"power": put(hass, "power", 0, "W")})
    await advance(hass, freezer, 80 * 3600)
    put(hass, "power", 700, "W")
    await advance(hass, freezer, 10)
    put(hass, "power", 0, "W")
    await advance(hass, freezer, 120, step=30)
    assert totals_wh(hass) == [pytest.approx(1.94, abs=0.01), 0]


@pytest.mark.parametrize(
    ("positive", "readings"),
    [
        ("discharging", {"voltage": (52, "V"), "current": (-20, "A")}),
        ("charging", {"voltage": (52000, "mV"), "current": (20000, "mA")}),
        ("discharging", {"voltage": (52, "v"), "power": (-1.04, "kW")}),
        ("discharging", {"current": (-20, "A"), "power": (1040, "W")}),
    ],
)
async def test_any_unit_and_either_sign_count_the_right_way_field_failure_34(hass, freezer, positive, readings):
    sources = {role: put(hass, role, *reading) for role, reading in readings.items()}
    await add_monitor(hass, sources, positive=positive, charge_overcurrent_a=15)
    await advance(hass, freezer, 3600, step=600)
    assert totals_wh(hass) == [pytest.approx(1040), 0]
    assert state(hass, "sensor.van_discharge_power") == -1040
    assert (attribute(hass, "faults"), attribute(hass, "blocks")) == (["charge_overcurrent"], ["charge"])


async def test_nothing_is_counted_through_an_outage_or_a_garbled_reading(hass, freezer):
    await add_monitor(hass, {"power": put(hass, "power", -360, "W")})
    for value, seconds in ((-360, 10), ("unavailable", 3600), ("nan", 60), (4.2e9, 60), (-360, 10), (0, 120)):
        put(hass, "power", value, "W")
        await advance(hass, freezer, seconds)
    await advance(hass, freezer, 120)
    assert totals_wh(hass) == [0, pytest.approx(2)]


async def test_a_source_that_freezes_under_current_goes_offline(hass, freezer):
    await add_monitor(hass, {"power": put(hass, "power", -1000, "W")})
    await advance(hass, freezer, 6 * 3600, step=300)
    assert (state(hass, "sensor.van"), list(repairs(hass))) == ("offline", ["monitor_silent"])
    assert totals_wh(hass)[1] == pytest.approx(2000, abs=100)


async def test_a_counter_is_preferred_to_power_in_its_direction(hass, freezer):
    await add_monitor(hass, {"power": put(hass, "power", 3600, "W"), "energy_in": put(hass, "in", 7, "kWh")})
    await advance(hass, freezer, 100)
    put(hass, "in", 7.09, "kWh")
    put(hass, "power", -3600, "W")
    await advance(hass, freezer, 120, step=120)
    assert totals_wh(hass) == [pytest.approx(90), pytest.approx(120)]


@pytest.mark.parametrize(
    ("value", "unit", "percent"),
    [
        (63, "%", 63),
        (63, None, 63),
        (101, "%", 100),
        (255, "%", "unknown"),
        (70, "Ah", 25),
        (7168, "Wh", 50),
        (0, "%", 0),
    ],
)
async def test_state_of_charge_comes_from_any_measure(hass, value, unit, percent):
    await add_monitor(hass, {"soc": put(hass, "soc", value, unit), "voltage": put(hass, "volts", 53, "V")})
    assert state(hass, "sensor.van_state_of_charge") == percent


async def test_a_high_cell_warns_after_its_delay_and_never_claims_a_trip(hass, freezer, announced):
    entry = await add_monitor(hass, {"cells": cells(hass, 3.45, 3.45, 3.45, 3.45)}, series=4)
    for volts, seconds in ((3.7, 0.5), (3.45, 10), (3.63, 1), (3.7, 1)):
        put(hass, "cell_3", volts, "V")
        await advance(hass, freezer, seconds)
    assert [(event["event_type"], event["message"]) for event in announced] == [
        ("warning", "Cell over-voltage: cell 3, 3.63 V, limit 3.625 V"),
        ("warning", "Cell over-voltage: cell 3, 3.7 V, limit 3.65 V"),
    ]
    cells(hass, 3.39, 3.39, 3.5, 3.39)
    await hass.config_entries.async_reload(entry.entry_id)
    await advance(hass, freezer, 60, step=10)
    assert (state(hass, "sensor.van"), attribute(hass, "blocks"), len(announced)) == ("warning", ["charge"], 2)
    put(hass, "cell_3", 3.39, "V")
    await advance(hass, freezer, 6)
    assert (state(hass, "sensor.van"), announced[-1]["event_type"]) == ("idle", "cleared")


async def test_30_fahrenheit_is_freezing_field_failure_36(hass, freezer):
    await add_monitor(hass, {"voltage": put(hass, "volts", 53, "V"), "temperatures": [put(hass, "probe", 30, "°F")]})
    await advance(hass, freezer, 3)
    assert (attribute(hass, "faults"), attribute(hass, "blocks")) == (["charge_too_cold"], ["charge"])


async def test_a_lead_acid_battery_is_watched_by_its_voltage_alone(hass, freezer):
    await add_monitor(hass, {"voltage": put(hass, "volts", 11, "V")}, series=6, chemistry="lead_acid_gel")
    await advance(hass, freezer, 3)
    assert (await act(hass, "get_status", "sensor.van"))["faults"][0]["limit"] == 11.1
    assert hass.states.get("sensor.van_energy_charged") is None


async def test_a_silent_cell_is_named_and_is_never_a_zero(hass, freezer, announced):
    await add_monitor(hass, {"cells": cells(hass, 3.3, 3.3, 3.3, 3.3)}, series=4)
    put(hass, "cell_2", "unavailable", "V")
    await advance(hass, freezer, 70, step=10)
    assert [(event["fault"], event["number"]) for event in announced] == [("cell_sensor", 2)]
    status = await act(hass, "get_status", "sensor.van")
    assert (status["voltage_v"], [cell["voltage_v"] for cell in status["cells"]]) == (None, [3.3, None, 3.3, 3.3])


async def test_a_source_may_be_renamed_and_its_deletion_is_reported_field_failure_37(hass, freezer):
    registry = er.async_get(hass)
    source = registry.async_get_or_create("sensor", "jk_bms", "in", suggested_object_id="in")
    put(hass, "in", 100, "kWh")
    await add_monitor(hass, {"energy_in": source.id})
    registry.async_update_entity("sensor.in", new_entity_id="sensor.renamed")
    hass.states.async_remove("sensor.in")
    freezer.tick(timedelta(hours=1))
    put(hass, "renamed", 101, "kWh")
    await settle(hass)
    assert (state(hass, "sensor.van_energy_charged"), repairs(hass)) == (1, {})
    registry.async_remove("sensor.renamed")
    await settle(hass)
    assert repairs(hass) == {"source_missing": {"name": "Van", "sources": "Energy charged"}}
