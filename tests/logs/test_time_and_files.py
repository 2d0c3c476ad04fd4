"""Clocks that misbehave, sparse rows, and logs in several files."""

import numpy as np
import pytest

from cellwarden.errors import InputError


def timed(*times, name="time_s", current=1):
    return f"{name},current_a,voltage_v\n" + "".join(f"{time},{current},13\n" for time in times)


def history(*rows):
    return "entity_id,state,last_changed\n" + "".join(
        f"sensor.{entity},{state},2024-01-31T10:{minute:02}:00.000Z\n" for entity, state, minute in rows
    )


def test_a_restart_counts_as_the_usual_step(read):
    assert read(timed(100, 102, 104, 106, 0, 2)).time_s.tolist() == [100, 102, 104, 106, 108, 110]
    assert "line 6: the clock restarts" in read.warnings


@pytest.mark.parametrize("stray", [0, 99999])
def test_one_stray_time_shifts_nothing(read, stray):
    assert read(timed(10, 20, 30, stray, 50, 60)).time_s.tolist() == [10, 20, 30, 30, 50, 60]


def test_a_clock_being_set_is_not_decades_of_current(read):
    log = read(
        timed(
            "1970-01-01 00:00:01", "1970-01-01 00:00:02", "1970-01-01 00:00:03", "2024-01-31 10:00:00", name="timestamp"
        )
    )
    assert log.time_s.tolist() == [0, 1, 2, 3]


@pytest.mark.parametrize(
    "times",
    [
        ["2024-03-31 01:30", "2024-03-31 01:45", "2024-03-31 03:00", "2024-03-31 03:15"],
        [f"2024-10-27 {time}" for time in ("02:30", "02:45", "02:00", "02:15", "02:30", "02:45", "03:00")],
    ],
)
def test_summer_time_with_a_time_zone(read, times):
    assert set(np.diff(read(timed(*times, name="timestamp"), timezone="Europe/Madrid").unix_s)) == {900}


def test_a_time_of_day_passes_midnight(read):
    assert read(timed("23:59:50", "23:59:55", "00:00:20", "00:00:25", name="time")).step_s.tolist() == [0, 5, 25, 5]


def test_a_skipped_hour_is_pointed_out(read):
    read(timed("2024-03-31 01:58", "2024-03-31 01:59", "2024-03-31 03:00", "2024-03-31 03:01", name="timestamp"))
    assert "line 4: an hour is skipped; if summer time began here, use --timezone" in read.warnings


def test_a_long_step_counts_unless_a_limit_is_given(read):
    text = timed(0, 1, 2, 7202, 7203)
    assert read(text).step_s.tolist() == [0, 1, 1, 7200, 1]
    assert "--max-gap" in read.warnings
    assert read(text, max_gap=60).step_s.tolist() == [0, 1, 1, 1, 1]


def test_files_are_sorted_by_date_and_the_time_between_them_carries_no_charge(read):
    early, late = (timed(f"2024-01-{day} 10:00:00", f"2024-01-{day} 10:00:10", name="timestamp") for day in (20, 21))
    log = read(late, early)
    assert log.time_s.tolist() == [0, 10, 86400, 86410]
    assert log.step_s.tolist() == [0, 10, 10, 10]


def test_a_later_file_settles_the_order_of_day_and_month(read):
    log = read(timed("01/12/2024 23:59", name="timestamp"), timed("01/13/2024 00:00", name="timestamp"))
    assert log.time_s.tolist() == [0, 60]


def test_dates_that_could_be_either_need_an_option(read):
    text = timed("01/02/2024 23:59", "02/02/2024 00:00", name="timestamp")
    with pytest.raises(InputError, match=r"line 2: '01/02/2024' may have the day or the month first; use --date-order"):
        read(text)
    assert read(text, date_order="dmy").time_s.tolist() == [0, 60]


def test_an_empty_field_holds_and_nan_is_no_reading(read):
    log = read("time_s,current_a,voltage_v,temperature_c,soc_ref\n0,1,13,,\n1,,,20,\n2,nan,14,,\n")
    np.testing.assert_equal(log.current_a, [1, 1, np.nan])
    assert log.voltage_v.tolist() == [13, 13, 14]
    assert log.temperature_c.tolist() == [[20]] * 3
    assert log.soc_ref is None


def test_a_column_that_stays_empty_is_pointed_out(read):
    read("time_s,current_a,voltage_v\n0,1,13\n3000,1,\n6000,1,\n")
    assert "line 4: 'voltage_v' has been empty for over an hour" in read.warnings


@pytest.mark.parametrize(("sign", "warned"), [(None, True), ("discharge", False)])
def test_a_voltage_that_contradicts_the_sign_is_pointed_out(read, sign, warned):
    read(
        "time_s,current_a,voltage_v\n" + "".join(f"{n},{n % 3},{13 - 0.1 * (n % 3)}\n" for n in range(9)),
        current_sign=sign,
    )
    assert ("--current-sign discharge" in read.warnings) == warned


def test_the_card_log_survives_power_cuts(read):
    header = "time_s,timestamp,current_a,voltage_v,event\n"
    log = read(
        header + "1,,1,13,\n2,2024-01-31T23:59:58Z,1,13,cell_overvoltage\n3,2024-01-31T23:5\n1,,2,13,\n",
        header + "2,2024-02-01T00:00:30Z,3,13,\n3,2024-02-01T00:00:31Z,3,1",
    )
    assert log.time_s.tolist() == [1, 2, 3, 4]
    assert log.current_a.tolist() == [1, 1, 2, 3]
    assert log.event.tolist() == [None, "cell_overvoltage", None, None]
    assert "log1.csv, line 4: the row is cut short, and is left out (2 times in all)" in read.warnings


CURRENTS = [
    ("shed_battery_current", 0, 0),
    ("shed_battery_current", 6, 50),
    ("shed_battery_current", "unavailable", 55),
]
VOLTAGES = [("shed_battery_voltage", 13, 0), ("shed_battery_voltage", 14, 50), ("shed_battery_voltage", 13.5, 59)]
OTHERS = [("shed_pv_voltage", 40, 1), ("shed_charge_current_limit", 50, 2), ("shed_status", "ok", 3)]


@pytest.mark.parametrize(
    "files",
    [
        [CURRENTS + VOLTAGES + OTHERS],
        [sorted(CURRENTS + VOLTAGES, key=lambda row: row[2])],
        [VOLTAGES, CURRENTS],
        [CURRENTS[1:] + VOLTAGES[1:], CURRENTS[:2] + VOLTAGES[:2]],
    ],
    ids=["by entity", "interleaved", "a file each", "overlapping exports"],
)
def test_home_assistant_states_hold_from_their_time_onwards(read, files):
    log = read(*(history(*rows) for rows in files))
    assert log.time_s.tolist() == [0, 3000, 3300, 3540]
    np.testing.assert_equal(log.current_a, [0, 0, 6, np.nan])
    assert log.voltage_v.tolist() == [13, 13, 14, 14]


def test_two_batteries_in_one_history_need_a_choice(read):
    text = history(*CURRENTS, *VOLTAGES, ("van_battery_voltage", 26, 0))
    with pytest.raises(InputError, match=r"--columns 'voltage_v=sensor.shed_battery_voltage'"):
        read(text)
    assert set(read(text, columns="voltage_v=sensor.van_battery_voltage").voltage_v) == {26}


def test_an_entity_that_was_never_available_is_named(read):
    with pytest.raises(InputError, match=r"'sensor.shed_battery_current' never has a number"):
        read(history(CURRENTS[2], *VOLTAGES))


def test_files_of_different_sensors_are_merged(read):
    log = read("time_s,current_a\n0,1\n10,2\n", "time_s,voltage_v\n0,13\n5,14\n")
    assert log.time_s.tolist() == [0, 5, 10]
    assert log.current_a.tolist() == [1, 1, 2]
    assert log.voltage_v.tolist() == [13, 14, 14]
