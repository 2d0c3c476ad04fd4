"""The built-in scenarios, against physics and against what their sources report."""

from functools import cache

import numpy as np
import polars as pl
import pytest
import yaml

from cellwarden.paths import product_root
from cellwarden.simulate.indicators import indicators
from cellwarden.simulate.run import simulate
from cellwarden.simulate.scenario import BUILT_IN, load_scenario

CYCLES = {"urban": (200, 30, 12.5, 12), "extra-urban": (370, 35, 18, 10), "mixed": (300, 32, 14, 15)}


@cache
def run_of(name):
    return simulate(load_scenario(name))


def between(log, first_h, last_h):
    return log.filter(pl.col("time_s").is_between(3600 * first_h, 3600 * last_h))


@pytest.mark.parametrize("name", BUILT_IN)
def test_a_built_in_scenario_trips_only_where_it_is_meant_to(name):
    found = indicators(run_of(name))
    assert found.trips == (["cell_undervoltage"] if name in ("night-cut-off", "molten-salt") else [])
    assert found.energy_error_pct < 1


@pytest.mark.parametrize("name", CYCLES)
def test_a_drive_cycle_has_its_published_shape(name):
    duration_s, peak_a, mean_a, regenerated_pct = CYCLES[name]
    amps = run_of(name).log["true_current_a"].to_numpy()[1:]
    assert (len(amps), -amps.min()) == (duration_s, peak_a)
    assert -amps.mean() == pytest.approx(mean_a, abs=0.01)
    assert 100 * amps[amps > 0].sum() / -amps[amps < 0].sum() == pytest.approx(regenerated_pct, abs=0.05)


@pytest.mark.parametrize("name", CYCLES)
def test_a_drive_cycle_follows_the_one_pole_pack_and_its_indicators_follow_from_it(name):
    run = run_of(name)
    amps = run.log["true_current_a"].to_numpy()[1:]
    soc = 0.9 + np.cumsum(amps) / 3600 / 20
    decay = np.exp(-1 / (0.020 * 1000))
    branch_v = np.convolve(0.020 * (1 - decay) * amps, decay ** np.arange(len(amps)))[: len(amps)]
    volts = 16 * np.interp(soc, *np.array(run.scenario.spec.type.ocv).T) + 0.050 * amps + branch_v
    assert run.log["true_voltage_v"].to_numpy()[1:] == pytest.approx(volts, abs=0.001)
    found = indicators(run)
    assert found.net_energy_wh == pytest.approx(-(volts * amps).sum() / 3600, rel=1e-3)
    assert found.ohmic_loss_wh == pytest.approx((0.050 * amps**2).sum() / 3600, rel=1e-3)
    assert (found.lowest_v, found.highest_v) == pytest.approx((volts.min(), volts.max()), abs=0.001)
    assert found.margin_v == pytest.approx(volts.min() - 42, abs=0.001)
    assert found.final_soc_pct == pytest.approx(100 * soc[-1], abs=0.001)
    assert found.soc_mae_pct <= found.soc_rmse_pct <= 1


def test_the_pack_takes_the_surplus_and_covers_the_deficit():
    log = run_of("source-steps").log.filter(pl.col("time_s") % 600 == 300)
    watts = (log["true_current_a"] * log["true_voltage_v"]).to_list()
    assert watts == pytest.approx([-10, -5, 10, 30, 0, -10], abs=0.1)


@pytest.mark.parametrize("name", ["three-solar-days", "light-day"])
def test_solar_days_fill_the_pack_with_every_cell_under_its_limit(name):
    assert run_of(name).log["soc_ref"].max() > 95
    assert indicators(run_of(name)).highest_cell_v < 4.2


def test_the_spread_stays_with_balancing_off_and_closes_with_it_on():
    log = run_of("balancing").log
    assert between(log, 0.1, 2)["true_spread_v"].min() > 0.23
    assert log["true_spread_v"][-1] < 0.1


def test_a_night_ends_at_the_cut_off_and_sunrise_brings_discharge_back():
    run = run_of("night-cut-off")
    assert indicators(run).lowest_cell_v == pytest.approx(3.0, abs=0.01)
    assert between(run.log, 11, 12)["discharge_allowed"].max() == 0
    assert run.log["discharge_allowed"].diff().abs().sum() == 2
    assert run.log["discharge_allowed"][-1] == 1


def test_molten_salt_cells_work_at_270_degrees():
    log = run_of("molten-salt").log
    assert log["temperature_c"].min() >= 269
    assert (log["soc_ref"].min(), log["soc_ref"][-1]) == pytest.approx((0, 100), abs=1.5)


def test_the_demo_pack_is_the_solar_day():
    package = yaml.safe_load((product_root() / "esphome/simulator/pack-6s.yaml").read_text("utf-8"))
    assert package["cellwarden_sim"] == {"id": "plant", **load_scenario("solar-day").root["plant"].value}
