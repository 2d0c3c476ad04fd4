"""What the firmware expects of the circuits, in ngspice."""

import re

import pytest

from hardware.simulation import power
from hardware.simulation.budget import budget
from hardware.simulation.front_ends import LABORATORY, MICROGRID
from hardware.simulation.report import REPORT, report
from hardware.simulation.spice import run

LEAST_THRESHOLD_V = 2
NUMBER = re.compile(r"\d+\.?\d*")


def test_the_committed_report_is_current():
    """Another release of ngspice may round a figure the other way."""
    committed, fresh = REPORT.read_text(encoding="utf-8"), report()
    assert NUMBER.sub("#", committed) == NUMBER.sub("#", fresh), "run .venv/bin/python -m hardware"
    for old, new in zip(NUMBER.findall(committed), NUMBER.findall(fresh), strict=True):
        last_digit = 10 ** -len(old.partition(".")[2])
        assert float(new) == pytest.approx(float(old), abs=1.01 * last_digit), "run .venv/bin/python -m hardware"


def test_the_budget_agrees_with_the_formulas_for_a_divider_and_a_subtractor():
    divider = sum(map(abs, budget(LABORATORY, 1)["Resistors' tolerance"].uncalibrated))
    assert divider == pytest.approx(4.2 * 2 * 0.001 * 22 / 23, rel=0.01)
    subtractor = sum(map(abs, budget(MICROGRID, 8)["Resistors' tolerance"].uncalibrated))
    assert subtractor == pytest.approx(4 * 0.001 * (33.6 + 29.4) / 2 / 1.5, rel=0.05)


@pytest.mark.parametrize("scanner", [MICROGRID, LABORATORY], ids=lambda scanner: scanner.board)
def test_an_open_lead_takes_more_than_half_from_the_cell_below_it(scanner):
    count = len(scanner.inputs)
    for lead in range(1, count + 1):
        assert scanner.scan([3.7] * count, open_lead=lead)[lead - 1] < 3.7 / 2


def test_an_open_negative_lead_takes_a_third_from_the_microgrids_first_cell():
    assert MICROGRID.scan([4.2] * 6, open_lead=0) == pytest.approx([2.8] + [4.2] * 5, abs=1e-3)


@pytest.mark.parametrize("gate", ["CHARGE", "DISCHARGE"])
@pytest.mark.parametrize(("pack_v", "bus_v"), [(9, 50), (33.6, 0)])
def test_a_gate_stays_off_in_a_reset_wherever_the_bus_is(gate, pack_v, bus_v):
    assert power.gate_v(gate, None, pack_v, bus_v) < LEAST_THRESHOLD_V / 2


def test_the_gate_is_fast_and_smooth_enough_to_regulate():
    step = power.gate_step()
    assert step["time_constant_s"] < 5e-3
    assert step["current_a"] > 1
    assert step["ripple_a"] < 0.01 * step["current_a"]


def test_the_latch_bridges_a_reset_but_lets_go_before_the_esp32_could_restart():
    assert power.latch_hold_s(released=False) > 5
    assert power.latch_hold_s(released=True) < 0.1


def test_the_balancer_draws_only_from_a_high_cell_and_only_while_clocked():
    assert power.balancer_a(3.8) > 0.05
    assert power.balancer_a(3.6) < -0.05
    assert abs(power.balancer_a(3.7)) < 1e-3
    assert abs(power.balancer_a(3.8, running=False)) < 1e-6


def test_a_circuit_that_ngspice_cannot_solve_is_an_error():
    with pytest.raises(RuntimeError, match="ngspice failed"):
        run([], ["V1 a 0 1", "V2 a 0 2"], ["op", "print v(a)"])
