import random

import pytest

from custom_components.cellwarden.meter import Meter

CAPACITY_KWH = 14.3


def booked(readings, every_s=10, capacity_kwh=CAPACITY_KWH):
    meter = Meter(readings[0], 0)
    return sum(meter.feed(value, step * every_s, capacity_kwh) for step, value in enumerate(readings))


@pytest.mark.parametrize(
    ("readings", "expected"),
    [
        pytest.param([1234.5, 0, 1234.51], 0.01, id="a brief zero"),
        pytest.param([1234.5, *[0] * 500, 1234.51], 0.01, id="a long zero"),
        pytest.param([1.0, *[0] * 500, 1.01], 0.01, id="a long zero on a young counter"),
        pytest.param([1.0, 0, 0.9, 0.91, 0.92], 0.02, id="a zero, then an older save"),
        pytest.param([1.0, 0, 0.001, 0.002, 1.01], 0.012, id="counting from zero before the restore"),
        pytest.param([1234.5, 0, 0.1, 0.2], 0.2, id="a new board"),
        pytest.param([12.0, 0, 0.1, 0.2, 0.3], 0.3, id="midnight"),
        pytest.param([500.0, 499.7, 499.7], 0, id="an older save"),
        pytest.param([10.0, 65535, 10.1], 0.1, id="a garbled reading"),
        pytest.param([10.0, 15.0, 10.1], 0.1, id="a garbled reading of believable size"),
        pytest.param([10.0, -5, 10.1], 0.1, id="a negative reading"),
        pytest.param([10.0, 900.0, 900.1, 900.2], 0.2, id="a used board"),
        pytest.param([10.0, *[15.0] * 40], 5, id="a large rise that lasts"),
        pytest.param([10.0, 15.0, 20.0, 25.0], 15, id="a source that reports in lumps"),
    ],
)
def test_only_real_energy_is_booked(readings, expected):
    assert booked(readings) == pytest.approx(expected)


def test_a_month_away_is_booked_once_the_reading_has_lasted():
    meter = Meter(100, 0)
    month_s = 30 * 86400
    assert [meter.feed(400, month_s + wait_s, CAPACITY_KWH) for wait_s in (0, 299, 300, 330)] == [0, 0, 300, 0]


def test_a_daily_counter_may_pass_yesterdays_total():
    assert booked([5.0, *(n / 10 for n in range(71))], every_s=600) == pytest.approx(7)


@pytest.mark.parametrize("seed", range(20))
def test_glitches_never_add_energy_and_lose_little(seed):
    rng = random.Random(seed)
    counter, true_kwh, readings = rng.choice([3, 50, 9000]), 0.0, []
    for _ in range(2000):
        readings.append(counter)
        if rng.random() < 0.03:
            readings += [rng.choice([0, counter / 1000, counter * 1000, 4294967.295])] * rng.randint(1, 5)
        gain = rng.uniform(0, 0.02)
        counter, true_kwh = counter + gain, true_kwh + gain
    assert 0.99 * true_kwh <= booked(readings) <= true_kwh
