"""The supervisor, through ESPHome's own `daly_bms`."""

import pytest


def test_a_high_cell_tapers_the_inverters_charge_before_the_daly_would_cut(board):
    pack = board("daly").set("soc_pct 90", "cell_soc_pct cell7 97", "source_a 100").start()
    states = pack.trace(1200, 2)
    assert max(state.current_a for state in states) == pytest.approx(100)
    assert states[-1].current_a < 10
    assert max(max(state.cells) for state in states) < 3.6
    assert pack.live.cells == pytest.approx(states[-1].cells, abs=0.01)
    assert not pack.history


def test_a_pulled_cable_tells_the_inverter_to_stop(board):
    pack = board("daly").start()
    assert pack.run(5).can_charge_a > 100
    state = pack.set("absent 1").run(13)
    assert (state.can_charge_a, state.can_discharge_a) == (0, 0)
    assert pack.set("absent 0").run(60).can_charge_a > 100
