"""The card logger in the real firmware, writing to a folder."""

import csv
import os
import subprocess
import sys
from datetime import UTC, datetime, timedelta

import pytest

from tests.firmware.bench import pins_on, play


@pytest.fixture
def card(bench):
    (bench.state_dir / "card").mkdir(parents=True)
    return bench.state_dir / "card"


@pytest.fixture
async def device(bench, card):
    async with bench.boot(card=1) as device:
        await device.wait_for("SD card", "ok")
        yield device


def rows(bench, folder="card"):
    files = sorted((bench.state_dir / folder).glob("*.csv"))
    return [row for path in files for row in csv.DictReader(path.read_text().splitlines())]


def events(bench, folder="card"):
    return [event for row in rows(bench, folder) for event in (row["event"] or "").split("|") if event]


async def test_the_log_has_local_time_and_faults_and_outlives_a_power_cut(bench, device):
    await device.command("set cell7 3.70")
    bench.wait(lambda: "trip cell_overvoltage cell=7 value=3.7 limit=3.65" in events(bench), "the trip's row")
    async with bench.boot(card=1):
        bench.wait(lambda: events(bench).count("start") == 2, "rows after the restart")
    stamp = datetime.fromisoformat(rows(bench)[-1]["timestamp"])
    assert stamp.utcoffset() == timedelta(hours=-5)
    assert abs(stamp - datetime.now(UTC)) < timedelta(minutes=5)
    assert (bench.state_dir / f"card/{stamp.date()}.csv").exists()


async def test_an_orderly_shutdown_loses_no_row(bench, device):
    await play(device, "run 10")
    bench.stop()
    assert events(bench)[-1] == "stop"
    assert float(rows(bench)[-1]["time_s"]) > 10


async def test_replay_reads_the_card_s_file(bench, card, tmp_path):
    async with bench.boot("set current -100", card=1) as device:
        await device.wait_for("SD card", "ok")
        bench.wait(lambda: len(rows(bench)) > 3, "a few rows")
        bench.stop()
    logs = sorted(card.glob("*.csv"))
    options = ["--profile", "lfp", "--series", "16", "--capacity-ah", "280", "--out", tmp_path / "out.csv"]
    subprocess.run([sys.executable, "-m", "cellwarden", "replay", *logs, *options], check=True)  # noqa: ASYNC221
    last = list(csv.DictReader((tmp_path / "out.csv").read_text().splitlines()))[-1]
    seconds = float(rows(bench)[-1]["time_s"]) - float(rows(bench)[0]["time_s"])
    assert float(last["energy_out_wh"]) == pytest.approx(52.8 * 100 * seconds / 3600, rel=0.01)


async def test_a_missing_and_a_swapped_card_are_reported_and_survived(bench):
    card = bench.state_dir / "card"
    async with bench.boot(card=1) as device:
        await device.wait_for("SD card", "missing")
        await device.wait_for("warnings", "sd_card")
        card.mkdir()
        await device.wait_for("warnings", "none")
        assert events(bench)[0] == "start"

        card.rename(bench.state_dir / "old")
        await device.wait_for("warnings", "sd_card")
        card.mkdir()
        await device.wait_for("SD card", "ok")
        times = [float(row["time_s"]) for row in rows(bench, "old") + rows(bench)]
        assert times == sorted(set(times))
        assert {int(time) for time in times} >= set(range(1, int(times[-1])))
        assert bench.levels("charge") == ["on"]


async def test_a_card_that_hangs_is_reported_and_holds_up_nothing(bench, card):
    for days in (-1, 0, 1):  # Opening one of these blocks for ever.
        os.mkfifo(card / f"{(datetime.now(UTC) + timedelta(days=days)).date()}.csv")
    async with bench.boot(card=1) as device:
        await play(device, "run 100", "set cell7 3.70", "run 2")
        assert "charge" not in await pins_on(device)
        await device.wait_for("SD card", "failed")
        assert (await device.report("diagnostics"))["sd_rows_lost"] > 0
