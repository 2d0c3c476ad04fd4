"""The shunt monitor, through ESPHome's own INA drivers."""

import pytest

INA = 0x40
ALARM_RELAY, GENERATOR_RELAY, BUZZER = 25, 26, 27


def test_it_counts_what_flows_and_shows_it_on_the_lcd(board):
    monitor = board("ina226").start()
    monitor.hub("set_soc 50")
    monitor.set("current_a -28").run(1800)
    state = monitor.run(3)
    assert monitor.live.current == pytest.approx(-28, abs=0.05)
    assert monitor.live.soc_counting == pytest.approx(45, abs=0.3)
    assert state.lcd[0].split()[:2] == [f"{monitor.live.voltage:.2f}V", "-28.0A"]
    assert [line.strip() for line in state.lcd[2:]] == ["In: ok", "Out: ok"]


def test_a_low_battery_starts_the_generator_and_then_sounds_the_alarm(board):
    monitor = board("ina226").start("estimator=counting")
    assert not any(monitor.run(120).pins)
    monitor.hub("set_soc 28")
    state = monitor.run(300)
    assert (state.pins[GENERATOR_RELAY], state.pins[ALARM_RELAY]) == (1, 0)
    monitor.hub("set_soc 18")
    states = monitor.trace(20, 0.1)
    assert states[-1].pins[ALARM_RELAY] == 1
    assert any(state.pins[BUZZER] for state in states)


@pytest.mark.parametrize(("name", "sign"), [("ina226", 1), ("ina228", -1)])
def test_a_chip_that_loses_its_registers_reads_true_again_within_2_s(board, name, sign):
    """Field failure 12."""
    monitor = board(name).set(f"shunt_sign {sign}", "current_a -40").start()
    for _ in range(5):
        monitor.order(f"reset {INA}")
        monitor.run(0.73)
        assert monitor.live.current == pytest.approx(-40, abs=0.1)
    assert sum("is set up again" in line for line in monitor.log) == 5


def test_a_limit_beyond_the_shunts_range_is_refused_on_the_device(board):
    """Field failure 12."""
    monitor = board("ina226").start()
    with pytest.raises(board.refused, match="discharge_overcurrent_a: must be at most 108"):
        monitor.hub("apply_settings discharge_overcurrent_a=150")


def test_a_reversed_shunt_with_invert_current_counts_charge_as_charge(board):
    """Field failure 34. The dashboard's own sign is Home Assistant's to apply, and is tested there."""
    monitor = board("ina228").set("shunt_sign -1").start()
    monitor.hub("set_soc 50")  # The truth, which a flat LiFePO4 voltage cannot tell the gauge.
    monitor.set("current_a 20").run(1800)
    volts = monitor.live.voltage
    monitor.run(1800)
    assert monitor.live.soc == pytest.approx(50 + 100 * 20 / 280, abs=1)
    assert monitor.run(0).entities["Power"] == pytest.approx(20 * volts, rel=0.03)
    monitor.hub("apply_settings charge_overcurrent_a=15")
    monitor.run(3)
    assert monitor.trips == {"charge_overcurrent"}

    monitor.set("current_a 0").order("restart")
    monitor.close()
    totals = board("ina228").run(5).entities
    assert totals["Energy in"] == pytest.approx(20 * volts / 1000, rel=0.005)
    assert totals["Energy out"] == 0
