"""Replay's speed and memory on a 16-cell log, and on one ten times as long.

Each is a run of the real command, from start-up to the output file. Time is CPU time over all threads, so that other
work on the machine counts for little and a second core is no help.
"""

import argparse
import os
import subprocess
import sys
import tempfile
from dataclasses import dataclass
from pathlib import Path

from cellwarden.errors import CellwardenError, InputError

CELLS, CAPACITY_AH = 16, 280.0
LEAST_ROWS_A_SECOND, MOST_MEGABYTES, MOST_GROWTH = 200_000, 500, 12
_ROWS_AT_ONCE = 20_000


@dataclass(frozen=True)
class Cost:
    rows: int
    cpu_s: float
    megabytes: float


def add_arguments(parser: argparse._ActionsContainer) -> None:
    parser.add_argument("--rows", type=int, default=300_000, help="of the shorter log (default: %(default)s)")


def write_log(path: Path, rows: int) -> None:
    """Solar days of a LiFePO4 pack at one row a second, with unequal cells and sensor noise."""
    import numpy as np
    import polars as pl

    from cellwarden.profiles import load_profile

    random, profile = np.random.default_rng(1), load_profile("lfp")
    grid = np.linspace(0, 1, 201)
    curve_v = [profile.ocv_at(soc) for soc in grid]
    ohms = random.normal(5e-4, 3e-5, CELLS)
    with path.open("wb") as out:
        for start in range(0, rows, _ROWS_AT_ONCE):
            time_s = np.arange(start, min(start + _ROWS_AT_ONCE, rows))
            angle = 2 * np.pi * time_s / 86400
            current_a = 0.35 * CAPACITY_AH * 2 * np.pi / 24 * np.cos(angle) + random.normal(0, 3, len(time_s))
            cell_v = np.interp(0.55 + 0.35 * np.sin(angle), grid, curve_v)[:, None] + np.outer(current_a, ohms)
            cell_v += random.normal(0, 0.001, cell_v.shape)
            pack = {"time_s": time_s, "current_a": current_a, "voltage_v": cell_v.sum(axis=1)}
            cells = {f"cell{n}_v": values for n, values in enumerate(cell_v.T, 1)}
            table = pl.DataFrame(pack | {"temperature_c": 22 + 4 * np.sin(angle)} | cells)
            table.write_csv(out, include_header=start == 0, float_precision=3)


def measure(folder: Path, rows: int) -> Cost:
    log, out = folder / "log.csv", folder / "out.csv"
    write_log(log, rows)
    battery = ["--profile", "lfp", "--series", str(CELLS), "--capacity-ah", str(CAPACITY_AH)]
    command = [sys.executable, "-m", "cellwarden", "replay", str(log), *battery, "--out", str(out)]
    with subprocess.Popen(command, stdout=subprocess.DEVNULL) as process:
        _, status, usage = os.wait4(process.pid, 0)
    if status != 0:
        raise CellwardenError("the replay failed")
    with out.open("rb") as written:
        if sum(1 for _ in written) != rows + 1:
            raise CellwardenError("the replay did not write a row for each row of the log")
    return Cost(
        rows, usage.ru_utime + usage.ru_stime, usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024) / 1e6
    )


def run(args: argparse.Namespace) -> int:
    if not 1 <= args.rows <= 5_000_000:
        raise InputError("--rows must be from 1 to 5,000,000")
    with tempfile.TemporaryDirectory() as folder:
        short, long = (measure(Path(folder), rows) for rows in (args.rows, 10 * args.rows))
    print(f"{'rows':>12} {'CPU s':>8} {'rows/s':>10} {'peak MB':>8}")
    for cost in short, long:
        print(f"{cost.rows:>12,} {cost.cpu_s:>8.2f} {cost.rows / cost.cpu_s:>10,.0f} {cost.megabytes:>8.0f}")
    growth = long.cpu_s / short.cpu_s
    targets = {
        f"{LEAST_ROWS_A_SECOND:,} rows a second on the longer log": long.rows / long.cpu_s >= LEAST_ROWS_A_SECOND,
        f"ten times the rows in at most {MOST_GROWTH} times as long ({growth:.1f})": growth <= MOST_GROWTH,
        f"within {MOST_MEGABYTES} MB": long.megabytes <= MOST_MEGABYTES,
    }
    for target, met in targets.items():
        print(f"{'met' if met else 'MISSED'}: {target}")
    return 0 if all(targets.values()) else 1
