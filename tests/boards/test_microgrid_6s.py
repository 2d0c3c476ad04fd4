"""The microgrid board: multiplexed cells, regulated MOSFETs, active balancer, supply latch and display."""

from itertools import pairwise

import pytest

CHARGE_GATE, DISCHARGE_GATE, LATCH, BALANCER = 25, 26, 32, 33
LIMITS = "max_charge_current_a=3.3,max_discharge_current_a=3.3"
CELLS = [3.5, 3.55, 3.6, 3.65, 3.7, 3.72]


def with_cells(running, volts):
    return running.set(*(f"cell_voltage_v cell{number} {each}" for number, each in enumerate(volts, 1)))


def test_each_cell_is_read_from_its_own_channel_and_shown(board):
    pack = with_cells(board("microgrid"), CELLS).set("heat_sink_c 47").start()
    assert pack.live.cells == pytest.approx(CELLS, abs=0.002)
    assert pack.live.voltage == pytest.approx(sum(CELLS), abs=0.01)
    assert pack.live.temperatures == pytest.approx([47, 25], abs=0.2)
    assert pack.run(0).lit > 300


def test_nothing_is_on_before_a_chemistry_is_chosen(board):
    state = board("microgrid").set("bus_v 25", "bus_ohm 0.3").run(10)
    assert [state.pins[pin] for pin in (CHARGE_GATE, DISCHARGE_GATE, BALANCER, LATCH)] == [0, 0, 0, 1]


@pytest.mark.parametrize(("offset_v", "sign"), [(2.5, 1), (-2.5, -1)])
def test_a_stiff_bus_is_held_within_5_percent_of_the_limit_in_2_s(board, offset_v, sign):
    pack = board("microgrid").start(LIMITS)
    pack.set(f"bus_v {pack.live.voltage + offset_v}", "bus_ohm 0.15").run(2)
    assert [state.current_a for state in pack.trace(20)[:300]] == pytest.approx([sign * 3.3] * 300, rel=0.05)
    assert not pack.history


def test_the_current_backs_off_before_the_rated_dissipation_and_says_so(board):
    pack = board("microgrid").start(LIMITS)
    pack.set("bus_ohm 1")
    watts = []
    for tenths in range(240, 330):
        watts += [state.mosfet_w for state in pack.set(f"bus_v {tenths / 10}").trace(0.3)]
    assert 15 < max(watts) < 20
    assert pack.run(5).current_a < 2.2
    assert [each["fault"] for each in pack.hub("report faults").faults] == ["mosfet_dissipation"]


def test_a_load_within_the_limit_gets_a_switch_that_is_fully_on(board):
    pack = board("microgrid").set("bus_ohm 4").start()
    state = pack.run(1)
    assert state.pins[DISCHARGE_GATE] == state.pins[CHARGE_GATE] == 1
    assert state.current_a < -5


def test_a_stalled_loop_and_a_restart_drop_the_gates_and_keep_the_supply(board):
    pack = board("microgrid").set("bus_v 25", "bus_ohm 0.3").start(LIMITS)
    assert pack.order("stall 2").current_a == pytest.approx(0, abs=0.01)
    assert pack.run(4).current_a == pytest.approx(3.3, rel=0.05)
    state = pack.order("restart")
    assert (state.pins[CHARGE_GATE], state.pins[DISCHARGE_GATE]) == (0, 0)
    assert (state.pins[LATCH], state.falls[LATCH]) == (1, 0)


def test_a_night_ends_at_the_cut_off_and_the_sunrise_recharges(board):
    pack = board("microgrid").set("soc_pct 4", "bus_ohm 10").start()
    state = pack.run(900)
    assert pack.history == ["cell_undervoltage"]
    assert (state.falls[DISCHARGE_GATE], state.pins[LATCH]) == (1, 1)
    assert pack.set("bus_v 24", "bus_ohm 1.2").run(1200).current_a > 1
    assert not pack.trips


def test_a_bus_above_the_full_pack_charges_it_to_the_end_with_no_trip_and_no_oscillation(board, shipped_settings):
    pack = board("microgrid").set("soc_pct 85", "bus_v 26.5", "bus_ohm 0.15")
    pack.start(shipped_settings("docs/boards/microgrid-6s.md"))
    states = []
    while pack.hub("report limits").stage != "charged":
        states += pack.trace(30, 1)
        assert states[-1].time_s < 3 * 3600
    assert max(max(state.cells) for state in states) < 4.2
    assert min(states[-1].cells) > 4.1
    amps = [state.current_a for state in states]
    assert max(after - before for before, after in pairwise(amps)) < 0.2
    assert pack.run(5).current_a == 0
    assert not pack.history


def test_an_empty_pack_switches_the_board_off(board):
    pack = board("microgrid").set("cell_voltage_v all 2.75").start()
    assert pack.run(100).pins[LATCH] == 1
    assert pack.run(30).pins[LATCH] == 0


def test_the_active_balancer_draws_the_cells_together(board):
    pack = with_cells(board("microgrid"), [4.0, 4.0, 4.12, 4.0, 4.0, 4.0]).start("balance_delta_v=0.1")
    assert pack.run(5).pins[BALANCER] == 1
    state = pack.run(1800)
    assert max(state.cells) - min(state.cells) < 0.1


def test_the_internal_adc_is_within_5_mv_only_after_two_point_calibration(board):
    """Field failure 10, with an ADC that is linear inside its range and has 3 % and 40 mV of error."""
    pack = board("microgrid-internal").set("cell_voltage_v all 3.3").start()
    assert pack.live.cells[0] > 3.38
    for volts in (2.6, 4.1):
        state = pack.set(f"cell_voltage_v all {volts}").run(15)
        for number, actual in enumerate(state.cells, 1):
            pack.hub(f"calibrate cell{number} {actual}")
    for volts in (2.5, 3.3, 3.65):
        pack.set(f"cell_voltage_v all {volts}").run(2)
        assert pack.live.cells == pytest.approx([volts] * 6, abs=0.005)


def test_a_cell_outside_the_internal_adcs_linear_range_is_a_fault(board):
    """Field failure 10."""
    pack = board("microgrid-internal").start()
    pack.set("cell_voltage_v cell4 4.4").run(2)
    assert pack.live.cells[3] is None
    assert "cell_sensor" in pack.trips
