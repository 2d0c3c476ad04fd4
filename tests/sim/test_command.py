"""`cellwarden simulate`, with scenario files good and bad."""

import polars as pl
import pytest

from cellwarden.cli import main

PLAIN = """\
duration_s: 60
pack: {series: 4}
plant:
  chemistry: lfp
  capacity_ah: 100
"""


@pytest.fixture
def run(tmp_path, capsys):
    def run(text, *options, encoding="utf-8"):
        (tmp_path / "mine.yaml").write_bytes(text.encode(encoding))
        out = tmp_path / "out.csv"
        out.unlink(missing_ok=True)
        status = main(["simulate", str(tmp_path / "mine.yaml"), "--out", str(out), *options])
        assert (status, out.exists()) in ((0, True), (2, False))
        assert len(list(tmp_path.iterdir())) == 1 + out.exists()
        return capsys.readouterr().err if status else pl.read_csv(out, infer_schema_length=None)

    return run


@pytest.mark.parametrize("name", ["out.csv", "out.csv.gz"])
def test_the_output_is_a_log_that_replays_to_the_same_energy(tmp_path, name):
    log, replayed = tmp_path / name, tmp_path / "replayed.csv"
    assert main(["simulate", "urban", "--out", str(log)]) == 0
    pack = ["--profile", "lfp", "--series", "16", "--capacity-ah", "20"]
    assert main(["replay", str(log), *pack, "--out", str(replayed)]) == 0
    ours, theirs = pl.read_csv(log), pl.read_csv(replayed)
    assert ours["time_s"].to_list() == theirs["time_s"].to_list() == list(range(201))
    assert theirs["energy_out_wh"][-1] == pytest.approx(ours["energy_out_wh"][-1], rel=0.005)


def test_events_reach_the_plant_and_the_controller(run):
    log = run(
        PLAIN + "events:\n"
        "  - {at_s: 40, do: [clear, discharge off]}\n"
        "  - {at_s: 0, do: load_a 10}\n"
        "  - {at_s: 20, do: sensor_dead cell2}\n"
    )
    assert log["true_current_a"].gather([10, 30, 55]).to_list() == [-10, 0, 0]
    assert log["faults"].gather([10, 30, 55]).to_list() == [None, "cell_sensor", None]
    assert log["cell2_v"][30] is None
    assert (log["charge_allowed"][55], log["discharge_allowed"][55]) == (1, 0)


def test_a_trip_stops_a_cycle(run):
    text = PLAIN + "cycle: [[0, -50], [10, -50]]\n"
    assert run(text)["true_current_a"][10] == -50
    assert run(text, "--set", "discharge_overcurrent_a=40")["true_current_a"][10] == 0


def test_the_seed_alone_decides_the_noise(run):
    assert run(PLAIN).equals(run(PLAIN))
    assert not run(PLAIN).equals(run(PLAIN, "--seed", "2"))


def test_a_file_saved_on_windows_gives_the_same_log(run):
    assert run(PLAIN.replace("\n", "\r\n").replace("lfp", "LFP"), encoding="utf-16").equals(run(PLAIN))


def test_numbers_in_quotes_are_numbers(run):
    assert run(PLAIN.replace("60", '"60"').replace("4}", "'4'}")).equals(run(PLAIN))


def test_slow_sensors_are_not_taken_for_silent(run):
    log = run(PLAIN + "  cell_sensor: {period_ms: 20000}\n")
    assert log["cell1_v"].null_count() == 0
    assert log["faults"].null_count() == log.height


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (PLAIN + "duratoin_h: 1\n", "line 6: 'duratoin_h' is not a key here; did you mean duration_h?"),
        (PLAIN + "duration_h: 1\n", "line 6: duration_h: give either duration_s or duration_h"),
        (PLAIN + "  soc_pct: 101\n", "line 6: plant.soc_pct: must be from 0 to 100, not 101"),
        (PLAIN + "  soc_pct: .nan\n", "line 6: plant.soc_pct: must be from 0 to 100, not nan"),
        (PLAIN + "  soc_pct: 50,5\n", "line 6: plant.soc_pct: must be a number, not '50,5'"),
        (PLAIN + "  site: sunny\n", "line 6: plant.site: must hold `key: value` lines"),
        (PLAIN.replace("lfp", "lipo"), "line 4: plant.chemistry: 'lipo' is unknown"),
        (PLAIN.replace("{series: 4}", "{}"), "line 2: pack.series: is missing"),
        (PLAIN.replace("4}", "2.5}"), "line 2: pack.series: must be a whole number"),
        (PLAIN + "settings:\n  cell_overvoltage_v: 4.2\n", "line 7: cell_overvoltage_v: must be at most"),
        (PLAIN + "settings:\n  capacity_ah: 1,5\n", "line 7: settings.capacity_ah: must be one number or word"),
        (PLAIN + "profile: nmc\n", "line 6: profile: is for nmc, and the chemistry is lfp"),
        (PLAIN + "profile: absent.yaml\n", "line 6: profile: "),
        (PLAIN + "cycle:\n- [0, 1]\n- [9, 1]\n- [5, 1]\n", "line 9: cycle: time goes back from 9 s to 5 s"),
        (PLAIN + "cycle: [[0, 1]]\n", "line 6: cycle: needs a point at 0 s and at least one later"),
        (PLAIN + "events:\n- {at_s: 61, do: clear}\n", "line 7: events.at_s: must be from 0 to 60"),
        (PLAIN + "events:\n- {at_s: 9, do: sensor_dead cell5}\n", "line 7: events.do: sensor_dead: needs a target"),
        (PLAIN + "events:\n- {at_s: 9, do: charge no}\n", "line 7: events.do: a user switch is set with on or off"),
        (PLAIN + "events:\n- {at_s: 9, do: restart now}\n", "line 7: events.do: restart takes nothing after it"),
        (PLAIN.replace("60", "3e8"), "step_s: the run would take more than 50,000,000 steps"),
        (PLAIN.replace("60", "1e6"), "log_every_s: the log would have more than 500,000 rows"),
        (PLAIN.replace("60", "0"), "is longer than the run of 0 s"),
    ],
    ids=lambda value: "" if "\n" in value else value[:45],
)
def test_a_bad_file_is_refused_with_its_line_and_cause(run, text, message):
    error = run(text)
    assert "mine.yaml, line" in error
    assert message in error


@pytest.mark.parametrize(
    ("options", "message"),
    [
        (["--set", "cell_overvoltage_v=9"], "--set cell_overvoltage_v: must be at most"),
        (["--set", "cell_overvoltage_v"], "must be KEY=VALUE"),
        (["--duration-h", "nan"], "--duration-h must be above 0"),
        (["--seed", "-1"], "--seed must be from 0"),
    ],
)
def test_a_bad_option_is_refused(run, options, message):
    assert message in run(PLAIN, *options)


def test_a_misspelt_name_gets_a_hint(tmp_path, capsys):
    assert main(["simulate", "solar_day", "--out", str(tmp_path / "out.csv")]) == 2
    assert "did you mean solar-day?" in capsys.readouterr().err
