"""Libre Solar's BMS C1, through the real BQ769x2 component."""

import pytest

BQ = 0x08


def test_it_reads_the_pack_and_tells_the_inverter(board):
    pack = board("bms-c1").set("load_a 60").start()
    state = pack.run(2)
    assert pack.live.cells == pytest.approx(state.cells, abs=0.008)
    assert pack.live.current == pytest.approx(-60, abs=0.15)
    assert (state.can_charge_v, state.can_discharge_a) == pytest.approx((55.2, 63), abs=0.11)
    assert state.entities["Discharge MOSFET"]


def test_the_bus_is_precharged_before_the_mosfets_close(board):
    """Field failure 17."""
    state = board("bms-c1").start().run(0)
    assert state.closings == 1
    assert state.worst_closing_share > 0.9


def test_a_shorted_bus_is_never_switched_on(board):
    """Field failure 17."""
    pack = board("bms-c1").set("leak_ohm 0.05").start()
    assert pack.run(200).closings == 0
    assert pack.history == ["precharge_failed"] * 3


def test_a_changed_limit_is_read_back_from_the_chip_and_holds_with_the_esp32_dead(board):
    pack = board("bms-c1").set("load_a 20").start()
    pack.hub("apply_settings cell_undervoltage_v=2.8")
    pack.run(5)
    chip = pack.hub("report protector")
    assert (chip.verified, chip.cell_undervoltage_v, chip.short_circuit_a) == (True, 2.732, 333.3)
    assert pack.order("die 60").current_a == -20
    assert pack.set("cell_voltage_v cell9 2.7").order("die 5").current_a == 0


def test_an_update_ends_charging_and_balancing_at_once_and_keeps_the_load(board):
    pack = board("bms-c1").set("cell_voltage_v all 3.43", "cell_voltage_v cell2 3.47").start()
    while not pack.run(0.1).bleed:
        pass
    pack.order("restart")
    state = pack.order("die 0.02")
    assert (state.charge_closed, state.discharge_closed, state.bleed) == (False, True, 0)


def test_a_reset_chip_is_programmed_again(board):
    pack = board("bms-c1").set("load_a 20").start()
    before = pack.hub("report protector").programmings
    pack.order(f"reset {BQ}")
    assert pack.run(0.1).current_a == 0
    assert pack.run(5).current_a == -20
    chip = pack.hub("report protector")
    assert (chip.verified, chip.programmings) == (True, before + 1)
    assert not pack.history


def test_high_cells_are_bled_and_their_neighbours_are_not(board):
    pack = board("bms-c1").set("cell_voltage_v all 3.43", "cell_voltage_v cell5 3.47", "cell_voltage_v cell16 3.47")
    assert {state.bleed for state in pack.start().trace(20)} == {0, 1 << 4 | 1 << 15}


def test_an_empty_pack_shuts_the_chip_down(board):
    pack = board("bms-c1").set("cell_voltage_v all 2.25").start()
    assert not pack.run(100).shut_down
    assert pack.run(30).shut_down
