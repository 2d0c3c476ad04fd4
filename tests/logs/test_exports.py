"""Real exports. Where a tester counted the charge itself, its count is the reference."""

import numpy as np
import polars as pl
import pytest

from cellwarden.errors import InputError
from cellwarden.logs import ReadOptions, read_log


@pytest.mark.parametrize(
    ("name", "rows", "seconds", "first_v", "probes"),
    [
        ("arbin_a123.csv", 399, 9934.28, 3.58494, 0),
        ("arbin_database_export.csv", 287, 1022.89, 3.29867, 1),
        ("bdf_neware.bdf.csv", 299, 2960, 3.3067, 0),
        ("bdf_neware_time_bug.bdf.csv", 899, 8950, 3.8133, 3),
        ("digatron_lg_hg2.csv", 370, 3661.47, 4.19271, 1),
        ("diy_6s_bms_log.csv", 399, 596, 23.16, 1),
        ("home_assistant_history_lfp_voltage.csv", 399, 6268.62, 13.27, 0),
        ("leadacid_telemetry.csv", 599, 43540.1, 13.1733, 1),
        ("maccor.txt", 298, 4965.55, 3.45808, 0),
        ("neware.csv", 299, 17880, 2.917, 0),
    ],
)
def test_is_read_with_no_option(data_dir, name, rows, seconds, first_v, probes):
    log = read_log([data_dir / "exports" / name])
    assert (len(log), log.probes) == (rows, probes)
    assert log.step_s.sum() == pytest.approx(seconds, abs=0.01)
    assert log.voltage_v[0] == pytest.approx(first_v, abs=1e-5)


def test_charge_agrees_with_the_testers_own_counts(data_dir):
    arbin = data_dir / "exports/arbin_a123.csv"
    counted = {arbin: -pl.read_csv(arbin, infer_schema_length=None)["Discharge_Capacity(Ah)"][-1]}
    counted[data_dir / "exports/digatron_lg_hg2.csv"] = -2.72639
    for path, charge_ah in counted.items():
        log = read_log([path])
        assert np.sum(log.current_a * log.step_s) / 3600 == pytest.approx(charge_ah, rel=0.005)


@pytest.mark.parametrize("pattern", ["diy_6s*", "*ina228*"])
def test_positive_when_discharging_is_pointed_out(data_dir, capsys, pattern):
    paths = sorted((data_dir / "exports").glob(pattern))
    read_log(paths)
    assert "--current-sign discharge" in capsys.readouterr().err
    read_log(paths, ReadOptions(current_sign="discharge"))
    assert "--current-sign" not in capsys.readouterr().err


def test_fahrenheit_with_no_unit_needs_the_option(data_dir):
    paths = [data_dir / "exports/home_assistant_history_temperature.csv"]
    with pytest.raises(InputError, match="--temperature-unit"):
        read_log(paths)
    assert read_log(paths, ReadOptions(temperature_unit="f")).temperature_c[0, 0] == 13.69
