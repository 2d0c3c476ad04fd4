from cellwarden._native.microgrid import run_house
from cellwarden.cli import main


def test_a_year_with_a_weak_cell_has_no_trip_where_plain_cut_off_has_many():
    steered, plain = (run_house(steered, 55.2, 365, 20_000, 1) for steered in (True, False))
    assert steered.trips == {}
    assert 2.5 < steered.lowest_cell_v < steered.highest_cell_v < 3.6
    assert {"cell_overvoltage", "cell_undervoltage"} <= plain.trips.keys()
    assert steered.unserved_kwh < plain.unserved_kwh + 0.002 * plain.demand_kwh


def test_the_benchmark_prints_a_row_for_each_system(capsys):
    assert main(["bench", "--microgrid", "--days", "2"]) == 0
    assert sum(" kWh" in line for line in capsys.readouterr().out.splitlines()) == 3
    assert main(["bench", "--microgrid", "--days", "0"]) == 2
