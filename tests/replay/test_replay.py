"""`cellwarden replay`, as a script calls it."""

import argparse
from dataclasses import replace

import polars as pl
import pytest

from cellwarden.bench import logs as benchmark
from cellwarden.bench.accuracy import measured
from cellwarden.cli import main
from cellwarden.logs import reader, rows
from cellwarden.profiles import load_profile
from cellwarden.replay import replay

HEADER = "time_s,current_a,voltage_v\n"
LFP = "--profile lfp --series 4 --capacity-ah 100"
GEL = "--profile lead_acid_gel --series 6 --capacity-ah 200 --set temperature_hysteresis_c=2"


@pytest.fixture
def run(tmp_path):
    def run_replay(log, options=LFP, out="out.csv"):
        if isinstance(log, str):
            (tmp_path / "log.csv").write_text(log)
            log = tmp_path / "log.csv"
        status = main(["replay", str(log), *options.split(), "--out", str(tmp_path / out)])
        return status or pl.read_csv(tmp_path / out, schema_overrides={"faults": pl.String})

    return run_replay


def test_the_current_is_the_mean_over_the_step_that_ends_at_the_row(run):
    out = run(
        HEADER + "0,50,13\n1800,10,13\n1800,90,13\n5400,-20,12.5\n", LFP + " --initial-soc 50 --estimator counting"
    )
    assert out["time_s"].to_list() == [0, 1800, 1800, 5400]
    assert out["energy_in_wh"].to_list() == pytest.approx([0, 65, 65, 65])
    assert out["energy_out_wh"].to_list() == pytest.approx([0, 0, 0, 250])
    assert out["soc_pct"].to_list() == pytest.approx([50, 55, 55, 35], abs=1)
    assert {"soc_sigma_pct", "capacity_ah", "charge_allowed", "discharge_allowed", "faults"} < set(out.columns)


def test_steps_shorter_than_a_millisecond_add_up(run):
    out = run(HEADER + "".join(f"{n * 0.0004:.4f},90,13\n" for n in range(2501)))
    assert out["energy_in_wh"][-1] == pytest.approx(90 * 13 / 3600, rel=1e-3)


def test_a_slow_log_is_not_a_stale_sensor(run):
    out = run("time_s,current_a,voltage_v,temperature_c\n" + "".join(f"{900 * n},-1,13.2,20\n" for n in range(5)))
    assert out.select("charge_allowed", "discharge_allowed", "faults").unique().rows() == [(1, 1, None)]


def test_a_limit_trips_at_its_value_and_counting_goes_on(run):
    volts = [3.4, 3.59, 3.6, 3.41, 3.4]
    log = "time_s,current_a,cell1_v,cell2_v\n" + "".join(f"{60 * n},6,3.4,{v}\n" for n, v in enumerate(volts))
    out = run(log, "--profile lfp --series 2 --capacity-ah 100 --set cell_overvoltage_v=3.6")
    assert out["charge_allowed"].to_list() == [1, 1, 0, 0, 1]
    assert out["faults"].to_list() == [None, None, "cell_overvoltage", "cell_overvoltage", None]
    assert out["charge_in_ah"].to_list() == pytest.approx(
        [0, 0.1, 0.2, 0.3, 0.4], abs=2e-6
    )  # The core counts whole µAh.


def test_a_missing_reading_is_a_sensor_fault(run):
    out = run(HEADER + "0,1,13\n60,nan,13\n120,1,13\n")
    assert out["faults"].to_list() == [None, "current_sensor", None]


def test_soc_ref_is_scored_and_never_used(run, capsys):
    def with_reference(percent):
        log = "time_s,current_a,voltage_v,soc_ref\n" + "".join(f"{n},0,13.2,{percent}\n" for n in range(9))
        return run(log, LFP + " --initial-soc 50 --estimator counting").drop("soc_ref")

    assert with_reference(47).equals(with_reference(0.9))
    printed = capsys.readouterr().out
    assert "soc_ref: MAE 3.00" in printed
    assert "(read as a fraction): MAE 40.00" in printed


def test_a_log_read_in_pieces_gives_the_same_file_and_shows_progress(run, tmp_path, monkeypatch, capsys):
    benchmark.write_log(tmp_path / "long.csv", 600)
    options = "--profile lfp --series 16 --capacity-ah 280"
    whole = run(tmp_path / "long.csv", options)
    assert capsys.readouterr().err == ""
    monkeypatch.setattr(rows, "BLOCK_CHARACTERS", 9000)
    monkeypatch.setattr(reader, "PROGRESS_AFTER_S", 0)
    assert run(tmp_path / "long.csv", options, "out.csv.gz").equals(whole)
    assert "reading:" in capsys.readouterr().err


def test_a_bad_last_row_leaves_the_old_output_alone(run, tmp_path, monkeypatch, capsys):
    monkeypatch.setattr(rows, "BLOCK_CHARACTERS", 40_000)
    (tmp_path / "out.csv").write_text("old")
    assert run(HEADER + "".join(f"{n},1,13\n" for n in range(20_000)) + "20000,x,13\n") == 2
    message = f"cellwarden replay: {tmp_path / 'log.csv'}, line 20002: current_a is 'x', which is not a number\n"
    assert capsys.readouterr().err.endswith(message)
    assert (tmp_path / "out.csv").read_text() == "old"
    assert sorted(path.name for path in tmp_path.iterdir()) == ["log.csv", "out.csv"]


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ("--series 25", "--series must be from 1 to 24"),
        ("--series 4", "line 1: has voltages of 1 cells, but --series is 4"),
        ("--capacity-ah nan", "--capacity-ah must be above 0"),
        ("--capacity-ah 1", "'I' states no unit, and 80 A is a great deal for 1 Ah; use --current-unit"),
        ("--initial-soc 101", "--initial-soc must be from 0 to 100"),
        ("--profile lipo", "neither a file nor a built-in profile"),
        ("--set cell_overvoltage_v=9", "cell_overvoltage_v: must be at most"),
        ("--set cell_overvoltage_v=3,6", "--set takes KEY=VALUE"),
        ("--set no_such_key=1", "no_such_key"),
        ("--set chemistry=nmc", "at odds with --profile"),
        ("--timezone Mars", "--timezone Mars is not known"),
    ],
)
def test_wrong_options_give_one_message_and_no_file(run, tmp_path, capsys, options, cause):
    assert run("time_s,I,cell1_v\n0,80,3.3\n", "--profile lfp --series 1 --capacity-ah 100 " + options) == 2
    (message,) = capsys.readouterr().err.splitlines()
    assert cause in message
    assert not (tmp_path / "out.csv").exists()


def test_the_log_is_never_overwritten(run, tmp_path):
    assert run(HEADER + "0,1,13\n", out="log.csv") == 2
    assert (tmp_path / "log.csv").read_text() == HEADER + "0,1,13\n"


def test_the_benchmark_reports_a_miss(capsys):
    assert benchmark.run(argparse.Namespace(rows=10)) == 1  # A hundred rows cannot pay for starting Python.
    assert "MISSED: 200,000 rows a second" in capsys.readouterr().out


def test_the_real_day_gives_its_energy(run, data_dir):
    out = run(data_dir / "microgrid-6s/day.csv.gz", "--profile nmc --series 6 --capacity-ah 7")
    assert out.height == 52380
    assert out["energy_in_wh"][-1] == pytest.approx(110.9, rel=0.002)
    assert out["energy_out_wh"][-1] == pytest.approx(147.9, rel=0.002)


@pytest.mark.parametrize(
    ("name", "setting", "column", "stopped"),
    [
        ("battery-cold", "charge_temperature_min_c=0", "charging_stopped", 1),
        ("battery-hot", "charge_temperature_max_c=40", "charging_stopped", 1),
        ("battery-hot-isolation", "charge_temperature_max_c=40", "relay", "Closed"),
    ],
)
def test_temperature_limits_switch_on_the_rows_where_the_real_controller_did(
    run, data_dir, name, setting, column, stopped
):
    path = data_dir / "offgrid-gel-12v" / f"{name}.csv"
    real = (pl.read_csv(path)[column] == stopped).to_list()
    assert any(real)
    assert (run(path, f"{GEL} --set {setting}")["charge_allowed"] == 0).to_list() == real


@pytest.mark.parametrize("cell", [measured.A123, measured.PANASONIC, measured.INR_20R], ids=lambda cell: cell.name)
def test_measured_drive_cycles_accuse_the_current_sensor_only_when_their_sign_is_turned(data_dir, cell):
    def accused(log):
        results = replay(log, profile=load_profile(cell.chemistry), series=1, capacity_ah=cell.capacity_ah)
        return results["warnings"].str.contains("current_reversed").any()

    logs = cell.logs(data_dir, cell.scored)
    assert [name for name, log in logs.items() if accused(log)] == []
    assert any(accused(replace(log, current_a=-log.current_a)) for log in logs.values())
