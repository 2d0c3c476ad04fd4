"""The laboratory board: stacked dividers on two multiplexers, eight thermocouples and two relays."""

import pytest

HEATER = 42


def test_no_tap_shows_its_neighbour_through_the_real_ads1115_driver(board):
    """Field failure 9. The taps carry no noise here, so what remains is the converter's step."""
    volts = [3.5 + 0.02 * index for index in range(10)]
    pack = board("laboratory").set(*(f"cell_voltage_v cell{index + 1} {each}" for index, each in enumerate(volts)))
    pack.start()
    for _ in range(200):
        pack.run(0.3)
        assert pack.live.cells == pytest.approx(volts, abs=0.002)


def test_load_steps_trip_nothing(board):
    pack = board("laboratory").start()
    for step in range(100):
        pack.set(f"current_a {-4.5 * (step % 2)}").run(0.83)
        cells = pack.live.cells
        assert max(cells) - min(cells) < 0.1
    assert not pack.history


def test_a_full_cycle_is_cut_at_both_ends_and_counted(board):
    pack = board("laboratory").set("soc_pct 15").start("cell_overvoltage_v=4.2")
    assert not pack.set("current_a -2").run(900).discharge_closed
    assert not pack.set("current_a 2.3").run(4000).charge_closed
    assert {"cell_undervoltage", "cell_overvoltage"} <= set(pack.history)
    assert max(pack.run(0).cells) < 4.2


def test_any_thermocouple_cuts_the_charge(board):
    pack = board("laboratory").set("current_a 1").start()
    assert not pack.set("cell_temperature_c cell10 50").run(6).charge_closed
    assert pack.hub("report trips").trips[0]["source"] == 8


def test_the_sodium_nickel_chloride_example_heats_to_270_degrees_and_only_then_discharges(board, shipped_settings):
    pack = board("sodium").set("cell_temperature_c all 240", "ambient_c 240", "heater_w 40", "current_a -10")
    pack.start(shipped_settings("esphome/boards/sodium-nickel-chloride.yaml"))
    state = pack.run(1)
    assert (state.pins[HEATER], state.current_a) == (1, 0)
    pack.run(1500)
    states = pack.trace(1500, 10)
    assert all(267 < state.temperature_c < 274 for state in states)
    assert {state.pins[HEATER] for state in states} == {0, 1}
    assert pack.live.current == pytest.approx(-10, abs=0.05)
    assert not pack.trips
