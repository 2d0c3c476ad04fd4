"""`cellwarden simulate`."""

import argparse
import gzip
from pathlib import Path

import polars as pl

from cellwarden.errors import InputError
from cellwarden.output import whole_file
from cellwarden.simulate.indicators import indicators
from cellwarden.simulate.run import simulate
from cellwarden.simulate.scenario import BUILT_IN, MAX_DURATION_S, load_scenario


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("scenario", metavar="SCENARIO", help=f"a YAML file, or one of: {', '.join(BUILT_IN)}")
    parser.add_argument("--out", type=Path, required=True, metavar="FILE.csv", help="the log to write; may end in .gz")
    parser.add_argument(
        "--set", action="append", default=[], metavar="KEY=VALUE", help="change a setting of the device"
    )
    parser.add_argument(
        "--duration-h", type=float, metavar="HOURS", help="run this long in place of the scenario's time"
    )
    parser.add_argument("--seed", type=int, help="draw other cells, weather and noise")


def _settings(pairs: list[str]) -> dict[str, str]:
    for pair in pairs:
        if "=" not in pair or not pair.isprintable():
            raise InputError(f"--set {pair!r} must be KEY=VALUE")
    return {key.strip(): value for key, _, value in (pair.partition("=") for pair in pairs)}


def _write(log: pl.DataFrame, path: Path) -> None:
    rounded = log.with_columns(pl.col(pl.Float64).round(5), pl.col("faults").replace("", None))
    with gzip.open(path, "wb") if path.suffix == ".gz" else path.open("wb") as file:
        for index, rows in enumerate(rounded.iter_slices(50_000)):
            file.write(rows.write_csv(include_header=index == 0, float_scientific=False).encode())


def run(args: argparse.Namespace) -> int:
    if args.duration_h is not None and not 0 < args.duration_h <= MAX_DURATION_S / 3600:
        raise InputError(f"--duration-h must be above 0 and at most {MAX_DURATION_S // 3600}")
    if args.seed is not None and not 0 <= args.seed < 2**32:
        raise InputError(f"--seed must be from 0 to {2**32 - 1}")
    scenario = load_scenario(args.scenario, duration_s=args.duration_h and 3600 * args.duration_h, seed=args.seed)
    with whole_file(args.out, [scenario.root.file.path]) as temporary:
        result = simulate(scenario, _settings(args.set))
        _write(result.log, temporary)
    print("\n".join([f"Wrote {result.log.height:,} rows to {args.out}", *indicators(result).lines()]))
    return 0
