"""The contactor pack: 2P12S of 8 Ah cells, with a charger that follows the limits on CAN."""

from itertools import groupby

import pytest

MAIN, CHARGE_NEGATIVE, LOAD_NEGATIVE = 1, 4, 8


def sequence(states):
    return [name for name, _ in groupby(state.entities["Contactors"] for state in states)]


def test_plugging_in_goes_from_the_load_to_the_charger_through_idle(board):
    pack = board("contactors").set("load_a 10", "offset_a 0.3").start()
    state = pack.run(1)
    assert (state.closed, state.current_a) == (MAIN | LOAD_NEGATIVE, -10)
    assert pack.live.current == pytest.approx(-10, abs=0.05)
    states = pack.set("load_a 0", "source_a 4", "charger 1").trace(6, 0.02)
    assert sequence(states) == [
        *("discharging", "opening", "standby", "zeroing"),
        *("closing_negative", "precharging", "closing_main", "charging"),
    ]
    assert (states[-1].closed, states[-1].current_a) == (MAIN | CHARGE_NEGATIVE, 4)
    assert (states[-1].entities["Charge switch"], states[-1].entities["Discharge switch"]) == (True, False)


def test_every_reclose_precharges_also_after_a_stall(board):
    """Field failure 17."""
    pack = board("contactors").set("leak_ohm 800").start()
    pack.set("temperature_c 60").run(60)
    pack.set("temperature_c 25").run(20)
    assert pack.order("stall 30").closed == 0
    state = pack.run(10)
    assert state.closings == 3
    assert state.worst_closing_share >= 0.95


def test_a_shorted_load_locks_out_after_three_tries_and_stays_locked_across_a_restart(board):
    """Field failure 17."""
    pack = board("contactors").set("leak_ohm 0.05").start()
    assert pack.run(300).closings == 0
    assert pack.history == ["precharge_failed"] * 3
    pack.close()
    pack = board("contactors")
    assert pack.run(60).closings == 0
    pack.hub("reset_faults")
    assert pack.run(8).closings == 1


def test_a_welded_main_contactor_ends_in_fail_safe(board):
    pack = board("contactors").set("load_a 10").start()
    state = pack.set(f"welded {MAIN}", "charger 1").run(30)
    assert (state.entities["Contactors"], state.current_a) == ("fail_safe", 0)
    assert pack.trips == {"contactor_welded"}


def test_an_empty_pack_precharges_the_chargers_port_without_a_false_alarm(board):
    pack = board("contactors").set("cell_voltage_v all 2.9", "charger 1").start()
    assert pack.run(5).entities["Contactors"] == "charging"
    assert pack.trips <= {"cell_undervoltage", "pack_undervoltage"}


def test_a_charge_of_12_unequal_cells_ends_within_10_mv(board, shipped_settings):
    starts = [70, 73, 71, 74, 70.5, 72, 73.5, 70, 71.5, 74, 72.5, 71]
    pack = board("contactors").set(*(f"cell_soc_pct cell{index + 1} {soc}" for index, soc in enumerate(starts)))
    before = pack.set("source_a 10", "charger 1").start(shipped_settings("docs/boards/contactor-pack.md")).run(0).cells
    assert max(before) - min(before) > 0.03
    states = []
    while pack.hub("report limits").stage != "charged":
        states.append(pack.run(30))
        assert states[-1].time_s < 6 * 3600
    assert max(state.current_a for state in states) == pytest.approx(4, abs=0.01)
    assert max(max(state.cells) for state in states) < 4.15
    pack.hub("apply_settings balance_delta_v=0.1")  # So that the cells are judged as the charge left them.
    cells = pack.run(600).cells
    assert max(cells) - min(cells) < 0.010
    assert min(cells) > 4.08
    assert not pack.history
