"""Replays the tables of García, Quiles and Correcher (Sensors 23, 3417) through the shipped example's rules.

Rows are up to a minute apart, so delays and the minimum run cannot show in them and are left out.
"""

import csv
from dataclasses import replace
from itertools import pairwise

import pytest

from cellwarden._native.microgrid import Battery
from cellwarden.rules.source import read_rules

RESTING = {"voltage_v": 12.8, "current_a": -1, "temperature_c": 20, "soc_pct": 90}


@pytest.fixture
def replay(example, firmware_rules, data_dir):
    def run(name, before=None, start_a=6.0):
        """The rows, and for each the generator's reason and the names of the conditions that are set."""

        def prompt(conditions):
            levels = {"Battery current": (start_a, 3)}
            return tuple(
                replace(c, delay_ms=0, clear_delay_ms=0, levels=levels.get(c.name, c.levels)) for c in conditions
            )

        rules = read_rules(example)
        times = rules.generator.times_ms | {"minimum_run": 0}
        generator = replace(rules.generator, start=prompt(rules.generator.start), times_ms=times)
        rules = replace(rules, generator=generator, alarms=prompt(rules.alarms))
        firmware = firmware_rules(rules)
        with (data_dir / "offgrid-gel-12v" / name).open() as file:
            rows = list(csv.DictReader(file))
        reasons, raised = [], []
        for row in (before or {}, *rows):
            values, battery = {key: float(row.get(key, usual)) for key, usual in RESTING.items()}, Battery()
            battery.voltage_v, battery.current_a, battery.soc_pct = (
                values[k] for k in ("voltage_v", "current_a", "soc_pct")
            )
            battery.coldest_c = battery.hottest_c = values["temperature_c"]
            battery.inverter_c = 20
            firmware.step(battery, [], False, 1000)
            reasons.append("Stopped" if firmware.state == "stopped" else firmware.reason)
            raised.append({each.name for index, each in enumerate(rules.conditions) if firmware.is_set(index)})
        return rows, reasons[1:], raised[1:]

    return run


def changes(column):
    return [(row, after) for row, (before, after) in enumerate(pairwise(column), 1) if after != before]


def assert_same_within_a_row(ours, theirs):
    assert [value for _, value in ours] == [value for _, value in theirs]
    assert all(abs(our_row - their_row) <= 1 for (our_row, _), (their_row, _) in zip(ours, theirs, strict=True))


def test_the_morning_runs_on_battery_voltage_and_its_alarm_clears_on_the_same_row(replay):
    rows, reasons, raised = replay("morning.csv")
    assert reasons == [row["run_reason"] for row in rows]
    assert ["Low voltage" in names for names in raised] == [row["low_voltage_alarm"] == "Alarm" for row in rows]


def test_load_peaks_start_and_stop_it_for_the_same_reasons(replay):
    """Three of the four starts are logged at 5.9 A. The table begins in a run that a low voltage started."""
    rows, reasons, _ = replay("load-peaks.csv", before={"voltage_v": 12.4}, start_a=5.9)
    theirs = [row["run_reason"] for row in rows]
    assert reasons[0] == theirs[0]
    assert len(changes(theirs)) == 9
    assert_same_within_a_row(changes(reasons), changes(theirs))


def test_at_the_stated_6_amps_only_the_peak_that_no_row_shows_is_missed(replay):
    rows, reasons, _ = replay("load-peaks.csv", before={"voltage_v": 12.4})
    stop, first_start, first_stop, *rest = changes([row["run_reason"] for row in rows])
    assert all(float(row["current_a"]) > -6 for row in rows[first_start[0] - 1 : first_stop[0] + 1])
    assert_same_within_a_row(changes(reasons), [stop, *rest])


@pytest.mark.parametrize(("table", "veto"), [("battery-hot.csv", "Battery hot"), ("battery-cold.csv", "Battery cold")])
def test_temperature_stops_generation_on_the_same_rows(replay, table, veto):
    rows, reasons, raised = replay(table, before={"voltage_v": 12.4})
    stopped = [row["charging_stopped"] == "1" for row in rows]
    assert any(stopped)
    assert [veto in names for names in raised] == [reason == "Stopped" for reason in reasons] == stopped


def test_a_hot_battery_is_isolated_on_the_same_rows(replay):
    rows, _, raised = replay("battery-hot-isolation.csv")
    assert ["High temperature" in names for names in raised] == [row["relay"] == "Closed" for row in rows]
